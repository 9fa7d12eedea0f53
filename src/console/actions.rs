//! What each key does to the state.

use std::sync::Arc;

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

use super::keys::{Action, action_of};
use super::prompt::Question;
use super::state::{Exit, Page, Pane, State};
use super::viewport::Viewport;
use crate::acquisition::{self, Command};
use crate::dsp::bands::fit::Shape;
use crate::model::{Error, Result, Role};
use crate::snapshot::{CompareWith, Curve};

impl State {
    pub fn press(&mut self, key: KeyEvent) {
        self.message = None;
        // AltGr arrives on Windows as Control and Alt together.
        let control = key.modifiers & (KeyModifiers::CONTROL | KeyModifiers::ALT) == KeyModifiers::CONTROL;
        let done = match (key.code, self.prompt.is_some()) {
            (KeyCode::Char('c'), _) if control => self.act(Action::Quit(Exit::Leave)),
            (KeyCode::Char('l'), _) if control => {
                self.redraw = true;
                Ok(())
            }
            (code, true) => self.edit_prompt(code, control),
            (code, false) => action_of(code).filter(|_| !control).map_or(Ok(()), |action| self.act(action)),
        };
        if let Err(error) = done {
            self.message = Some((error.to_string(), true));
        }
    }

    pub fn order(&mut self, action: acquisition::Action) {
        self.send(Command::Source(action));
    }

    pub fn measure(&mut self, role: Role, name: String, counted: bool) {
        let target = counted.then(|| self.settings().measure_scans as u32);
        self.held = false;
        self.order(acquisition::Action::Measure { role, name, target });
    }

    /// Changes the view of the plot that has the focus.
    pub fn steer(&mut self, change: impl FnOnce(&mut Viewport, &Curve)) {
        if let Some(curve) = self.curve(self.pane()).cloned() {
            change(&mut self.viewports[self.pane() as usize], &curve);
        }
    }

    fn compare_with(&mut self, other: Option<CompareWith>, difference: bool) {
        (self.other, self.difference) = (other, difference);
        self.want();
    }

    fn pin(&mut self) -> Result<()> {
        let spectrum =
            Arc::clone(&self.shown.spectrum().ok_or(Error::Data("there is no spectrum to pin yet".into()))?.spectrum);
        if self.other.is_none() {
            self.pinned_with = self.shown.settings.processing();
            self.tell("pinned; change a setting to compare, c shows the difference, C drops it");
        }
        self.compare_with(
            self.other.clone().or(Some(CompareWith::Pinned(spectrum))),
            self.other.is_some() && !self.difference,
        );
        Ok(())
    }

    fn show(&mut self, page: Page) {
        (self.page, self.scroll, self.full_screen) = (page, 0, false);
        (self.viewports[Pane::Detail as usize], self.peak_hold) = Default::default();
        self.want();
    }

    fn next_fit(&mut self) {
        self.fit = Shape::NAMES.get(self.fit.map_or(0, |shape| shape as usize + 1)).map(|named| named.1);
        self.show(Page::Peaks);
    }

    fn jump(&mut self, by: f64) {
        let extras = Arc::clone(&self.shown.readouts);
        self.focus = Pane::Spectrum;
        if self.pane() == Pane::Spectrum {
            self.steer(|view, curve| view.jump(curve, &extras.peaks, by));
        }
    }

    /// How far a page that is a list can be scrolled, at most.
    fn scroll_limit(&self) -> Option<usize> {
        match self.page {
            Page::Help => Some(super::keys::bindings().count() / 2),
            Page::Peaks => Some(self.shown.readouts.peaks.len()),
            Page::Scans => Some(
                self.shown.source.screening.reasons.len()
                    + self.shown.processed().map_or(0, |outcome| outcome.notes.len()),
            ),
            _ => None,
        }
    }

    fn quit(&mut self, exit: Exit) {
        if exit == Exit::Keep && self.latest.run().is_some_and(|run| run.storage.file.is_none()) {
            self.order(acquisition::Action::Record);
        }
        self.exit = Some(exit);
    }

    pub fn act(&mut self, action: Action) -> Result<()> {
        let is_watching = self.latest.source.measurement.as_ref().is_some_and(|it| it.role == Role::Monitor);
        match action {
            Action::Cycle(name, by) => self.cycle(name, by)?,
            Action::Select(by) => match self.scroll_limit() {
                Some(limit) => self.scroll = self.scroll.saturating_add_signed(3 * by).min(limit),
                None => self.select(by),
            },
            Action::Nudge(by) => self.nudge(by)?,
            Action::Reset => self.change(self.selected, None)?,
            Action::Undo => self.undo(),
            Action::Save => self.save()?,
            Action::Ask(question) => self.ask(question)?,
            Action::Background if self.latest.run().is_some() && !self.latest.source.instrument.shuttle => {
                self.ask(Question::ClearBeam)?
            }
            Action::Background => self.measure(Role::Background, String::new(), true),
            Action::Monitor => {
                self.measure(if is_watching { Role::Sample } else { Role::Monitor }, String::new(), false)
            }
            Action::Record => self.order(acquisition::Action::Record),
            Action::Cursor(by) => self.steer(|view, curve| view.move_cursor(curve, by)),
            Action::Zoom(factor) => self.steer(|view, curve| view.zoom(curve, factor)),
            Action::Pan(share) => self.steer(|view, curve| view.pan(curve, share)),
            Action::Whole => {
                self.peak_hold = 0.0;
                self.steer(|view, _| view.free());
            }
            Action::FixY => self.steer(|view, _| view.fixed_y = !view.fixed_y),
            Action::Focus => {
                self.focus = if self.focus == Pane::Spectrum { Pane::Interferogram } else { Pane::Spectrum }
            }
            Action::FullScreen => {
                let was = self.full_screen;
                self.show(Page::Plots);
                self.full_screen = !was;
            }
            Action::Hold if self.playback().is_some() => self.order(acquisition::Action::PlayPause),
            Action::Hold => self.held = !self.held && self.latest.run().is_some(),
            Action::Pin => self.pin()?,
            Action::Unpin => self.compare_with(None, false),
            Action::Stored if self.latest.source.vendor_spectra.is_empty() => {
                self.tell("this source stores no spectrum of the vendor's beside its interferogram")
            }
            Action::Stored => self
                .compare_with((!matches!(self.other, Some(CompareWith::Vendor))).then_some(CompareWith::Vendor), false),
            Action::Jump(by) => self.jump(by),
            Action::Labels => self.labels = !self.labels,
            Action::Fit => self.next_fit(),
            Action::Step(by) => self.order(acquisition::Action::Step(by)),
            Action::Take(by) => self.order(acquisition::Action::StepMeasurement(by)),
            Action::Skip(share) => {
                let here = self.playback().map_or(0.0, |at| at.place as f64 / at.scans.max(1) as f64);
                self.order(acquisition::Action::Seek(here + share));
            }
            Action::Speed(factor) => self.order(acquisition::Action::Speed(factor)),
            Action::Show(page) => self.show(if self.page == page { Page::Plots } else { page }),
            Action::Log => self.log = !self.log,
            Action::Back if self.page != Page::Plots || self.full_screen => self.show(Page::Plots),
            Action::Back => self.steer(|view, _| view.cursor = None),
            Action::Download(erase) => self.order(acquisition::Action::Download { erase }),
            Action::Recover => self.send(Command::Recover),
            Action::Quit(exit) => self.quit(exit),
        }
        Ok(())
    }
}
