//! What the user has said, which answers what a file leaves open.

use crate::settings::Settings;

#[derive(Debug, Clone, Copy)]
pub struct Hints<'a> {
    pub settings: &'a Settings,
    /// Whether a step or a laser was typed for this file. One in a configuration is a rig's, and is weaker evidence
    /// that the file holds an interferogram.
    pub is_step_typed: bool,
}

impl<'a> Hints<'a> {
    /// As if all of `settings` had been typed.
    pub fn typed(settings: &'a Settings) -> Self {
        Self { settings, is_step_typed: true }
    }

    pub fn has_step(self) -> bool {
        self.settings.step.is_some() || self.settings.laser.is_some()
    }
}
