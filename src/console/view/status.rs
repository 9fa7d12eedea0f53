//! The top line: the source, how far it has come, and where its scans go.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};
use ratatui::widgets::Widget;

use super::theme::{ACCENT, BAD, BOLD, DIM, GOOD, PLAIN, span};
use crate::console::state::State;
use crate::model::Role;
use crate::model::text::{byte_size, counted, ending, rounded};
use crate::sampler::LinkState;
use crate::snapshot::{Progress, Snapshot};

/// A part of the line, and how soon it gives way on a narrow screen.
type Part = (u8, Span<'static>);

fn measurement(snapshot: &Snapshot) -> Vec<Part> {
    let (screening, mut parts) = (&snapshot.source.screening, Vec::new());
    let progress = match &snapshot.source.measurement {
        Some(it) if it.role == Role::Monitor => "monitor".into(),
        Some(it) => {
            let name = if it.name.is_empty() { it.role.name() } else { &it.name };
            parts.push((3, span(ending(name, 20), BOLD)));
            it.target
                .map_or(counted(screening.accepted, "scan"), |target| format!("scan {}/{target}", screening.accepted))
        }
        None if screening.accepted > 0 => counted(screening.accepted, "scan"),
        None => return parts,
    };
    parts.push((1, span(progress, PLAIN)));
    if let Some(target) =
        snapshot.source.measurement.as_ref().and_then(|it| it.target).filter(|_| snapshot.is_counting())
    {
        let done = (10 * screening.accepted / u64::from(target)) as usize;
        parts.push((4, span("█".repeat(done) + &"░".repeat(10 - done), GOOD)));
    }
    parts.extend(
        snapshot
            .readouts
            .signal_to_noise
            .filter(|ratio| *ratio < 1e9)
            .map(|ratio| (2, span(format!("SNR {}", rounded(ratio, 2)), PLAIN))),
    );
    parts.extend((screening.rejected > 0).then(|| (1, span(format!("{} rejected", screening.rejected), BAD))));
    parts
}

pub fn draw(state: &State, area: Rect, buffer: &mut Buffer) {
    let about = &state.latest.source;
    let mut parts: Vec<Part> = vec![(4, span(ending(&about.title, usize::from(area.width) / 3), BOLD))];
    if about.instrument.simulated {
        parts.retain(|_| about.title != crate::sampler::simulator::NAME);
        parts.push((0, span("simulated", ACCENT)));
    }
    let mut right = Line::default();
    match &about.progress {
        Progress::Live(run) => {
            let link = run.link.state;
            parts.push((0, span(format!("● {}", link.name()), if link == LinkState::Live { GOOD } else { BAD })));
            parts.extend(measurement(&state.latest));
            parts.extend((run.link.rate > 0.0).then(|| (6, span(format!("{}/s", rounded(run.link.rate, 2)), DIM))));
            match (run.download, run.link.stored) {
                (Some(crate::snapshot::DownloadProgress { fetched: done, stored: all }), _) => {
                    parts.push((0, span(format!("downloading {done}/{all}"), ACCENT)))
                }
                (None, 0) => {}
                (None, stored) => parts.push((3, span(format!("{stored} stored"), ACCENT))),
            }
            let size = byte_size(run.storage.bytes);
            right.push_span(match (&run.storage.alarm, &run.storage.file) {
                (Some(_), _) => span("NOT RECORDING", BAD.reversed()),
                (None, Some(_)) if area.width < 110 => span(format!("● REC {size}"), BAD),
                (None, Some(file)) => span(format!("● REC {}  {size}", ending(&file.display().to_string(), 30)), BAD),
                (None, None) => span(
                    if run.storage.wrapped { "journal, oldest dropped".into() } else { format!("journal {size}") },
                    DIM,
                ),
            });
        }
        Progress::Replay(at) => {
            let mode = match (at.busy, at.playing, at.following) {
                (true, ..) => "… seeking".into(),
                (_, true, true) => "● following".into(),
                (_, true, _) => format!("▶ {}×", rounded(at.speed, 3)),
                _ if at.place == at.scans => "‖ end".into(),
                _ => "‖ paused".into(),
            };
            parts.push((0, span(mode, GOOD)));
            parts.extend(measurement(&state.latest));
            let take = if at.measurements > 1 && area.width >= 110 {
                format!("measurement {}/{}  ", at.measurement, at.measurements)
            } else {
                String::new()
            };
            right.push_span(span(format!("{take}{}/{}", at.place, at.scans), PLAIN));
        }
        Progress::None => {
            parts.push((7, span(&about.instrument.name, DIM)));
            parts.extend(measurement(&state.latest));
        }
    }
    parts.extend(state.held.then(|| (0, span("HELD", ACCENT.reversed()))));
    parts.extend(state.is_behind().then(|| (5, span("…", DIM))));
    parts.retain(|part| part.1.width() > 0);
    let room = usize::from(area.width).saturating_sub(right.width() + 1);
    while parts.iter().map(|part| part.1.width() + 2).sum::<usize>() > room
        && let Some(least) = (0..parts.len()).filter(|i| parts[*i].0 > 0).max_by_key(|i| parts[*i].0)
    {
        parts.remove(least);
    }
    right.push_span(" ");
    right.right_aligned().render(area, buffer);
    Line::from_iter(parts.into_iter().flat_map(|part| [" ".into(), part.1, " ".into()])).render(area, buffer);
}
