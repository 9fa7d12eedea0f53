//! What was decided about a file that does not plainly say what it holds, and on which evidence.

use std::fmt;

use super::labels::{self, NamedQuantity, Strength};
use crate::model::text::{listed, quoted};
use crate::model::{Note, NoteKind, Quantity, StoredQuantity, Unit};
use crate::settings::Settings;

/// The flag that says what y is.
pub const QUANTITY_FLAG: &str = "--input-quantity";

/// The kinds of evidence, the strongest first. From `Name` on, what rests on it is a guess.
#[derive(Debug, Clone, PartialEq)]
pub enum Evidence {
    /// A flag or a setting.
    Setting(&'static str),
    /// A line of the file's header, such as `YUNITS=%T`.
    Record(String),
    /// The name of a column.
    Heading(String),
    /// A title, a comment or a sample's name.
    Name(String),
    /// What the numbers are like.
    Values(&'static str),
    Nothing,
}

impl Evidence {
    pub fn is_guess(&self) -> bool {
        matches!(self, Self::Name(_) | Self::Values(_) | Self::Nothing)
    }
}

impl fmt::Display for Evidence {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Setting(flag) => write!(f, "by {flag}"),
            Self::Record(line) => write!(f, "by the record {}", quoted(line)),
            Self::Heading(heading) => write!(f, "by the heading {}", quoted(heading)),
            Self::Name(name) => write!(f, "guessed from {}", quoted(name)),
            Self::Values(likeness) => write!(f, "guessed, since {likeness}"),
            Self::Nothing => f.write_str("assumed, since the file does not say"),
        }
    }
}

/// One decision.
#[derive(Debug, Clone, PartialEq)]
pub struct Decision {
    /// Words that can follow "read", such as `x as cm⁻¹`.
    pub conclusion: String,
    pub evidence: Evidence,
    /// The flag that decides otherwise.
    pub flag: &'static str,
}

impl fmt::Display for Decision {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.conclusion, self.evidence)
    }
}

#[derive(Debug, Clone, Default)]
pub struct Reading {
    pub decisions: Vec<Decision>,
}

impl Reading {
    /// Adds a decision, unless the same has been reached before, as it is for every column of a table.
    pub fn add(&mut self, conclusion: impl Into<String>, evidence: Evidence, flag: &'static str) {
        let conclusion = conclusion.into();
        let is_same =
            |earlier: &Decision| earlier.conclusion == conclusion && earlier.evidence.is_guess() == evidence.is_guess();
        if !self.decisions.iter().any(is_same) {
            self.decisions.push(Decision { conclusion, evidence, flag });
        }
    }

    pub fn add_unit(&mut self, unit: Unit, evidence: Evidence) {
        self.add(format!("x as {}", unit.symbol()), evidence, "--input-unit");
    }

    /// Adds that y is `stored`, and gives that back.
    pub fn add_quantity(&mut self, stored: StoredQuantity, evidence: Evidence) -> StoredQuantity {
        let name = if stored.quantity == Quantity::SingleBeam { "intensity" } else { stored.name() };
        self.add(format!("y as {name}"), evidence, QUANTITY_FLAG);
        stored
    }

    /// What y is, where a vendor's file has `label` in its field for that.
    pub fn quantity_of_label(&mut self, label: &str, settings: &Settings) -> StoredQuantity {
        match labels::quantity(label) {
            Some(NamedQuantity { stored, strength: Strength::Firm }) => stored,
            Some(NamedQuantity { stored, .. }) => self.guess_quantity(stored, Evidence::Name(label.into()), settings),
            None => self.guess_quantity(Quantity::SingleBeam.into(), Evidence::Nothing, settings),
        }
    }

    /// Gives `guess` back, and keeps that it is one, unless `settings` overrule it anyway.
    pub fn guess_quantity(&mut self, guess: StoredQuantity, evidence: Evidence, settings: &Settings) -> StoredQuantity {
        // The scale of a guess must not outlive it.
        if settings.input_quantity.is_some() { guess.quantity.into() } else { self.add_quantity(guess, evidence) }
    }

    /// The one line that tells of every guess, if there is any.
    pub fn note(&self) -> Option<Note> {
        let guesses: Vec<&Decision> = self.decisions.iter().filter(|decision| decision.evidence.is_guess()).collect();
        let in_words = |guess: &&Decision| match &guess.evidence {
            Evidence::Name(name) => format!("{} (from {})", guess.conclusion, quoted(name)),
            _ => guess.conclusion.clone(),
        };
        let mut flags: Vec<&str> = guesses.iter().map(|guess| guess.flag).collect();
        flags.dedup();
        let verb = match flags.len() {
            0 => return None,
            1 => "changes",
            _ => "change",
        };
        let kind = if flags.contains(&QUANTITY_FLAG) { NoteKind::QuantityGuessed } else { NoteKind::ReadingGuessed };
        let conclusions: Vec<String> = guesses.iter().map(in_words).collect();
        Some(Note::new(
            kind,
            format!("read {}, which is a guess; {} {verb} that", listed(&conclusions), listed(&flags)),
        ))
    }
}
