//! The files of other programs. A format is recognised by content, never by name, and is read into a
//! [`Document`]. `list.rs` names the formats that are read, and [`export`] has those that are written.

mod binary_number;
mod block;
mod bytes;
pub mod csv;
mod document;
mod encoding;
pub mod export;
mod file_format;
mod input;
mod jcamp;
mod labels;
mod list;
pub mod npy;
mod omnic;
mod opus;
pub mod output;
mod perkin_elmer;
mod recognise;
mod spc;
#[cfg(test)]
mod tests;
mod text;
mod trace;

pub use binary_number::decode_number;
pub use block::{Block, Content, Scans};
pub use document::Document;
pub use input::read_text;
pub use recognise::read;
pub use trace::Trace;
