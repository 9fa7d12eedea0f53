//! What a rig's settings give to tell one scan from the next, and to tell whether a sample was lost.

use crate::settings::{Column, Settings};

#[derive(Debug, Clone, Copy)]
pub struct ScanBoundaries {
    pub has_start_marker: bool,
    pub has_end_marker: bool,
    /// The setting `scan-length`, in samples.
    pub length: Option<usize>,
    pub has_sequence_column: bool,
    has_scan_column: bool,
    has_position_column: bool,
}

impl ScanBoundaries {
    pub fn of(settings: &Settings) -> Self {
        Self {
            has_start_marker: settings.scan_start.is_some(),
            has_end_marker: settings.scan_end.is_some(),
            length: settings.scan_length,
            has_sequence_column: settings.columns.contains(&Column::Sequence),
            has_scan_column: settings.columns.contains(&Column::Scan),
            has_position_column: settings.columns.contains(&Column::Position),
        }
    }

    /// Whether the rig itself says where one scan gives way to the next.
    fn are_sent_by_rig(&self) -> bool {
        self.has_start_marker || self.has_end_marker || self.has_scan_column
    }

    /// Whether only counting the samples tells where a scan ends.
    pub fn are_only_counted(&self) -> bool {
        self.length.is_some() && !self.are_sent_by_rig()
    }

    /// Whether only the turning of the stage tells where a scan ends.
    pub fn are_only_turns(&self) -> bool {
        self.has_position_column && self.length.is_none() && !self.are_sent_by_rig()
    }

    /// Whether a scan is over once it has so many samples. With an end marker or a scan column, it waits for that.
    pub fn ends_at_length(&self, points: usize) -> bool {
        self.length.is_some_and(|length| points >= length) && !self.has_end_marker && !self.has_scan_column
    }

    /// Whether a pause ends a scan, since nothing else would end the rig's last one.
    pub fn ends_at_pause(&self) -> bool {
        !self.has_end_marker && self.length.is_none()
    }

    /// Whether a column or a count will show that a sample is missing.
    pub fn reveals_lost_sample(&self) -> bool {
        let shown_by_position = self.has_position_column && self.length.is_none();
        let shown_by_length = self.length.is_some() && self.are_sent_by_rig();
        self.has_sequence_column || shown_by_position || shown_by_length
    }
}
