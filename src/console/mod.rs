//! The console. It draws snapshots and sends commands, and computes nothing: `keys` names what a key
//! asks for, `state` and its helpers change, and `view` draws.

mod actions;
mod adjust;
mod keys;
mod prompt;
mod state;
mod terminal;
#[cfg(test)]
mod tests;
mod ticks;
mod view;
mod viewport;

use std::path::PathBuf;
use std::time::{Duration, Instant};

pub use terminal::run;

use crate::acquisition::{Command, Engine, RecordTo, Target};
use crate::model::{Error, Result};
use crate::settings::Layers;
use state::State;

/// How long a live source has to give its first scan, when there is only one frame.
const FIRST_SCAN: Duration = Duration::from_secs(10);

pub struct Launch {
    pub target: Target,
    pub layers: Layers,
    pub output: Option<RecordTo>,
    /// The file that `--config` named.
    pub config: Option<PathBuf>,
}

impl Launch {
    fn start(self, wake: impl Fn() + Send + 'static) -> Result<(Engine, State)> {
        let engine = Engine::start(&self.target, self.layers.clone(), self.output.as_ref(), wake)?;
        let state = State::new(self.layers, self.config, engine.handle.snapshot());
        Ok((engine, state))
    }
}

/// The finished picture as plain text.
pub struct PrintedFrame {
    pub lines: Vec<String>,
    /// Why it shows no spectrum, if it should have.
    pub failure: Option<Error>,
}

/// One frame, for output that is not a terminal.
pub fn one_frame(launch: Launch) -> Result<PrintedFrame> {
    let (engine, mut state) = launch.start(|| {})?;
    state.send(Command::SkipToEnd);
    let start = Instant::now();
    while !engine.has_failed() {
        state.exchange(&engine.handle);
        let waiting = state.shown.run().is_some() && state.shown.result.is_none() && start.elapsed() < FIRST_SCAN;
        if !state.is_behind() && !waiting {
            break;
        }
        std::thread::sleep(Duration::from_millis(2));
    }
    state.fit_afresh(&engine.handle);
    engine.close()?;
    let size = |name: &str, usual: u16| {
        std::env::var(name).ok().and_then(|size| size.parse().ok()).unwrap_or(usual).clamp(1, 1000)
    };
    let result = match (&state.shown.result, state.shown.run()) {
        (Some(result), _) => result.as_ref().map(drop).map_err(Error::clone),
        (None, Some(run)) if run.link.samples > 0 => Ok(()),
        (None, run) => {
            Err(Error::Data(run.and_then(|run| run.link.advice.clone()).unwrap_or("there is no complete scan".into()))
                .about(&state.shown.source.title))
        }
    };
    Ok(PrintedFrame { lines: view::as_text(&state, size("COLUMNS", 120), size("LINES", 36)), failure: result.err() })
}
