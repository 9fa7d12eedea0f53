//! Other people's rigs, played on a pseudo-terminal, with the profiles that are shipped.

use std::f64::consts::TAU;
use std::io::{Read, Write};
use std::process::Stdio;
use std::time::Duration;

use serialport::{SerialPort, TTYPort};

use crate::support::{Desk, Running, eventually, highest};
use crate::terminal::Terminal;

const HENE: f64 = 632.991e-7;

/// A band at 3000 cm⁻¹, at `x` cm from ZPD.
fn light(x: f64) -> f64 {
    (-(x * 150.0).powi(2)).exp() * (TAU * 3000.0 * x).cos()
}

struct Rig {
    master: TTYPort,
    slave: TTYPort,
}

impl Rig {
    fn new() -> Self {
        let (mut master, slave) = TTYPort::pair().unwrap();
        master.set_timeout(Duration::from_secs(30)).unwrap();
        Self { master, slave }
    }

    fn port(&self) -> String {
        self.slave.name().unwrap()
    }

    fn expect(&mut self, words: &str) {
        let mut heard = vec![0; words.len()];
        self.master.read_exact(&mut heard).unwrap();
        assert_eq!(heard, words.as_bytes());
    }

    fn send(&mut self, bytes: impl AsRef<[u8]>) {
        self.master.write_all(bytes.as_ref()).unwrap();
    }

    /// Records `scans` with a built-in profile, sending `bytes` once the rig is told to start.
    fn record(mut self, desk: &Desk, profile: &str, scans: usize, bytes: &[u8]) {
        desk.write("rig.toml", desk.ok(&format!("config {profile}")));
        let line = format!(
            "record {} --config rig.toml -o rig.mcap --scans {scans} --start GO\\n --stop HALT\\n",
            self.port()
        );
        let mut recorder = Running(desk.command(&line).stderr(Stdio::null()).spawn().unwrap());
        self.expect("GO\n");
        self.send(bytes);
        self.expect("HALT\n");
        assert!(recorder.0.wait().unwrap().success());
        assert_eq!(desk.info("rig.mcap")["scans"], scans);
        let (position, _) = highest(&desk.rows("process rig.mcap --zero-fill 16 --range 1000:7000"));
        assert!((position - 3000.0).abs() < 1.5, "{position}");
    }
}

fn arduino_scan() -> String {
    format!(
        "BEGIN\r\n{}END\r\n",
        (-512..512).map(|i| format!("{:.0}\r\n", 512.0 + 400.0 * light(f64::from(i) * HENE))).collect::<String>()
    )
}

#[test]
fn an_arduino_that_prints_one_value_a_line() {
    let desk = Desk::new();
    let text = format!(
        "\0\0FTIR sketch v1\r\n12\r\n{}{}{}",
        arduino_scan(),
        arduino_scan().replacen("512", "5?2", 1),
        arduino_scan()
    );
    Rig::new().record(&desk, "arduino-text", 2, text.as_bytes());
    assert_eq!(desk.info("rig.mcap")["damaged_scans"], 1);
}

#[test]
fn a_teensy_that_samples_a_laser_and_the_detector_by_time() {
    let sample = |i: i32| {
        let x = (f64::from(i) + 30.0 * (f64::from(i) / 430.0).sin()) * HENE / 9.0;
        [2000.0 + 0.05 * f64::from(i) + 900.0 * (TAU * x / HENE).cos(), 2000.0 + 1500.0 * light(x)]
            .map(|value| (value as u16).to_be_bytes())
    };
    let scan: Vec<u8> =
        [0xff; 8].into_iter().chain((-5000..5000).flat_map(sample).flatten()).chain([0xfe; 8]).collect();
    Rig::new().record(&Desk::new(), "teensy-binary", 2, &scan.repeat(2));
}

