//! Cutting the samples of a text or binary rig into scans: by markers, a length, a scan column, a
//! position that turns, or a pause.
//!
//! A lost sample puts all that follow one place out, so a scan that may have lost one is marked as damaged.

use super::sample::RigSample;
use super::scan_boundaries::ScanBoundaries;
use super::stage_travel::StageTravel;
use crate::model::text::counted;
use crate::model::{Channels, Direction, MAX_SCAN_POINTS};
use crate::sampler::protocol::item::Item;
use crate::settings::{Column, Settings};

/// A scan that a pause ends is whole if it has at least this many tenths of the last whole scan's length.
const MIN_TENTHS_OF_USUAL_LENGTH: usize = 9;
/// So many items are searched for the end of the last scan.
const LOOK_BACK: usize = 8;

#[derive(Debug, Default)]
struct ArrivingScan {
    /// The samples so far, with those that are counted as lost.
    points: usize,
    /// The first thing that went wrong.
    fault: Option<String>,
    last_sample: Option<RigSample>,
    travel: Option<StageTravel>,
}

impl ArrivingScan {
    /// The stage's travel, which starts at `position` if this is the first sample.
    fn travel_from(&mut self, position: f64) -> &mut StageTravel {
        self.travel.get_or_insert(StageTravel::starting_at(position))
    }
}

#[derive(Debug)]
pub struct ScanCutter {
    columns: Vec<Column>,
    channels: Channels,
    boundaries: ScanBoundaries,
    arriving: Option<ArrivingScan>,
    /// Samples short of the stage's farthest position: the start of the next scan, or only jitter.
    undecided: Vec<RigSample>,
    /// The length of the last whole scan, in samples.
    usual_length: usize,
    /// The samples that have come since `scan-length` ended a scan, until the next marker.
    surplus: Option<u32>,
    /// As many as there were after the scan before the arriving one.
    last_surplus: u32,
    has_told_of_surplus: bool,
}

impl ScanCutter {
    pub fn new(settings: &Settings) -> Self {
        Self {
            columns: settings.columns.clone(),
            channels: Channels {
                reference: settings.columns.contains(&Column::Reference),
                position: settings.columns.contains(&Column::Position),
            },
            boundaries: ScanBoundaries::of(settings),
            arriving: None,
            undecided: Vec::new(),
            usual_length: 0,
            surplus: None,
            last_surplus: 0,
            has_told_of_surplus: false,
        }
    }

    /// Whether a sample that came now would belong to a scan. Without start markers, every sample does.
    pub fn is_within_scan(&self) -> bool {
        self.arriving.is_some() || !self.boundaries.has_start_marker
    }

    pub fn receive_start_marker(&mut self, items: &mut Vec<Item>) {
        if self.boundaries.has_end_marker {
            self.mark_damaged("its end marker is missing".into());
        }
        self.end_scan(items);
        self.arriving = Some(ArrivingScan::default());
        let surplus = self.surplus.take().unwrap_or(0);
        if surplus > 0 && surplus == self.last_surplus && !std::mem::replace(&mut self.has_told_of_surplus, true) {
            let frame = self.usual_length + surplus as usize;
            items.push(Item::Fault(format!(
                "each frame has {frame} samples, and scan-length drops the last {surplus}; raise it"
            )));
        }
        self.last_surplus = surplus;
    }

    /// A sample has come outside any scan. If the last scan has not been passed on yet, it learns of that.
    pub fn receive_stray_sample(&mut self, items: &mut [Item]) {
        let Some(surplus) = &mut self.surplus else { return };
        *surplus = surplus.saturating_add(1);
        // Only the first few look back, so that a long run of them costs no more than its length.
        if let Some(Item::ScanEnd { dropped, .. }) =
            items.iter_mut().rev().take(LOOK_BACK).find(|item| !matches!(item, Item::Skipped(_)))
        {
            *dropped = (*dropped).max(*surplus);
        }
    }

    pub fn receive_end_marker(&mut self, items: &mut Vec<Item>) {
        self.end_scan(items);
    }

    /// Takes the numbers of a sample that is within a scan, in the order of the columns.
    pub fn receive_sample(&mut self, numbers: impl Iterator<Item = f64>, items: &mut Vec<Item>) {
        let sample = RigSample::from_columns(&self.columns, numbers);
        self.compare_with_previous(&sample, items);
        if !sample.is_finite() {
            self.arriving.get_or_insert_default();
            self.mark_damaged("a value is not a number".into());
            self.count_samples(1, items);
        } else if self.boundaries.are_only_turns() {
            self.append_or_turn(sample, items);
        } else {
            let scan = self.arriving.get_or_insert_default();
            scan.travel_from(sample.position).move_to(sample.position);
            self.append(sample, items);
        }
    }

    /// Something arrived that may have been a sample. Unless a column or a count will show whether it
    /// was, every later sample could be one place out.
    pub fn receive_garbled(&mut self, description: &str, items: &mut Vec<Item>) {
        let has_begun = self.arriving.as_ref().is_some_and(|scan| scan.points > 0 || self.boundaries.has_start_marker);
        if !has_begun || self.boundaries.reveals_lost_sample() {
            return;
        }
        self.mark_damaged(format!("{description} stood among its samples"));
        // Counting it as a sample is the best chance that the next scan starts in the right place.
        let lost = if self.boundaries.are_only_counted() { 1 } else { 0 };
        self.count_samples(lost, items);
    }

    /// Words arrived, as from a board that has restarted. Where only counting bounds a scan, it starts again.
    pub fn receive_words(&mut self, items: &mut Vec<Item>) {
        if self.boundaries.are_only_counted() {
            self.abandon("the rig printed words in the middle of it, as after a reset", items);
        }
    }

