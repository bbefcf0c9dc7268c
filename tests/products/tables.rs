//! `gmp-mparam.h` files as people have them, and what their values do to plans.

use crate::harness::{check_plan, cpus, vector_cpus};
use crate::oracle;
use crate::properties::{number, seeded};
use fastmpn::internals::*;
use proptest::prelude::*;
use std::path::Path;

const NEVER: usize = i64::MAX as usize;

const BUILT_IN: [(BuiltIn, &str); 9] = [
    (BuiltIn::For(Isa::Portable), "portable"),
    (BuiltIn::For(Isa::Avx2), "avx2"),
    (BuiltIn::NarrowAvx2, "avx2"),
    (BuiltIn::ModestAvx2, "avx2"),
    (BuiltIn::For(Isa::Neon), "neon"),
    (BuiltIn::For(Isa::Avx512F), "avx512f"),
    (BuiltIn::For(Isa::Avx512), "avx512"),
    (BuiltIn::WideAvx512, "avx512"),
    (BuiltIn::IntelAvx512, "avx512"),
];

fn built_in() -> Params {
    BuiltIn::For(Isa::Portable).params()
}

#[track_caller]
fn read(text: impl AsRef<[u8]>) -> Params {
    built_in().with_text(text.as_ref()).unwrap()
}

#[test]
fn the_built_in_files_read_as_any_other_would() {
    for (file, _) in BUILT_IN {
        let base = file.base().map(BuiltIn::params).unwrap_or_default();
        assert_eq!(base.with_text(file.text().as_bytes()), Ok(file.params()));
    }
}

const PLAIN: &str = "#define MUL_TOOM22_THRESHOLD 40\n#define MUL_FFT_TABLE2 {{1, 4}, {401, 5}}\n";

#[test]
fn what_a_file_leaves_out_keeps_its_value() {
    let mut expected = built_in();
    expected.mul.toom.toom22 = 40;
    expected.mul.ssa.fermat = Table::from(vec![(1, 4), (401, 5)]);
    expected.sqr.ssa.fermat = expected.mul.ssa.fermat.clone();
    assert_eq!(read(PLAIN), expected);
    assert_eq!(read(""), built_in());
}

#[test]
fn every_way_of_writing_it_reads_alike() {
    let threshold = |form: &str| PLAIN.replace("#define MUL_TOOM22_THRESHOLD 40", form);
    let table = |form: &str| PLAIN.replace("{{1, 4}, {401, 5}}", form);
    let texts = [
        threshold("  #  define\tMUL_TOOM22_THRESHOLD/* k = 5 */40UL // \\\n still a comment"),
        threshold("/* two\nlines */ #define MUL_TOOM22_THRESHOLD \\ \n (1 << 5) + 0x4 + 04"),
        threshold("#define HALF 20\n#define MUL_TOOM22_THRESHOLD (2 * HALF)"),
        threshold(
            "#define MUL_TOOM22_THRESHOLD 7\n#undef MUL_TOOM22_THRESHOLD\n#define MUL_TOOM22_THRESHOLD 40",
        ),
        threshold(
            "#if 0\nit's prose {\n#if 1\n#error\n#endif\n#elif GMP_LIMB_BITS == 64 && !defined(X)\n#define MUL_TOOM22_THRESHOLD 40\n#else\n#error\n#endif",
        ),
        format!(
            "#ifndef GUARD\n#define GUARD\n{PLAIN}#endif\n#ifdef OTHER\n#define SQR_TOOM2_THRESHOLD 9\n#endif"
        ),
        format!("{PLAIN}#define SQR_TOOM2_THRESHOLD 9\n#undef SQR_TOOM2_THRESHOLD"),
        format!(
            "#define POWM_SEC_TABLE 1,16,194\n#define f(a,b) \\\n g(a, \"/*\")\n#pragma once\n#\n{PLAIN}"
        ),
        table("{{1, 4 /*66*/}, {/* c */ 401 /* d */, 5 /*96*/}, {MP_SIZE_T_MAX, 0}}"),
        table("\\\n { {1,4}, \\\n {401,5}, }"),
        table("{{1, 4},\n   {401, 5}}"),
        PLAIN.replace('\n', "\r\n"),
        PLAIN.replace('\n', "\r"),
        PLAIN.replace(' ', "\u{a0}"),
        PLAIN.trim_end().into(),
    ];
    for text in texts.map(|text| format!("/* Schönhage */\n{text}")) {
        let marked = format!("\u{feff}{text}");
        let latin_1 = text.replace('\u{a0}', " ").chars().map(|c| c as u8).collect();
        let wide =
            |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
        let utf_16: [Vec<u8>; 2] = [u16::to_le_bytes, u16::to_be_bytes].map(|it| wide(&marked, it));
        let unmarked = built_in().with_text(&utf_16[0][2..]).unwrap_err();
        assert!(unmarked.cause.contains("save the file as UTF-8"), "{unmarked:?}");
        for bytes in [text.clone().into_bytes(), marked.into_bytes(), latin_1].iter().chain(&utf_16)
        {
            assert_eq!(built_in().with_text(bytes), Ok(read(PLAIN)), "{text}");
        }
    }
}

