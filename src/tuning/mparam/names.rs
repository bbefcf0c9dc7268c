//! The names that mean something here, and the parameter that each stands for.

use super::Fault;
use super::expression::{NEVER, Pair, Reader};
use super::macros::Macros;
use crate::tuning::{Params, SsaTuning, Table, Tuning};
use std::fmt;

/// The name for products, the name for squares if they have one, and the parameter.
pub type Threshold = (&'static str, Option<&'static str>, fn(&mut Tuning) -> &mut usize);

/// Every threshold, in the order of a file.
pub const THRESHOLDS: [Threshold; 37] = [
    ("MUL_HOST", Some("SQR_HOST"), |t| &mut t.host),
    ("OPERATION_HOST", None, |t| &mut t.host_operations),
    ("MUL_IFMA", Some("SQR_IFMA"), |t| &mut t.toom.vector.balanced),
    ("MUL_IFMA_UNBALANCED", None, |t| &mut t.toom.vector.unbalanced),
    ("MUL_TOOM22", Some("SQR_TOOM2"), |t| &mut t.toom.toom22),
    ("MUL_TOOM22_SCALAR", Some("SQR_TOOM2_SCALAR"), |t| &mut t.toom.scalar_toom22),
    ("MUL_TOOM33", Some("SQR_TOOM3"), |t| &mut t.toom.toom33),
    ("MUL_TOOM44", Some("SQR_TOOM4"), |t| &mut t.toom.toom44),
    ("MUL_TOOM32", None, |t| &mut t.toom.toom32),
    ("MUL_TOOM42", None, |t| &mut t.toom.toom42),
    ("MUL_NTT", Some("SQR_NTT"), |t| &mut t.ntt.balanced),
    ("MUL_NTT_UNBALANCED", None, |t| &mut t.ntt.unbalanced),
    ("MUL_COMPLEX", Some("SQR_COMPLEX"), |t| &mut t.fft.balanced),
    ("MUL_COMPLEX_UNBALANCED", None, |t| &mut t.fft.unbalanced),
    ("MUL_COMPLEX_END", Some("SQR_COMPLEX_END"), |t| &mut t.fft_end),
    ("MUL_FFT", Some("SQR_FFT"), |t| &mut t.ssa.threshold),
    ("MUL_FFT_MODF", Some("SQR_FFT_MODF"), |t| &mut t.ssa.modular_threshold),
    ("MUL_FFT_HARLEY", Some("SQR_FFT_HARLEY"), |t| &mut t.ssa.harley_threshold),
    ("MUL_FFT_GRANLUND", Some("SQR_FFT_GRANLUND"), |t| &mut t.ssa.granlund_threshold),
    ("MULMOD_BNM1", Some("SQRMOD_BNM1"), |t| &mut t.modular.halves),
    ("MULMOD_BNP1", Some("SQRMOD_BNP1"), |t| &mut t.modular.thirds),
    ("MULMOD_COMPLEX", Some("SQRMOD_COMPLEX"), |t| &mut t.modular.dwt),
    ("MULMOD_COMPLEX_END", Some("SQRMOD_COMPLEX_END"), |t| &mut t.modular.dwt_end),
    ("MULLO_IFMA", None, |t| &mut t.modular.low_vector),
    ("MULLO_DC", None, |t| &mut t.modular.low_split),
    ("MULLO_MUL_N", None, |t| &mut t.modular.low_whole),
    ("DIV_VECTOR", None, |t| &mut t.modular.division_vector),
    ("DIV_VECTOR_END", None, |t| &mut t.modular.division_vector_end),
    ("DIV_PARTS", None, |t| &mut t.modular.division),
    ("DIV_BLOCKS", None, |t| &mut t.modular.division_blocks),
    ("ROOT_NEWTON", None, |t| &mut t.modular.sqrt_newton),
    ("GCD_VECTOR", None, |t| &mut t.modular.gcd_vector),
    ("GCD_RECURSIVE", None, |t| &mut t.modular.gcd_recursive),
    ("POWM_IFMA", None, |t| &mut t.modular.power_vector),
    ("POWM_PRODUCTS", None, |t| &mut t.modular.power_products),
    ("POWM_STORED", None, |t| &mut t.modular.power_stored),
    ("POWM_COMPLEX", None, |t| &mut t.modular.power_complex),
];

pub struct TableName {
    /// Between `MUL_` or `SQR_`, and `_TABLE2` or `_TABLE3`.
    pub stem: &'static str,
    /// What the values are called.
    letter: char,
    max: u32,
    /// The parameter.
    pub field: fn(&mut Tuning) -> &mut Table,
}

