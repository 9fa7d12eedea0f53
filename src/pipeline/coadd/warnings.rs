//! What is wrong with the scans of a group, though they outvoted the rest.

use super::change::Change;
use super::group::Group;
use super::inspection::{DARK_LIGHT_REACH, warning_of_cut_crest, warning_of_suspect_limit};
use super::reason::place_of_hum;
use super::scatter::{Cell, difference};
use super::template::Landmark;
use super::ties::Extremes;
use crate::dsp::numerics::statistics::index_of_max;
use crate::dsp::scan::dark_light::BurstSpectrum;
use crate::model::text::{counted, exact, rounded};
use crate::model::{Note, NoteKind};
use crate::pipeline::scan::Flaw;

/// A wavering mirror makes scans differ by less than this share of the signal at that place.
const MAX_LOCAL_SHARE: f64 = 0.3;
/// And by less than this share of the whole signal.
const MAX_OVERALL_SHARE: f64 = 0.05;
/// A difference matters if it has this share of the power of the noise.
const SHARE_OF_NOISE: f64 = 0.2;
/// And if its RMS is this share of the signal's.
const SHARE_OF_SIGNAL: f64 = 1e-4;
/// A band has light if its power is this share of the strongest band's.
const SHARE_WITH_LIGHT: f64 = 1e-4;

/// Whether the scans differ from each other only as good scans do.
pub fn is_sound(group: &Group) -> bool {
    let looks_sound = disagreement(group).is_none() && hum(group).is_none();
    looks_sound || group.count() > 2 && group.has_changed_steadily()
}

/// The RMS by which one scan differs from the next beyond the noise, over the signal's, if that is too much.
fn disagreement(group: &Group) -> Option<f64> {
    let cells = &group.tolerance.scatter.stretches;
    let sum_of = |figure: &dyn Fn(&Cell) -> f64| cells.iter().map(figure).sum::<f64>();
    let excess = |cell: &Cell| if cell.usual > cell.noise_limit { cell.usual - cell.noise } else { 0.0 };
    let unexplained = |cell: &Cell| if cell.usual > MAX_LOCAL_SHARE.powi(2) * cell.signal { excess(cell) } else { 0.0 };
    let signal = sum_of(&|cell| cell.signal);
    let harmless = (SHARE_OF_NOISE * sum_of(&|cell| cell.noise)).max(SHARE_OF_SIGNAL.powi(2) * signal);
    let is_too_much =
        sum_of(&unexplained) > harmless || sum_of(&excess) > harmless.max(MAX_OVERALL_SHARE.powi(2) * signal);
    is_too_much.then(|| (2.0 * sum_of(&excess) / signal).sqrt())
}

/// The frequency of a line by which the scans differ, in cycles a sample, if it is strong enough to matter.
fn hum(group: &Group) -> Option<f64> {
    let bands = &group.tolerance.scatter.bands;
    let strongest = bands.iter().map(|band| band.signal - band.usual).fold(0.0, f64::max);
    let has_light = |band: &&Cell| band.signal - band.usual > (SHARE_WITH_LIGHT * strongest).max(band.noise);
    let noise_under_light: f64 = bands.iter().filter(has_light).map(|band| band.noise).sum();
    let lines = bands.iter().filter(|band| band.usual > band.noise_limit);
    let power: f64 = lines.map(|band| band.usual - band.noise).sum();
    let stretches = &group.tolerance.scatter.stretches;
    let signal = stretches.iter().map(|cell| cell.signal).sum::<f64>() / stretches.len() as f64 * bands.len() as f64;
    if power <= noise_under_light.max(SHARE_OF_SIGNAL.powi(2) * signal * group.count() as f64) {
        return None;
    }
    let (last, earlier) = (group.latest.front()?, group.latest.get(1)?);
    let frequency = group.template.division.strongest_line(&difference(last, earlier));
    let division = &group.template.division;
    let strongest_band = index_of_max(bands.iter().map(|band| band.usual - band.noise));
    frequency.or(Some(division.frequency_of(strongest_band * division.bins_per_band + division.bins_per_band / 2)))
}

