//! A figure for a report.

use std::io::{self, Write};
use std::ops::Range;

use plotters::prelude::*;

use super::table::{Column, Table};
use crate::dsp::numerics::statistics::{index_of_max, index_of_min};
use crate::formats::labels;
use crate::formats::trace::{Point, is_plausible};
use crate::model::text::{ending, printable, rounded};
use crate::model::{Scale, StoredQuantity, Unit};

// Coordinates are whole numbers, so the drawing is large, and is shown at a quarter of its size.
// All lengths and font sizes in this file are in the drawing's units.
const WIDTH: u32 = 3600;
const HEIGHT: u32 = 2000;
const REDUCTION: u32 = 4;

const FONT: &str = "sans-serif";
const LINE_WIDTH: u32 = 4;
/// Where the line of settings below the plot begins.
const SUMMARY_LEFT: i32 = 340;
const SUMMARY_TOP: i32 = 1920;
// The most characters that fit across the page.
const MAX_SUMMARY_LEN: usize = 150;
const MAX_TITLE_LEN: usize = 80;
/// Enough significant digits for any tick, and too few to show a rounding error.
const TICK_DIGITS: usize = 9;
/// The space above and below the curves, as a share of their range.
const Y_MARGIN: f64 = 0.04;
/// A number below this is zero but for rounding.
const TINY: f64 = 1e-200;

pub fn write(table: &Table, out: &mut dyn Write) -> io::Result<()> {
    let mut svg = String::new();
    draw(table, &mut svg).map_err(|reason| io::Error::other(reason.to_string()))?;
    let as_drawn = format!("width=\"{WIDTH}\" height=\"{HEIGHT}\"");
    let as_shown =
        format!("width=\"{}\" height=\"{}\" stroke-linejoin=\"round\"", WIDTH / REDUCTION, HEIGHT / REDUCTION);
    out.write_all(svg.replacen(&as_drawn, &as_shown, 1).as_bytes())
}

fn draw(table: &Table, svg: &mut String) -> Result<(), Box<dyn std::error::Error>> {
    let unit = labels::unit(&table.x_name);
    // Wavenumber falls to the right, so it is drawn as its negative.
    let x_sign = if matches!(unit, Some(Unit::Wavenumber | Unit::Terahertz)) { -1.0 } else { 1.0 };
    let drawable_points = || {
        let all = table.columns.iter().flat_map(|column| points_of(table, column, x_sign));
        all.filter(|point| is_plausible(point.x) && is_plausible(point.y))
    };
    let x_range = range_around(drawable_points().map(|point| point.x), 0.0)?;
    let y_range = range_around(drawable_points().map(|point| point.y), Y_MARGIN)?;
    let pixel_width = (x_range.end - x_range.start) / f64::from(WIDTH);

    let page = SVGBackend::with_string(svg, (WIDTH, HEIGHT)).into_drawing_area();
    page.fill(&WHITE)?;
    let summary = ending(&printable(&table.summary()), MAX_SUMMARY_LEN);
    let grey = BLACK.mix(0.6);
    page.draw_text(&summary, &(FONT, 52).into_font().color(&grey), (SUMMARY_LEFT, SUMMARY_TOP))?;
    let mut chart = ChartBuilder::on(&page)
        .caption(ending(&printable(&table.title), MAX_TITLE_LEN), (FONT, 88))
        .margin(50)
        .margin_right(120)
        .margin_bottom(120)
        .x_label_area_size(200)
        .y_label_area_size(320)
        .build_cartesian_2d(x_range, y_range)?;
    // Adding zero turns −0 into 0.
    let x_tick_label = |x: &f64| rounded(x_sign * x + 0.0, TICK_DIGITS);
    let y_tick_label = |y: &f64| rounded(if y.abs() < TINY { 0.0 } else { *y }, TICK_DIGITS);
    chart
        .configure_mesh()
        .max_light_lines(0)
        .bold_line_style(BLACK.mix(0.08).stroke_width(3))
        .axis_style(BLACK.stroke_width(LINE_WIDTH))
        .set_all_tick_mark_size(18)
        .label_style((FONT, 68))
        .axis_desc_style((FONT, 78))
        .x_label_formatter(&x_tick_label)
        .y_label_formatter(&y_tick_label)
        .x_desc(x_title(table, unit))
        .y_desc(y_title(&table.columns[0]))
        .draw()?;

    for (index, column) in table.columns.iter().enumerate() {
        let style = curve_colour(index, table.columns.len()).stroke_width(LINE_WIDTH);
        let points: Vec<Point> = points_of(table, column, x_sign).collect();
        let unbroken_runs = points.split(|point| !point.y.is_finite()).filter(|run| !run.is_empty());
        chart.draw_series(unbroken_runs.map(|run| path_through(thinned(run, pixel_width), style)))?;
    }
    Ok(page.present()?)
}

