//! A spectrum as bands are looked for in it: bands up, no gaps, and the noise of every point.

use std::ops::Range;

#[derive(Debug, Clone)]
pub struct UprightTrace {
    /// Rising positions.
    pub x: Vec<f64>,
    /// Absorbance or intensity, in which bands add.
    pub y: Vec<f64>,
    /// The RMS noise of each value.
    pub noise: Vec<f64>,
    /// A long mean has the noise of one point in so many.
    pub points_sharing_noise: f64,
}

/// The mean of some neighbouring points.
#[derive(Debug, Clone, Copy)]
pub struct MeanPoint {
    pub x: f64,
    pub y: f64,
    /// The RMS noise of that mean.
    pub noise: f64,
}

impl UprightTrace {
    pub fn last(&self) -> usize {
        self.x.len() - 1
    }

    /// The index of the point that is nearest to `x`.
    pub fn nearest(&self, x: f64) -> usize {
        let above = self.x.partition_point(|own| *own < x).min(self.last());
        let below = above.saturating_sub(1);
        if x - self.x[below] < self.x[above] - x { below } else { above }
    }

    /// The points from the one nearest to `low` to the one nearest to `high`.
    pub fn between(&self, low: f64, high: f64) -> Range<usize> {
        self.nearest(low)..self.nearest(high) + 1
    }

    /// The distance between the points at `index`.
    pub fn step_at(&self, index: usize) -> f64 {
        let before = index.saturating_sub(1);
        let after = (index + 1).min(self.last());
        (self.x[after] - self.x[before]) / (after - before) as f64
    }

    /// By how much the mean of so many neighbouring points lowers their noise.
    pub fn noise_factor(&self, points: usize) -> f64 {
        (self.points_sharing_noise / (points as f64 + self.points_sharing_noise - 1.0)).sqrt()
    }

    pub fn mean_of(&self, points: Range<usize>) -> MeanPoint {
        // One pass with three sums takes a third of the time of three passes.
        let mut sum = MeanPoint { x: 0.0, y: 0.0, noise: 0.0 };
        for index in points.clone() {
            sum.x += self.x[index];
            sum.y += self.y[index];
            sum.noise += self.noise[index];
        }
        let count = points.len() as f64;
        MeanPoint { x: sum.x / count, y: sum.y / count, noise: sum.noise / count * self.noise_factor(points.len()) }
    }

    /// The points within `reach` of the one at `centre`.
    pub fn around(&self, centre: usize, reach: f64) -> Range<usize> {
        let points_each_side = (reach / self.step_at(centre)) as usize;
        centre.saturating_sub(points_each_side)..centre.saturating_add(points_each_side).min(self.last()) + 1
    }

    /// The mean of the points within `reach` of `x`, or else the nearest.
    pub fn mean_near(&self, x: f64, reach: f64) -> MeanPoint {
        self.mean_of(self.around(self.nearest(x), reach))
    }
}
