//! The top line: the source, how far it has come, and where its scans go.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use ratatui::widgets::Widget;

use super::theme::{ACCENT, BAD, BOLD, DIM, GOOD, PLAIN, span};
use crate::console::state::State;
use crate::model::text::{byte_size, countdown, counted, ending, rounded};
use crate::model::{Measurement, Role};
use crate::sampler::{LinkState, simulator};
use crate::snapshot::{DownloadProgress, Following, Playback, Progress, RunStatus, Snapshot, Storage};

/// From this width the right end names the recording's file, or the replay's measurement.
const MIN_WIDTH_FOR_DETAILS: u16 = 110;
/// The most columns for the name of a sample, and for the path of a recording.
const SAMPLE_NAME_WIDTH: usize = 20;
const PATH_WIDTH: usize = 30;
const PROGRESS_BAR_WIDTH: u64 = 10;
/// A higher signal-to-noise ratio is that of data without noise, and is not shown.
const MAX_SIGNAL_TO_NOISE: f64 = 1e9;

/// The order in which the parts give way on a narrow screen: the last of these goes first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    /// It never gives way.
    Essential,
    ScanCount,
    SignalToNoise,
    SampleNameOrStoredScans,
    TitleOrProgressBar,
    BusyMark,
    Rate,
    InstrumentName,
}

struct Part {
    rank: Rank,
    text: Span<'static>,
}

/// The left of the line, in the order that it is read.
#[derive(Default)]
struct Parts {
    list: Vec<Part>,
}

pub fn draw(state: &State, area: Rect, buffer: &mut Buffer) {
    let mut right_end = Line::default();
    match &state.latest.source.progress {
        Progress::Live(run) => right_end.push_span(where_scans_go(&run.storage, area.width)),
        Progress::Replay(playback) => right_end.push_span(place_in_replay(playback, area.width)),
        Progress::None => {}
    }
    right_end.push_span(" ");

    let mut parts = Parts::of(state, area.width);
    parts.drop_to_fit(usize::from(area.width).saturating_sub(right_end.width()));
    right_end.right_aligned().render(area, buffer);
    parts.into_line().render(area, buffer);
}

impl Parts {
    fn of(state: &State, screen_width: u16) -> Self {
        let snapshot = &state.latest;
        let source = &snapshot.source;
        let mut parts = Self::default();
        // The simulator's own name would only repeat the word after it.
        if !(source.instrument.simulated && source.title == simulator::NAME) {
            parts.add(Rank::TitleOrProgressBar, ending(&source.title, usize::from(screen_width) / 3), BOLD);
        }
        if source.instrument.simulated {
            parts.add(Rank::Essential, "simulated", ACCENT);
        }
        match &source.progress {
            Progress::Live(run) => {
                let style = if matches!(run.link.state, LinkState::Live | LinkState::Resting) { GOOD } else { BAD };
                parts.add(Rank::Essential, format!("● {}", run.link.state.name()), style);
            }
            Progress::Replay(playback) if playback.following == Some(Following::CutOff) => {
                parts.add(Rank::Essential, "‖ recorder gone", BAD);
            }
            Progress::Replay(playback) => parts.add(Rank::Essential, replay_mode(playback), GOOD),
            Progress::None => parts.add(Rank::InstrumentName, &source.instrument.name, DIM),
        }
        parts.add_scans(snapshot);
        if let Some(run) = snapshot.run() {
            parts.add_sampler(run);
        }
        if state.is_frozen {
            parts.add(Rank::Essential, "HELD", ACCENT.reversed());
        }
        if state.awaits_engine() {
            parts.add(Rank::BusyMark, "…", DIM);
        }
        parts
    }

    fn add(&mut self, rank: Rank, text: impl AsRef<str>, style: Style) {
        let text = span(text, style);
        if text.width() > 0 {
            self.list.push(Part { rank, text });
        }
    }

    /// What is being measured, how many scans it has, and how good they are.
    fn add_scans(&mut self, snapshot: &Snapshot) {
        let screening = &snapshot.source.screening;
        match &snapshot.source.measurement {
            Some(measurement) if measurement.role == Role::Monitor => self.add(Rank::ScanCount, "monitor", PLAIN),
            Some(measurement) => self.add_measurement(measurement, screening.accepted),
            None if screening.accepted > 0 => self.add(Rank::ScanCount, counted(screening.accepted, "scan"), PLAIN),
            None => return,
        }
        let target = snapshot.source.measurement.as_ref().and_then(|measurement| measurement.target);
        if let Some(target) = target
            && snapshot.is_counting()
        {
            self.add(Rank::TitleOrProgressBar, progress_bar(screening.accepted, target), GOOD);
        }
        if let Some(ratio) = snapshot.readouts.signal_to_noise
            && ratio < MAX_SIGNAL_TO_NOISE
        {
            self.add(Rank::SignalToNoise, format!("SNR {}", rounded(ratio, 2)), PLAIN);
        }
        if screening.rejected > 0 {
            self.add(Rank::ScanCount, format!("{} rejected", screening.rejected), BAD);
        }
    }

