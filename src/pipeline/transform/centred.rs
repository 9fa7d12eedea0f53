//! Where a sweep's ZPD is, which sides of it there are, and the DC level to take off.

use std::sync::Arc;

use crate::dsp::fourier::transform::Record;
use crate::dsp::scan::survey::Survey;
use crate::dsp::scan::zpd::centre_of_burst;
use crate::model::{Axis, Direction, Spectrum};
use crate::pipeline::coadd::{Interferogram, Sweep};
use crate::pipeline::scan::PreparedScan;
use crate::settings::Convention;

/// Zero path difference.
struct Origin {
    /// The sample that phases refer to.
    zpd: usize,
    /// How far the true ZPD lies after that sample.
    offset: f64,
}

impl Origin {
    fn of(scan: &PreparedScan, convention: Convention) -> Self {
        let at_sample = |zpd: usize| Self { zpd, offset: 0.0 };
        if !scan.burst.is_burst {
            return at_sample(scan.given_zpd.unwrap_or(scan.samples.len() / 2));
        }
        if convention != Convention::Standard {
            return at_sample(scan.given_zpd.unwrap_or(scan.burst.index));
        }
        let centre = centre_of_burst(&scan.samples, scan.burst);
        let zpd = scan.given_zpd.unwrap_or(centre.round() as usize);
        let offset = centre - zpd as f64;
        // A given ZPD that is not at the burst is taken at its word.
        if offset.abs() <= 1.0 { Self { zpd, offset } } else { at_sample(zpd) }
    }
}

/// A sweep with its origin, turned so that its longer side comes last.
#[derive(Debug, Clone)]
pub struct CentredSweep {
    pub direction: Direction,
    /// How many scans it is the mean of.
    pub scans: u64,
    /// Whether ZPD was found or given, and not just taken to be the middle.
    pub is_located: bool,
    /// The samples over which the burst has at least a quarter of its swing.
    pub burst_width: usize,
    /// An upper bound on the noise of a sample.
    pub wing_rms: f64,
    samples: Arc<Vec<f64>>,
    dc_level: f64,
    zpd: usize,
    offset: f64,
}

impl CentredSweep {
    pub fn new(sweep: &Sweep, convention: Convention) -> Self {
        // A drift would leave a step where the window ends. The vendors leave it in, or take it off in their own way.
        let drift = Some(sweep.mean.drift()).filter(|drift| drift.is_significant && convention == Convention::Standard);
        let Some(drift) = drift else { return Self::with_drift(sweep, convention) };
        let samples = drift.removed_from(&sweep.mean.samples);
        let survey = Arc::new(Survey::of(&samples));
        let mean = PreparedScan { samples: Arc::new(samples), survey, ..sweep.mean.clone() };
        Self::with_drift(&Sweep { mean, scans: sweep.scans }, convention)
    }

    fn with_drift(sweep: &Sweep, convention: Convention) -> Self {
        let scan = &sweep.mean;
        let len = scan.samples.len();
        let Origin { zpd, offset } = Origin::of(scan, convention);
        let mut centred = Self {
            direction: scan.direction,
            scans: sweep.scans,
            is_located: scan.given_zpd.is_some() || scan.burst.is_burst,
            burst_width: if scan.burst.is_burst { scan.burst.width } else { 0 },
            wing_rms: scan.survey.wing_rms(),
            samples: Arc::clone(&scan.samples),
            dc_level: scan.survey.mean,
            zpd,
            offset,
        };
        if convention == Convention::Omnic {
            // OMNIC takes off the line through the first and last samples, and not the mean.
            let slope = (scan.samples[len - 1] - scan.samples[0]) / (len - 1) as f64;
            centred.samples = Arc::new(scan.samples.iter().enumerate().map(|(i, y)| y - slope * i as f64).collect());
            centred.dc_level = scan.samples[0];
        }
        if !centred.is_double_sided() && 2 * zpd > len {
            centred.samples = Arc::new(scan.samples.iter().rev().copied().collect());
            centred.zpd = len - 1 - zpd;
            centred.offset = -offset;
        }
        centred
    }

    pub fn record(&self) -> Record<'_> {
        Record { samples: &self.samples, dc_level: self.dc_level, zpd: self.zpd, offset: self.offset }
    }

    /// The one of `others` that has its direction.
    pub fn counterpart_in<'a>(&self, others: &'a [Self]) -> Option<&'a Self> {
        others.iter().find(|other| other.direction == self.direction)
    }

    /// Samples on the side of ZPD that has fewer.
    pub fn short_side(&self) -> usize {
        self.record().short_side()
    }

    /// Samples on the side of ZPD that has more.
    pub fn long_side(&self) -> usize {
        self.samples.len() - 1 - self.short_side()
    }

    pub fn is_double_sided(&self) -> bool {
        5 * self.short_side() >= 4 * self.long_side()
    }

    /// How far both sides go. The last sample has half weight, so one side may lack it.
    pub fn both_sides(&self) -> usize {
        self.long_side().min(self.short_side() + 1)
    }

    /// L when all that was measured is used.
    pub fn full_reach(&self) -> usize {
        if self.is_double_sided() { self.both_sides() } else { self.long_side() }
    }
}

impl Interferogram {
    /// The first sweep less its DC level, against path difference in centimetres.
    pub fn against_path(&self, convention: Convention) -> Spectrum {
        let sweep = CentredSweep::with_drift(&self.sweeps[0], convention);
        let axis = Axis::stepped(-(sweep.zpd as f64) * self.step, self.step, sweep.samples.len());
        Spectrum::interferogram(axis, sweep.samples.iter().map(|y| y - sweep.dc_level).collect())
    }
}
