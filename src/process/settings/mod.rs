//! The `FASTMPN_*` environment variables, all read from one table.

mod values;

use crate::arch::{Cpu, Isa};
use crate::mul::Engine;
use std::ffi::{CStr, OsStr, c_char};
use std::os::unix::ffi::OsStrExt;
use std::path::PathBuf;
use values::{bytes, flag, one_of, threads};

/// What the environment asks for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Settings {
    /// The highest instruction set to use.
    pub isa: Option<Isa>,
    /// The engine for the top-level product.
    pub engine: Engine,
    /// The file of parameters.
    pub mparam: Option<PathBuf>,
    /// The most threads for one product.
    pub threads: usize,
    /// The most bytes of scratch for one product.
    pub memory: Option<usize>,
    /// Whether to check large products.
    pub verify: bool,
    /// Whether to print statistics at exit.
    pub stats: bool,
    /// Whether the C library may rewrite a GMP's bindings in memory.
    pub rewrite: bool,
}

struct Variable {
    name: &'static CStr,
    /// Completes "expected …".
    expected: &'static str,
    /// Takes the value without its surrounding blanks. `None` if it is bad.
    set: fn(&mut Settings, &[u8]) -> Option<()>,
    show: fn(&Settings) -> String,
}

const STATS: Variable = Variable {
    name: c"FASTMPN_STATS",
    expected: "0 or 1",
    set: |settings, value| flag(value).map(|stats| settings.stats = stats),
    show: |settings| u8::from(settings.stats).to_string(),
};

const VARIABLES: [Variable; 8] = [
    Variable {
        name: c"FASTMPN_ISA",
        expected: "auto, portable, neon, avx2, avx512f or avx512",
        set: |settings, value| {
            let limits: [_; 1 + Isa::ALL.len()] =
                std::array::from_fn(|i| i.checked_sub(1).map(|i| Isa::ALL[i]));
            one_of(value, limits.map(|isa| (isa.map_or("auto", Isa::name), isa)))
                .map(|isa| settings.isa = isa)
        },
        show: |settings| settings.isa.map_or("auto", Isa::name).into(),
    },
    Variable {
        name: c"FASTMPN_ENGINE",
        expected: "auto, toom, ssa, ntt or fft",
        set: |settings, value| {
            one_of(value, Engine::ALL.map(|engine| (engine.name(), engine)))
                .map(|engine| settings.engine = engine)
        },
        show: |settings| settings.engine.name().into(),
    },
    Variable {
        name: c"FASTMPN_MPARAM",
        expected: "built-in or a path",
        set: |settings, value| {
            settings.mparam =
                (!value.eq_ignore_ascii_case(b"built-in")).then(|| OsStr::from_bytes(value).into());
            Some(())
        },
        show: |settings| {
            settings.mparam.as_ref().map_or("built-in".into(), |path| path.display().to_string())
        },
    },
    Variable {
        name: c"FASTMPN_THREADS",
        expected: "auto or a number from 1 to 1024",
        set: |settings, value| threads(value).map(|threads| settings.threads = threads),
        show: |settings| settings.threads.to_string(),
    },
    Variable {
        name: c"FASTMPN_MEMORY",
        expected: "none or a number of bytes, such as 512M or 1.5G",
        set: |settings, value| {
            settings.memory =
                if value.eq_ignore_ascii_case(b"none") { None } else { Some(bytes(value)?) };
            Some(())
        },
        show: |settings| settings.memory.map_or("none".into(), |bytes| bytes.to_string()),
    },
    Variable {
        name: c"FASTMPN_REWRITE",
        expected: "0 or 1",
        set: |settings, value| flag(value).map(|rewrite| settings.rewrite = rewrite),
        show: |settings| u8::from(settings.rewrite).to_string(),
    },
    STATS,
    Variable {
        name: c"FASTMPN_VERIFY",
        expected: "0 or 1",
        set: |settings, value| flag(value).map(|verify| settings.verify = verify),
        show: |settings| u8::from(settings.verify).to_string(),
    },
];

/// The variable's value, unless it is unset or the program is setuid.
fn lookup(name: &CStr) -> Option<&c_char> {
    unsafe extern "C" {
        fn secure_getenv(name: *const c_char) -> *const c_char;
    }
    // SAFETY: it takes a C string, and returns null or a C string.
    unsafe { secure_getenv(name.as_ptr()).as_ref() }
}

pub(super) fn environment(name: &CStr) -> Option<Vec<u8>> {
    // SAFETY: the value is a C string, which is copied at once.
    lookup(name).map(|value| unsafe { CStr::from_ptr(value) }.to_bytes().to_vec())
}

impl Settings {
    const DEFAULT: Self = Self {
        isa: None,
        engine: Engine::Auto,
        mparam: None,
        threads: 1,
        memory: None,
        verify: false,
        stats: false,
        rewrite: true,
    };

