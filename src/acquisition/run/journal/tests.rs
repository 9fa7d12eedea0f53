//! A journal from its first scan to its recovery.

use std::path::{Path, PathBuf};

use super::abandoned::{AbandonedJournal, Recovered};
use super::segments::{Journal, SEGMENTS, SEGMENTS_WHEN_LEFT};
use crate::acquisition::run::pending::Pending;
use crate::model::{Event, Measurement, Role, SampleBlock, ScanEnd, TimedEvent};
use crate::recording::{CUT_OFF, Index, Writer};

const BLOCK: u32 = 2000;
/// So small that each scan fills a segment, whatever else is in it.
const SEGMENT_BYTES: u64 = 8000;

fn announcement(number: u32, role: Role) -> Event {
    Event::Measurement(Measurement { number, role, ..Measurement::default() })
}

/// Two blocks and an end.
fn scan(scan: u64, measurement: u32) -> [Event; 3] {
    let values = vec![1.0; BLOCK as usize];
    let first = SampleBlock { scan, measurement, values, ..SampleBlock::default() };
    let second = SampleBlock { offset: BLOCK, ..first.clone() };
    let end = ScanEnd { scan, measurement, points: 2 * BLOCK, ..ScanEnd::default() };
    [Event::Samples(first), Event::Samples(second), Event::ScanEnd(end)]
}

fn add(pending: &mut Pending, events: impl IntoIterator<Item = Event>) {
    events.into_iter().for_each(|event| pending.add(TimedEvent::now(event)));
}

fn journal_in(roots: &[PathBuf]) -> Journal {
    Journal::in_roots(roots.iter().cloned(), SEGMENT_BYTES)
}

fn abandon(journal: Journal) -> AbandonedJournal {
    let folders = journal.folders.clone();
    assert_eq!(AbandonedJournal::in_folders(folders.clone()), None);
    drop(journal);
    AbandonedJournal::in_folders(folders).unwrap()
}

#[test]
fn a_full_journal_drops_its_oldest_scans_but_not_the_background() {
    let root = tempfile::tempdir().unwrap();
    let mut journal = journal_in(&[root.path().join("journal")]);
    let mut pending = Pending::default();
    for (number, role, scans) in [(1, Role::Sample, 1..4), (2, Role::Background, 4..6), (3, Role::Sample, 6..40)] {
        add(&mut pending, [announcement(number, role)]);
        for number_of_scan in scans {
            add(&mut pending, scan(number_of_scan, number));
            journal.store(&mut pending).unwrap();
        }
    }
    assert_eq!((journal.scans, journal.dropped_scans), (2 + SEGMENTS, 39 - 2 - SEGMENTS));

    let recording = root.path().join("recovered.mcap");
    abandon(journal).recover(Some(recording.clone()), false).unwrap();
    let index = Index::of(&recording).unwrap();
    let with_scans = index.measurements.iter().filter(|recorded| recorded.has_scans());
    let counts: Vec<_> = with_scans.map(|recorded| (recorded.measurement.role, recorded.complete)).collect();
    assert_eq!(counts, [(Role::Background, 2), (Role::Sample, SEGMENTS)]);
    assert_eq!(index.ending(), Some(CUT_OFF));
    assert_eq!(std::fs::read_dir(root.path().join("journal")).unwrap().count(), 0);
}

#[test]
fn once_it_is_left_alone_it_holds_more_and_keeps_what_the_user_had_measured() {
    let root = tempfile::tempdir().unwrap();
    let mut journal = journal_in(&[root.path().join("journal")]);
    let mut pending = Pending::default();
    for (number, role, scans) in [(1, Role::Sample, 1..7), (2, Role::Monitor, 7..200)] {
        add(&mut pending, [announcement(number, role)]);
        for number_of_scan in scans {
            add(&mut pending, scan(number_of_scan, number));
            journal.store(&mut pending).unwrap();
        }
        journal.was_left_alone = true;
    }
    assert!((SEGMENTS_WHEN_LEFT * 9 / 10..=SEGMENTS_WHEN_LEFT).contains(&journal.scans), "{}", journal.scans);

    let recording = root.path().join("recovered.mcap");
    abandon(journal).recover(Some(recording.clone()), false).unwrap();
    let index = Index::of(&recording).unwrap();
    assert_eq!((index.measurements[0].complete, index.mark.last_scan()), (6, 199));
}

/// A recording that takes two and a half scans, and the journal that goes on from there to scan 30. The journal's
/// first folder cannot be made.
fn recording_and_its_journal(folder: &Path) -> (PathBuf, AbandonedJournal) {
    let path = folder.join("day.mcap");
    let mut file = Writer::create(&path, false).unwrap();
    let mut pending = Pending::default();
    let mut events = (1..=30).flat_map(|number| scan(number, 1));
    add(&mut pending, [announcement(1, Role::Sample)]);
    add(&mut pending, events.by_ref().take(7));
    let mark = file.mark();
    pending.store_in(&mut file, mark, |_| {}).unwrap();

    let mut journal = journal_in(&[path.join("not a folder"), folder.join("journal")]);
    journal.continue_from(&file);
    for event in events {
        add(&mut pending, [event]);
        journal.store(&mut pending).unwrap();
    }
    assert_eq!((journal.scans, journal.dropped_scans), (28, 0));
    (path, abandon(journal))
}

/// Whole scans, all scans and samples.
fn counts(path: &Path) -> [u64; 3] {
    let index = Index::of(path).unwrap();
    assert!(index.damage.is_empty());
    [index.complete, index.scans, index.samples / u64::from(BLOCK)]
}

#[test]
fn scans_that_a_recording_refused_are_never_dropped_and_are_added_to_it_once_each() {
    let folder = tempfile::tempdir().unwrap();
    let (recording, journal) = recording_and_its_journal(folder.path());
    assert!(matches!(journal.recover(None, false).unwrap(), Recovered::AddedTo(_)));
    assert_eq!(counts(&recording), [30, 30, 60]);
}

#[test]
fn in_a_file_of_their_own_they_begin_with_the_whole_of_the_scan_that_was_cut() {
    let folder = tempfile::tempdir().unwrap();
    let (recording, journal) = recording_and_its_journal(folder.path());
    assert!(journal.recover(Some(recording.clone()), true).is_err());
    let rest = folder.path().join("rest.mcap");
    journal.recover(Some(rest.clone()), false).unwrap();
    assert_eq!((counts(&recording), counts(&rest)), ([2, 2, 5], [28, 28, 56]));
}

#[test]
fn they_are_not_taken_for_those_of_a_later_run_that_have_the_same_numbers() {
    let folder = tempfile::tempdir().unwrap();
    let (recording, journal) = recording_and_its_journal(folder.path());
    let (mut file, earlier) = Writer::append(&recording).unwrap();
    let later_scans = (4..10).flat_map(|number| scan(number, 1)).map(TimedEvent::now);
    file.store(&earlier.cut_off_end().into_iter().chain(later_scans).collect::<Vec<_>>()).result.unwrap();
    drop(file);

    assert_eq!(journal.add_to_its_recording(), None);
    let rest = folder.path().join("rest.mcap");
    journal.recover(Some(rest.clone()), false).unwrap();
    assert_eq!(counts(&rest), [28, 28, 56]);
}
