//! A figure for a report.

use std::io::{self, Write};

use plotters::prelude::*;

use super::Table;
use crate::formats::labels;
use crate::model::Unit;
use crate::model::text::{ending, printable, rounded};

/// Coordinates are whole numbers, so the drawing is large, and is shown at a quarter of its size.
const SIZE: (u32, u32) = (3600, 2000);

/// The runs of `points` between gaps, with only the lowest and highest of those that share a column.
fn runs(points: &[(f64, f64)], column_width: f64) -> impl Iterator<Item = Vec<(f64, f64)>> {
    let thinned = move |run: &[(f64, f64)]| {
        let extremes = |column: &[(f64, f64)]| {
            let by =
                |sign: f64| crate::dsp::numerics::statistics::index_of_max(column.iter().map(|point| sign * point.1));
            [column[by(1.0).min(by(-1.0))], column[by(1.0).max(by(-1.0))]]
        };
        let mut kept: Vec<_> = run
            .chunk_by(|a, b| (a.0 / column_width).floor() == (b.0 / column_width).floor())
            .flat_map(extremes)
            .collect();
        kept.dedup();
        kept
    };
    points.split(|point| !point.1.is_finite()).filter(|run| !run.is_empty()).map(thinned)
}

fn draw(table: &Table, text: &mut String) -> Result<(), Box<dyn std::error::Error>> {
    let Table { x_name, axis, .. } = table;
    let unit = labels::unit(x_name).and_then(Result::ok);
    let x_title = match unit {
        Some(unit) => {
            format!("{} / {}", ["Wavenumber", "Wavelength", "Wavelength", "Frequency"][unit as usize], unit.symbol())
        }
        None => if x_name == "opd_cm" { "Path difference / cm" } else { "Sample" }.into(),
    };
    let y_name = &table.columns[0].name;
    let y_title = format!(
        "{}{}",
        labels::quantity(y_name).map_or("Signal", |it| it.title()),
        if labels::is_percent(y_name) { " / %" } else { "" }
    );
    // Wavenumber falls to the right.
    let sign = if matches!(unit, Some(Unit::Wavenumber | Unit::Terahertz)) { -1.0 } else { 1.0 };
    let points = |column: usize| axis.iter().map(move |x| sign * x).zip(table.columns[column].values.iter().copied());
    let known =
        || (0..table.columns.len()).flat_map(points).filter(|point| point.0.abs() < 1e100 && point.1.abs() < 1e100);
    let range = |of: fn((f64, f64)) -> f64, margin: f64| {
        let (low, high) =
            known().map(of).fold((f64::MAX, f64::MIN), |(low, high), value| (low.min(value), high.max(value)));
        let room =
            if high - low > 1e-9 * high.abs() + 1e-200 { margin * (high - low) } else { 1e-3 * high.abs() + 1e-3 };
        (low <= high).then_some(low - room..high + room).ok_or("there is no value to draw")
    };
    let (x, y) = (range(|point| point.0, 0.0)?, range(|point| point.1, 0.04)?);

    let page = SVGBackend::with_string(text, SIZE).into_drawing_area();
    page.fill(&WHITE)?;
    page.draw_text(
        &ending(&printable(&table.summary()), 150),
        &("sans-serif", 52).into_font().color(&BLACK.mix(0.6)),
        (340, 1920),
    )?;
    let mut chart = ChartBuilder::on(&page)
        .caption(ending(&printable(&table.title), 80), ("sans-serif", 88))
        .margin(50)
        .margin_right(120)
        .margin_bottom(120)
        .x_label_area_size(200)
        .y_label_area_size(320)
        .build_cartesian_2d(x.clone(), y)?;
    chart
        .configure_mesh()
        .max_light_lines(0)
        .bold_line_style(BLACK.mix(0.08).stroke_width(3))
        .axis_style(BLACK.stroke_width(4))
        .set_all_tick_mark_size(18)
        .label_style(("sans-serif", 68))
        .axis_desc_style(("sans-serif", 78))
        .x_label_formatter(&|x| rounded(sign * x + 0.0, 9))
        .y_label_formatter(&|y| rounded(if y.abs() < 1e-200 { 0.0 } else { *y }, 9))
        .x_desc(x_title)
        .y_desc(y_title)
        .draw()?;
    for column in 0..table.columns.len() {
        // From blue to orange in the order of the scans.
        let share = column as f64 / (table.columns.len() - 1).max(1) as f64;
        let [red, green, blue] = [(20.0, 230.0), (70.0, 120.0), (150.0, 20.0)]
            .map(|(from, to): (f64, f64)| (from + share * (to - from)) as u8);
        let all: Vec<(f64, f64)> = points(column).collect();
        chart.draw_series(
            runs(&all, (x.end - x.start) / f64::from(SIZE.0))
                .map(|run| PathElement::new(run, RGBColor(red, green, blue).stroke_width(4))),
        )?;
    }
    Ok(page.present()?)
}

pub fn write(table: &Table, out: &mut dyn Write) -> io::Result<()> {
    let mut text = String::new();
    draw(table, &mut text).map_err(|why| io::Error::other(why.to_string()))?;
    let shown = format!("width=\"{}\" height=\"{}\" stroke-linejoin=\"round\"", SIZE.0 / 4, SIZE.1 / 4);
    out.write_all(text.replacen(&format!("width=\"{}\" height=\"{}\"", SIZE.0, SIZE.1), &shown, 1).as_bytes())
}
