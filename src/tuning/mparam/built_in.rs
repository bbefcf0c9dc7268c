//! The files in `gmp-mparam/`. The build script turns each into a function that sets its values, so
//! that a process's first call reads no text and allocates nothing.

use super::expression::NEVER;
use super::names::{TABLES, THRESHOLDS};
use crate::arch::{Cpu, Family, Isa};
use crate::tuning::{Params, Table};
use std::borrow::Cow;

/// A file in `gmp-mparam/`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BuiltIn {
    /// An instruction set's own.
    For(Isa),
    /// For AVX2 that runs in two halves, so that transforms pay only at twice the length.
    NarrowAvx2,
    /// For AVX2 on fewer than four pipes, where products in doubles pay later.
    ModestAvx2,
    /// For AVX-512 on four pipes, where doubles gain more than IFMA does.
    WideAvx512,
    /// For AVX-512 on Intel's cores, where IFMA gains more than doubles do.
    IntelAvx512,
}

impl BuiltIn {
    /// Every one that some CPU with this instruction set takes.
    pub fn all_for(isa: Isa) -> impl Iterator<Item = Self> {
        let others = match isa {
            Isa::Portable | Isa::Neon | Isa::Avx512F => &[][..],
            Isa::Avx2 => &[Self::NarrowAvx2, Self::ModestAvx2],
            Isa::Avx512 => &[Self::WideAvx512, Self::IntelAvx512],
        };
        others.iter().copied().chain([Self::For(isa)])
    }

    /// The one that suits a CPU.
    pub fn of(cpu: Cpu) -> Self {
        match (cpu.isa(), cpu.family()) {
            (Isa::Avx2, Some(Family::Zen1)) => Self::NarrowAvx2,
            (Isa::Avx2, Some(Family::Intel | Family::Zen2)) => Self::ModestAvx2,
            (Isa::Avx512, Some(Family::Intel)) => Self::IntelAvx512,
            (Isa::Avx512, Some(Family::Zen5)) => Self::WideAvx512,
            (isa, _) => Self::For(isa),
        }
    }

    /// As the tuner wrote it.
    pub fn text(self) -> &'static str {
        match self {
            Self::For(Isa::Portable) => include_str!("../../../gmp-mparam/portable.h"),
            Self::For(Isa::Avx2) => include_str!("../../../gmp-mparam/avx2.h"),
            Self::For(Isa::Neon) => include_str!("../../../gmp-mparam/neon.h"),
            Self::For(Isa::Avx512F) => include_str!("../../../gmp-mparam/avx512f.h"),
            Self::For(Isa::Avx512) => include_str!("../../../gmp-mparam/avx512.h"),
            Self::NarrowAvx2 => include_str!("../../../gmp-mparam/avx2-narrow.h"),
            Self::ModestAvx2 => include_str!("../../../gmp-mparam/avx2-modest.h"),
            Self::WideAvx512 => include_str!("../../../gmp-mparam/avx512-wide.h"),
            Self::IntelAvx512 => include_str!("../../../gmp-mparam/avx512-intel.h"),
        }
    }

    /// The one whose values it keeps where it has none, unless it is whole.
    pub fn base(self) -> Option<Self> {
        match self {
            Self::IntelAvx512 => Some(Self::For(Isa::Avx512)),
            Self::For(Isa::Neon | Isa::Avx512F) => Some(Self::ModestAvx2),
            _ => None,
        }
    }

    /// Its values.
    pub fn params(self) -> Params {
        let mut params = Params::default();
        self.set(&mut params);
        params
    }

    /// Sets every one of `params` to its value.
    pub(crate) fn set(self, params: &mut Params) {
        for file in self.base().into_iter().chain([self]) {
            match file {
                Self::For(Isa::Portable) => portable(params),
                Self::For(Isa::Avx2) => avx2(params),
                Self::For(Isa::Neon) => neon(params),
                Self::For(Isa::Avx512F) => avx512f(params),
                Self::For(Isa::Avx512) => avx512(params),
                Self::NarrowAvx2 => avx2_narrow(params),
                Self::ModestAvx2 => avx2_modest(params),
                Self::WideAvx512 => avx512_wide(params),
                Self::IntelAvx512 => avx512_intel(params),
            }
        }
    }
}

include!(concat!(env!("OUT_DIR"), "/built_in.rs"));

/// For the name before `_THRESHOLD`.
#[inline(never)]
fn set_threshold(params: &mut Params, stem: &str, limbs: usize) {
    let row = THRESHOLDS.iter().find(|row| row.0 == stem || row.1 == Some(stem));
    *row.expect("a test reads the file").2(params.tuning_mut(stem.starts_with("SQR"))) = limbs;
}

/// For the name before `_TABLE2`.
#[inline(never)]
fn set_table(params: &mut Params, stem: &str, pairs: &'static [(usize, u32)]) {
    let row = TABLES.iter().find(|row| row.stem == &stem[4..]).expect("a test reads the file");
    *(row.field)(params.tuning_mut(stem.starts_with("SQR"))) = Table(Cow::Borrowed(pairs));
}
