//! Cutting the samples of a text or binary rig into scans: by markers, a length, a scan column, a
//! position that turns, or a pause.

use super::Item;
use crate::model::text::counted;
use crate::model::{Channels, Direction, MAX_SCAN_POINTS};
use crate::settings::{Column, Settings};

/// A run of fewer samples is a stage settling, not a sweep.
const SHORTEST_SWEEP: usize = 16;
const MOST_HELD: usize = 4096;

/// One sample's values, by [`Column`].
pub type Values = [f64; 6];

/// The way that a stage has come since its scan began.
#[derive(Debug, Clone, Copy)]
struct Travel {
    first: f64,
    farthest: f64,
    /// Its last step, and how many have differed from the one before.
    stride: f64,
    uneven: usize,
}

impl From<f64> for Travel {
    fn from(position: f64) -> Self {
        Self { first: position, farthest: position, stride: 0.0, uneven: 0 }
    }
}

#[derive(Debug, Default)]
struct Arriving {
    points: usize,
    fault: Option<String>,
    last: Option<Values>,
    travel: Option<Travel>,
}

#[derive(Debug)]
pub struct Scans {
    columns: Vec<Column>,
    channels: Channels,
    has_start: bool,
    has_end: bool,
    length: Option<usize>,
    arriving: Option<Arriving>,
    /// Samples short of the farthest position: the start of the next scan, or only jitter.
    held: Vec<Values>,
    /// The length of the last whole scan.
    usual: usize,
}

impl Scans {
    pub fn new(settings: &Settings) -> Self {
        let columns = settings.columns.clone();
        Self {
            channels: Channels {
                reference: columns.contains(&Column::Reference),
                position: columns.contains(&Column::Position),
            },
            columns,
            has_start: settings.scan_start.is_some(),
            has_end: settings.scan_end.is_some(),
            length: settings.scan_length,
            arriving: None,
            held: Vec::new(),
            usual: 0,
        }
    }

    pub fn is_within(&self) -> bool {
        self.arriving.is_some() || !self.has_start
    }

    fn has(&self, column: Column) -> bool {
        self.columns.contains(&column)
    }

    /// Whether only counting tells where a scan ends.
    fn only_counts(&self) -> bool {
        self.length.is_some() && !(self.has_start || self.has_end || self.has(Column::Scan))
    }

    fn spoil(&mut self, why: String) {
        if let Some(scan) = &mut self.arriving {
            scan.fault.get_or_insert(why);
        }
    }

    fn close(&mut self, items: &mut Vec<Item>) {
        let Some(Arriving { points, fault, travel, .. }) = self.arriving.take().filter(|scan| scan.points > 0) else {
            return;
        };
        let wrong = self
            .length
            .filter(|length| *length != points)
            .map(|length| format!("wrong length: {} where scan-length is {length}", counted(points, "sample")));
        let fault = fault.or(wrong);
        self.usual = if fault.is_none() { points } else { self.usual };
        items.push(Item::End {
            direction: Direction::backward_if(travel.is_some_and(|it| it.farthest < it.first)),
            points: points as u32,
            fault,
        });
    }

    /// Ends the arriving scan as damaged.
    pub fn abandon(&mut self, why: &str, items: &mut Vec<Item>) {
        self.held.clear();
        self.spoil(why.into());
        self.close(items);
    }

    pub fn start_marker(&mut self, items: &mut Vec<Item>) {
        if self.has_end {
            self.spoil("its end marker is missing".into());
        }
        self.close(items);
        self.arriving = Some(Arriving::default());
    }

    pub fn end_marker(&mut self, items: &mut Vec<Item>) {
        self.close(items);
    }

    /// The rig has paused. Where nothing else would end its last scan, this does.
    pub fn pause(&mut self, items: &mut Vec<Item>) {
        if !self.has_end && self.length.is_none() {
            if self.arriving.as_ref().is_some_and(|scan| scan.points < self.usual / 10 * 9) {
                self.spoil("the rig stopped in the middle of it".into());
            }
            self.held.clear();
            self.close(items);
        }
    }

    /// Something arrived that may have been a sample. Unless a column or a count will show whether it
    /// was, every later sample could be one place out.
    pub fn garbled(&mut self, what: &str, items: &mut Vec<Item>) {
        let shows = self.has(Column::Sequence)
            || self.channels.position && self.length.is_none()
            || self.length.is_some() && !self.only_counts();
        if !shows && self.arriving.as_ref().is_some_and(|scan| scan.points > 0 || self.has_start) {
            self.spoil(format!("{what} stood among its samples"));
            self.count(usize::from(self.only_counts()), items);
        }
    }

    /// Words arrived, as from a board that has restarted. Where only counting bounds a scan, it starts again.
    pub fn words(&mut self, items: &mut Vec<Item>) {
        if self.only_counts() {
            self.abandon("the rig printed words in the middle of it, as after a reset", items);
        }
    }

