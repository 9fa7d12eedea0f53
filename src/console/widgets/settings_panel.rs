//! The settings, each under its own name, with what they cost beneath.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::Line;
use ratatui::widgets::{Paragraph, Widget};

use super::line_figures::LineFigures;
use super::theme::{BOLD, DIM, KEY, PLAIN, draw_frame, span};
use crate::console::keys::key_that_cycles;
use crate::console::setting_list::{names_in_panel, why_inapplicable};
use crate::console::state::State;
use crate::model::text::{ending, rounded};
use crate::settings::Settings;
use crate::snapshot::Snapshot;

/// The columns for a setting's name. A longer one pushes its value to the right.
const NAME_WIDTH: usize = 16;
/// The key and a space before the name, and a space after it.
const COLUMNS_AROUND_NAME: usize = 3;

pub fn draw(state: &State, area: Rect, buffer: &mut Buffer) {
    let inside = draw_frame(vec![span("Settings", PLAIN)], vec![span("↑ ↓ [ ] Enter", DIM)], area, buffer);
    let settings = state.settings();
    let mut lines = Vec::new();
    let mut end_of_selected = 0;
    for name in names_in_panel() {
        lines.extend(lines_of(name, &settings, state, inside.width.into()));
        if name == state.selected_setting {
            end_of_selected = lines.len();
        }
    }
    // The panel scrolls to show the selected setting, and one line more.
    let end_in_view = (end_of_selected + 1).min(lines.len());
    let first_line = end_in_view.saturating_sub(inside.height.into()) as u16;
    Paragraph::new(lines).scroll((first_line, 0)).render(inside, buffer);
}

/// A setting's line, which is dim if it does not apply and bold if the user chose it, and any remark beneath.
fn lines_of(name: &'static str, settings: &Settings, state: &State, width: usize) -> Vec<Line<'static>> {
    let inapplicable_because = why_inapplicable(name, settings, &state.latest);
    let is_selected = name == state.selected_setting;
    let style = if inapplicable_because.is_some() { DIM } else { PLAIN };
    let name_style = if is_selected { style.reversed() } else { style };
    let value_style = if state.layers.chosen.contains_key(name) { style.patch(BOLD) } else { style };

    let key = key_that_cycles(name).map_or("  ".into(), |key| format!("{key} "));
    let value = settings.get(name).unwrap_or_default();
    let value_width = width.saturating_sub(name.len().max(NAME_WIDTH) + COLUMNS_AROUND_NAME);
    let mut line = Line::from(vec![
        span(key, KEY),
        span(format!("{name:<NAME_WIDTH$}"), name_style),
        span(" ", PLAIN),
        span(ending(&value, value_width), value_style),
    ]);
    if (value == "auto" || value == "all")
        && let Some(found) = automatic_value(name, &state.shown)
    {
        line.push_span(span(format!(" {found}"), DIM));
    }

    let remark = match inapplicable_because {
        Some(reason) if is_selected => Some(reason.into()),
        _ => effect_of(name, &state.shown),
    };
    let mut lines = vec![line];
    if let Some(remark) = remark {
        lines.push(Line::from(span(format!("   {remark}"), DIM)));
    }
    lines
}

/// What an automatic value has come to.
fn automatic_value(name: &str, snapshot: &Snapshot) -> Option<String> {
    let processed = snapshot.processed()?;
    Some(match name {
        "resolution" => format!("{} cm⁻¹", rounded(processed.transform()?.geometry.resolution(), 3)),
        "regularization" => rounded(processed.slit_removed?.strength, 2),
        "smoothing" => rounded(processed.narrowing?.smoothing, 3),
        "quantity" => processed.spectrum.quantity.name().into(),
        "unit" => processed.spectrum.unit.name().into(),
        _ => return None,
    })
}

/// What a setting has led to.
fn effect_of(name: &str, snapshot: &Snapshot) -> Option<String> {
    let processed = snapshot.processed()?;
    Some(match name {
        "apodization" => LineFigures::of(snapshot)?.in_brief(),
        "slit" => format!("noise gain {}×", rounded(processed.slit_removed?.noise_gain, 3)),
        "self-deconvolve" => {
            let narrowing = processed.narrowing?;
            format!("narrowing {}×  noise gain {}×", rounded(narrowing.factor, 3), rounded(narrowing.noise_gain, 2))
        }
        _ => return None,
    })
}
