//! A sample or a background in a file, with the settings that the file records for it.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::formats::{self, Block, Content, Document};
use crate::model::text::counted;
use crate::model::{Assembler, Error, Event, Instrument, Measurement, Result, Role, Scan, Spectrum};
use crate::pipeline::{Beam, Series, Session};
use crate::recording::{Index, Reader, is_recording};
use crate::settings::{Background, Layer, Layers, Settings};

#[derive(Debug, Clone)]
pub enum Held {
    Scans(Vec<Scan>),
    Spectra(Vec<Arc<Spectrum>>),
    /// A measurement of a recording, which is read when it is needed and never held whole.
    Take(PathBuf, Arc<Index>, usize),
    /// The rows of an array, likewise.
    Rows(PathBuf, formats::npy::Rows),
}

#[derive(Debug, Clone)]
pub struct Side {
    pub name: String,
    pub data: Layer,
    pub instrument: Instrument,
    pub held: Held,
    series: Option<Series>,
}

/// Gives `each` the events of a recording between two places, until it answers `false`.
fn for_each_event(
    path: &Path,
    index: &Index,
    places: std::ops::Range<u64>,
    mut each: impl FnMut(&Event) -> Result<bool>,
) -> Result<()> {
    let (mut reader, mut place) = (Reader::open(path)?, places.start);
    index.seek(&mut reader, place)?;
    while place < places.end
        && let Some(stamped) = reader.next()?
    {
        place += u64::from(matches!(stamped.event, Event::ScanEnd(_)));
        if !each(&stamped.event)? {
            break;
        }
    }
    Ok(())
}

/// Gives `each` the complete scans of one take, or of the whole recording.
pub fn for_each_scan(
    path: &Path,
    index: &Index,
    take: Option<usize>,
    mut each: impl FnMut(Scan) -> Result<()>,
) -> Result<()> {
    let mut assembler = Assembler::default();
    let places = take.map_or(0..index.scans, |take| index.takes[take].start..index.end_of(take));
    for_each_event(path, index, places, |event| {
        match event {
            Event::Samples(block) => assembler.push(block),
            Event::ScanEnd(end) => {
                let scan = assembler.end(end);
                if scan.fault.is_none()
                    && take.is_none_or(|take| index.takes[take].measurement.number == end.measurement)
                {
                    each(scan)?;
                }
            }
            _ => {}
        }
        Ok(true)
    })
}

/// A session as it stands at the start of a take.
pub fn session_at(index: &Index, take: usize, settings: &Arc<Settings>) -> Session {
    let mut session = Session::new(Arc::clone(settings));
    session.feed(&Event::Instrument(index.instrument_at(index.takes[take].start)));
    session.feed(&Event::Measurement(index.takes[take].measurement.clone()));
    session
}

/// A take, co-added as the live run did it.
pub fn series_of(path: &Path, index: &Index, take: usize, settings: &Arc<Settings>) -> Result<Series> {
    let mut session = session_at(index, take, settings);
    for_each_event(path, index, index.takes[take].start..index.end_of(take), |event| {
        session.feed(event);
        Ok(!session.current.is_complete())
    })?;
    Ok(session.current)
}

/// Reads a data file, with its reference channel from a second one if the settings name that.
pub fn read_document(path: &Path, layers: &Layers) -> Result<Document> {
    // A step in the user's own configuration is about their rig, and says nothing of what this file holds.
    let mut layers = layers.clone();
    layers.user.retain(|name, _| !matches!(name.as_str(), "step" | "laser"));
    let mut settings = layers.resolve()?;
    let reference = settings.reference.take_if(|name| Path::new(name).is_file());
    let mut document = formats::read(path, &settings)?;
    if let Some(reference) = reference {
        let laser = formats::read(
            Path::new(&reference),
            &Settings { kind: Some(crate::settings::Kind::Interferogram), ..settings },
        )?;
        let input = document.input;
        let (Content::Scans(own), Content::Scans(theirs)) =
            (&mut document.blocks[input].content, &laser.blocks[laser.input].content)
        else {
            return Err(Error::Setting(
                "a reference file goes with an interferogram, and this is a spectrum; give --laser too".into(),
            )
            .about(path.display()));
        };
        let lengths = |scans: &[Scan]| scans.iter().map(|scan| scan.signal.len()).collect::<Vec<_>>();
        if lengths(&own.scans) != lengths(&theirs.scans) {
            let [ours, other] =
                [&own.scans, &theirs.scans].map(|scans| counted(lengths(scans).iter().sum::<usize>(), "sample"));
            return Err(Error::Data(format!(
                "{} has {ours} and {reference} has {other}; give two channels of one capture",
                path.display()
            )));
        }
        own.scans
            .iter_mut()
            .zip(&theirs.scans)
            .for_each(|(scan, laser)| scan.reference = Some(Arc::clone(&laser.signal)));
    }
    Ok(document)
}

impl Side {
    pub fn of_scans(name: String, scans: Vec<Scan>, instrument: Instrument) -> Self {
        Self { name, data: Layer::new(), instrument, held: Held::Scans(scans), series: None }
    }

