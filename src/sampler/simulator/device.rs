//! The simulated sampler: commands in, frames out, at the pace of its mirror.

use std::io;
use std::time::{Duration, Instant};

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use super::optics::Optics;
use super::scene::Scene;
use crate::model::{Channels, Direction, Instrument};
use crate::sampler::link::{Link, PATIENCE};
use crate::sampler::protocol::Identity;
use crate::sampler::protocol::frame::{ABORTED, Frame, Tag};

const SAMPLES_IN_FRAME: usize = 240;
/// The most that is made up for after the reader stalled.
const BACKLOG: Duration = Duration::from_millis(500);
const SILENCE: Duration = Duration::from_secs(4);

struct Sweep {
    tag: Tag,
    values: Vec<f64>,
    sent: usize,
    /// The sample at which each of flip, drop, repeat, silence and reset strikes.
    strikes: [Option<usize>; 5],
}

pub struct Device {
    scene: Scene,
    optics: Optics,
    random: Pcg64,
    channels: Channels,
    command: Vec<u8>,
    wire: Vec<u8>,
    /// Scans still to make.
    wanted: u64,
    clear: bool,
    scans: u32,
    sweep: Option<Sweep>,
    /// The time up to which samples have been sent.
    clock: Instant,
    silent_until: Option<Instant>,
    stored: Vec<Vec<f64>>,
}

impl Device {
    pub fn new(scene: Scene, seed: u64) -> Self {
        let mut optics = Optics::new(scene.clone(), seed);
        Self {
            stored: (0..scene.stored).map(|_| optics.scan(Direction::Forward, false)).collect(),
            channels: Channels { reference: scene.interferometer.laser.is_some(), position: false },
            scene,
            optics,
            random: Pcg64::seed_from_u64(!seed),
            command: Vec::new(),
            wire: Vec::new(),
            wanted: 0,
            clear: false,
            scans: 0,
            sweep: None,
            clock: Instant::now(),
            silent_until: None,
        }
    }

    fn identify(&mut self) {
        let mirror = &self.scene.interferometer;
        let instrument = Instrument {
            name: self.scene.name.chars().take(200).collect(),
            simulated: true,
            step: mirror.laser.is_none().then_some(mirror.step.0),
            laser: mirror.laser.map(|laser| laser.0),
            converter: Some(self.optics.range()),
            ..Instrument::default()
        };
        let (scanning, beam_clear) = (self.wanted > 0, self.scene.sample.is_some().then_some(self.clear));
        // A delimiter first, so that nothing left on the line can spoil the answer.
        self.wire.push(0);
        Frame::Identity(Identity { instrument, scanning, beam_clear, stored: self.stored.len() as u32, full: false })
            .encode(&mut self.wire);
    }

    /// The number of the first sample at which each link fault strikes a scan of `points`.
    fn strikes(&mut self, points: usize) -> [Option<usize>; 5] {
        let faults = &self.scene.faults;
        [faults.flip, faults.drop, faults.repeat, faults.silence, faults.reset]
            .map(|chance| self.random.random_bool(chance).then(|| self.random.random_range(0..points)))
    }

    fn obey(&mut self, line: &str, now: Instant) {
        let (word, argument) = line.split_once(' ').unwrap_or((line, ""));
        let points = self.scene.interferometer.points;
        let stored = |scan| Tag { scan, direction: Direction::Forward, stored: true, opens: false };
        match (word, argument.parse::<u32>().ok()) {
            ("", _) => return,
            ("scan", count) => {
                self.clock = if self.wanted == 0 { now } else { self.clock };
                self.wanted = count.map_or(u64::MAX, u64::from);
            }
            ("stop", _) => {
                self.wanted = 0;
                if let Some(Sweep { tag, sent, .. }) = self.sweep.take() {
                    Frame::End { tag, points: sent as u32, status: ABORTED }.encode(&mut self.wire);
                }
            }
            ("beam", _) => self.clear = argument == "clear",
            ("list", _) => (1..=self.stored.len() as u32).for_each(|scan| {
                Frame::Listing { tag: stored(scan), points: points as u32, status: 0 }.encode(&mut self.wire)
            }),
            ("dump", Some(scan @ 1..)) if scan as usize <= self.stored.len() => {
                let [flip, drop, repeat, ..] = self.strikes(points);
                let mut sweep = Sweep {
                    tag: stored(scan),
                    values: self.stored[scan as usize - 1].clone(),
                    sent: 0,
                    strikes: [flip, drop, repeat, None, None],
                };
                while sweep.sent < points {
                    self.send_frame(&mut sweep, SAMPLES_IN_FRAME, now);
                }
            }
            ("erase", Some(count)) if count as usize == self.stored.len() => self.stored.clear(),
            _ => {}
        }
        self.identify();
    }

