//! What `record` says: a line that is redrawn on a terminal, and a log anywhere else. A thread of its own writes it,
//! since that blocks for as long as a link is stalled.

use std::io::IsTerminal;
use std::thread::JoinHandle;
use std::time::{Duration, Instant, SystemTime};

use crossbeam_channel::{Receiver, Sender, bounded};
use indicatif::ProgressBar;

use super::messages::say;
use crate::console::wait_unless_stalled;
use crate::model::text::{byte_size, countdown, counted, printable};
use crate::snapshot::RunStatus;

const LOG_EVERY: Duration = Duration::from_secs(10);
/// So many lines wait for a stalled terminal. The recording holds the faults among any later ones.
const MAX_WAITING_LINES: usize = 10_000;
/// How long the last lines may take to go out.
const STALL_TIMEOUT: Duration = Duration::from_secs(5);

enum Entry {
    Line {
        time: SystemTime,
        text: String,
    },
    Progress(String),
    /// From here on it is a log.
    ClearProgress,
}

pub struct RecordLog {
    entries: Sender<Entry>,
    writing: JoinHandle<()>,
    dropped_lines: u64,
}

impl RecordLog {
    pub fn new() -> Self {
        let (entries, to_write) = bounded(MAX_WAITING_LINES);
        Self { entries, writing: std::thread::spawn(move || write(&to_write)), dropped_lines: 0 }
    }

    pub fn tell(&mut self, text: impl Into<String>) {
        if self.dropped_lines > 0 && self.entries.is_empty() {
            let lines = counted(std::mem::take(&mut self.dropped_lines), "line");
            self.tell(format!("{lines} of this log could not be written in time"));
        }
        if self.entries.try_send(Entry::Line { time: SystemTime::now(), text: text.into() }).is_err() {
            self.dropped_lines += 1;
        }
    }

    /// `goal` is the number of scans that the run is to have.
    pub fn progress(&self, status: &RunStatus, goal: Option<u64>) {
        if self.entries.is_empty() {
            let _ = self.entries.try_send(Entry::Progress(progress_line(status, goal)));
        }
    }

    /// Writes the last lines. If the terminal is stalled, any further word would block too, so the program ends here.
    pub fn finish(mut self, last_lines: &[String], has_failed: bool) {
        let _ = self.entries.try_send(Entry::ClearProgress);
        last_lines.iter().for_each(|line| self.tell(line));
        drop(self.entries);
        if !wait_unless_stalled(&[self.writing], STALL_TIMEOUT) {
            std::process::exit(has_failed.into());
        }
    }
}

fn progress_line(RunStatus { link, storage, schedule, .. }: &RunStatus, goal: Option<u64>) -> String {
    let goal = goal.map_or(String::new(), |goal| format!(" of {goal}"));
    let pace = match schedule.and_then(|schedule| schedule.next_in) {
        Some(time) => format!("next in {}", countdown(time)),
        None => format!("{:.1}/s", link.scans_per_second),
    };
    let disk = if storage.alarm.is_some() { "NOT RECORDING".into() } else { byte_size(storage.bytes) };
    let line = format!(
        "{}, scan {}{goal}, {} damaged, {pace}, {disk}",
        link.state.name(),
        link.complete_scans,
        link.damaged_scans
    );
    [vec![line], storage.scans_out_of_place()].concat().join(", ")
}

fn write(entries: &Receiver<Entry>) {
    let mut bar = std::io::stderr().is_terminal().then(ProgressBar::new_spinner).filter(|bar| !bar.is_hidden());
    let log = |time, text: &str| say(format!("{} {text}", humantime::format_rfc3339_seconds(time)));
    let mut progress_logged_at = Instant::now();
    for entry in entries {
        match (entry, &bar) {
            (Entry::Line { text, .. }, Some(bar)) => bar.println(printable(&text)),
            (Entry::Line { time, text }, None) => log(time, &text),
            (Entry::Progress(line), Some(bar)) => bar.set_message(line),
            (Entry::Progress(line), None) if progress_logged_at.elapsed() >= LOG_EVERY => {
                progress_logged_at = Instant::now();
                log(SystemTime::now(), &line);
            }
            (Entry::Progress(_), None) => {}
            (Entry::ClearProgress, _) => bar.take().iter().for_each(ProgressBar::finish_and_clear),
        }
    }
}
