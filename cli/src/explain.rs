//! `fastmpn explain`.

use crate::arguments::Explain;
use fastmpn::internals::{
    Context, Cpu, Engine, FftPlan, Method, NttPlan, Plan, Process, Shape, SsaPlan, Transform, Wrap,
    Wraparound, plan_product, plan_scratch, pointwise_dwt, sub_products,
};
use std::io::{self, Write};

type Lines = Vec<(&'static str, String)>;

pub fn print(out: &mut impl Write, &Explain { an, bn, square }: &Explain) -> io::Result<()> {
    let shape = if square { Shape::square(an) } else { Shape::product(an, bn.unwrap_or(an)) };
    let context = &Process::get().context;
    let (plan, cpu) = (plan_product(context, shape), context.cpu);
    let product = if square {
        format!("{an} limbs, squared")
    } else {
        format!("{} by {} limbs", shape.an, shape.bn)
    };

    let mut lines = vec![
        ("product", product),
        ("isa", format!("{} ({})", cpu.isa().name(), cpu.description())),
    ];
    lines.push(("threads", plan.threads().to_string()));
    lines.extend(describe(context, plan, shape));
    let scratch = plan_scratch(context, &plan, shape);
    let times = scratch as f64 / shape.limbs() as f64;
    lines.push(("scratch", format!("{} bytes, {times:.2} times the product", 8 * scratch)));
    lines.iter().try_for_each(|(name, value)| writeln!(out, "{:<13}{value}", format!("{name}:")))
}

fn describe(context: &Context, plan: Plan, shape: Shape) -> Lines {
    let mut lines: Lines =
        plan.engine().map(|engine| ("engine", engine.name().into())).into_iter().collect();
    if plan.engine().is_some_and(|engine| ![Engine::Auto, engine].contains(&context.engine)) {
        lines.push((
            "note",
            format!("FASTMPN_ENGINE={} does not apply here", context.engine.name()),
        ));
    }
    let in_parts = |line, plan, part: Shape| [vec![line], describe(context, plan, part)].concat();
    lines.extend(match plan {
        Plan::Toom(method) => toom(method, shape, context.cpu),
        Plan::Ssa(plan) => ssa(context, &plan),
        Plan::Ntt(plan) => ntt(&plan),
        Plan::Fft(plan) => fft(&plan),
        Plan::Pieces(pieces, piece) => {
            let line = (
                "pieces",
                format!(
                    "{} limbs each, to save memory; two are multiplied thus",
                    pieces.piece_limbs
                ),
            );
            let part = pieces.piece_shape(shape);
            in_parts(line, piece.into(), part)
        }
        Plan::Shares(shares) => {
            let line = (
                "shares",
                format!("{} of {} limbs; a thread takes one thus", shares.count, shares.limbs),
            );
            let [part, ..] = shares.shapes(shape);
            in_parts(line, sub_products(context, 1).plan(part), part)
        }
    });
    lines
}

fn efficiency(used: usize, room: usize, of: &str) -> (&'static str, String) {
    ("efficiency", format!("{:.0}% of {of}", 100.0 * used as f64 / room as f64))
}

fn toom(method: Method, shape: Shape, cpu: Cpu) -> Lines {
    let split = |name: String, pieces: [usize; 2]| {
        let n = Method::piece_limbs(pieces, shape);
        vec![
            (
                "method",
                format!("{name}, {} products of about {n} limbs", pieces[0] + pieces[1] - 1),
            ),
            efficiency(
                shape.limbs(),
                (pieces[0] + pieces[1]) * n,
                "the pieces' limbs hold the operands",
            ),
        ]
    };
    match method {
        Method::Schoolbook { vector } => {
            vec![("method", format!("schoolbook, on {}", cpu.schoolbook_name(vector)))]
        }
        Method::Karatsuba => split("Karatsuba".into(), [2, 2]),
        Method::Split(pieces @ [ka, kb]) => {
            split(format!("Toom-Cook in {ka} by {kb} pieces"), pieces)
        }
        Method::Blocks { limbs } => {
            vec![("method", format!("{} blocks of {limbs} limbs", shape.an.div_ceil(limbs)))]
        }
    }
}

fn ssa(context: &Context, plan: &SsaPlan) -> Lines {
    let describe = |transform: Transform, sign| {
        let (n, bits) = (64 * transform.ring_limbs, transform.coefficient_bits());
        let harley = if transform.harley_bits() > 0 {
            format!(", {} bits by Harley's trick", bits - n)
        } else {
            String::new()
        };
        let percent = 100.0 * bits as f64 / n as f64;
        format!(
            "modulo 2^{}{sign}1: k = {}, n = {n}, efficiency {percent:.0}%{harley}",
            64 * transform.limbs,
            transform.k
        )
    };
    let mut lines = vec![(
        "moduli",
        format!(
            "(2^(aN)+1)(2^N-1), a = {}, N = {}",
            plan.a(),
            64 * plan.mersenne.levels()[0].limbs
        ),
    )];
    let mut residue_limbs = 0;
    for (name, modular, sign) in [("Fermat", plan.fermat, '+'), ("Mersenne", plan.mersenne, '-')] {
        let (top, inner) = (modular.levels()[0], &modular.levels()[1..]);
        lines.push((name, describe(top, sign)));
        lines.extend(inner.iter().map(|&transform| ("  pointwise", describe(transform, '+'))));
        let last = modular.levels()[inner.len()];
        let shape = Shape { an: last.ring_limbs, bn: last.ring_limbs, ..plan.shape };
        let way = if pointwise_dwt(context, shape).is_some() {
            "a negacyclic complex transform"
        } else {
            "a full product"
        };
        lines.push(("  pointwise", format!("{} limbs, by {way}", last.ring_limbs)));
        residue_limbs += top.ring_limbs << top.k;
    }
    if plan.low_limbs() > 0 {
        lines.push(("low product", format!("{} limbs, by Granlund's trick", plan.low_limbs())));
    }
    let blocks = plan.shape.an.div_ceil(plan.block_limbs);
    if blocks > 1 {
        lines.push(("blocks", format!("{blocks} of {} limbs", plan.block_limbs)));
    }
    let covered = plan.shape.limbs() - blocks * plan.low_limbs();
    lines.push(efficiency(2 * covered, blocks * residue_limbs, "the residues' capacity"));
    lines
}

fn ntt(plan: &NttPlan) -> Lines {
    let NttPlan { primes, rows, row_len, block_limbs, .. } = *plan;
    let len = rows * row_len;
    let mut lines = vec![
        ("primes", format!("{primes}, of {} bits in all", plan.modulus_bits())),
        ("coefficient", format!("{} bits", 2 * plan.digit_bits)),
        ("length", format!("{len} of {}, as {rows} rows of {row_len}", len.next_power_of_two())),
    ];
    if plan.blocks() > 1 {
        let blocks = plan.blocks();
        lines.push((
            "blocks",
            format!("{blocks} of {block_limbs} limbs; the short operand is transformed once"),
        ));
    }
    lines.extend(wrap(plan.wraparound(plan.shape.an)));
    // Each bit of the product needs two of the primes' product.
    lines.push(efficiency(
        2 * 64 * (plan.shape.limbs() - plan.wraparound(plan.shape.an).low_limbs),
        plan.blocks() * len * plan.modulus_bits(),
        "the primes' capacity",
    ));
    lines
}

fn fft(plan: &FftPlan) -> Lines {
    let (ring, Shape { bn, .. }) = (plan.dwt, plan.shape);
    let twos = ring.points.trailing_zeros();
    let odd = ring.points >> twos;
    let method = match ring.wrap {
        Wrap::Fermat => format!("a right-angle convolution of {odd}·2^{twos} complex points"),
        Wrap::Mersenne => format!(
            "convolutions of {odd}·2^{} complex points, modulo 2^{n} + 1 and 2^{n} - 1",
            twos - 1,
            n = ring.bits / 2
        ),
    };
    let mut lines = vec![
        ("method", method),
        ("digits", format!("{} bits, balanced", ring.width())),
        (
            "bound",
            format!(
                "{:.1}·2^-53 times the operands' norms; at {} another plan takes over",
                ring.error_factor() as f64 / 100.0,
                plan.dwt.greatest_error()
            ),
        ),
        efficiency(
            ring.bits.min(64 * (plan.block_limbs + bn)),
            ring.bits,
            "the digits hold the product",
        ),
    ];
    if plan.blocks() > 1 {
        lines.push(("blocks", format!("{} of {} limbs", plan.blocks(), plan.block_limbs)));
    }
    if plan.splits_twice {
        lines.push(("memory", "the short operand is split once for each half of a ring".into()));
    }
    lines.extend(wrap(plan.wraparound(plan.shape.an)));
    lines
}

fn wrap(Wraparound { low_limbs, .. }: Wraparound) -> Option<(&'static str, String)> {
    let line = format!("the top wraps round, and a low product of {low_limbs} limbs restores it");
    (low_limbs > 0).then_some(("wrap", line))
}
