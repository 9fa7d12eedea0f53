//! A folder to work in with an empty home, and the means to run the program and read its output.

use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::RecvTimeoutError;
use std::time::{Duration, Instant};

pub const PROGRAM: &str = env!("CARGO_BIN_EXE_centerburst");

/// This only keeps a fault from hanging the tests.
const PATIENCE: Duration = Duration::from_secs(60);

/// Waits for something that should happen soon.
#[track_caller]
pub fn eventually(mut happened: impl FnMut() -> bool, otherwise: impl Fn() -> String) {
    let start = Instant::now();
    while !happened() {
        assert!(start.elapsed() < PATIENCE, "{}", otherwise());
        std::thread::sleep(Duration::from_millis(20));
    }
}

/// The arguments in `line`, where `DATA/` is the folder of real instruments' files and `REPO/` the checkout.
pub fn arguments(line: &str) -> Vec<String> {
    let placed = |word: &str| match word.split_once('/') {
        Some(("DATA", rest)) => data().join(rest).display().to_string(),
        Some(("REPO", rest)) => format!("{}/{rest}", env!("CARGO_MANIFEST_DIR")),
        _ => word.into(),
    };
    line.split_whitespace().map(placed).collect()
}

pub fn data() -> PathBuf {
    std::path::absolute(
        std::env::var("CENTERBURST_DATA").expect("CENTERBURST_DATA names the folder of instrument files"),
    )
    .unwrap()
}

/// A process that is ended when the test is.
pub struct Running(pub Child);

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

pub fn signal(pid: u32, name: &str) {
    assert!(Command::new("sh").args(["-c", &format!("kill -{name} {pid}")]).status().unwrap().success());
}

pub struct Desk(tempfile::TempDir);

impl Desk {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn folder(&self) -> &Path {
        self.0.path()
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn command(&self, line: &str) -> Command {
        let mut command = Command::new(PROGRAM);
        command
            .args(arguments(line))
            .current_dir(self.folder())
            .env_clear()
            .env("HOME", self.folder())
            .env("TMPDIR", self.folder());
        command
    }

    /// The exit status, standard output and standard error.
    pub fn run(&self, line: &str) -> (i32, String, String) {
        let child =
            self.command(line).stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        let (pid, (_alive, ended)) = (child.id(), std::sync::mpsc::channel::<()>());
        std::thread::spawn(move || {
            (ended.recv_timeout(2 * PATIENCE) == Err(RecvTimeoutError::Timeout)).then(|| signal(pid, "KILL"))
        });
        let output = child.wait_with_output().unwrap();
        (
            output.status.code().unwrap_or(-1),
            String::from_utf8(output.stdout).unwrap(),
            String::from_utf8(output.stderr).unwrap(),
        )
    }

    #[track_caller]
    pub fn ok(&self, line: &str) -> String {
        let (status, output, errors) = self.run(line);
        assert_eq!(status, 0, "{line}: {errors}");
        output
    }

    /// Checks that the command ends with `status`, having said `words` on standard error.
    #[track_caller]
    pub fn says(&self, line: &str, status: i32, words: &str) {
        let (found, _, errors) = self.run(line);
        assert!(found == status && errors.contains(words), "{line}: status {found}: {errors}");
    }

    /// The rows of the CSV that the command prints.
    #[track_caller]
    pub fn rows(&self, line: &str) -> Vec<Vec<f64>> {
        self.ok(line)
            .lines()
            .skip(1)
            .map(|row| row.split(',').map(|cell| cell.parse().unwrap_or(f64::NAN)).collect())
            .collect()
    }

    #[track_caller]
    pub fn info(&self, file: &str) -> serde_json::Value {
        serde_json::from_str(&self.ok(&format!("info {file} --json"))).unwrap()
    }

    /// Starts `centerburst simulate`, and gives its port.
    pub fn simulate(&self, flags: &str) -> (Running, String) {
        let mut child = Running(
            self.command(&format!("simulate {flags}")).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap(),
        );
        let port = BufReader::new(child.0.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        (child, port)
    }
}

/// The row with the largest y.
pub fn highest(rows: &[Vec<f64>]) -> (f64, f64) {
    rows.iter()
        .filter(|row| row[1].is_finite())
        .max_by(|a, b| a[1].total_cmp(&b[1]))
        .map(|row| (row[0], row[1]))
        .unwrap()
}

/// The RMS difference of two spectra on one grid, over the peak of the second.
#[track_caller]
pub fn disagreement(ours: &[Vec<f64>], theirs: &[Vec<f64>]) -> f64 {
    let mut theirs = theirs.to_vec();
    theirs.sort_by(|a, b| a[0].total_cmp(&b[0]));
    assert_eq!(ours.len(), theirs.len());
    assert!(ours.iter().zip(&theirs).all(|(a, b)| (a[0] - b[0]).abs() < 2e-3), "the axes differ");
    let squares: f64 = ours.iter().zip(&theirs).map(|(a, b)| (a[1] - b[1]).powi(2)).sum();
    (squares / ours.len() as f64).sqrt() / highest(&theirs).1
}
