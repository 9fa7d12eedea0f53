//! The spectrum with its peaks labelled and what it is compared with, or why there is none.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Color;
use ratatui::text::Span;

use super::canvas::Canvas;
use super::plot::{Plot, title};
use super::theme::{ACCENT, BAD, DIM, PLAIN, SPECTRUM, frame, notice, span};
use crate::console::state::{Pane, State};
use crate::console::ticks::label;
use crate::dsp::bands::peaks::Peak;
use crate::model::Quantity;
use crate::model::text::ending;
use crate::snapshot::CompareWith;

/// Labels the most prominent peaks, each where it covers nothing.
fn label_peaks(peaks: &[Peak], dips: bool, canvas: &Canvas, buffer: &mut Buffer) {
    let (area, span) = (canvas.area, (canvas.x.1 - canvas.x.0).abs());
    let mut seen: Vec<(u16, &Peak)> =
        peaks.iter().filter_map(|peak| Some((canvas.column(peak.position)?, peak))).collect();
    seen.sort_by(|a, b| b.1.prominence.total_cmp(&a.1.prominence));
    // Of peaks that nearly share a column only the greatest is labelled, or a label could be taken for another's.
    let most = usize::from(area.width) / 8;
    seen.truncate(8 * most);
    let is_clear = |index: &usize| seen[..*index].iter().all(|greater| greater.0.abs_diff(seen[*index].0) > 2);
    for (column, peak) in (0..seen.len())
        .filter(is_clear)
        .map(|index| seen[index])
        .take(most)
        .filter(|(_, peak)| peak.prominence > 0.04 * (canvas.y.1 - canvas.y.0))
    {
        let text = label(peak.position, (span / 500.0).max(peak.fwhm / 200.0).min(1.0), 1.0);
        let (len, row) = (text.len() as i32, i32::from(canvas.row(if dips { 1.0 - peak.height } else { peak.height })));
        let places = [(-len / 2, if dips { 1 } else { -1 }), (2, 0), (-1 - len, 0)]
            .map(|(across, down)| (i32::from(column) + across, row + down));
        let is_free = |&(x, y): &(i32, i32)| {
            let is_empty = |x: i32| {
                u16::try_from(x)
                    .ok()
                    .zip(u16::try_from(y).ok())
                    .is_some_and(|at| area.contains(at.into()) && buffer[at].symbol() == " ")
            };
            let touches = |x: i32| {
                buffer
                    .cell((x as u16, y as u16))
                    .is_some_and(|cell| cell.symbol().starts_with(|c: char| c.is_ascii_digit()))
            };
            (x..x + len).all(is_empty) && !touches(x - 1) && !touches(x + len)
        };
        places
            .into_iter()
            .find(is_free)
            .into_iter()
            .for_each(|(x, y)| buffer.set_string(x as u16, y as u16, &text, PLAIN.fg(Color::Reset)));
    }
}

/// What the second trace is: the stored block, or the settings in which the pinned one differs.
fn legend(state: &State) -> Option<Span<'static>> {
    let name = match (state.other.as_ref()?, &state.shown.readouts.overlay) {
        (CompareWith::Vendor, Some(overlay)) => format!("stored {}", overlay.name),
        (CompareWith::Vendor, None) => return Some(span("nothing of this quantity is stored", DIM)),
        (CompareWith::Pinned(pinned), None) => {
            return Some(span(format!("the pinned trace is {}", pinned.quantity.name()), DIM));
        }
        (CompareWith::Pinned(_), Some(_)) => {
            let now = state.shown.settings.processing();
            let changed = state.pinned_with.iter().filter(|(name, value)| {
                now.get(*name) != Some(value) && !["unit", "quantity"].contains(&name.as_str())
            });
            let changed: Vec<String> = changed
                .map(|(name, value)| if name == "apodization" { value.clone() } else { format!("{name} {value}") })
                .collect();
            format!("pinned {}", ending(&changed.join(", "), 40)).trim_end().into()
        }
    };
    Some(if state.shows_difference() {
        span(format!("less the {name}"), ACCENT)
    } else {
        span(format!("dim: {name}"), DIM)
    })
}

pub fn draw(state: &State, area: Rect, buffer: &mut Buffer) {
    let (pane, shown) = (Pane::Spectrum, &state.shown);
    let Some(curve) = state.curve(pane) else {
        let inside = frame(title(state, pane, "Spectrum"), Vec::new(), area, buffer);
        return match (&shown.result, shown.run().and_then(|run| run.link.advice.as_ref())) {
            (Some(Err(error)), _) => notice(&error.to_string(), BAD, inside, buffer),
            (_, Some(advice)) => notice(advice, BAD, inside, buffer),
            _ => notice("waiting for the first scan", DIM, inside, buffer),
        };
    };
    let spectrum = &curve.spectrum;
    let unit = if spectrum.quantity == Quantity::Interferogram { ("mm", 10.0) } else { (spectrum.unit.symbol(), 1.0) };
    let plot = Plot::of(state, &state.viewports[pane as usize], curve, unit);
    let mut heading = title(state, pane, spectrum.quantity.title());
    let origin = if shown.interferogram.is_none() {
        Some("  as stored")
    } else {
        (!shown.source.vendor_spectra.is_empty()).then_some("  computed here")
    };
    heading.extend(origin.map(|origin| span(origin, DIM)));
    let background = shown
        .background_name
        .as_ref()
        .filter(|_| spectrum.quantity.is_ratio())
        .map(|name| span(format!("background: {}", ending(name, 24)), DIM));
    let remarks: Vec<Span> = [legend(state).or(background), plot.reading(curve)].into_iter().flatten().collect();
    let inside =
        frame(heading, remarks.into_iter().flat_map(|remark| ["  ".into(), remark]).skip(1).collect(), area, buffer);
    if state.shows_difference() {
        plot.draw(&[(curve, ACCENT)], inside, buffer);
        return;
    }
    let traces: Vec<_> =
        shown.readouts.overlay.iter().map(|other| (&*other.curve, DIM)).chain([(&**curve, SPECTRUM)]).collect();
    if let Some(canvas) = plot.draw(&traces, inside, buffer).filter(|_| state.labels) {
        label_peaks(&shown.readouts.peaks, spectrum.quantity.has_dips(), &canvas, buffer);
    }
}
