//! GMP's functions beyond the three full products. Each has GMP's contract, which docs/using.md sums up.
//!
//! `binding` brings their calls here, with the caller as a last argument. Arguments that the contract
//! rules out go to the caller's own GMP, so that they fail as they would have.

pub mod gcds;
pub mod mpz;
pub mod normalized;
pub mod one_limb;
pub mod products;
pub mod quotients;
pub mod radix;
pub mod roots;
