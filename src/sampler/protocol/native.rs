//! The host's side of the native protocol: keeping the sampler scanning, and seeing every loss.

use std::time::{Duration, Instant};

use super::frame::{Deframer, Frame, Tag, VERSION, fault_of};
use super::{Counts, Identity, Item, Protocol};
use crate::model::MAX_SCAN_POINTS;
use crate::model::text::counted;

/// How long a command waits for its answer, and a quiet line for a question.
const RETRY: Duration = Duration::from_millis(500);

/// The scan that is arriving.
#[derive(Debug)]
struct Arriving {
    tag: Tag,
    points: u32,
    fault: Option<&'static str>,
}

#[derive(Debug, Default)]
pub struct Native {
    deframer: Deframer,
    identity: Option<Identity>,
    want_clear: bool,
    /// When the command that is not yet answered was sent.
    asked: Option<Instant>,
    heard: Option<Instant>,
    arriving: Option<Arriving>,
    /// The last scan that ended, or that was joined too late to be of use.
    ended: Option<u32>,
    told_version: bool,
    counts: Counts,
}

impl Native {
    fn abandon(&mut self, why: &str, items: &mut Vec<Item>) {
        if let Some(Arriving { tag, points, .. }) = self.arriving.take() {
            self.ended = Some(tag.scan);
            items.push(Item::End { direction: tag.direction, points, fault: Some(why.into()) });
        }
    }

    /// The scan that a frame belongs to, unless it is one that is over.
    fn scan_of(&mut self, tag: Tag, at_start: bool, items: &mut Vec<Item>) -> Option<&mut Arriving> {
        let behind = self.ended.is_some_and(|ended| ended.wrapping_sub(tag.scan) < 4);
        if tag.stored || behind || self.identity.is_none() {
            return None;
        }
        if self.arriving.as_ref().is_none_or(|arriving| arriving.tag != tag) {
            self.abandon("its end was lost on the link", items);
            match self.ended.map(|ended| tag.scan.wrapping_sub(ended) as i32 - 1) {
                None if !at_start => {
                    self.ended = Some(tag.scan);
                    return None;
                }
                Some(lost @ 1..) => {
                    items.push(Item::Fault(format!("{} lost on the link", counted(lost, "whole scan"))))
                }
                _ => {}
            }
            self.arriving = Some(Arriving { tag, points: 0, fault: None });
        }
        self.arriving.as_mut()
    }

    fn take(&mut self, frame: Frame, items: &mut Vec<Item>) {
        match frame {
            Frame::Identity(identity) => {
                if !identity.scanning {
                    if self.identity.as_ref().is_some_and(|before| before.scanning) {
                        self.abandon("the sampler was reset", items);
                        items.push(Item::Fault("the sampler was reset, and is told to scan again".into()));
                    }
                    self.ended = None;
                }
                // A sampler that answers without obeying is asked again after a while, not at once.
                self.asked.take_if(|_| {
                    self.identity.as_ref() != Some(&identity)
                        || identity.scanning && identity.beam_clear != Some(!self.want_clear)
                });
                self.identity = Some(identity.clone());
                items.push(Item::Identity(identity));
            }
            Frame::Newer(version) if !std::mem::replace(&mut self.told_version, true) => {
                items.push(Item::Fault(format!("the sampler speaks version {version} of the protocol, and this program {VERSION}; update centerburst")));
            }
            Frame::Data { tag, offset, channels, values } => {
                let Some(scan) = self.scan_of(tag, offset == 0, items) else { return };
                let end = offset as usize + values.len() / channels.count();
                if end > MAX_SCAN_POINTS {
                    scan.fault = Some("it is longer than the limit");
                } else if offset < scan.points {
                    scan.fault.get_or_insert("a frame was repeated on the link");
                } else {
                    scan.fault =
                        scan.fault.or((offset > scan.points).then_some("a frame was lost or corrupt on the link"));
                    scan.points = end as u32;
                    items.push(Item::Samples { offset, channels, values });
                }
            }
            Frame::End { tag, points, status } => {
                let Some(scan) = self.scan_of(tag, false, items) else { return };
                let link = scan.fault.or((points != scan.points).then_some("a frame was lost or corrupt on the link"));
                items.push(Item::End {
                    direction: tag.direction,
                    points,
                    fault: fault_of(status).or(link.map(String::from)),
                });
                (self.arriving, self.ended) = (None, Some(tag.scan));
            }
            Frame::Newer(_) | Frame::Listing { .. } => {}
        }
    }
}

impl Protocol for Native {
    fn feed(&mut self, bytes: &[u8], now: Instant, items: &mut Vec<Item>) {
        let mut deframer = std::mem::take(&mut self.deframer);
        deframer.feed(bytes, |frame| match frame {
            Ok(frame) => {
                self.counts.understood += 1;
                self.heard = Some(now);
                self.take(frame, items);
            }
            Err(len) => {
                self.counts.skipped += 1;
                items.push(Item::Skipped(format!("{} that are not a frame", counted(len, "byte"))));
            }
        });
        self.deframer = deframer;
    }

