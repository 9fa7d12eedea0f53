//! Every protocol, fed in pieces of any size, on clean and on damaged streams.

use std::time::{Duration, Instant};

use proptest::prelude::*;

use super::*;
use crate::dsp::testing::{effort, seeded};
use crate::sampler::simulator::{Device, Scene};

/// Each scan's values and direction, or its fault.
type Decoded = Vec<std::result::Result<(Vec<f64>, Direction), String>>;

fn gather(items: Vec<Item>) -> Decoded {
    let (mut scans, mut samples) = (Vec::new(), Vec::new());
    for item in items {
        match item {
            Item::Samples { values, .. } => samples.extend(values),
            Item::End { direction, fault, .. } => {
                let samples = std::mem::take(&mut samples);
                scans.push(fault.map_or(Ok((samples, direction)), Err));
            }
            _ => {}
        }
    }
    scans
}

/// Decodes `bytes` whole and in small pieces, which must agree, and gives the count of what was skipped too.
fn decode(setup: &str, bytes: &[u8]) -> (Decoded, u64) {
    let mut settings = Settings::default();
    setup
        .split(' ')
        .filter_map(|pair| pair.split_once('='))
        .for_each(|(name, value)| settings.set(name, value).unwrap());
    let [whole, pieces] = [usize::MAX, 3].map(|size| {
        let (mut protocol, mut items, now) = (for_settings(&settings).unwrap(), Vec::new(), Instant::now());
        protocol.feed(&[], now, &mut items);
        bytes.chunks(size).for_each(|piece| protocol.feed(piece, now, &mut items));
        protocol.feed(&[], now + Duration::from_secs(9), &mut items);
        (gather(items), protocol.counts().skipped)
    });
    assert_eq!(whole.0, pieces.0);
    whole
}

fn summary(setup: &str, bytes: &[u8]) -> String {
    let each = |scan: &std::result::Result<(Vec<f64>, _), _>| {
        scan.as_ref().map_or("bad".into(), |scan| format!("{:?}", scan.0).replace(".0", ""))
    };
    decode(setup, bytes).0.iter().map(each).collect::<Vec<_>>().join(" ")
}

#[test]
fn text_rigs_are_cut_into_scans_and_a_doubtful_scan_is_never_taken_as_whole() {
    for (setup, text, expected) in [
        (
            "scan-start=BEGIN scan-end=END",
            "\0\0FTIR v1.2\r\n7\r\nBEGIN\r\n1\r\n# hot\r\n-2.5\r\nEND\r\nBEGIN 2\n3\nEND\n",
            "[1, -2.5] [3]",
        ),
        (
            "scan-start=BEGIN scan-end=END",
            "BEGIN\n1\n2x\n3\nEND\nBEGIN\n4\nBEGIN\n5\nEND\nBEGIN\nnan\nEND\n",
            "bad bad [5] bad",
        ),
        (
            "scan-start=BEGIN scan-end=END scan-length=2",
            "BEGIN\n1\nEND\nBEGIN\n1\n2\nEND\nBEGIN\n1\n2\n3\nEND\n",
            "bad [1, 2] bad",
        ),
        ("scan-start=S", "S\n1\n2\nS\n3\n4\n", "[1, 2] [3, 4]"),
        ("scan-length=2", "baud: 9600\n1\n2\n3\n?\n5\n6\n7\nrebooted\n8\n9\n", "[1, 2] bad [5, 6] bad [8, 9]"),
        ("scan-length=2 radix=hex", "ff\n0x10\n", "[255, 16]"),
        ("scan-length=2 columns=reference,skip,signal", "ref:1,t:0,sig: 2\nref:3,t:1,sig: 4\n", "[2, 1, 4, 3]"),
        ("columns=scan,signal", "7\t1\n7\t2\n8\t3\n8\t4\n", "[1, 2] [3, 4]"),
        (
            "scan-length=3 columns=sequence,signal",
            "254 1\n255 2\n0 3\n1 4\n3 6\n4 7\n5 8\n6 9\n",
            "[1, 2, 3] bad [7, 8, 9]",
        ),
    ] {
        assert_eq!(summary(&format!("protocol=text {setup}"), text.as_bytes()), expected, "{text}");
    }
    assert_eq!(decode("protocol=text scan-start=S", b"\0\0banner\n12\nS\n# note\n1\n").1, 4);
}

#[test]
fn a_line_that_was_under_way_when_the_port_opened_is_skipped() {
    let mut settings = Settings::default();
    settings.set("protocol", "text").and(settings.set("scan-length", "2")).unwrap();
    let mut items = Vec::new();
    for_settings(&settings).unwrap().feed(b"23\n1023\n1022\n", Instant::now(), &mut items);
    assert_eq!(gather(items), [Ok((vec![1023.0, 1022.0], Direction::Forward))]);
}

