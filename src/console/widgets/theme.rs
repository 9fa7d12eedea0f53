//! Colours, frames and text. Only the terminal's own colours are used, on its own background, and
//! none of them alone carries a meaning.

use ratatui::buffer::Buffer;
use ratatui::layout::{Margin, Rect};
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use ratatui::widgets::{Block, BorderType, Paragraph, Widget, Wrap};

use crate::model::Note;
use crate::model::text::printable;

pub const PLAIN: Style = Style::new();
pub const DIM: Style = Style::new().dim();
pub const BOLD: Style = Style::new().bold();
/// A key's name, and the mark on what the keys act on.
pub const KEY: Style = Style::new().cyan().bold();
pub const GOOD: Style = Style::new().green();
pub const BAD: Style = Style::new().red().bold();
/// The cursor, and whatever else should catch the eye without being a fault.
pub const ACCENT: Style = Style::new().magenta();
/// A trace against path difference.
pub const SIGNAL: Style = Style::new().green();
/// A trace against wavenumber or wavelength.
pub const SPECTRUM: Style = Style::new().cyan();

/// The columns, or the rows, that a frame's two borders take.
pub const BORDERS: u16 = 2;
/// The columns that a wrapped line is reckoned to lose by breaking between words.
const WRAPPING_LOSS: u16 = 8;

pub fn style_of_note(note: &Note) -> Style {
    if note.is_warning() { BAD } else { DIM }
}

/// Text from anywhere, made safe to show.
pub fn span(text: impl AsRef<str>, style: Style) -> Span<'static> {
    // Without dimming taken off, a title would inherit that of its frame.
    Span::styled(printable(text.as_ref()), Style::new().not_dim().patch(style))
}

/// Draws a frame and gives its inside. The remark stands at the top right, or at the bottom right if
/// the title leaves no room.
pub fn draw_frame(title: Vec<Span>, remark: Vec<Span>, area: Rect, buffer: &mut Buffer) -> Rect {
    let has_remark = remark.iter().any(|part| part.width() > 0);
    let title = between_spaces(title);
    let remark = between_spaces(remark).right_aligned();
    let fits_beside_title = title.width() + remark.width() + usize::from(BORDERS) < area.width.into();

    let mut block = Block::bordered().border_type(BorderType::Rounded).border_style(DIM).title(title);
    if has_remark {
        block = if fits_beside_title { block.title_top(remark) } else { block.title_bottom(remark) };
    }
    let inside = block.inner(area);
    block.render(area, buffer);
    inside
}

fn between_spaces(mut spans: Vec<Span>) -> Line {
    spans.insert(0, " ".into());
    spans.push(" ".into());
    Line::from(spans)
}

/// Draws a sentence in the middle of `area`.
pub fn draw_centred(text: &str, style: Style, area: Rect, buffer: &mut Buffer) {
    let area = area.inner(Margin::new(1, 0));
    let characters_per_line = area.width.saturating_sub(WRAPPING_LOSS).max(1);
    let line_count = (text.chars().count() as u16).div_ceil(characters_per_line);
    let rows_above = area.height.saturating_sub(line_count) / 2;
    let text_area = Rect { y: area.y + rows_above, height: area.height - rows_above, ..area };
    Paragraph::new(span(text, style)).centered().wrap(Wrap { trim: true }).render(text_area, buffer);
}