    pub fn of_block(name: String, block: &Block, settings: &Settings, notes: &mut Vec<String>) -> Result<Self> {
        notes.extend(block.notes.iter().cloned());
        let (held, instrument) = match &block.content {
            Content::Scans(held) => (Held::Scans(held.scans.clone()), held.instrument.clone()),
            Content::Traces(traces) => {
                let spectra =
                    traces.iter().map(|trace| trace.spectrum(settings, notes).map(Arc::new)).collect::<Result<_>>();
                notes.dedup();
                (Held::Spectra(spectra.map_err(|error| error.about(&name))?), Instrument::default())
            }
        };
        Ok(Self { name, data: block.settings.clone(), instrument, held, series: None })
    }

    /// With the settings that were last in force.
    pub fn of_take(path: &Path, index: &Arc<Index>, take: usize) -> Self {
        let (data, instrument) = (index.settings_at(index.scans), index.instrument_at(index.end_of(take)));
        Self {
            name: path.display().to_string(),
            data,
            instrument,
            held: Held::Take(path.into(), Arc::clone(index), take),
            series: None,
        }
    }

    /// The file at `path` as another's background.
    fn of_background(path: &Path, layers: &Layers) -> Result<Self> {
        if is_recording(path) {
            let index = Arc::new(Index::of(path)?);
            let marked =
                index.takes.iter().rposition(|take| take.measurement.role == Role::Background && take.complete > 0);
            let take = marked
                .or(index.last_take())
                .ok_or_else(|| Error::Data(format!("{} has no complete scan", path.display())))?;
            return Ok(Self::of_take(path, &index, take));
        }
        let mut layers = layers.clone();
        for layer in [&mut layers.user, &mut layers.config, &mut layers.chosen] {
            layer.retain(|name, value| name != "block" && !(name == "reference" && Path::new(value).is_file()));
        }
        let document = read_document(path, &layers)?;
        Self::of_block(
            path.display().to_string(),
            &document.blocks[document.input],
            &layers.resolve()?,
            &mut Vec::new(),
        )
    }

    pub fn each_scan(&self, each: impl FnMut(Scan) -> Result<()>) -> Result<()> {
        match &self.held {
            Held::Scans(scans) => scans.iter().cloned().try_for_each(each),
            Held::Rows(path, rows) => rows.for_each(path, each),
            Held::Take(path, index, take) => for_each_scan(path, index, Some(*take), each),
            Held::Spectra(_) => {
                Err(Error::Data(format!("{} is a spectrum, and only interferograms are co-added", self.name)))
            }
        }
    }

    pub fn measurement(&self) -> Option<&Measurement> {
        if let Held::Take(_, index, take) = &self.held { Some(&index.takes[*take].measurement) } else { None }
    }

    pub fn settings(&self, layers: &Layers) -> Result<Arc<Settings>> {
        layers.with_data(self.data.clone()).resolve().map(Arc::new)
    }

    /// The scans co-added, which is done again only after a change of a setting that it depends on.
    pub fn beam(&mut self, layers: &Layers) -> Result<Beam> {
        let settings = self.settings(layers)?;
        self.series.take_if(|series| !series.adopt(&settings));
        let series = match (self.series.take(), &self.held) {
            (_, Held::Spectra(spectra)) => return Ok(Beam::Spectrum(Arc::clone(&spectra[0]))),
            (Some(series), _) => series,
            (None, Held::Scans(scans)) => Series::of_scans(scans, settings, self.instrument.clone()),
            (None, Held::Rows(path, rows)) => {
                let mut series = Series::new(Measurement::default(), settings, self.instrument.clone());
                rows.for_each(path, |scan| {
                    series.add(scan);
                    Ok(())
                })?;
                series
            }
            (None, Held::Take(path, index, take)) => series_of(path, index, *take, &settings)?,
        };
        self.series.insert(series).beam()
    }
}

/// A background with the name that the user knows it by.
pub type Named = (String, Beam);

/// The file that the background setting names, read once.
#[derive(Debug, Clone, Default)]
pub struct Backgrounds(Option<(PathBuf, Result<Side>)>);

impl Backgrounds {
    /// The background that `settings` ask for; `own` gives that of the data.
    pub fn choose(
        &mut self,
        settings: &Settings,
        layers: &Layers,
        own: impl FnOnce() -> Result<Option<Named>>,
    ) -> Result<Option<Named>> {
        let path = match &settings.background {
            Background::None => return Ok(None),
            Background::Own => return own(),
            Background::File(path) => path,
        };
        self.0.take_if(|(known, _)| known != path);
        let (_, side) = self.0.get_or_insert_with(|| (path.clone(), Side::of_background(path, layers)));
        let beam = side
            .as_mut()
            .map_err(|error| error.clone())
            .and_then(|side| side.beam(layers).map_err(|error| error.about(path.display())));
        let name = path.file_name().unwrap_or_default().to_string_lossy().into();
        beam.map(|beam| Some((name, beam))).map_err(|error| error.about("background"))
    }
}
