//! The inner loop of Euclid's algorithm on words. On x86-64 it is in assembly, since the compiler turns
//! its selections into branches that no CPU can predict.
//!
//! Each turn divides, and then subtracts once more. That spares the division for a quotient of 1, which
//! two in five are. Whenever one word loses a multiple of the other, its cofactor gains that multiple of the other's.

/// The two cofactors and a count, as the turns leave them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cofactors {
    /// Of the greater word and of the lesser, modulo B.
    pub of: [u64; 2],
    /// Twice the subtractions from the greater word less those from the lesser. It is complemented
    /// whenever the two change places, so its low bit counts that.
    pub count: u64,
}

/// Takes all the steps that leave both words at least `floor`, for x ≥ y ≥ floor > 0. The last step is
/// from the word that `of[0]` belongs to.
#[inline(always)]
pub fn reduce(x: u64, y: u64, floor: u64, cofactors: Cofactors) -> Cofactors {
    #[cfg(target_arch = "x86_64")]
    let turns = turns_in_assembly;
    let (r, Cofactors { of: [first, second], count }) = turns(x, y, floor, cofactors);
    // The last division went one subtraction too far, unless its remainder is great enough.
    let is_too_far = u64::from(r < floor);
    Cofactors {
        of: [first.wrapping_sub(second & is_too_far.wrapping_neg()), second],
        count: count.wrapping_add(2 - 2 * is_too_far),
    }
}

/// Stops after the division that leaves a remainder too near 0 or the divisor, and returns that.
#[cfg(any(test, not(target_arch = "x86_64")))]
#[inline(always)]
fn turns(
    mut x: u64,
    mut y: u64,
    floor: u64,
    Cofactors { mut of, mut count }: Cofactors,
) -> (u64, Cofactors) {
    loop {
        let (q, r) = (x / y, x % y);
        of[0] = of[0].wrapping_add(q.wrapping_mul(of[1]));
        count = count.wrapping_add((q - 1).wrapping_mul(2));
        (x, y) = (r.max(y - r), r.min(y - r));
        if y < floor {
            return (r, Cofactors { of, count });
        }
        let swaps = u64::from(y == r).wrapping_neg();
        (of, count) =
            ([of[1] & swaps, of[1] & !swaps].map(|gain| of[0].wrapping_add(gain)), count ^ swaps);
    }
}

#[cfg(target_arch = "x86_64")]
#[inline(always)]
fn turns_in_assembly(
    x: u64,
    y: u64,
    floor: u64,
    Cofactors { mut of, mut count }: Cofactors,
) -> (u64, Cofactors) {
    assert!(y >= floor && floor > 0);
    let r;
    // SAFETY: it touches only the registers that it names, and no divisor is below the floor.
    unsafe {
        std::arch::asm!(
            "jmp 3f; .p2align 4",
            "2: mov {y}, {lesser}; xor {count}, {swaps}",
            "mov {lesser}, {second}; and {swaps}, {second}; xor {lesser}, {swaps}",
            "lea {second}, [{first} + {lesser}]; add {first}, {swaps}",
            "3: mov {swaps}, {y}; shr {swaps}, 1; inc {swaps}; xor edx, edx; div {y}",
            "mov {lesser}, {y}; sub {lesser}, rdx; lea {count}, [{count} + 2 * rax - 2]",
            "imul rax, {second}; add {first}, rax",
            "mov rax, rdx; cmp rdx, {swaps}; cmovb rax, {lesser}; cmovb {lesser}, rdx; sbb {swaps}, {swaps}",
            "cmp {lesser}, {floor}; jae 2b",
            inout("rax") x => _, out("rdx") r, y = inout(reg) y => _, floor = in(reg) floor,
            first = inout(reg) of[0], second = inout(reg) of[1], count = inout(reg) count,
            lesser = out(reg) _, swaps = out(reg) _,
            options(pure, nomem, nostack),
        );
    }
    (r, Cofactors { of, count })
}

#[cfg(all(test, target_arch = "x86_64"))]
mod tests {
    use super::*;

    #[test]
    fn the_assembly_takes_the_same_turns() {
        let (words, start) = (
            (1..400).map(|i: u64| i.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (i % 64)).chain(1..40),
            Cofactors { of: [1 << 32, 1], count: 0 },
        );
        for (x, y) in words.clone().flat_map(|x| words.clone().map(move |y| (x.max(y), x.min(y)))) {
            for floor in [1, 1 << 32].into_iter().filter(|&floor| floor <= y) {
                assert_eq!(
                    turns_in_assembly(x, y, floor, start),
                    turns(x, y, floor, start),
                    "{x} and {y}"
                );
            }
        }
    }
}
