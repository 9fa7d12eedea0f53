//! Quitting and leaving, with no scan lost unasked.

use std::path::PathBuf;

use crossterm::event::{KeyCode, KeyEvent};

use crate::acquisition::{Action, RecordTo, recording_name_now};
use crate::console::prompt::{Prompt, Question};
use crate::console::state::{Departure, State};
use crate::model::{Error, Result};
use crate::snapshot::{Fallback, RunStatus};

impl State {
    pub(super) fn is_disk_failing(&self) -> bool {
        self.latest.run().is_some_and(|run| run.storage.alarm.is_some())
    }

    /// While a disk fails it asks first, unless the run is that of `record` and goes on.
    pub(super) fn quit(&mut self) {
        let ends_run = self.latest.run().is_some_and(|run| run.schedule.is_none());
        if ends_run && self.is_disk_failing() && !self.is_asking(Question::WhetherToQuit) {
            self.prompt = Some(whether_to_quit(self.latest.run()));
        } else {
            self.departure = Some(Departure::Quit);
        }
    }

    pub(super) fn is_asking(&self, question: Question) -> bool {
        self.prompt.as_ref().is_some_and(|prompt| prompt.question == question)
    }

    pub(super) fn answer_whether_to_quit(&mut self, key: KeyEvent) {
        self.prompt = None;
        match key.code {
            KeyCode::Char('y' | 'q') => self.departure = Some(Departure::Quit),
            KeyCode::Char('Q') => self.keep_scans_and_quit(),
            _ => {}
        }
    }

    /// Starts a recording if none takes the scans, since that gets all that no file has.
    pub(super) fn keep_scans_and_quit(&mut self) {
        if self.latest.run().is_some_and(|run| run.storage.file.is_none()) || self.is_disk_failing() {
            self.record_to(recording_name_now("run"));
        }
        self.quits_once_scans_are_kept = true;
    }

    pub(super) fn leave_running(&mut self) -> Result<()> {
        if !self.is_live() {
            return Err(Error::Setting("only a live instrument can be left running; q quits".into()));
        }
        self.departure = Some(Departure::LeaveRunning);
        Ok(())
    }

    /// Has the scans that no file has go to this one. In a folder, the file gets a new name.
    pub(super) fn record_to(&mut self, named: PathBuf) {
        let path = if named.is_dir() { named.join(recording_name_now("run")) } else { named };
        self.send_to_source(Action::RecordTo(RecordTo { path, force: false }));
    }

    /// Closes the prompt, and forgets the wish to quit that may have opened it.
    pub fn call_off_question(&mut self) {
        self.prompt = None;
        self.quits_once_scans_are_kept = false;
    }

    /// How the user is to go, if it is time for that. If `Q` has found no place for the scans, it asks for one.
    pub fn take_departure(&mut self) -> Option<Departure> {
        if self.departure.is_some() || !self.quits_once_scans_are_kept {
            return self.departure.take();
        }
        if let Some(RunStatus { storage, awaits_recorder, .. }) = self.latest.run() {
            if self.awaits_engine() || *awaits_recorder || storage.is_copying || self.prompt.is_some() {
                return None;
            }
            let are_kept =
                storage.file.is_some() && storage.fallback().is_none_or(|fallback| fallback == Fallback::Journal);
            if !are_kept {
                self.prompt = Some(file_for_scans());
                return None;
            }
        }
        self.quits_once_scans_are_kept = false;
        self.has_kept_scans = true;
        Some(Departure::Quit)
    }
}

pub(super) fn file_for_scans() -> Prompt {
    Prompt::new(Question::FileForScans, "record to, on a disk with room")
}

pub(super) fn whether_to_quit(run: Option<&RunStatus>) -> Prompt {
    let is_in_journal = run.is_some_and(|run| run.storage.fallback() == Some(Fallback::Journal));
    let question = if is_in_journal { "quit with scans in the journal" } else { "quit and lose the scans in memory" };
    Prompt::new(Question::WhetherToQuit, format!("{question}? y quits, Q keeps them, Esc stays"))
}
