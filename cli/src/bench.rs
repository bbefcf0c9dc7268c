//! `fastmpn bench`: this library beside the GMP that is installed.

use crate::arguments::Bench;
use fastmpn::internals::Process;
use libloading::Library;
use std::ffi::{CStr, c_char, c_long};
use std::hint::black_box;
use std::io::{self, Write};
use std::time::{Duration, Instant};

/// A second length of 0 stands for the square.
const SHAPES: [(usize, usize); 16] = [
    (4, 4),
    (16, 16),
    (40, 40),
    (100, 100),
    (300, 300),
    (1000, 1000),
    (3000, 3000),
    (10_000, 10_000),
    (100_000, 100_000),
    (1_000_000, 1_000_000),
    (40, 0),
    (3000, 0),
    (300_000, 0),
    (2000, 30),
    (20_000, 1000),
    (500_000, 5000),
];
const TIME_FOR_A_SHAPE: Duration = Duration::from_millis(500);

struct Gmp {
    version: String,
    mul: unsafe extern "C" fn(*mut u64, *const u64, c_long, *const u64, c_long) -> u64,
    sqr: unsafe extern "C" fn(*mut u64, *const u64, c_long),
    _library: Library,
}

impl Gmp {
    fn load() -> Result<Self, String> {
        // SAFETY: these are GMP's symbols, with their types, and `Self` keeps the library loaded.
        unsafe {
            let is_preloaded =
                libloading::os::unix::Library::this().get::<*const ()>(b"fastmpn_mul").is_ok();
            if is_preloaded {
                return Err(
                    "libfastmpn.so is preloaded, and would speed GMP up too; unset LD_PRELOAD"
                        .into(),
                );
            }
            let missing =
                |error| format!("no GMP to compare with ({error}); on Debian, install libgmp10");
            let library = Library::new("libgmp.so.10").map_err(missing)?;
            let version =
                **library.get::<*const *const c_char>(b"__gmp_version").map_err(missing)?;
            Ok(Self {
                version: CStr::from_ptr(version).to_string_lossy().into(),
                mul: *library.get(b"__gmpn_mul").map_err(missing)?,
                sqr: *library.get(b"__gmpn_sqr").map_err(missing)?,
                _library: library,
            })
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

/// The seconds for GMP and for this library: the fastest of turns taken in alternation.
fn race(gmp: &Gmp, a: &[u64], b: &[u64]) -> io::Result<[f64; 2]> {
    fn seconds(calls: usize, mut call: impl FnMut()) -> f64 {
        let start = Instant::now();
        (0..calls).for_each(|_| call());
        start.elapsed().as_secs_f64() / calls as f64
    }
    let (mut theirs, mut ours) = (vec![0; a.len() + b.len()], vec![1; a.len() + b.len()]);
    let (start, calls, mut fastest) =
        (Instant::now(), 1 + 100_000 / (a.len() * b.len()), [f64::INFINITY; 2]);
    for _ in (0..).take_while(|&round| round < 2 || start.elapsed() < TIME_FOR_A_SHAPE) {
        fastest[0] = fastest[0].min(seconds(calls, || gmp.multiply(black_box(&mut theirs), a, b)));
        fastest[1] = fastest[1].min(seconds(calls, || fastmpn::mul(black_box(&mut ours), a, b)));
    }
    if theirs == ours {
        Ok(fastest)
    } else {
        Err(io::Error::other(format!("the products of {} by {} limbs differ", a.len(), b.len())))
    }
}

pub fn run(out: &mut impl Write, Bench { json }: &Bench) -> io::Result<()> {
    let (gmp, context) = (Gmp::load().map_err(io::Error::other)?, &Process::get().context);
    let (isa, threads) = (context.cpu.isa().name(), context.threads);
    if !json {
        writeln!(
            out,
            "fastmpn on {isa}, with FASTMPN_THREADS={threads}, beside GMP {}\n",
            gmp.version
        )?;
        writeln!(out, "{:>20} {:>14} {:>14} {:>9}", "limbs", "GMP µs", "fastmpn µs", "speed-up")?;
    }
    let (mut rows, mut log_sum) = (Vec::new(), 0.0);
    for (an, bn) in SHAPES {
        let limbs: Vec<u64> = std::iter::repeat_with(|| fastrand::u64(..)).take(an + bn).collect();
        let (a, b) = limbs.split_at(an);
        let b = if bn == 0 { a } else { b };
        let [theirs, ours] = race(&gmp, a, b)?;
        log_sum += (theirs / ours).ln();
        if *json {
            rows.push(serde_json::json!({
                "an": an, "bn": b.len(), "square": bn == 0,
                "gmp_seconds": theirs, "fastmpn_seconds": ours, "speedup": theirs / ours,
            }));
        } else {
            let shape = if bn == 0 { format!("{an} squared") } else { format!("{an} by {bn}") };
            writeln!(
                out,
                "{shape:>20} {:>14.3} {:>14.3} {:>9.2}",
                1e6 * theirs,
                1e6 * ours,
                theirs / ours
            )?;
        }
    }
    let mean = (log_sum / SHAPES.len() as f64).exp();
    if *json {
        let report = serde_json::json!({"isa": isa, "threads": threads, "gmp": gmp.version, "products": rows, "geometric_mean": mean});
        writeln!(out, "{report:#}")
    } else {
        writeln!(out, "\ngeometric mean: {mean:.2}")
    }
}
