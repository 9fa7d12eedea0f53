//! Scans that nobody asked to record: a folder of recordings in the user's state folder, of which
//! the oldest are dropped, and which can be joined into one recording during the run or after it.

mod abandoned;
mod copier;
mod folders;
mod segments;
#[cfg(test)]
mod tests;

pub use abandoned::AbandonedJournal;
pub use copier::JournalCopier;
pub use segments::Journal;
