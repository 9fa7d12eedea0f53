//! The screen's thread: draw a frame, wait for a key or a snapshot, and draw again.

use std::cell::Cell;
use std::io::{self, BufWriter, Write};
use std::mem::ManuallyDrop;
use std::rc::Rc;
use std::time::Duration;

use crossbeam_channel::{Receiver, select};
use crossterm::event::{Event, KeyEventKind};
use ratatui::Terminal;
use ratatui::backend::CrosstermBackend;
use ratatui::buffer::Buffer;
use ratatui::layout::Size;

use crate::acquisition::EngineHandle;
use crate::console::screen;
use crate::console::state::State;

/// How long the frame after a key waits for the engine's answer, which saves drawing twice.
const ANSWER_WAIT: Duration = Duration::from_millis(25);

/// What a frame may cost on the reference screen, on average. A dearer one is followed by a longer
/// pause, so that a noisy trace cannot fill a slow link, and make keys queue behind it.
const BYTES_PER_FRAME: f64 = 2000.0;
/// A larger screen may cost more in proportion.
const REFERENCE_SCREEN_CELLS: f64 = 120.0 * 36.0;

/// Enough for a frame to go out in one write.
const OUTPUT_BUFFER_BYTES: usize = 1 << 17;

/// Standard output, counting its bytes.
struct CountingStdout {
    bytes_written: Rc<Cell<usize>>,
}

impl Write for CountingStdout {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let count = io::stdout().write(bytes)?;
        self.bytes_written.set(self.bytes_written.get() + count);
        Ok(count)
    }

    fn flush(&mut self) -> io::Result<()> {
        io::stdout().flush()
    }
}

/// What it took to put a frame on the terminal.
struct FrameCost {
    bytes: usize,
    screen_size: Size,
}

impl FrameCost {
    /// The pause that keeps the traffic to [`BYTES_PER_FRAME`] at `frame_rate` frames a second.
    fn pause(&self, frame_rate: f64) -> Duration {
        let cells = f64::from(self.screen_size.width) * f64::from(self.screen_size.height);
        let bytes_per_second = BYTES_PER_FRAME * frame_rate * (cells / REFERENCE_SCREEN_CELLS).max(1.0);
        Duration::from_secs_f64(self.bytes as f64 / bytes_per_second)
    }
}

/// Puts frames on the terminal, and sends nothing for one that is there already.
struct Painter {
    /// Dropping a `Terminal` prints if it fails, which aborts when the terminal has gone.
    terminal: ManuallyDrop<Terminal<CrosstermBackend<BufWriter<CountingStdout>>>>,
    /// Since the last frame's cost was given.
    bytes_written: Rc<Cell<usize>>,
    last_frame: Buffer,
}

impl Painter {
    fn new() -> io::Result<Self> {
        let bytes_written = Rc::new(Cell::new(0));
        let stdout = CountingStdout { bytes_written: Rc::clone(&bytes_written) };
        let backend = CrosstermBackend::new(BufWriter::with_capacity(OUTPUT_BUFFER_BYTES, stdout));
        let terminal = ManuallyDrop::new(Terminal::new(backend)?);
        Ok(Self { terminal, bytes_written, last_frame: Buffer::default() })
    }

    fn paint(&mut self, state: &State) -> io::Result<FrameCost> {
        let screen_size = self.terminal.size()?;
        let frame = screen::draw(state, screen_size.width, screen_size.height);
        if frame != self.last_frame {
            self.terminal.draw(|target| {
                // The terminal may have been resized meanwhile.
                if target.area() == frame.area {
                    target.buffer_mut().clone_from(&frame);
                }
            })?;
            self.last_frame = frame;
        }
        Ok(FrameCost { bytes: self.bytes_written.take(), screen_size })
    }

    fn forget_last_frame(&mut self) {
        self.last_frame = Buffer::default();
    }

    /// Clears the terminal, so that the next frame is sent whole.
    fn clear(&mut self) -> io::Result<()> {
        self.terminal.resize(self.last_frame.area)?;
        self.forget_last_frame();
        Ok(())
    }
}

/// The screen thread's ends of the channels to the engine and the keyboard.
pub struct FrameLoop {
    pub engine: EngineHandle,
    /// Keys, and changes of the terminal's size.
    pub events: Receiver<Event>,
    /// Has a message when the engine has published a snapshot.
    pub new_snapshots: Receiver<()>,
}

impl FrameLoop {
    /// Runs until the user quits. Fails when the terminal or the engine has gone.
    pub fn run(&self, mut state: State) -> io::Result<()> {
        let mut painter = Painter::new()?;
        loop {
            self.catch_up_with_engine(&mut state);
            tui_logger::move_events();
            let cost = painter.paint(&state)?;

            let is_next_frame_awaited = state.awaits_engine() || state.shown.result.is_none();
            let frame_rate = state.latest.settings.frame_rate;
            let pause = if is_next_frame_awaited { Duration::ZERO } else { cost.pause(frame_rate) };
            let first_event = self.wait_for_event_or_snapshot(pause)?;

            for event in first_event.into_iter().chain(self.events.try_iter()) {
                match event {
                    Event::Key(key) if key.kind != KeyEventKind::Release => state.press(key),
                    Event::Resize(..) => painter.forget_last_frame(),
                    _ => {}
                }
                if state.is_quitting {
                    // The last key may have left a command to send.
                    state.exchange(&self.engine);
                    return Ok(());
                }
            }
            if std::mem::take(&mut state.needs_repaint) {
                painter.clear()?;
            }
        }
    }

    fn catch_up_with_engine(&self, state: &mut State) {
        state.exchange(&self.engine);
        if state.awaits_engine() && self.new_snapshots.recv_timeout(ANSWER_WAIT).is_ok() {
            state.exchange(&self.engine);
        }
    }

    /// An event ends the wait at once, and is given back. A snapshot ends it only after `pause`.
    fn wait_for_event_or_snapshot(&self, pause: Duration) -> io::Result<Option<Event>> {
        if let Ok(event) = self.events.recv_timeout(pause) {
            return Ok(Some(event));
        }
        let received = select! {
            recv(self.events) -> event => event.map(Some),
            recv(self.new_snapshots) -> message => message.map(|()| None),
        };
        received.map_err(io::Error::other)
    }
}
