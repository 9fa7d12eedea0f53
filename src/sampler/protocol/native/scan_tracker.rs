//! Following the scan numbers and offsets of the frames, which show every loss and every repeat.

use crate::model::MAX_SCAN_POINTS;
use crate::model::text::counted;
use crate::sampler::protocol::frame::{DataFrame, ScanSummary, ScanTag, fault_of};
use crate::sampler::protocol::item::Item;

/// A frame of one of the last so many scans that ended is a late or repeated one. A number that is further back
/// begins a new scan.
const RECENT_SCANS: u32 = 4;

const FRAME_LOST: &str = "a frame was lost or corrupt on the link";

#[derive(Debug)]
struct ArrivingScan {
    tag: ScanTag,
    /// The samples so far, which is the offset that the next frame should have.
    points: u32,
    fault: Option<&'static str>,
}

#[derive(Debug, Default)]
pub struct ScanTracker {
    arriving: Option<ArrivingScan>,
    /// The number of the last scan that ended, or that was joined too late to be of use.
    last_ended: Option<u32>,
}

impl ScanTracker {
    pub fn receive_data(&mut self, data: DataFrame, items: &mut Vec<Item>) {
        let DataFrame { tag, offset, channels, values } = data;
        let is_first_frame = offset == 0;
        let Some(scan) = self.scan_of(tag, is_first_frame, items) else { return };
        let end = offset as usize + values.len() / channels.count();
        if end > MAX_SCAN_POINTS {
            scan.fault = Some("it is longer than the limit");
        } else if offset < scan.points {
            scan.fault.get_or_insert("a frame was repeated on the link");
        } else {
            if offset > scan.points {
                scan.fault.get_or_insert(FRAME_LOST);
            }
            scan.points = end as u32;
            items.push(Item::Samples { offset, channels, values });
        }
    }

    pub fn receive_end(&mut self, summary: ScanSummary, items: &mut Vec<Item>) {
        let ScanSummary { tag, points, status } = summary;
        let is_first_frame = false;
        let Some(scan) = self.scan_of(tag, is_first_frame, items) else { return };
        if points != scan.points {
            scan.fault.get_or_insert(FRAME_LOST);
        }
        let link_fault = scan.fault.map(String::from);
        items.push(Item::ScanEnd {
            direction: tag.direction,
            points,
            dropped: 0,
            fault: fault_of(status).or(link_fault),
        });
        self.arriving = None;
        self.last_ended = Some(tag.scan);
    }

    /// Ends the arriving scan, if there is one, as damaged.
    pub fn abandon(&mut self, reason: &str, items: &mut Vec<Item>) {
        let Some(ArrivingScan { tag, points, .. }) = self.arriving.take() else { return };
        self.last_ended = Some(tag.scan);
        items.push(Item::ScanEnd { direction: tag.direction, points, dropped: 0, fault: Some(reason.into()) });
    }

    /// Lets the next scan have any number, as it may once the sampler has stopped.
    pub fn restart_numbering(&mut self) {
        self.last_ended = None;
    }

    /// The scan that a frame belongs to, which begins here if it is a new one. None if the frame is to be ignored.
    fn scan_of(&mut self, tag: ScanTag, is_first_frame: bool, items: &mut Vec<Item>) -> Option<&mut ArrivingScan> {
        let has_ended = self.last_ended.is_some_and(|last| last.wrapping_sub(tag.scan) < RECENT_SCANS);
        if tag.is_stored || has_ended {
            return None;
        }
        let is_new_scan = self.arriving.as_ref().is_none_or(|arriving| arriving.tag != tag);
        if is_new_scan {
            self.abandon("its end was lost on the link", items);
            // The scan that was under way when we began to listen is no loss, so it is dropped in silence.
            if self.last_ended.is_none() && !is_first_frame {
                self.last_ended = Some(tag.scan);
                return None;
            }
            self.report_scans_lost_before(tag.scan, items);
            self.arriving = Some(ArrivingScan { tag, points: 0, fault: None });
        }
        self.arriving.as_mut()
    }

    fn report_scans_lost_before(&self, scan: u32, items: &mut Vec<Item>) {
        let Some(last_ended) = self.last_ended else { return };
        let lost = scan.wrapping_sub(last_ended) as i32 - 1;
        if lost > 0 {
            items.push(Item::Fault(format!("{} lost on the link", counted(lost, "whole scan"))));
        }
    }
}
