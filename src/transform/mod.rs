//! Convolutions by transforms on vectors: the complex FFT, and the number-theoretic transform (NTT).
//!
//! Operations use either through [`TransformPlan`], on operands that are a [`Factor`] or a [`Spectrum`].

pub mod fft;
mod interface;
pub mod ntt;
mod spectrum;
mod strips;
mod wraparound;

pub use fft::{MontgomeryPlan, MontgomeryRing};
pub use interface::TransformPlan;
pub use spectrum::{Factor, Refusal, Spectrum, Term};
pub use strips::{Strip, strips};
pub use wraparound::Wraparound;
