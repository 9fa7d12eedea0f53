//! Stored scans, from the simulator and from the compiled firmware in its emulator.

use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};

use crate::support::{Desk, Running, eventually, highest, signal};
use crate::terminal::Terminal;

fn emulate(desk: &Desk, flags: &str) -> (Running, String) {
    let mut command = Command::new(concat!(env!("CARGO_MANIFEST_DIR"), "/firmware/emulate"));
    let mut board = Running(
        command.args(flags.split_whitespace()).current_dir(desk.folder()).stdout(Stdio::piped()).spawn().unwrap(),
    );
    let port = BufReader::new(board.0.stdout.take().unwrap()).lines().next().unwrap().unwrap();
    (board, port)
}

#[track_caller]
fn assert_peaks_at_1_95_um(desk: &Desk, file: &str) {
    let (peak, _) = highest(&desk.rows(&format!("process {file} --unit um --range 1.67:2.5")));
    assert!((peak - 1.95).abs() < 0.02, "{peak}");
}

/// Waits until the memory's file has so many headers.
fn until_stored(desk: &Desk, scans: usize) {
    let count = || {
        std::fs::read(desk.path("memory")).unwrap().chunks(64).filter(|page| page.starts_with(&[0x01, 0xcb])).count()
    };
    eventually(|| count() >= scans, || format!("only {} scans were stored", count()));
}

#[test]
fn damaged_frames_are_fetched_again_and_nothing_is_erased_unasked_or_unsaved() {
    let desk = Desk::new();
    let (_clean, port) = desk.simulate("--points 2000 --stored 5");
    desk.says(&format!("download {port} -o clean.mcap"), 0, "still holds them");
    desk.says(&format!("download {port} -o missing/a.mcap --erase"), 1, "no such file or folder");
    desk.says(&format!("download {port} -o /dev/full --force --erase"), 1, "the disk is full");
    assert_eq!(desk.ok(&format!("download {port} --list")).lines().count(), 5);
    let (_faulty, port) = desk.simulate("--points 2000 --stored 5 --fault flip=0.9,drop=0.5,repeat=0.5");
    desk.says(&format!("download {port} -o faulty.mcap --erase"), 0, "is erased");
    assert_eq!(desk.ok("convert faulty.mcap"), desk.ok("convert clean.mcap"));
    desk.says(&format!("download {port} -o none.mcap"), 0, "holds no scans");
}

#[test]
fn the_console_offers_stored_scans_and_then_goes_on() {
    let desk = Desk::new();
    let (_simulator, port) = desk.simulate("--stored 3 --rate 10");
    let mut terminal = Terminal::start(&desk, &port);
    terminal
        .shows("holds 3 stored scans")
        .keys("I")
        .shows("downloaded 3 scans")
        .shows("is erased")
        .keys("n\r")
        .shows("scan 16/16");
}

#[test]
#[ignore = "needs the AVR tools and simavr"]
fn the_firmware_streams_4000_samples_a_second_and_marks_what_it_cannot() {
    let desk = Desk::new();
    let record = |flags: &str, limit: &str| {
        let (_board, port) = emulate(&desk, flags);
        desk.ok(&format!("record {port} -o a.mcap --force {limit}"));
        desk.info("a.mcap")
    };
    for (flags, limit) in [("", "--scans 2"), ("--rate 4000", "--scans 60")] {
        let info = record(flags, limit);
        assert!(
            info["damaged_scans"] == 0 && info["points"] == 336 && info["faults"] == serde_json::json!([]),
            "{info}"
        );
        assert_peaks_at_1_95_um(&desk, "a.mcap");
    }
    for (flags, fault) in [("--rate 2000 --gap 2", "missed a fringe"), ("--rate 9000", "buffer overflowed")] {
        let (_board, port) = emulate(&desk, flags);
        Terminal::start(&desk, &port).shows("● live").keys("7").shows(fault);
    }
}

#[test]
#[ignore = "needs the AVR tools and simavr"]
fn the_firmware_keeps_scans_through_power_cuts_until_they_are_downloaded() {
    let desk = Desk::new();
    for scans in [2, 4] {
        let (board, _) = emulate(&desk, "--memory memory --rate 1000");
        signal(board.0.id(), "USR1");
        until_stored(&desk, scans);
        std::thread::sleep(std::time::Duration::from_millis(150));
    }
    let mut memory = std::fs::read(desk.path("memory")).unwrap();
    memory[100] ^= 1;
    desk.write("memory", memory);
    let (_board, port) = emulate(&desk, "--memory memory");
    desk.says(&format!("download {port} -o a.mcap --erase"), 0, "(1 marked bad) of 2 measurements");
    assert!(desk.info("a.mcap")["scans"].as_u64() >= Some(3));
    assert_peaks_at_1_95_um(&desk, "a.mcap");
    let (_board, port) = emulate(&desk, "--memory memory");
    desk.says(&format!("download {port} --list"), 0, "holds 0 scans");
}

#[test]
#[ignore = "needs the AVR tools and simavr"]
fn the_firmware_stops_at_a_full_memory_and_overwrites_nothing() {
    let desk = Desk::new();
    let (board, port) = emulate(&desk, "--memory memory --rate 1200 --press");
    until_stored(&desk, 46);
    desk.says(&format!("download {port} --list"), 0, "46 scans, and its memory is full");
    let before = std::fs::read(desk.path("memory")).unwrap();
    signal(board.0.id(), "USR1");
    desk.ok(&format!("record {port} -o live.mcap --scans 4"));
    assert!(std::fs::read(desk.path("memory")).unwrap() == before);
    desk.says(&format!("download {port} -o a.mcap"), 0, "46 scans (0 marked bad)");
}
