//! The thread that owns the sampler.

use std::path::{Path, PathBuf};

use crossbeam_channel::{Receiver, TryRecvError};

use super::queue::EventSender;
use super::shared::SharedRunState;
use crate::acquisition::download::Download;
use crate::model::Measurement;
use crate::sampler::Sampler;
use crate::settings::Layers;
use crate::snapshot::DownloadProgress;

pub enum SamplerRequest {
    Begin {
        measurement: Measurement,
        /// It ends after so many complete scans.
        scan_limit: Option<u64>,
    },
    /// Fetches the stored scans into a new recording.
    Download {
        path: PathBuf,
        /// Whether to erase them from the sampler afterwards.
        erase: bool,
        layers: Layers,
    },
}

/// Polls until nobody can send a request any more.
pub fn poll(
    mut sampler: Sampler,
    requests: &Receiver<SamplerRequest>,
    mut to_recorder: EventSender,
    shared: &SharedRunState,
) {
    loop {
        match requests.try_recv() {
            Ok(SamplerRequest::Begin { measurement, scan_limit }) => sampler.begin_measurement(measurement, scan_limit),
            Ok(SamplerRequest::Download { path, erase, layers }) => {
                download(&mut sampler, &path, erase, &layers, shared)
            }
            Err(TryRecvError::Disconnected) => return,
            Err(TryRecvError::Empty) => {}
        }
        let was_measuring = sampler.is_measuring();
        to_recorder.send(sampler.poll(&mut |_, _| {}));

        let status = &mut shared.lock().status;
        status.link.clone_from(sampler.status());
        if was_measuring && !sampler.is_measuring() {
            status.finished_measurements += 1;
        }
    }
}

fn download(sampler: &mut Sampler, path: &Path, erase: bool, layers: &Layers, shared: &SharedRunState) {
    let show_progress = |fetched, stored| {
        let mut state = shared.lock();
        state.status.download = Some(DownloadProgress { fetched, stored });
        !state.is_closing
    };
    let result = Download { path, force: false, erase, layers }.run(sampler, show_progress);
    let mut state = shared.lock();
    state.status.download = None;
    state.download_result = Some(result);
}