/// `step` is the centimetres between samples, if they are known.
pub fn of_group(group: &Group, step: Option<f64>) -> Vec<Note> {
    let mut warnings = of_scans(group.kind().flaw, &group.extremes, group.noise(), group.count());
    // Aligning blurs a clipped crest in the mean, so one of the scans is asked too.
    let scan = &group.last_scan;
    if group.extremes.are_often_tied() && scan.burst.is_burst {
        let spectrum = BurstSpectrum::of(&scan.samples, scan.burst.index, DARK_LIGHT_REACH[0]);
        warnings.extend(spectrum.as_ref().and_then(|spectrum| warning_of_cut_crest(scan, spectrum)));
        if let Some(limit) = group.suspect_limit()
            && spectrum.is_some_and(|spectrum| spectrum.may_have_clipped_crests())
        {
            warnings.push(warning_of_suspect_limit(limit));
        }
    }
    if group.template.landmark == Landmark::Fringes && group.was_shifted {
        let text = "the scans have no burst and do not start alike, so they are aligned on their strongest line, which may weaken others; if that line is hum, check the grounding";
        warnings.push(Note::warning(NoteKind::ScansDisagree, text));
    }
    if let Some(quiet) = group.quiet_member.filter(|_| group.change().is_none()) {
        warnings.push(of_noisier_scans(quiet));
    }
    if let Some(first) = group.forced.first() {
        let text = format!(
            "screening is off, so scans that are unlike the others are co-added, first scan {}; turn it on to leave them out",
            first.number
        );
        warnings.push(Note::warning(NoteKind::ScansDisagree, text));
    } else {
        warnings.extend(of_differences(group, step));
    }
    warnings
}

/// `quiet` is the number of a scan that shows how little noise there could be.
pub fn of_noisier_scans(quiet: u64) -> Note {
    let text = format!(
        "the other scans are far noisier than scan {quiet}; check the cables and the grounding, and measure again"
    );
    Note::warning(NoteKind::ScansDisagree, text)
}

/// The warnings on so many scans that share a `flaw`, and that reach `extremes` with so much RMS `noise`.
pub fn of_scans(flaw: Option<Flaw>, extremes: &Extremes, noise: Option<f64>, count: u64) -> Vec<Note> {
    let scans = counted(count, "scan");
    let mut warnings = Vec::new();
    if extremes.were_wrapped {
        let text = "the values jump across the converter's whole range, so they are taken as signed values that came as unsigned; have the rig print them as signed, or correct sample-type";
        warnings.push(Note::warning(NoteKind::BeyondRange, text));
    }
    if let Some(flaw) = flaw {
        let text = format!("the spectrum is distorted; it comes from {scans}: {}; {}", flaw.reason(), flaw.cure());
        warnings.push(Note::warning(flaw.note_kind(), text));
    }
    if let Some(limit) = extremes.clipped_at(noise).filter(|_| flaw < Some(Flaw::Clipped)) {
        let text =
            format!("the spectrum is distorted: the burst is clipped at {}; {}", exact(limit), Flaw::Clipped.cure());
        warnings.push(Note::warning(NoteKind::Clipped, text));
    }
    warnings
}

fn of_differences(group: &Group, step: Option<f64>) -> Option<Note> {
    let percent = |share: f64| format!("{}%", rounded(100.0 * share.abs(), 2));
    let change = group.change();
    let is_sound = is_sound(group);
    if let Some(change) = change.filter(|_| is_sound) {
        let what = match change {
            Change::Strength(share) => {
                format!("the signal {} by {}", if share > 0.0 { "rises" } else { "falls" }, percent(share))
            }
            Change::Spectrum(share) => format!("the spectrum changes by {} RMS", percent(share)),
            Change::Wander(share) => format!("the signal goes up and down by {} RMS", percent(share)),
        };
        let text = format!(
            "the sample or source is changing: {what} over {}, and this is their mean; let it settle, or see each with --each",
            counted(group.count(), "scan")
        );
        return Some(Note::warning(NoteKind::SampleChanging, text));
    }
    if is_sound {
        return None;
    }
    if group.template.landmark == Landmark::Fringes {
        let text =
            "the scans have no burst to be aligned on, and their fringes differ, so their mean is too weak; use --each";
        return Some(Note::warning(NoteKind::ScansDisagree, text));
    }
    if let Some(share) = disagreement(group) {
        let text = format!(
            "the scans differ by {} of the signal, far more than their noise, and no majority tells which are right: the sample changed, or they are spoilt; see each with --each, and measure again",
            percent(share)
        );
        return Some(Note::warning(NoteKind::ScansDisagree, text));
    }
    let text = format!(
        "hum {} differs from scan to scan, and will look like a line; check the cables and the grounding",
        place_of_hum(hum(group)?, step)
    );
    Some(Note::warning(NoteKind::Hum, text))
}
