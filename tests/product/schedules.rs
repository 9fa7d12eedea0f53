//! A day's work: resting, outages, restarts, and following from elsewhere.

use serde_json::{Value, json};

use crate::recorded::{
    assert_ended, count, first_scans_of_simulator, plug_in, scans_in, start_recording, unplug, until_it_gains,
    until_it_has, until_listed_as,
};
use crate::sandbox::Sandbox;
use crate::spectra::{assert_near, highest};
use crate::support::{BENCH, eventually, in_repository, signal};
use crate::terminal::Terminal;

/// When each measurement began, in seconds after the first.
fn starts(info: &Value) -> Vec<f64> {
    let start_of = |measurement: &Value| humantime::parse_rfc3339(measurement["start"].as_str().unwrap()).unwrap();
    let times: Vec<_> = info["measurements"].as_array().unwrap().iter().map(start_of).collect();
    times.iter().map(|time| time.duration_since(times[0]).unwrap().as_secs_f64()).collect()
}

#[test]
fn the_sampler_makes_no_scans_between_measurements() {
    const SCENE: &str = "--scene filter-2um --points 200";
    let sandbox = Sandbox::new();
    let simulator = sandbox.simulate(&format!("{SCENE} --rate 10"));
    sandbox.ok(&format!("record {} -o a.mcap --scans 2 --every 2s --repeat 3 --silence 1s", simulator.port));
    let info = sandbox.info("a.mcap");
    assert_eq!([&info["scans"], &info["damaged_scans"], &info["faults"]], [&json!(6), &json!(0), &json!([])]);

    // Without rests, the last would be the simulator's 42nd.
    let last_scan = scans_in(&sandbox, "a.mcap").pop().unwrap();
    assert!(first_scans_of_simulator(SCENE, 20).contains(&last_scan));
}

#[test]
fn a_terminal_that_takes_no_more_output_delays_no_measurement() {
    const STOP_OUTPUT: &str = "\x13";
    let sandbox = Sandbox::new();
    let mut terminal = Terminal::start(&sandbox, "record simulator -o a.mcap --scans 1 --every 600ms --repeat 5");
    terminal.shows("scan 1").keys(STOP_OUTPUT);
    assert_eq!(terminal.status(), 0);
    assert!(!terminal.text().contains("measurement 5"));
    assert_ended(&sandbox, "a.mcap", "the 5 measurements");
}

#[test]
fn the_times_that_an_outage_took_are_skipped_and_no_measurement_is_stamped_within_it() {
    let sandbox = Sandbox::new();
    let first = plug_in(&sandbox);
    let mut recorder = start_recording(&sandbox, "by-id -o a.mcap --scans 1 --every 2s --repeat 4");
    until_listed_as(&sandbox, "resting");
    unplug(&sandbox, first);
    std::thread::sleep(std::time::Duration::from_secs(5));
    let before_outage = count(&sandbox, "a.mcap", "scans") as usize;
    let _second = plug_in(&sandbox);
    assert!(recorder.wait().success());

    let info = sandbox.info("a.mcap");
    let starts = starts(&info);
    assert_eq!(starts.len(), 4);
    assert!(starts[before_outage] - starts[before_outage - 1] > 5.0, "{starts:?}");
    assert!(starts.windows(2).all(|pair| pair[1] - pair[0] > 1.0), "{starts:?}");
    assert!(info["faults"].to_string().contains("that could not begin on time"), "{info}");
}

