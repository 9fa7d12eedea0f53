//! Other people's rigs, played on a pseudo-terminal, with the profiles that are shipped.

use std::f64::consts::TAU;
use std::io::{Read, Write};
use std::process::Stdio;
use std::time::Duration;

use serialport::{SerialPort, TTYPort};

use crate::sandbox::Sandbox;
use crate::spectra::{assert_near, highest};
use crate::support::{BENCH, Process, eventually};
use crate::terminal::Terminal;

/// The wavelength of a helium-neon laser, in cm.
const HENE: f64 = 632.991e-7;

/// The interferogram of a band at 3000 cm⁻¹, at a path difference in cm.
fn interferogram(path_difference: f64) -> f64 {
    let envelope = (-(path_difference * 150.0).powi(2)).exp();
    envelope * (TAU * 3000.0 * path_difference).cos()
}

/// A pseudo-terminal on which the test plays the rig.
pub struct Rig {
    master: TTYPort,
    slave: TTYPort,
}

impl Rig {
    pub fn new() -> Self {
        let (mut master, slave) = TTYPort::pair().unwrap();
        master.set_timeout(Duration::from_secs(30)).unwrap();
        Self { master, slave }
    }

    pub fn port(&self) -> String {
        self.slave.name().unwrap()
    }

    pub fn expect(&mut self, words: &str) {
        let mut heard = vec![0; words.len()];
        self.master.read_exact(&mut heard).unwrap();
        assert_eq!(heard, words.as_bytes());
    }

    pub fn send(&mut self, bytes: impl AsRef<[u8]>) {
        self.master.write_all(bytes.as_ref()).unwrap();
    }

    /// Records `scans` with a built-in profile, sending `bytes` once the rig is told to start.
    fn record(mut self, sandbox: &Sandbox, profile: &str, scans: usize, bytes: &[u8]) {
        sandbox.write("rig.toml", sandbox.ok(&format!("config {profile}")));
        let line = format!(
            "record {} --config rig.toml -o rig.mcap --scans {scans} --start GO\\n --stop HALT\\n",
            self.port()
        );
        let mut recorder = Process::start(sandbox.command(&line).stderr(Stdio::null()));
        self.expect("GO\n");
        self.send(bytes);
        self.expect("HALT\n");
        assert!(recorder.wait().success());
        assert_eq!(sandbox.info("rig.mcap")["scans"], scans);
        let spectrum = sandbox.spectrum("process rig.mcap --zero-fill 16 --range 1000:7000");
        assert_near(highest(&spectrum).x, 3000.0, 1.5);
    }
}

fn arduino_scan() -> String {
    let line = |fringe: i32| format!("{:.0}\r\n", 512.0 + 400.0 * interferogram(f64::from(fringe) * HENE));
    let lines: String = (-512..512).map(line).collect();
    format!("BEGIN\r\n{lines}END\r\n")
}

#[test]
fn an_arduino_that_prints_one_value_a_line() {
    let sandbox = Sandbox::new();
    let clean = arduino_scan();
    let garbled = clean.replacen("512", "5?2", 1);
    let text = format!("\0\0FTIR sketch v1\r\n12\r\n{clean}{garbled}{clean}");
    Rig::new().record(&sandbox, "arduino-text", 2, text.as_bytes());
    assert_eq!(sandbox.info("rig.mcap")["damaged_scans"], 1);
}

#[test]
fn a_teensy_that_samples_a_laser_and_the_detector_by_time() {
    let mut scan = vec![0xff; 8];
    for time in (-5000..5000).map(f64::from) {
        // The mirror's speed wavers, and the laser's level drifts.
        let path_difference = (time + 30.0 * (time / 430.0).sin()) * HENE / 9.0;
        let laser = 2000.0 + 0.05 * time + 900.0 * (TAU * path_difference / HENE).cos();
        let detector = 2000.0 + 1500.0 * interferogram(path_difference);
        scan.extend((laser as u16).to_be_bytes());
        scan.extend((detector as u16).to_be_bytes());
    }
    scan.extend([0xfe; 8]);
    Rig::new().record(&Sandbox::new(), "teensy-binary", 2, &scan.repeat(2));
}

#[test]
fn a_stepper_stage_that_goes_to_and_fro() {
    let there_and_back_and_on = (0..600).chain((0..=600).rev()).chain(1..20);
    let mut text = String::new();
    for stop in there_and_back_and_on {
        let position = 2 * stop;
        let value = interferogram(f64::from(position - 600) * 0.5e-4);
        text += &format!("pos:{position} adc:{value:.5}\n");
    }
    Rig::new().record(&Sandbox::new(), "stepper-position", 2, text.as_bytes());
}

