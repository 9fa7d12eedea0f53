//! Every protocol, fed in pieces of any size, on clean and on damaged streams.

use std::time::{Duration, Instant};

use proptest::prelude::*;

use super::interface::Protocol;
use super::item::Item;
use super::native::NativeHost;
use super::selection::for_settings;
use crate::dsp::testing::{effort, seeded};
use crate::model::Direction;
use crate::sampler::simulator::{Scene, SimulatedSampler};
use crate::settings::Settings;

#[derive(Debug, PartialEq)]
struct WholeScan {
    /// Interleaved by channel.
    values: Vec<f64>,
    direction: Direction,
}

/// A whole scan, or the fault of a damaged one.
type ScanOrFault = Result<WholeScan, String>;

struct DecodedStream {
    scans: Vec<ScanOrFault>,
    /// How many things were passed over.
    skipped: u64,
}

fn scans_in(items: Vec<Item>) -> Vec<ScanOrFault> {
    let mut scans = Vec::new();
    let mut arriving = Vec::new();
    for item in items {
        match item {
            Item::Samples { values, .. } => arriving.extend(values),
            Item::ScanEnd { direction, fault, .. } => {
                let values = std::mem::take(&mut arriving);
                scans.push(fault.map_or(Ok(WholeScan { values, direction }), Err));
            }
            _ => {}
        }
    }
    scans
}

/// The protocol for settings such as `protocol=text scan-length=2`.
fn protocol_for(setup: &str) -> Box<dyn Protocol> {
    let mut settings = Settings::default();
    for assignment in setup.split(' ') {
        let (name, value) = assignment.split_once('=').unwrap();
        settings.set(name, value).unwrap();
    }
    for_settings(&settings).unwrap()
}

/// Decodes a stream that begins after the port has opened, and is followed by a long silence.
fn decode_in_pieces(setup: &str, bytes: &[u8], bytes_per_read: usize) -> DecodedStream {
    let mut protocol = protocol_for(setup);
    let mut items = Vec::new();
    let now = Instant::now();
    protocol.feed(&[], now, &mut items);
    for piece in bytes.chunks(bytes_per_read) {
        protocol.feed(piece, now, &mut items);
    }
    protocol.feed(&[], now + Duration::from_secs(9), &mut items);
    DecodedStream { scans: scans_in(items), skipped: protocol.counts().skipped }
}

/// Decodes `bytes` at once and in small pieces, which must give the same scans.
fn decode(setup: &str, bytes: &[u8]) -> DecodedStream {
    let at_once = decode_in_pieces(setup, bytes, usize::MAX);
    let in_pieces = decode_in_pieces(setup, bytes, 3);
    assert_eq!(at_once.scans, in_pieces.scans);
    at_once
}

/// The scans in a form such as `[1, 2] bad [5, 6]`.
fn summary(setup: &str, bytes: &[u8]) -> String {
    let in_words = |scan: &ScanOrFault| match scan {
        Ok(scan) => format!("{:?}", scan.values).replace(".0", ""),
        Err(_) => "bad".into(),
    };
    let scans: Vec<String> = decode(setup, bytes).scans.iter().map(in_words).collect();
    scans.join(" ")
}

#[track_caller]
fn assert_text_gives(setup: &str, text: &str, expected: &str) {
    assert_eq!(summary(&format!("protocol=text {setup}"), text.as_bytes()), expected, "{text}");
}

#[track_caller]
fn assert_binary_gives(setup: &str, bytes: &[u8], expected: &str) {
    assert_eq!(summary(&format!("protocol=binary {setup}"), bytes), expected);
}

#[test]
fn markers_cut_text_into_scans() {
    assert_text_gives(
        "scan-start=BEGIN scan-end=END",
        "\0\0FTIR v1.2\r\n7\r\nBEGIN\r\n1\r\n# hot\r\n-2.5\r\nEND\r\nBEGIN 2\n3\nEND\n",
        "[1, -2.5] [3]",
    );
    assert_text_gives("scan-start=S", "S\n1\n2\nS\n3\n4\n", "[1, 2] [3, 4]");
}

#[test]
fn a_scan_column_cuts_text_into_scans() {
    assert_text_gives("columns=scan,signal", "7\t1\n7\t2\n8\t3\n8\t4\n", "[1, 2] [3, 4]");
}

#[test]
fn numbers_may_be_hexadecimal_or_labelled() {
    assert_text_gives("scan-length=2 radix=hex", "ff\n0x10\n", "[255, 16]");
    assert_text_gives(
        "scan-length=2 columns=reference,skip,signal",
        "ref:1,t:0,sig: 2\nref:3,t:1,sig: 4\n",
        "[2, 1, 4, 3]",
    );
}

#[test]
fn a_doubtful_scan_between_markers_is_never_taken_as_whole() {
    assert_text_gives(
        "scan-start=BEGIN scan-end=END",
        "BEGIN\n1\n2x\n3\nEND\nBEGIN\n4\nBEGIN\n5\nEND\nBEGIN\nnan\nEND\n",
        "bad bad [5] bad",
    );
    assert_text_gives(
        "scan-start=BEGIN scan-end=END scan-length=2",
        "BEGIN\n1\nEND\nBEGIN\n1\n2\nEND\nBEGIN\n1\n2\n3\nEND\n",
        "bad [1, 2] bad",
    );
}

