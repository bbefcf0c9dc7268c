//! A function for each file in `gmp-mparam/`. The tuner wrote them, so they need no preprocessor.

use std::{fs, io};

pub fn source() -> io::Result<String> {
    let mut paths: Vec<_> =
        fs::read_dir("gmp-mparam")?.map(|entry| Ok(entry?.path())).collect::<io::Result<_>>()?;
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "h"));
    paths.sort();
    let function = |path: &std::path::PathBuf| {
        let name = path.file_stem().unwrap_or_default().to_string_lossy().replace('-', "_");
        let body: String = fs::read_to_string(path)?.split("#define ").skip(1).map(call).collect();
        Ok(format!("fn {name}(params: &mut Params) {{\n{body}}}\n"))
    };
    paths.iter().map(function).collect()
}

/// The statement for what follows one `#define`.
fn call(definition: &str) -> String {
    let (name, value) = definition.split_once(' ').expect("a name and a value");
    let numbers: Vec<_> =
        value.split(|c: char| !c.is_ascii_digit()).filter(|word| !word.is_empty()).collect();
    if let Some(stem) = name.strip_suffix("_THRESHOLD") {
        let limbs = numbers.first().unwrap_or(&"NEVER as usize");
        return format!("    set_threshold(params, {stem:?}, {limbs});\n");
    }
    let stem = name.strip_suffix("_TABLE2").expect("a threshold or a table");
    // The marker at the end has only one number.
    let pairs = numbers.as_chunks().0.iter().map(|[limbs, value]| format!("({limbs}, {value})"));
    format!("    set_table(params, {stem:?}, &[{}]);\n", pairs.collect::<Vec<_>>().join(", "))
}
