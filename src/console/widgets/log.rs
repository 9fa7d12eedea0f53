//! What has happened, newest last.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::widgets::Widget;
use tui_logger::TuiLoggerWidget;

use super::theme::{BAD, PLAIN, draw_frame, span};

/// The widget indents wrapped lines, and needs room for that.
const MIN_WIDTH: u16 = 21;

pub fn draw(area: Rect, buffer: &mut Buffer) {
    let inside = draw_frame(vec![span("Log", PLAIN)], Vec::new(), area, buffer);
    if inside.width < MIN_WIDTH || inside.height == 0 {
        return;
    }
    TuiLoggerWidget::default()
        .output_timestamp(Some(" %H:%M:%S".into()))
        .output_separator(' ')
        .output_level(None)
        .output_target(false)
        .output_file(false)
        .output_line(false)
        .style_warn(BAD)
        .render(inside, buffer);
}
