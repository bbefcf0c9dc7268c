//! Builds the library and a program, runs the two, and reads the statistics.

use std::os::unix::process::ExitStatusExt;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus};
use std::sync::LazyLock;
use tempfile::TempDir;

pub const ISAS: [&str; 4] = ["portable", "avx2", "avx512f", "avx512"];

/// One thread and two, on each engine and on each instruction set that changes it.
pub fn settings() -> impl Iterator<Item = [(&'static str, &'static str); 3]> {
    let engines = [
        ("avx512", "ntt"),
        ("avx2", "ntt"),
        ("avx512", "fft"),
        ("avx512", "ssa"),
        ("portable", "ssa"),
        ("avx512", "toom"),
    ];
    engines.into_iter().flat_map(|(isa, engine)| {
        ["1", "2"].map(|threads| {
            [("FASTMPN_ISA", isa), ("FASTMPN_ENGINE", engine), ("FASTMPN_THREADS", threads)]
        })
    })
}

/// `settings` without Toom–Cook, for sizes at which it would take minutes.
pub fn transform_settings() -> impl Iterator<Item = [(&'static str, &'static str); 3]> {
    settings().filter(|setting| setting[1].1 != "toom")
}

pub fn in_project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap().join(path)
}

/// A file of the release build, which is brought up to date first.
pub fn built(name: &str) -> String {
    static FOLDER: LazyLock<PathBuf> = LazyLock::new(|| {
        let target = Path::new(env!("CARGO_TARGET_TMPDIR")).parent().unwrap();
        let mut cargo = Command::new(env!("CARGO"));
        run(cargo
            .current_dir(in_project(""))
            .args(["build", "--release", "--target-dir"])
            .arg(target))
        .success();
        target.join("release")
    });
    FOLDER.join(name).to_str().unwrap().into()
}

pub fn compiler(cpp: bool) -> Command {
    let mut build = cc::Build::new();
    build
        .target(env!("TARGET"))
        .host(env!("TARGET"))
        .opt_level(2)
        .debug(true)
        .cargo_metadata(false);
    build.emit_rerun_if_env_changed(false).cpp(cpp).include(in_project("include")).warnings(true);
    let mut command = build.get_compiler().to_command();
    command.args(["-Werror", "-pedantic", if cpp { "-std=c++11" } else { "-std=c99" }]);
    command
}

pub struct Program(TempDir);

impl Program {
    /// Compiles a file of `programs/`, with `flags` after it.
    pub fn new(source: &str, flags: &[&str]) -> Self {
        let program = Self(TempDir::new_in(env!("CARGO_TARGET_TMPDIR")).unwrap());
        let mut compiler = compiler(source.ends_with(".cpp"));
        compiler.arg(in_project("capi-tests/programs").join(source)).arg("-o").arg(program.path());
        run(compiler.args(["-D_GNU_SOURCE", "-pthread"]).args(flags)).success();
        program
    }

    /// Compiles a file of `programs/`, linked with the shared library ahead of any in `flags`.
    pub fn linked(source: &str, flags: &[&str]) -> Self {
        let (search, rpath) = (format!("-L{}", built("")), format!("-Wl,-rpath,{}", built("")));
        let ours =
            [&search, &rpath, "-Wl,--push-state,--no-as-needed", "-lfastmpn", "-Wl,--pop-state"];
        Self::new(source, &[&ours, flags].concat())
    }

    pub fn path(&self) -> PathBuf {
        self.0.path().join("program")
    }

    /// Runs it with statistics on, and no other variable of ours or of the loader's.
    pub fn command(&self) -> Command {
        self.under(&[])
    }

    /// Runs it with the library preloaded, and with no variable of ours.
    pub fn preloaded(&self) -> Command {
        let mut command = self.under(&["env", &format!("LD_PRELOAD={}", built("libfastmpn.so"))]);
        command.env_remove("FASTMPN_STATS");
        command
    }

    /// As `command`, as the last argument of another command.
    pub fn under(&self, wrapper: &[&str]) -> Command {
        let mut command = Command::new("timeout");
        command
            .args(["--kill-after=5", "200"])
            .args(wrapper)
            .arg(self.path())
            .env_clear()
            .env("PATH", env!("PATH"));
        command.env("FASTMPN_STATS", "1");
        command
    }
}

#[derive(Debug)]
pub struct Outcome {
    pub command: String,
    pub status: ExitStatus,
    pub out: String,
    pub errors: String,
}

pub fn run(command: &mut Command) -> Outcome {
    let output =
        command.output().unwrap_or_else(|error| panic!("{command:?}: {error}; run `make test`"));
    let ours: Vec<_> = command
        .get_envs()
        .filter(|(name, _)| name.as_encoded_bytes().starts_with(b"FASTMPN"))
        .collect();
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into();
    Outcome {
        command: format!("{:?} {:?} {ours:?}", command.get_program(), command.get_args()),
        status: output.status,
        out: text(&output.stdout),
        errors: text(&output.stderr),
    }
}

impl Outcome {
    #[track_caller]
    pub fn success(self) -> Self {
        assert!(self.status.success(), "{}: {}\n{}", self.command, self.status, self.errors);
        self
    }

    /// Checks that it aborted, and returns what it said.
    #[track_caller]
    pub fn aborted(self) -> String {
        assert_eq!(self.status.signal(), Some(libc::SIGABRT), "{self:?}");
        let is_ours = |line: &&str| !line.starts_with("timeout:");
        self.errors.lines().filter(is_ours).collect::<Vec<_>>().join("\n")
    }

    /// How many calls of `entry` the statistics show.
    pub fn calls(&self, entry: &str) -> u64 {
        let rows = self.errors.lines().map(|line| line.split_whitespace().collect::<Vec<_>>());
        rows.filter(|row| row.get(1) == Some(&entry))
            .map(|row| row[row.len() - 2].parse::<u64>().unwrap())
            .sum()
    }

    /// The number that it printed after a word.
    #[track_caller]
    pub fn value(&self, name: &str) -> usize {
        let word = self.out.split_whitespace().skip_while(|&word| word != name).nth(1);
        word.and_then(|word| word.parse().ok()).unwrap_or_else(|| panic!("no {name}: {self:?}"))
    }

    /// Checks that it succeeded, and that its products reached the library.
    #[track_caller]
    pub fn reached_the_library(self) -> Self {
        let outcome = self.success();
        assert!(
            outcome.calls("mpn_mul") > 0 && outcome.calls("mpn_sqr") > 0,
            "{}\n{}",
            outcome.command,
            outcome.errors
        );
        outcome
    }
}