    fn say(&mut self, now: Instant) -> Vec<u8> {
        let lately = |then: Option<Instant>| then.is_some_and(|then| now.saturating_duration_since(then) < RETRY);
        let command = match &self.identity {
            _ if lately(self.asked) => return Vec::new(),
            None => "identify",
            Some(Identity { beam_clear: Some(false), .. }) if self.want_clear => "beam clear",
            Some(Identity { beam_clear: Some(true), .. }) if !self.want_clear => "beam sample",
            Some(Identity { scanning: false, .. }) => "scan",
            Some(_) if lately(self.heard) => return Vec::new(),
            Some(_) => "identify",
        };
        self.asked = Some(now);
        // The first line end clears whatever noise the sampler has gathered.
        format!("\n{command}\n").into()
    }

    fn farewell(&self) -> Vec<u8> {
        if self.identity.is_some() { b"\nstop\n".into() } else { Vec::new() }
    }

    fn disconnect(&mut self, items: &mut Vec<Item>) {
        self.abandon("the link was broken off in the middle of it", items);
        *self = Self { want_clear: self.want_clear, counts: self.counts, ..Self::default() };
    }

    fn ask_beam(&mut self, clear: bool) {
        self.want_clear = clear;
    }

    fn counts(&self) -> Counts {
        self.counts
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use rand::{RngExt, SeedableRng};

    use super::*;
    use crate::model::{Channels, Direction};

    const POINTS: u32 = 60;

    fn truth(scan: u32) -> Vec<f64> {
        (0..POINTS).map(|i| f64::from(scan * 100 + i)).collect()
    }

    fn frames(scan: u32) -> Vec<Vec<u8>> {
        let tag = Tag { scan, direction: Direction::backward_if(scan.is_multiple_of(2)), stored: false, opens: false };
        let data = |offset: u32| Frame::Data {
            tag,
            offset,
            channels: Channels::default(),
            values: truth(scan)[offset as usize..][..20].to_vec(),
        };
        let wire = |frame: Frame| {
            let mut bytes = Vec::new();
            frame.encode(&mut bytes);
            bytes
        };
        [data(0), data(20), data(40), Frame::End { tag, points: POINTS, status: 0 }].map(wire).into()
    }

    /// The scans that come out of `wire` unmarked.
    fn accepted(wire: &[u8], piece: usize) -> Vec<Vec<f64>> {
        let identity = Some(Identity { scanning: true, ..Identity::default() });
        let (mut native, mut items) = (Native { identity, ..Native::default() }, Vec::new());
        wire.chunks(piece).for_each(|bytes| native.feed(bytes, Instant::now(), &mut items));
        let (mut scans, mut samples) = (Vec::new(), Vec::new());
        for item in items {
            match item {
                Item::Samples { values, .. } => samples.extend(values),
                Item::End { fault: None, .. } => scans.push(std::mem::take(&mut samples)),
                Item::End { .. } => samples.clear(),
                _ => {}
            }
        }
        scans
    }

    #[test]
    fn ten_thousand_link_faults_let_no_wrong_sample_through_and_cost_only_their_scans() {
        let mut random = rand_pcg::Pcg64::seed_from_u64(4);
        let mut wire = Vec::new();
        // A fault may spill into the next scan, so every third is certain to be clean.
        for scan in 0..30_000 {
            let mut frames = frames(scan);
            if scan % 3 == 1 {
                let which = random.random_range(0..frames.len());
                let at = random.random_range(0..frames[which].len());
                match random.random_range(0..7) {
                    0 => frames[which][at] ^= 1 << random.random_range(0..8),
                    1 => drop(frames[which].remove(at)),
                    2 => frames[which].insert(at, random.random()),
                    3 => drop(frames.remove(which)),
                    4 => frames.insert(which, frames[which].clone()),
                    5 => frames.swap(which, (which + 1) % 4),
                    _ => frames[which].truncate(at),
                }
            }
            wire.extend(frames.concat());
        }
        let scans = accepted(&wire, 61);
        let numbers: Vec<u32> = scans.iter().map(|scan| scan[0] as u32 / 100).collect();
        assert!(scans.iter().zip(&numbers).all(|(scan, number)| *scan == truth(*number)));
        assert!(numbers.is_sorted_by(|a, b| a < b));
        assert_eq!(numbers.iter().filter(|number| *number % 3 == 0).count(), 10_000);
        assert!(numbers.iter().filter(|number| *number % 3 == 1).count() < 1000);
    }

    #[test]
    fn a_scan_sent_twice_is_taken_once() {
        assert_eq!(accepted(&[frames(1), frames(1), frames(2)].concat().concat(), 1), [truth(1), truth(2)]);
    }

    proptest! {
        #![proptest_config(crate::dsp::testing::seeded(200))]
        #[test]
        fn the_stream_recovers_from_any_noise(noise in prop::collection::vec(any::<u8>(), 0..6000), piece in 1..5000usize) {
            let wire = [noise, vec![0], frames(7).concat()].concat();
            prop_assert_eq!(accepted(&wire, piece), [truth(7)]);
        }
    }
}
