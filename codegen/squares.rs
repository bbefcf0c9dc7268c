//! The `mulx` kernels for squares. Each sums a[i]·a[j] for j < i, then doubles that and adds the
//! a[i]² in one sweep. None branches on a limb's value.

use crate::assembler::{Assembler, Row, Style, WINDOW, ZERO, emit};
use crate::kernels::{A, R, STRIP};

/// Straight-line squares go further than products, since they are half the code and have no loop to
/// fall back on.
pub const SQUARE: usize = 32;

/// Where the 2n − 2 limbs of the sum lie, from the square's second limb up: the first are in their
/// places in the result, and the rest in these registers.
type Held = Vec<&'static str>;

pub fn square(style: Style, n: usize) -> Assembler {
    let mut code = Assembler::new(style);
    let held = if n <= 6 { sum_by_hooks(&mut code, n) } else { sum_by_strips(&mut code, n) };
    if n > 1 {
        emit!(code, "xor eax, eax");
    }
    for position in 0..2 * n {
        let (limb, half) = (R.plus(position), ["rax", "rdx"][position % 2]);
        if position % 2 == 0 {
            let root = A.plus(position / 2);
            emit!(code, "mov rdx, {root}", "mulx rdx, rax, rdx");
        }
        match (position + held.len()).checked_sub(2 * n - 1).map(|j| held.get(j)) {
            _ if position == 0 || n == 1 => {}
            None => emit!(code, "mov rcx, {limb}", "adcx rcx, rcx", "adox {half}, rcx"),
            Some(Some(sum)) => emit!(code, "adcx {sum}, {sum}", "adox {half}, {sum}"),
            Some(None) => emit!(code, "adcx rdx, {ZERO}", "adox rdx, {ZERO}"),
        }
        emit!(code, "mov {limb}, {half}");
    }
    code
}

fn sum_by_strips(code: &mut Assembler, n: usize) -> Held {
    let mut live = 0;
    for start in (0..n - 1).step_by(STRIP) {
        if start > 0 {
            code.flush(live, R.plus(start - STRIP + n));
            live = 0;
        }
        for i in start + 1..n {
            let (factor, width, retired) = (A.plus(start), STRIP.min(i - start), R.plus(start + i));
            code.row(A.plus(i), &Row { factor, width, live, retired, accumulate: start > 0 });
            live = width;
        }
    }
    (0..live).map(|j| code.window(j)).collect()
}

/// All in registers. The first limb's row and the last limb's column make a hook, whose products
/// fall on consecutive places and so take one carry chain. The overflow chain adds the sum for the
/// limbs between, which starts two places higher and ends two lower.
fn sum_by_hooks(code: &mut Assembler, n: usize) -> Held {
    let mut free: Held = ["rcx", "r8"].into_iter().chain(WINDOW).rev().collect();
    let mut sum = Held::new();
    for first in (0..n / 2).rev() {
        let (last, inner) = (n - 1 - first, std::mem::take(&mut sum));
        let hook =
            (first + 1..=last).map(|j| (first, j)).chain((first + 1..last).map(|j| (last, j)));
        let mut add = "adcx";
        if !inner.is_empty() {
            emit!(code, "xor eax, eax");
        } else if last > first + 1 {
            add = code.start_chain();
        }
        sum.extend(free.pop());
        for (place, (i, j)) in hook.enumerate() {
            let (multiplier, limb, below) = (A.plus(i), A.plus(j), sum[place]);
            if j == first + 1 {
                emit!(code, "mov rdx, {multiplier}");
            }
            if place >= 2 && !inner.is_empty() {
                // A high half is at most 2^64 - 2, so it ends the chain.
                let held = inner.get(place - 2).inspect(|&&held| free.push(held)).unwrap_or(&ZERO);
                emit!(code, "adox {below}, {held}");
            }
            let high = free.pop().expect("registers for six limbs");
            match place {
                0 => emit!(code, "mulx {high}, {below}, {limb}"),
                1 => emit!(code, "mulx {high}, rax, {limb}", "{add} {below}, rax"),
                _ => emit!(code, "mulx {high}, rax, {limb}", "adcx {below}, rax"),
            }
            sum.push(high);
        }
        if let [_, _, .., top] = sum[..] {
            code.end_chain(top);
        }
    }
    sum
}
