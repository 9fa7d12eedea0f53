//! Taking the terminal and giving it back. Drawing can block for as long as a link is stalled, so it
//! has a thread of its own, and the thread that closes the recording never waits long for it.

use std::cell::Cell;
use std::io::{self, BufWriter, IsTerminal};
use std::mem::ManuallyDrop;
use std::rc::Rc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, Sender, bounded, select, unbounded};
use crossterm::event::{self, Event, KeyEventKind};
use crossterm::{cursor, execute, terminal};
use ratatui::Terminal;
use ratatui::backend::CrosstermBackend;

use super::Launch;
use super::state::{Exit, State};
use crate::acquisition::run::SavedScans;
use crate::acquisition::run::journal::AbandonedJournal;
use crate::acquisition::{Engine, EngineHandle};
use crate::model::{Error, Result};
use crate::platform::Signals;

const TICK: Duration = Duration::from_millis(100);
/// How long the frame after a key waits for the engine's answer, which saves drawing twice.
const GRACE: Duration = Duration::from_millis(25);

/// What a frame may cost on a screen of 120×36, on average. A dearer one is followed by a longer wait,
/// so that a noisy trace cannot fill a slow link, and make keys queue behind it.
const FRAME_BYTES: f64 = 2000.0;

/// Standard output, counting its bytes.
struct Counted(Rc<Cell<usize>>);

impl io::Write for Counted {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        io::stdout().write(bytes).inspect(|count| self.0.set(self.0.get() + count))
    }

    fn flush(&mut self) -> io::Result<()> {
        io::stdout().flush()
    }
}

static PANIC: OnceLock<String> = OnceLock::new();

/// Gives the terminal back when dropped, even by a panic.
struct Taken;

impl Taken {
    fn new() -> Result<Self> {
        // Printing from the hook could abort on a dead terminal, and the alternate screen would hide it.
        std::panic::set_hook(Box::new(|info| drop(PANIC.set(info.to_string()))));
        let enter =
            || terminal::enable_raw_mode().and_then(|()| execute!(io::stdout(), terminal::EnterAlternateScreen));
        let taken = Self;
        enter().map_err(|cause| {
            Error::Port(format!("cannot use the terminal: {cause}; `centerburst process` needs none"))
        })?;
        Ok(taken)
    }
}

impl Drop for Taken {
    fn drop(&mut self) {
        let _ = terminal::disable_raw_mode();
        let leave = std::thread::spawn(|| execute!(io::stdout(), terminal::LeaveAlternateScreen, cursor::Show));
        if !ends_soon(&leave) {
            // The link is stalled, and any further word would block too.
            std::process::exit(PANIC.get().map_or(0, |_| 1));
        }
    }
}

fn ends_soon<T>(thread: &JoinHandle<T>) -> bool {
    let start = Instant::now();
    while !thread.is_finished() && start.elapsed() < Duration::from_secs(2) {
        std::thread::sleep(Duration::from_millis(2));
    }
    thread.is_finished()
}

/// Timed polls, since a blocking read spins on a terminal that has gone; and long ones, since each
/// spins through its last millisecond.
fn read_keys(events: &Sender<Event>, stop: &AtomicBool) -> io::Result<()> {
    while !stop.load(Ordering::Relaxed) && io::stdout().is_terminal() {
        if event::poll(5 * TICK)? && events.send(event::read()?).is_err() {
            break;
        }
    }
    Ok(())
}

fn converse(
    mut state: State,
    remote: &EngineHandle,
    events: &Receiver<Event>,
    woken: &Receiver<()>,
) -> io::Result<Exit> {
    let sent = Rc::new(Cell::new(0));
    // Dropping a `Terminal` prints if it fails, which aborts when the terminal has gone.
    let mut screen = ManuallyDrop::new(Terminal::new(CrosstermBackend::new(BufWriter::with_capacity(
        1 << 17,
        Counted(Rc::clone(&sent)),
    )))?);
    let mut drawn = ratatui::buffer::Buffer::default();
    loop {
        state.exchange(remote);
        if state.is_behind() && woken.recv_timeout(GRACE).is_ok() {
            state.exchange(remote);
        }
        tui_logger::move_events();
        let size = screen.size()?;
        let frame = super::view::draw(&state, size.width, size.height);
        if frame != drawn {
            screen.draw(|target| {
                if target.area() == frame.area {
                    target.buffer_mut().clone_from(&frame);
                }
            })?;
            drawn = frame;
        }
        let allowed = FRAME_BYTES
            * state.latest.settings.frame_rate
            * (f64::from(size.width) * f64::from(size.height) / 4320.0).max(1.0);
        let is_awaited = state.is_behind() || state.shown.result.is_none();
        let rest = Duration::from_secs_f64(sent.take() as f64 / allowed) * u32::from(!is_awaited);
        let first = if let Ok(event) = events.recv_timeout(rest) {
            Some(event)
        } else {
            select! {
                        recv(events) -> event => Some(event.map_err(io::Error::other)?),
                        recv(woken) -> alive => alive.map(|()| None).map_err(io::Error::other)?,
            }
        };
        for event in first.into_iter().chain(events.try_iter()) {
            match event {
                Event::Key(key) if key.kind != KeyEventKind::Release => state.press(key),
                Event::Resize(..) => drawn = Default::default(),
                _ => {}
            }
            if let Some(exit) = state.exit {
                state.exchange(remote);
                return Ok(exit);
            }
        }
        if std::mem::take(&mut state.redraw) {
            screen.resize(drawn.area)?;
            drawn = Default::default();
        }
    }
}

/// With nobody watching, a measurement of a set number of scans is still finished.
fn finish_measurement(engine: &Engine, signals: &Signals) {
    std::thread::sleep(3 * TICK);
    while engine.handle.snapshot().is_counting() && !signals.stop() && !engine.has_failed() {
        std::thread::sleep(TICK);
    }
}

/// Runs the console until the user quits, a signal comes or the terminal goes away.
pub fn run(launch: Launch) -> Result<SavedScans> {
    let _ = tui_logger::init_logger(log::LevelFilter::Info);
    tui_logger::set_default_level(log::LevelFilter::Info);
    let (signals, left, (wake, woken)) = (Signals::catch(), AbandonedJournal::all().len(), bounded(1));
    let (engine, mut state) = launch.start(move || {
        let _ = wake.try_send(());
    })?;
    state.offer_journal(left);
    let taken = match Taken::new() {
        Ok(taken) => taken,
        Err(error) => return engine.close().and(Err(error)),
    };
    let (stop, (keys, events), (end, ended)) = (Arc::new(AtomicBool::new(false)), unbounded(), bounded(1));
    let (stopped, remote) = (Arc::clone(&stop), engine.handle.clone());
    std::thread::spawn(move || read_keys(&keys, &stopped));
    let screen = std::thread::spawn(move || end.send(converse(state, &remote, &events, &woken).ok()));
    let exit = loop {
        match ended.recv_timeout(TICK) {
            Ok(exit) => break exit,
            Err(why) if why.is_disconnected() || signals.stop() || PANIC.get().is_some() => {
                break Some(Exit::Leave);
            }
            Err(_) if signals.hung_up() => break None,
            Err(_) => {}
        }
    };
    stop.store(true, Ordering::Relaxed);
    if exit.is_none() {
        finish_measurement(&engine, &signals);
    }
    let kept = engine.close();
    ends_soon(&screen);
    drop(taken);
    match PANIC.get() {
        Some(panic) => {
            Err(Error::Data(format!("a fault in centerburst, which {panic}; the scans so far are on the disk")))
        }
        None => kept,
    }
}