fn points_of(table: &Table, column: &Column, x_sign: f64) -> impl Iterator<Item = Point> {
    table.axis.iter().zip(column.values.iter()).map(move |(x, &y)| Point { x: x_sign * x, y })
}

/// A range for an axis that shows all `values`, with `margin` times their spread at each end.
fn range_around(values: impl Iterator<Item = f64>, margin: f64) -> Result<Range<f64>, &'static str> {
    let mut low = f64::MAX;
    let mut high = f64::MIN;
    for value in values {
        low = low.min(value);
        high = high.max(value);
    }
    if low > high {
        return Err("there is no value to draw");
    }
    // Values that are all but equal have no spread to go by, and the axis must still have a length.
    let has_spread = high - low > 1e-9 * high.abs() + TINY;
    let space = if has_spread { margin * (high - low) } else { 1e-3 * high.abs() + 1e-3 };
    Ok(low - space..high + space)
}

fn x_title(table: &Table, unit: Option<Unit>) -> String {
    let Some(unit) = unit else {
        return if table.is_by_path_difference() { "Path difference / cm" } else { "Sample" }.into();
    };
    let name = match unit {
        Unit::Wavenumber => "Wavenumber",
        Unit::Micrometre | Unit::Nanometre => "Wavelength",
        Unit::Terahertz => "Frequency",
    };
    format!("{name} / {}", unit.symbol())
}

fn y_title(column: &Column) -> String {
    let Some(StoredQuantity { quantity, scale }) = column.quantity() else { return "Signal".into() };
    match scale {
        Some(Scale::Percent) => format!("{} / %", quantity.title()),
        Some(Scale::Milli) => format!("{} / mAU", quantity.title()),
        _ => quantity.title().into(),
    }
}

/// From blue to orange in the order of the scans.
fn curve_colour(index: usize, curve_count: usize) -> RGBColor {
    let share = index as f64 / (curve_count - 1).max(1) as f64;
    let blend = |in_blue: f64, in_orange: f64| (in_blue + share * (in_orange - in_blue)) as u8;
    RGBColor(blend(20.0, 230.0), blend(70.0, 120.0), blend(150.0, 20.0))
}

/// `points`, with only the lowest and the highest of those that fall in one column of pixels.
fn thinned(points: &[Point], pixel_width: f64) -> Vec<Point> {
    let pixel_of = |point: &Point| (point.x / pixel_width).floor();
    let mut extremes = Vec::new();
    for in_one_pixel in points.chunk_by(|left, right| pixel_of(left) == pixel_of(right)) {
        let highest = index_of_max(in_one_pixel.iter().map(|point| point.y));
        let lowest = index_of_min(in_one_pixel.iter().map(|point| point.y));
        extremes.push(in_one_pixel[highest.min(lowest)]);
        extremes.push(in_one_pixel[highest.max(lowest)]);
    }
    extremes.dedup();
    extremes
}

/// The plotting library takes a point as a pair.
fn path_through(points: Vec<Point>, style: ShapeStyle) -> PathElement<(f64, f64)> {
    let pairs: Vec<_> = points.into_iter().map(|point| (point.x, point.y)).collect();
    PathElement::new(pairs, style)
}
