//! Home-built rigs, which send bare numbers as text or binary, with no frames and no checksums.
//!
//! A decoder turns the bytes into samples and markers, and the scan cutter turns those into scans.

mod binary;
mod decoder;
mod host;
mod sample;
mod scan_boundaries;
mod scan_cutter;
mod stage_travel;
mod text;

pub use binary::BinaryDecoder;
pub use host::RigHost;
pub use text::TextDecoder;
