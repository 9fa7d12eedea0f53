//! The scans in a sampler's own memory: listing, fetching and erasing them over a link that may damage frames.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use super::link::Link;
use super::protocol::Identity;
use super::protocol::frame::{ABORTED, Deframer, Frame, Tag};
use crate::model::{Channels, Error, MAX_SCAN_POINTS, Result};

/// How long a line may be quiet before a command is sent again.
const QUIET: Duration = Duration::from_millis(700);
/// How long it may go on with other things than the answer.
const ANSWER: Duration = Duration::from_secs(5);
/// Enough to outlast the three seconds for which opening the port resets an Arduino.
const TRIES: usize = 12;

#[derive(Debug, Clone, Copy)]
pub struct Listed {
    pub tag: Tag,
    pub points: u32,
    pub status: u8,
}

/// The samples of a stored scan.
pub struct FetchedScan {
    pub channels: Channels,
    /// Interleaved by channel.
    pub values: Vec<f64>,
    /// As the wire has it; `fault_of` words it.
    pub status: u8,
}

pub struct Memory<'a> {
    link: &'a mut dyn Link,
    deframer: Deframer,
    pub identity: Identity,
}

impl<'a> Memory<'a> {
    /// Stops the sampler's streaming.
    pub(super) fn open(link: &'a mut dyn Link) -> Result<Self> {
        let mut memory = Self { link, deframer: Deframer::default(), identity: Identity::default() };
        memory.until(
            "stop",
            "does not answer; check the port and the baud rate, and that it speaks the native protocol",
            |_, answer| answer.filter(|it| !it.scanning).map(drop),
        )?;
        Ok(memory)
    }

    fn receive(&mut self) -> Result<Vec<Frame>> {
        let (mut bytes, mut frames) = (Vec::new(), Vec::new());
        self.link
            .receive(&mut bytes)
            .map_err(|_| Error::Port("the port has gone away; nothing was erased".into()).about(self.link.name()))?;
        self.deframer.feed(&bytes, |frame| frames.extend(frame));
        Ok(frames)
    }

    /// Sends `command` until `take` has what it needs of the frames, and of the identity that ends them.
    fn until<T>(
        &mut self,
        command: &str,
        failure: &str,
        mut take: impl FnMut(Vec<Frame>, Option<&Identity>) -> Option<T>,
    ) -> Result<T> {
        for _ in 0..TRIES {
            // A late answer to the last command must not pass for this one's.
            self.receive()?;
            let _ = self.link.send(format!("\n{command}\n").as_bytes());
            let (mut frames, mut answer, mut heard, mut progress) = (Vec::new(), None, Instant::now(), Instant::now());
            while answer.is_none() && heard.elapsed() < QUIET && progress.elapsed() < ANSWER && frames.len() < 1 << 20 {
                for frame in self.receive()? {
                    heard = Instant::now();
                    match frame {
                        Frame::Identity(identity) => answer = Some(identity),
                        Frame::Data { tag, .. } | Frame::End { tag, .. } | Frame::Listing { tag, .. } if tag.stored => {
                            progress = heard;
                            frames.push(frame);
                        }
                        _ => {}
                    }
                }
            }
            let taken = take(frames, answer.as_ref());
            answer.into_iter().for_each(|identity| self.identity = identity);
            if let Some(taken) = taken {
                return Ok(taken);
            }
        }
        Err(Error::Port(format!("the sampler on {} {failure}", self.link.name())))
    }

    pub fn list(&mut self) -> Result<Vec<Listed>> {
        let mut known = BTreeMap::new();
        self.until("list", "does not list all its scans; check the cable", |frames, answer| {
            known.extend(frames.into_iter().filter_map(|frame| {
                if let Frame::Listing { tag, points, status } = frame {
                    Some((tag.scan, Listed { tag, points, status }))
                } else {
                    None
                }
            }));
            (answer?.stored as usize == known.len()).then(|| known.values().copied().collect())
        })
    }

    /// A scan's channels, values and status. Sound frames are kept from one try to the next.
    pub fn fetch(&mut self, listed: Listed) -> Result<FetchedScan> {
        let (mut pieces, mut ending, number) = (BTreeMap::new(), None, listed.tag.scan);
        self.until(
            &format!("dump {number}"),
            &format!("does not send scan {number} whole; check the cable"),
            |frames, _| {
                for frame in frames {
                    match frame {
                        Frame::Data { tag, offset, channels, values }
                            if tag == listed.tag && (offset as usize) < MAX_SCAN_POINTS =>
                        {
                            drop(pieces.insert(offset as usize, (channels, values)))
                        }
                        Frame::End { tag, points, status }
                            if tag == listed.tag
                                && points == listed.points
                                && (status != ABORTED || listed.status == ABORTED) =>
                        {
                            ending = Some(status)
                        }
                        _ => {}
                    }
                }
                let (channels, mut all) =
                    (pieces.values().next().map_or(Channels::default(), |piece| piece.0), Vec::new());
                for (offset, (own, values)) in &pieces {
                    (*own == channels && offset * channels.count() == all.len()).then(|| all.extend(values))?;
                }
                (all.len() == listed.points as usize * channels.count()).then_some(FetchedScan {
                    channels,
                    values: all,
                    status: ending?,
                })
            },
        )
    }

    /// The sampler obeys only if it holds just `count` scans, so none that is newer can be lost.
    pub fn erase(&mut self, count: usize) -> Result<()> {
        self.until(
            &format!("erase {count}"),
            "was not erased, perhaps because it is storing; its scans are downloaded",
            |_, answer| answer.filter(|it| it.stored == 0).map(drop),
        )
    }
}
