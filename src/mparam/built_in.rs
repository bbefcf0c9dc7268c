//! The files in `gmp-mparam/`, which every process reads at its first call.
//!
//! The tuner wrote them, so they need no preprocessor, which would take ten times as long.

use super::expression::NEVER;
use super::names::{TABLES, THRESHOLDS};
use crate::arch::{Cpu, Family, Isa};
use crate::plan::Params;
use crate::ssa::Table;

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
            Isa::Portable => &[][..],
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
            Self::For(Isa::Portable) => include_str!("../../gmp-mparam/portable.h"),
            Self::For(Isa::Avx2) => include_str!("../../gmp-mparam/avx2.h"),
            Self::For(Isa::Avx512) => include_str!("../../gmp-mparam/avx512.h"),
            Self::NarrowAvx2 => include_str!("../../gmp-mparam/avx2-narrow.h"),
            Self::ModestAvx2 => include_str!("../../gmp-mparam/avx2-modest.h"),
            Self::WideAvx512 => include_str!("../../gmp-mparam/avx512-wide.h"),
            Self::IntelAvx512 => include_str!("../../gmp-mparam/avx512-intel.h"),
        }
    }

    /// The one whose values it keeps where it has none, unless it is whole.
    pub fn base(self) -> Option<Self> {
        (self == Self::IntelAvx512).then_some(Self::For(Isa::Avx512))
    }

    /// Its values.
    pub fn params(self) -> Params {
        let mut params = self.base().map(Self::params).unwrap_or_default();
        let definitions = self.text().split('#').filter_map(|text| text.strip_prefix("define "));
        for (name, value) in definitions.filter_map(|text| text.split_once(' ')) {
            let words = value.as_bytes().split(|byte| !byte.is_ascii_digit());
            let mut numbers = words.filter(|word| !word.is_empty()).map(decimal);
            let tuning = params.tuning_mut(name.starts_with("SQR"));
            if let Some(stem) = name.strip_suffix("_THRESHOLD") {
                let row = THRESHOLDS.iter().find(|row| row.0 == stem || row.1 == Some(stem));
                *row.expect("a test reads the file").2(tuning) =
                    numbers.next().unwrap_or(NEVER as usize);
            } else {
                let stem = name[4..].strip_suffix("_TABLE2");
                let row = TABLES.iter().find(|row| Some(row.stem) == stem);
                // The marker at the end has only one number.
                let pairs = std::iter::from_fn(|| Some((numbers.next()?, numbers.next()? as u32)));
                *(row.expect("a test reads the file").field)(tuning) = Table(pairs.collect());
            }
        }
        params
    }
}

fn decimal(digits: &[u8]) -> usize {
    digits.iter().fold(0, |sum, digit| 10 * sum + usize::from(digit - b'0'))
}
