//! Convolutions by transforms on vectors: the complex FFT, and the number-theoretic transform (NTT).

pub mod fft;
pub mod ntt;
mod strips;
mod wraparound;

pub use strips::{Strip, strips};
pub use wraparound::Wraparound;
