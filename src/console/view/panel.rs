//! The settings, each under its own name, with what they cost beneath.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::Line;
use ratatui::widgets::{Paragraph, Widget};

use super::theme::{BOLD, DIM, KEY, PLAIN, frame, span};
use crate::console::adjust::panel;
use crate::console::keys::key_for;
use crate::console::state::State;
use crate::model::text::{ending, rounded};

/// What a setting has led to.
fn effect(state: &State, name: &str) -> Option<String> {
    let outcome = state.shown.processed()?;
    match name {
        "self-deconvolve" => outcome
            .narrowing
            .map(|it| format!("narrowing {}×  noise gain {}×", rounded(it.factor, 3), rounded(it.noise_gain, 2))),
        "apodization" => super::line_shape::figures(state, true),
        "slit" => outcome.slit_removed.map(|report| format!("noise gain {}×", rounded(report.noise_gain, 3))),
        _ => None,
    }
}

/// What an automatic value has come to.
fn found(state: &State, name: &str) -> Option<String> {
    let outcome = state.shown.processed()?;
    Some(match name {
        "resolution" => {
            format!("{} cm⁻¹", rounded(outcome.transform()?.geometry.resolution(), 3))
        }
        "regularization" => rounded(outcome.slit_removed?.strength, 2),
        "smoothing" => rounded(outcome.narrowing?.smoothing, 3),
        "quantity" => outcome.spectrum.quantity.name().into(),
        "unit" => outcome.spectrum.unit.name().into(),
        _ => return None,
    })
}

pub fn draw(state: &State, area: Rect, buffer: &mut Buffer) {
    let inside = frame(vec![span("Settings", PLAIN)], vec![span("↑ ↓ [ ] Enter", DIM)], area, buffer);
    let (settings, mut lines, mut last) = (state.settings(), Vec::new(), 0);
    for name in panel() {
        let (idle, selected) = (state.why_idle(&settings, name), name == state.selected);
        let style = if idle.is_some() { DIM } else { PLAIN };
        let value = settings.get(name).unwrap_or_default();
        let found = found(state, name)
            .filter(|_| value == "auto" || value == "all")
            .map_or(String::new(), |found| format!(" {found}"));
        lines.push(Line::from(vec![
            span(key_for(name).map_or("  ".into(), |key| format!("{key} ")), KEY),
            span(format!("{name:<16}"), if selected { style.reversed() } else { style }),
            span(" ", PLAIN),
            span(
                ending(&value, usize::from(inside.width).saturating_sub(19.max(name.len() + 3))),
                if state.layers.chosen.contains_key(name) { style.patch(BOLD) } else { style },
            ),
            span(found, DIM),
        ]));
        lines.extend(
            idle.filter(|_| selected)
                .map(String::from)
                .or(effect(state, name))
                .map(|text| Line::from(span(format!("   {text}"), DIM))),
        );
        last = if selected { lines.len() } else { last };
    }
    let scroll = (last + 1).min(lines.len()).saturating_sub(inside.height.into());
    Paragraph::new(lines).scroll((scroll as u16, 0)).render(inside, buffer);
}
