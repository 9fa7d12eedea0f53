//! The native host on a link that damages, loses, repeats and reorders frames.

use std::time::Instant;

use proptest::prelude::*;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use super::host::NativeHost;
use crate::dsp::testing::seeded;
use crate::model::{Channels, Direction};
use crate::sampler::protocol::frame::{DELIMITER, DataFrame, Frame, STATUS_WHOLE, ScanSummary, ScanTag};
use crate::sampler::protocol::{Identity, Item, Protocol};

const POINTS: u32 = 60;
const SAMPLES_PER_FRAME: usize = 20;

/// The values of a scan count up from 100 times its number.
fn true_values(scan: u32) -> Vec<f64> {
    (0..POINTS).map(|index| f64::from(scan * 100 + index)).collect()
}

fn scan_number_of(values: &[f64]) -> u32 {
    values[0] as u32 / 100
}

fn encoded(frame: Frame) -> Vec<u8> {
    let mut bytes = Vec::new();
    frame.encode(&mut bytes);
    bytes
}

/// The bytes of each frame of a scan.
fn frames_of(scan: u32) -> Vec<Vec<u8>> {
    let tag = ScanTag { scan, direction: Direction::backward_if(scan.is_multiple_of(2)), ..ScanTag::default() };
    let mut frames = Vec::new();
    for (index, values) in true_values(scan).chunks(SAMPLES_PER_FRAME).enumerate() {
        let offset = (index * SAMPLES_PER_FRAME) as u32;
        let data = DataFrame { tag, offset, channels: Channels::default(), values: values.to_vec() };
        frames.push(encoded(Frame::Data(data)));
    }
    frames.push(encoded(Frame::End(ScanSummary { tag, points: POINTS, status: STATUS_WHOLE })));
    frames
}

/// The scans that come out as whole when a scanning sampler's `wire` arrives `bytes_per_read` at a time.
fn accepted_scans(wire: &[u8], bytes_per_read: usize) -> Vec<Vec<f64>> {
    let mut host = NativeHost::default();
    let mut items = Vec::new();
    let identity = Identity { is_scanning: true, ..Identity::default() };
    host.feed(&encoded(Frame::Identity(identity)), Instant::now(), &mut items);
    for bytes in wire.chunks(bytes_per_read) {
        host.feed(bytes, Instant::now(), &mut items);
    }

    let mut scans = Vec::new();
    let mut samples = Vec::new();
    for item in items {
        match item {
            Item::Samples { values, .. } => samples.extend(values),
            Item::ScanEnd { fault: None, .. } => scans.push(std::mem::take(&mut samples)),
            Item::ScanEnd { .. } => samples.clear(),
            _ => {}
        }
    }
    scans
}

/// Flips a bit, loses or adds a byte, or loses, repeats, swaps or cuts short a frame.
fn damage_at_random(frames: &mut Vec<Vec<u8>>, random: &mut Pcg64) {
    let frame = random.random_range(0..frames.len());
    let next_frame = (frame + 1) % frames.len();
    let byte = random.random_range(0..frames[frame].len());
    match random.random_range(0..7) {
        0 => frames[frame][byte] ^= 1 << random.random_range(0..8),
        1 => drop(frames[frame].remove(byte)),
        2 => frames[frame].insert(byte, random.random()),
        3 => drop(frames.remove(frame)),
        4 => frames.insert(frame, frames[frame].clone()),
        5 => frames.swap(frame, next_frame),
        _ => frames[frame].truncate(byte),
    }
}

#[test]
fn ten_thousand_link_faults_let_no_wrong_sample_through_and_cost_only_their_scans() {
    // Of every three scans, one is damaged. A fault may spill into the next, so only the third is certain to be clean.
    let is_damaged = |scan: u32| scan % 3 == 1;
    let is_clean = |scan: u32| scan.is_multiple_of(3);
    let mut random = Pcg64::seed_from_u64(4);
    let mut wire = Vec::new();
    for scan in 0..30_000 {
        let mut frames = frames_of(scan);
        if is_damaged(scan) {
            damage_at_random(&mut frames, &mut random);
        }
        wire.extend(frames.concat());
    }

    let scans = accepted_scans(&wire, 61);
    assert!(scans.iter().all(|values| *values == true_values(scan_number_of(values))));
    let numbers: Vec<u32> = scans.iter().map(|values| scan_number_of(values)).collect();
    assert!(numbers.is_sorted_by(|earlier, later| earlier < later));
    assert_eq!(numbers.iter().filter(|&&scan| is_clean(scan)).count(), 10_000);
    assert!(numbers.iter().filter(|&&scan| is_damaged(scan)).count() < 1000);
}

#[test]
fn a_scan_sent_twice_is_taken_once() {
    let frames = [frames_of(1), frames_of(1), frames_of(2)].concat();
    assert_eq!(accepted_scans(&frames.concat(), 1), [true_values(1), true_values(2)]);
}

proptest! {
    #![proptest_config(seeded(200))]
    #[test]
    fn the_stream_recovers_from_any_noise(
        noise in prop::collection::vec(any::<u8>(), 0..6000),
        bytes_per_read in 1..5000usize,
    ) {
        let wire = [noise, vec![DELIMITER], frames_of(7).concat()].concat();
        prop_assert_eq!(accepted_scans(&wire, bytes_per_read), [true_values(7)]);
    }
}
