//! Starting, commanding and stopping the two threads of a run.

use std::path::{Path, PathBuf};
use std::thread::JoinHandle;
use std::time::Duration;

use crossbeam_channel::{Sender, unbounded};

use super::polling::{SamplerRequest, poll};
use super::queue::{EventQueue, EventReceiver};
use super::recorder::{Recorder, RecorderRequest};
use super::saved::SavedScans;
use super::shared::SharedRunState;
use crate::model::{Error, Measurement, Result, TimedEvent};
use crate::recording::Writer;
use crate::sampler::Sampler;
use crate::settings::Layers;
use crate::snapshot::RunStatus;

/// A run that is over.
pub struct FinishedRun {
    pub status: RunStatus,
    pub saved: Result<SavedScans>,
}

pub struct Run {
    sampler_requests: Sender<SamplerRequest>,
    recorder_requests: Sender<RecorderRequest>,
    recorded_events: EventReceiver,
    shared: SharedRunState,
    polling_thread: JoinHandle<()>,
    recording_thread: JoinHandle<Result<SavedScans>>,
}

impl Run {
    /// Starts with `first`, which ends after `scan_limit` complete scans. Without a `file`, scans go to the journal.
    pub fn start(
        mut sampler: Sampler,
        file: Option<Writer>,
        layers: Layers,
        first: Measurement,
        scan_limit: Option<u64>,
    ) -> Self {
        let (sampler_requests, sampler_inbox) = unbounded();
        let (recorder_requests, recorder_inbox) = unbounded();
        let polled = EventQueue::read_by("the disk");
        let recorded = EventQueue::read_by("the processing");
        let shared = SharedRunState::default();
        shared.lock().status.link = sampler.status().clone();
        let recorder = Recorder::new(file, layers, shared.clone());
        sampler.begin_measurement(first, scan_limit);

        let shared_with_poller = shared.clone();
        let polling_thread =
            std::thread::spawn(move || poll(sampler, &sampler_inbox, polled.sender, &shared_with_poller));
        let recording_thread =
            std::thread::spawn(move || recorder.run(&polled.receiver, &recorder_inbox, recorded.sender));
        Self {
            sampler_requests,
            recorder_requests,
            recorded_events: recorded.receiver,
            shared,
            polling_thread,
            recording_thread,
        }
    }

    pub fn begin(&self, measurement: Measurement, scan_limit: Option<u64>) {
        let _ = self.sampler_requests.send(SamplerRequest::Begin { measurement, scan_limit });
    }

    /// Has the sampler's stored scans fetched into a new recording, after which the run goes on.
    pub fn download(&self, path: PathBuf, erase: bool, layers: &Layers) {
        let _ = self.sampler_requests.send(SamplerRequest::Download { path, erase, layers: layers.clone() });
    }

    /// How a download ended. Each is given once.
    pub fn download_result(&self) -> Option<Result<String>> {
        self.shared.lock().download_result.take()
    }

    /// Has a change of settings recorded.
    pub fn set_layers(&self, layers: &Layers) {
        let _ = self.recorder_requests.send(RecorderRequest::SetLayers(layers.clone()));
    }

    /// Records to a new file at `path`, starting with all that the journal holds.
    pub fn record_to(&self, path: &Path) -> Result<()> {
        let file = Writer::create(path, false)?;
        let _ = self.recorder_requests.send(RecorderRequest::RecordTo(Box::new(file)));
        Ok(())
    }

    /// Closes the file, and goes on in the journal.
    pub fn close_file(&self) {
        let _ = self.recorder_requests.send(RecorderRequest::CloseFile);
    }

    /// The next events that have been recorded, if there are any.
    pub fn events(&self) -> Option<Vec<TimedEvent>> {
        self.recorded_events.receive(Duration::ZERO).ok()
    }

    pub fn status(&self) -> RunStatus {
        self.shared.lock().status.clone()
    }

    /// Stops the sampler and closes what is being written.
    pub fn finish(self) -> FinishedRun {
        self.shared.lock().is_closing = true;
        // The polling thread ends when its requests do, and the recorder when its events do.
        drop(self.sampler_requests);
        let _ = self.polling_thread.join();
        let saved = self
            .recording_thread
            .join()
            .unwrap_or_else(|_| Err(Error::File("the recorder failed; `centerburst repair` closes its file".into())));
        let status = self.shared.lock().status.clone();
        FinishedRun { status, saved }
    }
}
