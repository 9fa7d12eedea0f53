//! NumPy's `.npy`: one scan, or one a row. A first row that only rises or only falls is an x axis, as
//! in the files that are written here.

mod layout;
mod read;
mod scan_rows;
mod write;

pub use read::FORMAT;
pub use scan_rows::ScanRows;
pub use write::{write_header, write_row};
