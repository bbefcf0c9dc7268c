//! The file from which a killed run resumes. docs/primality.md has the format.

use super::Test;
use crate::system::{incomplete, replace_file, say};
use std::fs;
use std::io::{self, ErrorKind, Read};
use std::path::PathBuf;

const MAGIC: &[u8; 16] = b"fastmpn squaring";
const VERSION: u64 = 1;

#[derive(Debug, PartialEq, Eq)]
pub struct State {
    /// How many squarings gave `residue`.
    pub done: u64,
    pub residue: Vec<u64>,
    /// The first run's last residue, once that is over and the check has begun.
    pub first: Option<Vec<u64>>,
}

impl State {
    pub fn start(test: Test, first: Option<Vec<u64>>) -> Self {
        Self { done: 0, residue: test.first_residue(), first }
    }
}

/// Why a file is of no use.
enum Fault {
    Damaged(&'static str),
    /// It is sound, and someone may want it.
    Foreign(String),
}

fn identity(test: Test) -> [u64; 2] {
    match test {
        Test::LucasLehmer(p) => [0, p.into()],
        Test::Pepin(n) => [1, n.into()],
    }
}

fn encode(test: Test, state: &State) -> Vec<u8> {
    let [kind, argument] = identity(test);
    let words = [VERSION, kind, argument, state.done]
        .into_iter()
        .chain(state.residue.iter().chain(state.first.iter().flatten()).copied());
    let mut bytes: Vec<u8> =
        MAGIC.iter().copied().chain(words.flat_map(u64::to_le_bytes)).collect();
    bytes.extend(u64::from(crc32fast::hash(&bytes)).to_le_bytes());
    bytes
}

fn decode(test: Test, bytes: &[u8]) -> Result<State, Fault> {
    let (body, checksum) = bytes.split_last_chunk().ok_or(Fault::Damaged("it is cut short"))?;
    let words =
        body.strip_prefix(MAGIC).ok_or(Fault::Damaged("it does not start as a checkpoint does"))?;
    if u64::from(crc32fast::hash(body)) != u64::from_le_bytes(*checksum) {
        return Err(Fault::Damaged("its checksum is wrong"));
    }
    let words: Vec<u64> = words.as_chunks().0.iter().copied().map(u64::from_le_bytes).collect();
    let (done, limbs) = match &words[..] {
        &[version, ..] if version != VERSION => {
            return Err(Fault::Foreign(format!("is of format {version}, from a later fastmpn")));
        }
        [_, kind, argument, done, limbs @ ..] if [*kind, *argument] == identity(test) => {
            (*done, limbs)
        }
        _ => return Err(Fault::Foreign(format!("is for another number than {test}"))),
    };
    let modulus = test.modulus();
    let mut residues = limbs.chunks(modulus.limbs());
    let is_sound = |x: &[u64]| x.len() == modulus.limbs() && modulus.is_least(x);
    if done > test.squarings()
        || !(1..=2).contains(&residues.len())
        || !residues.clone().all(is_sound)
    {
        return Err(Fault::Damaged("its contents are out of range"));
    }
    let (residue, first) = (residues.next().expect("counted"), residues.next());
    if !test.admits(done, residue) || first.is_some_and(|last| !test.admits(test.squarings(), last))
    {
        return Err(Fault::Damaged("its residue is not one that the test can reach"));
    }
    Ok(State { done, residue: residue.into(), first: first.map(Vec::from) })
}

pub struct Checkpoint {
    test: Test,
    path: PathBuf,
    has_failed: bool,
}

impl Checkpoint {
    pub fn new(test: Test, path: Option<PathBuf>) -> Self {
        let name = match test {
            Test::LucasLehmer(p) => format!("lucas-lehmer-{p}.checkpoint"),
            Test::Pepin(n) => format!("pepin-{n}.checkpoint"),
        };
        Self { test, path: path.unwrap_or(name.into()), has_failed: false }
    }

    /// What there is to resume from. A damaged file is set aside, and another run's is an error.
    pub fn load(&self) -> io::Result<Option<State>> {
        let name = self.path.display();
        let refuse = |cause: &str| {
            io::Error::other(format!(
                "the checkpoint {name} {cause}; name another with --checkpoint"
            ))
        };
        let mut bytes = Vec::new();
        match fs::metadata(&self.path) {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(None),
            Ok(found) if !found.is_file() => return Err(refuse("is not a plain file")),
            // None is longer than two residues of the largest size.
            _ => fs::File::open(&self.path)
                .and_then(|file| file.take(1 << 29).read_to_end(&mut bytes)),
        }
        .map_err(|error| refuse(&format!("cannot be read: {}", error.kind())))?;
        match decode(self.test, &bytes) {
            Ok(state) => {
                let run = if state.first.is_some() { " of the check" } else { "" };
                say!("fastmpn: resuming from {name}, at squaring {}{run}", state.done);
                Ok(Some(state))
            }
            Err(Fault::Foreign(cause)) => Err(refuse(&cause)),
            Err(Fault::Damaged(cause)) => {
                let names = (1..).map(|i| {
                    self.path.with_added_extension(if i == 1 {
                        "damaged".into()
                    } else {
                        format!("damaged-{i}")
                    })
                });
                let aside =
                    names.into_iter().find(|path| !path.exists()).expect("there are names enough");
                fs::rename(&self.path, &aside).map_err(|_| {
                    refuse(&format!("is damaged ({cause}), and cannot be set aside"))
                })?;
                say!(
                    "fastmpn: the checkpoint {name} is damaged: {cause}. It is now {}, and the run starts afresh",
                    aside.display()
                );
                Ok(None)
            }
        }
    }

    /// The old file stays whole until the new one is on the disk. A failure does not stop the run.
    pub fn save(&mut self, state: &State) {
        let result = replace_file(&self.path, &encode(self.test, state));
        if let (Err(error), false) = (&result, self.has_failed) {
            say!(
                "fastmpn: cannot write the checkpoint {}: {}; going on without it",
                self.path.display(),
                error.kind()
            );
        }
        self.has_failed = result.is_err();
    }

    pub fn remove(self) {
        // A short run has written none, and a killed one may have left half of another.
        _ = fs::remove_file(&self.path);
        _ = fs::remove_file(incomplete(&self.path));
    }
}