    /// Each bad value adds a line to `complaints`, and leaves the default.
    pub(crate) fn from_environment(complaints: &mut Vec<String>) -> Self {
        Self::read(&VARIABLES, environment, complaints)
    }

    /// Whether any of the variables is set.
    pub(crate) fn are_in_environment() -> bool {
        VARIABLES.iter().any(|variable| lookup(variable.name).is_some())
    }

    /// What the environment asks for, without a word about bad values.
    pub fn quietly() -> Self {
        Self::from_environment(&mut Vec::new())
    }

    /// Whether GMP would be the faster: the CPU has no vector unit, and nothing asks for our code.
    pub fn lose_to_gmp(&self) -> bool {
        let unasked = Self { stats: self.stats, rewrite: self.rewrite, ..Self::DEFAULT };
        *self == unasked && Cpu::best_up_to(Isa::Avx512).isa() == Isa::Portable
    }

    /// Whether an instruction set or an engine is named, which then takes calls of every size from GMP.
    pub fn names_our_code(&self) -> bool {
        self.isa.is_some() || self.engine != Engine::Auto
    }

    /// Whether statistics are asked for, without a word about anything else.
    pub(crate) fn wants_stats() -> bool {
        Self::read(&[STATS], environment, &mut Vec::new()).stats
    }

    fn read(
        variables: &[Variable],
        lookup: impl Fn(&CStr) -> Option<Vec<u8>>,
        complaints: &mut Vec<String>,
    ) -> Self {
        let mut settings = Self::DEFAULT;
        for Variable { name, expected, set, show } in variables {
            let value = lookup(name).unwrap_or_default();
            if !value.trim_ascii().is_empty() && set(&mut settings, value.trim_ascii()).is_none() {
                let (name, value, default) =
                    (name.to_string_lossy(), String::from_utf8_lossy(&value), show(&settings));
                let value: String = value.chars().take(64).collect();
                complaints.push(format!("{name}={value:?}: expected {expected}; using {default}"));
            }
        }
        settings
    }

    /// Whether the variable with this name would take the value, or else what it expects.
    pub fn check(name: &CStr, value: &str) -> Result<(), String> {
        let variable =
            VARIABLES.iter().find(|variable| variable.name == name).expect("one of ours");
        (variable.set)(&mut { Self::DEFAULT }, value.trim().as_bytes())
            .ok_or_else(|| format!("expected {}", variable.expected))
    }

    /// Each variable's name, and the values that it takes.
    pub fn variables() -> impl Iterator<Item = (String, &'static str)> {
        VARIABLES.iter().map(|variable| (variable.name.to_string_lossy().into(), variable.expected))
    }

    /// Each variable's name, and its value in force.
    pub fn describe(&self) -> impl Iterator<Item = (String, String)> {
        VARIABLES
            .iter()
            .map(|variable| (variable.name.to_string_lossy().into(), (variable.show)(self)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(name: &CStr, value: &[u8]) -> (Settings, Vec<String>) {
        let mut complaints = Vec::new();
        let lookup = |asked: &CStr| (asked == name).then(|| value.to_vec());
        (Settings::read(&VARIABLES, lookup, &mut complaints), complaints)
    }

    #[test]
    fn case_and_blanks_do_not_matter() {
        let avx2 = Settings { isa: Some(Isa::Avx2), ..Settings::DEFAULT };
        assert_eq!(read(c"FASTMPN_ISA", b" AvX2\r\n"), (avx2, vec![]));
        assert_eq!(read(c"FASTMPN_ENGINE", b"\tNTT").0.engine, Engine::Ntt);
        assert_eq!(read(c"FASTMPN_STATS", b" "), (Settings::DEFAULT, vec![]));
    }

    #[test]
    fn amounts_of_memory() {
        let good = [
            ("512M", 512 << 20),
            ("1.5 GiB", 3 << 29),
            ("64kb", 65_536),
            ("1000", 1000),
            (".5T", 1 << 39),
        ];
        good.iter().for_each(|&(text, expected)| {
            assert_eq!(bytes(text.as_bytes()), Some(expected), "{text}")
        });
        for text in ["0", "-1", "M", "1,5G", "1.2.3", "1e9", "12X", "99999999999T"] {
            assert_eq!(read(c"FASTMPN_MEMORY", text.as_bytes()).1.len(), 1, "{text}");
        }
    }

    #[test]
    fn counts_of_threads() {
        assert_eq!(
            ["8", "1024", "0", "1025", "-2", "2.0"].map(|text| threads(text.as_bytes())),
            [Some(8), Some(1024), None, None, None, None]
        );
    }

    #[test]
    fn a_bad_value_gets_one_line_and_the_default() {
        let line = "FASTMPN_ISA=\"sse\\n\u{fffd}\": expected auto, portable, neon, avx2, avx512f or avx512; using auto";
        assert_eq!(read(c"FASTMPN_ISA", b"sse\n\xff"), (Settings::DEFAULT, vec![line.into()]));
    }
}
