//! Colours, frames and text, and what becomes of them on a plainer terminal. Only the terminal's own
//! colours are used, on its own background, and none of them alone carries a meaning.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::{Color, Style};
use ratatui::text::{Line, Span};
use ratatui::widgets::{Block, BorderType, Paragraph, Widget, Wrap};

use crate::console::state::State;
use crate::model::text::printable;
use crate::settings::PlotStyle;

pub const PLAIN: Style = Style::new();
pub const DIM: Style = Style::new().dim();
pub const BOLD: Style = Style::new().bold();
pub const KEY: Style = Style::new().cyan().bold();
pub const GOOD: Style = Style::new().green();
pub const BAD: Style = Style::new().red().bold();
pub const ACCENT: Style = Style::new().magenta();
pub const SIGNAL: Style = Style::new().green();
pub const SPECTRUM: Style = Style::new().cyan();

/// Text from anywhere, made safe to show.
pub fn span(text: impl AsRef<str>, style: Style) -> Span<'static> {
    // Without dimming taken off, a title would inherit that of its frame.
    Span::styled(printable(text.as_ref()), Style::new().not_dim().patch(style))
}

/// Draws a frame with a title, and a remark at the right if there is room; gives its inside.
pub fn frame(title: Vec<Span>, remark: Vec<Span>, area: Rect, buffer: &mut Buffer) -> Rect {
    let padded = |spans: Vec<_>| Line::from([vec![" ".into()], spans, vec![" ".into()]].concat());
    let (title, remark) = (padded(title), padded(remark).right_aligned());
    let fits = title.width() + remark.width() + 3 <= area.width.into();
    let block = Block::bordered().border_type(BorderType::Rounded).border_style(DIM).title(title);
    let block = match (remark.width() > 2, fits) {
        (true, true) => block.title_top(remark),
        (true, false) => block.title_bottom(remark),
        (false, _) => block,
    };
    let inside = block.inner(area);
    block.render(area, buffer);
    inside
}

/// A sentence in the middle of `area`.
pub fn notice(text: &str, style: Style, area: Rect, buffer: &mut Buffer) {
    let area = area.inner(ratatui::layout::Margin::new(1, 0));
    let lines = (text.chars().count() as u16).div_ceil(area.width.saturating_sub(8).max(1));
    let top = area.height.saturating_sub(lines) / 2;
    let area = Rect { y: area.y + top, height: area.height - top, ..area };
    Paragraph::new(span(text, style)).centered().wrap(Wrap { trim: true }).render(area, buffer);
}

/// Symbols, what the Linux console has for each, and what ASCII has.
const SUBSTITUTES: [(&str, &str, &str); 3] = [
    ("╭╮╰╯⁻¹₀●▶‖…▸−▁▂▃▅▆▇▏▎▍▋▊▉", "┌┐└┘-10•>|.>-__▄▄██  ▌▌██", "++++-10*>|.>-..::##  ####"),
    ("─│┊█▄▀▌░", "─│|█▄▀▌░", "-|:####."),
    ("←→↑↓µ×·±π", "←→↑↓µ×·±π", "<>^vux.~p"),
];

pub fn suit_terminal(state: &State, buffer: &mut Buffer) {
    let style = state.style();
    for cell in &mut buffer.content {
        if !state.colour {
            cell.fg = Color::Reset;
        }
        let symbol = cell.symbol().chars().next().unwrap_or(' ');
        if symbol.is_ascii() || style == PlotStyle::Braille {
            continue;
        }
        let substitute = SUBSTITUTES.iter().find_map(|(all, linux, ascii)| {
            (if style == PlotStyle::Ascii { ascii } else { linux })
                .chars()
                .nth(all.chars().position(|it| it == symbol)?)
        });
        cell.set_char(substitute.unwrap_or(if style == PlotStyle::Ascii { '?' } else { symbol }));
    }
}
