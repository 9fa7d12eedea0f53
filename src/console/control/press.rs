//! From a key to what it does.

use crossterm::event::{KeyCode, KeyEvent};

use crate::acquisition::{Action as SourceAction, Command};
use crate::console::action::Action;
use crate::console::keys::action_of;
use crate::console::prompt::{Question, has_control};
use crate::console::state::State;
use crate::model::{Result, Role};

impl State {
    /// Does what `key` asks for. If that fails, the message line says why.
    pub fn press(&mut self, key: KeyEvent) {
        self.notice = None;
        if let Err(error) = self.obey_key(key) {
            self.notice = Some(error.into());
        }
    }

    fn obey_key(&mut self, key: KeyEvent) -> Result<()> {
        let control = has_control(key);
        match key.code {
            KeyCode::Char('c') if control => self.quit(),
            KeyCode::Char('l') if control => self.needs_repaint = true,
            _ if self.is_asking(Question::WhetherToQuit) => self.answer_whether_to_quit(key),
            _ if self.prompt.is_some() => self.press_in_prompt(key)?,
            _ if control => {}
            code => {
                if let Some(action) = action_of(code) {
                    self.perform(action)?;
                }
            }
        }
        Ok(())
    }

    fn perform(&mut self, action: Action) -> Result<()> {
        match action {
            Action::Ask(question) => self.ask(question)?,

            Action::MeasureBackground => self.prepare_background()?,
            Action::StartAgain => self.start_again(),
            Action::ToggleMonitor => self.toggle_monitor(),
            Action::ToggleRecording if self.is_disk_failing() => self.ask(Question::FileForScans)?,
            Action::ToggleRecording => self.send_to_source(SourceAction::Record),
            Action::RecoverJournals => self.send(Command::Recover),
            Action::Download => self.send_to_source(SourceAction::Download { erase: false }),
            Action::DownloadAndErase => self.send_to_source(SourceAction::Download { erase: true }),

            Action::PlayOrFreeze => self.play_or_freeze(),
            Action::StepScans(steps) => self.send_to_source(SourceAction::Step(steps)),
            Action::StepMeasurements(steps) => self.send_to_source(SourceAction::StepMeasurement(steps)),
            Action::SeekBy(share) => self.seek_by(share),
            Action::MultiplySpeed(factor) => self.send_to_source(SourceAction::Speed(factor)),

            Action::Cycle(name, steps) => self.cycle_setting(name, steps)?,
            Action::SelectOrScroll(rows) => self.select_or_scroll(rows),
            Action::Nudge(steps) => self.nudge_selected_setting(steps)?,
            Action::ResetSetting => self.reset_setting(self.selected_setting),
            Action::Undo => self.undo(),
            Action::SaveSettings => self.save_settings()?,

            Action::MoveCursor(direction) => {
                self.change_viewport(|viewport, curve| viewport.move_cursor(curve, direction))
            }
            Action::JumpToPeak(direction) => self.jump_to_peak(direction),
            Action::TogglePeakLabels => self.labels_peaks = !self.labels_peaks,
            Action::Zoom(factor) => self.change_viewport(|viewport, curve| viewport.zoom(curve, factor)),
            Action::Pan(direction) => self.change_viewport(|viewport, curve| viewport.pan(curve, direction)),
            Action::ToggleFixedY => self.change_viewport(|viewport, _| viewport.is_y_fixed = !viewport.is_y_fixed),
            Action::AutomaticRanges => self.free_ranges(),
            Action::SwitchFocus => self.switch_focus(),
            Action::ToggleFullScreen => self.toggle_full_screen(),
            Action::PinOrSubtract => self.pin_or_subtract()?,
            Action::Unpin => self.set_comparison(None),
            Action::ToggleVendorSpectrum => self.toggle_vendor_spectrum(),

            Action::Show(page) => self.toggle_page(page),
            Action::NextFitShape => self.next_fit_shape(),
            Action::ToggleLog => self.is_log_toggled = !self.is_log_toggled,
            Action::Back => self.go_back(),
            Action::Quit => self.quit(),
            Action::KeepScansAndQuit => self.keep_scans_and_quit(),
            Action::LeaveRunning => self.leave_running()?,
        }
        Ok(())
    }

    /// Asks the user to clear the beam, unless a shuttle does that.
    fn prepare_background(&mut self) -> Result<()> {
        if self.is_live() && !self.latest.source.instrument.shuttle {
            return self.ask(Question::ClearBeam);
        }
        self.measure(Role::Background, "");
        Ok(())
    }
}
