//! What has happened, newest last.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::widgets::Widget;
use tui_logger::TuiLoggerWidget;

use super::theme::{BAD, PLAIN, frame, span};

pub fn draw(area: Rect, buffer: &mut Buffer) {
    let inside = frame(vec![span("Log", PLAIN)], Vec::new(), area, buffer);
    // The widget indents wrapped lines, and needs room for that.
    if inside.width > 20 && inside.height > 0 {
        let log = TuiLoggerWidget::default()
            .output_timestamp(Some(" %H:%M:%S".into()))
            .output_separator(' ')
            .output_level(None);
        log.output_target(false).output_file(false).output_line(false).style_warn(BAD).render(inside, buffer);
    }
}
