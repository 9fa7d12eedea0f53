//! Where a run's events go: to the user's file; failing that, to the journal; failing that, they wait in memory.
//! They move up that list as soon as they can, and always in order. What fits nowhere is counted.

use std::time::Instant;

use super::journal::Journal;
use super::overflow::Overflow;
use super::pending::Pending;
use super::saved::{SavedFile, SavedScans};
use crate::model::text::counted;
use crate::model::{Error, Event, TimedEvent};
use crate::recording::Writer;
use crate::snapshot::{DiskAlarm, Fallback, Storage};

/// The most that waits in memory while no disk takes it: 16 million samples.
const MEMORY_BYTES: usize = 128 << 20;

pub struct Store {
    file: Option<Writer>,
    /// In use while there is no file, and until the file has all that the journal holds.
    journal: Option<Journal>,
    pending: Pending,
    overflow: Overflow,
    /// Why the last write to each failed.
    file_failure: Option<Error>,
    journal_failure: Option<Error>,
    /// Whether the file lacks some of what the journal holds.
    is_file_behind: bool,
    /// The files that are closed, and the scans that were in the journal and could not be read back.
    saved: SavedScans,
}

impl Store {
    pub fn new(file: Option<Writer>) -> Self {
        Self {
            file,
            journal: None,
            pending: Pending::default(),
            overflow: Overflow::default(),
            file_failure: None,
            journal_failure: None,
            is_file_behind: false,
            saved: SavedScans::default(),
        }
    }

    pub fn pending(&self) -> &Pending {
        &self.pending
    }

    /// The event waits until the next [`Self::flush`].
    pub fn add(&mut self, timed: TimedEvent) {
        let ends_scan = matches!(timed.event, Event::ScanEnd(_));
        let ends_segment = ends_scan && self.journal.as_ref().is_some_and(Journal::is_segment_full);
        if self.overflow.admits(&timed.event, self.is_memory_full()) {
            self.pending.add(timed);
        }
        if ends_segment && self.journal_failure.is_none() {
            self.store_in_journal();
        }
    }

    fn is_memory_full(&self) -> bool {
        self.pending.bytes() > MEMORY_BYTES
    }

    /// Puts all that waits on a disk. Until `deadline` it also copies the journal to the file.
    pub fn flush(&mut self, deadline: Option<Instant>) {
        self.file_failure = self.store_in_file(deadline).err();
        let is_all_in_file = self.file.is_some() && self.file_failure.is_none() && !self.is_file_behind;
        if !is_all_in_file {
            return self.store_in_journal();
        }
        self.journal_failure = None;
        if let Some(journal) = self.journal.take() {
            self.saved.lost += journal.scans;
            self.saved.dropped_from_journal += journal.dropped_scans;
            journal.discard();
        }
    }

    fn store_in_file(&mut self, deadline: Option<Instant>) -> Result<(), Error> {
        let Some(file) = &mut self.file else { return Ok(()) };
        if let Some(journal) = &mut self.journal {
            self.is_file_behind = !journal.copy_to(file, deadline)?;
            if self.is_file_behind {
                return Ok(());
            }
        }
        self.pending.store_in(file, file.mark(), |_| {})
    }

    fn store_in_journal(&mut self) {
        let journal = self.journal.get_or_insert_with(Journal::new);
        if let Some(file) = &self.file {
            journal.continue_from(file);
            self.is_file_behind = true;
        }
        self.journal_failure = journal.store(&mut self.pending).err();
    }

    /// Nobody is watching, so the journal is to drop as little as it can.
    pub fn leave_alone(&mut self) {
        if let Some(journal) = &mut self.journal {
            journal.was_left_alone = true;
        }
    }

    /// Whether the journal is on its way to a file that takes it.
    pub fn is_copying(&self) -> bool {
        self.file.is_some() && self.is_file_behind && self.file_failure.is_none()
    }

