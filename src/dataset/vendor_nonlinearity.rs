//! The nonlinearity that OPUS undid in a forward and backward measurement.
//!
//! OPUS finds the coefficients of A·(y + B·y²) for each direction, and records only the forward ones. The single
//! channel is linear in A and in A·B, so one pair between those of the two directions gives their mean. That pair is
//! found from the single channel that the file stores.

use super::sample_or_background::{Contents, SampleOrBackground};
use crate::dsp::numerics::statistics::{WeightedPoint, fit_line};
use crate::formats::{Block, Document};
use crate::model::text::rounded;
use crate::model::{Direction, Note, NoteKind, Quantity, Spectrum};
use crate::pipeline::{Inputs, Pipeline, values_on};
use crate::settings::{Layer, Layers, Nonlinearity, Settings};

/// The two directions' B differ by less than this share. A pair that is further off fits a result that was edited.
const MAX_QUADRATIC_CHANGE: f64 = 0.05;
const MAX_GAIN_CHANGE: f64 = 0.005;
/// The pair is taken only if it leaves less than this share of the difference.
const MAX_SHARE_LEFT: f64 = 0.5;
/// More digits than an f32 has.
const DIGITS: usize = 8;

/// The single beam of `measured` at the points of `stored`, with that quadratic term and gain.
fn single_beam_with(measured: &SampleOrBackground, [quadratic, gain]: [f64; 2], stored: &Spectrum) -> Option<Vec<f64>> {
    let mut layers = Layers::default();
    layers.chosen.insert("nonlinearity".into(), format!("{quadratic:e};{gain:e}"));
    let inputs = Inputs { sample: measured.clone().beam(&layers).ok()?, background: None, slit: None };
    let result = Pipeline::default().run(&inputs, measured.settings(&layers).ok()?.as_ref()).ok()?;
    Some(values_on(&result.spectrum, stored))
}

/// Gives `measured`, which is that `block` of `document`, the pair that reproduces its stored single channel in place of
/// the one that it records. That is not done if there is no such pair, or if `layers` overrule it anyway.
pub fn fit_nonlinearity(
    measured: &mut SampleOrBackground,
    block: &Block,
    document: &Document,
    layers: &Layers,
) -> Option<Note> {
    let has_it = |layer: &Layer| layer.contains_key("nonlinearity");
    if !has_it(&block.settings) || has_it(&layers.chosen) || has_it(&layers.config) {
        return None;
    }
    let mut results = block.results.iter().filter_map(|index| document.blocks[*index].trace());
    let stored = results.find(|trace| trace.quantity() == Quantity::SingleBeam)?;
    fit_to_stored(measured, &stored.spectrum(&Settings::default(), &mut Vec::new()).ok()?)
}

fn fit_to_stored(measured: &mut SampleOrBackground, stored: &Spectrum) -> Option<Note> {
    let Contents::Scans(scans) = &measured.contents else { return None };
    let Nonlinearity::Given { quadratic, gain } = measured.settings(&Layers::default()).ok()?.nonlinearity else {
        return None;
    };
    if scans.iter().all(|scan| scan.direction == Direction::Forward) {
        return None;
    }
    let recorded = single_beam_with(measured, [quadratic, gain], stored)?;
    let changed = single_beam_with(measured, [quadratic * (1.0 - MAX_QUADRATIC_CHANGE), gain], stored)?;

    // stored = a·recorded + b·(changed − recorded), which is a straight line once it is divided by `recorded`.
    let points = recorded.iter().zip(&changed).zip(stored.values()).map(|((recorded, changed), stored)| {
        WeightedPoint { x: changed / recorded - 1.0, y: stored / recorded, weight: recorded * recorded }
    });
    let points = points.filter(|point| point.x.is_finite() && point.y.is_finite());
    let line = fit_line(points.clone());
    let misfit = |model: &dyn Fn(f64) -> f64| {
        points.clone().map(|point| point.weight * (point.y - model(point.x)).powi(2)).sum::<f64>().sqrt()
    };
    let (gain_factor, share_of_change) = (line.intercept, line.slope / line.intercept);
    let is_near = (gain_factor - 1.0).abs() < MAX_GAIN_CHANGE && share_of_change.abs() < 1.0;
    if !(is_near && misfit(&|x| line.intercept + line.slope * x) < MAX_SHARE_LEFT * misfit(&|_| 1.0)) {
        return None;
    }

    let fitted_quadratic = quadratic * (1.0 - share_of_change * MAX_QUADRATIC_CHANGE);
    let pair = format!("{},{}", rounded(fitted_quadratic, DIGITS), rounded(gain * gain_factor, DIGITS));
    let text =
        format!("the file records only the forward sweep's nonlinearity; {pair} fits its single channel, and is used");
    measured.recorded_settings.insert("nonlinearity".into(), pair);
    Some(Note::new(NoteKind::NonlinearityFound, text))
}
