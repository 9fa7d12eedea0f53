//! What the simulated instrument is and what it looks at: the tables and keys of a scene file.
//!
//! config/scenes/bench.toml is an example with every key. The names of the types show in errors about such a file.

use serde::Deserialize;

use super::faults::Faults;
use crate::model::{Interval, Length};

#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct Scene {
    /// The name that the instrument gives for itself.
    pub name: String,
    pub source: Source,
    pub detector: Detector,
    pub interferometer: Interferometer,
    pub filter: Option<Filter>,
    /// This is always in the beam.
    pub air: Option<Absorber>,
    /// The shuttle takes this out of the beam for a background. Without it there is no shuttle.
    pub sample: Option<Absorber>,
    #[serde(default)]
    pub faults: Faults,
    /// Scans that wait in the sampler's memory.
    #[serde(default)]
    pub stored: u32,
}

impl Scene {
    /// Changes the length of a scan, and the stretch before ZPD in proportion.
    pub fn set_points(&mut self, points: usize) {
        let interferometer = &mut self.interferometer;
        if let Some(before) = &mut interferometer.samples_before_zpd {
            *before = (*before as f64 * points as f64 / interferometer.points as f64) as usize;
        }
        interferometer.points = points;
    }
}

/// A black body.
#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct Source {
    /// In kelvin.
    pub temperature: f64,
}

/// The detector, with its analogue-to-digital converter.
#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct Detector {
    pub band: Band,
    /// The RMS noise in one sample, as a share of the empty beam's centre burst.
    pub noise: f64,
    /// The converter's resolution.
    pub bits: u32,
    /// The empty beam's centre burst, as a share of the converter's range.
    pub level: f64,
    /// Whether the signal keeps its mean level.
    #[serde(default)]
    pub dc_coupled: bool,
}

impl Detector {
    /// The converter's lowest and highest value.
    pub fn converter_range(&self) -> Interval {
        let half_range = 2f64.powi(self.bits as i32 - 1);
        Interval { low: -half_range, high: half_range - 1.0 }
    }
}

/// The wavenumbers at which a detector's response has fallen to 1/e. A file has them as `[low, high]`.
#[derive(Debug, Clone, Copy, Deserialize)]
#[serde(from = "[f64; 2]")]
pub struct Band {
    /// In cm⁻¹.
    pub low: f64,
    /// In cm⁻¹.
    pub high: f64,
}

impl From<[f64; 2]> for Band {
    fn from([low, high]: [f64; 2]) -> Self {
        Self { low, high }
    }
}

#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct Interferometer {
    /// The path difference between samples.
    pub step: LengthInText,
    /// Samples in a scan.
    pub points: usize,
    /// In a forward scan. Without it the scan is double-sided.
    #[serde(rename = "before")]
    pub samples_before_zpd: Option<usize>,
    /// Scans a second.
    pub rate: f64,
    /// With a laser's wavelength here, the rig samples by time, and sends the fringes as a second channel.
    pub laser: Option<LengthInText>,
    /// Whether every other scan is a backward one.
    #[serde(default)]
    pub both_directions: bool,
    /// Samples by which ZPD misses the grid.
    #[serde(default)]
    pub zpd_offset: f64,
    /// Samples by which that varies either way from scan to scan.
    #[serde(default)]
    pub jitter: f64,
    /// Radians of quadratic phase at the ends of the detector's band.
    #[serde(default)]
    pub dispersion: f64,
}

/// A band-pass filter that is Gaussian in wavelength.
#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct Filter {
    pub centre: LengthInText,
    /// The full width at half maximum.
    pub width: LengthInText,
}

/// Something in the beam that absorbs.
#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct Absorber {
    pub lines: Vec<AbsorptionLine>,
    /// The absorbance everywhere, as from reflection.
    #[serde(default)]
    pub baseline: f64,
}

/// A Lorentzian line. A file has it as `[centre, width, peak absorbance]`.
#[derive(Debug, Clone, Copy, Deserialize)]
#[serde(from = "[f64; 3]")]
pub struct AbsorptionLine {
    /// In cm⁻¹.
    pub centre: f64,
    /// The full width at half maximum, in cm⁻¹.
    pub width: f64,
    pub peak_absorbance: f64,
}

impl From<[f64; 3]> for AbsorptionLine {
    fn from([centre, width, peak_absorbance]: [f64; 3]) -> Self {
        Self { centre, width, peak_absorbance }
    }
}

/// A length that a file has as text with a unit, such as `"632.991nm"`.
#[derive(Debug, Clone, Copy, Deserialize)]
#[serde(try_from = "String")]
pub struct LengthInText(Length);

impl LengthInText {
    pub fn length(self) -> Length {
        self.0
    }

    pub fn cm(self) -> f64 {
        self.0.cm()
    }
}

impl TryFrom<String> for LengthInText {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        text.parse().map(Self)
    }
}
