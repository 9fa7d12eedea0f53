//! Commanding a run and looking at it, from any thread.

use std::path::{Path, PathBuf};

use crossbeam_channel::{Receiver, Sender, bounded};

use super::polling::SamplerRequest;
use super::recorder::{RecorderRequest, Subscription};
use super::schedule::Plan;
use super::shared::SharedRunState;
use crate::model::{Result, Role};
use crate::recording::Writer;
use crate::settings::Layers;
use crate::snapshot::{Notice, RunStatus};

#[derive(Clone)]
pub struct RunHandle {
    pub(super) sampler_requests: Sender<SamplerRequest>,
    pub(super) recorder_requests: Sender<RecorderRequest>,
    pub(super) shared: SharedRunState,
    /// The run of `record` has one.
    pub plan: Option<Plan>,
}

impl RunHandle {
    /// Begins a measurement, of `target` scans or without end.
    pub fn measure(&self, role: Role, name: String, target: Option<u32>) {
        let _ = self.sampler_requests.send(SamplerRequest::Measure { role, name, target });
    }

    /// Has the sampler's stored scans fetched into a new recording, after which the run goes on.
    pub fn download(&self, path: PathBuf, erase: bool, layers: &Layers) {
        let _ = self.sampler_requests.send(SamplerRequest::Download { path, erase, layers: layers.clone() });
    }

    fn ask_recorder(&self, request: RecorderRequest) {
        self.shared.lock().open_requests += 1;
        let _ = self.recorder_requests.send(request);
    }

    /// Has a change of settings recorded.
    pub fn set_layers(&self, layers: &Layers) {
        self.ask_recorder(RecorderRequest::SetLayers(layers.clone()));
    }

    /// Records to a new file at `path`, starting with all the scans that no file has.
    pub fn record_to(&self, path: &Path, force: bool) -> Result<()> {
        self.ask_recorder(RecorderRequest::RecordTo(Box::new(Writer::create(path, force)?)));
        Ok(())
    }

    /// Closes the file, and goes on in the journal.
    pub fn close_file(&self) {
        self.ask_recorder(RecorderRequest::CloseFile);
    }

    /// Says that no terminal shows the run any more.
    pub fn leave_alone(&self) {
        self.ask_recorder(RecorderRequest::LeaveAlone);
    }

    /// Asks for the events from now on. The answer comes when the earlier ones have been stored.
    pub fn subscribe(&self) -> Receiver<Subscription> {
        let (reply, answer) = bounded(1);
        self.ask_recorder(RecorderRequest::Subscribe(reply));
        answer
    }

    /// How downloads and changes of the file have ended. Each is given once.
    pub fn take_notices(&self) -> Vec<Notice> {
        std::mem::take(&mut self.shared.lock().notices)
    }

    /// What the disk and the schedule have done, for a log. Each line is given once.
    pub fn take_log_lines(&self) -> Vec<String> {
        std::mem::take(&mut self.shared.lock().log_lines)
    }

    pub fn status(&self) -> RunStatus {
        self.shared.lock().current_status()
    }
}
