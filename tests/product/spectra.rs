//! Measuring and comparing the spectra that the program prints.

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Point {
    pub x: f64,
    pub y: f64,
}

/// The point with the largest y.
pub fn highest(spectrum: &[Point]) -> Point {
    let with_values = spectrum.iter().filter(|point| point.y.is_finite());
    *with_values.max_by(|a, b| a.y.total_cmp(&b.y)).unwrap()
}

/// The RMS difference of two spectra on one grid, over the peak of the second, which may run in either direction.
#[track_caller]
pub fn disagreement(ours: &[Point], theirs: &[Point]) -> f64 {
    let mut theirs = theirs.to_vec();
    theirs.sort_by(|a, b| a.x.total_cmp(&b.x));
    assert_eq!(ours.len(), theirs.len());
    let mut sum_of_squares = 0.0;
    for (our_point, their_point) in ours.iter().zip(&theirs) {
        assert!((our_point.x - their_point.x).abs() < 2e-3, "the axes differ");
        sum_of_squares += (our_point.y - their_point.y).powi(2);
    }
    (sum_of_squares / ours.len() as f64).sqrt() / highest(&theirs).y
}

#[track_caller]
pub fn assert_near(found: f64, expected: f64, tolerance: f64) {
    assert!((found - expected).abs() < tolerance, "{found} is not within {tolerance} of {expected}");
}
