//! A live run: one thread polls the sampler, and another puts what it reads on the disk before
//! anything else sees it. Neither waits for the pipeline or the screen.

pub mod journal;
mod queue;
mod recorder;

use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::JoinHandle;

use crossbeam_channel::{Receiver, Sender, TryRecvError, unbounded};

pub use recorder::SavedScans;
use recorder::{Recorder, Request};

use super::Download;
use crate::model::{Error, Instrument, Measurement, Result, TimedEvent};
use crate::recording::Writer;
use crate::sampler::Sampler;
use crate::settings::{Layer, Layers};
use crate::snapshot::{DownloadProgress, RunStatus};

#[derive(Default)]
struct SharedState {
    status: RunStatus,
    /// How the last download ended, until that is told.
    downloaded: Option<Result<String>>,
    closing: bool,
}

#[derive(Clone, Default)]
struct Shared(Arc<Mutex<SharedState>>);

impl Shared {
    fn state<T>(&self, act: impl FnOnce(&mut SharedState) -> T) -> T {
        act(&mut self.0.lock().unwrap_or_else(PoisonError::into_inner))
    }

    fn with<T>(&self, act: impl FnOnce(&mut RunStatus) -> T) -> T {
        self.state(|state| act(&mut state.status))
    }
}

/// A run that is over.
pub struct FinishedRun {
    pub status: RunStatus,
    pub saved: Result<SavedScans>,
}

/// What an instrument says of itself, as settings: these beat the user's configuration file, as a data file's do.
pub fn stated(instrument: &Instrument) -> Layer {
    let lengths = [("step", instrument.step), ("laser", instrument.laser)];
    lengths.into_iter().filter_map(|(name, length)| Some((name.into(), length?.to_string()))).collect()
}

enum Order {
    /// With its limit of complete scans.
    Begin(Measurement, Option<u64>),
    /// With whether to erase.
    Download(PathBuf, bool, Layers),
}

fn poll(mut sampler: Sampler, orders: &Receiver<Order>, mut polled: queue::Inlet, shared: &Shared) {
    loop {
        match orders.try_recv() {
            Ok(Order::Begin(measurement, limit)) => sampler.begin(measurement, limit),
            Ok(Order::Download(path, erase, layers)) => {
                let progress = |done, all| {
                    shared.with(|status| status.download = Some(DownloadProgress { fetched: done, stored: all }));
                    shared.state(|state| !state.closing)
                };
                let result = Download { path: &path, force: false, erase, layers: &layers }.run(&mut sampler, progress);
                shared.state(|state| (state.status.download, state.downloaded) = (None, Some(result)));
            }
            Err(TryRecvError::Disconnected) => return,
            Err(TryRecvError::Empty) => {}
        }
        let measuring = sampler.is_measuring();
        polled.send(sampler.poll(&mut |_, _| {}));
        shared.with(|status| {
            status.link.clone_from(sampler.status());
            status.finished_measurements += u32::from(measuring && !sampler.is_measuring());
        });
    }
}

pub struct Run {
    orders: Sender<Order>,
    requests: Sender<Request>,
    recorded: queue::Outlet,
    shared: Shared,
    poller: JoinHandle<()>,
    recorder: JoinHandle<Result<SavedScans>>,
}

impl Run {
    /// Starts with `first`, which ends after `limit` complete scans. Without a `file`, scans go to the journal.
    pub fn start(
        mut sampler: Sampler,
        file: Option<Writer>,
        layers: Layers,
        first: Measurement,
        limit: Option<u64>,
    ) -> Self {
        let ((orders, ordered), (requests, requested)) = (unbounded(), unbounded());
        let ((polled, to_record), (to_process, recorded)) = (queue::new("the disk"), queue::new("the processing"));
        let shared = Shared::default();
        shared.with(|status| status.link = sampler.status().clone());
        let recorder = Recorder::new(file, layers, shared.clone());
        let status = shared.clone();
        sampler.begin(first, limit);
        let poller = std::thread::spawn(move || poll(sampler, &ordered, polled, &status));
        let recorder = std::thread::spawn(move || recorder.run(&to_record, &requested, to_process));
        Self { orders, requests, recorded, shared, poller, recorder }
    }

    pub fn begin(&self, measurement: Measurement, limit: Option<u64>) {
        let _ = self.orders.send(Order::Begin(measurement, limit));
    }

    /// Has the sampler's stored scans fetched into a new recording, after which the run goes on.
    pub fn download(&self, path: PathBuf, erase: bool, layers: &Layers) {
        let _ = self.orders.send(Order::Download(path, erase, layers.clone()));
    }

    /// How a download ended, once.
    pub fn downloaded(&self) -> Option<Result<String>> {
        self.shared.state(|state| state.downloaded.take())
    }

    /// Has a change of settings recorded.
    pub fn set_layers(&self, layers: &Layers) {
        let _ = self.requests.send(Request::Layers(layers.clone()));
    }

    /// Records to a new file at `path`, starting with all that the journal holds.
    pub fn keep(&self, path: PathBuf) -> Result<()> {
        let _ = self.requests.send(Request::Keep(Box::new(Writer::create(&path, false)?)));
        Ok(())
    }

    /// Closes the file, and goes on in the journal.
    pub fn stop_keeping(&self) {
        let _ = self.requests.send(Request::Release);
    }

    /// The next events that have been recorded, if there are any.
    pub fn events(&self) -> Option<Vec<TimedEvent>> {
        self.recorded.receive(std::time::Duration::ZERO).ok()
    }

    pub fn status(&self) -> RunStatus {
        self.shared.with(|status| status.clone())
    }

    /// Stops the sampler and closes what is being written.
    pub fn finish(self) -> FinishedRun {
        self.shared.state(|state| state.closing = true);
        drop(self.orders);
        let _ = self.poller.join();
        let kept = self
            .recorder
            .join()
            .unwrap_or_else(|_| Err(Error::File("the recorder failed; `centerburst repair` closes its file".into())));
        FinishedRun { status: self.shared.with(|status| status.clone()), saved: kept }
    }
}
