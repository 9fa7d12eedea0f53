//! Every key, in as many columns as fit.

use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout, Rect};
use ratatui::text::Line;
use ratatui::widgets::{Paragraph, Widget};

use crate::console::binding::KeyGroup;
use crate::console::keys::KEY_GROUPS;
use crate::console::state::State;
use crate::console::widgets::theme::{BOLD, BORDERS, DIM, KEY, PLAIN, draw_frame, span};

/// Two columns fit in a frame on a screen of 80.
const MIN_COLUMN_WIDTH: u16 = 39;
const MAX_COLUMN_WIDTH: u16 = 60;
const MAX_COLUMNS: u16 = 3;
/// A longer label, such as `PgUp PgDn`, pushes its own help aside, and not that of its whole group.
const MAX_ALIGNED_LABEL: usize = 5;

pub fn draw(state: &State, area: Rect, buffer: &mut Buffer) {
    let column_count = usize::from((area.width.saturating_sub(BORDERS) / MIN_COLUMN_WIDTH).clamp(1, MAX_COLUMNS));
    let columns = groups_in_columns(column_count);

    // Each column ends in a blank line, which need not be seen.
    let lines_needed = columns.iter().map(Vec::len).max().unwrap_or(0).saturating_sub(1);
    let hidden_lines = lines_needed.saturating_sub(area.height.saturating_sub(BORDERS).into());
    let hint = if hidden_lines > 0 { "↑ ↓ for more, Esc closes" } else { "Esc closes" };
    let inside = draw_frame(vec![span("Keys", BOLD)], vec![span(hint, DIM)], area, buffer);

    let first_line = state.scroll.min(hidden_lines) as u16;
    let column_areas = Layout::horizontal(vec![Constraint::Max(MAX_COLUMN_WIDTH); column_count]).split(inside);
    for (lines, column_area) in columns.into_iter().zip(column_areas.iter()) {
        Paragraph::new(lines).scroll((first_line, 0)).render(*column_area, buffer);
    }
}

/// Each group goes under the column that is shortest so far.
fn groups_in_columns(column_count: usize) -> Vec<Vec<Line<'static>>> {
    let mut columns = vec![Vec::new(); column_count];
    for group in KEY_GROUPS {
        if let Some(shortest) = columns.iter_mut().min_by_key(|column| column.len()) {
            shortest.extend(lines_of(group));
        }
    }
    columns
}

/// The group's title, its keys, and a blank line.
fn lines_of(group: &KeyGroup) -> Vec<Line<'static>> {
    let label_lengths = group.bindings.iter().map(|binding| binding.label().chars().count());
    let label_width = label_lengths.filter(|length| *length <= MAX_ALIGNED_LABEL).max().unwrap_or(0);
    let mut lines = vec![Line::from(span(format!(" {}", group.title), BOLD))];
    for binding in group.bindings {
        let label = span(format!(" {:<label_width$} ", binding.label()), KEY);
        lines.push(Line::from(vec![label, span(binding.help, PLAIN)]));
    }
    lines.push(Line::default());
    lines
}
