//! Right, or warned: the flags and messages that go with judging scans, on files and on a live rig.

use std::f64::consts::{PI, TAU};
use std::process::Stdio;

use crate::rigs::Rig;
use crate::sandbox::Sandbox;
use crate::spectra::{assert_near, disagreement, highest};
use crate::support::{BENCH, Process, in_data};
use crate::terminal::Terminal;

/// The samples are 1 µm apart.
const STEP: f64 = 1e-4;
const BAND_CENTRE: f64 = 2000.0;
const BAND_SIGMA: f64 = 300.0;

/// A Gaussian band with a burst of `height`, in 1024 samples. Its noise, of about 1, is different for each `seed`.
fn scan(height: f64, seed: u32) -> Vec<f64> {
    let sample = |index: u32| {
        let path = (f64::from(index) - 512.2) * STEP;
        let signal = (-2.0 * (PI * BAND_SIGMA * path).powi(2)).exp() * (TAU * BAND_CENTRE * path).cos();
        let noise = (f64::from(1024 * seed + index).sin() * 1e5).rem_euclid(1.0) - 0.5;
        (height * signal + 3.5 * noise).round()
    };
    (0..1024).map(sample).collect()
}

/// The peak of that band's single beam.
fn peak_of(height: f64) -> f64 {
    height / (BAND_SIGMA * TAU.sqrt())
}

fn lines(samples: &[f64]) -> String {
    samples.iter().map(|sample| format!("{sample}\n")).collect()
}

fn frame(samples: &[f64]) -> String {
    format!("BEGIN\n{}END\n", lines(samples))
}

const RIG_FLAGS: &str = "--protocol text --step 1um --scan-start BEGIN --start GO\\n --silence 60s";

#[test]
fn two_sweeps_in_one_record_are_parted_unless_the_flag_says_otherwise() {
    let sandbox = Sandbox::new();
    let backward: Vec<f64> = scan(9000.0, 2).into_iter().rev().collect();
    sandbox.write("both.txt", lines(&[scan(9000.0, 1), backward].concat()));
    sandbox.write("one.txt", lines(&scan(9000.0, 1)));
    let process = |arguments: &str| format!("process {arguments} --step 1um --resolution 20");

    sandbox.says(&process("both.txt --strict"), 0, "a forward and a backward sweep");
    let parted = sandbox.spectrum(&process("both.txt"));
    assert!(disagreement(&parted, &sandbox.spectrum(&process("one.txt"))) < 2e-3);
    assert_eq!(sandbox.spectrum(&process("both.txt --sweeps two")), parted);
    assert_eq!(sandbox.run(&process("both.txt --sweeps two")).stderr, "");
    assert_ne!(sandbox.spectrum(&process("both.txt --sweeps one")), parted);
}

#[test]
fn spike_repair_can_be_turned_off() {
    let sandbox = Sandbox::new();
    let mut spiked = scan(9000.0, 1);
    spiked[200] += 3000.0;
    sandbox.write("spiked.txt", lines(&spiked));
    let largest_in_wing = |flags: &str| {
        let points = sandbox.spectrum(&format!("process spiked.txt --step 1um --quantity interferogram {flags}"));
        highest(&points[..400]).y
    };
    assert!(largest_in_wing("") < 5.0);
    assert_near(largest_in_wing("--repair-spikes false"), 3000.0, 10.0);
    sandbox.says(
        "process spiked.txt --step 1um --repair-spikes false",
        0,
        "warning: a knock or a glitch at sample 200",
    );
}

#[test]
fn values_beyond_the_stated_converter_are_warned_of() {
    let sandbox = Sandbox::new();
    sandbox.write("scan.txt", lines(&scan(9000.0, 1)));
    sandbox.ok("process scan.txt --step 1um --converter -32768:32767 --strict");
    sandbox.says("process scan.txt --step 1um --converter -2048:2047 --strict", 1, "beyond the converter's range");
}

