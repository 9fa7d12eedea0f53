//! A recording as a source: played at its own pace, sought in, or followed as it grows.
//!
//! A place in the recording is the number of scans that have ended before it.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::interface::{Action, Source, SourceState};
use super::recorder_watch::RecorderWatch;
use super::replay_clock::ReplayClock;
use crate::dataset::{BackgroundFile, coadd_recorded, session_at};
use crate::model::{Error, Event, Note, NoteKind, Result, Role, TimedEvent};
use crate::pipeline::{MeasurementScans, Session};
use crate::recording::{Index, Reader, is_recording};
use crate::settings::{Layer, Layers, Settings, as_recorded};
use crate::snapshot::{Following, Notice, Playback, Progress, SourceInfo};

/// How long indexing, or catching up, goes on before the next frame.
const TIME_SLICE: Duration = Duration::from_millis(40);
/// How often it looks for events that are due.
const PLAYING_PACE: Duration = Duration::from_millis(50);
/// A seek co-adds from the start of the measurement if that is no more samples back than this.
const REACH_BACK: u64 = 16 << 20;

/// A background that has been co-added from the recording.
struct CoaddedBackground {
    /// Its place in the index's list of measurements.
    measurement: usize,
    scans: MeasurementScans,
}

/// What the screen shows of the work that is going on besides playing.
#[derive(PartialEq)]
struct WorkDone {
    scans_indexed: u64,
    is_indexed: bool,
    goal: Option<u64>,
    following: Option<Following>,
}

pub struct Player {
    path: PathBuf,
    index: Index,
    /// Reads ahead, to build the index.
    index_reader: Reader,
    /// Whether the index has reached the end of the file.
    is_indexed: bool,
    /// How many of the index's damaged parts the user has been told of.
    damage_announced: usize,
    /// Reads what is played.
    reader: Reader,
    session: Session,
    /// The last background that a seek needed.
    background: Option<CoaddedBackground>,
    background_file: BackgroundFile,
    settings: Arc<Settings>,
    /// The settings that were in force at this place.
    recorded_settings: Layer,
    place: u64,
    /// The place to hurry to.
    goal: Option<u64>,
    /// A seek, as a share of the whole, that waits for the index.
    pending_seek: Option<f64>,
    /// The scan at which co-adding began, if a far seek skipped the start of the measurement.
    coadded_from: Option<u64>,
    playing: bool,
    /// There is one while the recording is followed. That goes on after its end, since a later run may add to it.
    following: Option<RecorderWatch>,
    clock: ReplayClock,
}

impl Player {
    pub fn open(path: &Path, following: bool, layers: &Layers) -> Result<Self> {
        let open_reader = || Reader::open(path).map(|reader| reader.following(following));
        let mut index_reader = open_reader()?;
        if !is_recording(path) {
            return Err(Error::File(format!(
                "{} is not a recording, and only a recording can be followed",
                path.display()
            )));
        }
        let mut index = Index::default();
        let is_indexed = index.extend(&mut index_reader, Some(Instant::now() + TIME_SLICE))?;
        if is_indexed && !following {
            index.check(path)?;
        }
        let settings = Arc::new(layers.resolve()?);
        Ok(Self {
            path: path.into(),
            recorded_settings: index.settings_at(0),
            index,
            index_reader,
            is_indexed,
            damage_announced: 0,
            reader: open_reader()?,
            session: Session::new(Arc::clone(&settings)),
            background: None,
            background_file: BackgroundFile::default(),
            settings,
            place: 0,
            goal: Some(1),
            pending_seek: following.then_some(1.0),
            coadded_from: None,
            playing: true,
            following: following.then(RecorderWatch::new),
            clock: ReplayClock::default(),
        })
    }

    /// Makes `place` the goal, and goes to where playing must begin, at most `reach_back` samples before it.
    fn seek(&mut self, place: u64, reach_back: u64) -> Result<()> {
        let goal = place.max(1).min(self.index.scans);
        let Some(measurement) = self.index.measurement_at(goal) else { return Ok(()) };
        self.goal = Some(goal);
        self.clock.restart();

        let recorded = &self.index.measurements[measurement];
        let start = recorded.start;
        let is_in_reach = |from: u64| (goal - from).saturating_mul(self.index.points.into()) <= reach_back;
        let is_on_the_way = (start + 1..=goal).contains(&self.place);
        if is_on_the_way && is_in_reach(self.place) {
            return Ok(());
        }
        // A monitor's scans are shown one by one, so the earlier ones do not matter.
        let is_coadded = recorded.measurement.role != Role::Monitor;
        self.place = if is_coadded && is_in_reach(start.min(goal)) { start } else { goal.saturating_sub(1).max(start) };
        self.coadded_from = (is_coadded && self.place > start).then_some(self.place + 1);
        self.recorded_settings = self.index.settings_at(self.place);
        self.session = session_at(&self.index, measurement, &self.settings);
        if let Some(background) = self.index.background_of(measurement) {
            self.session.background = Some(self.coadded_background(background)?);
        }
        self.index.seek(&mut self.reader, self.place)
    }

