//! Wording the question of each prompt, and acting on its answer.

use std::path::Path;
use std::sync::Arc;
use std::time::SystemTime;

use crossterm::event::{KeyCode, KeyEvent};

use super::departure::{file_for_scans, whether_to_quit};
use crate::acquisition::{Command, Target, free_name, time_stamp};
use crate::console::prompt::{Choice, Prompt, Question};
use crate::console::state::State;
use crate::model::text::quoted;
use crate::model::{Error, Interval, Result, Role};
use crate::platform::expand_home;
use crate::sampler::{ports, simulator};
use crate::settings::{Key, Span, with_absolute_path};

/// The most characters of a title that go into the name of an export.
const MAX_STEM_LEN: usize = 60;

/// Limits on a typed range, within which the arithmetic of a plot holds.
const MAX_RANGE_END: f64 = 1e100;
const MIN_RANGE_WIDTH: f64 = 1e-100;
const MIN_RELATIVE_RANGE_WIDTH: f64 = 1e-9;

impl State {
    /// Opens a prompt. Fails if the question makes no sense for this source.
    pub(super) fn ask(&mut self, question: Question) -> Result<()> {
        let prompt = match question {
            Question::SelectedSetting => return self.ask(Question::Setting(self.selected_setting)),
            Question::Setting(name) => {
                self.tell(Key::named(name)?.help);
                Prompt::new(question, name).suggesting(self.settings().get(name).unwrap_or_default())
            }
            Question::SampleName => {
                if !self.is_live() {
                    return Err(Error::Setting("that needs a live instrument; open a port with o".into()));
                }
                Prompt::new(question, format!("name of the sample, for {} scans", self.settings().measure_scans))
            }
            Question::ClearBeam => Prompt::new(question, "take the sample out of the beam, then press Enter"),
            Question::ExportPath => {
                Prompt::new(question, "export to (.csv .jdx .npy .svg)").suggesting(export_name(self.shown.title()))
            }
            Question::SourceToOpen => {
                self.check_source_can_be_closed()?;
                Prompt::new(question, "open (↑ ↓ choose, Tab completes)").offering(sources_to_open()?)
            }
            Question::ScanNumber => {
                let Some(playback) = self.playback() else {
                    return Err(Error::Setting("that is for a recording; open one with o".into()));
                };
                Prompt::new(question, format!("go to scan, from 1 to {}", playback.scans))
            }
            Question::RangeOfX => Prompt::new(question, "show from:to"),
            Question::RangeOfY => Prompt::new(question, "y from:to"),
            Question::FileForScans => file_for_scans(),
            Question::WhetherToQuit => whether_to_quit(self.latest.run()),
        };
        self.prompt = Some(prompt);
        Ok(())
    }

    fn check_source_can_be_closed(&self) -> Result<()> {
        let obstacle = match self.latest.run() {
            Some(run) if run.schedule.is_some() => "this console is record's, and opens nothing else; q leaves it",
            Some(run) if run.storage.in_memory > 0 => "that would lose the scans in memory; r names a file for them",
            _ => return Ok(()),
        };
        Err(Error::Setting(obstacle.into()))
    }

    /// An answer that is refused stays, to be mended.
    pub(super) fn press_in_prompt(&mut self, key: KeyEvent) -> Result<()> {
        let Some(prompt) = &mut self.prompt else { return Ok(()) };
        match key.code {
            KeyCode::Enter => {
                let question = prompt.question;
                let answer = prompt.text.trim().to_string();
                self.act_on_answer(question, &answer)?;
                self.prompt = None;
            }
            KeyCode::Esc => self.call_off_question(),
            _ => prompt.edit(key),
        }
        Ok(())
    }

