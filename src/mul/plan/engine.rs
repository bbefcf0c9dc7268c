//! The names of the engines.

/// The engine for the top-level product, as `FASTMPN_ENGINE` names it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Engine {
    /// Whichever the crossovers say.
    Auto,
    /// Schoolbook, Karatsuba and Toom–Cook.
    Toom,
    /// Schönhage–Strassen.
    Ssa,
    /// The number-theoretic transform.
    Ntt,
    /// The complex floating-point transform.
    Fft,
}

impl Engine {
    /// Every value.
    pub const ALL: [Self; 5] = [Self::Auto, Self::Toom, Self::Ssa, Self::Ntt, Self::Fft];

    /// The name that `FASTMPN_ENGINE` takes.
    pub const fn name(self) -> &'static str {
        ["auto", "toom", "ssa", "ntt", "fft"][self as usize]
    }
}
