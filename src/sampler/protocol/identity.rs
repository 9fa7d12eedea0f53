//! What a sampler says of itself, and the lines of `key=value` in which the native protocol carries that.

use std::fmt::Display;

use crate::model::text::exact;
use crate::model::{Instrument, Interval, Length, Role};

/// Where the shuttle, which carries the sample into the beam and out of it, has the sample.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default)]
pub enum ShuttlePosition {
    #[default]
    SampleInBeam,
    BeamClear,
}

impl ShuttlePosition {
    /// The position that a measurement needs.
    pub fn for_role(role: Role) -> Self {
        if role == Role::Background { Self::BeamClear } else { Self::SampleInBeam }
    }

    /// Its word in the `beam` command and the `beam` key.
    pub fn name(self) -> &'static str {
        match self {
            Self::SampleInBeam => "sample",
            Self::BeamClear => "clear",
        }
    }

    /// Any word but `clear` means that the sample is in the beam.
    pub fn from_name(name: &str) -> Self {
        if name == Self::BeamClear.name() { Self::BeamClear } else { Self::SampleInBeam }
    }
}

/// What a sampler says of itself and of its state.
#[derive(Debug, Clone, PartialEq, Default)]
pub struct Identity {
    pub instrument: Instrument,
    /// Whether it is streaming scans.
    pub is_scanning: bool,
    /// None if there is no shuttle.
    pub shuttle: Option<ShuttlePosition>,
    /// The number of scans in its own memory.
    pub stored_scans: u32,
    /// Whether that memory has no room for another.
    pub full: bool,
}

impl Identity {
    /// The body of an identity frame.
    pub(super) fn to_text(&self) -> String {
        let instrument = &self.instrument;
        let mut text = String::new();
        let mut add_line = |key: &str, value: &dyn Display| text += &format!("{key}={value}\n");

        add_line("name", &instrument.name.replace('\n', " "));
        if let Some(step) = instrument.step {
            add_line("step", &step);
        }
        if let Some(laser) = instrument.laser {
            add_line("laser", &laser);
        }
        if let Some(range) = instrument.converter {
            add_line("min", &exact(range.low));
            add_line("max", &exact(range.high));
        }
        if instrument.simulated {
            add_line("simulated", &1);
        }
        add_line("scanning", &u8::from(self.is_scanning));
        if let Some(position) = self.shuttle {
            add_line("beam", &position.name());
        }
        add_line("stored", &self.stored_scans);
        if self.full {
            add_line("full", &1);
        }
        text
    }

    /// Reads the body of an identity frame. Unknown keys are ignored, and so are values that cannot be read.
    pub(super) fn from_text(text: &str) -> Self {
        let keys = KeyValueLines { text };
        let shuttle = keys.value("beam").map(ShuttlePosition::from_name);
        let converter = match (keys.number("min"), keys.number("max")) {
            (Some(low), Some(high)) if low < high => Some(Interval { low, high }),
            _ => None,
        };
        Self {
            instrument: Instrument {
                name: keys.value("name").unwrap_or("sampler").into(),
                simulated: keys.is_set("simulated"),
                step: keys.length("step"),
                laser: keys.length("laser"),
                converter,
                gain: None,
                gapless: true,
                shuttle: shuttle.is_some(),
            },
            is_scanning: keys.is_set("scanning"),
            shuttle,
            stored_scans: keys.number("stored").map_or(0, |count| count as u32),
            full: keys.is_set("full"),
        }
    }
}

struct KeyValueLines<'a> {
    text: &'a str,
}

impl KeyValueLines<'_> {
    /// The value in the first line that has this key.
    fn value(&self, key: &str) -> Option<&str> {
        let value = self.text.lines().find_map(|line| line.strip_prefix(key)?.strip_prefix('='))?;
        Some(value.trim())
    }

    fn number(&self, key: &str) -> Option<f64> {
        let number: f64 = self.value(key)?.parse().ok()?;
        number.is_finite().then_some(number)
    }

    fn length(&self, key: &str) -> Option<Length> {
        self.value(key)?.parse().ok()
    }

    fn is_set(&self, key: &str) -> bool {
        self.value(key) == Some("1")
    }
}
