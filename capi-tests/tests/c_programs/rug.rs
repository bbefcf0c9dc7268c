//! `fastmpn-rug`, as a dependency of a crate outside the workspace.

use crate::program::{in_project, run};
use std::fs;
use std::process::Command;

#[test]
fn one_dependency_and_one_line_reach_all_of_rug() {
    let folder = tempfile::tempdir().unwrap();
    let manifest = format!(
        r#"package = {{ name = "outside", edition = "2024" }}
        bin = [{{ name = "outside", path = {:?} }}]
        [dependencies]
        fastmpn-rug.path = {:?}
        gmp-mpfr-sys = {{ version = "1", default-features = false, features = ["c-no-tests"] }}
        rug = {{ version = "1", default-features = false, features = ["integer"] }}"#,
        in_project("capi-tests/programs/rug.rs"),
        in_project("capi/rug"),
    );
    fs::write(folder.path().join("Cargo.toml"), manifest).unwrap();
    fs::copy(in_project("Cargo.lock"), folder.path().join("Cargo.lock")).unwrap();
    let cargo = |arguments: &[&str]| {
        let mut cargo = Command::new(env!("CARGO"));
        cargo
            .current_dir(&folder)
            .env("CARGO_TARGET_DIR", concat!(env!("CARGO_TARGET_TMPDIR"), "/rug"));
        run(cargo.env("FASTMPN_STATS", "1").arg("run").args(arguments)).success()
    };
    let unoptimised = cargo(&[]);
    assert!(unoptimised.calls("mpn_mul") == 0 && unoptimised.errors.contains("rug stays on GMP"));
    let fast = cargo(&["--release"]).reached_the_library();
    for name in [
        "mpn_powm",
        "mpn_tdiv_qr",
        "mpn_div_q",
        "mpn_divexact",
        "mpn_gcd",
        "mpn_sqrtrem",
        "mpn_get_str",
        "mpn_set_str",
    ] {
        assert!(fast.calls(name) > 0, "{name}: {}", fast.errors);
    }
    assert!(fast.out == unoptimised.out && fast.out.lines().count() == 40);
}
