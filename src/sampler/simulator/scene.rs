//! What the simulated instrument is and what it looks at. config/scenes/bench.toml explains each key.

use std::path::Path;

use serde::Deserialize;

use crate::formats::read_text;
use crate::model::text::{nearest, quoted};
use crate::model::{Error, Length, Result};

/// The scenes that are built in.
pub const SCENES: [(&str, &str); 3] = [
    ("bench", include_str!("../../../config/scenes/bench.toml")),
    ("filter-2um", include_str!("../../../config/scenes/filter-2um.toml")),
    ("michelson", include_str!("../../../config/scenes/michelson.toml")),
];

const MAX_POINTS: usize = 1 << 22;

#[derive(Debug, Clone, Copy, Deserialize)]
#[serde(try_from = "String")]
pub struct Distance(pub Length);

impl TryFrom<String> for Distance {
    type Error = String;

    fn try_from(text: String) -> std::result::Result<Self, String> {
        text.parse().map(Self)
    }
}

macro_rules! sections {
    ($($name:ident { $($(#[$attribute:meta])* $field:ident: $type:ty,)+ })+) => {$(
        #[derive(Debug, Clone, Deserialize)]
        #[serde(deny_unknown_fields, rename_all = "kebab-case")]
        pub struct $name { $($(#[$attribute])* pub $field: $type,)+ }
    )+};
}

sections! {
    Scene {
        name: String,
        source: Source,
        detector: Detector,
        interferometer: Interferometer,
        filter: Option<Filter>,
        air: Option<Absorber>,
        sample: Option<Absorber>,
        #[serde(default)] faults: Faults,
        /// Scans that wait in the sampler's memory.
        #[serde(default)] stored: u32,
    }
    Source {
        temperature: f64,
    }
    Detector {
        band: [f64; 2],
        noise: f64,
        bits: u32,
        level: f64,
        #[serde(default)] dc_coupled: bool,
    }
    Interferometer {
        step: Distance,
        points: usize,
        before: Option<usize>,
        rate: f64,
        laser: Option<Distance>,
        #[serde(default)] both_directions: bool,
        #[serde(default)] zpd_offset: f64,
        #[serde(default)] jitter: f64,
        #[serde(default)] dispersion: f64,
    }
    Filter {
        centre: Distance,
        width: Distance,
    }
    Absorber {
        /// Centre and full width in cm⁻¹, and peak absorbance.
        lines: Vec<[f64; 3]>,
        #[serde(default)] baseline: f64,
    }
}

/// The chance of each fault in a scan; `wobble` is instead the share by which the speed varies.
#[derive(Debug, Clone, Default, Deserialize)]
#[serde(deny_unknown_fields, default)]
pub struct Faults {
    pub flip: f64,
    pub drop: f64,
    pub repeat: f64,
    pub silence: f64,
    pub reset: f64,
    pub clip: f64,
    pub spike: f64,
    pub cloud: f64,
    pub wobble: f64,
}

impl Faults {
    fn by_name(&mut self) -> [(&'static str, &mut f64); 9] {
        let Self { flip, drop, repeat, silence, reset, clip, spike, cloud, wobble } = self;
        [
            ("flip", flip),
            ("drop", drop),
            ("repeat", repeat),
            ("silence", silence),
            ("reset", reset),
            ("clip", clip),
            ("spike", spike),
            ("cloud", cloud),
            ("wobble", wobble),
        ]
    }

    /// Sets one from text such as `spike=0.1`.
    pub fn set(&mut self, text: &str) -> Result<()> {
        let names = self.by_name().map(|(name, _)| name).join(", ");
        let parts = text.split_once(['=', ':']).and_then(|(name, chance)| Some((name, chance.parse().ok()?)));
        let found = parts.and_then(|(name, chance)| {
            self.by_name().into_iter().find(|known| known.0 == name).map(|known| *known.1 = chance)
        });
        found.ok_or_else(|| {
            Error::Setting(format!(
                "{} is not a fault; write NAME=CHANCE, such as spike=0.1, with one of {names}",
                quoted(text)
            ))
        })
    }
}

impl Scene {
    /// A built-in scene, or a TOML file.
    pub fn load(name: &str) -> Result<Self> {
        let text = match SCENES.iter().find(|scene| scene.0 == name) {
            Some(scene) => scene.1.into(),
            None if Path::new(name).exists() => read_text(Path::new(name))?,
            None => {
                let names = SCENES.map(|scene| scene.0);
                let hint = nearest(name, names).map_or(String::new(), |near| format!("did you mean {near}? "));
                return Err(Error::Setting(format!(
                    "there is no scene or file {}; {hint}the scenes are {}",
                    quoted(name),
                    names.join(", ")
                )));
            }
        };
        let scene: Self = toml::from_str(&text).map_err(|error| {
            let line =
                1 + text.bytes().take(error.span().map_or(0, |span| span.start)).filter(|byte| *byte == b'\n').count();
            Error::Setting(format!(
                "{name}, line {line}: {}; `centerburst config bench` prints a scene to start from",
                error.message()
            ))
        })?;
        scene.checked().map_err(|error| error.about(name))
    }

    /// Changes the length of a scan, and the stretch before ZPD in proportion.
    pub fn set_points(&mut self, points: usize) {
        let mirror = &mut self.interferometer;
        mirror.before = mirror.before.map(|before| (before as f64 * points as f64 / mirror.points as f64) as usize);
        mirror.points = points;
    }

    /// Refuses values that make no sense.
    pub fn checked(mut self) -> Result<Self> {
        let chances = self.faults.by_name().iter().all(|(_, chance)| (0.0..=1.0).contains(*chance));
        let (detector, mirror) = (&self.detector, &self.interferometer);
        let absorbers = || self.air.iter().chain(&self.sample);
        let lines = || absorbers().flat_map(|absorber| &absorber.lines);
        let sound_line =
            |[centre, width, height]: &[f64; 3]| centre.is_finite() && *width > 0.0 && (0.0..=1e3).contains(height);
        let rules = [
            ((1.0..=1e5).contains(&self.source.temperature), "temperature must be from 1 to 100000 K"),
            (
                0.0 < detector.band[0] && detector.band[0] < detector.band[1].min(0.5 / mirror.step.0.cm()),
                "band must rise, from above 0 and below the Nyquist limit",
            ),
            (detector.band[1].is_finite(), "band must be finite"),
            ((0.0..=1.0).contains(&detector.noise), "noise must be from 0 to 1"),
            ((4..=32).contains(&detector.bits), "bits must be from 4 to 32"),
            (detector.level > 0.0 && detector.level <= 100.0, "level must be above 0 and at most 100"),
            ((32..=MAX_POINTS).contains(&mirror.points), "points must be from 32 to 4194304"),
            (mirror.before.is_none_or(|before| before < mirror.points), "before must be less than points"),
            ((1e-4..=1e5).contains(&mirror.rate), "rate must be from 0.0001 to 100000 scans a second"),
            (
                [mirror.zpd_offset, mirror.jitter, mirror.dispersion].iter().all(|value| value.abs() <= 100.0),
                "zpd-offset, jitter and dispersion must be within ±100",
            ),
            (
                lines().count() <= 2000 && lines().all(sound_line),
                "lines must be at most 2000 of [centre, width above 0, absorbance from 0]",
            ),
            (absorbers().all(|absorber| (0.0..=10.0).contains(&absorber.baseline)), "baseline must be from 0 to 10"),
            (chances && self.faults.wobble <= 0.5, "a fault's chance must be from 0 to 1, and wobble at most 0.5"),
            (
                self.faults.wobble == 0.0 || mirror.laser.is_some(),
                "wobble needs a rig that samples by time, such as the scene michelson",
            ),
            (
                self.stored as usize * mirror.points <= 4 * MAX_POINTS,
                "stored scans must have at most 16777216 points in all",
            ),
        ];
        match rules.iter().find(|rule| !rule.0) {
            Some((_, rule)) => Err(Error::Setting(rule.to_string())),
            None => Ok(self),
        }
    }
}
