//! The faults that a scene can have, and setting them by name.

use serde::Deserialize;

use crate::model::text::quoted;
use crate::model::{Error, Result};

/// The chance of each fault in a scan, from 0 to 1.
#[derive(Debug, Clone, Default, Deserialize)]
#[serde(deny_unknown_fields, default)]
pub struct Faults {
    /// A bit is flipped on the wire.
    pub flip: f64,
    /// A byte is lost.
    pub drop: f64,
    /// A frame is sent twice.
    pub repeat: f64,
    /// Nothing comes for some seconds.
    pub silence: f64,
    /// The sampler restarts.
    pub reset: f64,
    /// The gain is too high.
    pub clip: f64,
    /// One sample is far off.
    pub spike: f64,
    /// The source dims during the scan.
    pub cloud: f64,
    /// Not a chance, but the share by which the mirror's speed varies.
    pub wobble: f64,
}

struct NamedFault<'a> {
    name: &'static str,
    chance: &'a mut f64,
}

impl Faults {
    fn named(&mut self) -> [NamedFault<'_>; 9] {
        [
            NamedFault { name: "flip", chance: &mut self.flip },
            NamedFault { name: "drop", chance: &mut self.drop },
            NamedFault { name: "repeat", chance: &mut self.repeat },
            NamedFault { name: "silence", chance: &mut self.silence },
            NamedFault { name: "reset", chance: &mut self.reset },
            NamedFault { name: "clip", chance: &mut self.clip },
            NamedFault { name: "spike", chance: &mut self.spike },
            NamedFault { name: "cloud", chance: &mut self.cloud },
            NamedFault { name: "wobble", chance: &mut self.wobble },
        ]
    }

    /// Sets one from text such as `spike=0.1`. Fails on an unknown name, or a chance that is not a number.
    pub fn set(&mut self, text: &str) -> Result<()> {
        if let Some((name, chance)) = text.split_once(['=', ':'])
            && let Ok(chance) = chance.parse()
            && let Some(fault) = self.named().into_iter().find(|fault| fault.name == name)
        {
            *fault.chance = chance;
            return Ok(());
        }
        let names = self.named().map(|fault| fault.name).join(", ");
        Err(Error::Setting(format!(
            "{} is not a fault; write NAME=CHANCE, such as spike=0.1, with one of {names}",
            quoted(text)
        )))
    }

    pub(super) fn are_all_from_0_to_1(&self) -> bool {
        self.clone().named().iter().all(|fault| (0.0..=1.0).contains(fault.chance))
    }
}
