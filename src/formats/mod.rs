//! The files of other programs. A format is recognised by content, never by name, and is read into a
//! [`Document`]. `list.rs` names the formats that are read, and [`export`] has those that are written.

mod agilent;
mod binary_number;
mod block;
mod burst_shape;
mod bytes;
pub mod csv;
mod dates;
mod document;
mod encoding;
pub mod export;
mod file_format;
mod hints;
mod input;
mod jasco;
mod jcamp;
mod kind;
mod labels;
mod list;
pub mod npy;
mod omnic;
mod opus;
pub mod output;
mod oversize;
mod percent;
mod perkin_elmer;
mod reading;
mod recognise;
mod shape;
mod spc;
#[cfg(test)]
mod tests;
mod text;
mod trace;
mod unlabelled;
mod unread;
mod workbook;

pub use binary_number::decode_number;
pub use block::{Block, Content, Scans};
pub use document::Document;
pub use hints::Hints;
pub use input::{is_standard_input, read_text};
pub use recognise::read;
pub use trace::Trace;
