//! The command, run as a user runs it.

use std::process::Command;

/// The exit code, stdout and stderr.
fn fastmpn(variables: &[(&str, &str)], arguments: &str) -> (i32, String, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_fastmpn"));
    let output = command
        .env_clear()
        .envs(variables.iter().copied())
        .args(arguments.split(' '))
        .output()
        .unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    (output.status.code().unwrap(), text(output.stdout), text(output.stderr))
}

#[track_caller]
fn assert_says(variables: &[(&str, &str)], arguments: &str, phrases: &[&str]) {
    let (code, out, errors) = fastmpn(variables, arguments);
    assert_eq!((code, errors.as_str()), (0, ""));
    let out = out.split_whitespace().collect::<Vec<_>>().join(" ");
    phrases.iter().for_each(|phrase| assert!(out.contains(phrase), "no {phrase:?} in {out:?}"));
}

#[test]
fn info_shows_what_is_in_force() {
    let variables = [("FASTMPN_ISA", " Portable "), ("FASTMPN_ENGINE", "TOOM")];
    assert_says(
        &variables,
        "info",
        &["instruction set: portable", "FASTMPN_ENGINE toom", "FASTMPN_STATS 0"],
    );
}

#[test]
fn a_bad_setting_gets_one_line_and_the_default() {
    let (code, out, errors) = fastmpn(&[("FASTMPN_ENGINE", "quick")], "info");
    assert_eq!((code, out), (0, fastmpn(&[], "info").1));
    assert_eq!(
        errors,
        "fastmpn: FASTMPN_ENGINE=\"quick\": expected auto, toom, ssa, ntt or fft; using auto\n"
    );
}

#[test]
fn explain_shows_the_plan() {
    assert_says(
        &[],
        "explain 3 8",
        &["8 by 3 limbs", "engine: toom", "schoolbook", "scratch: 0 bytes"],
    );
    assert_says(&[("FASTMPN_ENGINE", "ntt")], "explain 16", &["engine: toom", "does not apply"]);
    assert_says(
        &[("FASTMPN_ENGINE", "toom")],
        "explain --square 9,000",
        &["9000 limbs, squared", "efficiency:"],
    );
    if !fastmpn(&[], "info").1.contains("instruction set: portable") {
        let has_ifma = fastmpn(&[], "explain 100").1.contains("IFMA");
        let coefficient = if has_ifma { "coefficient: 84 bits" } else { "coefficient: 74 bits" };
        assert_says(
            &[],
            "explain 4294967296",
            &["engine: ntt", "primes: 4", coefficient, "efficiency:"],
        );
        let ntt = [("FASTMPN_ENGINE", "ntt")];
        assert_says(&ntt, "explain 1000000 2500", &["engine: ntt", "transformed once"]);
        assert_says(&[], "explain 1000000 2500", &["engine: fft", "bits, balanced", "blocks:"]);
    }
}

#[test]
fn explain_takes_digits_and_bits() {
    assert_says(&[], "explain 1e6 4097bits", &["1000000 by 65 limbs"]);
    assert_says(&[], "explain 1e6digits 4096Bits", &["51906 by 64 limbs"]);
}

#[test]
fn explain_names_a_bad_length() {
    for length in ["0", "-5", "4294967297", "many", "1.5", "0bits", "1e99digits", "5bytes"] {
        let (code, out, errors) = fastmpn(&[], &format!("explain {length}"));
        assert_eq!((code, out.as_str()), (2, ""));
        assert!(
            errors.contains(&format!("'{length}'")) && errors.contains("from 1 to 4294967296"),
            "{errors}"
        );
    }
}

#[test]
fn explain_shows_what_the_tables_chose() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let tables = "#define MUL_FFT_TABLE2 {{1, 10}}\n#define MUL_FFTM_TABLE2 {{1, 9}}\n#define MUL_FFT_FULL_TABLE2 {{1, 1}}";
    std::fs::write(&file, tables).unwrap();
    let variables =
        [("FASTMPN_ISA", "portable"), ("FASTMPN_MPARAM", file.path().to_str().unwrap())];
    let fermat = "modulo 2^1000448+1: k = 10, n = 2048, efficiency 96%";
    assert_says(
        &variables,
        "explain 15631",
        &["engine: ssa", "a = 1, N = 1000448", fermat, "-1: k = 9"],
    );
    assert_says(&variables, "info", &["MUL_FFTM_TABLE2 { \\ {1, 9},", variables[1].1]);
}

