//! Scans that nobody asked to record, or that their recording's disk has refused: a folder of recordings in the
//! user's state folder, which can be joined into one recording during the run or after it.

mod abandoned;
mod continuation;
mod copier;
mod folders;
mod segments;
#[cfg(test)]
mod tests;

pub use abandoned::AbandonedJournal;
pub use segments::Journal;
