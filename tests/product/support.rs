//! Where things are, and how to wait for a process and end it.

use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

pub const PROGRAM: &str = env!("CARGO_BIN_EXE_centerburst");

/// A film on the simulated bench, with its background.
pub const BENCH: &str = "REPO/recordings/v1-bench.mcap";

/// Eight scans of a filter that passes 1.95 µm.
pub const FILTER: &str = "REPO/recordings/v1-filter-2um.mcap";

/// This only keeps a fault from hanging the tests.
pub const PATIENCE: Duration = Duration::from_secs(60);

/// With CENTERBURST_LONG set, trials run at the length that the manual reports.
pub fn effort(quick: u64, long: u64) -> u64 {
    if std::env::var_os("CENTERBURST_LONG").is_some() { long } else { quick }
}

/// Waits for something that should happen soon.
#[track_caller]
pub fn eventually(mut happened: impl FnMut() -> bool, complaint: impl Fn() -> String) {
    let start = Instant::now();
    while !happened() {
        assert!(start.elapsed() < PATIENCE, "{}", complaint());
        std::thread::sleep(Duration::from_millis(20));
    }
}

/// A file or folder of the checkout.
pub fn in_repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// One of the real instruments' files.
pub fn in_data(path: &str) -> PathBuf {
    let folder = std::env::var("CENTERBURST_DATA").expect("CENTERBURST_DATA names the folder of instrument files");
    std::path::absolute(folder).unwrap().join(path)
}

/// The arguments in `line`, where `DATA/` is the folder of real instruments' files and `REPO/` the checkout.
pub fn arguments(line: &str) -> Vec<String> {
    let expand = |word: &str| match word.split_once('/') {
        Some(("DATA", path)) => in_data(path).display().to_string(),
        Some(("REPO", path)) => in_repository(path).display().to_string(),
        _ => word.into(),
    };
    line.split_whitespace().map(expand).collect()
}

/// Sends a signal, such as `TERM`, to a process that the test started.
pub fn signal(pid: u32, name: &str) {
    let status = Command::new("sh").args(["-c", &format!("kill -{name} {pid}")]).status().unwrap();
    assert!(status.success());
}

/// A process that is ended when the test is.
pub struct Process {
    child: Child,
}

impl Process {
    pub fn start(command: &mut Command) -> Self {
        Self { child: command.spawn().unwrap() }
    }

    pub fn pid(&self) -> u32 {
        self.child.id()
    }

    pub fn is_running(&mut self) -> bool {
        self.child.try_wait().unwrap().is_none()
    }

    pub fn wait(&mut self) -> ExitStatus {
        self.child.wait().unwrap()
    }

    pub fn kill(&mut self) {
        self.child.kill().unwrap();
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

/// The simulator or the emulated board, on a pseudo-terminal of its own. Dropping it unplugs it.
pub struct Device {
    pub process: Process,
    pub port: String,
}

impl Device {
    /// Starts a command whose first line of output is its port.
    pub fn start(command: &mut Command) -> Self {
        let mut process = Process::start(command.stdout(Stdio::piped()));
        let output = BufReader::new(process.child.stdout.take().unwrap());
        let port = output.lines().next().unwrap().unwrap();
        Self { process, port }
    }
}
