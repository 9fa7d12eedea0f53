//! A recording as a source: played at its own pace, sought in, or followed as it grows.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::interface::{Action, Source, SourceState};
use crate::dataset::{BackgroundFile, coadd_recorded, session_at};
use crate::model::{Error, Event, Note, NoteKind, Result, Role};
use crate::pipeline::{MeasurementScans, Session};
use crate::recording::{Index, Reader, is_recording};
use crate::settings::{Layer, Layers, Settings};
use crate::snapshot::{Notice, Playback, Progress, SourceInfo};

/// How long indexing, or catching up, goes on before the next frame.
const SLICE: Duration = Duration::from_millis(40);
/// A seek co-adds from the start of the measurement if that is no more samples back than this.
const REACH_BACK: u64 = 16 << 20;
/// A longer pause in the recording is played as this long, in nanoseconds.
const LONGEST_PAUSE: u64 = 2_000_000_000;

pub struct Player {
    path: PathBuf,
    index: Index,
    indexer: Reader,
    indexed: bool,
    damage_told: usize,
    reader: Reader,
    session: Session,
    /// The last background that a seek needed.
    background: Option<(usize, MeasurementScans)>,
    background_file: BackgroundFile,
    settings: Arc<Settings>,
    data: Layer,
    place: u64,
    /// The place to hurry to.
    goal: Option<u64>,
    /// A seek, as a share of the whole, that waits for the index.
    wanted: Option<f64>,
    /// Where co-adding began, if a far seek skipped the start of the measurement.
    skipped_to: Option<u64>,
    playing: bool,
    following: bool,
    speed: f64,
    /// A moment, and the recording's time then.
    clock: Option<(Instant, u64)>,
}

impl Player {
    pub fn open(path: &Path, following: bool, layers: &Layers) -> Result<Self> {
        let open = || Reader::open(path).map(|reader| reader.following(following));
        let (mut index, mut indexer) = (Index::default(), open()?);
        if !is_recording(path) {
            return Err(Error::File(format!(
                "{} is not a recording, and only a recording can be followed",
                path.display()
            )));
        }
        let indexed = index.extend(&mut indexer, Some(Instant::now() + SLICE))?;
        if indexed && !following {
            index.check(path)?;
        }
        let settings = Arc::new(layers.resolve()?);
        Ok(Self {
            path: path.into(),
            data: index.settings_at(0),
            index,
            indexer,
            indexed,
            damage_told: 0,
            reader: open()?,
            session: Session::new(Arc::clone(&settings)),
            background: None,
            background_file: BackgroundFile::default(),
            settings,
            place: 0,
            goal: Some(1),
            wanted: following.then_some(1.0),
            skipped_to: None,
            playing: true,
            following,
            speed: 1.0,
            clock: None,
        })
    }

    fn seek(&mut self, place: u64, reach_back: u64) -> Result<()> {
        let place = place.max(1).min(self.index.scans);
        let Some(take) = self.index.measurement_at(place) else { return Ok(()) };
        let (start, role) = (self.index.measurements[take].start, self.index.measurements[take].measurement.role);
        let near = |from: u64| (place - from).saturating_mul(self.index.points.into()) <= reach_back;
        (self.goal, self.clock) = (Some(place), None);
        if (start + 1..=place).contains(&self.place) && near(self.place) {
            return Ok(());
        }
        let watched = role == Role::Monitor;
        self.place = if !watched && near(start.min(place)) { start } else { place.saturating_sub(1).max(start) };
        self.skipped_to = (self.place > start && !watched).then_some(self.place + 1);
        self.data = self.index.settings_at(self.place);
        self.session = session_at(&self.index, take, &self.settings);
        if let Some(wanted) = self.index.background_of(take) {
            let known = self
                .background
                .take()
                .and_then(|(take, mut series)| (take == wanted && series.adopt(&self.settings)).then_some(series));
            let series = known.map_or_else(|| coadd_recorded(&self.path, &self.index, wanted, &self.settings), Ok)?;
            (self.session.background, self.background) = (Some(series.clone()), Some((wanted, series)));
        }
        self.index.seek(&mut self.reader, self.place)
    }

    fn adopt(&mut self, layers: &Layers) -> Result<()> {
        let settings = layers.with_data(self.data.clone()).resolve()?;
        if settings != *self.settings {
            self.settings = Arc::new(settings);
            if !self.session.adopt(&self.settings) {
                let place = self.goal.unwrap_or(std::mem::take(&mut self.place));
                self.place = 0;
                return self.seek(place, REACH_BACK);
            }
        }
        Ok(())
    }

