//! From the single beam to the spectrum that was asked for: one file a stage.

mod as_measured;
mod axis_unit;
mod baseline;
mod calibration;
mod dark_points;
mod density;
mod detector_noise;
mod lower_resolution;
mod padding;
mod quantity;
mod range;
mod ratio;
mod self_deconvolution;
mod single_beams;
mod slit_removal;

pub use lower_resolution::can_be_lowered_to;
pub use single_beams::SingleBeams;

use super::stage::{CachedStage, stage};

/// The stages that follow [`SingleBeams`], in the order in which a spectrum passes them.
pub fn in_order() -> Vec<Box<dyn CachedStage>> {
    vec![
        // The measurement
        stage::<padding::DropPadding>(),
        stage::<lower_resolution::LowerResolution>(),
        stage::<calibration::Calibration>(),
        stage::<detector_noise::DetectorNoise>(),
        stage::<ratio::RatioToBackground>(),
        stage::<as_measured::KeepAsMeasured>(),
        // The treatments, which are off unless they are asked for
        stage::<range::CutWithMargin>(),
        stage::<slit_removal::SlitRemoval>(),
        stage::<baseline::Baseline>(),
        stage::<self_deconvolution::SelfDeconvolution>(),
        // The form that it is delivered in
        stage::<range::CutToRange>(),
        stage::<quantity::InQuantity>(),
        stage::<axis_unit::InUnit>(),
        stage::<density::InDensity>(),
        stage::<dark_points::NoteDarkPoints>(),
    ]
}