/// Every table, in the order of a file.
pub const TABLES: [TableName; 4] = [
    TableName {
        stem: "COMPLEX",
        letter: 'c',
        max: Tuning::ANY_COST,
        field: |t| &mut t.fft_cost_ratio,
    },
    TableName { stem: "FFT", letter: 'k', max: 30, field: |t| &mut t.ssa.fermat },
    TableName { stem: "FFTM", letter: 'k', max: 30, field: |t| &mut t.ssa.mersenne },
    TableName { stem: "FFT_FULL", letter: 'a', max: SsaTuning::MAX_A, field: |t| &mut t.ssa.full },
];

pub fn apply(macros: &Macros, mut params: Params) -> Result<Params, Fault> {
    for (mul, sqr, field) in THRESHOLDS {
        for (stem, tuning) in [(Some(mul), &mut params.mul), (sqr, &mut params.sqr)] {
            let Some(definition) = stem.and_then(|stem| macros.get(&format!("{stem}_THRESHOLD")))
            else {
                continue;
            };
            let (name, value) = (definition.name, Reader::number(macros, definition)?);
            let Ok(limbs) = value.try_into() else {
                return Fault::at(
                    name.line,
                    format!("{}: {value} is out of range (0 or more)", name.text),
                );
            };
            *field(tuning) = limbs;
        }
    }
    for name in &TABLES {
        let mul = name.read(macros, "MUL")?;
        let sqr = name.read(macros, "SQR")?.or_else(|| mul.clone());
        for (table, tuning) in [(mul, &mut params.mul), (sqr, &mut params.sqr)] {
            table.into_iter().for_each(|table| *(name.field)(tuning) = table);
        }
    }
    Ok(params)
}

impl TableName {
    /// The `TABLE2` form, or else the `TABLE3` form, in which a boundary is given in units of the
    /// pieces of the pair before it.
    fn read(&self, macros: &Macros, prefix: &str) -> Result<Option<Table>, Fault> {
        let form = |number| macros.get(&format!("{prefix}_{}_TABLE{number}", self.stem));
        let Some(definition) = form(2).or_else(|| form(3).filter(|_| self.letter == 'k')) else {
            return Ok(None);
        };
        let (name, mut table) = (definition.name.text, Vec::<(usize, u32)>::new());
        let mut pairs = Reader::table(macros, definition)?;
        pairs.pop_if(|last| last.value == 0 && [0, NEVER].contains(&last.limbs));
        for Pair { line, limbs, value } in pairs {
            let Some(value) = value.try_into().ok().filter(|value| (1..=self.max).contains(value))
            else {
                return Fault::at(
                    line,
                    format!(
                        "{name}: {} = {value} is out of range (1 to {})",
                        self.letter, self.max
                    ),
                );
            };
            let Ok(mut limbs) = usize::try_from(limbs) else {
                return Fault::at(
                    line,
                    format!("{name}: {limbs} limbs is out of range (0 or more)"),
                );
            };
            if let Some(&(before, k)) = table.last() {
                if name.ends_with('3') {
                    // GMP's own tables are not always ascending; it reads them from the start.
                    limbs = limbs.saturating_mul(1 << k).clamp(before, NEVER as usize);
                } else if limbs < before {
                    return Fault::at(
                        line,
                        format!("{name}: {limbs} limbs follows {before}, but sizes must ascend"),
                    );
                }
            }
            table.push((limbs, value));
        }
        if table.is_empty() {
            return Fault::at(definition.name.line, format!("{name}: the table is empty"));
        }
        Ok(Some(Table::from(table)))
    }
}

/// Every parameter, as the lines of a `gmp-mparam.h`.
impl fmt::Display for Params {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        for (prefix, mut tuning) in [("MUL", self.mul.clone()), ("SQR", self.sqr.clone())] {
            writeln!(f)?;
            for (mul, sqr, field) in THRESHOLDS {
                let Some(stem) = (if prefix == "MUL" { Some(mul) } else { sqr }) else { continue };
                let limbs = *field(&mut tuning);
                let value = if limbs >= NEVER as usize {
                    "MP_SIZE_T_MAX".into()
                } else {
                    limbs.to_string()
                };
                writeln!(f, "#define {:<30} {value:>13}", format!("{stem}_THRESHOLD"))?;
            }
            for name in &TABLES {
                write!(f, "\n#define {prefix}_{}_TABLE2 {{", name.stem)?;
                for (i, (limbs, value)) in (name.field)(&mut tuning).0.iter().enumerate() {
                    write!(f, "{} {{{limbs}, {value}}},", if i % 6 == 0 { " \\\n " } else { "" })?;
                }
                writeln!(f, " \\\n  {{MP_SIZE_T_MAX, 0}} }}")?;
            }
        }
        Ok(())
    }
}