#[test]
fn after_a_kill_record_goes_on_with_the_days_background_and_settings_and_a_follower_sees_both() {
    let sandbox = Sandbox::new();
    let simulator = sandbox.simulate("--rate 20");
    let port = &simulator.port;
    sandbox.ok(&format!("record {port} -o day.mcap --append --scans 8 --as-background --apodization hann"));
    sandbox.says(&format!("record {port} -o day.mcap"), 1, "add --append");
    let unattended = format!("{port} -o day.mcap --append --scans 4 --every 500ms");
    let mut recorder = start_recording(&sandbox, &unattended);
    until_it_gains(&sandbox, "day.mcap", 8);
    let mut follower = Terminal::start(&sandbox, "day.mcap --follow");
    follower.shows("● following").shows("Absorbance");
    assert_eq!(sandbox.info("day.mcap")["ended"], Value::Null);

    recorder.kill();
    follower.shows("recorder gone").shows("the recorder has died");
    assert!(sandbox.info("day.mcap")["ended"].to_string().contains("cut off"));
    let scans_before = count(&sandbox, "day.mcap", "scans");
    let mut recorder = start_recording(&sandbox, &format!("{unattended} --name later"));
    follower.shows("● following").shows("later");
    until_it_has(&sandbox, "day.mcap", "scans", scans_before + 8);
    signal(recorder.pid(), "TERM");
    assert!(recorder.wait().success());
    follower.shows("the recording has ended: the signal SIGTERM");

    let info = sandbox.info("day.mcap");
    assert_eq!([&info["damage"], &info["settings"]["apodization"]], [&json!([]), &json!("hann")]);
    let earlier_ends = info["earlier_ends"].to_string();
    assert!(earlier_ends.contains("the 8 scans") && earlier_ends.contains("cut off"), "{earlier_ends}");
    assert!(sandbox.read("log").contains("the background is measurement 1"));
    // The scene's band at 1601 cm⁻¹ has absorbance 0.42 on a baseline of 0.04, less what the resolution takes.
    let band = highest(&sandbox.spectrum("process day.mcap --measurement later --range 1590:1610"));
    assert_near(band.y, 0.44, 0.04);
}

#[test]
fn a_recording_of_the_first_release_can_be_added_to_and_nothing_else_can() {
    let sandbox = Sandbox::new();
    std::fs::copy(in_repository("recordings/v1-bench.mcap"), sandbox.path("old.mcap")).unwrap();
    let before = sandbox.ok(&format!("process {BENCH}"));
    sandbox.ok("record simulator -o old.mcap --append --scans 2");
    assert_eq!(count(&sandbox, "old.mcap", "scans"), count(&sandbox, BENCH, "scans") + 2);
    assert!(sandbox.ok("process old.mcap --measurement film") == before);

    // A sampler that never answers must not cost the file, as it costs a new one.
    let simulator = sandbox.simulate("");
    sandbox.says(
        &format!("record {} -o old.mcap --append --protocol text --silence 200ms --wait 1s", simulator.port),
        1,
        "nothing arrives",
    );
    assert_ended(&sandbox, "old.mcap", "no sample arrived");

    let before = std::fs::read(sandbox.path("old.mcap")).unwrap();
    for file in ["old.mcap", "new.mcap"] {
        sandbox.says(&format!("record unplugged -o {file} --append"), 1, "no such port");
    }
    assert!(std::fs::read(sandbox.path("old.mcap")).unwrap() == before && !sandbox.path("new.mcap").exists());

    sandbox.write("notes.txt", "mine");
    sandbox.says("record simulator -o notes.txt --append --scans 1", 1, "it is not a recording");
    assert_eq!(sandbox.read("notes.txt"), "mine");
}

#[test]
#[cfg(target_os = "linux")]
fn a_port_that_has_become_somebodys_terminal_is_not_opened_again() {
    let sandbox = Sandbox::new();
    let simulator = plug_in(&sandbox);
    let _recorder = start_recording(&sandbox, "by-id -o a.mcap");
    until_it_has(&sandbox, "a.mcap", "scans", 1);
    unplug(&sandbox, simulator);
    until_listed_as(&sandbox, "unplugged");

    let mut login = Terminal::start(&sandbox, BENCH);
    let its_terminal = std::fs::read_link(format!("/proc/{}/fd/1", login.shows("Single beam").pid())).unwrap();
    std::os::unix::fs::symlink(its_terminal, sandbox.path("by-id")).unwrap();
    std::thread::sleep(std::time::Duration::from_secs(1));
    assert!(!sandbox.read("log").contains("reconnected"));

    std::fs::remove_file(sandbox.path("by-id")).unwrap();
    let _second = plug_in(&sandbox);
    eventually(|| sandbox.read("log").contains("reconnected"), || sandbox.read("log"));
}
