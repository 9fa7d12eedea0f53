//! From a co-added interferogram to a single beam: centre, apodize, correct the phase, zero-fill, transform.

mod centred;
mod geometry;
mod long_burst;
mod plan;
mod refusal;
mod settings;
mod single_beam;
mod window;

pub use centred::CentredSweep;
pub use geometry::Geometry;
pub use plan::{PhaseRank, TransformPlan};
pub use refusal::PhaseNeed;
pub use settings::TransformSettings;
pub use single_beam::Transform;
pub use window::PreparedWindow;
