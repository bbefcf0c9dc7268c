//! `fastmpn lucas-lehmer` and `fastmpn pepin`, as a user runs them.

use std::fs;
use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Command, Stdio};

fn command(folder: &Path, isa: &str, arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_fastmpn"));
    command.current_dir(folder).env_clear().env("FASTMPN_ISA", isa).args(arguments.split(' '));
    command
}

/// The exit code, and what it printed to each stream.
fn run(folder: &Path, isa: &str, arguments: &str) -> (i32, String, String) {
    let output = command(folder, isa, arguments).output().unwrap();
    let [out, errors] =
        [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    (output.status.code().unwrap(), out, errors)
}

fn answer(isa: &str, arguments: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    let (code, out, errors) = run(folder.path(), isa, arguments);
    assert!(code == 0 && !errors.contains("fastmpn:"), "{arguments}: {errors}");
    assert_eq!(folder.path().read_dir().unwrap().count(), 0, "a finished run leaves no file");
    out
}

fn prime(p: u32) -> String {
    format!("2^{p}-1 is prime\nresidue: 0000000000000000\n")
}

const COMPOSITE: &str = "2^86249-1 is composite\nresidue: 422C56C4F9E3F2E3\n";

#[test]
fn known_values() {
    for p in [3, 5, 7, 61, 127, 1279, 21701, 44497, 86243] {
        assert_eq!(answer("auto", &format!("lucas-lehmer {p}")), prime(p));
    }
    assert_eq!(answer("avx2", "lucas-lehmer 86249"), COMPOSITE);
    assert_eq!(
        answer("auto", "lucas-lehmer 11"),
        "2^11-1 is composite\nresidue: 00000000000006C8\n"
    );
    for (n, residue) in
        [(13, "D79356EC3B040B5E"), (14, "CC52BC3C94F9774A"), (15, "D534BCF1A89FCA9F")]
    {
        for isa in ["auto", "avx2"] {
            assert_eq!(
                answer(isa, &format!("pepin {n}")),
                format!("2^(2^{n})+1 is composite\nresidue: {residue}\n")
            );
        }
    }
    for n in 0..8 {
        assert_eq!(answer("auto", &format!("pepin {n}")).contains("is prime"), n < 5);
    }
}

#[test]
#[ignore = "a minute or two"]
fn larger_known_values() {
    for p in [216091, 756839] {
        assert_eq!(answer("auto", &format!("lucas-lehmer {p}")), prime(p));
    }
}

#[test]
fn the_integer_transform_checks_a_run_and_serves_alone() {
    assert_eq!(answer("portable", "lucas-lehmer 9689"), prime(9689));
    assert!(
        answer("auto", "pepin 13 --check")
            .ends_with("D79356EC3B040B5E\ncheck: the all-integer transform agrees\n")
    );
}

#[test]
fn arguments_that_need_no_run_get_a_plain_answer() {
    assert_eq!(
        answer("auto", "lucas-lehmer 1000001"),
        "2^1000001-1 is composite: 1000001 is not prime, and 2^101-1 divides it\n"
    );
    assert!(answer("auto", "lucas-lehmer 2").starts_with("2^2-1 is prime"));
    for bad in [
        "lucas-lehmer 1",
        "lucas-lehmer -7",
        "lucas-lehmer 99999999999",
        "lucas-lehmer x",
        "pepin 31",
    ] {
        let (code, out, errors) = run(Path::new("."), "auto", bad);
        assert!(
            code == 2 && out.is_empty() && errors.contains("expected a whole number from"),
            "{errors}"
        );
    }
}

/// Kills a slow run once it has written a checkpoint and shown its progress.
fn killed_run(folder: &Path) -> Vec<u8> {
    let mut child =
        command(folder, "portable", "lucas-lehmer 86249").stderr(Stdio::piped()).spawn().unwrap();
    let (mut lines, path) = (
        BufReader::new(child.stderr.take().unwrap()).lines(),
        folder.join("lucas-lehmer-86249.checkpoint"),
    );
    while !path.exists() {
        let line = lines.next().expect("it is still running").unwrap();
        assert!(line.contains('%') && line.contains(" left"), "{line}");
    }
    child.kill().and_then(|()| child.wait()).unwrap();
    fs::read(path).unwrap()
}

/// With one word changed, and a checksum to match.
fn forged(good: &[u8], word: usize, value: u64) -> Vec<u8> {
    let mut bytes = good[..good.len() - 8].to_vec();
    bytes[8 * word..][..8].copy_from_slice(&value.to_le_bytes());
    [&bytes[..], &u64::from(crc32fast::hash(&bytes)).to_le_bytes()].concat()
}

#[test]
fn a_killed_run_resumes_and_a_damaged_checkpoint_is_never_trusted() {
    let folder = tempfile::tempdir().unwrap();
    let good = killed_run(folder.path());
    let (code, out, errors) = run(folder.path(), "auto", "lucas-lehmer 86249");
    assert!(
        code == 0
            && out == COMPOSITE
            && errors.contains("resuming from lucas-lehmer-86249.checkpoint"),
        "{errors}"
    );

    let with = |bytes: &[u8], p: u32| {
        fs::write(folder.path().join("file"), bytes).unwrap();
        run(folder.path(), "auto", &format!("lucas-lehmer {p} --checkpoint file"))
    };
    let mut flipped = good.clone();
    flipped[5000] ^= 4;
    for (i, damaged) in [&flipped, &good[..good.len() - 1], &[], b"a text that is no checkpoint"]
        .into_iter()
        .enumerate()
    {
        let (code, out, errors) = with(damaged, 4423);
        assert!(
            code == 0 && out == prime(4423) && errors.contains("checkpoint file is damaged"),
            "{errors}"
        );
        let aside = if i == 0 { "file.damaged".into() } else { format!("file.damaged-{}", i + 1) };
        assert_eq!(fs::read(folder.path().join(aside)).unwrap(), damaged);
    }
    for (sound, p, cause) in
        [(&good, 4423, "for another number"), (&forged(&good, 2, 2), 86249, "from a later fastmpn")]
    {
        let (code, _, errors) = with(sound, p);
        assert!(code == 1 && errors.contains(cause), "{errors}");
        assert_eq!(fs::read(folder.path().join("file")).unwrap(), *sound);
    }
}

/// A checkpoint with these words between its first bytes and its checksum.
fn format_1(words: &[u64]) -> Vec<u8> {
    let words = words.iter().chain(&[0]).flat_map(|word| word.to_le_bytes());
    forged(&Vec::from_iter(b"fastmpn squaring".iter().copied().chain(words)), 2, 1)
}

/// Format 1, word by word: 2^7 − 1 after two squarings, and then the same at the start of a check
/// whose first run went wrong.
#[test]
fn the_first_format_opens_and_a_check_that_disagrees_fails() {
    let folder = tempfile::tempdir().unwrap();
    let with = |words: &[u64]| {
        fs::write(folder.path().join("lucas-lehmer-7.checkpoint"), format_1(words)).unwrap();
        run(folder.path(), "auto", "lucas-lehmer 7 --check")
    };
    let (code, out, errors) = with(&[1, 0, 7, 2, 67]);
    assert!(
        code == 0 && out.starts_with(&prime(7)) && errors.contains("at squaring 2"),
        "{errors}"
    );
    let (code, _, errors) = with(&[1, 0, 7, 0, 4, 99]);
    assert!(code == 1 && errors.contains("the check disagrees"), "{errors}");
}

/// Runs a script in which `$F` is the command. Returns its exit code and its two streams.
fn shell(folder: &Path, script: &str) -> (Option<i32>, String, String) {
    let mut shell = Command::new("sh");
    shell.current_dir(folder).env("F", env!("CARGO_BIN_EXE_fastmpn")).args(["-c", script]);
    let output = shell.output().unwrap();
    let [out, errors] = [output.stdout, output.stderr].map(|it| String::from_utf8(it).unwrap());
    (output.status.code(), out, errors)
}

#[test]
fn a_run_survives_streams_and_files_that_cannot_be_written() {
    let folder = tempfile::tempdir().unwrap();
    // A check writes a checkpoint at once, and says that it cannot.
    let (code, out, _) =
        shell(folder.path(), "ulimit -f 0; $F lucas-lehmer 4423 --check 2>/dev/full");
    assert!(code == Some(0) && out.starts_with(&prime(4423)) && out.ends_with("agrees\n"), "{out}");
    assert_eq!(folder.path().read_dir().unwrap().count(), 0);
}

#[test]
fn running_out_of_memory_is_one_line() {
    let folder = tempfile::tempdir().unwrap();
    for kib in [100_000, 400_000] {
        let (code, _, errors) = shell(folder.path(), &format!("ulimit -v {kib}; exec $F pepin 30"));
        assert!(code == Some(1) && errors.lines().count() == 1, "{errors}");
        assert!(errors.starts_with("fastmpn: out of memory"), "{errors}");
    }
}

#[test]
fn a_signal_while_a_checkpoint_is_written_leaves_only_the_checkpoint() {
    let folder = tempfile::tempdir().unwrap();
    let inject = "strace -o /dev/null -e inject=fsync:signal=TERM $F lucas-lehmer 4423 --check --checkpoint file";
    assert_ne!(shell(folder.path(), inject).0, Some(0));
    assert_eq!(shell(folder.path(), "ls -A").1, "file\n");
    // The check that was begun is finished, although it is not asked for again.
    let (code, out, errors) = run(folder.path(), "auto", "lucas-lehmer 4423 --checkpoint file");
    assert!(
        code == 0 && out.ends_with("agrees\n") && errors.contains("of the check"),
        "{out}{errors}"
    );
}

#[test]
fn a_state_that_the_test_cannot_reach_is_not_resumed_from() {
    // Modulo 127, the symbol of 3 − 2 is 1, and 125 leads to 2.
    for residue in [0, 2, 3, 125] {
        let folder = tempfile::tempdir().unwrap();
        fs::write(
            folder.path().join("lucas-lehmer-7.checkpoint"),
            format_1(&[1, 0, 7, 2, residue]),
        )
        .unwrap();
        let (code, out, errors) = run(folder.path(), "auto", "lucas-lehmer 7");
        assert!(
            code == 0 && out == prime(7) && errors.contains("not one that the test can reach"),
            "{errors}"
        );
    }
}
