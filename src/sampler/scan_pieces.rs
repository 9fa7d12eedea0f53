//! Putting a stored scan together from its frames, which may take several tries to arrive.

use std::collections::BTreeMap;

use super::protocol::frame::{DataFrame, Frame, STATUS_ABORTED, ScanSummary};
use crate::model::{Channels, MAX_SCAN_POINTS};

/// The samples of a stored scan.
pub struct FetchedScan {
    pub channels: Channels,
    /// Interleaved by channel.
    pub values: Vec<f64>,
    /// As the wire has it; `fault_of` puts it into words.
    pub status: u8,
}

pub struct ScanPieces {
    /// The scan as the sampler's list has it.
    listed: ScanSummary,
    by_offset: BTreeMap<u32, DataFrame>,
    /// The status in its end frame, once that has come.
    end_status: Option<u8>,
}

impl ScanPieces {
    pub fn new(listed: ScanSummary) -> Self {
        Self { listed, by_offset: BTreeMap::new(), end_status: None }
    }

    /// Keeps the frame if it is a piece of this scan.
    pub fn add(&mut self, frame: Frame) {
        match frame {
            Frame::Data(data) if data.tag == self.listed.tag && (data.offset as usize) < MAX_SCAN_POINTS => {
                self.by_offset.insert(data.offset, data);
            }
            Frame::End(end) if self.is_true_end(end) => self.end_status = Some(end.status),
            _ => {}
        }
    }

    /// An end that says "aborted", where the list did not, is that of a sending that was broken off.
    fn is_true_end(&self, end: ScanSummary) -> bool {
        let was_broken_off = end.status == STATUS_ABORTED && self.listed.status != STATUS_ABORTED;
        end.tag == self.listed.tag && end.points == self.listed.points && !was_broken_off
    }

    /// The scan, once its end and all its samples are there.
    pub fn joined(&self) -> Option<FetchedScan> {
        let status = self.end_status?;
        let first_piece = self.by_offset.values().next();
        let channels = first_piece.map_or(Channels::default(), |piece| piece.channels);
        let mut values = Vec::new();
        for piece in self.by_offset.values() {
            let follows_on = piece.offset as usize * channels.count() == values.len();
            if !follows_on || piece.channels != channels {
                return None;
            }
            values.extend(&piece.values);
        }
        let is_complete = values.len() == self.listed.points as usize * channels.count();
        is_complete.then_some(FetchedScan { channels, values, status })
    }
}
