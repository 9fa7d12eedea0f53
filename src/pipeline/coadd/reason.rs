//! Why a scan is left out.

use crate::model::text::{counted, rounded};
use crate::pipeline::scan::Flaw;

/// Places are indices into the scan, and sizes are over those of the other scans.
#[derive(Debug, Clone, PartialEq)]
pub enum Reason {
    /// Nothing can be made of it, for the cause in these words.
    Unusable(String),
    WrongLength {
        own: usize,
        others: usize,
        has_burst: bool,
    },
    Flawed(Flaw),
    NoBurst,
    /// Its burst is so far from the others' that little of it overlaps theirs.
    Displaced {
        samples: usize,
    },
    Frozen {
        from: usize,
    },
    /// There is only noise where the others have signal.
    Stalled {
        from: usize,
    },
    /// A negative count is of samples that were gained.
    LostSamples {
        count: isize,
        near: usize,
    },
    Spike {
        at: usize,
    },
    Discharge {
        at: usize,
        size: f64,
    },
    Knock {
        at: usize,
        size: f64,
    },
    /// A knock or a discharge, with no good scan to tell which by.
    Disturbed {
        at: usize,
    },
    LevelJump {
        at: usize,
    },
    /// The frequency is in cycles a sample.
    Hum {
        frequency: f64,
    },
    /// A size under 1 is of a scan that is quieter than the others.
    Noise {
        size: f64,
    },
    OtherStrength {
        size: f64,
    },
    OtherSpectrum,
    /// It differed from the scans around it, and is like the last of them.
    UnlikeItsNeighbours,
}

impl Reason {
    /// Whether the scan is sound, but of another sample or another source.
    pub fn is_other_light(&self) -> bool {
        matches!(self, Self::NoBurst | Self::OtherStrength { .. } | Self::OtherSpectrum)
    }

    /// `step` is the centimetres between samples, if they are known.
    pub fn in_words(&self, step: Option<f64>) -> String {
        match *self {
            Self::Unusable(ref words) => words.clone(),
            Self::WrongLength { own, others, has_burst } => {
                let also = if has_burst { "" } else { ", and no centre burst" };
                format!("wrong length: {own} samples where the others have {others}{also}")
            }
            Self::Flawed(flaw) => flaw.reason().into(),
            Self::NoBurst => "no centre burst, as if the beam were blocked".into(),
            Self::Displaced { samples } => format!("its burst is {samples} samples from the others'"),
            Self::Frozen { from } => format!("frozen from sample {from}, with one value again and again"),
            Self::Stalled { from } => format!("only noise from about sample {from}, as if the mirror had frozen"),
            Self::LostSamples { count, near } => {
                let verb = if count > 0 { "lost" } else { "gained" };
                format!("{verb} {} near sample {near}, which shifts the rest", counted(count.unsigned_abs(), "sample"))
            }
            Self::Spike { at } => format!("a spike at sample {at}"),
            Self::Discharge { at, size } => {
                format!("a discharge or glitch at sample {at}, {} times the burst", rounded(size, 2))
            }
            Self::Knock { at, size } => {
                format!("a knock or vibration at sample {at}, {} times the burst", rounded(size, 2))
            }
            Self::Disturbed { at } => format!("a knock or a discharge at sample {at}"),
            Self::LevelJump { at } => format!("its level jumps near sample {at}"),
            Self::Hum { frequency } => format!("hum {}", place_of_hum(frequency, step)),
            Self::Noise { size } => format!("unlike the others: {} times their noise", rounded(size, 2)),
            Self::OtherStrength { size } => {
                format!(
                    "unlike the others: {} times their signal, as if the sample or source had changed",
                    rounded(size, 3)
                )
            }
            Self::OtherSpectrum => "unlike the others: another spectrum, as if the sample or source had changed".into(),
            Self::UnlikeItsNeighbours => "unlike the others when it arrived".into(),
        }
    }

    /// What to do if it is the lot of many scans.
    pub fn cure(&self) -> &'static str {
        match self {
            Self::Unusable(_) | Self::WrongLength { .. } | Self::LostSamples { .. } => {
                "check the link and the sampler, which lose samples"
            }
            Self::Flawed(flaw) => flaw.cure(),
            Self::Frozen { .. } => Flaw::Frozen.cure(),
            Self::Displaced { .. } | Self::Stalled { .. } => {
                "check the mirror's drive, and the markers or the scan-length that end a scan"
            }
            Self::Spike { .. }
            | Self::LevelJump { .. }
            | Self::Disturbed { .. }
            | Self::Discharge { .. }
            | Self::Hum { .. }
            | Self::Noise { .. } => "check the cables and the grounding",
            Self::Knock { .. } => "keep vibration from the bench",
            Self::NoBurst | Self::OtherStrength { .. } | Self::OtherSpectrum | Self::UnlikeItsNeighbours => {
                "measure again with the sample in place and the source settled"
            }
        }
    }
}

/// Such as `at 1200 cm⁻¹`, for a `frequency` in cycles a sample.
pub fn place_of_hum(frequency: f64, step: Option<f64>) -> String {
    match step {
        Some(step) => format!("at {} cm⁻¹", rounded(frequency / step, 3)),
        None => format!("with a period of {} samples", rounded(1.0 / frequency, 3)),
    }
}
