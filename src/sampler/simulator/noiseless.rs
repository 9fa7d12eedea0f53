//! The interferograms of a scene without noise. Each takes a Fourier transform, so it is computed once and kept.

use std::collections::HashMap;
use std::f64::consts::TAU;

use super::light::{empty_beam, sample_transmittance};
use super::scene::{Band, Interferometer, Scene};
use crate::dsp::numerics::fft::{self, Complex};
use crate::model::Direction;
use crate::sampler::protocol::ShuttlePosition;

/// The number of places, evenly spread, that a jittering ZPD chooses among. The middle one is no shift.
pub const JITTER_PLACES: u32 = 7;
/// Samples computed beyond each end of a scan, for a wobbling mirror to stray into.
pub const MARGIN: usize = 256;
/// Even for a short scan, the spectrum is computed on a grid that is fine enough for narrow lines.
const MIN_TRANSFORM_SIZE: usize = 1 << 15;

/// All that makes one noiseless scan of a scene differ from another.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct ScanConditions {
    pub is_backward: bool,
    pub shuttle: ShuttlePosition,
    /// Where the jitter has put ZPD: below [`JITTER_PLACES`].
    pub jitter_place: u32,
}

impl ScanConditions {
    pub fn new(direction: Direction, shuttle: ShuttlePosition, jitter_place: u32) -> Self {
        Self { is_backward: direction == Direction::Backward, shuttle, jitter_place }
    }
}

/// An interferogram, on a scale where the empty beam's centre burst has height 1.
pub struct NoiselessScan {
    /// The modulated part, with [`MARGIN`] more samples at each end.
    pub values: Vec<f64>,
    /// The mean level that a DC-coupled detector sees beneath it.
    pub dc_level: f64,
}

/// The scans of one scene that have been computed so far.
#[derive(Default)]
pub struct NoiselessScans {
    /// The empty beam in each bin of the transform, once a scan has needed it.
    empty_beam: Option<Vec<f64>>,
    computed: HashMap<ScanConditions, NoiselessScan>,
}

impl NoiselessScans {
    /// `scene` must be the same at every call.
    pub fn get(&mut self, scene: &Scene, conditions: ScanConditions) -> &NoiselessScan {
        let empty_beam = self.empty_beam.get_or_insert_with(|| normalized_empty_beam(scene));
        self.computed.entry(conditions).or_insert_with(|| compute_scan(scene, empty_beam, conditions))
    }
}

/// The bins of the transform from spectrum to interferogram.
struct TransformGrid {
    /// Samples in one period of the interferogram.
    size: usize,
    /// The path difference between samples.
    step_cm: f64,
}

impl TransformGrid {
    /// The period is at least twice the scan, so that no part of the scan is nearer to the next centre burst.
    fn of(interferometer: &Interferometer) -> Self {
        let points_with_margins = interferometer.points + 2 * MARGIN;
        let size = (2 * points_with_margins).next_power_of_two().max(MIN_TRANSFORM_SIZE);
        Self { size, step_cm: interferometer.step.cm() }
    }

    /// In cm⁻¹.
    fn wavenumber(&self, bin: usize) -> f64 {
        bin as f64 / (self.size as f64 * self.step_cm)
    }
}

/// The empty beam in each bin, scaled to a sum of 1, which is then the height of its centre burst.
fn normalized_empty_beam(scene: &Scene) -> Vec<f64> {
    let grid = TransformGrid::of(&scene.interferometer);
    let mut intensities: Vec<f64> = (0..=grid.size / 2).map(|bin| empty_beam(scene, grid.wavenumber(bin))).collect();
    let total = intensities.iter().sum::<f64>().max(f64::MIN_POSITIVE);
    for intensity in &mut intensities {
        *intensity /= total;
    }
    intensities
}

fn compute_scan(scene: &Scene, empty_beam: &[f64], conditions: ScanConditions) -> NoiselessScan {
    let interferometer = &scene.interferometer;
    let size = TransformGrid::of(interferometer).size;
    let spectrum = complex_spectrum(scene, empty_beam, conditions);
    let dc_level = spectrum.iter().map(|bin| bin.norm()).sum::<f64>() * 2.0 / size as f64;

    // One period has ZPD at index 0, and the samples before ZPD at its far end.
    let period = fft::inverse(spectrum);
    let first = size - samples_before_zpd(interferometer, conditions) - MARGIN;
    let values = (0..interferometer.points + 2 * MARGIN).map(|index| period[(first + index) % size]).collect();
    NoiselessScan { values, dc_level }
}

/// The light in each bin, with the phase that dispersion and an off-grid ZPD give it.
fn complex_spectrum(scene: &Scene, empty_beam: &[f64], conditions: ScanConditions) -> Vec<Complex> {
    let grid = TransformGrid::of(&scene.interferometer);
    let size = grid.size as f64;
    let zpd_shift = zpd_shift(&scene.interferometer, conditions.jitter_place);
    let has_sample = conditions.shuttle == ShuttlePosition::SampleInBeam;

    let mut spectrum = Vec::with_capacity(empty_beam.len());
    for (bin, &intensity) in empty_beam.iter().enumerate() {
        let wavenumber = grid.wavenumber(bin);
        let transmittance = if has_sample && intensity != 0.0 { sample_transmittance(scene, wavenumber) } else { 1.0 };
        let amplitude = intensity * transmittance * size / 2.0;
        let forward_phase = dispersion_phase(scene, wavenumber);
        let dispersion = if conditions.is_backward { -forward_phase } else { forward_phase };
        let phase = dispersion - TAU * zpd_shift * bin as f64 / size;
        spectrum.push(Complex::from_polar(amplitude, phase));
    }
    spectrum
}

/// In radians: a parabola that is 0 in the middle of the detector's band, and the scene's `dispersion` at its ends.
fn dispersion_phase(scene: &Scene, wavenumber: f64) -> f64 {
    let Band { low, high } = scene.detector.band;
    let place_in_band = (2.0 * wavenumber - low - high) / (high - low);
    scene.interferometer.dispersion * place_in_band.powi(2)
}

/// The samples by which ZPD misses the grid.
fn zpd_shift(interferometer: &Interferometer, jitter_place: u32) -> f64 {
    let from_minus_1_to_1 = 2.0 * f64::from(jitter_place) / f64::from(JITTER_PLACES - 1) - 1.0;
    interferometer.zpd_offset + interferometer.jitter * from_minus_1_to_1
}

fn samples_before_zpd(interferometer: &Interferometer, conditions: ScanConditions) -> usize {
    match interferometer.samples_before_zpd {
        None => interferometer.points / 2,
        Some(before) if conditions.is_backward => interferometer.points - 1 - before,
        Some(before) => before,
    }
}
