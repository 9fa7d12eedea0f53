//! A small recording is written, then cut or damaged in every way, and read back.

use std::io::Write;
use std::path::Path;
use std::sync::LazyLock;

use proptest::prelude::*;
use tempfile::NamedTempFile;

use super::index::Index;
use super::reader::Reader;
use super::recognise::is_recording;
use super::writer::Writer;
use crate::dsp::testing::{effort, seeded};
use crate::model::{Event, Instrument, Measurement, SampleBlock, ScanAssembler, ScanEnd, TimedEvent};

const SCANS: u64 = 6;
const SAMPLES_IN_BLOCK: u32 = 20;
const SAMPLES_IN_SCAN: u32 = 2 * SAMPLES_IN_BLOCK;

/// The values of one block. From scan to scan they need 16 bits, 32 bits and floating point in turn.
fn block_values(scan: u64, offset: u32) -> Vec<f64> {
    let scale = [1.0, 1e5, 0.1][scan as usize % 3];
    (offset..offset + SAMPLES_IN_BLOCK).map(|i| scale * (f64::from(i) - scan as f64)).collect()
}

fn events_of_run() -> Vec<Event> {
    let instrument = Instrument { name: "bench".into(), step: "0.833um".parse().ok(), ..Instrument::default() };
    let measurement = Measurement { number: 1, ..Measurement::default() };
    let mut events = vec![Event::Instrument(instrument), Event::Measurement(measurement)];
    for scan in 1..=SCANS {
        for offset in [0, SAMPLES_IN_BLOCK] {
            let values = block_values(scan, offset);
            events.push(Event::Samples(SampleBlock { scan, measurement: 1, offset, values, ..SampleBlock::default() }));
        }
        events.push(Event::ScanEnd(ScanEnd { scan, measurement: 1, points: SAMPLES_IN_SCAN, ..ScanEnd::default() }));
    }
    events
}

/// Writes the run, a chunk for each scan, and gives the size of the file after each scan.
fn record(path: &Path) -> Vec<u64> {
    let mut writer = Writer::create(path, true).unwrap();
    let mut sizes = Vec::new();
    for (time, event) in (1..).zip(events_of_run()) {
        let ends_scan = matches!(event, Event::ScanEnd(_));
        writer.write(&TimedEvent { time, event }).unwrap();
        if ends_scan {
            writer.sync().unwrap();
            sizes.push(writer.len());
        }
    }
    writer.finish().unwrap();
    sizes
}

static CLEAN_RECORDING: LazyLock<Vec<u8>> = LazyLock::new(|| {
    let file = NamedTempFile::new().unwrap();
    record(file.path());
    std::fs::read(file.path()).unwrap()
});

fn remaining_events(reader: &mut Reader) -> impl Iterator<Item = Event> {
    std::iter::from_fn(|| reader.next().unwrap()).map(|timed| timed.event)
}

/// The numbers of the whole scans, each of which is checked against what was written.
fn whole_scans(path: &Path) -> Vec<u64> {
    let mut assembler = ScanAssembler::default();
    let mut numbers = Vec::new();
    for event in remaining_events(&mut Reader::open(path).unwrap()) {
        match event {
            Event::Samples(block) => assembler.push(&block),
            Event::ScanEnd(end) => {
                let scan = assembler.end(&end);
                if scan.fault.is_none() {
                    let written = [block_values(scan.number, 0), block_values(scan.number, SAMPLES_IN_BLOCK)].concat();
                    assert_eq!(scan.signal(), written);
                    numbers.push(scan.number);
                }
            }
            _ => {}
        }
    }
    numbers
}

#[test]
fn what_is_written_is_read_back_by_us_and_by_the_mcap_crate() {
    let file = NamedTempFile::new().unwrap();
    record(file.path());
    let written = events_of_run();
    let read: Vec<Event> = remaining_events(&mut Reader::open(file.path()).unwrap()).collect();
    assert!(written.iter().all(|event| read.contains(event)));
    assert!(read.iter().all(|event| written.contains(event)));

    let bytes = std::fs::read(file.path()).unwrap();
    let messages = mcap::MessageStream::new(&bytes).unwrap().map(Result::unwrap);
    assert_eq!(messages.count(), read.len());
}

#[test]
fn the_index_counts_the_scans_and_finds_the_start_of_each() {
    let file = NamedTempFile::new().unwrap();
    record(file.path());
    let index = Index::of(file.path()).unwrap();
    assert_eq!((index.complete, index.points), (SCANS, SAMPLES_IN_SCAN));
    assert!(index.finished && index.damage.is_empty());

    let mut reader = Reader::open(file.path()).unwrap();
    for place in 0..SCANS {
        index.seek(&mut reader, place).unwrap();
        let first_block = remaining_events(&mut reader).find_map(|event| match event {
            Event::Samples(block) => Some(block),
            _ => None,
        });
        let first_block = first_block.unwrap();
        assert_eq!((first_block.scan, first_block.offset), (place + 1, 0));
    }
}

#[test]
fn a_cut_at_any_byte_keeps_all_that_came_before() {
    let file = NamedTempFile::new().unwrap();
    let sizes = record(file.path());
    let full_length = file.as_file().metadata().unwrap().len();
    for length in (1..full_length).rev() {
        file.as_file().set_len(length).unwrap();
        assert!(is_recording(file.path()), "{length}");

        let scans_synced = sizes.partition_point(|size| *size <= length);
        let scans_read = whole_scans(file.path());
        assert!(scans_read.len() >= scans_synced, "{length}");
        assert_eq!(scans_read, Vec::from_iter(1..=scans_read.len() as u64), "{length}");
        match Index::of(file.path()) {
            Ok(index) => assert!(!index.finished && index.damage.is_empty(), "{length}"),
            Err(_) => assert_eq!(scans_synced, 0, "{length}"),
        }
    }
}