    fn count(&mut self, points: usize, items: &mut Vec<Item>) {
        let Some(scan) = &mut self.arriving else { return };
        scan.points += points;
        if scan.points >= MAX_SCAN_POINTS {
            self.abandon("it is longer than the limit; check scan-end or scan-length", items);
        } else if self.length.is_some_and(|length| scan.points >= length)
            && !self.has_end
            && !self.columns.contains(&Column::Scan)
        {
            self.close(items);
        }
    }

    fn keep(&mut self, values: Values, items: &mut Vec<Item>) {
        let (channels, scan) = (self.channels, self.arriving.get_or_insert_default());
        let kept = values
            .into_iter()
            .zip([true, channels.reference, channels.position])
            .filter(|(_, wanted)| *wanted)
            .map(|(value, _)| value);
        match items.last_mut() {
            Some(Item::Samples { offset, values, .. })
                if *offset as usize + values.len() / channels.count() == scan.points =>
            {
                values.extend(kept)
            }
            _ => items.push(Item::Samples { offset: scan.points as u32, channels, values: kept.collect() }),
        }
        scan.last = Some(values);
        self.count(1, items);
    }

    /// Follows the stage; `false` if the sample is short of its farthest position.
    fn advances(&mut self, position: f64) -> bool {
        let scan = self.arriving.get_or_insert_default();
        let travel = scan.travel.get_or_insert(Travel::from(position));
        let (step, settled) = (position - travel.farthest, scan.points >= SHORTEST_SWEEP);
        if settled && step * (travel.farthest - travel.first) < 0.0 {
            return false;
        }
        travel.uneven += usize::from(scan.points >= 2 && (step - travel.stride).abs() > 0.01 * step.abs());
        (travel.farthest, travel.stride) = (position, step);
        true
    }

    /// A stepper has turned at its first step back. An encoder may jitter, and must retreat for a while.
    fn by_position(&mut self, values: Values, items: &mut Vec<Item>) {
        let position = values[Column::Position as usize];
        let advances = self.advances(position);
        self.held.push(values);
        let retreats =
            |it: Travel| self.held.len() >= 3 && (position - it.farthest).abs() > 0.02 * (it.farthest - it.first).abs();
        let has_turned = |it: Travel| it.uneven <= 1 || retreats(it) || self.held.len() > MOST_HELD;
        let turned = !advances && self.arriving.as_ref().and_then(|scan| scan.travel).is_some_and(has_turned);
        if turned {
            self.close(items);
        }
        for values in if advances || turned { std::mem::take(&mut self.held) } else { Vec::new() } {
            if turned {
                self.advances(values[Column::Position as usize]);
            }
            self.keep(values, items);
        }
    }

    /// Takes a sample's numbers in the order of the columns; `false` if it lies outside any scan.
    pub fn sample(&mut self, numbers: impl Iterator<Item = f64>, items: &mut Vec<Item>) -> bool {
        if !self.is_within() {
            return false;
        }
        let mut values = Values::default();
        self.columns
            .iter()
            .zip(numbers)
            .filter(|(column, _)| **column != Column::Skip)
            .for_each(|(column, number)| values[*column as usize] = number);
        if let Some(last) = self.arriving.as_ref().and_then(|scan| scan.last) {
            let [before, now] = [last, values].map(|values| values[Column::Sequence as usize]);
            let wraps = now == 0.0 && before >= 15.0 && (before as u64).saturating_add(1).is_power_of_two()
                || now == -before - 1.0;
            if last[Column::Scan as usize] != values[Column::Scan as usize] {
                self.close(items);
            } else if self.has(Column::Sequence) && now != before + 1.0 && !wraps && self.held.is_empty() {
                self.spoil(format!("a sample was lost or repeated: sequence {now} follows {before}"));
                let left = self
                    .length
                    .zip(self.arriving.as_ref())
                    .map_or(0, |(length, scan)| length.saturating_sub(scan.points));
                self.count(
                    if !self.only_counts() {
                        0
                    } else if now < before {
                        left
                    } else {
                        ((now - before - 1.0) as usize).min(left)
                    },
                    items,
                );
            }
        }
        if values.iter().any(|value| !value.is_finite()) {
            self.arriving.get_or_insert_default();
            self.spoil("a value is not a number".into());
            self.count(1, items);
        } else if self.channels.position
            && !(self.has_start || self.has_end || self.length.is_some() || self.has(Column::Scan))
        {
            self.by_position(values, items);
        } else {
            let position = values[Column::Position as usize];
            self.arriving.get_or_insert_default().travel.get_or_insert(position.into()).farthest = position;
            self.keep(values, items);
        }
        true
    }
}
