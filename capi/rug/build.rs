//! Links a copy of rug's static GMP whose `mpn` and `mpz` symbols are weak, so that ours take their place.
//!
//! Coming first in the link order is not enough. GMP keeps some of the replaced functions in one
//! object with others that choose their sizes, and those stay GMP's.

use object::read::archive::ArchiveFile;
use object::read::elf::ElfFile64;
use object::{Endianness, Object, ObjectSymbol, elf};
use std::{env, error::Error, fs, path::Path};

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=build.rs");
    // Unoptimised vector code is a hundred times slower than GMP, which is always optimised.
    if env::var("OPT_LEVEL")? == "0" {
        println!("cargo::rustc-cfg=unoptimised");
        println!(
            "cargo::warning=rug stays on GMP in this build: use --release, or set \
             opt-level = 2 under [profile.dev.package.\"*\"]"
        );
        return Ok(());
    }
    // With `use-system-libs` GMP is shared, and is reached as in any other program.
    let Some(folder) = env::var_os("DEP_GMP_LIB_DIR") else { return Ok(()) };
    let (archive, out) = (fs::read(Path::new(&folder).join("libgmp.a"))?, env::var("OUT_DIR")?);
    fs::write(Path::new(&out).join("libweak_gmp.a"), weakened(&archive)?)?;
    println!("cargo::rustc-link-search=native={out}");
    println!("cargo::rustc-link-lib=static:+whole-archive=weak_gmp");
    Ok(())
}

fn weakened(archive: &[u8]) -> object::Result<Vec<u8>> {
    let mut copy = archive.to_vec();
    for member in ArchiveFile::parse(archive)?.members() {
        for symbol in ElfFile64::<Endianness>::parse(member?.data(archive)?)?.symbols() {
            if symbol.is_global()
                && !symbol.is_undefined()
                && symbol
                    .name()?
                    .get(..7)
                    .is_some_and(|stem| ["__gmpn_", "__gmpz_"].contains(&stem))
            {
                let entry = symbol.elf_symbol();
                let offset = (&raw const entry.st_info).addr() - archive.as_ptr().addr();
                copy[offset] = elf::STB_WEAK << 4 | entry.st_type();
            }
        }
    }
    Ok(copy)
}
