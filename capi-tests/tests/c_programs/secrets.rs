//! What a call leaves behind in its scratch.

use crate::program::{Program, run};

#[test]
fn powers_leave_nothing_and_neither_do_keys_where_the_host_has_an_allocator() {
    let program = Program::new("arenas.c", &["-rdynamic", "-lgmp"]);
    let left = |arguments: &[&str]| {
        let outcome = run(program.preloaded().args(arguments)).success();
        assert!(outcome.value("peak") > 0, "no arena: {outcome:?}");
        outcome.value("left")
    };
    for n in ["48", "128", "600"] {
        assert_eq!(left(&["power", n]), 0, "{n}");
    }
    for name in ["gcd", "inverse"] {
        assert_eq!(left(&[name, "256"]), 0, "{name}");
    }
    for name in [
        "product",
        "square",
        "long_product",
        "division",
        "mersenne",
        "fermat",
        "low_product",
        "root",
        "print",
    ] {
        // Without an allocator the same call does leave something, so the program can see it.
        assert!(left(&[name, "256", "own"]) == 0 && left(&[name, "256"]) > 0, "{name}");
    }
    // `mpz_powm` leaves one copy of the result in its own frame. Lazy binding would write over some.
    for n in ["8", "16"] {
        let outcome = run(program.preloaded().env("LD_BIND_NOW", "1").args(["power", n])).success();
        assert_eq!([outcome.value("peak"), outcome.value("copies")], [0, 1], "{n}");
    }
}
