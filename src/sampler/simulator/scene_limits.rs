//! Refusing a scene that makes no sense, or that would take too long or too much memory to simulate.
//!
//! Each limit stands beside the message that states it.

use super::scene::{Absorber, AbsorptionLine, Detector, Interferometer, Scene};
use crate::model::{Error, Result};

impl Scene {
    /// The scene, or an error that states the first limit that it breaks.
    pub fn checked(self) -> Result<Self> {
        require((1.0..=1e5).contains(&self.source.temperature), "temperature must be from 1 to 100000 K")?;
        check_detector(&self.detector, &self.interferometer)?;
        check_interferometer(&self.interferometer)?;
        check_absorbers(&self)?;
        check_faults(&self)?;
        let stored_points = self.stored as usize * self.interferometer.points;
        require(stored_points <= 16_777_216, "stored scans must have at most 16777216 points in all")?;
        Ok(self)
    }
}

fn require(is_met: bool, rule: &str) -> Result<()> {
    if is_met { Ok(()) } else { Err(Error::Setting(rule.into())) }
}

fn check_detector(detector: &Detector, interferometer: &Interferometer) -> Result<()> {
    let band = detector.band;
    let nyquist_limit = 0.5 / interferometer.step.cm();
    require(
        0.0 < band.low && band.low < band.high.min(nyquist_limit),
        "band must rise, from above 0 and below the Nyquist limit",
    )?;
    require(band.high.is_finite(), "band must be finite")?;
    require((0.0..=1.0).contains(&detector.noise), "noise must be from 0 to 1")?;
    require((4..=32).contains(&detector.bits), "bits must be from 4 to 32")?;
    require(detector.level > 0.0 && detector.level <= 100.0, "level must be above 0 and at most 100")
}

fn check_interferometer(interferometer: &Interferometer) -> Result<()> {
    let &Interferometer { points, samples_before_zpd, rate, zpd_offset, jitter, dispersion, .. } = interferometer;
    require((32..=4_194_304).contains(&points), "points must be from 32 to 4194304")?;
    require(samples_before_zpd.is_none_or(|before| before < points), "before must be less than points")?;
    require((1e-4..=1e5).contains(&rate), "rate must be from 0.0001 to 100000 scans a second")?;
    require(
        [zpd_offset, jitter, dispersion].iter().all(|value| value.abs() <= 100.0),
        "zpd-offset, jitter and dispersion must be within ±100",
    )
}

fn check_absorbers(scene: &Scene) -> Result<()> {
    let absorbers: Vec<&Absorber> = scene.air.iter().chain(&scene.sample).collect();
    let lines: Vec<&AbsorptionLine> = absorbers.iter().flat_map(|absorber| &absorber.lines).collect();
    require(
        lines.len() <= 2000 && lines.into_iter().all(is_sound_line),
        "lines must be at most 2000 of [centre, width above 0, absorbance from 0]",
    )?;
    require(absorbers.iter().all(|absorber| (0.0..=10.0).contains(&absorber.baseline)), "baseline must be from 0 to 10")
}

fn is_sound_line(line: &AbsorptionLine) -> bool {
    line.centre.is_finite() && line.width > 0.0 && (0.0..=1e3).contains(&line.peak_absorbance)
}

fn check_faults(scene: &Scene) -> Result<()> {
    let faults = &scene.faults;
    require(
        faults.are_all_from_0_to_1() && faults.wobble <= 0.5,
        "a fault's chance must be from 0 to 1, and wobble at most 0.5",
    )?;
    let samples_by_time = scene.interferometer.laser.is_some();
    require(
        faults.wobble == 0.0 || samples_by_time,
        "wobble needs a rig that samples by time, such as the scene michelson",
    )
}
