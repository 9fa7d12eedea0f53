//! The spectrum with its peaks labelled and what it is compared with, or why there is none.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::Span;

use super::peak_labels;
use super::plot::{AxisUnit, Plot, Trace, pane_title};
use super::theme::{ACCENT, BAD, DIM, SPECTRUM, draw_centred, draw_frame, span};
use crate::console::page::Pane;
use crate::console::state::State;
use crate::model::Quantity;
use crate::model::text::ending;
use crate::snapshot::{CompareWith, Curve, Snapshot};

const PANE: Pane = Pane::Spectrum;
/// The most columns, on the frame, for the background's name and for the pinned spectrum's settings.
const BACKGROUND_NAME_WIDTH: usize = 24;
const PINNED_SETTINGS_WIDTH: usize = 40;

pub fn draw(state: &State, area: Rect, buffer: &mut Buffer) {
    let Some(curve) = state.curve(PANE) else {
        let inside = draw_frame(pane_title(state, PANE, "Spectrum"), Vec::new(), area, buffer);
        return draw_why_no_spectrum(&state.shown, inside, buffer);
    };
    let quantity = curve.spectrum.quantity;
    let x_unit = match quantity {
        Quantity::Interferogram => AxisUnit::MILLIMETRES,
        _ => AxisUnit::of(curve.spectrum.unit),
    };
    let plot = Plot::of_pane(state, PANE, curve, x_unit);
    let inside = draw_frame(title(state, quantity), remark(state, &plot, curve), area, buffer);
    if state.shows_difference() {
        plot.draw(&[Trace { curve, style: ACCENT }], inside, buffer);
        return;
    }

    let readouts = &state.shown.readouts;
    let mut traces = Vec::new();
    if let Some(overlay) = &readouts.overlay {
        traces.push(Trace { curve: &overlay.curve, style: DIM });
    }
    traces.push(Trace { curve, style: SPECTRUM });
    let Some(canvas) = plot.draw(&traces, inside, buffer) else { return };
    if state.labels_peaks {
        peak_labels::draw(&readouts.peak_table.peaks, quantity, &canvas, buffer);
    }
}

fn draw_why_no_spectrum(snapshot: &Snapshot, area: Rect, buffer: &mut Buffer) {
    if let Some(Err(error)) = &snapshot.result {
        draw_centred(&error.to_string(), BAD, area, buffer);
    } else if let Some(advice) = snapshot.run().and_then(|run| run.link.advice.as_ref()) {
        draw_centred(advice, BAD, area, buffer);
    } else {
        draw_centred("waiting for the first scan", DIM, area, buffer);
    }
}

/// The quantity, and whose spectrum it is where that could be in doubt.
fn title(state: &State, quantity: Quantity) -> Vec<Span<'static>> {
    let mut title = pane_title(state, PANE, quantity.title());
    if state.shown.interferogram.is_none() {
        title.push(span("  as stored", DIM));
    } else if !state.shown.source.vendor_spectra.is_empty() {
        title.push(span("  computed here", DIM));
    }
    title
}

/// What the second trace is, or else the background; and the cursor's reading.
fn remark(state: &State, plot: &Plot, curve: &Curve) -> Vec<Span<'static>> {
    let context = legend(state).or_else(|| background_of(curve, &state.shown));
    let mut remark = Vec::from_iter(context);
    if let Some(reading) = plot.cursor_reading(curve) {
        if !remark.is_empty() {
            remark.push("  ".into());
        }
        remark.push(reading);
    }
    remark
}

fn background_of(curve: &Curve, snapshot: &Snapshot) -> Option<Span<'static>> {
    let name = snapshot.background_name.as_ref().filter(|_| curve.spectrum.quantity.is_ratio())?;
    Some(span(format!("background: {}", ending(name, BACKGROUND_NAME_WIDTH)), DIM))
}

/// What the second trace is, or why the one that was asked for cannot be drawn.
fn legend(state: &State) -> Option<Span<'static>> {
    let compare_with = state.compare_with.as_ref()?;
    let Some(overlay) = &state.shown.readouts.overlay else {
        return Some(match compare_with {
            CompareWith::Vendor => span("nothing of this quantity is stored", DIM),
            CompareWith::Pinned(pinned) => span(format!("the pinned trace is {}", pinned.quantity.name()), DIM),
        });
    };
    let name = match compare_with {
        CompareWith::Vendor => format!("stored {}", overlay.name),
        CompareWith::Pinned(_) => name_of_pinned(state),
    };
    Some(if state.shows_difference() {
        span(format!("less the {name}"), ACCENT)
    } else {
        span(format!("dim: {name}"), DIM)
    })
}

/// `pinned`, and the settings in which that spectrum differs from the present one.
fn name_of_pinned(state: &State) -> String {
    let present_settings = state.shown.settings.processing();
    let mut differences = Vec::new();
    for (name, value) in &state.pinned_settings {
        match name.as_str() {
            _ if present_settings.get(name) == Some(value) => {}
            // The pinned trace is converted to the present ones.
            "unit" | "quantity" => {}
            // A window's name speaks for itself.
            "apodization" => differences.push(value.clone()),
            _ => differences.push(format!("{name} {value}")),
        }
    }
    let name = format!("pinned {}", ending(&differences.join(", "), PINNED_SETTINGS_WIDTH));
    name.trim_end().into()
}