#[test]
fn a_missing_table_comes_from_its_third_form_then_its_twin() {
    let third = "#define MUL_FFT_TABLE3 { {436, 5}, {25, 6}, {27, 7}, {15, 6} }\n";
    let table = Table::from(vec![(436, 5), (800, 6), (1728, 7), (1920, 6)]);
    assert_eq!([1, 799, 800, 1919, 1920].map(|limbs| table.get(limbs)), [5, 5, 6, 7, 6]);
    let fermat =
        |text: String| [false, true].map(|square| read(&text).tuning(square).ssa.fermat.clone());
    assert_eq!(fermat(third.into()), [table.clone(), table.clone()]);
    assert_eq!(
        fermat(format!("{third}#define SQR_FFT_TABLE3 {{{{9, 3}}}}")),
        [table.clone(), Table::from(vec![(9, 3)])]
    );
    assert_eq!(
        fermat(format!("{}{PLAIN}", third.replace("MUL", "SQR"))),
        [Table::from(vec![(1, 4), (401, 5)]), table]
    );
    assert_eq!(read(format!("{PLAIN}{third}")), read(PLAIN));
    assert_eq!(read(third).mul.ssa.mersenne, built_in().mul.ssa.mersenne);
}

#[test]
fn a_fault_has_its_line_and_its_cause() {
    let doubling: String = (0..7).map(|i| format!("#define A{} (A{i} + A{i})\n", i + 1)).collect();
    for (text, line, cause) in [
        ("#define MUL_FFT_THRESHOLD -1", 1, "MUL_FFT_THRESHOLD: -1 is out of range (0 or more)"),
        (
            "\n\n#define SQR_TOOM2_THRESHOLD 2.5",
            3,
            "SQR_TOOM2_THRESHOLD: expected a whole number below 2^63, found '2.5'",
        ),
        (
            "#define SQR_TOOM2_THRESHOLD 99999999999999999999",
            1,
            "expected a whole number below 2^63",
        ),
        ("#define SQR_TOOM2_THRESHOLD", 1, "expected a number, found the end"),
        ("#define SQR_TOOM2_THRESHOLD 4,736", 1, "expected the end of the line, found ','"),
        ("#define SQR_TOOM2_THRESHOLD 1 / 0", 1, "out of range"),
        ("#define SQR_TOOM2_THRESHOLD SQR_TOOM2_THRESHOLD", 1, "defined by itself"),
        (&format!("#define SQR_TOOM2_THRESHOLD {}", "(".repeat(100_000)), 1, "nested too deeply"),
        (
            "#define MUL_FFT_TABLE2 {{1, 4}, \\\n {9, 31}}",
            2,
            "MUL_FFT_TABLE2: k = 31 is out of range (1 to 30)",
        ),
        ("#define SQR_FFT_FULL_TABLE2 {{1, 8}}", 1, "a = 8 is out of range (1 to 7)"),
        ("#define MUL_FFTM_TABLE2 {{9, 4}, {8, 5}}", 1, "8 limbs follows 9, but sizes must ascend"),
        ("#define MUL_FFT_TABLE2 {{1, 4}, {9\n#define X", 1, "expected ',', found the end"),
        ("#define MUL_FFT_TABLE2 {}", 1, "the table is empty"),
        ("\r\n/* open", 2, "this comment never ends"),
        ("#if 1\n#if 0\n#endif", 1, "this #if has no #endif"),
        ("#endif", 1, "#endif has no #if"),
        ("#defin X", 1, "'defin' is not a directive"),
        ("#include \"other.h\"", 1, "#include is not followed"),
        ("\nMUL_FFT_THRESHOLD=5", 2, "expected a # directive, found 'MUL_FFT_THRESHOLD'"),
    ] {
        let fault = built_in().with_text(text.as_bytes()).unwrap_err();
        assert!(fault.line == line && fault.cause.contains(cause), "{fault:?}, not {cause:?}");
    }
    let explosive =
        format!("#define A0 1\n{doubling}#define SQR_TOOM2_THRESHOLD A7{}", "+A7".repeat(99));
    assert!(
        built_in()
            .with_text(explosive.as_bytes())
            .unwrap_err()
            .cause
            .contains("too much to expand")
    );
}