    fn add_measurement(&mut self, measurement: &Measurement, accepted_scans: u64) {
        let name = if measurement.name.is_empty() { measurement.role.name() } else { &measurement.name };
        self.add(Rank::SampleNameOrStoredScans, ending(name, SAMPLE_NAME_WIDTH), BOLD);
        let count = match measurement.target {
            Some(target) => format!("scan {accepted_scans}/{target}"),
            None => counted(accepted_scans, "scan"),
        };
        self.add(Rank::ScanCount, count, PLAIN);
    }

    /// What has been lost, when the sampler is to send and how fast it does, and what it has stored.
    fn add_sampler(&mut self, run: &RunStatus) {
        if run.storage.lost > 0 {
            self.add(Rank::Essential, format!("{} lost", run.storage.lost), BAD.reversed());
        }
        if let Some(time) = run.schedule.and_then(|schedule| schedule.next_in) {
            self.add(Rank::SampleNameOrStoredScans, format!("next in {}", countdown(time)), DIM);
        }
        if run.link.scans_per_second > 0.0 {
            self.add(Rank::Rate, format!("{}/s", rounded(run.link.scans_per_second, 2)), DIM);
        }
        if let Some(DownloadProgress { fetched, stored }) = run.download {
            self.add(Rank::Essential, format!("downloading {fetched}/{stored}"), ACCENT);
        } else if run.link.stored_scans > 0 {
            self.add(Rank::SampleNameOrStoredScans, format!("{} stored", run.link.stored_scans), ACCENT);
        }
    }

    /// With a space at each end of each part.
    fn width(&self) -> usize {
        self.list.iter().map(|part| part.text.width() + 2).sum()
    }

    /// Of two parts of one rank, the later goes first.
    fn drop_to_fit(&mut self, columns: usize) {
        while self.width() > columns {
            let dispensable = (0..self.list.len()).filter(|index| self.list[*index].rank != Rank::Essential);
            let Some(least_needed) = dispensable.max_by_key(|index| self.list[*index].rank) else { return };
            self.list.remove(least_needed);
        }
    }

    fn into_line(self) -> Line<'static> {
        self.list.into_iter().flat_map(|part| [" ".into(), part.text, " ".into()]).collect()
    }
}

fn progress_bar(accepted_scans: u64, target: u32) -> String {
    let filled = PROGRESS_BAR_WIDTH * accepted_scans / u64::from(target);
    let empty = PROGRESS_BAR_WIDTH - filled;
    "█".repeat(filled as usize) + &"░".repeat(empty as usize)
}

fn replay_mode(playback: &Playback) -> String {
    if playback.busy {
        "… seeking".into()
    } else if playback.playing && playback.following == Some(Following::Finished) {
        "‖ end".into()
    } else if playback.playing && playback.following.is_some() {
        "● following".into()
    } else if playback.playing {
        format!("▶ {}×", rounded(playback.speed, 3))
    } else if playback.scans_played == playback.scans {
        "‖ end".into()
    } else {
        "‖ paused".into()
    }
}

fn place_in_replay(playback: &Playback, screen_width: u16) -> Span<'static> {
    let scans = format!("{}/{}", playback.scans_played, playback.scans);
    if playback.measurements > 1 && screen_width >= MIN_WIDTH_FOR_DETAILS {
        span(format!("measurement {}/{}  {scans}", playback.measurement, playback.measurements), PLAIN)
    } else {
        span(scans, PLAIN)
    }
}

fn where_scans_go(storage: &Storage, screen_width: u16) -> Span<'static> {
    if storage.alarm.is_some() {
        return span("NOT RECORDING", BAD.reversed());
    }
    let size = byte_size(storage.bytes);
    match &storage.file {
        Some(file) if screen_width >= MIN_WIDTH_FOR_DETAILS => {
            let path = ending(&file.display().to_string(), PATH_WIDTH);
            span(format!("● REC {path}  {size}"), BAD)
        }
        Some(_) => span(format!("● REC {size}"), BAD),
        None if storage.dropped_from_journal > 0 => {
            span(format!("journal, {} dropped", storage.dropped_from_journal), DIM)
        }
        None => span(format!("journal {size}"), DIM),
    }
}