#[test]
fn counted_scans_stay_in_step_after_a_damaged_one() {
    assert_text_gives(
        "scan-length=2",
        "baud: 9600\n1\n2\n3\n?\n5\n6\n7\nrebooted\n8\n9\n",
        "[1, 2] bad [5, 6] bad [8, 9]",
    );
    assert_text_gives(
        "scan-length=3 columns=sequence,signal",
        "254 1\n255 2\n0 3\n1 4\n3 6\n4 7\n5 8\n6 9\n",
        "[1, 2, 3] bad [7, 8, 9]",
    );
}

#[test]
fn nul_bytes_banners_stray_samples_and_comments_count_as_skipped() {
    assert_eq!(decode("protocol=text scan-start=S", b"\0\0banner\n12\nS\n# note\n1\n").skipped, 4);
}

#[test]
fn a_line_that_was_under_way_when_the_port_opened_is_skipped() {
    let mut items = Vec::new();
    protocol_for("protocol=text scan-length=2").feed(b"23\n1023\n1022\n", Instant::now(), &mut items);
    assert_eq!(scans_in(items), [Ok(WholeScan { values: vec![1023.0, 1022.0], direction: Direction::Forward })]);
}

/// Lines of position and signal from a stage that goes out, back and out again. Every 50th position lags by `jitter`.
fn three_sweeps(jitter: i32) -> String {
    let true_positions = (0..=200).chain((0..200).rev()).chain(1..=200);
    let mut text = String::new();
    for (index, true_position) in true_positions.enumerate() {
        let heading = if (index / 200).is_multiple_of(2) { 1 } else { -1 };
        let lag = if index % 50 == 7 { jitter * heading } else { 0 };
        text += &format!("{},1\n", true_position - lag);
    }
    text
}

#[test]
fn a_scan_ends_where_the_stage_turns_and_not_where_it_jitters() {
    for jitter in [0, 2] {
        let decoded = decode("protocol=text columns=position,signal", three_sweeps(jitter).as_bytes());
        let scans: Vec<WholeScan> = decoded.scans.into_iter().map(Result::unwrap).collect();
        let lengths: Vec<usize> = scans.iter().map(|scan| scan.values.len() / 2).collect();
        let directions: Vec<Direction> = scans.iter().map(|scan| scan.direction).collect();
        assert_eq!(lengths, [201, 200, 200], "{jitter}");
        assert_eq!(directions, [Direction::Forward, Direction::Backward, Direction::Forward], "{jitter}");
    }
}

const TEENSY_RIG: &str = "sample-type=u16be columns=reference,signal scan-start=ffffffff scan-end=fefefefe";

#[test]
fn binary_rigs_are_read_in_their_own_types() {
    assert_binary_gives("sample-type=i24le scan-length=2", b"\xff\xff\xff\0\0\x01", "[-1, 65536]");
    assert_binary_gives(
        "sample-type=u8,f32le columns=skip,signal scan-length=2",
        b"\x09\0\0\xc0\x3f\x09\0\0\0\xc0",
        "[1.5, -2]",
    );
}

#[test]
fn a_binary_marker_may_be_a_longer_run_than_was_configured() {
    assert_binary_gives(TEENSY_RIG, b"boot\xff\xff\xff\xff\xff\xff\0\x01\x01\xfe\xfe\xfe\xfe\xfe\xfe\xfe", "[510, 1]");
}

#[test]
fn a_lost_byte_spoils_one_binary_scan() {
    assert_binary_gives(
        TEENSY_RIG,
        b"\xff\xff\xff\xff\0\x01\0\x02\x03\x04\xfe\xfe\xfe\xfe\xff\xff\xff\xff\0\x05\0\x06\xfe\xfe\xfe\xfe",
        "bad [6, 5]",
    );
}

/// At least `count` scans from the simulator, through a link with these faults.
fn simulated_scans(faults: &[&str], count: usize) -> Vec<ScanOrFault> {
    let mut scene = Scene::load("filter-2um").unwrap();
    scene.interferometer.rate = 100.0;
    for fault in faults {
        scene.faults.set(fault).unwrap();
    }
    let seed = 5;
    let mut device = SimulatedSampler::new(scene, seed);
    let mut host = NativeHost::default();
    let mut items = Vec::new();
    let mut now = Instant::now();
    let mut ended = 0;
    while ended < count {
        device.receive_commands(&host.commands_due(now), now);
        now += Duration::from_millis(30);
        let mut bytes = Vec::new();
        device.transmit(now, &mut bytes);
        let first_new = items.len();
        host.feed(&bytes, now, &mut items);
        ended += items[first_new..].iter().filter(|item| matches!(item, Item::ScanEnd { .. })).count();
    }
    scans_in(items)
}

