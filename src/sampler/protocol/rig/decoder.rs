//! What the text and binary decoders share: their interface, and the way from what they find to scans.

use super::scan_cutter::ScanCutter;
use crate::sampler::protocol::interface::DecodeCounts;
use crate::sampler::protocol::item::Item;

/// Finds samples and markers in a rig's bytes, which may arrive in pieces of any size.
pub trait Decoder: Clone + Send {
    fn decode(&mut self, bytes: &[u8], output: &mut DecoderOutput);

    /// The rig was sending already when the port opened, so the first bytes may be the end of something.
    fn joined_mid_stream(&mut self) {}
}

/// What a rig may send around a scan: the settings `scan-start` and `scan-end`.
#[derive(Debug, Clone, Copy)]
pub enum Marker {
    ScanStart,
    ScanEnd,
}

/// Where a decoder reports what it finds.
pub struct DecoderOutput<'a> {
    cutter: &'a mut ScanCutter,
    items: &'a mut Vec<Item>,
    counts: &'a mut DecodeCounts,
}

impl<'a> DecoderOutput<'a> {
    pub fn new(cutter: &'a mut ScanCutter, items: &'a mut Vec<Item>, counts: &'a mut DecodeCounts) -> Self {
        Self { cutter, items, counts }
    }

    /// Whether a sample that came now would belong to a scan.
    pub fn is_within_scan(&self) -> bool {
        self.cutter.is_within_scan()
    }

    /// One sample's numbers, in the order of the columns.
    pub fn sample(&mut self, numbers: impl Iterator<Item = f64>) {
        self.counts.understood += 1;
        if self.is_within_scan() {
            self.cutter.receive_sample(numbers, self.items);
        } else {
            self.stray_sample();
            self.skipped("a sample outside any scan".into());
        }
    }

    /// A sample, or as many bytes as one has, has come outside any scan.
    pub fn stray_sample(&mut self) {
        self.cutter.receive_stray_sample(self.items);
    }

    pub fn marker(&mut self, marker: Marker) {
        self.counts.understood += 1;
        match marker {
            Marker::ScanStart => self.cutter.receive_start_marker(self.items),
            Marker::ScanEnd => self.cutter.receive_end_marker(self.items),
        }
    }

    /// Something that is passed over. This does no harm to the scan.
    pub fn skipped(&mut self, description: String) {
        self.counts.skipped += 1;
        self.items.push(Item::Skipped(description));
    }

    /// Something that cannot be read, and may have been a sample.
    pub fn garbled(&mut self, description: &str) {
        self.cutter.receive_garbled(description, self.items);
    }

    /// Words in place of numbers, as from a board that has restarted.
    pub fn words(&mut self) {
        self.cutter.receive_words(self.items);
    }

    /// Ends the arriving scan as damaged.
    pub fn abandon_scan(&mut self, reason: &str) {
        self.cutter.abandon(reason, self.items);
    }
}
