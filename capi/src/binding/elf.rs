//! The objects that the loader has mapped, read through their dynamic sections.

use libc::{Elf64_Phdr, Elf64_Sym};
use std::ffi::{CStr, c_char, c_int, c_void};
use std::ops::Range;
use std::slice;

const DT_NEEDED: u64 = 1;
const DT_PLTRELSZ: u64 = 2;
const DT_HASH: u64 = 4;
const DT_STRTAB: u64 = 5;
const DT_SYMTAB: u64 = 6;
const DT_RELA: u64 = 7;
const DT_RELASZ: u64 = 8;
const DT_SONAME: u64 = 14;
const DT_JMPREL: u64 = 23;
const DT_GNU_HASH: u64 = 0x6fff_fef5;

/// A program or a shared library. It may be used only while the loader cannot unload it, which is
/// during `with_loader_stopped`.
#[derive(Clone, Copy)]
pub struct Object {
    /// What the addresses in its file are moved by.
    pub base: usize,
    /// Empty for the program.
    pub path: &'static CStr,
    headers: &'static [Elf64_Phdr],
    /// Tags and values.
    dynamic: &'static [[u64; 2]],
}

/// A word that the loader fills with the address of a symbol.
pub struct Import {
    pub name: &'static CStr,
    pub slot: usize,
    /// Whether it may be filled only at the first call. Until then, it points into the object's PLT.
    pub may_be_lazy: bool,
}

impl Import {
    pub fn value(&self) -> usize {
        // SAFETY: the word is in one of the object's segments.
        unsafe { (self.slot as *const usize).read_volatile() }
    }
}

/// Calls `visit` with each object's description, in the order of loading, while it returns true.
fn iterate(mut visit: &mut dyn FnMut(&libc::dl_phdr_info) -> bool) {
    type Visit<'a> = &'a mut dyn FnMut(&libc::dl_phdr_info) -> bool;
    unsafe extern "C" fn each(
        info: *mut libc::dl_phdr_info,
        _: usize,
        visit: *mut c_void,
    ) -> c_int {
        // SAFETY: the loader's description, and the closure that was given to it.
        c_int::from(!unsafe { (*visit.cast::<Visit>())(&*info) })
    }
    // SAFETY: `each` takes this type.
    unsafe { libc::dl_iterate_phdr(Some(each), (&raw mut visit).cast()) };
}

/// Calls `work`, with the count of objects ever unloaded, under the lock on the loader's list.
pub fn with_loader_stopped(mut work: impl FnMut(u64)) {
    iterate(&mut |info| {
        work(info.dlpi_subs);
        false
    });
}

/// Calls `visit` with each object but the first `skipped`. Returns how many there are in all.
pub fn for_each_object(skipped: usize, mut visit: impl FnMut(usize, Object)) -> usize {
    let mut count = 0;
    iterate(&mut |info| {
        if count >= skipped {
            visit(count, Object::new(info));
        }
        count += 1;
        true
    });
    count
}

impl Object {
    fn new(info: &libc::dl_phdr_info) -> Self {
        let base = info.dlpi_addr as usize;
        // SAFETY: the loader's description is true, and PT_DYNAMIC is mapped.
        unsafe {
            let headers = slice::from_raw_parts(info.dlpi_phdr, info.dlpi_phnum.into());
            let section = headers.iter().find(|header| header.p_type == libc::PT_DYNAMIC);
            let dynamic = section.map_or(&[][..], |header| {
                let start = base.wrapping_add(header.p_vaddr as usize) as *const [u64; 2];
                slice::from_raw_parts(start, header.p_memsz as usize / 16)
            });
            let dynamic = dynamic.split(|&[tag, _]| tag == 0).next().unwrap_or_default();
            let path = info.dlpi_name.as_ref().map_or(c"", |name| CStr::from_ptr(name));
            Self { base, path, headers, dynamic }
        }
    }

    /// Its program headers of one type, each with the addresses that it covers.
    pub fn segments(self, kind: u32) -> impl Iterator<Item = (&'static Elf64_Phdr, Range<usize>)> {
        self.headers.iter().filter(move |header| header.p_type == kind).map(move |header| {
            let start = self.base.wrapping_add(header.p_vaddr as usize);
            (header, start..start + header.p_memsz as usize)
        })
    }

    /// From its first segment to its last.
    pub fn span(self) -> Range<usize> {
        let ranges = self.segments(libc::PT_LOAD).map(|(_, range)| range);
        ranges.reduce(|all, next| all.start..next.end).unwrap_or_default()
    }

