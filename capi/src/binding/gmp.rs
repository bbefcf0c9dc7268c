//! What a call needs to know of the GMP that it comes from.

use super::elf::Object;
use fastmpn::internals::{Entry, Settings, holds_word};
use std::ffi::{CStr, c_char};

/// The versions whose internal functions have the contracts that we follow.
const CHECKED: [&str; 6] = ["6.1.0", "6.1.1", "6.1.2", "6.2.0", "6.2.1", "6.3.0"];

/// The calls that a GMP serves itself.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Keeps {
    Nothing,
    /// Its version was not checked, so only its three public products are replaced.
    Internals,
    /// The CPU has no vector unit, and GMP's assembly is faster than our portable code.
    Everything,
}

#[derive(Clone, PartialEq, Eq)]
pub struct Gmp {
    /// As "GMP 6.2.1".
    pub name: String,
    pub is_checked: bool,
    pub keeps: Keeps,
    /// Its own functions, by `Entry`. One that it lacks, or that is linked in with ours, is 0.
    pub own: [usize; Entry::GMPS.len()],
    /// Its `_mpz_realloc` and `mp_get_memory_functions`, or 0.
    pub allocators: [usize; 2],
    symbols: Symbols,
    /// The low half of the pointer in `__gmp_version`, which stays there while it is loaded.
    signature: u32,
}

/// Addresses, of which any may be 0.
#[repr(C)]
#[derive(Clone, Copy, PartialEq, Eq)]
struct Symbols {
    version: usize,
    mpir_version: usize,
    /// The variables that hold the memory functions in force: to allocate, and to free.
    memory: [usize; 2],
    /// The functions that those start with.
    default_memory: [usize; 2],
}

// Weak references, which stable Rust cannot declare. They find a GMP that was linked in, even
// statically, and need none.
std::arch::global_asm!(
    ".pushsection .data.rel.ro.fastmpn_linked_gmp, \"aw\"",
    ".globl fastmpn_linked_gmp",
    ".hidden fastmpn_linked_gmp",
    ".p2align 3",
    "fastmpn_linked_gmp:",
    r".irp name, __gmp_version, __mpir_version, __gmp_allocate_func, __gmp_free_func, __gmp_default_allocate, __gmp_default_free",
    r".weak \name",
    r".quad \name",
    ".endr",
    ".popsection",
);

unsafe extern "C" {
    safe static fastmpn_linked_gmp: Symbols;
}

/// The word at an address that is 0, or that of a variable in a loaded object.
fn variable(address: usize) -> Option<usize> {
    // SAFETY: only `Symbols` are read through, and their GMP is calling or being surveyed.
    (address != 0).then(|| unsafe { (address as *const usize).read_volatile() })
}

impl Object {
    /// Every GMP has this function, and so does any object with a part of GMP inside.
    pub fn is_gmp(self) -> bool {
        self.definition(c"__gmpn_add_n").is_some()
    }

    /// Whether it is the GMP that the program was linked with.
    pub fn is_linked_gmp(self) -> bool {
        self.holds(fastmpn_linked_gmp.default_memory[0])
    }

    /// Whether this library's code is in it.
    pub fn is_ours(self) -> bool {
        self.holds(variable as *const () as usize)
    }
}

impl Gmp {
    /// The GMP in an object.
    pub fn of(object: Object, settings: &Settings) -> Self {
        let own = |name| object.definition(name).unwrap_or(0);
        // A program that names a variable has the copy of it that GMP uses.
        let in_use = |name| {
            let import = object.gmp_imports().find(|import| import.name == name);
            import.map_or_else(|| own(name), |import| import.value())
        };
        let relocated = |name| {
            Some(own(name)).filter(|&at| variable(at).is_some_and(|text| object.holds(text)))
        };
        let symbols = match object.is_linked_gmp() {
            true => fastmpn_linked_gmp,
            false => Symbols {
                version: relocated(c"__gmp_version").unwrap_or(0),
                mpir_version: relocated(c"__mpir_version").unwrap_or(0),
                memory: [c"__gmp_allocate_func", c"__gmp_free_func"].map(in_use),
                default_memory: [c"__gmp_default_allocate", c"__gmp_default_free"].map(in_use),
            },
        };
        let functions = Entry::GMPS.map(|entry| own(entry.symbol()));
        let gmp = Self::new(symbols, if object.is_ours() { [0; _] } else { functions }, settings);
        Self { allocators: [c"__gmpz_realloc", c"__gmp_get_memory_functions"].map(own), ..gmp }
    }

