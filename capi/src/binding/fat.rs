//! Reaches the calls that a GMP built with `--enable-fat` makes through its table of functions.
//!
//! Such a GMP fills `__gmpn_cpuvec` for the CPU at hand, and calls its division by one limb from there. Its
//! exported function is only a jump through the same slot, which shows where that is.

use super::elf::Object;
use super::gmp::Gmp;
use super::{got, stubs};
use fastmpn::internals::Entry;

const IN_THE_TABLE: [Entry; 4] =
    [Entry::Divrem1, Entry::Mod1, Entry::Divexact1, Entry::Modexact1cOdd];
const ENDBR64: [u8; 4] = [0xf3, 0x0f, 0x1e, 0xfa];

/// The slot that the function at `address` jumps through, if it loads `table` and does no more.
fn slot(object: Object, address: usize, table: usize) -> Option<usize> {
    // SAFETY: the bytes are in the object's code, which is readable.
    let code = object.holds(address + 16).then(|| unsafe { &*(address as *const [u8; 17]) })?;
    let offset = match *code.strip_prefix(&ENDBR64).unwrap_or(code) {
        [0x48, 0x8b | 0x8d, 0x05, _, _, _, _, 0xff, 0x60, offset @ ..0x80, ..] => offset.into(),
        [0x48, 0x8b | 0x8d, 0x05, _, _, _, _, 0xff, 0xa0, low, high, 0, 0, ..] => {
            u16::from_le_bytes([low, high])
        }
        _ => return None,
    };
    Some(table + usize::from(offset)).filter(|slot| slot.is_multiple_of(8))
}

/// Does nothing to a GMP that has no such table.
pub fn rebind_table(object: Object, gmp: &Gmp) {
    let [Some(table), Some(fill)] =
        [c"__gmpn_cpuvec", c"__gmpn_cpuvec_init"].map(|name| object.definition(name))
    else {
        return;
    };
    // With another fat GMP before it, an object's references lead to that one's table.
    if !object.holds(gmp.own[Entry::Mod1 as usize])
        || object.gmp_imports().any(|it| it.name == c"__gmpn_cpuvec" && it.value() != table)
    {
        return;
    }
    // SAFETY: GMP itself calls this whenever it first needs the table, on any thread. It never does again.
    unsafe { std::mem::transmute::<usize, unsafe extern "C" fn()>(fill)() };
    let slots = IN_THE_TABLE.into_iter().filter_map(|entry| {
        Some((slot(object, gmp.function(entry)?, table)?, stubs::address(entry)?))
    });
    _ = got::write(object, slots);
}
