//! Why data cannot be transformed as the settings ask.

use crate::model::Error;

/// What a phase method needs, and some data lack.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum PhaseNeed {
    /// An interferogram of the background, whose phase is to be used.
    Background,
    /// As many samples before ZPD as after it.
    BothSidesOfZpd,
    /// At least so many samples on each side of ZPD.
    SamplesAroundZpd(usize),
    CentreBurst,
}

#[derive(Debug, Clone)]
pub struct Refusal {
    /// The cause and the remedy, for the user.
    pub error: Error,
    /// `None` if the phase method is not the cause.
    pub unmet_need: Option<PhaseNeed>,
}

impl Refusal {
    pub fn for_lack_of(need: PhaseNeed, error: Error) -> Self {
        Self { error, unmet_need: Some(need) }
    }
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        Self { error, unmet_need: None }
    }
}

impl From<Refusal> for Error {
    fn from(refusal: Refusal) -> Self {
        refusal.error
    }
}