#[test]
fn no_link_fault_becomes_a_wrong_sample_and_the_stream_recovers() {
    let count = effort(1000, 20_000);
    let clean = simulated_scans(&[], count + count / 4);
    let faulty = simulated_scans(&["flip=0.3", "drop=0.3", "repeat=0.2", "reset=0.02", "silence=0.01"], count);

    // The same seed gives the same scans, so those accepted must be among the clean ones, in order.
    let mut later_clean = clean.iter();
    for accepted in faulty.iter().filter(|scan| scan.is_ok()) {
        assert!(later_clean.any(|scan| scan == accepted));
    }
    let damaged = faulty.iter().filter(|scan| scan.is_err()).count();
    println!("{damaged} of {} scans had a link fault", faulty.len());
    assert!((count / 2..count * 7 / 10).contains(&damaged), "{damaged}");
}

/// Any bytes but NUL, of which half or so mean something to one of the protocols.
fn suggestive_bytes() -> impl Strategy<Value = Vec<u8>> {
    let meaningful = prop::sample::select(b"\n\n\n0123-,:SE\xff\xfe".to_vec());
    prop::collection::vec(prop_oneof![meaningful, 1u8..], 0..400)
}

proptest! {
    #![proptest_config(seeded(effort(200, 200_000) as u32))]
    #[test]
    fn any_bytes_decode_alike_in_any_pieces(bytes in suggestive_bytes()) {
        for setup in [
            "protocol=native",
            "protocol=text scan-start=S scan-end=E",
            "protocol=text scan-length=3 columns=sequence,signal",
            "protocol=text columns=position,signal",
            "protocol=binary sample-type=i16be scan-start=ffffff scan-end=fe",
            "protocol=binary sample-type=i8 columns=position,signal,sequence",
            "protocol=binary sample-type=f32le scan-length=4 columns=signal,sequence",
        ] {
            for whole_scan in decode(setup, &bytes).scans.iter().flatten() {
                prop_assert!(whole_scan.values.iter().all(|value| value.is_finite()));
            }
        }
    }
}

/// A rig's host that has taken two samples of a scan of three, and rests from `start` on.
fn resting_rig(setup: &str, start: Instant, items: &mut Vec<Item>) -> Box<dyn Protocol> {
    let mut rig = protocol_for(&format!("protocol=text scan-length=3 {setup}"));
    rig.commands_due(start);
    rig.feed(b"", start, items);
    rig.feed(if setup.contains("scan-start") { b"BEGIN\n1\n2\n" } else { b"1\n2\n" }, start, items);
    rig.rest(start);
    rig
}

fn whole_values(items: Vec<Item>) -> Vec<Vec<f64>> {
    scans_in(items).into_iter().flatten().map(|scan| scan.values).collect()
}

#[test]
fn a_rig_with_markers_is_stopped_for_a_rest_and_read_afresh_after_it() {
    let start = Instant::now();
    let items = &mut Vec::new();
    let mut rig = resting_rig("start=GO stop=HALT scan-start=BEGIN", start, items);
    assert_eq!(rig.commands_due(start), b"HALT");
    rig.feed(b"9", start, items);
    let later = start + Duration::from_secs(1);
    assert_eq!(rig.commands_due(later), b"");

    rig.wake(later, items);
    assert_eq!(rig.commands_due(later), b"GO");
    rig.feed(b"BEGIN\n4\n5\n6\n", later, items);
    assert_eq!(whole_values(std::mem::take(items)), [[4.0, 5.0, 6.0]]);
}

#[test]
fn a_rig_that_does_not_stop_or_is_only_not_polled_keeps_its_place_in_the_scan() {
    let start = Instant::now();
    let later = start + Duration::from_secs(60);
    for (commands, during_rest, at_wake, after_it) in [
        ("start=GO stop=HALT scan-start=BEGIN", "3\nBEGIN\n4\n", "", "5\n6\n"),
        ("start=GO stop=HALT", "3\n4\n", "", "5\n6\n"),
        ("start=GO stop=HALT poll=?", "", "?", "3\n4\n5\n6\n"),
        ("start=GO poll=?", "", "?", "3\n4\n5\n6\n"),
        ("stop=HALT", "3\n", "", "4\n5\n6\n"),
    ] {
        let items = &mut Vec::new();
        let mut rig = resting_rig(commands, start, items);
        // Only markers show where the first scan after a stop begins.
        let can_be_started_again = commands.contains("scan-start");
        assert_eq!(rig.commands_due(start).is_empty(), !can_be_started_again, "{commands}");
        rig.feed(during_rest.as_bytes(), later, items);
        assert_eq!(rig.commands_due(later), b"", "{commands}");

        rig.wake(later, items);
        assert_eq!(rig.commands_due(later), at_wake.as_bytes(), "{commands}");
        rig.feed(after_it.as_bytes(), later, items);
        assert_eq!(whole_values(std::mem::take(items)), [[1.0, 2.0, 3.0], [4.0, 5.0, 6.0]], "{commands}");
    }
}
