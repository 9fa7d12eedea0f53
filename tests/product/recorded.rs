//! Starting runs, and looking into what they record.

use std::fs::File;

use serde_json::Value;

use crate::sandbox::Sandbox;
use crate::support::{Device, Process, eventually};

/// Starts `centerburst record`, with its messages going to the file `log`.
pub fn start_recording(sandbox: &Sandbox, arguments: &str) -> Process {
    let log = File::create(sandbox.path("log")).unwrap();
    Process::start(sandbox.command(&format!("record {arguments}")).stderr(log))
}

/// One of the counts that `info` gives, or 0 while the file cannot be read yet.
pub fn count(sandbox: &Sandbox, file: &str, key: &str) -> u64 {
    let printed = sandbox.run(&format!("info {file} --json")).stdout;
    let info: Value = serde_json::from_str(&printed).unwrap_or_default();
    info[key].as_u64().unwrap_or(0)
}

#[track_caller]
pub fn until_it_has(sandbox: &Sandbox, file: &str, key: &str, least: u64) {
    eventually(|| count(sandbox, file, key) >= least, || format!("{file} never had {least} {key}"));
}

/// Waits until the recording has gained so many scans.
#[track_caller]
pub fn until_it_gains(sandbox: &Sandbox, file: &str, scans: u64) {
    until_it_has(sandbox, file, "scans", count(sandbox, file, "scans") + scans);
}

#[track_caller]
pub fn until_listed_as(sandbox: &Sandbox, words: &str) {
    eventually(|| sandbox.ok("attach --list").contains(words), || sandbox.ok("attach --list"));
}

/// Checks that the recording is finished, and says that it ended for a reason with these `words`.
#[track_caller]
pub fn assert_ended(sandbox: &Sandbox, file: &str, words: &str) {
    let info = sandbox.info(file);
    assert!(info["finished"] == true && info["ended"].as_str().is_some_and(|reason| reason.contains(words)), "{info}");
}

/// The samples of each complete scan of a recording.
pub fn scans_in(sandbox: &Sandbox, file: &str) -> Vec<Vec<f64>> {
    if count(sandbox, file, "scans") == 0 {
        return Vec::new();
    }
    let rows = sandbox.rows(&format!("convert {file}"));
    let column = |index: usize| rows.iter().map(|row| row[index]).collect();
    (1..rows[0].len()).map(column).collect()
}

/// The first so many scans that `simulate` makes with these flags.
pub fn first_scans_of_simulator(flags: &str, scans: usize) -> Vec<Vec<f64>> {
    let sandbox = Sandbox::new();
    let simulator = sandbox.simulate(&format!("{flags} --rate 1000"));
    sandbox.ok(&format!("record {} -o all.mcap --scans {scans}", simulator.port));
    scans_in(&sandbox, "all.mcap")
}

pub fn recordings_in(sandbox: &Sandbox) -> Vec<String> {
    let mut names = sandbox.names_in(".");
    names.retain(|name| name.ends_with(".mcap"));
    names
}

/// Starts a simulator and links `by-id` to its port, as udev does.
pub fn plug_in(sandbox: &Sandbox) -> Device {
    let simulator = sandbox.simulate("--rate 20");
    std::os::unix::fs::symlink(&simulator.port, sandbox.path("by-id")).unwrap();
    simulator
}

pub fn unplug(sandbox: &Sandbox, simulator: Device) {
    // The link goes first, since the port's name may at once be given to another test's port.
    std::fs::remove_file(sandbox.path("by-id")).unwrap();
    drop(simulator);
}
