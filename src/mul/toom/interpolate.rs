//! Recovers the inner coefficients c1, c2, … of a product polynomial from its values, in place.
//!
//! The outer coefficients are given, and the values at ±x come as their even and odd parts. Every
//! intermediate value is a sum of coefficients with weights from 0 to 64, so none is negative and
//! one extra limb holds it.

use crate::arch::Cpu;
use crate::limb::{divide_exactly, shift_right};

/// From 0, ±1, ∞. Takes c1 + c3 and c0 + c2.
pub fn four_points(cpu: Cpu, [c0, c3]: [&[u64]; 2], [odd, even]: [&mut [u64]; 2]) {
    cpu.sub_assign(odd, c3);
    cpu.sub_assign(even, c0);
}

/// From 0, ±1, 2, ∞. Takes c1 + c3, c0 + c2 + c4, and the value at 2.
pub fn five_points(cpu: Cpu, [c0, c4]: [&[u64]; 2], [odd, even, two]: [&mut [u64]; 3]) {
    cpu.sub_assign(even, c0);
    cpu.sub_assign(even, c4); // c2
    cpu.sub_assign(two, c0);
    shift_right(two, 1); // c1 + 2c2 + 4c3 + 8c4
    cpu.sub_assign(two, odd);
    cpu.sub_assign(two, even);
    cpu.sub_assign(two, even);
    cpu.sub_multiple(two, c4, 8);
    divide_exactly::<3>(two); // c3
    cpu.sub_assign(odd, two); // c1
}

/// From 0, ±1, ±2, 1/2, ∞. Takes the odd and the even part at 1, then 64 times the value at 1/2,
/// then the even and the odd part at 2.
pub fn seven_points(cpu: Cpu, [c0, c6]: [&[u64]; 2], values: [&mut [u64]; 5]) {
    let [odd, even, half, even_two, odd_two] = values;
    cpu.sub_assign(even, c0);
    cpu.sub_assign(even, c6); // c2 + c4
    cpu.sub_assign(even_two, c0);
    cpu.sub_multiple(even_two, c6, 64);
    shift_right(even_two, 2); // c2 + 4c4
    cpu.sub_assign(even_two, even);
    divide_exactly::<3>(even_two); // c4
    cpu.sub_assign(even, even_two); // c2

    cpu.sub_multiple(half, c0, 64);
    cpu.sub_multiple(half, even, 16);
    cpu.sub_multiple(half, even_two, 4);
    cpu.sub_assign(half, c6);
    shift_right(half, 1); // 16c1 + 4c3 + c5
    shift_right(odd_two, 1); // c1 + 4c3 + 16c5
    cpu.sub_assign(half, odd);
    cpu.sub_assign(odd_two, odd);
    divide_exactly::<3>(half); // 5c1 + c3
    divide_exactly::<3>(odd_two); // c3 + 5c5
    cpu.add_assign(half, odd_two);
    cpu.sub_multiple(half, odd, 2); // 3c1 + 3c5
    divide_exactly::<3>(half);
    cpu.sub_from(half, odd); // c3
    cpu.sub_assign(odd_two, half);
    divide_exactly::<5>(odd_two); // c5
    cpu.sub_assign(odd, half);
    cpu.sub_assign(odd, odd_two); // c1
}