    /// The rig has paused. Where nothing else would end its last scan, this does.
    pub fn pause(&mut self, items: &mut Vec<Item>) {
        if !self.boundaries.ends_at_pause() {
            return;
        }
        let shortest_whole = self.usual_length / 10 * MIN_TENTHS_OF_USUAL_LENGTH;
        if self.arriving.as_ref().is_some_and(|scan| scan.points < shortest_whole) {
            self.mark_damaged("the rig stopped in the middle of it".into());
        }
        self.undecided.clear();
        self.end_scan(items);
    }

    /// Ends the arriving scan as damaged.
    pub fn abandon(&mut self, reason: &str, items: &mut Vec<Item>) {
        self.undecided.clear();
        self.mark_damaged(reason.into());
        self.end_scan(items);
    }

    /// Ends the scan if the scan column has changed, and marks it if the sequence column has jumped.
    fn compare_with_previous(&mut self, sample: &RigSample, items: &mut Vec<Item>) {
        let Some(ArrivingScan { last_sample: Some(previous), points, .. }) = self.arriving else { return };
        if sample.scan != previous.scan {
            self.end_scan(items);
            return;
        }
        // While samples are undecided, `previous` is not the one that came just before.
        let can_check_sequence = self.boundaries.has_sequence_column && self.undecided.is_empty();
        if can_check_sequence && !sample.follows(&previous) {
            self.mark_damaged(format!(
                "a sample was lost or repeated: sequence {} follows {}",
                sample.sequence, previous.sequence
            ));
            let lost = self.samples_lost_between(&previous, sample, points);
            self.count_samples(lost, items);
        }
    }

    /// How many samples a jump in the sequence takes from a scan that had `points`. That matters only where
    /// counting ends the scan. A jump back takes the rest of it.
    fn samples_lost_between(&self, previous: &RigSample, next: &RigSample, points: usize) -> usize {
        let Some(length) = self.boundaries.length.filter(|_| self.boundaries.are_only_counted()) else { return 0 };
        let rest_of_scan = length.saturating_sub(points);
        if next.sequence < previous.sequence {
            return rest_of_scan;
        }
        let gap = (next.sequence - previous.sequence - 1.0) as usize;
        gap.min(rest_of_scan)
    }

    /// A sample that falls back waits until the stage passes its farthest position again, or has clearly turned.
    fn append_or_turn(&mut self, sample: RigSample, items: &mut Vec<Item>) {
        let has_advanced = self.advance_stage(sample.position);
        self.undecided.push(sample);
        if has_advanced {
            for sample in std::mem::take(&mut self.undecided) {
                self.append(sample, items);
            }
        } else if self.has_stage_turned(sample.position) {
            self.end_scan(items);
            for sample in std::mem::take(&mut self.undecided) {
                self.advance_stage(sample.position);
                self.append(sample, items);
            }
        }
    }

    /// Follows the stage; `false` if `position` is short of its farthest.
    fn advance_stage(&mut self, position: f64) -> bool {
        let scan = self.arriving.get_or_insert_default();
        let points = scan.points;
        scan.travel_from(position).advance_to(position, points)
    }

    fn has_stage_turned(&self, position: f64) -> bool {
        let travel = self.arriving.as_ref().and_then(|scan| scan.travel);
        travel.is_some_and(|travel| travel.has_turned(position, self.undecided.len()))
    }

    /// Adds a sample to the arriving scan, or to a new one. It joins the last item if it follows straight on.
    fn append(&mut self, sample: RigSample, items: &mut Vec<Item>) {
        let channels = self.channels;
        let scan = self.arriving.get_or_insert_default();
        match items.last_mut() {
            Some(Item::Samples { offset, values, .. })
                if *offset as usize + values.len() / channels.count() == scan.points =>
            {
                sample.append_to(values, channels);
            }
            _ => {
                let mut values = Vec::new();
                sample.append_to(&mut values, channels);
                items.push(Item::Samples { offset: scan.points as u32, channels, values });
            }
        }
        scan.last_sample = Some(sample);
        self.count_samples(1, items);
    }

    /// Lengthens the arriving scan by samples that came or were lost, and ends it if that makes it long enough.
    fn count_samples(&mut self, count: usize, items: &mut Vec<Item>) {
        let Some(scan) = &mut self.arriving else { return };
        scan.points += count;
        if scan.points >= MAX_SCAN_POINTS {
            self.abandon("it is longer than the limit; check scan-end or scan-length", items);
        } else if self.boundaries.ends_at_length(scan.points) {
            self.end_scan(items);
            self.surplus = self.boundaries.has_start_marker.then_some(0);
        }
    }

    /// The first reason is the one that is kept.
    fn mark_damaged(&mut self, reason: String) {
        if let Some(scan) = &mut self.arriving {
            scan.fault.get_or_insert(reason);
        }
    }

    /// A scan without samples ends without an item.
    fn end_scan(&mut self, items: &mut Vec<Item>) {
        let Some(ArrivingScan { points, fault, travel, .. }) = self.arriving.take() else { return };
        if points == 0 {
            return;
        }
        let fault = fault.or_else(|| self.length_fault(points));
        if fault.is_none() {
            self.usual_length = points;
        }
        let direction = travel.map_or(Direction::Forward, |travel| travel.direction());
        items.push(Item::ScanEnd { direction, points: points as u32, dropped: self.last_surplus, fault });
    }

    fn length_fault(&self, points: usize) -> Option<String> {
        let length = self.boundaries.length?;
        (points != length).then(|| format!("wrong length: {} where scan-length is {length}", counted(points, "sample")))
    }
}
