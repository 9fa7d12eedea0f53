//! A run in a few words, for `attach --list`.

use std::path::Path;

use crate::console::link::{PROTOCOL, RunDescription};
use crate::model::text::countdown;
use crate::sampler::simulator;
use crate::snapshot::RunStatus;

/// `path` as any process of the user's would have to name it.
pub fn absolute(path: &Path) -> String {
    std::path::absolute(path).unwrap_or(path.into()).display().to_string()
}

/// `terminal` says whether one is attached.
pub fn describe(run: &RunStatus, terminal: &str) -> RunDescription {
    let RunStatus { link, storage, schedule, .. } = run;
    let mut state = vec![link.state.name().to_string()];
    state.extend(schedule.and_then(|schedule| schedule.next_in).map(|time| format!("next in {}", countdown(time))));
    state.extend(storage.alarm.as_ref().map(|_| "NOT RECORDING".into()));
    state.extend(storage.scans_out_of_place());
    state.push(terminal.into());
    RunDescription {
        protocol: PROTOCOL,
        process: std::process::id(),
        command: if schedule.is_some() { "record" } else { "console" }.into(),
        port: if link.port == simulator::NAME { link.port.clone() } else { absolute(Path::new(&link.port)) },
        file: storage.file.as_deref().map(absolute),
        scans: link.complete_scans,
        state: state.join(", "),
    }
}
