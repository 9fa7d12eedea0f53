//! What the co-add shows by itself: the faults of a lone scan, and those that all scans share.

use super::interferogram::Sweep;
use super::nonlinearity;
use crate::dsp::numerics::statistics::peak_to_peak;
use crate::dsp::scan::burst::Excursion;
use crate::dsp::scan::dark_light::BurstSpectrum;
use crate::dsp::scan::disturbance::{self, Disturbance};
use crate::dsp::scan::excerpt::Excerpt;
use crate::dsp::scan::power_profile::has_lines;
use crate::model::text::{exact, rounded};
use crate::model::{Note, NoteKind};
use crate::pipeline::scan::{Flaw, MAX_SWING, PreparedScan};
use crate::settings::{Settings, SweepsPerRecord};

/// The path on each side of the burst that is searched for false light, in centimetres: 256 fringes of a HeNe laser.
const DARK_LIGHT_PATH: f64 = 0.0162;
/// In samples, it is kept within these.
pub const DARK_LIGHT_REACH: [usize; 2] = [256, 8192];
/// The forward and the backward sweep may differ in strength by this share, besides their noise.
const MAX_IMBALANCE: f64 = 0.1;
/// A signal without a burst is steady if neither end of the record has so many times the range of the other.
const MAX_FADING: f64 = 3.0;
/// Some sample beside a true burst has this share of its height.
const LEAST_SKIRTS: f64 = 0.003;

/// Moves the burst of a sweep off a glitch, and undoes its nonlinearity if the settings ask for that.
/// `step` is the centimetres between samples, and `suspect_limit` a value at which the scans may be clipped.
pub fn inspect(sweeps: &mut [Sweep], settings: &Settings, step: f64, suspect_limit: Option<f64>) -> Vec<Note> {
    let [least_reach, most_reach] = DARK_LIGHT_REACH;
    let reach = ((DARK_LIGHT_PATH / step).round() as usize).clamp(least_reach, most_reach);
    let mut notes = Vec::new();
    let mut evidence = nonlinearity::Evidence::default();
    for Sweep { mean, scans } in sweeps.iter_mut() {
        if !mean.burst.is_burst {
            notes.extend(warning_without_burst(mean));
            continue;
        }
        notes.extend(find_disturbance(mean, settings.sweeps));
        if *scans == 1 {
            notes.extend(warning_of_bare_burst(mean));
        }
        notes.extend(note_on_brightness(mean).filter(|_| settings.brightness.is_none()));
        let Some(spectrum) = BurstSpectrum::of(&mean.samples, mean.burst.index, reach) else { continue };
        notes.extend(warning_of_cut_crest(mean, &spectrum));
        evidence.curvatures.extend(spectrum.curvature(mean.survey.wing_rms()));
        evidence.has_dark_band |= spectrum.has_dark_band();
    }
    if let [forward, backward] = &sweeps[..] {
        notes.extend(warning_of_imbalance(&forward.mean, &backward.mean));
    }
    notes.extend(suspect_limit.filter(|_| evidence.is_notable()).map(warning_of_suspect_limit));
    notes.extend(nonlinearity::settle(sweeps, &evidence, settings.nonlinearity));
    notes
}

/// Resampling spreads a clipped sample over its neighbours, so it cannot be found then.
pub fn warning_of_cut_crest(scan: &PreparedScan, spectrum: &BurstSpectrum) -> Option<Note> {
    let text =
        format!("the spectrum is distorted: the burst's crest is cut short, as if clipped; {}", Flaw::Clipped.cure());
    (scan.resampled_step.is_none() && spectrum.has_clipped_crests()).then(|| Note::warning(NoteKind::Clipped, text))
}

/// Clipping bends the response too, and is the likelier cause where the burst stops at one value.
pub fn warning_of_suspect_limit(limit: f64) -> Note {
    let text = format!(
        "the spectrum is distorted: the burst stops at {} in every scan, as if clipped; {}, and if it is not clipped give --nonlinearity auto",
        exact(limit),
        Flaw::Clipped.cure()
    );
    Note::warning(NoteKind::Clipped, text)
}

