//! The terminal that shows the console: what is on its screen, and when it is to get the next frame.

use std::io;
use std::time::{Duration, Instant};

use ratatui::backend::{Backend, CrosstermBackend};
use ratatui::buffer::Buffer;

use super::peers::PeerId;
use crate::console::link::ScreenSize;
use crate::console::screen;
use crate::console::state::State;

/// What a frame may cost on the reference screen, on average. A dearer one is followed by a longer
/// pause, so that a noisy trace cannot fill a slow link, and make keys queue behind it.
const BYTES_PER_FRAME: f64 = 2000.0;
/// A larger screen may cost more in proportion.
const REFERENCE_SCREEN_CELLS: f64 = 120.0 * 36.0;

pub struct Viewer {
    pub peer: PeerId,
    size: ScreenSize,
    /// None if the next frame is to be sent whole, on a cleared screen.
    last_frame: Option<Buffer>,
    /// Whether the terminal has yet to take that frame.
    is_busy: bool,
    /// Whether the state may have changed since.
    is_stale: bool,
    pause_until: Instant,
}

impl Viewer {
    pub fn new(peer: PeerId, size: ScreenSize) -> Self {
        Self { peer, size, last_frame: None, is_busy: false, is_stale: true, pause_until: Instant::now() }
    }

    /// The next frame comes after the pause.
    pub fn note_snapshot(&mut self) {
        self.is_stale = true;
    }

    /// The next frame comes at once.
    pub fn note_key(&mut self) {
        self.is_stale = true;
        self.pause_until = Instant::now();
    }

    pub fn note_frame_shown(&mut self) {
        self.is_busy = false;
    }

    pub fn resize(&mut self, size: ScreenSize) {
        self.size = size;
        self.repaint();
    }

    pub fn repaint(&mut self) {
        self.last_frame = None;
        self.note_key();
    }

    /// When the next frame is due, unless there is nothing new or the terminal is still busy.
    pub fn frame_due_at(&self) -> Option<Instant> {
        (self.is_stale && !self.is_busy).then_some(self.pause_until)
    }

    /// What to write to the terminal for it to show `state`, unless it does already.
    pub fn draw(&mut self, state: &State) -> Option<String> {
        tui_logger::move_events();
        let frame = screen::draw(state, self.size.columns, self.size.rows);
        self.is_stale = false;
        if self.last_frame.as_ref() == Some(&frame) {
            return None;
        }
        let bytes = changes(self.last_frame.as_ref(), &frame).ok()?;
        self.last_frame = Some(frame);
        self.is_busy = true;
        let is_next_frame_awaited = state.awaits_engine() || state.shown.result.is_none();
        if !is_next_frame_awaited {
            self.pause_until = Instant::now() + self.pause_after(bytes.len(), state.latest.settings.frame_rate);
        }
        String::from_utf8(bytes).ok()
    }

    /// The pause that keeps the traffic to [`BYTES_PER_FRAME`] at `frame_rate` frames a second.
    fn pause_after(&self, bytes: usize, frame_rate: f64) -> Duration {
        let cells = f64::from(self.size.columns) * f64::from(self.size.rows);
        let bytes_per_second = BYTES_PER_FRAME * frame_rate * (cells / REFERENCE_SCREEN_CELLS).max(1.0);
        Duration::from_secs_f64(bytes as f64 / bytes_per_second)
    }
}

/// The bytes that turn the screen from `last_frame` into `frame`.
fn changes(last_frame: Option<&Buffer>, frame: &Buffer) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let mut backend = CrosstermBackend::new(&mut bytes);
    let changed_cells = match last_frame {
        Some(last_frame) => last_frame.diff(frame),
        None => {
            backend.clear()?;
            Buffer::empty(frame.area).diff(frame)
        }
    };
    backend.draw(changed_cells.into_iter())?;
    Ok(bytes)
}
