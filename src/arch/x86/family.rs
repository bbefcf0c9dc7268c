//! Which kind of core this is, from its signature.

use crate::arch::Family;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

/// It matters only for speed, and only where there is AVX2.
pub fn family() -> Family {
    // A virtual machine takes tens of microseconds to answer. Threads that race all get the same.
    static SIGNATURE: AtomicU32 = AtomicU32::new(0);
    if SIGNATURE.load(Relaxed) == 0 {
        // SAFETY: every x86-64 has this leaf. Later versions of Rust know that.
        #[allow(unused_unsafe)]
        SIGNATURE.store(unsafe { std::arch::x86_64::__cpuid(1) }.eax, Relaxed);
    }
    of_signature(SIGNATURE.load(Relaxed))
}

fn of_signature(signature: u32) -> Family {
    let (family, model_group) =
        ((signature >> 8 & 15) + (signature >> 20 & 255), signature >> 16 & 15);
    match (family, model_group) {
        // None of AMD's before Excavator has AVX2.
        (..0x15, _) => Family::Intel,
        (0x15, _) | (0x17, ..3) | (0x18, 0) => Family::Zen1,
        (..0x19, _) => Family::Zen2,
        (0x19, _) | (0x1a, 2 | 6) => Family::Zen3,
        _ => Family::Zen5,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn real_signatures_have_their_families() {
        for (name, signature, family) in [
            ("Haswell", 0x0003_06c3, Family::Intel),
            ("Ice Lake", 0x0006_06a6, Family::Intel),
            ("Diamond Rapids", 0x0040_0f10, Family::Intel),
            ("Excavator", 0x0066_0f01, Family::Zen1),
            ("Naples", 0x0080_0f12, Family::Zen1),
            ("Dhyana", 0x0090_0f01, Family::Zen1),
            ("Rome", 0x0083_0f10, Family::Zen2),
            ("Milan", 0x00a0_0f11, Family::Zen3),
            ("Genoa", 0x00a1_0f11, Family::Zen3),
            ("Strix Point", 0x00b2_0f40, Family::Zen3),
            ("Turin", 0x00b0_0f21, Family::Zen5),
        ] {
            assert_eq!(of_signature(signature), family, "{name}");
        }
    }
}
