//! The README's picture: the speed-up over GMP against size.
//!
//! Its figures are kept beside it, so a CPU that lacks an instruction set leaves that line as it was.

use crate::Outcome;
use crate::contender::Contender;
use crate::timing::{Bench, PASSES, takes_part};
use fastmpn::internals::{Cpu, Isa};
use plotters::prelude::*;
use std::path::Path;

/// Colours that stay apart under the common kinds of colour blindness.
const SETS: [(Isa, &str, RGBColor); 5] = [
    (Isa::Avx512, "AVX-512 IFMA", RGBColor(0, 114, 178)),
    (Isa::Avx512F, "AVX-512 in doubles", RGBColor(0, 158, 115)),
    (Isa::Avx2, "AVX2", RGBColor(213, 94, 0)),
    (Isa::Neon, "NEON", RGBColor(204, 121, 167)),
    (Isa::Portable, "portable Rust", RGBColor(120, 120, 120)),
];

/// An instruction set's name, the CPU's, limbs, and the speed-up.
type Figure = (String, String, usize, f32);

struct Line {
    label: String,
    colour: RGBColor,
    /// Limbs, and the speed-up.
    points: Vec<(f64, f64)>,
}

pub fn run(picture: &Path, cpu: &str, sizes: &[usize]) -> Outcome {
    let (table, mut figures) = (picture.with_extension("csv"), Vec::<Figure>::new());
    if table.exists() {
        figures = csv::Reader::from_path(&table)?.deserialize().collect::<Result<_, _>>()?;
    }
    let measured = measure(cpu, sizes)?;
    figures.retain(|old| measured.iter().all(|new| new.0 != old.0));
    figures.extend(measured);

    let mut writer = csv::Writer::from_path(table)?;
    writer.write_record(["instructions", "cpu", "limbs", "speed-up"])?;
    figures.iter().try_for_each(|figure| writer.serialize(figure))?;
    writer.flush()?;
    draw(picture, &lines(&figures))
}

/// For each instruction set that this CPU has.
fn measure(cpu: &str, sizes: &[usize]) -> Outcome<Vec<Figure>> {
    let is_here = |&isa: &Isa| Cpu::best_up_to(isa).isa() == isa;
    let names: Vec<_> = SETS.iter().map(|set| set.0).filter(is_here).map(Isa::name).collect();
    let mut contenders = vec![Contender::GMP];
    for name in &names {
        contenders.push(Contender::with_setting("FASTMPN_ISA", name)?);
    }
    let (times, mut figures) = (race(&contenders, sizes)?, Vec::new());
    for (i, name) in (1..).zip(names) {
        for (&limbs, times) in sizes.iter().zip(&times) {
            let ratio = (100.0 * times[0] / times[i]).round() / 100.0;
            figures.push((name.into(), cpu.into(), limbs, ratio as f32));
        }
    }
    Ok(figures)
}

fn lines(figures: &[Figure]) -> Vec<Line> {
    let line = |&(isa, title, colour): &(Isa, &str, _)| {
        let own = || figures.iter().filter(|figure| figure.0 == isa.name());
        let points = own().map(|&(_, _, limbs, ratio)| (limbs as f64, ratio.into())).collect();
        Some(Line { label: format!("{title} ({})", own().next()?.1), colour, points })
    };
    SETS.iter().filter_map(line).collect()
}

/// The seconds for each size and contender.
fn race(contenders: &[Contender], sizes: &[usize]) -> Outcome<Vec<Vec<f64>>> {
    let mut bench = Bench::new(sizes[sizes.len() - 1], false);
    let mut times = vec![vec![f64::INFINITY; contenders.len()]; sizes.len()];
    for pass in 0..PASSES {
        for (&limbs, times) in sizes.iter().zip(&mut times).filter(|it| takes_part(*it.0, pass)) {
            let mut first = None;
            for (contender, time) in contenders.iter().zip(times) {
                bench.turn(contender, limbs, time);
                let product = bench.product(limbs);
                if first.get_or_insert_with(|| product.to_vec()) != product {
                    return Err(format!("the products of {limbs} limbs differ").into());
                }
            }
        }
    }
    Ok(times)
}

fn draw(picture: &Path, lines: &[Line]) -> Outcome {
    let points = || lines.iter().flat_map(|line| &line.points);
    let least = points().fold(f64::INFINITY, |least, point| point.0.min(least));
    let most = points().fold(least, |most, point| point.0.max(most));
    let top = points().fold(1.0, |top, point| point.1.max(top));
    let area = SVGBackend::new(picture, (820, 440)).into_drawing_area();
    area.fill(&WHITE)?;
    let mut chart = ChartBuilder::on(&area)
        .caption("n by n limbs, on one thread", ("sans-serif", 22))
        .margin(12)
        .margin_right(30)
        .x_label_area_size(48)
        .y_label_area_size(52)
        .build_cartesian_2d((least..most).log_scale(), 0.0..top.ceil())?;
    chart
        .configure_mesh()
        .max_light_lines(0)
        .bold_line_style(BLACK.mix(0.1))
        .label_style(("sans-serif", 17))
        .x_desc("n, in limbs of 64 bits")
        .y_desc("times as fast as GMP 6.3")
        .x_label_formatter(&|&limbs| power_of_ten(limbs))
        .y_labels(top.ceil() as usize + 1)
        .y_label_formatter(&|ratio| format!("{ratio}"))
        .draw()?;
    chart.draw_series(LineSeries::new([(least, 1.0), (most, 1.0)], BLACK))?;
    for line in lines {
        let style = line.colour.stroke_width(2);
        chart
            .draw_series(LineSeries::new(line.points.iter().copied(), style))?
            .label(&line.label)
            .legend(move |(x, y)| PathElement::new([(x, y), (x + 20, y)], style));
    }
    chart
        .configure_series_labels()
        .position(SeriesLabelPosition::UpperLeft)
        .label_font(("sans-serif", 17))
        .background_style(WHITE)
        .draw()?;
    Ok(area.present()?)
}

fn power_of_ten(limbs: f64) -> String {
    match ["⁴", "⁵", "⁶", "⁷", "⁸"].get((limbs.log10().round() as usize).wrapping_sub(4))
    {
        Some(exponent) => format!("10{exponent}"),
        None => format!("{limbs:.0}"),
    }
}
