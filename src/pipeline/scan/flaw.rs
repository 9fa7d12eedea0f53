//! What a scan shows to be wrong with it by itself, whatever the others are like.

use crate::model::NoteKind;

/// From bad to worse.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Flaw {
    Spiked,
    /// It has a knock or a discharge. That is looked for only where too few scans can be compared.
    Disturbed,
    Frozen,
    Clipped,
    BeyondRange,
}

impl Flaw {
    pub fn reason(self) -> &'static str {
        match self {
            Self::Spiked => "spikes, too many to mend",
            Self::Disturbed => "a knock or a discharge",
            Self::Frozen => "frozen, with one value again and again",
            Self::Clipped => "clipped at the converter's limit",
            Self::BeyondRange => "values beyond the converter's range",
        }
    }

    pub fn cure(self) -> &'static str {
        match self {
            Self::Spiked => "check the cables and the grounding, and take more scans",
            Self::Disturbed => "measure again, with three scans or more",
            Self::Frozen => "check the converter and its link, or cut off what is only padding",
            Self::Clipped => "lower the gain or dim the beam",
            Self::BeyondRange => "correct the converter setting, or see whether signed values are printed as unsigned",
        }
    }

    /// That of the warning on a spectrum that comes from such scans.
    pub fn note_kind(self) -> NoteKind {
        match self {
            Self::Spiked => NoteKind::Spikes,
            Self::Disturbed => NoteKind::Disturbance,
            Self::Frozen => NoteKind::Frozen,
            Self::Clipped => NoteKind::Clipped,
            Self::BeyondRange => NoteKind::BeyondRange,
        }
    }
}
