//! Scans in, a spectrum out. Live, replay and batch all come through here.
//!
//! | from | to | where |
//! |---|---|---|
//! | raw samples | a scan at even steps, with its burst found | the list in `scan` |
//! | scans | one interferogram | `coadd` |
//! | the interferogram | a single beam | `transform` |
//! | the single beam | the spectrum that was asked for | the list in `stages` |

mod cache;
mod coadd;
mod convert;
mod even_grid;
mod job;
mod processed;
mod regrid;
mod run;
mod scan;
mod session;
mod stage;
mod stages;
#[cfg(test)]
pub mod testing;
#[cfg(test)]
mod tests;
mod transform;

pub use coadd::{MeasurementScans, RejectedScan, Screening};
pub use convert::{after_logarithm, before_logarithm, comparable_to, in_unit, points_within_padding};
pub use even_grid::EvenGrid;
pub use job::{Beam, Inputs};
pub use processed::ProcessedSpectrum;
pub use regrid::values_on;
pub use run::Pipeline;
pub use scan::{is_clipped, stated_step};
pub use session::{RECENT_SCANS, Session};
pub use stages::can_be_lowered_to;
pub use transform::{PhaseNeed, PhaseRank, PreparedWindow, TransformPlan};