#[test]
fn the_built_in_files_are_as_the_tuner_writes_them_and_name_their_cpu() {
    for (file, isa) in BUILT_IN {
        let text = file.text();
        assert!(text.contains("CPU: ") && text.contains(&format!("Instruction set: {isa} ")));
        let whole = file.params().to_string();
        let is_as_written = match file.base() {
            Some(_) => text.split('#').skip(1).all(|definition| whole.contains(definition)),
            None => text.ends_with(&whole),
        };
        assert!(is_as_written, "{file:?} is not as the tuner writes it");
    }
}

#[test]
fn every_file_of_gmp_loads() {
    fn files_below(folder: &Path) -> Vec<std::path::PathBuf> {
        let entries = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
        entries
            .flat_map(|path| if path.is_dir() { files_below(&path) } else { vec![path] })
            .collect()
    }
    let mut cargo = std::process::Command::new(env!("CARGO"));
    let host = format!("{}-unknown-linux-gnu", std::env::consts::ARCH);
    let metadata = cargo
        .args(["metadata", "--format-version=1", "--filter-platform", &host])
        .output()
        .unwrap()
        .stdout;
    let metadata = String::from_utf8(metadata).unwrap();
    let manifest = metadata
        .split('"')
        .find(|text| text.contains("gmp-mpfr-sys") && text.ends_with("Cargo.toml"))
        .unwrap();
    let mpn = Path::new(manifest).with_file_name("gmp-6.3.0-c/mpn");
    let mut files = [files_below(&mpn.join("x86_64")), files_below(&mpn.join("arm64"))].concat();
    files.retain(|path| path.ends_with("gmp-mparam.h"));
    assert!(files.len() > 25);
    for path in &files {
        assert_ne!(built_in().with_file(path).unwrap(), built_in());
    }
    let zen_2 = built_in().with_file(&mpn.join("x86_64/zen2/gmp-mparam.h")).unwrap().mul.ssa;
    assert_eq!(
        (zen_2.modular_threshold, zen_2.fermat.get(700), zen_2.fermat.get(900)),
        (436, 5, 6)
    );
}

