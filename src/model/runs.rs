//! Finding the stretches of a trace whose points have something in common.

use std::ops::Range;

/// The runs of neighbours among `values` that are `in_run`, by their indices.
pub fn runs_where(values: &[f64], in_run: impl Fn(f64) -> bool) -> Vec<Range<usize>> {
    let mut runs: Vec<Range<usize>> = Vec::new();
    for (index, _) in values.iter().enumerate().filter(|(_, value)| in_run(**value)) {
        match runs.last_mut() {
            Some(run) if run.end == index => run.end += 1,
            _ => runs.push(index..index + 1),
        }
    }
    runs
}
