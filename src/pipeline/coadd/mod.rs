//! From prepared scans to one interferogram: judge, align, co-add.
//!
//! No scan is trusted as the model for the rest, and no threshold is fixed: the scans themselves show how much
//! good ones differ, in each stretch of the path and each band of the spectrum. One scan has one vote.
//!
//! | step | where |
//! |---|---|
//! | a record of two sweeps is parted | `parting` |
//! | a scan is aligned on a group's burst, and joins the group if it is like its latest members | `template`, `scatter`, `group` |
//! | if none takes it, it waits, until those that wait can found a group of their own | `sorter`, `founding`, `flicker` |
//! | the largest group of each direction is the result | `standing`, `verdict` |
//! | every other scan gets its reason | `diagnosis` |
//! | the result gets warnings of what no vote can mend | `change`, `ties`, `warnings`, `inspection` |

mod change;
mod coadder;
mod diagnosis;
mod entry;
mod flicker;
mod founding;
mod group;
mod inspection;
mod interferogram;
mod measurement_scans;
mod nonlinearity;
mod parting;
mod reason;
mod recurring;
mod rules;
mod running_sum;
mod scatter;
mod sorter;
mod standing;
mod template;
mod ties;
mod verdict;
mod warnings;

pub use interferogram::{Interferogram, RejectedScan, Screening, Sweep};
pub use measurement_scans::MeasurementScans;
