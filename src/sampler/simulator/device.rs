//! The simulated sampler: commands in, frames out, at the pace of its mirror.

use std::io;
use std::time::{Duration, Instant};

use super::link_faults::{FaultPlan, LinkFaults};
use super::scan_generator::ScanGenerator;
use super::scene::{LengthInText, Scene};
use crate::model::{Channels, Direction, Instrument};
use crate::sampler::link::{Link, READ_TIMEOUT};
use crate::sampler::protocol::frame::{
    DELIMITER, DataFrame, Frame, STATUS_ABORTED, STATUS_WHOLE, ScanSummary, ScanTag,
};
use crate::sampler::protocol::{Identity, ShuttlePosition};

/// What the built-in instrument goes by in place of a port.
pub const NAME: &str = "simulator";

/// So many fit in a frame even as two channels of 32 bits.
const MAX_SAMPLES_PER_FRAME: usize = 240;
/// A slow mirror's frames are made smaller, to keep up this rate, so that its scan can be watched as it arrives.
const MIN_FRAMES_PER_SECOND: f64 = 20.0;
/// The most that is made up for after the reader stalled.
const MAX_BACKLOG: Duration = Duration::from_millis(500);
/// A fast mirror's frames are handed over in parts of about this many bytes, so that commands get their turn.
const MAX_OUTGOING_BYTES: usize = 1 << 20;
/// How long the fault `silence` lasts.
const SILENCE: Duration = Duration::from_secs(4);
/// The rest of a longer command is dropped.
const MAX_COMMAND_BYTES: usize = 64;
/// The rest of a longer name is dropped, so that the identity fits in a frame.
const MAX_NAME_CHARACTERS: usize = 200;

/// A scan that is being sent.
struct OutgoingScan {
    tag: ScanTag,
    /// Interleaved by channel.
    values: Vec<f64>,
    /// The index of the next sample to send; the length of the scan once it is over.
    next_sample: usize,
    faults: FaultPlan,
}

pub struct Device {
    scene: Scene,
    channels: Channels,
    generator: ScanGenerator,
    link_faults: LinkFaults,
    /// The values of each scan in its memory.
    stored_scans: Vec<Vec<f64>>,
    shuttle: ShuttlePosition,
    /// The command so far, until its line ends.
    command: Vec<u8>,
    /// The bytes that the host has not been given yet.
    outgoing: Vec<u8>,
    /// Scans still to make; `u64::MAX` stands for no end.
    scans_to_make: u64,
    /// The number of the last scan that was begun.
    scan_number: u32,
    current_scan: Option<OutgoingScan>,
    /// The time up to which samples have been sent.
    sent_until: Instant,
    /// Until then it neither sends nor hears anything.
    silent_until: Option<Instant>,
}

impl Device {
    pub fn new(scene: Scene, seed: u64) -> Self {
        let mut generator = ScanGenerator::new(scene.clone(), seed);
        let shuttle = ShuttlePosition::SampleInBeam;
        let stored_scans = (0..scene.stored).map(|_| generator.next_scan(Direction::Forward, shuttle)).collect();
        Self {
            channels: Channels { reference: scene.interferometer.laser.is_some(), position: false },
            scene,
            generator,
            // The inverted seed gives other random numbers than those of the scans.
            link_faults: LinkFaults::new(!seed),
            stored_scans,
            shuttle,
            command: Vec::new(),
            outgoing: Vec::new(),
            scans_to_make: 0,
            scan_number: 0,
            current_scan: None,
            sent_until: Instant::now(),
            silent_until: None,
        }
    }

    /// Takes bytes from the host, and obeys each line that they complete.
    pub fn receive_commands(&mut self, bytes: &[u8], now: Instant) {
        if self.silent_until.is_some() {
            return;
        }
        for &byte in bytes {
            if matches!(byte, b'\n' | b'\r') {
                let line = std::mem::take(&mut self.command);
                self.obey(String::from_utf8_lossy(&line).trim(), now);
            } else if self.command.len() < MAX_COMMAND_BYTES {
                self.command.push(byte);
            }
        }
    }

