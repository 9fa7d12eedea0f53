//! Where the engine's scans come from: a sampler, a recording or a data file.

mod live;
mod player;
mod still;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::run::Kept;
use super::side::{Backgrounds, Named};
use super::snapshot::About;
use crate::formats::is_device;
use crate::model::text::counted;
use crate::model::{Error, Result, Role};
use crate::pipeline::{Beam, Session};
use crate::recording::{Writer, is_recording};
use crate::sampler::Sampler;
use crate::settings::{Layers, Settings};

/// What to open.
#[derive(Debug, Clone, PartialEq)]
pub enum Target {
    /// The built-in instrument with this scene.
    Simulator(String),
    Port(String),
    File(PathBuf),
    /// A recording that is still being written.
    Follow(PathBuf),
}

/// What the user asks of a source.
#[derive(Debug, Clone, PartialEq)]
pub enum Action {
    Measure {
        role: Role,
        name: String,
        target: Option<u32>,
    },
    /// Starts or stops the kept recording.
    Record,
    /// Fetches the sampler's stored scans.
    Download {
        erase: bool,
    },
    PlayPause,
    Step(i64),
    /// To a share of the whole.
    Seek(f64),
    Speed(f64),
    /// By so many measurements.
    Take(isize),
}

/// A source as it stands.
pub struct View {
    pub about: About,
    pub settings: Arc<Settings>,
    /// There is none before the first scan.
    pub sample: Option<Result<Beam>>,
    pub background: Result<Option<Named>>,
    /// The last few whole scans.
    pub recent: Vec<crate::model::Scan>,
    /// A scan that takes long enough to be watched as it arrives.
    pub arriving: Option<Vec<f64>>,
}

/// Something to tell the user, and whether it is bad news.
pub type News = Vec<(String, bool)>;

pub trait Source: Send {
    /// Takes in what has happened; `true` if anything has.
    fn advance(&mut self, _layers: &Layers, _news: &mut News) -> bool {
        false
    }

    /// How soon it wants to advance again, if at all.
    fn pace(&self) -> Option<std::time::Duration> {
        None
    }

    /// Does at once what it would do in time, for a frame that must be the final one.
    fn hurry(&mut self, _layers: &Layers) {}

    fn view(&mut self, layers: &Layers) -> Result<View>;

    fn obey(&mut self, action: Action, layers: &Layers, news: &mut News) -> Result<()>;

    fn close(self: Box<Self>) -> Result<Kept> {
        Ok(Kept::default())
    }
}

/// What is left when a port has been closed and nothing else could be opened.
pub struct Nothing;

impl Source for Nothing {
    fn view(&mut self, layers: &Layers) -> Result<View> {
        let sample = Some(Err(Error::Data("nothing is open; o opens a file or a port".into())));
        Ok(View {
            about: About::default(),
            settings: Arc::new(layers.resolve()?),
            sample,
            background: Ok(None),
            recent: Vec::new(),
            arriving: None,
        })
    }

    fn obey(&mut self, action: Action, _: &Layers, _: &mut News) -> Result<()> {
        Err(misplaced(&action))
    }
}

fn misplaced(action: &Action) -> Error {
    Error::Setting(match action {
        Action::Measure { .. } | Action::Record | Action::Download { .. } => {
            "that needs a live instrument; open a port with o".into()
        }
        _ => "that is for a recording; open one with o".into(),
    })
}

/// The view of a session, live or replayed.
fn view_of(
    session: &mut Session,
    backgrounds: &mut Backgrounds,
    settings: Arc<Settings>,
    layers: &Layers,
    about: About,
) -> View {
    let screening = session.current.screening();
    let scans = session.background.as_ref().map_or(0, |series| series.accepted());
    let background = backgrounds
        .choose(&settings, layers, || Ok(session.background_beam().map(|beam| (counted(scans, "scan"), beam))));
    View {
        sample: (screening.accepted + screening.rejected > 0).then(|| session.current.beam()),
        about: About {
            instrument: session.instrument.clone(),
            measurement: Some(session.current.measurement.clone()),
            screening,
            ..about
        },
        background: background.map(|named| named.filter(|_| session.current.measurement.role != Role::Background)),
        settings,
        recent: session.recent.clone(),
        arriving: session.is_slow().then(|| session.arriving().to_vec()),
    }
}

impl Target {
    /// What a name given by the user stands for.
    pub fn named(name: &Path) -> Self {
        let text = name.to_string_lossy();
        let like_a_port = text.starts_with("/dev/tty")
            || text.starts_with("/dev/") && !name.exists()
            || cfg!(windows) && text.to_uppercase().starts_with("COM") && !name.is_file();
        match std::fs::metadata(name) {
            Err(_) if text == crate::sampler::simulator::NAME => Self::Simulator("bench".into()),
            about if like_a_port || about.as_ref().is_ok_and(is_device) => Self::Port(text.into()),
            _ => Self::File(name.into()),
        }
    }

    pub fn sampler(&self, settings: &Settings) -> Result<Sampler> {
        match self {
            Self::Simulator(scene) => Sampler::simulated(scene),
            Self::Port(path) => Sampler::open(path, settings),
            Self::File(path) | Self::Follow(path) => Sampler::open(&path.to_string_lossy(), settings),
        }
    }

    /// `output` is where a live source records from its start, with whether it may replace a file.
    pub(super) fn open(&self, layers: &Layers, output: Option<(&Path, bool)>) -> Result<Box<dyn Source>> {
        Ok(match (self, output) {
            (Self::Simulator(_) | Self::Port(_), _) => {
                let sampler = self.sampler(&layers.resolve()?)?;
                let file = output.map(|(path, force)| Writer::create(path, force)).transpose()?;
                Box::new(live::Live::start(sampler, file, layers)?)
            }
            (Self::File(path) | Self::Follow(path), Some(_)) => {
                return Err(Error::Setting(format!(
                    "-o records a live instrument, and {} is not a port; `centerburst process` writes a file's spectrum",
                    path.display()
                )));
            }
            (Self::File(path), None) if !is_recording(path) => Box::new(still::Still::open(path, layers)?),
            (Self::File(path), None) => Box::new(player::Player::open(path, false, layers)?),
            (Self::Follow(path), None) => Box::new(player::Player::open(path, true, layers)?),
        })
    }
}
