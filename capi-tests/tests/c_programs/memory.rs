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
    ["product", "scratch", "kept"].map(|name| outcome.value(name))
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

#[test]
fn idle_threads_keep_64_mib_between_them() {
    run(&mut Program::linked("idle_threads.c", &[]).command()).reached_the_library();
}

#[test]
fn every_call_fits_in_a_tenth_more_than_gmp_scratch() {
    let program = Program::new("least_room.c", &["-lgmp"]);
    let long = ["product", "square", "long_product", "division", "quotient", "long_division"];
    let long = long.into_iter().chain(["exact_division", "mersenne", "fermat", "low_product"]);
    let long = long.chain(["exact_quotient", "root", "root_remainder", "gcd", "inverse", "jacobi"]);
    let long = long.chain(["print", "parse", "factorial"]);
    let long = long.flat_map(|name| ["150", "1100", "9000", "50000"].map(|n| [name, n]));
    for arguments in long.chain([["power", "30"], ["power", "300"], ["short_power", "5000"]]) {
        let alone = run(program.command().args(arguments)).success();
        let pages = (alone.value("pages") * 11 / 10).to_string();
        let ours = run(program.preloaded().args(arguments).arg(pages)).success();
        assert_eq!(ours.value("checksum"), alone.value("checksum"), "{arguments:?}");
    }
}

#[test]
fn a_cap_bounds_whole_calls_down_to_their_floors() {
    let program = Program::new("arenas.c", &["-rdynamic", "-lgmp"]);
    for (name, n) in [
        ("power", 600),
        ("short_power", 4000),
        ("long_division", 9000),
        ("quotient", 9000),
        ("fermat", 9216),
        ("low_product", 9000),
        ("root_remainder", 9000),
        ("inverse", 9000),
        ("print", 9000),
    ] {
        let arguments = [name, &n.to_string()];
        let expected = run(program.command().args(arguments)).success().value("checksum");
        let times = if ["root_remainder", "inverse", "print"].contains(&name) { 16 } else { 8 };
        let floor = times * 8 * n + (12 << 10);
        for cap in [4096, floor, 3 * floor] {
            let mut command = program.preloaded();
            let outcome =
                run(command.env("FASTMPN_MEMORY", cap.to_string()).args(arguments)).success();
            assert!((1..=cap.max(floor)).contains(&outcome.value("peak")), "{outcome:?}");
            assert_eq!(outcome.value("checksum"), expected, "{outcome:?}");
        }
    }
}
