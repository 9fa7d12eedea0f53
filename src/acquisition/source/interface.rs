//! What every source can be asked, and what it answers.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use crate::acquisition::run::SavedScans;
use crate::dataset::{BackgroundFile, NamedBackground};
use crate::model::text::counted;
use crate::model::{Error, Result, Role, Scan};
use crate::pipeline::{Beam, Session};
use crate::settings::{Layers, Settings};
use crate::snapshot::{Notice, SourceInfo};

/// A file for a live source to record to.
#[derive(Debug, Clone, PartialEq)]
pub struct RecordTo {
    pub path: PathBuf,
    /// Whether a file there may be replaced.
    pub force: bool,
}

/// What the user asks of a source.
#[derive(Debug, Clone, PartialEq)]
pub enum Action {
    /// Begins a measurement, of `target` scans or without end.
    Measure {
        role: Role,
        name: String,
        target: Option<u32>,
    },
    /// Begins a measurement like the current one.
    StartAgain,
    /// Starts or stops recording to a file.
    Record,
    /// Puts all the scans that no file has, and those to come, in this file.
    RecordTo(RecordTo),
    /// Fetches the sampler's stored scans.
    Download {
        erase: bool,
    },
    PlayPause,
    /// Moves by so many scans.
    Step(i64),
    /// Moves to a share of the whole.
    Seek(f64),
    /// Multiplies the speed of a replay.
    Speed(f64),
    /// Moves to the next measurement if this is positive, and else to the previous one.
    StepMeasurement(isize),
}

impl Action {
    /// The answer of a source that cannot do this.
    pub(super) fn refusal(&self) -> Error {
        Error::Setting(match self {
            Self::Measure { .. } | Self::StartAgain | Self::Record | Self::RecordTo(_) | Self::Download { .. } => {
                "that needs a live instrument; open a port with o".into()
            }
            _ => "that is for a recording; open one with o".into(),
        })
    }
}

/// A source as it stands.
pub struct SourceState {
    pub info: SourceInfo,
    pub settings: Arc<Settings>,
    /// There is none before the first scan.
    pub sample: Option<Result<Beam>>,
    pub background: Result<Option<NamedBackground>>,
    /// The last few whole scans.
    pub recent_scans: Vec<Scan>,
    /// The samples so far of a scan that takes long enough to be watched as it arrives.
    pub arriving_scan: Option<Vec<f64>>,
}

impl SourceState {
    /// The state of a session, live or replayed. `info` is completed with what the session knows.
    pub(super) fn of_session(
        session: &mut Session,
        background_file: &mut BackgroundFile,
        settings: Arc<Settings>,
        layers: &Layers,
        mut info: SourceInfo,
    ) -> Self {
        let own_background = || {
            let scans = session.background.as_ref().map_or(0, |background| background.accepted());
            Ok(session.background_beam().map(|beam| NamedBackground { name: counted(scans, "scan"), beam }))
        };
        let mut background = background_file.choose(&settings, layers, own_background);
        if session.current.measurement.role == Role::Background {
            background = background.map(|_| None);
        }
        info.notes.extend(background_file.cautions());
        info.instrument = session.instrument.clone();
        info.measurement = Some(session.current.measurement.clone());
        info.screening = session.current.screening();
        let has_scans = info.screening.accepted + info.screening.rejected > 0;
        Self {
            info,
            settings,
            sample: has_scans.then(|| session.current.interferogram().map(Beam::Interferogram)),
            background,
            recent_scans: session.recent.clone(),
            arriving_scan: session.scan_to_watch().map(<[f64]>::to_vec),
        }
    }
}

pub trait Source: Send {
    /// Takes in what has happened; `true` if anything has.
    fn advance(&mut self, _layers: &Layers, _notices: &mut Vec<Notice>) -> bool {
        false
    }

    /// How soon it wants to advance again, if at all.
    fn pace(&self) -> Option<Duration> {
        None
    }

    /// Does at once what it would do in time, for a frame that must be the final one.
    fn skip_to_end(&mut self, _layers: &Layers) {}

    /// No terminal shows it any more.
    fn leave_alone(&mut self) {}

    fn state(&mut self, layers: &Layers) -> Result<SourceState>;

    fn obey(&mut self, action: Action, _notices: &mut Vec<Notice>) -> Result<()> {
        Err(action.refusal())
    }

    /// A recording of its own says that it ended for `_reason`.
    fn close(self: Box<Self>, _reason: &str) -> Result<SavedScans> {
        Ok(SavedScans::default())
    }
}

/// What is left when a port has been closed and nothing else could be opened.
pub struct NoSource;

impl Source for NoSource {
    fn state(&mut self, layers: &Layers) -> Result<SourceState> {
        Ok(SourceState {
            info: SourceInfo::default(),
            settings: Arc::new(layers.resolve()?),
            sample: Some(Err(Error::Data("nothing is open; o opens a file or a port".into()))),
            background: Ok(None),
            recent_scans: Vec::new(),
            arriving_scan: None,
        })
    }
}
