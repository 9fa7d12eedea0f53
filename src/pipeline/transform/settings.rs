//! The settings that the transform reads.

use crate::settings::{Apodization, Convention, PhaseMethod, Settings};

/// Each field is the setting of its name.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct TransformSettings {
    pub apodization: Apodization,
    pub phase: PhaseMethod,
    pub resolution: Option<f64>,
    pub phase_resolution: f64,
    pub zero_fill: f64,
    pub convention: Convention,
    pub scale: f64,
}

impl TransformSettings {
    pub fn of(settings: &Settings) -> Self {
        let Settings { apodization, phase, resolution, phase_resolution, zero_fill, convention, scale, .. } = *settings;
        Self { apodization, phase, resolution, phase_resolution, zero_fill, convention, scale }
    }
}
