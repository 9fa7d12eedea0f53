//! Where the scans of a live run are, and the words for it when a disk fails.

use std::path::PathBuf;

use crate::model::text::counted;

/// Where new scans go while the place that is meant for them fails.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Fallback {
    Journal,
    Memory,
    /// They are lost.
    Nowhere,
}

#[derive(Debug, Clone, PartialEq)]
pub struct DiskAlarm {
    pub cause: String,
    pub fallback: Fallback,
}

/// The counts are of whole scans.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Storage {
    /// The recording that the user asked for; without one, the scans go to the journal.
    pub file: Option<PathBuf>,
    /// Of that file, or else of the journal.
    pub bytes: u64,
    /// Whether the file is still being given the journal's scans.
    pub is_copying: bool,
    pub alarm: Option<DiskAlarm>,
    /// In the journal alone.
    pub in_journal: u64,
    /// Those that nobody asked to record, and that the journal has let go for their age.
    pub dropped_from_journal: u64,
    /// Those that no disk has taken yet.
    pub in_memory: u64,
    pub lost: u64,
}

impl Storage {
    pub fn fallback(&self) -> Option<Fallback> {
        self.alarm.as_ref().map(|alarm| alarm.fallback)
    }

    /// The scans that are not where they should be, such as `40 scans in the journal, 2 scans lost`.
    pub fn scans_out_of_place(&self) -> Vec<String> {
        let in_journal = if self.alarm.is_some() { self.in_journal } else { 0 };
        let counts = [(in_journal, "in the journal"), (self.in_memory, "only in memory"), (self.lost, "lost")];
        let some = counts.into_iter().filter(|(count, _)| *count > 0);
        some.map(|(count, place)| format!("{} {place}", counted(count, "scan"))).collect()
    }

    /// What is wrong and what becomes of new scans, while a disk fails.
    pub fn trouble(&self) -> Option<String> {
        let DiskAlarm { cause, fallback } = self.alarm.as_ref()?;
        let fate = match fallback {
            Fallback::Journal => "New scans wait in the journal",
            Fallback::Memory => "New scans wait in memory",
            Fallback::Nowhere => "New scans are LOST, since the memory for them is full",
        };
        Some(format!("NOT RECORDING: {cause}. {fate}"))
    }

    /// A line for a log, if the disk has failed or recovered since `earlier`, or the loss has grown tenfold.
    pub fn news_since(&self, earlier: &Self) -> Option<String> {
        if self.fallback() == earlier.fallback() && self.lost.checked_ilog10() == earlier.lost.checked_ilog10() {
            return None;
        }
        let change = self.trouble().unwrap_or("the disk takes the scans again".into());
        let loss = if self.lost > 0 { format!("; {} lost so far", counted(self.lost, "scan")) } else { String::new() };
        Some(change + &loss)
    }
}
