//! Hosts that are short of memory, or whose memory is at fault.

use crate::program::{Program, built, run, settings, transform_settings};

#[test]
fn a_limit_on_the_address_space() {
    let (with_gmp, alone) = (
        Program::linked("address_limit.c", &["-DWITH_GMP", "-lgmp"]),
        Program::linked("address_limit.c", &[]),
    );
    for setting in settings() {
        let attempt = |program: &Program, mode| {
            run(program.command().envs(setting).env_remove("FASTMPN_STATS").arg(mode))
        };
        for mode in ["tight", "pool", "jump"] {
            assert_eq!(attempt(&with_gmp, mode).success().errors, "");
        }
        let said = attempt(&with_gmp, "hopeless").aborted();
        assert!(
            said.starts_with("GNU MP: Cannot allocate memory") && said.lines().count() == 1,
            "{said}"
        );
        let said = attempt(&alone, "hopeless").aborted();
        assert!(
            said.starts_with("fastmpn: mpn_mul of 200000 by 200000 limbs: out of memory")
                && said.lines().count() == 1,
            "{said}"
        );
    }
}

#[test]
fn a_private_gmp_gets_the_failure_too() {
    let program = Program::new("private_gmp.c", &["-ldl"]);
    let outcome = run(program
        .command()
        .env("LD_PRELOAD", built("libfastmpn.so"))
        .args(["libgmp.so.10", "starve"]));
    assert!(outcome.aborted().starts_with("GNU MP: Cannot allocate memory"));
}

/// The program prints the product's bytes, the peak scratch, and what stays resident afterwards.
fn footprint(command: &mut std::process::Command) -> [usize; 3] {
    let outcome = run(command).success();
    print!("{}", outcome.out);
    let value = |name| {
        outcome
            .out
            .split_whitespace()
            .skip_while(|&word| word != name)
            .nth(1)
            .unwrap()
            .parse()
            .unwrap()
    };
    ["product", "scratch", "kept"].map(value)
}

#[test]
fn a_huge_product_gives_its_scratch_back() {
    let program = Program::linked("one_product.c", &[]);
    for setting in transform_settings() {
        let [product, scratch, kept] = footprint(program.command().envs(setting).arg("2500000"));
        assert!(
            scratch > 64 << 20 && 2 * scratch <= 9 * product && kept <= 64 << 20,
            "{setting:?}"
        );
    }
}

#[test]
fn a_cap_the_size_of_the_product() {
    let program = Program::linked("one_product.c", &[]);
    for setting in settings() {
        let [product, scratch, _] = footprint(
            program.command().envs(setting).env("FASTMPN_MEMORY", "3200000").arg("200000"),
        );
        // The rest is a worker's stack, and the C library's heap.
        assert!(scratch > product / 2 && scratch <= product + (700 << 10), "{setting:?}");
    }
}

#[test]
#[ignore = "takes a minute, and 9 GB"]
fn a_hundred_million_limbs() {
    let [product, scratch, kept] =
        footprint(Program::linked("one_product.c", &[]).command().arg("100000000"));
    assert!(2 * scratch <= 9 * product && kept <= 64 << 20);
}

#[test]
fn verification_catches_faulty_memory() {
    let program = Program::linked("faulty_memory.c", &[]);
    for setting in settings() {
        let attempt = |verify, memory| {
            run(program.command().envs(setting).env("FASTMPN_VERIFY", verify).arg(memory))
        };
        assert_eq!(attempt("1", "sound").success().out, "right\n");
        assert_eq!(attempt("0", "faulty").success().out, "wrong\n");
        let said = attempt("1", "faulty").aborted();
        assert!(
            said.starts_with(
                "fastmpn: FASTMPN_VERIFY: a product of 20000 by 20000 limbs is wrong modulo"
            ),
            "{said}"
        );
    }
}