fn find_disturbance(mean: &mut PreparedScan, sweeps: SweepsPerRecord) -> Option<Note> {
    let largest = mean.burst;
    let inspection = disturbance::inspect(&mean.samples, &mean.survey, largest);
    mean.burst = inspection.burst;
    let Disturbance { index, is_second_burst } = inspection.disturbance?;
    let text = if is_second_burst {
        if sweeps == SweepsPerRecord::One {
            return None;
        }
        format!(
            "there is a second burst, at sample {index}, which puts fringes on the spectrum; if the record is two sweeps give --sweeps two, and else see that it is cut into single scans"
        )
    } else if index == largest.index && mean.burst.index != largest.index {
        format!(
            "the largest excursion, at sample {index}, is a glitch, so ZPD is taken at sample {}; the glitch still distorts the spectrum, so {}",
            mean.burst.index,
            Flaw::Disturbed.cure()
        )
    } else if index == largest.index {
        format!(
            "what is taken for ZPD, at sample {index}, starts as suddenly as a glitch; name the true one with --zpd, or {}",
            Flaw::Disturbed.cure()
        )
    } else {
        format!("a knock or a glitch at sample {index} puts fringes on the spectrum; {}", Flaw::Disturbed.cure())
    };
    Some(Note::warning(NoteKind::Disturbance, text))
}

/// Even a band that reaches the Nyquist limit has a lower edge, which gives its burst skirts.
fn warning_of_bare_burst(scan: &PreparedScan) -> Option<Note> {
    let Excursion { index, amplitude, .. } = scan.burst;
    let level = scan.drift().at(index);
    let is_large = |sample: &&f64| (*sample - level).abs() > LEAST_SKIRTS * amplitude;
    let large_samples =
        scan.samples[index.saturating_sub(4)..scan.len().min(index + 5)].iter().filter(is_large).count();
    // A pulse without any noise was made on purpose.
    let is_bare = large_samples == 1 && scan.survey.wing_rms() > 1e-9 * amplitude && scan.given_zpd.is_none();
    is_bare.then(|| {
        let text = format!(
            "what is taken for ZPD, at sample {index}, is one sample alone, as a spike is; name the true one with --zpd, or {}",
            Flaw::Disturbed.cure()
        );
        Note::warning(NoteKind::Disturbance, text)
    })
}

/// A drift of the amplifier is taken off. One of the light changes the fringes too, and a scan does not tell which it has.
fn note_on_brightness(mean: &PreparedScan) -> Option<Note> {
    let level = mean.survey.mean.abs();
    if level < mean.burst.amplitude / 2.0 {
        return None;
    }
    let drift = mean.drift();
    let levels = (0..=16).map(|part| drift.at(part * (mean.len() - 1) / 16));
    let swing = peak_to_peak(levels) / level;
    let text = || {
        format!(
            "the level swings by {:.0}% during the scan; if that is the source's brightness on a DC-coupled detector, give --brightness on",
            100.0 * swing
        )
    };
    (swing > MAX_SWING).then(|| Note::new(NoteKind::BrightnessSwing, text()))
}

/// A laser or a lamp has no burst, and that is no fault.
fn warning_without_burst(mean: &PreparedScan) -> Option<Note> {
    if mean.given_zpd.is_some() {
        return None;
    }
    let quarter = mean.len() / 4;
    let [start, end] =
        [quarter / 2, mean.len() - 1 - quarter / 2].map(|middle| mean.survey.range_near(middle, quarter / 2));
    let text = if !has_lines(&mean.drift().removed_from(&mean.samples)) {
        "neither a burst nor a line stands out from the noise; check the beam, take more scans, or name ZPD with --zpd"
    } else if start.max(end) > MAX_FADING * start.min(end) {
        "the signal fades along the record, yet no burst stands out; see that the scan passes ZPD, and name that with --zpd"
    } else {
        return None;
    };
    Some(Note::warning(NoteKind::NoBurst, text))
}

fn warning_of_imbalance(forward: &PreparedScan, backward: &PreparedScan) -> Option<Note> {
    let reach = forward.burst.width.max(backward.burst.width).min(4096);
    let [one, other] =
        [forward, backward].map(|mean| Excerpt::around(&mean.samples, mean.burst.index, reach).energy().sqrt());
    let imbalance = (one / other).max(other / one) - 1.0;
    let from_noise = 2.0 / forward.burst.contrast.min(backward.burst.contrast);
    let text = format!(
        "the forward and the backward sweep differ by {}% in strength, so one is spoilt or the sample changed between them; measure again",
        rounded(100.0 * imbalance, 2)
    );
    let has_bursts = forward.burst.is_burst && backward.burst.is_burst;
    (has_bursts && imbalance > MAX_IMBALANCE + from_noise).then(|| Note::warning(NoteKind::ScansDisagree, text))
}
