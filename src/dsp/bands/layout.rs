//! Which bands are near enough to each other to be measured together.

use std::collections::BTreeSet;

use super::tops::Top;
use super::trace::UprightTrace;
use crate::dsp::numerics::statistics::index_of_max;

/// Bands are linked if they are less than so many times the sum of their widths apart.
const LINKED_WITHIN: f64 = 3.5;
/// A top that is so many times as wide as a band, and has under this share of its prominence, is a crest of its base.
const CREST_WIDTH: f64 = 6.0;
const CREST_PROMINENCE: f64 = 0.3;
/// A band can stand on one that is so many times as wide.
const FAR_WIDER: f64 = 3.0;
/// A band's wings matter to another within so many times the sum of their widths.
const WINGS_WITHIN: f64 = 15.0;
/// Shapes are fitted to at most so many bands at once.
const MAX_GROUP: usize = 8;

pub struct Layout<'a> {
    pub trace: &'a UprightTrace,
    /// In order. A *place* is an index into these.
    pub tops: &'a [Top],
}

/// Bands of like width, each linked to the next.
pub struct Chain {
    pub places: Vec<usize>,
    /// The nearest on each side that is in no earlier chain, and is not a broad band that this chain stands on.
    pub before: Option<usize>,
    pub after: Option<usize>,
}

impl Layout<'_> {
    /// All the tops in chains, those with the narrowest bands first. A band that is `unlike_widths` times as wide as
    /// its neighbour ends a chain, and a chain passes over the bands of earlier ones.
    pub fn chains(&self, unlike_widths: f64) -> Vec<Chain> {
        let is_link = |one: usize, other: usize| {
            let mut pair = [&self.tops[one], &self.tops[other]];
            pair.sort_by(|one, other| one.width.total_cmp(&other.width));
            let [narrow, wide] = pair;
            let is_crest_of_base =
                wide.width > CREST_WIDTH * narrow.width && wide.prominence < CREST_PROMINENCE * narrow.prominence;
            wide.width < unlike_widths * narrow.width && !is_crest_of_base && self.gap(one, other) < LINKED_WITHIN
        };
        let mut waiting: BTreeSet<usize> = (0..self.tops.len()).collect();
        let mut narrowest_first: Vec<usize> = (0..self.tops.len()).collect();
        narrowest_first.sort_by(|one, other| self.tops[*one].width.total_cmp(&self.tops[*other].width));

        let mut chains = Vec::new();
        for seed in narrowest_first {
            if !waiting.contains(&seed) {
                continue;
            }
            let before = |place: usize| waiting.range(..place).next_back().copied();
            let after = |place: usize| waiting.range(place + 1..).next().copied();
            let (mut first, mut last) = (seed, seed);
            while let Some(next) = before(first).filter(|next| is_link(first, *next)) {
                first = next;
            }
            while let Some(next) = after(last).filter(|next| is_link(last, *next)) {
                last = next;
            }
            let before = waiting.range(..first).rev().copied().find(|other| !self.stands_on(first, *other));
            let after = waiting.range(last + 1..).copied().find(|other| !self.stands_on(last, *other));
            chains.push(Chain { places: waiting.extract_if(first..=last, |_| true).collect(), before, after });
        }
        chains
    }

    /// The places of a chain in groups that are small enough to fit, parted at its widest gaps.
    pub fn parted(&self, mut places: &[usize]) -> Vec<Vec<usize>> {
        let mut groups = Vec::new();
        while places.len() > MAX_GROUP {
            let cut = 1 + index_of_max((1..=MAX_GROUP).map(|next| self.gap(places[next - 1], places[next])));
            groups.push(places[..cut].to_vec());
            places = &places[cut..];
        }
        groups.push(places.to_vec());
        groups
    }

    pub fn tops_at(&self, places: &[usize]) -> Vec<Top> {
        places.iter().map(|place| self.tops[*place]).collect()
    }

    /// Whether a band that is not in `group` is near enough to change its base.
    pub fn has_company(&self, group: &[usize]) -> bool {
        let is_near = |other: usize| group.iter().any(|own| self.gap(*own, other) < WINGS_WITHIN);
        (0..self.tops.len()).any(|other| !group.contains(&other) && is_near(other))
    }

    /// Whether the top at `place` lies within the FWHM of a far wider one, so that no valley parts them.
    fn stands_on(&self, place: usize, other: usize) -> bool {
        let (own, other) = (&self.tops[place], &self.tops[other]);
        let distance = (self.trace.x[other.index] - self.trace.x[own.index]).abs();
        distance < other.width / 2.0 && other.width > FAR_WIDER * own.width
    }

    /// The distance between two tops, over the sum of their widths.
    fn gap(&self, one: usize, other: usize) -> f64 {
        let (one, other) = (&self.tops[one], &self.tops[other]);
        (self.trace.x[one.index] - self.trace.x[other.index]).abs() / (one.width + other.width)
    }
}