#[test]
fn each_name_steers_the_planner() {
    let plan = |definitions: &str, shape| {
        let text: String =
            definitions.split(';').map(|definition| format!("#define {definition}\n")).collect();
        plan_product(
            &Context { params: read(text), ..Context::new(Cpu::best_up_to(Isa::Portable)) },
            shape,
        )
    };
    let (product, square) = (Shape::product(60, 60), Shape::square(60));
    for (name, shape, method) in [
        ("MUL_TOOM22", product, Method::Karatsuba),
        ("SQR_TOOM2", square, Method::Karatsuba),
        ("MUL_TOOM33", product, Method::Split([3, 3])),
        ("SQR_TOOM3", square, Method::Split([3, 3])),
        ("MUL_TOOM44", product, Method::Split([4, 4])),
        ("SQR_TOOM4", square, Method::Split([4, 4])),
        ("MUL_TOOM32", Shape::product(90, 60), Method::Split([3, 2])),
        ("MUL_TOOM42", Shape::product(120, 60), Method::Split([4, 2])),
    ] {
        let is_taken =
            |from| plan(&format!("{name}_THRESHOLD {from}"), shape) == Plan::Toom(method);
        assert!(is_taken(60) && !is_taken(61), "{name}");
    }
    for (name, shape) in [("MUL_TOOM22", product), ("SQR_TOOM2", square)] {
        let is_taken = |from, shape| {
            let definitions = format!("{name}_THRESHOLD 100;{name}_SCALAR_THRESHOLD {from}");
            plan(&definitions, shape) == Plan::Toom(Method::Karatsuba)
        };
        assert!(is_taken(60, shape) && !is_taken(61, shape), "{name}");
        let longer = [64, 65].map(|an| is_taken(60, Shape::product(an, 60)));
        assert!(shape.square || longer == [true, false], "{name}");
    }
    for (x, shape) in [("MUL", Shape::product(9000, 9000)), ("SQR", Shape::square(9000))] {
        assert_eq!(plan(&format!("{x}_FFT_THRESHOLD 9001"), shape).engine(), Some(Engine::Toom));
        let tables = format!(
            "{x}_FFT_THRESHOLD 9000;{x}_FFT_TABLE2 {{{{1, 3}}, {{13000, 6}}}};{x}_FFTM_TABLE2 {{{{1, 5}}, {{4600, 9}}}};\
             {x}_FFT_FULL_TABLE2 {{{{1, 7}}, {{9000, 3}}, {{9001, 2}}}};{x}_FFT_MODF_THRESHOLD 400"
        );
        let Plan::Ssa(plan) = plan(&tables, shape) else { panic!("the threshold was met") };
        let ks =
            |modular: ModularPlan| modular.levels().iter().map(|level| level.k).collect::<Vec<_>>();
        assert_eq!((plan.a(), ks(plan.fermat), ks(plan.mersenne)), (3, vec![6, 3], vec![5]));
    }
    for context in vector_cpus().map(Context::new) {
        let params = context.params.with_text(b"#define MUL_NTT_THRESHOLD MP_SIZE_T_MAX").unwrap();
        let engines = [&context, &Context { params, ..context.clone() }]
            .map(|m| plan_product(m, Shape::product(1 << 24, 1 << 24)).engine());
        assert_eq!(engines, [Engine::Ntt, Engine::Ssa].map(Some));
    }
}

#[test]
fn the_complex_transform_gives_way_past_its_cost_ratio_or_its_end() {
    for cpu in vector_cpus() {
        for (x, shape) in [("MUL", Shape::product(9000, 9000)), ("SQR", Shape::square(9000))] {
            let engine = |from: usize, cost_ratio: u32, end: usize| {
                let text = format!(
                    "#define {x}_COMPLEX_TABLE2 {{{{1, 1000}}, {{{from}, {cost_ratio}}}}}\n\
                     #define {x}_COMPLEX_END_THRESHOLD {end}"
                );
                let params = BuiltIn::of(cpu).params().with_text(text.as_bytes()).unwrap();
                plan_product(&Context { params, ..Context::new(cpu) }, shape).engine().unwrap()
            };
            let cost = Plan::complex_cost(shape, cpu).unwrap();
            assert_eq!(engine(9000, cost, 9001), Engine::Fft);
            assert_eq!(engine(9000, cost - 1, 9001), Engine::Ntt);
            assert_eq!(engine(9001, cost - 1, 9001), Engine::Fft);
            assert_eq!(engine(9001, cost, 9000), Engine::Ntt);
        }
    }
}

#[test]
fn the_weighted_complex_transform_has_a_later_end_of_its_own() {
    let special = Special { wrap: Wrap::Mersenne, bits: 64 * 9000 - 5 };
    for cpu in vector_cpus() {
        for (x, square) in [("MUL", false), ("SQR", true)] {
            let plan = |end: usize| {
                let text = format!(
                    "#define {x}_COMPLEX_END_THRESHOLD 3000\n\
                     #define {x}MOD_COMPLEX_END_THRESHOLD {end}"
                );
                let params = BuiltIn::of(cpu).params().with_text(text.as_bytes()).unwrap();
                special_transform(&Context { params, ..Context::new(cpu) }, special, square)
            };
            assert!(matches!(plan(9001), Some(TransformPlan::Dwt(_))));
            assert!(matches!(plan(9000), Some(TransformPlan::Weighted(_))));
        }
    }
}