    /// Plays what is due, or hurries toward the goal; `true` if anything was played.
    fn play(&mut self, layers: &Layers, deadline: Option<Instant>, notices: &mut Vec<Notice>) -> Result<bool> {
        let mut played = false;
        while deadline.is_none_or(|deadline| Instant::now() < deadline) {
            self.goal.take_if(|goal| self.place >= *goal);
            if self.goal.is_none() && !self.playing {
                break;
            }
            let Some(time) = self.reader.peek()?.map(|next| next.time) else {
                self.goal = None;
                self.playing &= self.following && !self.reader.finished;
                return Ok(played || !self.playing);
            };
            if self.goal.is_none() && !self.following {
                let (then, at) = *self.clock.get_or_insert((Instant::now(), time));
                let due = at.saturating_add((then.elapsed().as_nanos() as f64 * self.speed) as u64);
                if time > due {
                    self.clock = Some((Instant::now(), due.max(time.saturating_sub(LONGEST_PAUSE))));
                    break;
                }
            }
            let Some(timed) = self.reader.next()? else { break };
            played = true;
            let before = self.session.current.measurement.number;
            self.session.feed_timed(&timed);
            self.skipped_to.take_if(|_| self.session.current.measurement.number != before);
            match timed.event {
                Event::ScanEnd(_) => self.place += 1,
                Event::Settings(data) => {
                    self.data = crate::settings::only_known(data);
                    self.adopt(layers)?;
                }
                Event::Fault(text) if self.goal.is_none() => notices.push(Notice::trouble(format!("recorded: {text}"))),
                _ => {}
            }
        }
        Ok(played)
    }

    fn step(&mut self, layers: &Layers, deadline: Option<Instant>, notices: &mut Vec<Notice>) -> Result<bool> {
        let before = (self.index.scans, self.indexed, self.goal);
        if !self.indexed || self.following {
            self.indexed |= self.index.extend(&mut self.indexer, deadline)?;
        }
        notices.extend(self.index.damage[self.damage_told..].iter().map(Notice::trouble));
        self.damage_told = self.index.damage.len();
        self.adopt(layers)?;
        if let Some(share) = self.wanted.take_if(|_| self.indexed) {
            self.seek((share * self.index.scans as f64).round() as u64, REACH_BACK)?;
            self.adopt(layers)?;
        }
        let played = self.play(layers, deadline.map(|_| Instant::now() + SLICE), notices)?;
        Ok(played || before != (self.index.scans, self.indexed, self.goal))
    }
}

impl Source for Player {
    fn advance(&mut self, layers: &Layers, notices: &mut Vec<Notice>) -> bool {
        self.step(layers, Some(Instant::now() + SLICE), notices).unwrap_or_else(|error| {
            (self.playing, self.following, self.indexed, self.goal) = (false, false, true, None);
            notices.push(Notice::trouble(error.to_string()));
            true
        })
    }

    fn pace(&self) -> Option<Duration> {
        let busy = !self.indexed || self.goal.is_some() || self.wanted.is_some();
        (busy || self.playing).then(|| Duration::from_millis(if busy { 0 } else { 50 }))
    }

    fn skip_to_end(&mut self, layers: &Layers) {
        (self.playing, self.wanted) = (false, None);
        let mut finish = || {
            self.step(layers, None, &mut Vec::new())?;
            self.seek(self.index.last_measurement().map_or(0, |take| self.index.end_of(take)), u64::MAX)?;
            self.step(layers, None, &mut Vec::new())?;
            self.data = self.index.settings_at(self.index.scans);
            self.step(layers, None, &mut Vec::new())
        };
        let _ = finish();
    }

    fn state(&mut self, layers: &Layers) -> Result<SourceState> {
        let playback = Playback {
            place: self.place,
            scans: self.index.scans.max(self.place),
            measurement: self.index.measurement_at(self.place).map_or(0, |take| take + 1),
            measurements: self.index.measurements.len(),
            playing: self.playing,
            following: self.following,
            speed: self.speed,
            busy: !self.indexed || self.goal.is_some(),
        };
        let about = SourceInfo {
            title: self.path.file_name().unwrap_or_default().to_string_lossy().into(),
            progress: Progress::Replay(playback),
            recorded_settings: self.data.clone(),
            notes: self
                .skipped_to
                .iter()
                .map(|from| {
                    Note::new(
                        NoteKind::PartlyCoadded,
                        format!("co-added from scan {from} only, after a far seek; `centerburst process` co-adds all"),
                    )
                })
                .collect(),
            ..SourceInfo::default()
        };
        Ok(SourceState::of_session(
            &mut self.session,
            &mut self.background_file,
            Arc::clone(&self.settings),
            layers,
            about,
        ))
    }

    fn obey(&mut self, action: Action, _: &mut Vec<Notice>) -> Result<()> {
        let here = self.goal.unwrap_or(self.place);
        self.clock = None;
        match action {
            Action::PlayPause => {
                self.playing = !self.playing;
                if self.playing && here >= self.index.scans && self.indexed && !self.following {
                    self.place = 0;
                    return self.seek(1, REACH_BACK);
                }
            }
            Action::Step(by) => {
                self.playing = false;
                return self.seek(here.saturating_add_signed(by), REACH_BACK);
            }
            Action::Seek(share) => self.wanted = Some(share.clamp(0.0, 1.0)),
            Action::Speed(factor) => self.speed = (self.speed * factor).clamp(1.0 / 16.0, 1024.0),
            Action::StepMeasurement(by) => {
                let now = self.index.measurement_at(here).unwrap_or(0);
                let mut full =
                    (0..self.index.measurements.len()).filter(|take| self.index.measurements[*take].complete > 0);
                let take = if by > 0 { full.find(|take| *take > now) } else { full.rfind(|take| *take < now) };
                self.playing = false;
                return self.seek(self.index.end_of(take.unwrap_or(now)), REACH_BACK);
            }
            other => return Err(other.refusal()),
        }
        Ok(())
    }
}
