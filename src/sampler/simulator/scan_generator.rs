//! From noiseless interferograms to the numbers that the converter gives: noise, the faults of the optics, and
//! rounding.

use std::f64::consts::TAU;
use std::ops::Range;

use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use rand_pcg::Pcg64;

use super::noiseless::{JITTER_PLACES, MARGIN, NoiselessScans, ScanConditions};
use super::scene::Scene;
use crate::dsp::numerics::interpolate::cubic;
use crate::model::Direction;
use crate::sampler::protocol::ShuttlePosition;

/// A longer scan does not jitter, since each place of ZPD costs a transform and the memory to keep it.
const MAX_POINTS_WITH_JITTER: usize = 1 << 16;
/// In a scan that clips, the centre burst is at least this many times the converter's range.
const CLIPPING_OVERLOAD: f64 = 4.0;
/// As a share of the empty beam's centre burst.
const SPIKE_HEIGHT: f64 = 0.4;
/// The share of the light that a cloud takes at its thickest.
const CLOUD_DEPTH: f64 = 0.3;
/// A cloud has thinned to 1/e at one part in so many of the scan from its middle.
const CLOUD_NARROWNESS: f64 = 4.0;
/// The periods of a wobble, in samples.
const WOBBLE_PERIODS: Range<f64> = 1500.0..3000.0;

// The laser's channel, in shares of the converter's highest value. Its level drifts and its fringes fade along the
// scan, as on a real rig.
const LASER_LEVEL_DRIFT: f64 = 0.1;
const LASER_FRINGE_HEIGHT: f64 = 0.6;
const LASER_FRINGE_FADING: f64 = 0.2;
const LASER_NOISE: f64 = 0.002;

pub struct ScanGenerator {
    scene: Scene,
    random: Pcg64,
    noiseless: NoiselessScans,
}

impl ScanGenerator {
    pub fn new(scene: Scene, seed: u64) -> Self {
        Self { scene, random: Pcg64::seed_from_u64(seed), noiseless: NoiselessScans::default() }
    }

    /// The next scan, with the laser's value after each of the detector's if the rig has that channel.
    pub fn next_scan(&mut self, direction: Direction, shuttle: ShuttlePosition) -> Vec<f64> {
        let Self { scene, random, noiseless } = self;
        let Scene { detector, interferometer, .. } = &*scene;
        let jitter_place = draw_jitter_place(scene, random);
        let noiseless = noiseless.get(scene, ScanConditions::new(direction, shuttle, jitter_place));
        let disturbances = Disturbances::draw(scene, random);
        let converter = detector.converter_range();
        let gain = disturbances.excess_gain * detector.level * converter.high;

        let mut values = Vec::with_capacity(interferometer.points);
        for index in 0..interferometer.points {
            let progress = index as f64 / interferometer.points as f64;
            // Where the mirror is, as a fractional index into the noiseless scan.
            let mut mirror_place = (index + MARGIN) as f64;
            let mut signal = noiseless.values[index + MARGIN];
            if disturbances.wobble.speed_variation > 0.0 {
                mirror_place += disturbances.wobble.displacement(index);
                signal = cubic(&noiseless.values, mirror_place);
            }
            if detector.dc_coupled {
                signal = 0.5 * (signal + noiseless.dc_level);
            }
            signal *= disturbances.cloud_transmittance(progress);
            signal += detector.noise * standard_normal(random) + disturbances.spike(index);
            let reading = (gain * signal).round().clamp(converter.low, converter.high);
            values.push(without_negative_zero(reading));

            if let Some(laser) = interferometer.laser {
                let fringe_phase = TAU * mirror_place * interferometer.step.cm() / laser.cm();
                let reading = (converter.high * laser_signal(fringe_phase, progress, random)).round();
                values.push(without_negative_zero(reading));
            }
        }
        values
    }
}

fn draw_jitter_place(scene: &Scene, random: &mut Pcg64) -> u32 {
    let interferometer = &scene.interferometer;
    let jitters = interferometer.jitter != 0.0 && interferometer.points <= MAX_POINTS_WITH_JITTER;
    if jitters { random.random_range(0..JITTER_PLACES) } else { JITTER_PLACES / 2 }
}

/// What goes wrong in the optics and the detector during one scan.
struct Disturbances {
    /// The factor by which the gain is too high; 1 unless the scan is to clip.
    excess_gain: f64,
    /// Where a cloud is thickest, as a share of the scan.
    cloud_centre: Option<f64>,
    /// The index of the sample that has a spike.
    spike_index: Option<usize>,
    wobble: Wobble,
}

impl Disturbances {
    fn draw(scene: &Scene, random: &mut Pcg64) -> Self {
        let faults = &scene.faults;
        let clips = random.random_bool(faults.clip);
        let cloud_centre = random.random_bool(faults.cloud).then(|| random.random::<f64>());
        let spike_index = random.random_bool(faults.spike).then(|| random.random_range(0..scene.interferometer.points));
        let period = random.random_range(WOBBLE_PERIODS);
        let start_phase = TAU * random.random::<f64>();
        Self {
            excess_gain: if clips { CLIPPING_OVERLOAD / scene.detector.level.min(1.0) } else { 1.0 },
            cloud_centre,
            spike_index,
            wobble: Wobble { speed_variation: faults.wobble, period, start_phase },
        }
    }

    /// A Gaussian dip. `progress` runs from 0 to 1 along the scan.
    fn cloud_transmittance(&self, progress: f64) -> f64 {
        let Some(centre) = self.cloud_centre else { return 1.0 };
        let distance = CLOUD_NARROWNESS * (progress - centre);
        1.0 - CLOUD_DEPTH * (-distance.powi(2)).exp()
    }

    fn spike(&self, index: usize) -> f64 {
        if self.spike_index == Some(index) { SPIKE_HEIGHT } else { 0.0 }
    }
}

/// A sinusoidal variation of the mirror's speed.
struct Wobble {
    /// Its amplitude, as a share of the speed.
    speed_variation: f64,
    /// In samples.
    period: f64,
    /// In radians.
    start_phase: f64,
}

impl Wobble {
    /// The samples by which the mirror is ahead at `index`, which is the integral of the variation.
    fn displacement(&self, index: usize) -> f64 {
        let amplitude = self.speed_variation * self.period / TAU;
        let phase = TAU * index as f64 / self.period + self.start_phase;
        amplitude * phase.sin()
    }
}

/// As a share of the converter's highest value. `progress` runs from 0 to 1 along the scan.
fn laser_signal(fringe_phase: f64, progress: f64, random: &mut Pcg64) -> f64 {
    let level = LASER_LEVEL_DRIFT * progress;
    let fringe_height = LASER_FRINGE_HEIGHT - LASER_FRINGE_FADING * progress;
    level + fringe_height * fringe_phase.cos() + LASER_NOISE * standard_normal(random)
}

fn standard_normal(random: &mut Pcg64) -> f64 {
    random.sample(StandardNormal)
}

/// Adding zero turns −0 into the 0 that the wire carries.
fn without_negative_zero(value: f64) -> f64 {
    value + 0.0
}
