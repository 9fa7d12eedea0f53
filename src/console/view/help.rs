//! Every key, in as many columns as fit.

use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout, Rect};
use ratatui::text::Line;
use ratatui::widgets::{Paragraph, Widget};

use super::theme::{BOLD, DIM, KEY, PLAIN, frame, span};
use crate::console::keys::{Binding, GROUPS};
use crate::console::state::State;

const COLUMN: u16 = 39;

pub fn draw(state: &State, area: Rect, buffer: &mut Buffer) {
    let count = usize::from(area.width.saturating_sub(2) / COLUMN).clamp(1, 3);
    let mut columns = vec![Vec::new(); count];
    for (title, bindings) in GROUPS {
        let width =
            bindings.iter().map(|binding| binding.label().chars().count()).filter(|len| *len < 6).max().unwrap_or(0);
        let line = |binding: &Binding| {
            Line::from(vec![span(format!(" {:<width$} ", binding.label()), KEY), span(binding.help, PLAIN)])
        };
        if let Some(shortest) = columns.iter_mut().min_by_key(|column| column.len()) {
            shortest.extend(
                [Line::from(span(format!(" {title}"), BOLD))]
                    .into_iter()
                    .chain(bindings.iter().map(line))
                    .chain([Line::default()]),
            );
        }
    }
    let hidden = columns
        .iter()
        .map(|column| column.len().saturating_sub(1))
        .max()
        .unwrap_or(0)
        .saturating_sub(area.height.saturating_sub(2).into());
    let inside = frame(
        vec![span("Keys", BOLD)],
        vec![span(if hidden > 0 { "↑ ↓ for more, Esc closes" } else { "Esc closes" }, DIM)],
        area,
        buffer,
    );
    for (column, area) in
        columns.into_iter().zip(Layout::horizontal(vec![Constraint::Max(60); count]).split(inside).iter())
    {
        Paragraph::new(column).scroll((state.scroll.min(hidden) as u16, 0)).render(*area, buffer);
    }
}