    /// One that is linked statically into the same object as this library, if there is one.
    pub fn beside_us(settings: impl FnOnce() -> Settings) -> Option<Self> {
        (fastmpn_linked_gmp.memory[0] != 0)
            .then(|| Self::new(fastmpn_linked_gmp, [0; _], &settings()))
    }

    fn new(symbols: Symbols, own: [usize; Entry::GMPS.len()], settings: &Settings) -> Self {
        let text = |at| {
            // SAFETY: GMP's variables point to constant strings.
            Some(unsafe { CStr::from_ptr(variable(at)? as *const c_char) }.to_string_lossy())
        };
        let (name, is_checked) = match (text(symbols.mpir_version), text(symbols.version)) {
            (Some(version), _) => (format!("MPIR {}", version.escape_debug()), false),
            (_, Some(version)) => {
                (format!("GMP {}", version.escape_debug()), CHECKED.contains(&&*version))
            }
            // A static link leaves the version out unless the program reads it.
            _ => ("GMP of unknown version".into(), false),
        };
        let keeps = match is_checked {
            _ if settings.lose_to_gmp() => Keeps::Everything,
            true => Keeps::Nothing,
            false => Keeps::Internals,
        };
        let signature = variable(symbols.version).unwrap_or(0) as u32;
        Self { name, is_checked, keeps, own, allocators: [0; 2], symbols, signature }
    }

    /// Its own function for an entry, if it has one.
    #[inline]
    pub fn function(&self, entry: Entry) -> Option<usize> {
        self.own.get(entry as usize).copied().filter(|&address| address != 0)
    }

    /// Its own function for an entry, if calls to that are left to it.
    #[inline]
    pub fn kept_function(&self, entry: Entry) -> Option<usize> {
        let is_kept = match self.keeps {
            Keeps::Nothing => false,
            Keeps::Internals => !entry.is_product(),
            Keeps::Everything => true,
        };
        self.function(entry).filter(|_| is_kept)
    }

    pub fn has_version(&self) -> bool {
        self.symbols.version != 0
    }

    /// Whether it is provably still mapped, for a call that does not come from it.
    pub fn is_loaded(&self) -> bool {
        holds_word(self.symbols.version, self.signature) == Some(true)
    }

    /// Whether the host has given it memory functions, as hosts that wipe their secrets do.
    #[inline]
    pub fn has_own_allocator(&self) -> bool {
        let Symbols { memory, default_memory, .. } = self.symbols;
        (0..2).any(|i| variable(memory[i]).is_some_and(|function| function != default_memory[i]))
    }

    /// Calls `work` with so many bytes from its memory functions, aligned to 64. Returns whether
    /// there were any.
    ///
    /// This is where GMP itself would fail, so the host gets what it expects: its allocator may find
    /// memory, or `longjmp`, or stop the program. Nothing here has a destructor for a jump to skip.
    #[cold]
    pub fn lend(&self, bytes: usize, work: impl FnOnce(&mut [u64])) -> bool {
        let [Some(allocate), Some(free)] = self.symbols.memory.map(variable) else { return false };
        // SAFETY: GMP's contract for its memory functions, which give memory aligned for limbs.
        unsafe {
            let allocate: unsafe extern "C" fn(usize) -> *mut u64 = std::mem::transmute(allocate);
            let free: unsafe extern "C" fn(*mut u64, usize) = std::mem::transmute(free);
            let start = allocate(bytes + 56);
            if !start.is_null() {
                work(std::slice::from_raw_parts_mut(start.add(start.align_offset(64)), bytes / 8));
                free(start, bytes + 56);
            }
            !start.is_null()
        }
    }
}
