//! Bruker OPUS: a directory of typed blocks, each either data or named parameters.

mod block_type;
mod data;
mod directory;
mod links;
mod parameters;
mod read;
mod settings;

pub use read::FORMAT;
