//! The GMP that is installed, opened while the command runs.

use fastmpn_tune::Host;
use libloading::Library;
use std::ffi::{CStr, c_char, c_int, c_long};

/// GMP's `__mpz_struct`.
#[repr(C)]
pub struct Mpz {
    allocated: c_int,
    size: c_int,
    limbs: *mut u64,
}

type Output = *mut Mpz;
type Input = *const Mpz;

macro_rules! functions {
    ($($name:ident: $symbol:literal, $type:ty;)+) => {
        pub struct Gmp {
            pub version: String,
            $(pub $name: $type,)+
            _library: Library,
        }

        impl Gmp {
            /// # Safety
            /// The library must be a GMP.
            unsafe fn of(library: Library) -> Result<Self, libloading::Error> {
                // SAFETY: these are GMP's symbols, with their types, and `Self` keeps the library loaded.
                unsafe {
                    let version = **library.get::<*const *const c_char>(b"__gmp_version")?;
                    Ok(Self { version: CStr::from_ptr(version).to_string_lossy().into(), $($name: *library.get($symbol)?,)+ _library: library })
                }
            }
        }
    };
}

functions! {
    mul: b"__gmpn_mul", unsafe extern "C" fn(*mut u64, *const u64, c_long, *const u64, c_long) -> u64;
    sqr: b"__gmpn_sqr", unsafe extern "C" fn(*mut u64, *const u64, c_long);
    divide: b"__gmpn_tdiv_qr", unsafe extern "C" fn(*mut u64, *mut u64, c_long, *const u64, c_long, *const u64, c_long);
    init: b"__gmpz_init", unsafe extern "C" fn(Output);
    clear: b"__gmpz_clear", unsafe extern "C" fn(Output);
    div_rem: b"__gmpz_tdiv_qr", unsafe extern "C" fn(Output, Output, Input, Input);
    sqrt_rem: b"__gmpz_sqrtrem", unsafe extern "C" fn(Output, Output, Input);
    gcd: b"__gmpz_gcd", unsafe extern "C" fn(Output, Input, Input);
    gcdext: b"__gmpz_gcdext", unsafe extern "C" fn(Output, Output, Output, Input, Input);
    powm: b"__gmpz_powm", unsafe extern "C" fn(Output, Input, Input, Input);
    get_str: b"__gmpz_get_str", unsafe extern "C" fn(*mut u8, c_int, Input) -> *mut u8;
    set_str: b"__gmpz_set_str", unsafe extern "C" fn(Output, *const c_char, c_int) -> c_int;
}

impl Gmp {
    pub fn load() -> Result<Self, String> {
        // SAFETY: nothing is called through the first symbol, and the library of that name is GMP.
        unsafe {
            if libloading::os::unix::Library::this().get::<*const ()>(b"fastmpn_mul").is_ok() {
                return Err(
                    "libfastmpn.so is preloaded, and would speed GMP up too; unset LD_PRELOAD"
                        .into(),
                );
            }
            (Library::new("libgmp.so.10").and_then(|library| Self::of(library))).map_err(|error| {
                format!("no GMP to compare with ({error}); on Debian, install libgmp10")
            })
        }
    }
}

impl Host for Gmp {
    fn divide(&self, q: &mut [u64], r: &mut [u64], n: &[u64], d: &[u64]) {
        assert!(
            d.last() > Some(&0)
                && r.len() == d.len()
                && q.len() + d.len() == n.len() + 1
                && !q.is_empty()
        );
        // SAFETY: GMP's contract, just checked.
        unsafe {
            (self.divide)(
                q.as_mut_ptr(),
                r.as_mut_ptr(),
                0,
                n.as_ptr(),
                n.len() as c_long,
                d.as_ptr(),
                d.len() as c_long,
            )
        }
    }

    fn multiply(&self, r: &mut [u64], a: &[u64], b: &[u64]) {
        assert!(r.len() == a.len() + b.len() && a.len() >= b.len() && !b.is_empty());
        let (r, an, bn) = (r.as_mut_ptr(), a.len() as c_long, b.len() as c_long);
        // SAFETY: GMP's contracts, just checked.
        unsafe {
            if std::ptr::eq(a, b) {
                (self.sqr)(r, a.as_ptr(), an)
            } else {
                _ = (self.mul)(r, a.as_ptr(), an, b.as_ptr(), bn)
            }
        }
    }
}

impl Mpz {
    /// An operand that lies in these limbs, of which the top one is not zero.
    pub fn view(limbs: &[u64]) -> Self {
        Self { allocated: 0, size: limbs.len() as c_int, limbs: limbs.as_ptr().cast_mut() }
    }
}

/// A result that GMP owns.
pub struct Integer<'a>(pub Mpz, pub &'a Gmp);

impl<'a> Integer<'a> {
    pub fn new(gmp: &'a Gmp) -> Self {
        let mut x = Mpz::view(&[]);
        // SAFETY: GMP's contract.
        unsafe { (gmp.init)(&mut x) };
        Self(x, gmp)
    }

    /// Its size, in so many limbs.
    pub fn to_limbs(&self, len: usize) -> Vec<u64> {
        // SAFETY: GMP has set so many limbs.
        let mut limbs = unsafe {
            std::slice::from_raw_parts(self.0.limbs, self.0.size.unsigned_abs() as usize)
        }
        .to_vec();
        limbs.resize(len, 0);
        limbs
    }
}

impl Drop for Integer<'_> {
    fn drop(&mut self) {
        // SAFETY: `new` has initialised it.
        unsafe { (self.1.clear)(&mut self.0) };
    }
}
