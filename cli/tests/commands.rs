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
        assert_says(
            &[],
            "explain 4294967296",
            &["engine: ntt", "primes: 4", "coefficient: 84 bits", "efficiency:"],
        );
        assert_says(&[], "explain 1000000 2500", &["engine: ntt", "transformed once"]);
    }
}

#[test]
fn explain_names_a_bad_length() {
    for length in ["0", "-5", "4294967297", "many"] {
        let (code, out, errors) = fastmpn(&[], &format!("explain {length}"));
        assert_eq!((code, out.as_str()), (2, ""));
        assert!(
            errors.contains(&format!("'{length}'")) && errors.contains("from 1 to 4294967296"),
            "{errors}"
        );
    }
}
