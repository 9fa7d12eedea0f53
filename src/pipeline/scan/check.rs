//! Refusing a scan that nothing can be made of.

use super::working::WorkingScan;
use crate::model::text::counted;
use crate::model::{MAX_SCAN_POINTS, MIN_SCAN_POINTS, Scan};

pub fn usable(raw: &Scan) -> Result<WorkingScan, String> {
    if let Some(fault) = &raw.fault {
        return Err(fault.clone());
    }
    let len = raw.signal.len();
    if len < MIN_SCAN_POINTS {
        return Err(format!("wrong length: only {}", counted(len, "sample")));
    }
    if len > MAX_SCAN_POINTS {
        return Err(format!("it has {len} samples, and the limit is {MAX_SCAN_POINTS}"));
    }
    let scan = WorkingScan::new(raw);
    if !(scan.survey().mean.is_finite() && scan.is_within_bounds()) {
        let index = raw.signal.iter().position(|y| y.is_nan() || y.abs() >= 1e100).unwrap_or(0);
        return Err(format!("sample {index} is not a usable number"));
    }
    if scan.survey().low == scan.survey().high {
        return Err("no signal: every sample is the same".into());
    }
    Ok(scan)
}