#[test]
fn a_typed_flag_that_does_nothing_gets_a_note_and_a_setting_from_a_file_gets_none() {
    let sandbox = Sandbox::new();
    sandbox.ok(&format!("process {BENCH} -o film.csv"));
    for (line, cause) in [
        ("process film.csv --apodization boxcar", "--apodization has no effect: the data are a spectrum already"),
        ("peaks film.csv --phase forman --zero-fill 4", "--phase, --zero-fill have no effect"),
        ("process film.csv --resolution 0.1", "can only be lowered"),
        (&format!("process {BENCH} --order 4"), "--order has no effect: --self-deconvolve is off"),
        (&format!("process {BENCH} --phase magnitude --phase-resolution 8"), "measures no phase"),
    ] {
        sandbox.says(&format!("{line} --strict"), 0, cause);
    }
    sandbox.write("usual.toml", "[processing]\napodization = \"boxcar\"\n");
    for line in ["process film.csv --config usual.toml", &format!("process {BENCH} --apodization boxcar --zero-fill 4")]
    {
        let finished = sandbox.run(line);
        assert!(finished.status == 0 && !finished.stderr.contains("no effect"), "{}", finished.stderr);
    }
}

#[test]
fn a_spectrum_is_lowered_to_what_its_interferogram_gives_at_that_resolution() {
    let sandbox = Sandbox::new();
    let process = format!("process {BENCH} --quantity single-beam");
    sandbox.ok(&format!("{process} --apodization boxcar -o sharp.csv"));
    let flags = "--resolution 32 --apodization happ-genzel --range 1000:3500";
    let lowered = sandbox.spectrum(&format!("process sharp.csv {flags}"));
    let direct = sandbox.spectrum(&format!("{process} {flags}"));
    let mut compared = 0;
    for point in &direct {
        let same_place = lowered.iter().find(|other| (other.x - point.x).abs() < 1e-6).unwrap();
        assert_near(same_place.y, point.y, 2e-3 * highest(&direct).y);
        compared += 1;
    }
    assert!(compared > 100);
}

#[test]
fn a_scan_length_that_drops_part_of_every_frame_is_warned_of_live_and_from_the_recording() {
    let sandbox = Sandbox::new();
    let mut rig = Rig::new();
    let line = format!("record {} {RIG_FLAGS} --scan-length 800 --scans 4 -o cut.mcap", rig.port());
    let log = std::fs::File::create(sandbox.path("log")).unwrap();
    let mut recorder = Process::start(sandbox.command(&line).stderr(log));
    rig.expect("GO\n");
    (0..4).for_each(|seed| rig.send(format!("BEGIN\n{}", lines(&scan(9000.0, seed)))));
    assert!(recorder.wait().success());
    assert!(sandbox.read("log").contains("scan-length drops the last 224"), "{}", sandbox.read("log"));
    sandbox.says("process cut.mcap --strict", 1, "warning: scan-length 800 drops the last 224");
}

#[test]
fn a_live_rig_leaves_out_the_spoilt_first_scan_as_its_recording_does() {
    let sandbox = Sandbox::new();
    let mut rig = Rig::new();
    let line = format!("record {} {RIG_FLAGS} --scan-end END --scans 6 -o rig.mcap", rig.port());
    let mut recorder = Process::start(sandbox.command(&line).stderr(Stdio::null()));
    rig.expect("GO\n");
    let mut spoilt = scan(9000.0, 0);
    spoilt[300..].iter_mut().zip(0..).for_each(|(sample, since)| *sample += (3e4 * 0.8f64.powi(since)).round());
    rig.send(frame(&spoilt));
    (1..=6).for_each(|seed| rig.send(frame(&scan(9000.0, seed))));
    assert!(recorder.wait().success());
    sandbox.says("process rig.mcap --strict", 0, "scan 1 rejected: a discharge or glitch at sample 300");
    assert_near(highest(&sandbox.spectrum("process rig.mcap")).y / peak_of(9000.0), 1.0, 3e-3);
}

