//! Whether numbers that no label speaks for are an interferogram or a spectrum.

use super::burst_shape::{has_burst, has_fringes};
use super::hints::Hints;
use super::reading::{Evidence, Reading};
use super::shape::{Levels, counts_rows, is_usual_spectral_range};
use crate::model::{Note, NoteKind};
use crate::settings::Kind::{self, Interferogram, Spectrum};

pub const KIND_FLAG: &str = "--kind";
/// No spectrum ends below this in any of our units, so a smaller x is a time or a length.
const LEAST_SPECTRAL_END: f64 = 0.2;

/// Adds the decision to `reading`, and gives `kind` back.
pub fn add_kind(reading: &mut Reading, kind: Kind, evidence: Evidence) -> Kind {
    let conclusion = match kind {
        Interferogram => "the data as an interferogram",
        Spectrum => "the data as a spectrum",
    };
    reading.add(conclusion, evidence, KIND_FLAG);
    kind
}

/// `usual` is taken if nothing speaks either way. A warning is added to `notes` if the values speak against the answer.
pub fn kind_by_values(
    x: Option<&[f64]>,
    y: &[f64],
    usual: Kind,
    hints: Hints,
    notes: &mut Vec<Note>,
) -> (Kind, Evidence) {
    let by_step = (Interferogram, Evidence::Setting(if hints.settings.step.is_some() { "--step" } else { "--laser" }));
    let guess = |kind: Kind, likeness: &'static str| (kind, Evidence::Values(likeness));
    let Some(x) = x.filter(|x| !counts_rows(x)) else {
        let likeness = if x.is_some() { "x only counts the samples" } else { "there is no x" };
        return if hints.has_step() { by_step } else { guess(Interferogram, likeness) };
    };
    let has_spectral_x = is_usual_spectral_range(x);
    let has_burst = has_burst(y);
    let is_plainly_a_spectrum = has_spectral_x && !has_fringes(y) && Levels::of(y).is_some_and(Levels::is_one_sided);
    let mut doubt = |text: &str| notes.push(Note::warning(NoteKind::ReadingDoubted, text));

    if hints.has_step() && (hints.is_step_typed || !is_plainly_a_spectrum) {
        if is_plainly_a_spectrum {
            doubt(
                "it is transformed, since a step is given, but looks like a spectrum already; if it is one, add --kind spectrum",
            );
        }
        // A rig's step says little of a file whose x could be a spectrum's.
        let is_sure = hints.is_step_typed || has_burst || !has_spectral_x;
        return if is_sure { by_step } else { guess(Interferogram, "the configuration has a step") };
    }
    if is_plainly_a_spectrum {
        return guess(Spectrum, "x and y look like one");
    }
    if x.iter().all(|x| x.abs() < LEAST_SPECTRAL_END) {
        return guess(Interferogram, "x is too small for a spectrum's");
    }
    // Few spectra reach zero, and most clocks and stages do.
    let reaches_zero = x.iter().any(|x| *x <= 0.0);
    if has_burst && (!has_spectral_x || usual == Interferogram) || reaches_zero && has_fringes(y) {
        return guess(Interferogram, "y swings as fringes do");
    }
    if has_burst {
        doubt("y swings as a centre burst does; if it is an interferogram, give --step, and if not, --kind spectrum");
    }
    (usual, Evidence::Nothing)
}
