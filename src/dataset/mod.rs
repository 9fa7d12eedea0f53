//! A file or a recording as a measurement: its sample, its background and the settings that it records.

mod background;
mod coadded;
mod data_file;
mod each;
mod in_order;
mod load;
mod opened;
mod recorded;
mod sample_or_background;
mod slit_file;
mod table;
mod unused_flags;
mod vendor;
mod vendor_nonlinearity;

pub use background::{BackgroundFile, NamedBackground};
pub use data_file::read_document;
pub use opened::{Dataset, SpectrumWithNotes, VendorSpectrum};
pub use recorded::{coadd_recorded, for_each_scan, session_at};
pub use slit_file::SlitFile;
pub use table::table_of;