#[test]
fn after_a_jump_the_console_keeps_the_majority_and_offers_to_start_again() {
    let sandbox = Sandbox::new();
    let mut rig = Rig::new();
    let mut terminal = Terminal::start(&sandbox, &format!("{} {RIG_FLAGS} --scan-end END", rig.port()));
    rig.expect("GO\n");
    terminal.shows("sample  0 scans");
    (1..=8).for_each(|seed| rig.send(frame(&scan(9000.0, seed))));
    (9..=11).for_each(|seed| rig.send(frame(&scan(3000.0, seed))));
    terminal.shows("has changed").shows("! starts").shows("3 rejected").keys("ebefore.csv\r").shows("wrote before.csv");
    assert_near(highest(&sandbox.spectrum("process before.csv")).y / peak_of(9000.0), 1.0, 3e-3);

    terminal.keys("!").until(|terminal| !terminal.text().contains("3 rejected"));
    (12..=15).for_each(|seed| rig.send(frame(&scan(3000.0, seed))));
    terminal.shows("4 scans").keys("eafter.csv\r").shows("wrote after.csv");
    assert_near(highest(&sandbox.spectrum("process after.csv")).y / peak_of(3000.0), 1.0, 6e-3);
}

#[test]
fn files_with_different_steps_are_never_coadded() {
    let sandbox = Sandbox::new();
    sandbox.write("scan.txt", lines(&scan(9000.0, 1)));
    for (file, step) in [("a.csv", "1um"), ("b.csv", "1um"), ("c.csv", "1.001um")] {
        sandbox.ok(&format!("process scan.txt --step {step} --quantity interferogram -o {file}"));
    }
    sandbox.ok("process a.csv b.csv --coadd");
    sandbox.says("process a.csv b.csv c.csv --coadd", 1, "step");
}

#[test]
#[ignore = "needs CENTERBURST_DATA"]
fn the_two_sweeps_that_convert_writes_give_the_spectrum_of_their_opus_file() {
    let sandbox = Sandbox::new();
    let flags = "--quantity single-beam --convention standard --apodization boxcar --phase mertz \
                 --phase-resolution 32 --resolution 8 --zero-fill 2 --range 1000:3500";
    sandbox.ok("convert DATA/opus/peach_juice.0 --block IgSm -o both.csv");
    let info = sandbox.info("DATA/opus/peach_juice.0");
    let step = info["settings"]["step"].as_str().unwrap();
    let mut through_csv = sandbox.spectrum(&format!("process both.csv --step {step} {flags}"));
    let direct = sandbox.spectrum(&format!("process DATA/opus/peach_juice.0 {flags}"));
    // The stored values are without the gain that OPUS gives its single beams.
    let gain = highest(&direct).y / highest(&through_csv).y;
    through_csv.iter_mut().for_each(|point| point.y *= gain);
    assert!(disagreement(&through_csv, &direct) < 1e-4);
}

#[test]
#[ignore = "needs CENTERBURST_DATA"]
fn the_nonlinearity_that_is_found_is_near_the_one_that_opus_found() {
    let sandbox = Sandbox::new();
    let process = |file: &str| format!("process DATA/opus/{file} --quantity single-beam --nonlinearity auto");
    for (file, of_opus) in [
        ("629266_1TP_A-1_C1.0 --block IgRf", -0.247),
        ("629266_1TP_A-1_C1.0", -0.242),
        ("test.0000 --block IgRf", -0.0093),
        ("test.0000", -0.0079),
    ] {
        let said = sandbox.run(&process(file)).stderr;
        let (_, from_figure) = said.split_once("the nonlinearity is ").unwrap();
        let found: f64 = from_figure.split(',').next().unwrap().parse().unwrap();
        assert_near(found / of_opus, 1.0, 0.1);
    }
    sandbox.says(&process("ftir_ps.0"), 0, "no nonlinearity stands out");
    sandbox.says("process DATA/opus/peach_juice.0", 0, "--nonlinearity auto");
}

#[test]
#[ignore = "needs CENTERBURST_DATA"]
fn no_sound_file_from_a_real_instrument_gets_a_warning() {
    let sandbox = Sandbox::new();
    let mut warned = Vec::new();
    let mut processed = 0;
    for folder in ["opus", "omnic", "spc", "jcamp"] {
        for entry in std::fs::read_dir(in_data(folder)).unwrap() {
            let file = format!("{folder}/{}", entry.as_ref().unwrap().file_name().display());
            let finished = sandbox.run(&format!("process DATA/{file} -o out.npy --force"));
            processed += usize::from(finished.status == 0);
            if finished.stderr.contains("warning:") {
                warned.push(file);
            }
        }
    }
    warned.sort();
    assert!(processed > 40);
    // Each of these is damaged, and its reader says how.
    assert_eq!(warned, ["jcamp/SPECFILE.DX"]);
}