/// Any file that the reader accepts, as text.
fn odd_parameters() -> impl Strategy<Value = String> {
    let limbs =
        || prop_oneof![2 => 0..4usize, 4 => 0..80usize, 1 => 0..3000usize, 1 => Just(NEVER)];
    let text = built_in().to_string();
    let names =
        text.split_whitespace().filter(|word| word.starts_with("MUL_") || word.starts_with("SQR_"));
    let definitions = names.map(String::from).map(|name| {
        let values = if name.contains("FULL") {
            (1..=7u32).boxed()
        } else {
            prop_oneof![1..=8u32, 1..=30u32].boxed()
        };
        (limbs(), prop::collection::btree_map(limbs(), values, 1..4)).prop_map(
            move |(threshold, table)| {
                let pairs: String =
                    table.iter().map(|(limbs, value)| format!("{{{limbs}, {value}}},")).collect();
                format!(
                    "#define {name} {}\n",
                    if name.contains("TABLE") {
                        format!("{{{pairs}}}")
                    } else {
                        threshold.to_string()
                    }
                )
            },
        )
    });
    definitions.collect::<Vec<_>>().prop_map(|lines| lines.concat())
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn no_table_causes_a_wrong_product(text in odd_parameters(), a in number(12), b in number(12), huge in 1..=fastmpn::MAX_LIMBS) {
        let (a, b, params) = (a.limbs(), b.limbs(), read(text));
        prop_assert_eq!(&read(params.to_string()), &params);
        for (cpu, engine) in cpus().flat_map(|cpu| [(cpu, Engine::Auto), (cpu, Engine::Ssa)]) {
            let context = Context { engine, params: params.clone(), ..Context::new(cpu) };
            for operands in [Operands::new(&a, &b), Operands::new(&b, &b)] {
                let plan = plan_product(&context, operands.shape());
                check_plan(&context, &plan, operands, &oracle::product(operands.a, operands.second()));
            }
            let (tiny, huge) = (Shape::product(TINY, a.len().min(TINY)), Shape::product(huge, huge / a.len() + 1));
            let is_schoolbook = matches!(plan_product(&context, tiny), Plan::Toom(Method::Schoolbook { .. }));
            prop_assert!(is_schoolbook);
            prop_assert!(plan_scratch(&context, &plan_product(&context, huge), huge) < 100 * huge.limbs());
        }
    }

    #[test]
    fn no_text_crashes_the_reader(edits in prop::collection::vec((any::<prop::sample::Index>(), any::<u8>(), 0..3usize), 1..6)) {
        let mut text = format!("#if defined(A) || (3 > 2) // c\n/* d */{PLAIN}#else\n#undef \"B\" \\\n#endif\n").into_bytes();
        for (index, byte, kind) in edits {
            let at = index.index(text.len());
            let replacement = [vec![], vec![byte], vec![text[usize::from(byte) % text.len()]; 2]];
            text.splice(at..=at, replacement[kind].clone());
        }
        if let Err(fault) = built_in().with_text(&text) {
            prop_assert!(fault.line >= 1 && fault.line <= text.len() && !fault.cause.contains('\n'));
        }
    }
}

#[test]
fn a_low_unbalanced_threshold_leaves_lopsided_tiny_shapes_scalar() {
    let params = read("#define MUL_IFMA_THRESHOLD 12\n#define MUL_IFMA_UNBALANCED_THRESHOLD 1\n");
    for cpu in vector_cpus() {
        let context = Context { params: params.clone(), ..Context::new(cpu) };
        let tiny = [(16, 5, false), (16, 11, false), (16, 12, true), (17, 5, true)];
        let thin = [(48, 2, false), (48, 3, true), (49, 2, true)];
        for (an, bn, vector) in tiny.into_iter().chain(thin) {
            let vector = vector && cpu.has_vector_schoolbook();
            let plan = plan_product(&context, Shape::product(an, bn));
            assert_eq!(plan, Plan::Toom(Method::Schoolbook { vector }), "{an} by {bn}");
        }
    }
}
