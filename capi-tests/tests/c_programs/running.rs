//! `fastmpn run` and `fastmpn bench`, on real programs.

use crate::program::{Outcome, Program, built, run};
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::os::unix::process::ExitStatusExt;
use std::process::Command;

fn fastmpn(arguments: &[&str]) -> Command {
    let mut command = Command::new(built("fastmpn"));
    command.args(arguments).env_clear().env("PATH", env!("PATH"));
    command
}

fn shell(script: &str) -> Outcome {
    run(Command::new("sh").args(["-c", script]).env("F", built("fastmpn")))
}

#[test]
fn pari_gmpy2_and_ecm_give_the_same_output() {
    for script in [
        "echo 'default(realprecision,50000); print(Pi, matdet(matrix(6,6,i,j,(i+j)^(900*i))))' | $RUN gp -q -f -s 100M",
        "$RUN /usr/bin/python3 -c 'from gmpy2 import *; x = fac(40000); print(isqrt(x), gcd(x, fib(10**6)), x * x // 7**9999)'",
        "echo '2^8192+1' | $RUN ecm -q -pm1 -x0 3 2000 1e6; true",
    ] {
        let expected = shell(script).success().out;
        let preloaded = shell(&format!("RUN=\"$F run --stats --threads 2 --\"; {script}"))
            .reached_the_library();
        assert!(!expected.is_empty() && preloaded.out == expected, "{script}");
    }
}

#[test]
fn the_program_keeps_its_arguments_signals_status_and_preloads() {
    let script = "printf '[%s]' \"$@\" \"$LD_PRELOAD\" \"$FASTMPN_THREADS\"; exit 42";
    let mut command = fastmpn(&[
        "run",
        "--threads",
        "auto",
        "--",
        "sh",
        "-c",
        script,
        "sh",
        "--stats",
        "a b",
        "",
    ]);
    let outcome = run(command.env("LD_PRELOAD", "libm.so.6"));
    assert_eq!(
        outcome.out,
        format!("[--stats][a b][][libm.so.6:{}][auto]", built("libfastmpn.so"))
    );
    assert_eq!((outcome.status.code(), outcome.errors.as_str()), (Some(42), ""));
    assert_eq!(
        run(&mut fastmpn(&["run", "sh", "-c", "kill -TERM $$"])).status.signal(),
        Some(libc::SIGTERM)
    );

    for trap in ["true", "trap '' PIPE INT"] {
        let signals = |wrapper| {
            shell(&format!("{trap}; {wrapper} grep -E 'Sig(Ign|Blk)' /proc/self/status"))
                .success()
                .out
        };
        assert_eq!(
            [signals("$F run --"), signals("$F run --stats --")],
            [signals(""), signals("")]
        );
    }
}

#[test]
fn a_program_out_of_reach_gets_a_plain_message() {
    let said = |arguments: &[&str]| {
        let outcome = run(&mut fastmpn(arguments));
        (outcome.status.code().unwrap(), outcome.errors)
    };
    assert_eq!(
        said(&["run", "--", "no-such-thing"]),
        (127, "fastmpn: no-such-thing: no such program\n".into())
    );
    assert_eq!(said(&["run", "/etc/passwd"]).0, 126);
    assert!(
        said(&["run", "--threads", "0", "true"])
            .1
            .contains("expected auto or a number from 1 to 1024")
    );

    let program = Program::new("mpz_only.c", &["-static", "-lgmp"]);
    let path = program.path().to_str().unwrap().to_owned();
    let line = |why| {
        (0, format!("fastmpn: {path} is {why}, so preloading cannot reach it; it runs as it is\n"))
    };
    assert_eq!(said(&["run", &path]), line("linked statically"));
    // Only root can give a file away.
    if std::os::unix::fs::chown(&path, Some(65_534), None).is_ok() {
        std::fs::set_permissions(&path, PermissionsExt::from_mode(0o4755)).unwrap();
        assert_eq!(said(&["run", &path]), line("setuid"));
    }
}

/// As `cargo install` leaves it.
#[test]
fn the_command_alone_writes_its_library_where_only_its_user_can() {
    let (program, home) = (Program::new("mpz_only.c", &["-lgmp"]), tempfile::tempdir().unwrap());
    let (command, cache) = (home.path().join("fastmpn"), home.path().join(".cache/fastmpn"));
    run(Command::new("cp").arg(built("fastmpn")).arg(&command)).success();
    let attempt = || {
        let mut command = Command::new(&command);
        command.env_clear().env("HOME", home.path()).env("TMPDIR", home.path().join("tmp"));
        run(command.args(["run", "--stats"]).arg(program.path())).reached_the_library();
    };
    attempt();
    assert_eq!(cache.metadata().unwrap().mode() & 0o777, 0o700);

    let copy = cache.read_dir().unwrap().next().unwrap().unwrap().path();
    std::fs::write(&copy, "damaged").unwrap();
    attempt();
    assert!(!home.path().join("tmp").exists());

    std::fs::set_permissions(&cache, PermissionsExt::from_mode(0o777)).unwrap();
    attempt();
    assert!(home.path().join("tmp").exists());
}