    fn act_on_answer(&mut self, question: Question, answer: &str) -> Result<()> {
        match question {
            Question::SampleName => self.measure(Role::Sample, answer),
            Question::ClearBeam => self.measure(Role::Background, ""),
            // To any of the rest, an empty answer only closes the prompt.
            _ if answer.is_empty() => {}
            Question::Setting(name) => {
                let working_folder = Path::new("");
                self.change_setting(name, with_absolute_path(name, answer.into(), working_folder))?;
            }
            // `ask` has put the setting's own question in the place of the first, and one key answers the second.
            Question::SelectedSetting | Question::WhetherToQuit => {}
            Question::FileForScans => self.record_to(expand_home(answer)),
            Question::ExportPath => {
                self.send(Command::Export { path: expand_home(answer), snapshot: Arc::clone(&self.shown) });
            }
            Question::SourceToOpen => self.send(Command::Open(Target::named(&expand_home(answer)))),
            Question::ScanNumber => self.seek_to_scan(parse_scan_number(answer)?),
            Question::RangeOfX => {
                let range = parse_range(answer)?;
                self.change_viewport(|viewport, _| viewport.fix_x(range));
            }
            Question::RangeOfY => {
                let range = parse_range(answer)?;
                self.change_viewport(|viewport, _| viewport.fix_y(range));
            }
        }
        Ok(())
    }
}

/// A free name for an export, made of the spectrum's title, or of the time if that title is a port's path.
fn export_name(title: &str) -> String {
    let title = if title.starts_with('/') { time_stamp(SystemTime::now()) } else { title.into() };
    let made_safe = |letter: char| if letter.is_alphanumeric() || letter == '-' { letter } else { '_' };
    let stem: String = title.chars().take(MAX_STEM_LEN).map(made_safe).collect();
    free_name(&stem, "csv").display().to_string()
}

/// The serial ports, the simulator, and the files in the working folder.
fn sources_to_open() -> Result<Vec<Choice>> {
    let mut choices = Vec::new();
    for port in ports::list()? {
        choices.push(Choice { text: port.path.clone(), description: port.description() });
    }
    choices.push(Choice { text: simulator::NAME.into(), description: "the simulated instrument".into() });
    choices.extend(Choice::of_paths(""));
    Ok(choices)
}

fn parse_scan_number(text: &str) -> Result<u64> {
    text.parse().map_err(|_| Error::Setting(format!("{} is not a scan's number", quoted(text))))
}

/// A range as `--range` takes it, but always in the plot's own unit.
fn parse_range(text: &str) -> Result<Interval> {
    // The ends of a plot may be negative, so the hyphen in `1 -1` is a sign.
    let is_number = |word: &str| word.parse::<f64>().is_ok();
    let with_colon = match text.split_whitespace().collect::<Vec<_>>()[..] {
        [first, second] if is_number(first) && is_number(second) => format!("{first}:{second}"),
        _ => text.into(),
    };
    let is_drawable = |span: &Span| {
        let is_wide_enough = span.high - span.low > MIN_RELATIVE_RANGE_WIDTH * span.low.abs() + MIN_RANGE_WIDTH;
        is_wide_enough && span.low.abs().max(span.high.abs()) < MAX_RANGE_END
    };
    let advice = match Span::from_text(&with_colon).map_err(Error::Setting)?.filter(is_drawable) {
        Some(Span { low, high, unit: None }) => return Ok(Interval { low, high }),
        Some(_) => "has a unit; write the ends in the plot's own, without it",
        None => "is not a range; write two different ends, such as 1400:1700",
    };
    Err(Error::Setting(format!("{} {advice}", quoted(text))))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_range_is_typed_as_in_a_flag_and_its_ends_may_be_negative() {
        let ends = |text: &str| parse_range(text).map(|range| (range.low, range.high)).unwrap();
        for text in ["400:4000", "400 4000", "4000-400", "4000 - 400", "400 to 4000", "[400, 4000]", "4e2:4E3"] {
            assert_eq!(ends(text), (400.0, 4000.0), "{text}");
        }
        for text in ["-1:-0.5", "-1 -0.5", "-0.5  -1", "-1,0:-0,5", "[-1, -0.5]", "-1 to -5e-1"] {
            assert_eq!(ends(text), (-1.0, -0.5), "{text}");
        }
        let refusals = [
            ("2:15um", "has a unit"),
            ("400:4,000", "decimals or thousands"),
            ("400", "not a range"),
            ("1:1.0000000001", "not a range"),
            ("0:1e100", "not a range"),
            ("0 nan", "not a range"),
        ];
        for (text, cause) in refusals {
            assert!(parse_range(text).unwrap_err().to_string().contains(cause), "{text}");
        }
    }
}
