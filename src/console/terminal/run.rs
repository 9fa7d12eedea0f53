//! Starting and ending the console's threads. Drawing can block for as long as a link is stalled, so it
//! has a thread of its own, and the thread that closes the recording never waits long for it.

use std::io::{self, IsTerminal};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use crossbeam_channel::{Receiver, RecvTimeoutError, Sender, bounded, unbounded};
use crossterm::event::{self, Event};

use super::frame_loop::FrameLoop;
use super::takeover::{Takeover, first_panic, wait_unless_stalled};
use crate::acquisition::Engine;
use crate::acquisition::run::SavedScans;
use crate::acquisition::run::journal::AbandonedJournal;
use crate::console::launch::{Launch, Started};
use crate::model::text::counted;
use crate::model::{Error, Result};
use crate::platform::Signals;

/// How often the main thread looks for a signal.
const SIGNAL_INTERVAL: Duration = Duration::from_millis(100);
/// Keys are read by timed polls, since a blocking read spins on a terminal that has gone; and by long
/// ones, since each spins through its last millisecond.
const KEY_POLL: Duration = Duration::from_millis(500);
/// Time for a measurement that was asked for at the last moment to show in the snapshot.
const LAST_COMMAND_WAIT: Duration = Duration::from_millis(300);

/// Why the console ends.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Ending {
    /// By a key, a signal or a panic.
    Quit,
    TerminalGone,
}

/// Runs the console until the user quits, a signal comes or the terminal goes away.
pub fn run(launch: Launch) -> Result<SavedScans> {
    let _ = tui_logger::init_logger(log::LevelFilter::Info);
    tui_logger::set_default_level(log::LevelFilter::Info);
    let signals = Signals::catch();
    let unrecorded_runs = AbandonedJournal::all().len();

    let (snapshot_sender, new_snapshots) = bounded(1);
    let Started { engine, mut state } = launch.start(move || {
        let _ = snapshot_sender.try_send(());
    })?;
    if unrecorded_runs > 0 {
        let runs = counted(unrecorded_runs, "earlier run");
        state.tell(format!("the journal holds the scans of {runs} that nobody recorded; R keeps them"));
    }
    let takeover = match Takeover::begin() {
        Ok(takeover) => takeover,
        Err(error) => {
            engine.close()?;
            return Err(error);
        }
    };

    let stop_reading = Arc::new(AtomicBool::new(false));
    let events = spawn_event_reader(Arc::clone(&stop_reading));
    let frame_loop = FrameLoop { engine: engine.handle.clone(), events, new_snapshots };
    let (ending_sender, screen_ending) = bounded(1);
    let screen_thread = std::thread::spawn(move || {
        let ending = if frame_loop.run(state).is_ok() { Ending::Quit } else { Ending::TerminalGone };
        let _ = ending_sender.send(ending);
    });

    let ending = wait_for_ending(&screen_ending, &signals);
    stop_reading.store(true, Ordering::Relaxed);
    if ending == Ending::TerminalGone {
        finish_measurement(&engine, &signals);
    }
    let saved_scans = engine.close();
    wait_unless_stalled(&screen_thread);
    drop(takeover);

    if let Some(panic) = first_panic() {
        return Err(Error::Data(format!("a fault in centerburst, which {panic}; the scans so far are on the disk")));
    }
    saved_scans
}

fn spawn_event_reader(stop: Arc<AtomicBool>) -> Receiver<Event> {
    let (sender, events) = unbounded();
    std::thread::spawn(move || read_events(&sender, &stop));
    events
}

fn read_events(sender: &Sender<Event>, stop: &AtomicBool) -> io::Result<()> {
    while !stop.load(Ordering::Relaxed) && io::stdout().is_terminal() {
        if event::poll(KEY_POLL)? && sender.send(event::read()?).is_err() {
            break;
        }
    }
    Ok(())
}

/// Waits until the screen's thread ends, a signal comes or any thread panics.
fn wait_for_ending(screen_ending: &Receiver<Ending>, signals: &Signals) -> Ending {
    loop {
        match screen_ending.recv_timeout(SIGNAL_INTERVAL) {
            Ok(ending) => return ending,
            Err(RecvTimeoutError::Disconnected) => return Ending::Quit,
            Err(RecvTimeoutError::Timeout) => {}
        }
        if signals.stop() || first_panic().is_some() {
            return Ending::Quit;
        }
        if signals.hung_up() {
            return Ending::TerminalGone;
        }
    }
}

/// With nobody watching, a measurement of a set number of scans is still finished.
fn finish_measurement(engine: &Engine, signals: &Signals) {
    std::thread::sleep(LAST_COMMAND_WAIT);
    while engine.handle.snapshot().is_counting() && !signals.stop() && !engine.has_failed() {
        std::thread::sleep(SIGNAL_INTERVAL);
    }
}
