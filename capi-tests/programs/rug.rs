//! Uses all that is replaced, through rug.

use fastmpn_rug as _;
use rug::{Complete, Integer};

fn main() {
    for scale in [10, 100, 1000, 30_000, 300_000] {
        let [a, b] = [(3, 7), (7, 2)].map(|(base, times)| Integer::u_pow_u(base, times * scale).complete());
        let (quotient, remainder) = a.div_rem_ref(&b).complete();
        let power = a.pow_mod_ref(&Integer::from(0x1abcd), &b).unwrap().complete();
        let exact = (&a * &b).complete().div_exact(&a);
        let gcd = (a.clone() + 1u8).gcd(&(b.clone() + 1u8));
        let parsed = a.to_string().parse().unwrap();
        for x in [quotient, remainder, power, exact, gcd, parsed, (&a / &b).complete(), a.sqrt()] {
            println!("{}", x.mod_u(4_294_967_291));
        }
    }
}
