//! Starting and stopping the two threads of a run.

use std::thread::JoinHandle;

use crossbeam_channel::unbounded;

use super::handle::RunHandle;
use super::polling::Poller;
use super::queue::{EventQueue, EventReceiver};
use super::recorder::Recorder;
use super::saved::SavedScans;
use super::schedule::{Plan, Schedule};
use super::shared::SharedRunState;
use super::store::Store;
use crate::acquisition::faults::AFTER_A_FAULT;
use crate::model::{Error, Result, Role};
use crate::recording::{Index, Writer};
use crate::sampler::Sampler;
use crate::settings::Layers;
use crate::snapshot::ScheduleProgress;

pub struct RunSetup<'a> {
    pub sampler: Sampler,
    /// Without one, scans go to the journal.
    pub file: Option<Writer>,
    /// What that file holds of earlier runs. The numbers of scans and measurements go on from theirs.
    pub earlier: &'a Index,
    pub layers: Layers,
    /// Without one, it measures a sample until it is asked for something else.
    pub plan: Option<Plan>,
}

pub struct StartedRun {
    pub run: Run,
    /// All of them, as they are recorded.
    pub events: EventReceiver,
}

struct Threads {
    polling: JoinHandle<()>,
    recording: JoinHandle<SavedScans>,
}

/// Dropping it, as a panic does, finishes the recording too.
pub struct Run {
    pub handle: RunHandle,
    /// None once they have ended.
    threads: Option<Threads>,
}

impl Run {
    pub fn start(RunSetup { mut sampler, file, earlier, layers, plan }: RunSetup) -> StartedRun {
        let (sampler_requests, sampler_inbox) = unbounded();
        let (recorder_requests, recorder_inbox) = unbounded();
        let polled = EventQueue::read_by("the disk");
        let recorded = EventQueue::read_by("the processing");
        let shared = SharedRunState::default();
        shared.lock().status.link = sampler.status().clone();
        shared.lock().status.schedule = plan.as_ref().map(|_| ScheduleProgress::default());
        let handle = RunHandle { sampler_requests, recorder_requests, shared: shared.clone(), plan: plan.clone() };

        let mut store = Store::new(file);
        if let Some(end) = earlier.cut_off_end() {
            store.add(end);
        }
        let recorder = Recorder::new(store, layers, shared.clone(), recorded.sender);

        sampler.events().call_off_measurement();
        sampler.events().number_scans_after(earlier.mark.last_scan());
        if plan.is_none() {
            handle.measure(Role::Sample, String::new(), None);
        }
        let last_number = earlier.measurements.last().map_or(0, |last| last.measurement.number);
        let poller = Poller { sampler, schedule: plan.map(Schedule::new), last_number, shared };

        let polling = std::thread::spawn(move || poller.run(&sampler_inbox, polled.sender));
        let recording = std::thread::spawn(move || recorder.run(&polled.receiver, &recorder_inbox));
        StartedRun { run: Self { handle, threads: Some(Threads { polling, recording }) }, events: recorded.receiver }
    }

    /// Whether one of its threads has ended by a panic.
    pub fn has_failed(&self) -> bool {
        self.threads.as_ref().is_some_and(|threads| threads.polling.is_finished() || threads.recording.is_finished())
    }

    /// Stops the sampler and closes what is being written, which then says that it ended for `reason`.
    pub fn finish(&mut self, reason: &str) -> Result<SavedScans> {
        let Some(threads) = self.threads.take() else { return Ok(SavedScans::default()) };
        self.handle.shared.lock().ending = Some(reason.into());
        // The recorder ends when the polling thread's events do.
        let _ = threads.polling.join();
        threads
            .recording
            .join()
            .map_err(|_| Error::File("the recorder failed; `centerburst repair` closes its file".into()))
    }
}

impl Drop for Run {
    fn drop(&mut self) {
        let _ = self.finish(AFTER_A_FAULT);
    }
}
