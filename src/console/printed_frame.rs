//! One frame as plain text, for output that is not a terminal.

use std::time::{Duration, Instant};

use super::launch::{Launch, Started};
use super::screen;
use super::state::State;
use crate::acquisition::{Command, Engine};
use crate::model::{Error, Result};
use crate::snapshot::Snapshot;

/// How long a live source has to give its first scan.
const FIRST_SCAN_TIMEOUT: Duration = Duration::from_secs(10);
const POLL_INTERVAL: Duration = Duration::from_millis(2);

/// The frame's size, unless the variables `COLUMNS` and `LINES` give one.
const DEFAULT_COLUMNS: u16 = 120;
const DEFAULT_LINES: u16 = 36;
/// The most that either variable can ask for.
const MAX_SIZE: u16 = 1000;

/// The finished picture as plain text.
pub struct PrintedFrame {
    pub lines: Vec<String>,
    /// Why it shows no spectrum if it should have, or what went wrong with its recording.
    pub failure: Option<Error>,
}

/// Draws the source as it stands at its end, or a live one after its first scan.
pub fn one_frame(launch: Launch) -> Result<PrintedFrame> {
    let Started { engine, mut state } = launch.start(|| {})?;
    state.suit_terminal(&std::env::var("TERM").unwrap_or_default(), false);
    state.send(Command::SkipToEnd);
    wait_for_result(&engine, &mut state);
    state.fit_plots_afresh(&engine.handle);
    let saved = engine.close("the console's one frame was printed")?;

    let columns = size_from_environment("COLUMNS", DEFAULT_COLUMNS);
    let lines = size_from_environment("LINES", DEFAULT_LINES);
    let failure = failure_of(&state.shown).or(saved.failure());
    Ok(PrintedFrame { lines: screen::as_text(&state, columns, lines), failure })
}

fn wait_for_result(engine: &Engine, state: &mut State) {
    let start = Instant::now();
    while !engine.has_failed() {
        state.exchange(&engine.handle);
        let lacks_first_scan = state.shown.run().is_some() && state.shown.result.is_none();
        let awaits_first_scan = lacks_first_scan && start.elapsed() < FIRST_SCAN_TIMEOUT;
        if !state.awaits_engine() && !awaits_first_scan {
            break;
        }
        std::thread::sleep(POLL_INTERVAL);
    }
}

fn size_from_environment(variable: &str, default: u16) -> u16 {
    let size = std::env::var(variable).ok().and_then(|text| text.parse().ok());
    size.unwrap_or(default).clamp(1, MAX_SIZE)
}

/// Why there is no spectrum. A live scan that is still arriving is no failure.
fn failure_of(snapshot: &Snapshot) -> Option<Error> {
    if let Some(result) = &snapshot.result {
        return result.as_ref().err().cloned();
    }
    let link = snapshot.run().map(|run| &run.link);
    if link.is_some_and(|link| link.samples > 0) {
        return None;
    }
    let advice = link.and_then(|link| link.advice.clone());
    let reason = advice.unwrap_or("there is no complete scan".into());
    Some(Error::Data(reason).about(&snapshot.source.title))
}
