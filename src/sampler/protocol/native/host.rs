//! The conversation with a native sampler: commands are sent until its identity shows that it has obeyed.

use std::time::{Duration, Instant};

use super::scan_tracker::ScanTracker;
use crate::model::text::counted;
use crate::sampler::protocol::deframer::{Deframer, NotAFrame};
use crate::sampler::protocol::frame::{Frame, VERSION};
use crate::sampler::protocol::identity::{Identity, ShuttlePosition};
use crate::sampler::protocol::interface::{DecodeCounts, Protocol};
use crate::sampler::protocol::item::Item;

/// How long a command waits for its answer, and how long the line may be quiet before the sampler is asked
/// whether it is still there.
const RETRY_AFTER: Duration = Duration::from_millis(500);

const STOP: &str = "stop";

/// A command as it goes on the wire. The first line end clears whatever noise the sampler has gathered.
pub fn command_bytes(command: &str) -> Vec<u8> {
    format!("\n{command}\n").into()
}

#[derive(Debug, Default)]
pub struct NativeHost {
    deframer: Deframer,
    scans: ScanTracker,
    /// What the sampler last said of itself.
    identity: Option<Identity>,
    wanted_shuttle: ShuttlePosition,
    is_resting: bool,
    /// Whether it has been told to stop, and has yet to say that it has.
    is_stopping: bool,
    /// When the command that is not yet answered was sent.
    command_sent_at: Option<Instant>,
    last_frame_at: Option<Instant>,
    /// Whether the user has been told that the sampler speaks another version.
    has_reported_version: bool,
    counts: DecodeCounts,
}

impl NativeHost {
    fn receive_frame(&mut self, frame: Frame, items: &mut Vec<Item>) {
        match frame {
            Frame::Identity(identity) => self.receive_identity(identity, items),
            Frame::UnknownVersion(version) => self.report_version(version, items),
            // Samples are of no use until the sampler has said what instrument they come from.
            _ if self.identity.is_none() => {}
            Frame::Data(data) => self.scans.receive_data(data, items),
            Frame::End(summary) => self.scans.receive_end(summary, items),
            Frame::Listing(_) => {}
        }
    }

    fn receive_identity(&mut self, identity: Identity, items: &mut Vec<Item>) {
        if !identity.is_scanning {
            let was_scanning = self.identity.as_ref().is_some_and(|previous| previous.is_scanning);
            if std::mem::take(&mut self.is_stopping) {
                self.scans.abandon("the sampler was stopped", items);
            } else if was_scanning {
                self.scans.abandon("the sampler was reset", items);
                items.push(Item::Fault("the sampler was reset, and is told to scan again".into()));
            }
            self.scans.restart_numbering();
        }
        // A sampler that answers without obeying is asked again after a while, not at once.
        let has_changed = self.identity.as_ref() != Some(&identity);
        let is_as_wanted = identity.is_scanning != self.is_resting && !self.must_move_shuttle(&identity);
        if has_changed || is_as_wanted {
            self.command_sent_at = None;
        }
        self.identity = Some(identity.clone());
        items.push(Item::Identity(identity));
    }

    fn report_version(&mut self, version: u8, items: &mut Vec<Item>) {
        if self.has_reported_version {
            return;
        }
        self.has_reported_version = true;
        items.push(Item::Fault(format!(
            "the sampler speaks version {version} of the protocol, and this program {VERSION}; update centerburst"
        )));
    }

    fn must_move_shuttle(&self, identity: &Identity) -> bool {
        identity.shuttle.is_some_and(|position| position != self.wanted_shuttle)
    }

    /// The next step towards a sampler that is known, has its shuttle in place and is scanning, or else is at rest.
    fn next_command(&self, now: Instant) -> Option<String> {
        let is_recent = |time: Instant| now.saturating_duration_since(time) < RETRY_AFTER;
        if self.command_sent_at.is_some_and(is_recent) {
            return None;
        }
        let Some(identity) = &self.identity else { return Some("identify".into()) };
        if self.is_resting {
            identity.is_scanning.then(|| STOP.into())
        } else if self.must_move_shuttle(identity) {
            Some(format!("beam {}", self.wanted_shuttle.name()))
        } else if !identity.is_scanning {
            Some("scan".into())
        } else if self.last_frame_at.is_some_and(is_recent) {
            None
        } else {
            Some("identify".into())
        }
    }
}

impl Protocol for NativeHost {
    fn feed(&mut self, bytes: &[u8], now: Instant, items: &mut Vec<Item>) {
        // The deframer is moved out meanwhile, since the closure needs the rest of `self`.
        let mut deframer = std::mem::take(&mut self.deframer);
        deframer.feed(bytes, |decoded| match decoded {
            Ok(frame) => {
                self.counts.understood += 1;
                self.last_frame_at = Some(now);
                self.receive_frame(frame, items);
            }
            Err(NotAFrame { length }) => {
                self.counts.skipped += 1;
                items.push(Item::Skipped(format!("{} that are not a frame", counted(length, "byte"))));
            }
        });
        self.deframer = deframer;
    }

    fn commands_due(&mut self, now: Instant) -> Vec<u8> {
        let Some(command) = self.next_command(now) else { return Vec::new() };
        self.command_sent_at = Some(now);
        self.is_stopping |= command == STOP;
        command_bytes(&command)
    }

    fn stop_command(&self) -> Vec<u8> {
        if self.identity.is_some() { command_bytes(STOP) } else { Vec::new() }
    }

    fn disconnect(&mut self, items: &mut Vec<Item>) {
        self.scans.abandon("the link was broken off in the middle of it", items);
        let Self { wanted_shuttle, is_resting, counts, .. } = *self;
        *self = Self { wanted_shuttle, is_resting, counts, ..Self::default() };
    }

    fn rest(&mut self, _now: Instant) {
        self.is_resting = true;
    }

    fn wake(&mut self, _now: Instant, _items: &mut Vec<Item>) {
        self.is_resting = false;
    }

    fn request_shuttle(&mut self, position: ShuttlePosition) {
        self.wanted_shuttle = position;
    }

    fn counts(&self) -> DecodeCounts {
        self.counts
    }
}