    pub fn status(&self) -> Storage {
        let fallback = match &self.journal_failure {
            None => Fallback::Journal,
            Some(_) if self.is_memory_full() => Fallback::Nowhere,
            Some(_) => Fallback::Memory,
        };
        let failure = self.file_failure.as_ref().or(self.journal_failure.as_ref());
        let journal = self.journal.as_ref();
        Storage {
            file: self.file.as_ref().map(|file| file.path().into()),
            bytes: self.file.as_ref().map(Writer::len).or(journal.map(Journal::bytes)).unwrap_or(0),
            is_copying: self.is_copying(),
            alarm: failure.map(|cause| DiskAlarm { cause: cause.to_string(), fallback }),
            in_journal: journal.map_or(0, |journal| journal.scans),
            dropped_from_journal: journal.map_or(0, |journal| journal.dropped_scans),
            in_memory: if fallback == Fallback::Journal { 0 } else { self.pending.scans() },
            lost: self.overflow.lost_scans + self.saved.lost,
        }
    }

    /// Goes on in `file`, which gets all that no file has yet. One that is open is closed as it stands.
    pub fn record_to(&mut self, file: Writer) {
        if let Some(earlier) = self.file.take() {
            if let Some(journal) = &mut self.journal {
                journal.copy_after(earlier.mark());
            }
            self.file_failure = None;
            self.saved.files.extend(finish(earlier, &format!("it goes on in {}", file.path().display())));
        }
        self.is_file_behind = self.journal.is_some();
        self.file = Some(file);
    }

    /// Closes the file, and goes on in the journal. A file that cannot be given all its scans stays open.
    pub fn close_file(&mut self, reason: &str) -> Result<(), Error> {
        self.flush(None);
        if let Some(failure) = &self.file_failure {
            return Err(failure.clone());
        }
        let saved = self.file.take().and_then(|file| finish(file, reason));
        self.saved.files.extend(saved.clone());
        saved.and_then(|saved| saved.failure).map_or(Ok(()), Err)
    }

    /// Closes all. The journal stays on the disk if it holds samples that no file has, unless it `is_disposable` and
    /// nobody has asked for them.
    pub fn close(mut self, reason: &str, is_disposable: bool) -> SavedScans {
        self.flush(None);
        let _ = self.close_file(&with_loss(reason, self.status().lost));
        let lost_before = self.status().lost;
        let Some(mut journal) = self.journal.take() else { return SavedScans { lost: lost_before, ..self.saved } };

        self.pending.add(TimedEvent::now(Event::End(with_loss(reason, lost_before))));
        let _ = journal.store(&mut self.pending);
        self.saved.lost = lost_before + self.pending.scans();

        let mark_of_file = self.file.as_ref().map(Writer::mark).unwrap_or_default();
        let has_own_samples = journal.scans > 0 || journal.mark().last_scan() > mark_of_file.last_scan();
        if has_own_samples && (journal.is_wanted() || !is_disposable) {
            self.saved.in_journal = Some(journal.scans);
            self.saved.dropped_from_journal += journal.dropped_scans;
        } else {
            journal.discard();
        }
        if let Some(file) = self.file {
            self.saved.files.push(SavedFile {
                path: file.path().into(),
                bytes: file.len(),
                failure: self.file_failure,
            });
        }
        self.saved
    }
}

fn with_loss(reason: &str, lost: u64) -> String {
    if lost == 0 { reason.into() } else { format!("{reason}; {} lost, which no disk took", counted(lost, "scan")) }
}

/// Closes `file` with the reason for its end. One that the disk has not let a sample into is removed.
fn finish(mut file: Writer, reason: &str) -> Option<SavedFile> {
    let path = file.path().to_path_buf();
    let ended = file.store(&[TimedEvent::now(Event::End(reason.into()))]).result;
    let bytes = file.len();
    let is_empty = file.mark().last_scan() == 0;
    match ended.and_then(|()| file.finish()) {
        Ok(bytes) => Some(SavedFile { path, bytes, failure: None }),
        Err(_) if is_empty && path.is_file() && std::fs::remove_file(&path).is_ok() => None,
        Err(failure) => Some(SavedFile { path, bytes, failure: Some(failure) }),
    }
}