#[test]
fn a_stepper_stage_that_goes_to_and_fro() {
    let path = (0..600).chain((0..=600).rev()).chain(1..20).map(|place| 2 * place);
    let text: String =
        path.map(|place| format!("pos:{place} adc:{:.5}\n", light(f64::from(place - 600) * 0.5e-4))).collect();
    Rig::new().record(&Desk::new(), "stepper-position", 2, text.as_bytes());
}

#[test]
fn a_rig_that_answers_only_when_asked_is_drawn_as_its_scan_arrives() {
    let (desk, mut rig) = (Desk::new(), Rig::new());
    let mut terminal = Terminal::start(
        &desk,
        &format!("{} --protocol text --poll ? --scan-length 200 --step 1um --silence 60s", rig.port()),
    );
    for i in -100..100 {
        rig.expect("?");
        rig.send(format!("{}\n", light(f64::from(i) * 4e-4)));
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
        let (desk, mut rig) = (Desk::new(), Rig::new());
        let line = format!("dump {} --duration 1s {flags}", rig.port());
        let mut dump = desk.command(&line).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        eventually(|| dump.try_wait().unwrap().is_some() || rig.master.write_all(bytes).is_err(), || line.clone());
        let output = dump.wait_with_output().unwrap();
        assert!(
            output.status.code() == Some(1) && String::from_utf8_lossy(&output.stderr).contains(words),
            "{output:?}"
        );
        assert!(
            bytes.is_empty()
                || String::from_utf8_lossy(&output.stdout).contains(&format!("{:02x} {:02x}", bytes[0], bytes[1]))
        );
    }
}

#[test]
fn a_port_that_is_in_use_is_named_as_such() {
    let desk = Desk::new();
    let (_simulator, port) = desk.simulate("");
    Terminal::start(&desk, &port)
        .shows("● live")
        .until(|_| desk.run(&format!("dump {port} --duration 1s")).2.contains("the port is in use"));
}

#[test]
fn a_time_sampled_rig_under_cloud_gives_the_clear_spectrum_with_brightness_correction() {
    let desk = Desk::new();
    for (name, faults) in [("clear", ""), ("cloud", "--fault cloud=1")] {
        let (_simulator, port) = desk.simulate(&format!("--scene michelson --rate 5 {faults}"));
        desk.ok(&format!("record {port} -o {name}.mcap --scans 1"));
    }
    // The band's depth below the continuum beside it depends on the drift, and not on the mean level.
    let depth = |line: &str| {
        let rows = desk.rows(&format!("process {line} --range 2900:3100 --resolution 8"));
        rows[rows.len() / 2][1] / rows[0][1]
    };
    let clear = depth("clear.mcap");
    assert!(
        (depth("cloud.mcap --brightness on") - clear).abs() < 0.002 && (depth("cloud.mcap") - clear).abs() > 0.004,
        "{clear} {} {}",
        depth("cloud.mcap --brightness on"),
        depth("cloud.mcap")
    );
    desk.says("process REPO/recordings/v1-bench.mcap --brightness on", 1, "DC-coupled");
}

#[test]
#[ignore = "needs CENTERBURST_DATA"]
fn real_captures_give_the_mercury_lines_and_the_oscilloscopes_band() {
    let desk = Desk::new();
    let lines = desk.rows("peaks DATA/text/231025_HeNe_Mercury_Full_1.1.txt --laser 632.8nm --reference ADC1 --signal ADC2 --unit nm --range 500:600");
    for line in [546.07, 576.96, 579.07] {
        assert!(lines.iter().any(|peak| (peak[0] - line).abs() < 0.15), "{line}: {lines:?}");
    }
    let band = desk.rows("process DATA/text/C1--int--00000.csv --reference DATA/text/C3--int--00000.csv --laser 632.894nm --range 1000:8000 --resolution 16");
    let lit: Vec<f64> = band.iter().filter(|row| row[1] > 0.2 * highest(&band).1).map(|row| row[0]).collect();
    assert!(
        (lit[0] - 2530.0).abs() < 100.0 && (lit[lit.len() - 1] - 3120.0).abs() < 100.0,
        "{} {}",
        lit[0],
        lit[lit.len() - 1]
    );
}
