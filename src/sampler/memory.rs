//! The scans in a sampler's own memory: listing, fetching and erasing them over a link that may damage frames.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use super::link::Link;
use super::protocol::frame::{DataFrame, Frame, ScanSummary};
use super::protocol::{Deframer, Identity, command_bytes};
use super::scan_pieces::{FetchedScan, ScanPieces};
use crate::model::{Error, Result};

/// How long the line may be quiet before a command is sent again.
const MAX_QUIET: Duration = Duration::from_millis(700);
/// How long it may go on with other frames than those of the reply.
const MAX_WITHOUT_PROGRESS: Duration = Duration::from_secs(5);
/// A reply is cut off here, so that a sampler that never ends one cannot fill our memory.
const MAX_REPLY_FRAMES: usize = 1 << 20;
/// Enough to outlast the three seconds for which opening the port resets an Arduino.
const MAX_TRIES: usize = 12;

/// What came back for one sending of a command.
#[derive(Default)]
struct Reply {
    /// The sound frames about stored scans.
    frames: Vec<Frame>,
    /// The identity that ends every reply, unless it was lost.
    identity: Option<Identity>,
}

pub struct SamplerMemory<'a> {
    link: &'a mut dyn Link,
    deframer: Deframer,
    /// What the sampler last said of itself.
    pub identity: Identity,
}

impl<'a> SamplerMemory<'a> {
    /// Stops the sampler's streaming. Fails if it does not answer.
    pub(super) fn open(link: &'a mut dyn Link) -> Result<Self> {
        let mut memory = Self { link, deframer: Deframer::default(), identity: Identity::default() };
        let complaint = "does not answer; check the port and the baud rate, and that it speaks the native protocol";
        memory.command_until("stop", complaint, |identity| !identity.is_scanning)?;
        Ok(memory)
    }

    /// The stored scans, in the order of their numbers. Sound frames are kept from one try to the next.
    pub fn list(&mut self) -> Result<Vec<ScanSummary>> {
        let mut by_number = BTreeMap::new();
        for _ in 0..MAX_TRIES {
            let reply = self.request("list")?;
            for frame in reply.frames {
                if let Frame::Listing(summary) = frame {
                    by_number.insert(summary.tag.scan, summary);
                }
            }
            if reply.identity.is_some_and(|identity| identity.stored_scans as usize == by_number.len()) {
                return Ok(by_number.into_values().collect());
            }
        }
        Err(self.failure("does not list all its scans; check the cable"))
    }

    /// The samples of a scan that was listed. Sound frames are kept from one try to the next.
    pub fn fetch(&mut self, listed: ScanSummary) -> Result<FetchedScan> {
        let number = listed.tag.scan;
        let mut pieces = ScanPieces::new(listed);
        for _ in 0..MAX_TRIES {
            for frame in self.request(&format!("dump {number}"))?.frames {
                pieces.add(frame);
            }
            if let Some(scan) = pieces.joined() {
                return Ok(scan);
            }
        }
        Err(self.failure(&format!("does not send scan {number} whole; check the cable")))
    }

    /// The sampler obeys only if it holds just `count` scans, so none that is newer can be lost.
    pub fn erase(&mut self, count: usize) -> Result<()> {
        let complaint = "was not erased, perhaps because it is storing; its scans are downloaded";
        self.command_until(&format!("erase {count}"), complaint, |identity| identity.stored_scans == 0)
    }

    /// Repeats `command` until the sampler's identity shows that it has obeyed, or else fails with `complaint`.
    fn command_until(&mut self, command: &str, complaint: &str, has_obeyed: fn(&Identity) -> bool) -> Result<()> {
        for _ in 0..MAX_TRIES {
            let reply = self.request(command)?;
            if reply.identity.as_ref().is_some_and(has_obeyed) {
                return Ok(());
            }
        }
        Err(self.failure(complaint))
    }

    /// Sends `command` once, and gathers what comes back. Fails only if the port has gone.
    fn request(&mut self, command: &str) -> Result<Reply> {
        // A late answer to the last command must not pass for this one's.
        self.receive_frames()?;
        // If the port has gone, the next read says so.
        let _ = self.link.send(&command_bytes(command));
        let reply = self.await_reply()?;
        if let Some(identity) = &reply.identity {
            self.identity = identity.clone();
        }
        Ok(reply)
    }

    fn await_reply(&mut self) -> Result<Reply> {
        let mut reply = Reply::default();
        let mut last_frame_at = Instant::now();
        let mut last_progress_at = last_frame_at;
        while reply.identity.is_none()
            && last_frame_at.elapsed() < MAX_QUIET
            && last_progress_at.elapsed() < MAX_WITHOUT_PROGRESS
            && reply.frames.len() < MAX_REPLY_FRAMES
        {
            for frame in self.receive_frames()? {
                last_frame_at = Instant::now();
                if let Frame::Identity(identity) = frame {
                    reply.identity = Some(identity);
                } else if is_about_stored_scan(&frame) {
                    last_progress_at = last_frame_at;
                    reply.frames.push(frame);
                }
            }
        }
        Ok(reply)
    }

    /// The sound frames that one read completes.
    fn receive_frames(&mut self) -> Result<Vec<Frame>> {
        let mut bytes = Vec::new();
        if self.link.receive(&mut bytes).is_err() {
            return Err(Error::Port("the port has gone away; nothing was erased".into()).about(self.link.name()));
        }
        let mut frames = Vec::new();
        self.deframer.feed(&bytes, |decoded| frames.extend(decoded.ok()));
        Ok(frames)
    }

    fn failure(&self, complaint: &str) -> Error {
        Error::Port(format!("the sampler on {} {complaint}", self.link.name()))
    }
}

fn is_about_stored_scan(frame: &Frame) -> bool {
    match frame {
        Frame::Data(DataFrame { tag, .. }) => tag.is_stored,
        Frame::End(summary) | Frame::Listing(summary) => summary.tag.is_stored,
        Frame::Identity(_) | Frame::UnknownVersion(_) => false,
    }
}