#[test]
fn a_scan_ends_where_the_stage_turns_and_not_where_it_jitters() {
    for jitter in [0, 2] {
        let path = (0..=200)
            .chain((0..200).rev())
            .chain(1..=200)
            .enumerate()
            .map(|(i, place)| place - if i % 50 == 7 { jitter * [1, -1][i / 200 % 2] } else { 0 });
        let text: String = path.map(|place| format!("{place},1\n")).collect();
        let scans = decode("protocol=text columns=position,signal", text.as_bytes()).0;
        let shapes: Vec<_> = scans
            .into_iter()
            .map(|scan| scan.map(|(values, direction)| (values.len() / 2, direction)).unwrap())
            .collect();
        assert_eq!(
            shapes,
            [(201, Direction::Forward), (200, Direction::Backward), (200, Direction::Forward)],
            "{jitter}"
        );
    }
}

#[test]
fn binary_rigs_are_read_in_their_own_types_and_a_lost_byte_spoils_one_scan() {
    let teensy = "sample-type=u16be columns=reference,signal scan-start=ffffffff scan-end=fefefefe";
    for (setup, bytes, expected) in [
        (teensy, &b"boot\xff\xff\xff\xff\xff\xff\0\x01\x01\xfe\xfe\xfe\xfe\xfe\xfe\xfe"[..], "[510, 1]"),
        (
            teensy,
            b"\xff\xff\xff\xff\0\x01\0\x02\x03\x04\xfe\xfe\xfe\xfe\xff\xff\xff\xff\0\x05\0\x06\xfe\xfe\xfe\xfe",
            "bad [6, 5]",
        ),
        ("sample-type=i24le scan-length=2", b"\xff\xff\xff\0\0\x01", "[-1, 65536]"),
        ("sample-type=u8,f32le columns=skip,signal scan-length=2", b"\x09\0\0\xc0\x3f\x09\0\0\0\xc0", "[1.5, -2]"),
    ] {
        assert_eq!(summary(&format!("protocol=binary {setup}"), bytes), expected);
    }
}

#[test]
fn no_link_fault_becomes_a_wrong_sample_and_the_stream_recovers() {
    let run = |faults: &[&str], scans: usize| {
        let mut scene = Scene::load("filter-2um").unwrap();
        scene.interferometer.rate = 100.0;
        faults.iter().for_each(|fault| scene.faults.set(fault).unwrap());
        let (mut device, mut host, mut items, mut now) =
            (Device::new(scene, 5), native::Native::default(), Vec::new(), Instant::now());
        let mut ended = 0;
        while ended < scans {
            let (mut bytes, seen) = (Vec::new(), items.len());
            device.hear(&host.say(now), now);
            now += Duration::from_millis(30);
            device.speak(now, &mut bytes);
            host.feed(&bytes, now, &mut items);
            ended += items[seen..].iter().filter(|item| matches!(item, Item::End { .. })).count();
        }
        gather(items)
    };
    let scans = effort(1000, 20_000);
    let (clean, faulty) = (
        run(&[], scans + scans / 4),
        run(&["flip=0.3", "drop=0.3", "repeat=0.2", "reset=0.02", "silence=0.01"], scans),
    );
    // The same seed gives the same scans, so those accepted must be among the clean ones, in order.
    let mut clean = clean.into_iter();
    assert!(faulty.iter().filter(|scan| scan.is_ok()).all(|scan| clean.any(|made| made == *scan)));
    let damaged = faulty.iter().filter(|scan| scan.is_err()).count();
    println!("{damaged} of {} scans had a link fault", faulty.len());
    assert!((scans / 2..scans * 7 / 10).contains(&damaged), "{damaged}");
}

proptest! {
    #![proptest_config(seeded(effort(200, 200_000) as u32))]
    #[test]
    fn any_bytes_decode_alike_in_any_pieces(bytes in prop::collection::vec(prop_oneof![prop::sample::select(b"\n\n\n0123-,:SE\xff\xfe".to_vec()), 1u8..], 0..400)) {
        for setup in [
            "protocol=native",
            "protocol=text scan-start=S scan-end=E",
            "protocol=text scan-length=3 columns=sequence,signal",
            "protocol=text columns=position,signal",
            "protocol=binary sample-type=i16be scan-start=ffffff scan-end=fe",
            "protocol=binary sample-type=i8 columns=position,signal,sequence",
            "protocol=binary sample-type=f32le scan-length=4 columns=signal,sequence",
        ] {
            prop_assert!(decode(setup, &bytes).0.iter().flatten().all(|scan| scan.0.iter().all(|value| value.is_finite())));
        }
    }
}