#[test]
fn bench_reports_every_shape_and_refuses_to_race_itself() {
    let report = run(&mut fastmpn(&["bench", "--json"])).success().out;
    assert!(
        report.matches("\"speedup\"").count() == 16 + 28 && report.contains("\"gmp\": \"6."),
        "{report}"
    );
    let preloaded = run(&mut fastmpn(&["run", &built("fastmpn"), "bench"]));
    assert!(!preloaded.status.success() && preloaded.errors.contains("unset LD_PRELOAD"));
}

#[test]
fn closed_streams_stay_closed() {
    let streams = |wrapper| {
        shell(&format!(
            "{wrapper} sh -c 'test -e /dev/fd/0 || test -e /dev/fd/2 || echo closed' <&- 2>&-"
        ))
        .out
    };
    assert_eq!(["", "$F run", "$F run --stats"].map(streams), ["closed\n"; 3]);
}

#[test]
fn a_program_built_for_address_sanitizer() {
    let program = Program::new("sanitized.c", &["-fsanitize=address", "-lgmp"]);
    let mut command = Command::new("setarch");
    command.args(["--addr-no-randomize", &built("fastmpn"), "run", "--stats"]).arg(program.path());
    run(command.env("ASAN_OPTIONS", "detect_leaks=0")).reached_the_library();
}

#[test]
fn paths_with_spaces() {
    let (program, home) =
        (Program::new("mpz_only.c", &["-lgmp"]), tempfile::TempDir::with_prefix("a b").unwrap());
    run(Command::new("cp").args([built("fastmpn"), built("libfastmpn.so")]).arg(home.path()))
        .success();
    let mut command = Command::new(home.path().join("fastmpn"));
    command.env_clear().env("HOME", home.path()).env("TMPDIR", home.path());
    run(command.args(["run", "--stats"]).arg(program.path())).reached_the_library();
}

#[test]
fn one_report_covers_the_tree_however_its_processes_end() {
    let script = "
import gmpy2, multiprocessing, os, signal, sys
def work(n): return gmpy2.powmod(3, gmpy2.mpz(7) ** 900, gmpy2.mpz(11) ** 900).bit_length()
with multiprocessing.Pool(3) as pool: pool.map(work, range(5))
work(0), os.environ.clear(), os.close(2)
signal.signal(signal.SIGINT, signal.SIG_DFL), os.kill(os.getpid(), signal.SIGINT)";
    let outcome = run(&mut fastmpn(&[
        "run",
        "--stats",
        "sh",
        "-c",
        "/bin/true; exec /usr/bin/python3 -c \"$0\"",
        script,
    ]));
    assert_eq!(
        (outcome.status.signal(), outcome.calls("mpn_powm")),
        (Some(libc::SIGINT), 6),
        "{outcome:?}"
    );
    let lines = |text| outcome.errors.lines().filter(|line| line.contains(text)).count();
    assert_eq!(
        ["libgmp.so.10: GMP 6.", "is reached", "milliseconds", "no call"].map(lines),
        [1, 1, 1, 0],
        "{outcome:?}"
    );
}

#[test]
fn statistics_change_neither_signals_nor_status() {
    let status = |script| shell(script).success().out;
    assert_eq!(status("$F run --stats sh -c 'exit 42'; echo $?"), "42\n");
    assert_eq!(status("$F run --stats no-such-thing; echo $?"), "127\n");
    let forwarded = "$F run --stats sh -c 'trap \"exit 7\" TERM; (kill -TERM $PPID); while :; do sleep 0.05; done'; echo $?";
    assert_eq!(status(forwarded), "7\n");
}

#[test]
fn a_gmp_inside_the_program_is_named_and_so_is_the_systems() {
    let inside = Program::new("mpz_only.c", &["-l:libgmp.a"]);
    let said = run(fastmpn(&["run"]).arg(inside.path())).success().errors;
    assert!(said.contains("has GMP built in") && said.lines().count() == 1, "{said}");
    let linked =
        Program::new("mpz_only.c", &["-Wl,-u,__gmpn_mul", &built("libfastmpn.a"), "-l:libgmp.a"]);
    assert_eq!(run(fastmpn(&["run"]).arg(linked.path())).success().errors, "");

    let info = run(&mut fastmpn(&["info"])).success().out;
    assert!(info.contains("libgmp.so.10: GMP 6.") && info.contains("is reached"), "{info}");
}
