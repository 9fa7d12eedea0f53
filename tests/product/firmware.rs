//! Stored scans, from the simulator and from the compiled firmware in its emulator.

use std::process::Command;
use std::time::Duration;

use serde_json::json;

use crate::recordings::assert_peaks_at_1_95_um;
use crate::sandbox::Sandbox;
use crate::support::{Device, eventually, in_repository, signal};
use crate::terminal::Terminal;

fn emulate(sandbox: &Sandbox, flags: &str) -> Device {
    let mut command = Command::new(in_repository("firmware/emulate"));
    Device::start(command.args(flags.split_whitespace()).current_dir(sandbox.folder()))
}

fn press_button(board: &Device) {
    signal(board.process.pid(), "USR1");
}

/// The number of pages in the file `memory` that begin with a scan's header.
fn scans_stored(sandbox: &Sandbox) -> usize {
    const PAGE_BYTES: usize = 64;
    const HEADER_MARK: [u8; 2] = [0x01, 0xcb];
    let memory = std::fs::read(sandbox.path("memory")).unwrap();
    memory.chunks(PAGE_BYTES).filter(|page| page.starts_with(&HEADER_MARK)).count()
}

fn until_stored(sandbox: &Sandbox, scans: usize) {
    eventually(|| scans_stored(sandbox) >= scans, || format!("only {} scans were stored", scans_stored(sandbox)));
}

#[test]
fn damaged_frames_are_fetched_again_and_nothing_is_erased_unasked_or_unsaved() {
    let sandbox = Sandbox::new();
    let clean = sandbox.simulate("--points 2000 --stored 5");
    let port = &clean.port;
    sandbox.says(&format!("download {port} -o clean.mcap"), 0, "still holds them");
    sandbox.says(&format!("download {port} -o missing/a.mcap --erase"), 1, "no such file or folder");
    sandbox.says(&format!("download {port} -o /dev/full --force --erase"), 1, "the disk is full");
    assert_eq!(sandbox.ok(&format!("download {port} --list")).lines().count(), 5);
    let faulty = sandbox.simulate("--points 2000 --stored 5 --fault flip=0.9,drop=0.5,repeat=0.5");
    let port = &faulty.port;
    sandbox.says(&format!("download {port} -o faulty.mcap --erase"), 0, "is erased");
    assert_eq!(sandbox.ok("convert faulty.mcap"), sandbox.ok("convert clean.mcap"));
    sandbox.says(&format!("download {port} -o none.mcap"), 0, "holds no scans");
}

#[test]
fn the_console_offers_stored_scans_and_then_goes_on() {
    let sandbox = Sandbox::new();
    let simulator = sandbox.simulate("--stored 3 --rate 10");
    let port = &simulator.port;
    let mut terminal = Terminal::start(&sandbox, port);
    terminal.shows("holds 3 stored scans");
    terminal.keys("I").shows("downloaded 3 scans").shows("is erased");
    terminal.keys("n\r").shows("scan 16/16");
}

#[test]
#[ignore = "needs the AVR tools and simavr"]
fn the_firmware_streams_4000_samples_a_second_and_marks_what_it_cannot() {
    let sandbox = Sandbox::new();
    let record = |flags: &str, limit: &str| {
        let board = emulate(&sandbox, flags);
        let port = &board.port;
        sandbox.ok(&format!("record {port} -o a.mcap --force {limit}"));
        sandbox.info("a.mcap")
    };
    for (flags, limit) in
        [("", "--scans 2"), ("--rate 4000", "--scans 60"), ("--rate 2000", "--scans 2 --every 3s --repeat 2")]
    {
        let info = record(flags, limit);
        assert_eq!(info["damaged_scans"], 0);
        assert_eq!(info["points"], 336);
        assert_eq!(info["faults"], json!([]));
        assert_peaks_at_1_95_um(&sandbox, "a.mcap");
    }
    for (flags, fault) in [("--rate 2000 --gap 2", "missed a fringe"), ("--rate 9000", "buffer overflowed")] {
        let board = emulate(&sandbox, flags);
        let port = &board.port;
        Terminal::start(&sandbox, port).shows("● live").keys("7").shows(fault);
    }
}

#[test]
#[ignore = "needs the AVR tools and simavr"]
fn the_firmware_keeps_scans_through_power_cuts_until_they_are_downloaded() {
    let sandbox = Sandbox::new();
    for scans in [2, 4] {
        let board = emulate(&sandbox, "--memory memory --rate 1000");
        press_button(&board);
        until_stored(&sandbox, scans);
        std::thread::sleep(Duration::from_millis(150));
    }
    let mut memory = std::fs::read(sandbox.path("memory")).unwrap();
    memory[100] ^= 1;
    sandbox.write("memory", memory);
    let board = emulate(&sandbox, "--memory memory");
    let port = &board.port;
    sandbox.says(&format!("download {port} -o a.mcap --erase"), 0, "(1 marked bad) of 2 measurements");
    assert!(sandbox.info("a.mcap")["scans"].as_u64() >= Some(3));
    assert_peaks_at_1_95_um(&sandbox, "a.mcap");
    let board = emulate(&sandbox, "--memory memory");
    let port = &board.port;
    sandbox.says(&format!("download {port} --list"), 0, "holds 0 scans");
}

#[test]
#[ignore = "needs the AVR tools and simavr"]
fn the_firmware_stops_at_a_full_memory_and_overwrites_nothing() {
    let sandbox = Sandbox::new();
    let board = emulate(&sandbox, "--memory memory --rate 1200 --press");
    let port = &board.port;
    until_stored(&sandbox, 46);
    sandbox.says(&format!("download {port} --list"), 0, "46 scans, and its memory is full");
    let before = std::fs::read(sandbox.path("memory")).unwrap();
    press_button(&board);
    sandbox.ok(&format!("record {port} -o live.mcap --scans 4"));
    assert!(std::fs::read(sandbox.path("memory")).unwrap() == before);
    sandbox.says(&format!("download {port} -o a.mcap"), 0, "46 scans (0 marked bad)");
}
