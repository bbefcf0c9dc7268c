//! For rug, whose GMP is static.
//!
//! GMP's archive keeps some of the replaced functions beside others that choose their sizes. With
//! those three defined here, the linker has no reason to take GMP's members, and every call is ours.
//! They are hidden, so a shared GMP keeps its own.

use fastmpn::internals::Multiplier;
// It comes after this crate on the linker's command line.
use gmp_mpfr_sys as _;

std::arch::global_asm!(
    ".weak __gmpn_mulmod_bnm1_next_size, __gmpn_mu_div_qr_itch, __gmpn_mu_divappr_q_itch",
    ".hidden __gmpn_mulmod_bnm1_next_size, __gmpn_mu_div_qr_itch, __gmpn_mu_divappr_q_itch",
    ".set __gmpn_mulmod_bnm1_next_size, {next_size}",
    ".set __gmpn_mu_div_qr_itch, {itch}",
    ".set __gmpn_mu_divappr_q_itch, {itch}",
    next_size = sym next_size,
    itch = sym itch,
);

/// A length from n up for a product modulo B^n − 1. GMP's callers need it to be monotonic, and below 2n.
extern "C" fn next_size(n: usize) -> usize {
    if n <= 32 { n } else { Multiplier::wrapped_limbs(n) }
}

/// The limbs of scratch for a division. Ours finds its own.
extern "C" fn itch() -> usize {
    1
}