#[test]
fn a_bad_file_gets_one_line_and_the_built_in_values() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name).to_str().unwrap().to_owned();
    std::fs::write(
        path("range.h"),
        "#define MUL_TOOM22_THRESHOLD 77\n#define MUL_FFT_FULL_TABLE2 {{1, 9}}",
    )
    .unwrap();
    std::fs::write(path("large.h"), " ".repeat((1 << 20) + 1)).unwrap();
    for (file, cause) in [
        (path("range.h"), ":2: MUL_FFT_FULL_TABLE2: a = 9 is out of range (1 to 7)"),
        (path("large.h"), ": the file is larger than 1 MiB"),
        ("/dev/zero".into(), ": the file is larger than 1 MiB"),
        (path("missing.h"), ": No such file or directory (os error 2)"),
        (path(""), ": Is a directory (os error 21)"),
    ] {
        let line = format!("fastmpn: {file}{cause}; using the built-in parameters\n");
        assert_eq!(
            fastmpn(&[("FASTMPN_MPARAM", &file)], "info"),
            (0, fastmpn(&[], "info").1, line)
        );
    }
}

#[test]
fn tune_says_at_once_that_it_cannot_write() {
    let line = "fastmpn: cannot write /no/such/folder/x.h: entity not found\n";
    assert_eq!(fastmpn(&[], "tune -o /no/such/folder/x.h"), (1, String::new(), line.into()));
    let folder = tempfile::tempdir().unwrap();
    let [taken, absent] = ["x.h", "new/"].map(|name| folder.path().join(name));
    std::fs::write(&taken, "precious").unwrap();
    std::fs::create_dir(folder.path().join("x.h.old")).unwrap();
    for path in [&taken, &absent, folder.path(), "/dev/full".as_ref()] {
        let (code, _, errors) = fastmpn(&[], &format!("tune -o {}", path.display()));
        assert!(
            code == 1 && errors.starts_with("fastmpn: cannot write") && errors.lines().count() == 1,
            "{errors}"
        );
    }
}

#[test]
#[ignore = "takes most of a minute"]
fn tune_writes_a_file_that_loads_and_keeps_the_old_one() {
    let folder = tempfile::tempdir().unwrap();
    let [path, old] = ["gmp-mparam.h", "gmp-mparam.h.old"].map(|name| folder.path().join(name));
    std::fs::write(&path, "precious").unwrap();
    let (code, out, errors) = fastmpn(&[], &format!("tune --quick --output {}", path.display()));
    assert!(
        code == 0
            && out.contains("FASTMPN_MPARAM=")
            && errors.contains("% squares")
            && errors.contains("  gcds"),
        "{errors}"
    );
    assert_eq!(std::fs::read_to_string(old).unwrap(), "precious");

    let text = std::fs::read_to_string(&path).unwrap();
    let (heading, definitions) = text.split_once("*/").unwrap();
    let (_, info, errors) = fastmpn(&[("FASTMPN_MPARAM", path.to_str().unwrap())], "info");
    assert!(heading.contains("CPU: ") && errors.is_empty() && info.ends_with(definitions));
}

#[test]
fn auto_threads_follow_the_affinity_mask() {
    let threads = |cpus: &str| {
        let mut taskset = Command::new("taskset");
        taskset
            .args(["--cpu-list", cpus, env!("CARGO_BIN_EXE_fastmpn"), "info"])
            .env("FASTMPN_THREADS", "Auto");
        let info = String::from_utf8(taskset.output().unwrap().stdout).unwrap();
        info.split_whitespace()
            .skip_while(|&word| word != "FASTMPN_THREADS")
            .nth(1)
            .unwrap()
            .parse::<usize>()
            .unwrap()
    };
    let status = std::fs::read_to_string("/proc/self/status").unwrap();
    let allowed =
        status.lines().find_map(|line| line.strip_prefix("Cpus_allowed_list:")).unwrap().trim();
    assert_eq!(threads(allowed.split([',', '-']).next().unwrap()), 1);
    assert_eq!(threads(allowed), std::thread::available_parallelism().unwrap().get());
}

#[test]
fn explain_follows_the_threads_and_the_cap() {
    assert_says(&[("FASTMPN_THREADS", "8")], "explain 1000000", &["threads: 8"]);
    assert_says(&[("FASTMPN_THREADS", "8")], "explain 1000", &["threads: 1"]);
    assert_says(&[("FASTMPN_THREADS", "2")], "explain 1000000 50", &["shares: 8 of 125000 limbs"]);
    assert_says(&[("FASTMPN_MEMORY", "16M")], "explain 1000000", &["pieces:", "engine:"]);
}
