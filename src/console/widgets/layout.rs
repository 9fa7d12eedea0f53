//! Sharing a view's area between two plots and the settings panel.

use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect};

/// From this width a screen has room to spare, and the settings run down its whole height.
pub const WIDE_SCREEN: u16 = 130;
/// The least rows that the upper plot needs, with its frame.
pub const USUAL_UPPER_HEIGHT: u16 = 9;

/// A narrower screen has no settings panel.
const MIN_WIDTH_FOR_PANEL: u16 = 60;
/// The panel takes a quarter of the width, within these limits.
const MIN_PANEL_WIDTH: u16 = 39;
const MAX_PANEL_WIDTH: u16 = 48;

pub struct PanelLayout {
    pub upper: Rect,
    pub lower: Rect,
    /// At the right of both on a wide screen. On any other it is beside the upper only, since the lower needs the room.
    pub panel: Rect,
}

impl PanelLayout {
    /// The upper part has three eighths of the height, or else `min_upper_height`, but never more than half.
    pub fn of(area: Rect, min_upper_height: u16) -> Self {
        let has_panel = area.width >= MIN_WIDTH_FOR_PANEL;
        let panel_width = if has_panel { (area.width / 4).clamp(MIN_PANEL_WIDTH, MAX_PANEL_WIDTH) } else { 0 };
        let upper_height = (area.height * 3 / 8).max(min_upper_height).min(area.height / 2);
        let columns = Layout::horizontal([Fill(1), Length(panel_width)]);
        let rows = Layout::vertical([Length(upper_height), Fill(1)]);
        if area.width >= WIDE_SCREEN {
            let [plots, panel] = columns.areas(area);
            let [upper, lower] = rows.areas(plots);
            Self { upper, lower, panel }
        } else {
            let [top, lower] = rows.areas(area);
            let [upper, panel] = columns.areas(top);
            Self { upper, lower, panel }
        }
    }
}
