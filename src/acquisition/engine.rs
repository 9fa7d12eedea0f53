//! Starting, commanding and stopping the thread that runs the pipeline.

use std::sync::{Arc, Mutex, PoisonError};
use std::thread::JoinHandle;

use crossbeam_channel::{Sender, unbounded};

use super::command::Command;
use super::run::{RunHandle, SavedScans};
use super::source::{Live, RecordTo, Source, Target};
use super::worker::Worker;
use crate::model::{Error, Result};
use crate::settings::Layers;
use crate::snapshot::Snapshot;

/// The means to command an engine and to look at its work, from any thread.
#[derive(Clone)]
pub struct EngineHandle {
    commands: Sender<Command>,
    latest: Arc<Mutex<Arc<Snapshot>>>,
}

impl EngineHandle {
    pub fn send(&self, command: Command) {
        let _ = self.commands.send(command);
    }

    /// The latest one.
    pub fn snapshot(&self) -> Arc<Snapshot> {
        Arc::clone(&self.latest.lock().unwrap_or_else(PoisonError::into_inner))
    }
}

pub struct Engine {
    pub handle: EngineHandle,
    thread: JoinHandle<Result<SavedScans>>,
}

impl Engine {
    /// Opens `target`, recording a live one to `output`. `wake` is called after each new snapshot.
    pub fn start(
        target: &Target,
        layers: Layers,
        output: Option<&RecordTo>,
        wake: impl Fn() + Send + 'static,
    ) -> Result<Self> {
        Self::on(target.open(&layers, output)?, layers, wake)
    }

    /// Shows the run of `record`, which goes on when this is closed.
    pub fn join(run: RunHandle, layers: Layers, wake: impl Fn() + Send + 'static) -> Result<Self> {
        Self::on(Box::new(Live::join(run, &layers)?), layers, wake)
    }

    fn on(source: Box<dyn Source>, layers: Layers, wake: impl Fn() + Send + 'static) -> Result<Self> {
        let empty = Snapshot::empty(layers.resolve()?);
        let latest = Arc::new(Mutex::new(Arc::new(empty.clone())));
        let (commands, received_commands) = unbounded();
        let handle = EngineHandle { commands, latest: Arc::clone(&latest) };
        let worker = Worker::new(source, layers, empty);
        let publish = move |snapshot| {
            *latest.lock().unwrap_or_else(PoisonError::into_inner) = Arc::new(snapshot);
            wake();
        };
        let thread = std::thread::spawn(move || worker.run(&received_commands, publish));
        Ok(Self { handle, thread })
    }

    pub fn has_failed(&self) -> bool {
        self.thread.is_finished()
    }

    /// Stops the source and closes its recording, which then says that it ended for `reason`.
    pub fn close(self, reason: &str) -> Result<SavedScans> {
        self.handle.send(Command::Close(reason.into()));
        self.thread.join().unwrap_or_else(|_| {
            Err(Error::Data(
                "the processing failed; `centerburst recover` keeps any scans that wait in the journal".into(),
            ))
        })
    }
}