    /// Seeks without using what has been co-added so far.
    fn seek_afresh(&mut self, place: u64) -> Result<()> {
        self.place = 0;
        self.seek(place, REACH_BACK)
    }

    /// It is read from the file, unless it is the last one and can follow the settings.
    fn coadded_background(&mut self, measurement: usize) -> Result<MeasurementScans> {
        if let Some(last) = &mut self.background
            && last.measurement == measurement
            && last.scans.adopt(&self.settings)
        {
            return Ok(last.scans.clone());
        }
        self.background = None;
        let scans = coadd_recorded(&self.path, &self.index, measurement, &self.settings)?;
        self.background = Some(CoaddedBackground { measurement, scans: scans.clone() });
        Ok(scans)
    }

    /// Follows a change in the user's settings or the recorded ones.
    fn adopt(&mut self, layers: &Layers) -> Result<()> {
        let settings = layers.with_data(self.recorded_settings.clone()).resolve()?;
        if settings == *self.settings {
            return Ok(());
        }
        self.settings = Arc::new(settings);
        if self.session.adopt(&self.settings) {
            return Ok(());
        }
        self.seek_afresh(self.goal.unwrap_or(self.place))
    }

    /// Plays what is due, or hurries toward the goal; `true` if anything was played, or playing has ended.
    fn play(&mut self, layers: &Layers, deadline: Option<Instant>, notices: &mut Vec<Notice>) -> Result<bool> {
        let mut played = false;
        while deadline.is_none_or(|deadline| Instant::now() < deadline) {
            self.goal.take_if(|goal| self.place >= *goal);
            let is_hurrying = self.goal.is_some();
            if !is_hurrying && !self.playing {
                break;
            }
            let Some(time) = self.reader.peek()?.map(|next| next.time) else {
                self.goal = None;
                self.playing &= self.following.is_some();
                return Ok(played || !self.playing);
            };
            if !is_hurrying && self.following.is_none() && !self.clock.is_due(time) {
                break;
            }
            let Some(timed) = self.reader.next()? else { break };
            played = true;
            self.play_event(timed, layers, notices)?;
        }
        Ok(played)
    }

    fn play_event(&mut self, timed: TimedEvent, layers: &Layers, notices: &mut Vec<Notice>) -> Result<()> {
        let measurement_before = self.session.current.measurement.number;
        self.session.feed_timed(&timed);
        if self.session.current.measurement.number != measurement_before {
            self.coadded_from = None;
        }
        match timed.event {
            Event::ScanEnd(_) => self.place += 1,
            Event::Settings(recorded) => {
                self.recorded_settings = as_recorded(recorded);
                self.adopt(layers)?;
            }
            Event::Fault(text) if self.goal.is_none() => notices.push(Notice::trouble(format!("recorded: {text}"))),
            _ => {}
        }
        Ok(())
    }

    fn work_done(&self) -> WorkDone {
        let following = self.following.as_ref().map(|watch| watch.state);
        WorkDone { scans_indexed: self.index.scans, is_indexed: self.is_indexed, goal: self.goal, following }
    }

    /// Indexes and then plays, each for at most `time_slice`; `true` if anything has changed.
    fn index_and_play(
        &mut self,
        layers: &Layers,
        time_slice: Option<Duration>,
        notices: &mut Vec<Notice>,
    ) -> Result<bool> {
        let deadline = || time_slice.map(|slice| Instant::now() + slice);
        let before = self.work_done();
        if !self.is_indexed || self.following.is_some() {
            let is_at_end = self.index.extend(&mut self.index_reader, deadline())?;
            self.is_indexed |= is_at_end;
            let watch = self.following.as_mut().filter(|_| is_at_end);
            notices.extend(watch.and_then(|watch| watch.look(&self.index_reader, &self.index)));
        }
        notices.extend(self.index.damage[self.damage_announced..].iter().map(Notice::trouble));
        self.damage_announced = self.index.damage.len();
        self.adopt(layers)?;
        if self.is_indexed
            && let Some(share) = self.pending_seek.take()
        {
            self.seek((share * self.index.scans as f64).round() as u64, REACH_BACK)?;
            self.adopt(layers)?;
        }
        let played = self.play(layers, deadline(), notices)?;
        Ok(played || before != self.work_done())
    }

