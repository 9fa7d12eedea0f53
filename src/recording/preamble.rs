//! The preamble: the instrument, settings and measurement in force. No scan can be understood without them,
//! so each is written in two chunks: damage to one chunk cannot take both.

use crate::model::{Event, Instrument, TimedEvent};

#[derive(Clone)]
struct Statement {
    timed: TimedEvent,
    /// Whether it has been written a second time.
    is_repeated: bool,
}

#[derive(Clone, Default)]
pub struct Preamble {
    instrument: Option<Statement>,
    settings: Option<Statement>,
    measurement: Option<Statement>,
}

impl Preamble {
    /// Takes note of an event. `false` if it only says what is in force already, and need not be written.
    pub fn update(&mut self, timed: &TimedEvent) -> bool {
        let in_force = match timed.event {
            Event::Instrument(_) => &mut self.instrument,
            Event::Settings(_) => &mut self.settings,
            Event::Measurement(_) => &mut self.measurement,
            Event::Samples(_) | Event::ScanEnd(_) | Event::Fault(_) | Event::End(_) => return true,
        };
        if in_force.as_ref().is_some_and(|statement| statement.timed.event == timed.event) {
            return false;
        }
        *in_force = Some(Statement { timed: timed.clone(), is_repeated: false });
        true
    }

    pub fn events(&self) -> impl Iterator<Item = &TimedEvent> {
        let statements = [&self.instrument, &self.settings, &self.measurement].into_iter().flatten();
        statements.map(|statement| &statement.timed)
    }

    pub(super) fn instrument(&self) -> Option<&Instrument> {
        match &self.instrument.as_ref()?.timed.event {
            Event::Instrument(instrument) => Some(instrument),
            _ => None,
        }
    }

    /// The next event that stands in only one chunk. The caller must write it again.
    pub(super) fn next_to_repeat(&mut self) -> Option<Event> {
        let mut statements = [&mut self.instrument, &mut self.settings, &mut self.measurement].into_iter().flatten();
        let statement = statements.find(|statement| !statement.is_repeated)?;
        statement.is_repeated = true;
        Some(statement.timed.event.clone())
    }
}
