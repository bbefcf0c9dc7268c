//! The stack that a call takes, beside what it takes with GMP alone.

use crate::program::{Outcome, Program, run};

/// Each line's operation, limbs and bytes.
fn depths(outcome: &Outcome) -> impl Iterator<Item = (&str, usize, usize)> {
    outcome.out.lines().map(|line| {
        let words: Vec<_> = line.split(' ').collect();
        (words[0], words[1].parse().unwrap(), words[2].parse().unwrap())
    })
}

#[test]
fn no_call_takes_20_kib_more_than_gmp_nor_6_up_to_eight_limbs() {
    // Lazy binding would add the loader's stack to GMP's.
    let (program, sizes) =
        (Program::new("stack_depth.c", &["-Wl,-z,now", "-lgmp"]), ["20000", "2"]);
    let alone = run(program.command().env("LD_BIND_NOW", "1").args(sizes)).success();
    for setting in [
        None,
        Some(("FASTMPN_ISA", "avx2")),
        Some(("FASTMPN_ISA", "avx512f")),
        Some(("FASTMPN_THREADS", "2")),
    ] {
        let ours =
            run(program.preloaded().env("LD_BIND_NOW", "1").envs(setting).args(sizes)).success();
        assert!(depths(&ours).count() == depths(&alone).count() && ours.out != alone.out);
        for ((name, n, bytes), (.., gmps)) in depths(&ours).zip(depths(&alone)) {
            let allowed = if n <= 8 { 6 << 10 } else { 20 << 10 };
            assert!(
                bytes <= gmps + allowed,
                "{name} of {n} limbs: {bytes} for {gmps}, {setting:?}"
            );
        }
    }
}
