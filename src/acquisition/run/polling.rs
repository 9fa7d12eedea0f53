//! The thread that owns the sampler. It keeps the schedule too, so that no terminal can delay a measurement.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use crossbeam_channel::Receiver;

use super::queue::EventSender;
use super::schedule::{Remark, Schedule};
use super::shared::SharedRunState;
use crate::acquisition::download::Download;
use crate::acquisition::faults::panic_if_asked;
use crate::model::text::time_span;
use crate::model::{Measurement, Role};
use crate::sampler::{Announcement, LinkState, Sampler};
use crate::settings::Layers;
use crate::snapshot::{DownloadProgress, Notice};

/// For a shorter pause the sampler is left scanning.
const SHORTEST_REST: Duration = Duration::from_millis(250);

pub enum SamplerRequest {
    /// Begins a measurement, of `target` scans or without end.
    Measure { role: Role, name: String, target: Option<u32> },
    /// Fetches the stored scans into a new recording.
    Download {
        path: PathBuf,
        /// Whether to erase them from the sampler afterwards.
        erase: bool,
        layers: Layers,
    },
}

pub struct Poller {
    pub sampler: Sampler,
    /// The run of `record` has one.
    pub schedule: Option<Schedule>,
    /// The number of the last measurement that was begun.
    pub last_number: u32,
    pub shared: SharedRunState,
}

impl Poller {
    /// Polls until the run is to end.
    pub fn run(mut self, requests: &Receiver<SamplerRequest>, mut to_recorder: EventSender) {
        let start = Instant::now();
        while self.shared.lock().ending.is_none() {
            panic_if_asked("poller");
            if self.is_free_for_requests()
                && let Ok(request) = requests.try_recv()
            {
                self.obey(request);
            }
            self.begin_or_rest(start.elapsed());
            to_recorder.send(self.sampler.poll(&mut |_, _| {}));
            self.follow_measurement(start.elapsed());

            let mut state = self.shared.lock();
            state.missed_scans = to_recorder.lost_scans();
            state.status.link.clone_from(self.sampler.status());
            state.status.schedule = self.schedule.as_ref().map(|schedule| schedule.progress(start.elapsed()));
        }
        to_recorder.send(self.sampler.events().collect_events());
    }

    /// A scheduled measurement of a set number of scans is not interrupted.
    fn is_free_for_requests(&self) -> bool {
        !self.schedule.as_ref().is_some_and(|schedule| schedule.is_measuring() && schedule.plan.scans.is_some())
    }

    fn obey(&mut self, request: SamplerRequest) {
        match request {
            SamplerRequest::Measure { role, name, target } => {
                // Between scheduled measurements it must end by itself. Otherwise it goes on until the next.
                let has_times = self.schedule.as_ref().is_some_and(|schedule| schedule.plan.every.is_some());
                let scan_limit = target.filter(|_| has_times).map(u64::from);
                self.last_number += 1;
                let measurement = Measurement { number: self.last_number, role, name, target };
                self.sampler.begin_measurement(measurement, scan_limit, Announcement::AtOnce);
            }
            SamplerRequest::Download { path, erase, layers } => self.download(&path, erase, &layers),
        }
    }

    /// Between two measurements, begins the next if it is due, and else rests the sampler.
    fn begin_or_rest(&mut self, now: Duration) {
        let Some(schedule) = &mut self.schedule else { return };
        if self.sampler.events().is_measuring() || schedule.is_done() {
            return;
        }
        let time_to_next = schedule.time_to_next(now);
        if time_to_next >= SHORTEST_REST {
            self.sampler.rest();
        } else if time_to_next.is_zero() {
            schedule.begin();
            self.last_number += 1;
            let plan = &schedule.plan;
            let measurement =
                Measurement { number: self.last_number, role: plan.role, name: plan.name.clone(), target: None };
            self.sampler.begin_measurement(measurement, plan.scans, Announcement::WithFirstScan);
        }
    }

    /// Tells the schedule how its measurement is doing.
    fn follow_measurement(&mut self, now: Duration) {
        let Some(schedule) = self.schedule.as_mut().filter(|schedule| schedule.is_measuring()) else { return };
        let link_state = self.sampler.status().state;
        let events = self.sampler.events();
        schedule.observe(now, !events.awaits_first_scan(), link_state.is_outage());
        if let Some(skipped) = schedule.take_skipped() {
            events.add_fault(skipped);
        }
        // A sampler that is only silent may be slow to start, and is waited for.
        if link_state == LinkState::Unplugged && schedule.call_off_if_missed(now) {
            events.call_off_measurement();
            self.last_number -= 1;
            return;
        }
        if events.is_measuring() {
            return;
        }
        let number = self.last_number;
        let log_lines = &mut self.shared.lock().log_lines;
        log_lines.extend(schedule.plan.every.map(|_| format!("measurement {number} is complete")));
        match schedule.complete(now) {
            Some(Remark::Interrupted(length)) => events.add_fault(format!(
                "measurement {number} was interrupted, so its scans are spread over {}",
                time_span(length)
            )),
            Some(Remark::LongerThanInterval(length)) => log_lines.push(format!(
                "a measurement takes {}, which is longer than --every, so each follows the last at once",
                time_span(length)
            )),
            None => {}
        }
    }

    fn download(&mut self, path: &Path, erase: bool, layers: &Layers) {
        let show_progress = |fetched, stored| {
            let mut state = self.shared.lock();
            state.status.download = Some(DownloadProgress { fetched, stored });
            state.ending.is_none()
        };
        let result = Download { path, force: false, erase, layers }.run(&mut self.sampler, show_progress);
        let mut state = self.shared.lock();
        state.status.download = None;
        state.notices.push(result.map_or_else(Notice::from, Notice::info));
    }
}