#[test]
fn a_rig_that_answers_only_when_asked_is_drawn_as_its_scan_arrives() {
    let sandbox = Sandbox::new();
    let mut rig = Rig::new();
    let mut terminal = Terminal::start(
        &sandbox,
        &format!("{} --protocol text --poll ? --scan-length 200 --step 1um --silence 60s", rig.port()),
    );
    for i in -100..100 {
        rig.expect("?");
        rig.send(format!("{}\n", interferogram(f64::from(i) * 4e-4)));
        if i == 20 {
            terminal.shows("Scan, as it arrives").keys("8").shows("Decoded").shows("from 120").keys("1");
        }
    }
    terminal.shows("1 scan").shows("Single beam");
}

#[test]
fn when_nothing_decodes_it_says_what_arrived_and_the_likely_cause() {
    for (bytes, flags, words) in [
        (&b"512\r\n"[..], "", "--protocol text"),
        (b"\xf8\x80\x78\xfe\x1e", "--protocol text", "baud rate"),
        (b"", "", "DTR"),
    ] {
        let sandbox = Sandbox::new();
        let mut rig = Rig::new();
        let line = format!("dump {} --duration 1s {flags}", rig.port());
        let mut dump = sandbox.command(&line).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        let sends_until_it_ends = || dump.try_wait().unwrap().is_some() || rig.master.write_all(bytes).is_err();
        eventually(sends_until_it_ends, || line.clone());
        let output = dump.wait_with_output().unwrap();
        assert_eq!(output.status.code(), Some(1), "{output:?}");
        assert!(String::from_utf8_lossy(&output.stderr).contains(words), "{output:?}");
        if let [first, second, ..] = bytes {
            assert!(String::from_utf8_lossy(&output.stdout).contains(&format!("{first:02x} {second:02x}")));
        }
    }
}

#[test]
fn a_port_that_is_in_use_is_named_as_such() {
    let sandbox = Sandbox::new();
    let simulator = sandbox.simulate("");
    let port = &simulator.port;
    let mut terminal = Terminal::start(&sandbox, port);
    let dump = format!("dump {port} --duration 1s");
    terminal.shows("● live").until(|_| sandbox.run(&dump).stderr.contains("the port is in use"));
}

#[test]
fn a_time_sampled_rig_under_cloud_gives_the_clear_spectrum_with_brightness_correction() {
    let sandbox = Sandbox::new();
    for (name, faults) in [("clear", ""), ("cloud", "--fault cloud=1")] {
        let simulator = sandbox.simulate(&format!("--scene michelson --rate 5 {faults}"));
        let port = &simulator.port;
        sandbox.ok(&format!("record {port} -o {name}.mcap --scans 1"));
    }
    // The band's depth below the continuum beside it depends on the drift, and not on the mean level.
    let depth = |arguments: &str| {
        let spectrum = sandbox.spectrum(&format!("process {arguments} --range 2900:3100 --resolution 8"));
        spectrum[spectrum.len() / 2].y / spectrum[0].y
    };
    let clear = depth("clear.mcap");
    assert_near(depth("cloud.mcap --brightness on"), clear, 0.002);
    // The cloud itself shows as light near 0 cm⁻¹.
    let false_light = |flags: &str| highest(&sandbox.spectrum(&format!("process cloud.mcap --range 0:40 {flags}"))).y;
    assert!(false_light("") > 4.0 * false_light("--brightness on"));
    sandbox.says("process cloud.mcap", 0, "give --brightness on");
    sandbox.says(&format!("process {BENCH} --brightness on"), 1, "DC-coupled");
}

#[test]
#[ignore = "needs CENTERBURST_DATA"]
fn real_captures_give_the_mercury_lines_and_the_oscilloscopes_band() {
    let sandbox = Sandbox::new();
    let peaks = sandbox.spectrum(
        "peaks DATA/text/231025_HeNe_Mercury_Full_1.1.txt --laser 632.8nm --reference ADC1 --signal ADC2 \
         --unit nm --range 500:600",
    );
    for line in [546.07, 576.96, 579.07] {
        assert!(peaks.iter().any(|peak| (peak.x - line).abs() < 0.15), "{line}: {peaks:?}");
    }

    let spectrum = sandbox.spectrum(
        "process DATA/text/C1--int--00000.csv --reference DATA/text/C3--int--00000.csv --laser 632.894nm \
         --range 1000:8000 --resolution 16",
    );
    let threshold = 0.2 * highest(&spectrum).y;
    let band: Vec<_> = spectrum.iter().filter(|point| point.y > threshold).collect();
    assert_near(band[0].x, 2530.0, 100.0);
    assert_near(band[band.len() - 1].x, 3120.0, 100.0);
}
