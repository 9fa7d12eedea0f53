//! Following the position of the mirror's stage through a scan, to tell a turn from jitter.

use crate::model::Direction;

/// A run of fewer samples is a stage settling, not a sweep.
const SHORTEST_SWEEP: usize = 16;
/// A step that differs from the one before by more than this share is uneven.
const STEP_TOLERANCE: f64 = 0.01;
/// A stage with no more uneven steps than this is taken for a stepper, whose position does not jitter.
const MAX_UNEVEN_STEPS_OF_STEPPER: usize = 1;
/// An encoder has turned once it has been short of its farthest position for this many samples, and by this
/// share of its travel.
const MIN_RETREAT_SAMPLES: usize = 3;
const MIN_RETREAT_SHARE: f64 = 0.02;
/// After more samples than this short of its farthest position it has turned, however little it has moved.
const MAX_RETREAT_SAMPLES: usize = 4096;

/// The way that a stage has come since its scan began. Positions are in the rig's own unit.
#[derive(Debug, Clone, Copy)]
pub struct StageTravel {
    start: f64,
    farthest: f64,
    last_step: f64,
    /// How many steps have differed from the one before.
    uneven_steps: usize,
}

impl StageTravel {
    pub fn starting_at(position: f64) -> Self {
        Self { start: position, farthest: position, last_step: 0.0, uneven_steps: 0 }
    }

    /// From the start to the farthest position; negative for a backward sweep.
    fn distance(&self) -> f64 {
        self.farthest - self.start
    }

    pub fn direction(&self) -> Direction {
        Direction::backward_if(self.farthest < self.start)
    }

    /// Notes a position without looking for a turn, where something else ends the scan.
    pub fn move_to(&mut self, position: f64) {
        self.farthest = position;
    }

    /// Follows the stage to the sample after `points` others. Gives `false`, and changes nothing, if that sample
    /// is short of the farthest position.
    pub fn advance_to(&mut self, position: f64, points: usize) -> bool {
        let step = position - self.farthest;
        let has_settled = points >= SHORTEST_SWEEP;
        if has_settled && step * self.distance() < 0.0 {
            return false;
        }
        let has_earlier_step = points >= 2;
        if has_earlier_step && (step - self.last_step).abs() > STEP_TOLERANCE * step.abs() {
            self.uneven_steps += 1;
        }
        self.farthest = position;
        self.last_step = step;
        true
    }

    /// Whether a stage that is at `position`, after `retreat_samples` short of its farthest, has turned.
    ///
    /// A stepper has turned at its first step back. An encoder may jitter, and must retreat for a while.
    pub fn has_turned(&self, position: f64, retreat_samples: usize) -> bool {
        let is_stepper = self.uneven_steps <= MAX_UNEVEN_STEPS_OF_STEPPER;
        let retreat = (position - self.farthest).abs();
        let is_clear_retreat =
            retreat_samples >= MIN_RETREAT_SAMPLES && retreat > MIN_RETREAT_SHARE * self.distance().abs();
        is_stepper || is_clear_retreat || retreat_samples > MAX_RETREAT_SAMPLES
    }
}
