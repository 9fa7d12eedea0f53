//! From a scene to the numbers that its converter gives.

use std::collections::HashMap;
use std::f64::consts::{LN_2, LN_10, TAU};

use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use rand_pcg::Pcg64;

use super::scene::{Absorber, Scene};
use crate::dsp::numerics::fft::{self, Complex};
use crate::model::Direction;

/// hc/k in cm·K.
const SECOND_RADIATION_CONSTANT: f64 = 1.438_776_877;
/// Origins that a jittering mirror chooses among; each is computed once.
const ORIGINS: u32 = 7;
/// Samples computed beyond each end of a scan, for a wobbling mirror to stray into.
const MARGIN: usize = 256;

fn absorbance(absorber: Option<&Absorber>, x: f64) -> f64 {
    let line = |[centre, width, height]: &[f64; 3]| height / (1.0 + (2.0 * (x - centre) / width).powi(2));
    absorber.map_or(0.0, |absorber| absorber.baseline + absorber.lines.iter().map(line).sum::<f64>())
}

/// What reaches the detector at `x` cm⁻¹ through the empty beam.
fn empty_beam(scene: &Scene, x: f64) -> f64 {
    let [low, high] = scene.detector.band;
    let response = (-(low / x).powi(10) - (x / high).powi(10)).exp();
    if x <= 0.0 || response < 1e-12 {
        return 0.0;
    }
    let planck = x.powi(3) / (SECOND_RADIATION_CONSTANT * x / scene.source.temperature).exp_m1();
    let filter = scene
        .filter
        .as_ref()
        .map_or(0.0, |filter| 4.0 * LN_2 * ((1.0 / x - filter.centre.0.cm()) / filter.width.0.cm()).powi(2));
    planck * response * (-filter - LN_10 * absorbance(scene.air.as_ref(), x)).exp()
}

pub struct Optics {
    scene: Scene,
    random: Pcg64,
    /// The empty beam, scaled so that its burst has height 1.
    light: Vec<f64>,
    /// Noiseless scans and their DC level, by direction, beam and origin.
    clean: HashMap<(bool, bool, u32), (Vec<f64>, f64)>,
}

impl Optics {
    pub fn new(scene: Scene, seed: u64) -> Self {
        Self { scene, random: Pcg64::seed_from_u64(seed), light: Vec::new(), clean: HashMap::new() }
    }

    /// The converter's lowest and highest value.
    pub fn range(&self) -> crate::model::Interval {
        let half = 2f64.powi(self.scene.detector.bits as i32 - 1);
        crate::model::Interval { low: -half, high: half - 1.0 }
    }

    fn noiseless(&mut self, backward: bool, clear: bool, origin: u32) -> (Vec<f64>, f64) {
        let (scene, mirror) = (&self.scene, &self.scene.interferometer);
        let size = (2 * (mirror.points + 2 * MARGIN)).next_power_of_two().max(1 << 15);
        let wavenumber = |k: usize| k as f64 / (size as f64 * mirror.step.0.cm());
        if self.light.is_empty() {
            self.light = (0..=size / 2).map(|k| empty_beam(scene, wavenumber(k))).collect();
            let total = self.light.iter().sum::<f64>().max(f64::MIN_POSITIVE);
            self.light.iter_mut().for_each(|light| *light /= total);
        }
        let [low, high] = scene.detector.band;
        let offset = mirror.zpd_offset + mirror.jitter * (2.0 * f64::from(origin) / f64::from(ORIGINS - 1) - 1.0);
        let bin = |(k, light): (usize, &f64)| {
            let x = wavenumber(k);
            let through =
                if clear || *light == 0.0 { 1.0 } else { (-LN_10 * absorbance(scene.sample.as_ref(), x)).exp() };
            let dispersion = mirror.dispersion * ((2.0 * x - low - high) / (high - low)).powi(2);
            let phase = if backward { -dispersion } else { dispersion } - TAU * offset * k as f64 / size as f64;
            Complex::from_polar(light * through * size as f64 / 2.0, phase)
        };
        let bins: Vec<Complex> = self.light.iter().enumerate().map(bin).collect();
        let level = bins.iter().map(|bin| bin.norm()).sum::<f64>() * 2.0 / size as f64;
        let period = fft::inverse(bins);
        let before = mirror
            .before
            .map_or(mirror.points / 2, |before| if backward { mirror.points - 1 - before } else { before });
        ((0..mirror.points + 2 * MARGIN).map(|i| period[(size + i - before - MARGIN) % size]).collect(), level)
    }

    /// The next scan, with the laser's value after each of the detector's if the rig has that channel.
    pub fn scan(&mut self, direction: Direction, clear: bool) -> Vec<f64> {
        let points = self.scene.interferometer.points;
        let varies = self.scene.interferometer.jitter != 0.0 && points <= 1 << 16;
        let key = (
            direction == Direction::Backward,
            clear,
            if varies { self.random.random_range(0..ORIGINS) } else { ORIGINS / 2 },
        );
        if !self.clean.contains_key(&key) {
            let scan = self.noiseless(key.0, key.1, key.2);
            self.clean.insert(key, scan);
        }
        let crate::model::Interval { low, high } = self.range();
        let (Scene { detector, interferometer: mirror, faults, .. }, random) = (&self.scene, &mut self.random);
        let (clean, dc) = &self.clean[&key];
        let gain =
            if random.random_bool(faults.clip) { 4.0 / detector.level.min(1.0) } else { 1.0 } * detector.level * high;
        let cloud = random.random_bool(faults.cloud).then(|| random.random::<f64>());
        let spike = random.random_bool(faults.spike).then(|| random.random_range(0..points));
        let (period, start) = (random.random_range(1500.0..3000.0), TAU * random.random::<f64>());
        let mut values = Vec::with_capacity(points);
        for i in 0..points {
            let (mut value, mut place) = (clean[i + MARGIN], (i + MARGIN) as f64);
            if faults.wobble > 0.0 {
                place += faults.wobble * period / TAU * (TAU * i as f64 / period + start).sin();
                value = crate::dsp::numerics::interpolate::cubic(clean, place);
            }
            let shade = cloud.map_or(1.0, |at| 1.0 - 0.3 * (-(4.0 * (i as f64 / points as f64 - at)).powi(2)).exp());
            value = shade * if detector.dc_coupled { 0.5 * (value + dc) } else { value };
            value +=
                detector.noise * random.sample::<f64, _>(StandardNormal) + if spike == Some(i) { 0.4 } else { 0.0 };
            // Adding zero turns −0 into the 0 that the wire carries.
            values.push((gain * value).round().clamp(low, high) + 0.0);
            if let Some(laser) = mirror.laser {
                let drift = i as f64 / points as f64;
                let fringe = (TAU * place * mirror.step.0.cm() / laser.0.cm()).cos();
                values.push(
                    (high
                        * (0.1 * drift
                            + (0.6 - 0.2 * drift) * fringe
                            + 0.002 * random.sample::<f64, _>(StandardNormal)))
                    .round()
                        + 0.0,
                );
            }
        }
        values
    }
}
