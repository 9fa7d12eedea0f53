//! Warning of a burst that dispersion has made too long for the phase window, the ramp or the apodization.

use super::centred::CentredSweep;
use super::single_beam::Transform;
use crate::dsp::fourier::transform;
use crate::dsp::fourier::weights::{Edge, Ramp, Weights};
use crate::dsp::fourier::window::Window;
use crate::dsp::phase::delay::{DelayedLight, GroupDelay};
use crate::dsp::phase::rotate;
use crate::model::text::rounded;
use crate::model::{Note, NoteKind, RESOLUTION_TIMES_PATH, Taper};
use crate::settings::PhaseMethod;

/// A double-sided burst is looked at if the phase window reaches fewer than so many of its widths.
const PHASE_REACH_IN_WIDTHS: usize = 4;
/// Or if L is fewer than so many.
const REACH_IN_WIDTHS: usize = 48;
/// Delays are measured on so many widths on each side, if the scan has them.
const MEASURED_WIDTHS: usize = 4;
/// An RMS error of this share of the peak is warned of, if it comes from strong dispersion.
const LEAST_ERROR: f64 = 3e-4;
/// Dispersion is strong from so many radians. Every instrument has some.
const STRONG_DISPERSION: f64 = 1.5;
/// The ramp of single-sided data turns even that into an error, so there it must be more.
const STRONG_DISPERSION_ON_ONE_SIDE: f64 = 2.5;
/// Cutting a burst short spreads its delays and its light by itself.
const DISPERSION_OF_CUT_BURST: f64 = 1.7;
/// The slight dispersion of any instrument is noted if its error is this large, which a ratio mostly cancels.
const NOTABLE_ERROR: f64 = 0.01;
/// And it is warned of from here.
const GRAVE_ERROR: f64 = 0.05;

pub fn note_on(transform: &Transform, sweep: &CentredSweep) -> Option<Note> {
    let geometry = &transform.geometry;
    let width = sweep.burst_width;
    let could_be_long =
        PHASE_REACH_IN_WIDTHS * width > geometry.phase_reach || REACH_IN_WIDTHS * width > geometry.reach;
    let corrects_phase = !matches!(geometry.phase, PhaseMethod::None | PhaseMethod::Stored);
    if width == 0 || !corrects_phase || !could_be_long && geometry.single_sided.is_none() {
        return None;
    }

    let record = sweep.record();
    let is_cut = sweep.short_side() < width;
    let reach = (MEASURED_WIDTHS * width).max(128).min(if is_cut { sweep.long_side() } else { sweep.short_side() });
    let weights = Weights { taper: &Window::Hann.taper(), reach, edge: Edge::HalfWeight, ramp: Ramp::None };
    let bins = transform::spectrum(&record, &weights, (4 * reach).next_power_of_two());
    // The squares of Hann's window add up to three quarters of its reach.
    let delays = GroupDelay::of(&bins, sweep.wing_rms * (0.75 * reach as f64).sqrt());
    if is_cut {
        let text = "dispersion makes the burst so long that the scan starts within it, and light is lost; measure further past ZPD on the short side, or compensate the beam splitter";
        return (delays.dispersion() > DISPERSION_OF_CUT_BURST).then(|| Note::warning(NoteKind::LongBurst, text));
    }
    let delay_of = |light: &DelayedLight| light.delay - record.offset;

    // Each is the share of a bin's light that is lost or gained.
    let convolves = matches!(geometry.phase, PhaseMethod::Forman { .. } | PhaseMethod::FanXu);
    let weights = transform.weights();
    let by_weights = |light: &DelayedLight| if convolves { 0.0 } else { weights.at(delay_of(light)) - 1.0 };
    let is_measurable = geometry.phase == PhaseMethod::Mertz && reach > geometry.phase_reach;
    let corrected = is_measurable.then(|| rotate::real_part(&bins, &transform.phase_bins(&record), 1.0));
    let by_phase_window = |light: &DelayedLight| match &corrected {
        Some(corrected) => 1.0 - corrected[light.bin] / bins[light.bin].norm(),
        None if convolves => 1.0 - Taper::FlatTop.at((delay_of(light).abs() / geometry.phase_reach as f64).min(1.0)),
        None => 0.0,
    };
    let phase_error = delays.rms(|light| light.amplitude * by_phase_window(light));
    let error = phase_error.hypot(delays.rms(|light| light.amplitude * by_weights(light)));

    let is_strong =
        delays.dispersion() > if sweep.is_double_sided() { STRONG_DISPERSION } else { STRONG_DISPERSION_ON_ONE_SIDE };
    if error < delays.noise / 2.0 || error < if is_strong { LEAST_ERROR } else { NOTABLE_ERROR } {
        return None;
    }
    // Forman's kernel is flat over the inner half of its reach.
    let longest_delay = delays.light.iter().map(|light| delay_of(light).abs()).fold(width as f64 / 2.0, f64::max);
    let needed_reach = 2.5 * longest_delay;
    let needed_resolution = RESOLUTION_TIMES_PATH / (needed_reach * geometry.step);
    let cure = if longest_delay > sweep.short_side() as f64 / 2.0 {
        "measure further past ZPD on the short side, or compensate the beam splitter".into()
    } else if needed_reach > geometry.phase_reach as f64 {
        format!("give --phase forman:3 --phase-resolution {}", rounded(needed_resolution, 1))
    } else {
        "give --phase forman:3".into()
    };
    let limit = if phase_error > error / 2.0 { "the phase window" } else { "this phase method" };
    let text = format!(
        "dispersion makes the burst too long for {limit}, so the single beam is off by about {}% of its peak; {cure}",
        rounded(100.0 * error, 1)
    );
    Some(if is_strong || error > GRAVE_ERROR {
        Note::warning(NoteKind::LongBurst, text)
    } else {
        Note::new(NoteKind::LongBurst, text)
    })
}