    pub fn holds(self, address: usize) -> bool {
        self.span().contains(&address)
    }

    fn values(self, tag: u64) -> impl Iterator<Item = usize> {
        self.dynamic.iter().filter(move |entry| entry[0] == tag).map(|entry| entry[1] as usize)
    }

    /// glibc moves these addresses in place, unless the section is read-only. musl never does.
    fn table<T>(self, tag: u64) -> Option<*const T> {
        let value = self.values(tag).next()?;
        Some((if self.holds(value) { value } else { self.base.wrapping_add(value) }) as *const T)
    }

    fn strings(self, tag: u64) -> impl Iterator<Item = &'static CStr> {
        let strings = self.table::<c_char>(DT_STRTAB);
        // SAFETY: the tag's values are offsets of strings.
        self.values(tag)
            .filter_map(move |offset| Some(unsafe { CStr::from_ptr(strings?.add(offset)) }))
    }

    /// Whether it names `library` among those that it needs.
    pub fn needs(self, library: Self) -> bool {
        let last = |path: &'static CStr| path.to_bytes().rsplit(|&byte| byte == b'/').next();
        let name = library.strings(DT_SONAME).next().unwrap_or(library.path);
        self.strings(DT_NEEDED).any(|needed| last(needed) == last(name))
    }

    /// From an index to that dynamic symbol, with its name.
    fn symbols(self) -> Option<impl Fn(usize) -> (&'static CStr, &'static Elf64_Sym) + Copy> {
        let (symbols, strings) =
            (self.table::<Elf64_Sym>(DT_SYMTAB)?, self.table::<c_char>(DT_STRTAB)?);
        // SAFETY: the indices come from the object's own hash tables and relocations.
        Some(move |index| unsafe {
            let symbol = &*symbols.add(index);
            (CStr::from_ptr(strings.add(symbol.st_name as usize)), symbol)
        })
    }

    /// The address of its own definition of a name, whatever other objects define.
    pub fn definition(self, name: &CStr) -> Option<usize> {
        let symbols = self.symbols()?;
        let mut candidates = self.bucket(name)?.map(symbols);
        let (_, symbol) = candidates.find(|(it, symbol)| *it == name && symbol.st_shndx != 0)?;
        Some(self.base.wrapping_add(symbol.st_value as usize))
    }

    /// The indices of the symbols that may have a name: its chain in GNU's hash table, or else all.
    fn bucket(self, name: &CStr) -> Option<Range<usize>> {
        // SAFETY: the layouts of the two tables.
        unsafe {
            let Some(table) = self.table::<u32>(DT_GNU_HASH) else {
                return Some(1..*self.table::<u32>(DT_HASH)?.add(1) as usize);
            };
            let [count, first, bloom_words] = table.cast::<[u32; 3]>().read().map(|it| it as usize);
            let step = |hash: u32, &byte: &u8| hash.wrapping_mul(33).wrapping_add(byte.into());
            let hash = name.to_bytes().iter().fold(5381, step) as usize;
            let buckets = table.add(4 + 2 * bloom_words);
            let start =
                Some(*buckets.add(hash.checked_rem(count)?) as usize).filter(|&it| it != 0)?;
            let last = (start..).find(|index| *buckets.add(count + index - first) & 1 == 1)?;
            Some(start..last + 1)
        }
    }

    /// The words that the loader fills with the addresses of GMP's symbols.
    pub fn gmp_imports(self) -> impl Iterator<Item = Import> {
        let symbols = self.symbols();
        [(DT_RELA, DT_RELASZ), (DT_JMPREL, DT_PLTRELSZ)].into_iter().flat_map(move |(tag, size)| {
            let table = self.table::<[u64; 3]>(tag).zip(self.values(size).next());
            // SAFETY: the two tags give a table of Elf64_Rela.
            let table =
                table.map(|(start, bytes)| unsafe { slice::from_raw_parts(start, bytes / 24) });
            table.unwrap_or_default().iter().filter_map(move |&[offset, info, addend]| {
                let is_plain = info >> 32 != 0 && addend == 0 && offset % 8 == 0;
                let (name, _) = symbols.filter(|_| is_plain)?((info >> 32) as usize);
                let slot = self.base.wrapping_add(offset as usize);
                let import = Import { name, slot, may_be_lazy: tag == DT_JMPREL };
                name.to_bytes().starts_with(b"__gmp").then_some(import)
            })
        })
    }
}
