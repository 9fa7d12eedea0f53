//! What the command line tells the console, and starting the engine with that.

use std::path::PathBuf;

use super::state::State;
use crate::acquisition::{Engine, RecordTo, Target};
use crate::model::Result;
use crate::settings::Layers;

pub struct Launch {
    /// The port, file or simulator to open.
    pub target: Target,
    /// The settings, from the configuration and the flags.
    pub layers: Layers,
    /// Where to record from the start.
    pub output: Option<RecordTo>,
    /// The file that `--config` named.
    pub config: Option<PathBuf>,
}

/// A running engine, and the console's state that follows it.
pub struct Started {
    pub engine: Engine,
    pub state: State,
}

impl Launch {
    /// Starts the engine, which calls `on_new_snapshot` whenever it has published one.
    pub(super) fn start(self, on_new_snapshot: impl Fn() + Send + 'static) -> Result<Started> {
        let engine = Engine::start(&self.target, self.layers.clone(), self.output.as_ref(), on_new_snapshot)?;
        let state = State::new(self.layers, self.config, engine.handle.snapshot());
        Ok(Started { engine, state })
    }
}