    /// Adds to `bytes` all that the sampler has sent by `now`.
    pub fn transmit(&mut self, now: Instant, bytes: &mut Vec<u8>) {
        if self.silent_until.is_some_and(|until| now >= until) {
            self.silent_until = None;
            self.sent_until = now;
        }
        let samples_per_second = self.scene.interferometer.rate * self.points() as f64;
        let time_for = |samples: usize| Duration::from_secs_f64(samples as f64 / samples_per_second);
        let samples_per_frame = ((samples_per_second / MIN_FRAMES_PER_SECOND) as usize).clamp(1, MAX_SAMPLES_PER_FRAME);
        let frame_time = time_for(samples_per_frame);
        if let Some(oldest_to_make_up) = now.checked_sub(MAX_BACKLOG + frame_time) {
            self.sent_until = self.sent_until.max(oldest_to_make_up);
        }

        while self.is_streaming() && self.sent_until + frame_time <= now && self.outgoing.len() < MAX_OUTGOING_BYTES {
            let mut scan = self.current_scan.take().unwrap_or_else(|| self.begin_scan());
            let samples_sent = self.send_data_frame(&mut scan, samples_per_frame, now);
            self.sent_until += time_for(samples_sent);
            if scan.next_sample < self.points() {
                self.current_scan = Some(scan);
            } else {
                self.scans_to_make = self.scans_to_make.saturating_sub(1);
            }
        }
        bytes.append(&mut self.outgoing);
    }

    /// Samples in a scan.
    fn points(&self) -> usize {
        self.scene.interferometer.points
    }

    fn is_streaming(&self) -> bool {
        self.scans_to_make > 0 && self.silent_until.is_none()
    }

    /// Every line but an empty one is answered with the identity, whether it is a known command or not.
    fn obey(&mut self, line: &str, now: Instant) {
        let (command, argument) = line.split_once(' ').unwrap_or((line, ""));
        let number = argument.parse::<u32>().ok();
        let stored_count = self.stored_scans.len() as u32;
        match (command, number) {
            ("", _) => return,
            ("scan", count) => self.start_scanning(count, now),
            ("stop", _) => self.stop_scanning(),
            ("beam", _) => self.shuttle = ShuttlePosition::from_name(argument),
            ("list", _) => self.send_listing(),
            ("dump", Some(scan)) if (1..=stored_count).contains(&scan) => self.send_stored_scan(scan, now),
            ("erase", Some(count)) if count == stored_count => self.stored_scans.clear(),
            _ => {}
        }
        self.send_identity();
    }

    /// Without a count, it scans until it is stopped.
    fn start_scanning(&mut self, count: Option<u32>, now: Instant) {
        if self.scans_to_make == 0 {
            self.sent_until = now;
        }
        self.scans_to_make = count.map_or(u64::MAX, u64::from);
    }

    fn stop_scanning(&mut self) {
        self.scans_to_make = 0;
        if let Some(scan) = self.current_scan.take() {
            let points = scan.next_sample as u32;
            self.send_frame(Frame::End(ScanSummary { tag: scan.tag, points, status: STATUS_ABORTED }));
        }
    }

    fn restart(&mut self) {
        self.scans_to_make = 0;
        self.scan_number = 0;
        self.shuttle = ShuttlePosition::SampleInBeam;
        self.send_identity();
    }

    fn begin_scan(&mut self) -> OutgoingScan {
        self.scan_number = self.scan_number.wrapping_add(1);
        let is_backward = self.scene.interferometer.both_directions && self.scan_number.is_multiple_of(2);
        let direction = Direction::backward_if(is_backward);
        OutgoingScan {
            tag: ScanTag { scan: self.scan_number, direction, is_stored: false, opens_measurement: false },
            values: self.generator.next_scan(direction, self.shuttle),
            next_sample: 0,
            faults: self.plan_faults(),
        }
    }

