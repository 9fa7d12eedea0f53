//! The faults of the simulated link: choosing where in a scan they strike, and damaging the bytes of a frame.

use std::ops::Range;

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use super::faults::Faults;

/// For each fault that strikes a scan, the index of the sample whose frame it strikes.
#[derive(Debug, Clone, Copy)]
pub struct FaultPlan {
    flip: Option<usize>,
    drop: Option<usize>,
    repeat: Option<usize>,
    silence: Option<usize>,
    reset: Option<usize>,
}

impl FaultPlan {
    /// The same without the faults that stop the sampler.
    pub fn without_interruptions(self) -> Self {
        Self { silence: None, reset: None, ..self }
    }

    /// The faults of the frame that has these samples.
    pub fn for_frame(&self, samples: &Range<usize>) -> FrameFaults {
        let strikes = |sample: Option<usize>| sample.is_some_and(|index| samples.contains(&index));
        FrameFaults {
            flips_bit: strikes(self.flip),
            drops_byte: strikes(self.drop),
            repeats: strikes(self.repeat),
            falls_silent: strikes(self.silence),
            resets: strikes(self.reset),
        }
    }
}

/// What happens to one frame, and to the sampler once it has sent it.
#[derive(Debug, Clone, Copy)]
pub struct FrameFaults {
    flips_bit: bool,
    drops_byte: bool,
    repeats: bool,
    pub falls_silent: bool,
    pub resets: bool,
}

/// It has random numbers of its own, so that the scans are the same with link faults as without.
pub struct LinkFaults {
    random: Pcg64,
}

impl LinkFaults {
    pub fn new(seed: u64) -> Self {
        Self { random: Pcg64::seed_from_u64(seed) }
    }

    /// Draws the faults of a scan of `points` samples.
    pub fn plan(&mut self, chances: &Faults, points: usize) -> FaultPlan {
        let mut draw = |chance: f64| self.random.random_bool(chance).then(|| self.random.random_range(0..points));
        FaultPlan {
            flip: draw(chances.flip),
            drop: draw(chances.drop),
            repeat: draw(chances.repeat),
            silence: draw(chances.silence),
            reset: draw(chances.reset),
        }
    }

    /// Damages the last frame in `wire`, which begins at `frame_start`. Its delimiter is spared.
    pub fn damage_frame(&mut self, faults: FrameFaults, wire: &mut Vec<u8>, frame_start: usize) {
        if faults.flips_bit || faults.drops_byte {
            let delimiter = wire.len() - 1;
            let byte = self.random.random_range(frame_start..delimiter);
            let bit: i32 = self.random.random_range(0..8);
            if faults.drops_byte {
                wire.remove(byte);
            } else {
                wire[byte] ^= 1 << bit;
            }
        }
        if faults.repeats {
            wire.extend_from_within(frame_start..);
        }
    }
}