/// Adds the run's last scan once more under the next number, as a later run would, and finishes the file.
fn append_scan(path: &Path) -> u64 {
    let (mut writer, earlier) = Writer::append(path).unwrap();
    let scan = earlier.mark.last_scan() + 1;
    let mut events: Vec<TimedEvent> = earlier.cut_off_end().into_iter().collect();
    for offset in [0, SAMPLES_IN_BLOCK] {
        let block =
            SampleBlock { scan, measurement: 2, offset, values: block_values(scan, offset), ..SampleBlock::default() };
        events.push(TimedEvent::now(Event::Samples(block)));
    }
    let end = ScanEnd { scan, measurement: 2, points: SAMPLES_IN_SCAN, ..ScanEnd::default() };
    events.extend([Event::ScanEnd(end), Event::End("it is done".into())].map(TimedEvent::now));
    writer.store(&events).result.unwrap();
    writer.finish().unwrap();
    scan
}

/// The messages that the `mcap` crate finds by the file's indexes, or else by reading it through.
fn messages_by_index(bytes: &[u8]) -> usize {
    let summary = mcap::Summary::read(bytes).unwrap().unwrap();
    let mut found = 0;
    for chunk in &summary.chunk_indexes {
        for entry in summary.read_message_indexes(bytes, chunk).unwrap().values().flatten() {
            assert_eq!(summary.seek_message(bytes, chunk, entry).unwrap().log_time, entry.log_time);
            found += 1;
        }
    }
    if summary.chunk_indexes.is_empty() {
        found = mcap::MessageStream::new(bytes).unwrap().map(Result::unwrap).count();
    }
    assert_eq!(summary.stats.unwrap().message_count, found as u64);
    found
}

#[test]
fn a_recording_that_is_cut_at_any_byte_can_be_added_to_and_loses_nothing() {
    let file = NamedTempFile::new().unwrap();
    for length in (0..=CLEAN_RECORDING.len()).rev().step_by(effort(7, 1)) {
        std::fs::write(file.path(), &CLEAN_RECORDING[..length]).unwrap();
        let mut expected = whole_scans(file.path());
        expected.push(append_scan(file.path()));

        assert_eq!(whole_scans(file.path()), expected, "{length}");
        let index = Index::of(file.path()).unwrap();
        assert!(index.finished && index.damage.is_empty(), "{length}");
        assert_eq!(index.ending(), Some("it is done"));
        let events = remaining_events(&mut Reader::open(file.path()).unwrap()).count();
        assert_eq!(messages_by_index(&std::fs::read(file.path()).unwrap()), events, "{length}");
    }
}

#[test]
fn adding_to_a_damaged_recording_leaves_its_damage_to_be_seen() {
    let file = NamedTempFile::new().unwrap();
    let mut bytes = CLEAN_RECORDING.clone();
    let within_third_scan = record(file.path())[1] as usize + 150;
    bytes[within_third_scan] ^= 1;
    std::fs::write(file.path(), bytes).unwrap();
    append_scan(file.path());
    assert_eq!(whole_scans(file.path()), [1, 2, 4, 5, 6, 7]);
    assert_eq!(Index::of(file.path()).unwrap().damage.len(), 1);
}

#[test]
fn a_flipped_bit_costs_at_most_its_chunk_and_is_reported() {
    let file = NamedTempFile::new().unwrap();
    for at in 0..CLEAN_RECORDING.len() {
        let mut bytes = CLEAN_RECORDING.clone();
        bytes[at] ^= 1 << (at % 8);
        file.reopen().unwrap().write_all(&bytes).unwrap();
        assert!(is_recording(file.path()), "{at}");

        let scans_read = whole_scans(file.path()).len() as u64;
        let index = Index::of(file.path()).unwrap();
        assert_eq!(index.complete, scans_read, "{at}");
        assert!(index.instrument_at(0).step.is_some(), "{at}");
        let lost_one_and_said_so = scans_read == SCANS - 1 && !index.damage.is_empty();
        assert!(scans_read == SCANS || lost_one_and_said_so, "{at}");
    }
}

/// Some bytes of a file replaced by others.
#[derive(Debug, Clone)]
struct Edit {
    /// Where, as a share of the file's length.
    place: f64,
    removed: usize,
    inserted: Vec<u8>,
}

fn any_edit() -> impl Strategy<Value = Edit> {
    let bytes = prop::collection::vec(any::<u8>(), 0..40);
    (0.0..1.0, 0..40usize, bytes).prop_map(|(place, removed, inserted)| Edit { place, removed, inserted })
}

proptest! {
    #![proptest_config(seeded(effort(400, 60_000) as u32))]
    #[test]
    fn no_damage_gives_a_wrong_sample(edits in prop::collection::vec(any_edit(), 1..6)) {
        let mut bytes = CLEAN_RECORDING.clone();
        for edit in edits {
            let start = (edit.place * bytes.len() as f64) as usize;
            let end = (start + edit.removed).min(bytes.len());
            bytes.splice(start..end, edit.inserted);
        }
        let file = NamedTempFile::new().unwrap();
        std::fs::write(file.path(), bytes).unwrap();
        let scans_indexed = Index::of(file.path()).map_or(0, |index| index.complete);
        prop_assert_eq!(whole_scans(file.path()).len() as u64, scans_indexed);
    }
}