    /// Co-adds all of the last measurement, under the last settings that were recorded.
    fn play_last_measurement(&mut self, layers: &Layers) -> Result<()> {
        let ignored_notices = &mut Vec::new();
        self.index_and_play(layers, None, ignored_notices)?;
        let end = self.index.last_measurement().map_or(0, |last| self.index.end_of(last));
        self.seek(end, u64::MAX)?;
        self.index_and_play(layers, None, ignored_notices)?;
        self.recorded_settings = self.index.settings_at(self.index.scans);
        self.index_and_play(layers, None, ignored_notices)?;
        Ok(())
    }

    /// The next measurement from `place` that has a complete scan, or else the one at `place`.
    fn neighbouring_measurement(&self, place: u64, forward: bool) -> usize {
        let measurements = &self.index.measurements;
        let current = self.index.measurement_at(place).unwrap_or(0);
        let has_scans = |measurement: &usize| measurements[*measurement].has_scans();
        let neighbour =
            if forward { (current + 1..measurements.len()).find(has_scans) } else { (0..current).rfind(has_scans) };
        neighbour.unwrap_or(current)
    }

    fn playback(&self) -> Playback {
        Playback {
            scans_played: self.place,
            scans: self.index.scans.max(self.place),
            measurement: self.index.measurement_at(self.place).map_or(0, |measurement| measurement + 1),
            measurements: self.index.measurements.len(),
            playing: self.playing,
            following: self.following.as_ref().map(|watch| watch.state),
            speed: self.clock.speed(),
            busy: !self.is_indexed || self.goal.is_some(),
        }
    }
}

impl Source for Player {
    fn advance(&mut self, layers: &Layers, notices: &mut Vec<Notice>) -> bool {
        self.index_and_play(layers, Some(TIME_SLICE), notices).unwrap_or_else(|error| {
            self.playing = false;
            self.following = None;
            self.is_indexed = true;
            self.goal = None;
            notices.push(error.into());
            true
        })
    }

    fn pace(&self) -> Option<Duration> {
        let is_busy = !self.is_indexed || self.goal.is_some() || self.pending_seek.is_some();
        if is_busy { Some(Duration::ZERO) } else { (self.playing || self.following.is_some()).then_some(PLAYING_PACE) }
    }

    fn skip_to_end(&mut self, layers: &Layers) {
        self.playing = false;
        self.pending_seek = None;
        // After a failure, the frame shows what could be played.
        let _ = self.play_last_measurement(layers);
    }

    fn state(&mut self, layers: &Layers) -> Result<SourceState> {
        let mut info = SourceInfo {
            title: self.path.file_name().unwrap_or_default().to_string_lossy().into(),
            progress: Progress::Replay(self.playback()),
            recorded_settings: self.recorded_settings.clone(),
            ..SourceInfo::default()
        };
        if let Some(scan) = self.coadded_from {
            let text = format!("co-added from scan {scan} only, after a far seek; `centerburst process` co-adds all");
            info.notes.push(Note::new(NoteKind::PartlyCoadded, text));
        }
        let settings = Arc::clone(&self.settings);
        Ok(SourceState::of_session(&mut self.session, &mut self.background_file, settings, layers, info))
    }

    fn obey(&mut self, action: Action, _: &mut Vec<Notice>) -> Result<()> {
        let here = self.goal.unwrap_or(self.place);
        self.clock.restart();
        match action {
            Action::PlayPause => {
                self.playing = !self.playing;
                let is_at_end = here >= self.index.scans && self.is_indexed && self.following.is_none();
                if self.playing && is_at_end {
                    self.seek_afresh(1)?;
                }
            }
            Action::Step(scans) => {
                self.playing = false;
                self.seek(here.saturating_add_signed(scans), REACH_BACK)?;
            }
            Action::Seek(share) => self.pending_seek = Some(share.clamp(0.0, 1.0)),
            Action::Speed(factor) => self.clock.multiply_speed(factor),
            Action::StepMeasurement(direction) => {
                self.playing = false;
                let measurement = self.neighbouring_measurement(here, direction > 0);
                self.seek(self.index.end_of(measurement), REACH_BACK)?;
            }
            _ => return Err(action.refusal()),
        }
        Ok(())
    }
}
