//! What the console can ask of the engine.

use std::path::PathBuf;
use std::sync::Arc;

use super::source::{Action, Target};
use crate::settings::Layers;
use crate::snapshot::{Snapshot, ViewRequest};

#[derive(Debug, Clone)]
pub enum Command {
    /// The settings have changed.
    Layers(Layers),
    Source(Action),
    /// The view needs other readouts.
    View(ViewRequest),
    Open(Target),
    /// Writes the spectrum of that snapshot.
    Export {
        path: PathBuf,
        snapshot: Arc<Snapshot>,
    },
    /// Turns the journals of past runs into recordings.
    Recover,
    /// Asks for the source's final state at once.
    SkipToEnd,
    /// Whether a terminal shows the snapshots. While none does, few are made.
    Watched(bool),
    /// Ends the run, for this reason.
    Close(String),
}