    fn plan_faults(&mut self) -> FaultPlan {
        let points = self.points();
        self.link_faults.plan(&self.scene.faults, points)
    }

    fn send_identity(&mut self) {
        let interferometer = &self.scene.interferometer;
        let has_fixed_step = interferometer.laser.is_none();
        let instrument = Instrument {
            name: self.scene.name.chars().take(MAX_NAME_CHARACTERS).collect(),
            simulated: true,
            step: has_fixed_step.then_some(interferometer.step.length()),
            laser: interferometer.laser.map(LengthInText::length),
            converter: Some(self.scene.detector.converter_range()),
            ..Instrument::default()
        };
        let has_shuttle = self.scene.sample.is_some();
        let identity = Identity {
            instrument,
            is_scanning: self.scans_to_make > 0,
            shuttle: has_shuttle.then_some(self.shuttle),
            stored_scans: self.stored_scans.len() as u32,
            full: false,
        };
        // A delimiter first, so that nothing left on the line can spoil the answer.
        self.outgoing.push(DELIMITER);
        self.send_frame(Frame::Identity(identity));
    }

    fn send_listing(&mut self) {
        for number in 1..=self.stored_scans.len() as u32 {
            self.send_frame(Frame::Listing(self.summary_of_whole(stored_tag(number))));
        }
    }

    /// Sends all of it at once. The scans are numbered from 1.
    fn send_stored_scan(&mut self, number: u32, now: Instant) {
        let mut scan = OutgoingScan {
            tag: stored_tag(number),
            values: self.stored_scans[number as usize - 1].clone(),
            next_sample: 0,
            faults: self.plan_faults().without_interruptions(),
        };
        while scan.next_sample < self.points() {
            self.send_data_frame(&mut scan, MAX_SAMPLES_PER_FRAME, now);
        }
    }

    /// Sends up to `max_samples` and gives their number. After the last, it sends the end frame too.
    fn send_data_frame(&mut self, scan: &mut OutgoingScan, max_samples: usize, now: Instant) -> usize {
        let samples = scan.next_sample..(scan.next_sample + max_samples).min(self.points());
        let channels = self.channels;
        let values = scan.values[channels.count() * samples.start..channels.count() * samples.end].to_vec();
        let faults = scan.faults.for_frame(&samples);

        let frame_start = self.outgoing.len();
        self.send_frame(Frame::Data(DataFrame { tag: scan.tag, offset: samples.start as u32, channels, values }));
        self.link_faults.damage_frame(faults, &mut self.outgoing, frame_start);
        scan.next_sample = samples.end;

        if faults.falls_silent || faults.resets {
            // The rest of the scan is lost, and so is its end frame.
            scan.next_sample = self.points();
        } else if scan.next_sample == self.points() {
            self.send_frame(Frame::End(self.summary_of_whole(scan.tag)));
        }
        if faults.falls_silent {
            self.silent_until = Some(now + SILENCE);
        }
        if faults.resets {
            self.restart();
        }
        samples.len()
    }

    fn summary_of_whole(&self, tag: ScanTag) -> ScanSummary {
        ScanSummary { tag, points: self.points() as u32, status: STATUS_WHOLE }
    }

    fn send_frame(&mut self, frame: Frame) {
        frame.encode(&mut self.outgoing);
    }
}

fn stored_tag(scan: u32) -> ScanTag {
    ScanTag { scan, direction: Direction::Forward, is_stored: true, opens_measurement: false }
}

/// The device without a port in between.
impl Link for Device {
    fn name(&self) -> String {
        NAME.into()
    }

    fn receive(&mut self, bytes: &mut Vec<u8>) -> io::Result<()> {
        std::thread::sleep(READ_TIMEOUT);
        self.transmit(Instant::now(), bytes);
        Ok(())
    }

    fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.receive_commands(bytes, Instant::now());
        Ok(())
    }

    fn reopen(&mut self) -> bool {
        true
    }
}
