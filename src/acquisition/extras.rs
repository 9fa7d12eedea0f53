//! What the screen shows beside the spectrum, computed only while it is asked for.

use std::sync::Arc;

use super::snapshot::{Curve, Snapshot};
use crate::dsp::fit::Shape;
use crate::dsp::line_shape::{LineShape, OVERSAMPLING};
use crate::dsp::peaks::Peak;
use crate::model::{Axis, Error, Quantity, Result, Scan, Spectrum, Unit};
use crate::pipeline::{Level, Outcome, USUAL_THRESHOLD, alike, hundred_percent, level, values_on};
use crate::settings::PhaseMethod;

/// A fit in the console is of the most prominent peaks, so that it keeps up with the scans.
const MOST_FITTED: usize = 40;
/// The instrument function is drawn out to so many 1/L.
const PROFILE_REACH: usize = 10;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Topic {
    LineShape,
    Phase,
    Alignment,
    Noise,
    Fit(Shape),
}

/// What to compare the spectrum with.
#[derive(Debug, Clone)]
pub enum Other {
    Pinned(Arc<Spectrum>),
    /// The vendor's own result.
    Stored,
}

#[derive(Debug, Clone, Default)]
pub struct Wants {
    pub topic: Option<Topic>,
    pub other: Option<Other>,
    pub difference: bool,
}

#[derive(Debug, Clone)]
pub enum Detail {
    /// The window itself; the main curve is its instrument function.
    Window(Arc<Curve>),
    Ranking(Vec<(PhaseMethod, Result<f64>)>),
    Level(Level),
    /// RMS of the 100% line.
    Noise(f64),
    /// Fitted lines, and what is wrong with them.
    Fitted(Vec<Peak>, Vec<String>),
}

#[derive(Debug, Clone, Default)]
pub struct Extras {
    pub peaks: Vec<Peak>,
    pub signal_to_noise: Option<f64>,
    pub line_shape: Option<LineShape>,
    /// What is compared with, on the spectrum's own axis and scale, and its name if it is stored.
    pub other: Option<(Arc<Curve>, String)>,
    pub difference: Option<Arc<Curve>>,
    /// The answer to the topic, with the curve that goes with it.
    pub detail: Option<(Topic, Result<Answer>)>,
}

pub type Answer = (Detail, Option<Arc<Curve>>);

/// A curve that is symmetric about 0, from its right half.
fn mirrored(half: Vec<f64>, reach: f64) -> Arc<Curve> {
    let values: Vec<f64> = half.iter().rev().chain(&half[1..]).copied().collect();
    let axis = Axis::Even { first: -reach, last: reach, len: values.len() };
    Curve::of(Arc::new(Spectrum { axis, values, unit: Unit::Wavenumber, quantity: Quantity::Interferogram }))
}

fn fitted(outcome: &Outcome, shape: Shape) -> Result<Detail> {
    let (mut starts, mut notes) = (outcome.starts(USUAL_THRESHOLD), Vec::new());
    starts.sort_by(|a, b| b.prominence.total_cmp(&a.prominence));
    notes.extend(
        (starts.len() > MOST_FITTED)
            .then(|| format!("the {MOST_FITTED} most prominent are fitted; `centerburst peaks` fits all")),
    );
    starts.truncate(MOST_FITTED);
    starts.sort_by(|a, b| a.position.total_cmp(&b.position));
    Ok(Detail::Fitted(outcome.fit(shape, &starts, true, &mut notes)?, notes))
}

fn answer(topic: Topic, snapshot: &Snapshot, recent: &[Scan]) -> Result<Answer> {
    let lacking = |what: &str| {
        Error::Data(if snapshot.result.is_none() {
            "waiting for the first scan".into()
        } else {
            format!("this view needs {what}")
        })
    };
    let outcome = || snapshot.result.clone().ok_or_else(|| lacking("a spectrum"))?.map(|result| result.0);
    let plan = || outcome()?.plan.ok_or_else(|| lacking("an interferogram that is being transformed"));
    Ok(match topic {
        Topic::LineShape => {
            let recipe = &plan()?.recipe;
            let (length, window) =
                (recipe.geometry.length(), (0..=512).map(|i| recipe.taper.at(f64::from(i) / 512.0)).collect());
            let profile = LineShape::of(&recipe.taper).profile[..=PROFILE_REACH * OVERSAMPLING].to_vec();
            (Detail::Window(mirrored(window, length)), Some(mirrored(profile, PROFILE_REACH as f64 / length)))
        }
        Topic::Phase => {
            (Detail::Ranking(plan()?.ranking(&snapshot.settings)), Some(Curve::of(Arc::new(plan()?.lit_phase()))))
        }
        Topic::Alignment => {
            let (level, burst) = level(recent.last().ok_or_else(|| lacking("scans"))?, &snapshot.about.instrument)?;
            (Detail::Level(level), Some(Curve::of(Arc::new(burst))))
        }
        Topic::Noise => hundred_percent(recent, &snapshot.settings, &snapshot.about.instrument)
            .map(|(line, rms)| (Detail::Noise(rms), Some(Curve::of(line))))?,
        Topic::Fit(shape) => (fitted(&outcome()?, shape)?, None),
    })
}

impl Extras {
    /// Those of `snapshot`, whose last few scans are `recent`.
    pub(super) fn of(snapshot: &Snapshot, recent: &[Scan], wants: &Wants) -> Self {
        let detail = wants.topic.map(|topic| (topic, answer(topic, snapshot, recent)));
        let Some(outcome) = snapshot.outcome() else { return Self { detail, ..Self::default() } };
        let spectrum = &outcome.spectrum;
        let other = match &wants.other {
            Some(Other::Pinned(pinned)) => alike(pinned, spectrum).map(|pinned| (pinned, String::new())),
            Some(Other::Stored) => {
                snapshot.about.stored.iter().find_map(|(name, stored)| Some((alike(stored, spectrum)?, name.clone())))
            }
            None => None,
        };
        let less = |other: &Spectrum| {
            spectrum.with_values(
                spectrum.values.iter().zip(values_on(other, spectrum)).map(|(ours, theirs)| ours - theirs).collect(),
            )
        };
        Self {
            peaks: outcome.peaks(USUAL_THRESHOLD),
            signal_to_noise: outcome.signal_to_noise(),
            line_shape: outcome.recipe().map(|recipe| LineShape::of(&recipe.taper)),
            difference: other
                .as_ref()
                .filter(|_| wants.difference)
                .map(|other| Curve::within(Arc::new(less(&other.0)), snapshot.spectrum().map(|curve| curve.lit))),
            other: other.map(|(other, name)| (Curve::of(other), name)),
            detail,
        }
    }
}
