use std::path::Path;

use proptest::prelude::*;

use super::*;
use crate::dsp::testing::seeded;
use crate::model::{Event, Instrument, Measurement, SampleBlock, ScanAssembler, ScanEnd, TimedEvent};

const SCANS: u64 = 6;

fn values(scan: u64, offset: u32) -> Vec<f64> {
    let scale = [1.0, 1e5, 0.1][scan as usize % 3];
    (offset..offset + 20).map(|i| scale * (f64::from(i) - scan as f64)).collect()
}

/// Writes six scans, a chunk each, and gives the events and the size of the file after each scan.
fn record(path: &Path) -> (Vec<Event>, Vec<u64>) {
    let instrument = Instrument { name: "bench".into(), step: "0.833um".parse().ok(), ..Instrument::default() };
    let mut events =
        vec![Event::Instrument(instrument), Event::Measurement(Measurement { number: 1, ..Measurement::default() })];
    for scan in 1..=SCANS {
        events.extend([0, 20].map(|offset| {
            Event::Samples(SampleBlock {
                scan,
                measurement: 1,
                offset,
                values: values(scan, offset),
                ..SampleBlock::default()
            })
        }));
        events.push(Event::ScanEnd(ScanEnd { scan, measurement: 1, points: 40, ..ScanEnd::default() }));
    }
    let (mut writer, mut sizes) = (Writer::create(path, true).unwrap(), Vec::new());
    for (time, event) in (1..).zip(&events) {
        writer.write(&TimedEvent { time, event: event.clone() }).unwrap();
        if matches!(event, Event::ScanEnd(_)) {
            writer.sync().unwrap();
            sizes.push(writer.len());
        }
    }
    writer.finish().unwrap();
    (events, sizes)
}

/// The numbers of the whole scans, each of which is checked against what was written.
fn whole_scans(path: &Path) -> Vec<u64> {
    let (mut reader, mut assembler, mut whole) = (Reader::open(path).unwrap(), ScanAssembler::default(), Vec::new());
    while let Some(timed) = reader.next().unwrap() {
        match timed.event {
            Event::Samples(block) => assembler.push(&block),
            Event::ScanEnd(end) => whole.extend(Some(assembler.end(&end)).filter(|scan| scan.fault.is_none())),
            _ => {}
        }
    }
    whole.iter().for_each(|scan| assert_eq!(scan.signal(), [values(scan.number, 0), values(scan.number, 20)].concat()));
    whole.iter().map(|scan| scan.number).collect()
}

#[test]
fn what_is_written_is_read_back_by_us_and_by_the_mcap_crate() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let (events, _) = record(file.path());
    let mut reader = Reader::open(file.path()).unwrap();
    let read: Vec<Event> = std::iter::from_fn(|| reader.next().unwrap()).map(|timed| timed.event).collect();
    assert!(events.iter().all(|event| read.contains(event)) && read.iter().all(|event| events.contains(event)));
    let bytes = std::fs::read(file.path()).unwrap();
    assert_eq!(mcap::MessageStream::new(&bytes).unwrap().map(Result::unwrap).count(), read.len());
    let index = Index::of(file.path()).unwrap();
    assert_eq!((index.complete, index.points, index.finished, index.damage.len()), (SCANS, 40, true, 0));
    for place in 0..SCANS {
        index.seek(&mut reader, place).unwrap();
        let first_block = std::iter::from_fn(|| reader.next().unwrap())
            .find_map(|it| if let Event::Samples(block) = it.event { Some(block) } else { None });
        assert_eq!(first_block.map(|block| (block.scan, block.offset)), Some((place + 1, 0)));
    }
}

#[test]
fn a_cut_at_any_byte_keeps_all_that_came_before() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let (_, sizes) = record(file.path());
    for len in (1..file.as_file().metadata().unwrap().len()).rev() {
        file.as_file().set_len(len).unwrap();
        let (whole, synced) = (whole_scans(file.path()), sizes.partition_point(|size| *size <= len));
        assert!(
            is_recording(file.path()) && whole.len() >= synced && whole.iter().copied().eq(1..=whole.len() as u64),
            "{len}"
        );
        assert!(
            Index::of(file.path()).map_or(synced == 0, |index| !index.finished && index.damage.is_empty()),
            "{len}"
        );
    }
}

#[test]
fn a_flipped_bit_costs_at_most_its_chunk_and_is_reported() {
    let file = tempfile::NamedTempFile::new().unwrap();
    record(file.path());
    let clean = std::fs::read(file.path()).unwrap();
    for at in 0..clean.len() {
        let mut bytes = clean.clone();
        bytes[at] ^= 1 << (at % 8);
        std::io::Write::write_all(&mut file.reopen().unwrap(), &bytes).unwrap();
        let (whole, index) = (whole_scans(file.path()).len() as u64, Index::of(file.path()).unwrap());
        assert!(is_recording(file.path()) && index.complete == whole && index.instrument_at(0).step.is_some(), "{at}");
        assert!(whole == SCANS || whole == SCANS - 1 && !index.damage.is_empty(), "{at}");
    }
}

proptest! {
    #![proptest_config(seeded(crate::dsp::testing::effort(400, 60_000) as u32))]
    #[test]
    fn no_damage_gives_a_wrong_sample(edits in prop::collection::vec((0.0..1.0f64, 0..40usize, prop::collection::vec(any::<u8>(), 0..40)), 1..6)) {
        let file = tempfile::NamedTempFile::new().unwrap();
        let mut bytes = CLEAN.clone();
        for (place, removed, inserted) in edits {
            let at = (place * bytes.len() as f64) as usize;
            bytes.splice(at..(at + removed).min(bytes.len()), inserted);
        }
        std::fs::write(file.path(), bytes).unwrap();
        prop_assert_eq!(whole_scans(file.path()).len() as u64, Index::of(file.path()).map_or(0, |index| index.complete));
    }
}

static CLEAN: std::sync::LazyLock<Vec<u8>> = std::sync::LazyLock::new(|| {
    let file = tempfile::NamedTempFile::new().unwrap();
    record(file.path());
    std::fs::read(file.path()).unwrap()
});
