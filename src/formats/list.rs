//! The list of the formats that are read.
//!
//! To add one, write a file like `jasco.rs`, declare it in `mod.rs`, and put its `FORMAT` here.
//! Recognition, `centerburst info` and the message for an unknown file all follow from this list.

use super::file_format::FileFormat;

/// The binary formats are tried in this order, and then the text formats. A file that none of them
/// recognises is read as columns of numbers.
pub const FORMATS: &[FileFormat] = &[
    super::opus::FORMAT,
    super::omnic::FORMAT,
    super::perkin_elmer::FORMAT,
    super::jasco::FORMAT,
    super::workbook::FORMAT,
    // It has the weakest signature, which a workbook has too.
    super::spc::FORMAT,
    super::jcamp::FORMAT,
    super::agilent::FORMAT,
    super::npy::FORMAT,
];
