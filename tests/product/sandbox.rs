//! A folder to work in with an empty home, and the means to run the program there and read its output.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::mpsc::{RecvTimeoutError, channel};

use serde_json::Value;
use tempfile::TempDir;

use crate::spectra::Point;
use crate::support::{Device, PATIENCE, PROGRAM, arguments, signal};

/// The folder of the sockets of runs.
pub const SOCKETS: &str = ".local/state/centerburst/runs";

/// What a command that has ended did.
#[derive(Debug)]
pub struct Finished {
    /// The exit status, or -1 if a signal ended it.
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

pub struct Sandbox {
    folder: TempDir,
}

impl Sandbox {
    pub fn new() -> Self {
        Self { folder: tempfile::tempdir().unwrap() }
    }

    pub fn folder(&self) -> &Path {
        self.folder.path()
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        let path = self.path(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// The names in one of its folders, in order.
    pub fn names_in(&self, folder: &str) -> Vec<String> {
        let entries = std::fs::read_dir(self.path(folder)).unwrap();
        let mut names: Vec<String> = entries.map(|entry| entry.unwrap().file_name().display().to_string()).collect();
        names.sort();
        names
    }

    pub fn command(&self, line: &str) -> Command {
        let mut command = Command::new(PROGRAM);
        command.args(arguments(line)).current_dir(self.folder());
        command.env_clear().env("HOME", self.folder()).env("TMPDIR", self.folder());
        command
    }

    pub fn run(&self, line: &str) -> Finished {
        let mut command = self.command(line);
        let child = command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();

        // A command that hangs is killed. The watch ends when the sender is dropped.
        let pid = child.id();
        let (_sender, watch) = channel::<()>();
        std::thread::spawn(move || {
            if watch.recv_timeout(2 * PATIENCE) == Err(RecvTimeoutError::Timeout) {
                signal(pid, "KILL");
            }
        });

        let output = child.wait_with_output().unwrap();
        Finished {
            status: output.status.code().unwrap_or(-1),
            stdout: String::from_utf8(output.stdout).unwrap(),
            stderr: String::from_utf8(output.stderr).unwrap(),
        }
    }

    /// Checks that the command succeeds, and gives what it printed.
    #[track_caller]
    pub fn ok(&self, line: &str) -> String {
        let finished = self.run(line);
        assert_eq!(finished.status, 0, "{line}: {}", finished.stderr);
        finished.stdout
    }

    /// Checks that the command ends with `status`, having said `words` on standard error.
    #[track_caller]
    pub fn says(&self, line: &str, status: i32, words: &str) {
        let finished = self.run(line);
        assert_eq!(finished.status, status, "{line}: {}", finished.stderr);
        assert!(finished.stderr.contains(words), "{line}: {}", finished.stderr);
    }

    /// The rows of the CSV that the command prints, without its header.
    #[track_caller]
    pub fn rows(&self, line: &str) -> Vec<Vec<f64>> {
        let numbers = |row: &str| row.split(',').map(|cell| cell.parse().unwrap_or(f64::NAN)).collect();
        self.ok(line).lines().skip(1).map(numbers).collect()
    }

    /// The first two columns of the CSV that the command prints.
    #[track_caller]
    pub fn spectrum(&self, line: &str) -> Vec<Point> {
        self.rows(line).iter().map(|row| Point { x: row[0], y: row[1] }).collect()
    }

    #[track_caller]
    pub fn info(&self, file: &str) -> Value {
        serde_json::from_str(&self.ok(&format!("info {file} --json"))).unwrap()
    }

    /// The processes of the runs that are going on in it.
    pub fn running(&self) -> Vec<u32> {
        let listing = self.run("attach --list").stdout;
        listing.lines().filter_map(|row| row.split(' ').next()?.parse().ok()).collect()
    }

    /// Starts `centerburst simulate`.
    pub fn simulate(&self, flags: &str) -> Device {
        Device::start(self.command(&format!("simulate {flags}")).stderr(Stdio::null()))
    }
}

/// A run outlives its terminal, and must not outlive a test that fails.
impl Drop for Sandbox {
    fn drop(&mut self) {
        if self.path(SOCKETS).exists() {
            for process in self.running() {
                self.run(&format!("attach {process} --stop"));
            }
        }
    }
}
