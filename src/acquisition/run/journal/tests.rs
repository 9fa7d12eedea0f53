//! A journal from its first scan to its recovery.

use super::abandoned::AbandonedJournal;
use super::segments::{Journal, SEGMENTS};
use crate::model::{Event, Measurement, Role, SampleBlock, ScanEnd, TimedEvent};
use crate::recording::Index;

fn write(journal: &mut Journal, event: Event) {
    journal.write(&TimedEvent { time: 1, event }, false).unwrap();
}

fn write_scan(journal: &mut Journal, scan: u64, measurement: u32) {
    write(journal, Event::Samples(SampleBlock { scan, measurement, values: vec![1.0; 9], ..SampleBlock::default() }));
    journal.sync().unwrap();
    write(journal, Event::ScanEnd(ScanEnd { scan, measurement, points: 9, ..ScanEnd::default() }));
}

#[test]
fn a_full_journal_drops_its_oldest_scans_but_not_the_background() {
    let root = tempfile::tempdir().unwrap();
    // So small that each scan fills a segment.
    let mut journal = Journal::create_in(root.path(), 300).unwrap();
    for (number, role, scans) in [(1, Role::Sample, 1..4), (2, Role::Background, 4..6), (3, Role::Sample, 6..40)] {
        write(&mut journal, Event::Measurement(Measurement { number, role, ..Measurement::default() }));
        for scan in scans {
            write_scan(&mut journal, scan, number);
        }
    }
    let folder = journal.folder.clone();
    assert!(journal.has_dropped_scans);
    assert_eq!(AbandonedJournal::in_folder(folder.clone()), None);
    journal.close().unwrap();

    let abandoned = AbandonedJournal::in_folder(folder.clone()).unwrap();
    let recording = abandoned.recover(Some(root.path().join("recovered.mcap")), false).unwrap();
    let index = Index::of(&recording).unwrap();
    let with_scans = index.measurements.iter().filter(|recorded| recorded.has_scans());
    let counts: Vec<_> = with_scans.map(|recorded| (recorded.measurement.role, recorded.complete)).collect();
    assert_eq!(counts, [(Role::Background, 2), (Role::Sample, SEGMENTS as u64 - 1)]);
    assert!(!folder.exists());
}