    /// Takes bytes from the host.
    pub fn hear(&mut self, bytes: &[u8], now: Instant) {
        for byte in bytes.iter().filter(|_| self.silent_until.is_none()).collect::<Vec<_>>() {
            if matches!(byte, b'\n' | b'\r') {
                let line = std::mem::take(&mut self.command);
                self.obey(String::from_utf8_lossy(&line).trim(), now);
            } else if self.command.len() < 64 {
                self.command.push(*byte);
            }
        }
    }

    /// Sends up to `most` samples and gives their number, with the end frame after the last.
    fn send_frame(&mut self, sweep: &mut Sweep, most: usize, now: Instant) -> usize {
        let (width, points) = (self.channels.count(), self.scene.interferometer.points);
        let span = sweep.sent..(sweep.sent + most).min(points);
        let [flip, drop, repeat, silence, reset] =
            sweep.strikes.map(|strike| strike.is_some_and(|at| span.contains(&at)));
        let (values, start) = (sweep.values[width * span.start..width * span.end].to_vec(), self.wire.len());
        Frame::Data { tag: sweep.tag, offset: span.start as u32, channels: self.channels, values }
            .encode(&mut self.wire);
        if flip || drop {
            let at = self.random.random_range(start..self.wire.len() - 1);
            self.wire[at] ^= 1 << self.random.random_range(0..8);
            self.wire.drain(at..at + usize::from(drop));
        }
        if repeat {
            self.wire.extend_from_within(start..);
        }
        sweep.sent = span.end;
        if silence || reset {
            sweep.sent = points;
            self.silent_until = silence.then(|| now + SILENCE);
        } else if sweep.sent == points {
            Frame::End { tag: sweep.tag, points: points as u32, status: 0 }.encode(&mut self.wire);
        }
        if reset {
            (self.wanted, self.scans, self.clear) = (0, 0, false);
            self.identify();
        }
        span.len()
    }

    /// Adds to `bytes` all that the sampler has sent by `now`.
    pub fn speak(&mut self, now: Instant, bytes: &mut Vec<u8>) {
        let mirror = self.scene.interferometer.clone();
        let per_second = mirror.rate * mirror.points as f64;
        if self.silent_until.take_if(|until| now >= *until).is_some() {
            self.clock = now;
        }
        let most = ((per_second / 20.0) as usize).clamp(1, SAMPLES_IN_FRAME);
        let time_of = |samples: usize| Duration::from_secs_f64(samples as f64 / per_second);
        self.clock = self.clock.max(now.checked_sub(BACKLOG + time_of(most)).unwrap_or(self.clock));
        while self.wanted > 0
            && self.silent_until.is_none()
            && self.clock + time_of(most) <= now
            && self.wire.len() < 1 << 20
        {
            let mut sweep = self.sweep.take().unwrap_or_else(|| {
                self.scans = self.scans.wrapping_add(1);
                let tag = Tag {
                    scan: self.scans,
                    direction: Direction::backward_if(mirror.both_directions && self.scans.is_multiple_of(2)),
                    stored: false,
                    opens: false,
                };
                Sweep {
                    tag,
                    values: self.optics.scan(tag.direction, self.clear),
                    sent: 0,
                    strikes: self.strikes(mirror.points),
                }
            });
            let sent = self.send_frame(&mut sweep, most, now);
            self.clock += time_of(sent);
            if sweep.sent < mirror.points {
                self.sweep = Some(sweep);
            } else {
                self.wanted = self.wanted.saturating_sub(1);
            }
        }
        bytes.append(&mut self.wire);
    }
}

/// The device without a port in between.
impl Link for Device {
    fn name(&self) -> String {
        super::NAME.into()
    }

    fn receive(&mut self, bytes: &mut Vec<u8>) -> io::Result<()> {
        std::thread::sleep(PATIENCE);
        self.speak(Instant::now(), bytes);
        Ok(())
    }

    fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.hear(bytes, Instant::now());
        Ok(())
    }

    fn reopen(&mut self) -> bool {
        true
    }
}
