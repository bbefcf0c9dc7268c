//! Lengths that GMP's contracts do not allow.

use crate::program::{Program, run};

#[test]
fn a_short_first_operand_or_an_empty_one_gives_the_product() {
    let program = Program::linked("lengths.c", &[]);
    run(&mut program.command()).reached_the_library();
    // Without statistics, tiny shapes jump straight to their kernels.
    assert_eq!(run(program.command().env_remove("FASTMPN_STATS")).success().errors, "");
}

#[test]
fn a_negative_or_excessive_length_stops_with_one_line() {
    let program = Program::linked("lengths.c", &[]);
    for bad in ["-1", "-9223372036854775808", "4294967297", "9223372036854775807"] {
        for [call, an, bn] in [
            ["mpn_mul", bad, "3"],
            ["mpn_mul", "3", bad],
            ["mpn_mul_n", bad, bad],
            ["mpn_sqr", bad, bad],
        ] {
            let said =
                run(program.command().env_remove("FASTMPN_STATS").args([call, an, bn])).aborted();
            assert_eq!(
                said,
                format!(
                    "fastmpn: {call} of {an} by {bn} limbs: a length must be from 0 to 4294967296"
                )
            );
        }
    }
}
