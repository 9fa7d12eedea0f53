//! How OPUS transforms an interferogram, expressed as our settings.

use super::parameters::Parameters;
use crate::formats::block::Block;
use crate::model::text::{exact, quoted};
use crate::model::{Note, NoteKind};

/// What brings our single beam to the size of OPUS's. The 15798 is a helium-neon laser's wavenumber.
const SCALE: f64 = 15798.0 / 8.0;

// These four are in cm⁻¹.
const HIGH_FOLDING_LIMIT: &str = "HFL";
const LOW_FOLDING_LIMIT: &str = "LFL";
const RESOLUTION: &str = "RES";
const PHASE_RESOLUTION: &str = "PHR";
const ZERO_FILL_FACTOR: &str = "ZFF";
pub const ACQUISITION_MODE: &str = "AQM";
const APODIZATION_FUNCTION: &str = "APF";
const PHASE_CORRECTION_MODE: &str = "PHZ";

/// The parameters of the correction y ← gain·(y + quadratic·y²).
struct NonlinearityNames {
    is_on: &'static str,
    quadratic: &'static str,
    gain: &'static str,
}

const FIRST_DETECTOR: NonlinearityNames = NonlinearityNames { is_on: "NLI", quadratic: "NLB", gain: "NLA" };
const SECOND_DETECTOR: NonlinearityNames = NonlinearityNames { is_on: "NL2", quadratic: "N2B", gain: "N2A" };

/// Gives `block`, an interferogram from `detector`, the settings that reproduce OPUS's result.
pub fn record_transform(block: &mut Block, detector: u32, measurement: &Parameters) {
    block.record_setting("convention", "opus");
    block.record_setting("scale", exact(SCALE));
    record_step(block, measurement);
    if let Some(resolution) = measurement.positive(RESOLUTION) {
        block.record_setting("resolution", exact(resolution));
    }
    if let Some(resolution) = measurement.positive(PHASE_RESOLUTION) {
        block.record_setting("phase-resolution", exact(resolution));
    }
    record_zero_fill(block, measurement);
    record_nonlinearity(block, detector, measurement);
    record_choice(block, "apodization", measurement.text(APODIZATION_FUNCTION), window_name);
    record_choice(block, "phase", measurement.text(PHASE_CORRECTION_MODE), phase_correction_name);
}

/// The step is half a wavelength at the high folding limit, if the low one is zero.
fn record_step(block: &mut Block, measurement: &Parameters) {
    let Some(high_limit) = measurement.positive(HIGH_FOLDING_LIMIT) else {
        let text = "the file has no instrument block, as after an interrupted measurement, so its step is not known";
        block.notes.push(Note::new(NoteKind::StepUnknown, text));
        return;
    };
    if let Some(low_limit) = measurement.positive(LOW_FOLDING_LIMIT) {
        let text = format!(
            "the band was folded down from above {low_limit} cm⁻¹, which is not undone; use the stored spectrum, with --block ScSm"
        );
        block.notes.push(Note::warning(NoteKind::FoldedBand, text));
        return;
    }
    block.record_step(0.5 / high_limit);
}

/// OPUS's factor multiplies the length of one side of the interferogram, and ours that of both.
fn record_zero_fill(block: &mut Block, measurement: &Parameters) {
    let Some(opus_factor) = measurement.positive(ZERO_FILL_FACTOR) else { return };
    let is_single_sided = measurement.text(ACQUISITION_MODE).starts_with('S');
    // A double-sided transform is never shorter than its data.
    let least_factor = if is_single_sided { 0.5 } else { 1.0 };
    let factor = (opus_factor / 2.0).max(least_factor);
    block.record_setting("zero-fill", exact(factor));
}

fn record_nonlinearity(block: &mut Block, detector: u32, measurement: &Parameters) {
    let names = if detector == 0 { FIRST_DETECTOR } else { SECOND_DETECTOR };
    // OPUS 5.5 has no switch, and writes the coefficients only if it has used them.
    if measurement.number(names.is_on) != Some(0.0)
        && let Some(quadratic) = measurement.number(names.quadratic)
        && let Some(gain) = measurement.positive(names.gain)
    {
        block.record_setting("nonlinearity", format!("{},{}", exact(quadratic), exact(gain)));
    }
}

/// Records our name for OPUS's `code` as the value of `setting`, or warns that we have none.
fn record_choice(block: &mut Block, setting: &str, code: &str, our_name: fn(&str) -> Option<&'static str>) {
    if let Some(name) = our_name(code) {
        block.record_setting(setting, name);
    } else if !code.is_empty() {
        let text = format!(
            "OPUS's {setting} {} is not one of ours, so the result will differ from the stored one",
            quoted(code)
        );
        block.notes.push(Note::warning(NoteKind::RecordedSettingUnused, text));
    }
}

fn window_name(code: &str) -> Option<&'static str> {
    match code {
        "BX" => Some("boxcar"),
        "TR" => Some("triangular"),
        "HG" => Some("happ-genzel"),
        "B3" => Some("blackman-harris-3"),
        "B4" => Some("blackman-harris-4"),
        "NBW" => Some("norton-beer-weak"),
        "NBM" => Some("norton-beer-medium"),
        "NBS" => Some("norton-beer-strong"),
        _ => None,
    }
}

fn phase_correction_name(code: &str) -> Option<&'static str> {
    match code {
        "ML" => Some("mertz"),
        "PW" => Some("magnitude"),
        "NO" => Some("none"),
        _ => None,
    }
}
