//! Questions that are answered with a line of text.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;

use crossterm::event::KeyCode;

use super::state::State;
use crate::acquisition::{Action, Command, Target};
use crate::acquisition::{free_name, time_stamp};
use crate::model::text::quoted;
use crate::model::{Error, Result, Role};

const MAX_ANSWER: usize = 4096;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Question {
    Setting(&'static str),
    /// The setting that is selected.
    Selected,
    Name,
    ClearBeam,
    Export,
    Open,
    Seek,
    Range,
    RangeY,
}

#[derive(Debug, Clone)]
pub struct Prompt {
    question: Question,
    pub label: String,
    pub text: String,
    /// Whether the text is still the suggestion, which typing replaces.
    pub suggested: bool,
    /// What ↑ and ↓ go through, each with a description.
    pub choices: Vec<(String, String)>,
}

fn at_home(text: &str) -> PathBuf {
    text.strip_prefix("~/").zip(crate::platform::home_folder()).map_or(text.into(), |(rest, home)| home.join(rest))
}

/// The files whose path begins with `text`.
fn completions(text: &str) -> Vec<(String, String)> {
    let (folder, start) = text.split_at(text.rfind(std::path::is_separator).map_or(0, |at| at + 1));
    let entries = std::fs::read_dir(Path::new(".").join(at_home(folder))).into_iter().flatten().flatten().take(10_000);
    let named = entries
        .filter_map(|entry| Some(entry.file_name().into_string().ok()? + if entry.path().is_dir() { "/" } else { "" }));
    let wanted = named.filter(|name| name.starts_with(start) && (!name.starts_with('.') || !start.is_empty()));
    let mut found: Vec<_> = wanted.map(|name| (format!("{folder}{name}"), String::new())).collect();
    found.sort();
    found
}

fn two_ends(text: &str) -> Result<(f64, f64)> {
    let number = |end: &str| end.trim().parse::<f64>().ok().filter(|value| value.abs() < 1e100);
    let ends = text
        .split_once([':', ' '])
        .and_then(|(a, b)| number(a).zip(number(b)))
        .filter(|(a, b)| (a - b).abs() > 1e-9 * a.abs() + 1e-100);
    let (a, b) = ends.ok_or_else(|| {
        Error::Setting(format!("{} is not a range; write two different ends, such as 1400:1700", quoted(text)))
    })?;
    Ok((a.min(b), a.max(b)))
}

impl Prompt {
    fn complete(&mut self) {
        self.choices = completions(if self.suggested { "" } else { &self.text });
        if let Some(((first, _), (last, _))) = self.choices.first().zip(self.choices.last()) {
            self.text = first.chars().zip(last.chars()).take_while(|(a, b)| a == b).map(|(a, _)| a).collect();
        }
    }

    fn choose(&mut self, forward: bool) {
        let (count, at) = (self.choices.len(), self.choices.iter().position(|choice| choice.0 == self.text));
        let next = at.map_or(0, |at| (at + if forward { 1 } else { count - 1 }) % count);
        self.choices.get(next).into_iter().for_each(|choice| self.text.clone_from(&choice.0));
    }
}

impl State {
    pub fn ask(&mut self, question: Question) -> Result<()> {
        let (settings, mut choices) = (self.settings(), Vec::new());
        let refuse = |why: &str| Err(Error::Setting(why.into()));
        let (label, text) = match question {
            Question::Selected => return self.ask(Question::Setting(self.selected)),
            Question::Setting(name) => {
                self.tell(crate::settings::Key::named(name)?.help);
                (name.into(), settings.get(name).unwrap_or_default())
            }
            Question::Name if self.latest.run().is_none() => {
                return refuse("that needs a live instrument; open a port with o");
            }
            Question::Name => (format!("name of the sample, for {} scans", settings.measure_scans), String::new()),
            Question::ClearBeam => ("take the sample out of the beam, then press Enter".into(), String::new()),
            Question::Export => {
                let title = if self.shown.title().starts_with('/') {
                    time_stamp(SystemTime::now())
                } else {
                    self.shown.title().into()
                };
                let stem: String =
                    title.chars().take(60).map(|c| if c.is_alphanumeric() || c == '-' { c } else { '_' }).collect();
                ("export to (.csv .jdx .npy .svg)".into(), free_name(&stem, "csv").display().to_string())
            }
            Question::Open => {
                choices
                    .extend(crate::sampler::ports::list()?.iter().map(|port| (port.path.clone(), port.description())));
                choices.push((crate::sampler::simulator::NAME.into(), "the simulated instrument".into()));
                choices.extend(completions(""));
                ("open (↑ ↓ choose, Tab completes)".into(), String::new())
            }
            Question::Seek => match self.playback() {
                Some(playback) => (format!("go to scan, from 1 to {}", playback.scans), String::new()),
                None => return refuse("that is for a recording; open one with o"),
            },
            Question::Range => ("show from:to".into(), String::new()),
            Question::RangeY => ("y from:to".into(), String::new()),
        };
        self.prompt = Some(Prompt { question, label, text, suggested: true, choices });
        Ok(())
    }

    fn answer(&mut self, question: Question, text: &str) -> Result<()> {
        match question {
            Question::Name => self.measure(Role::Sample, text.into(), true),
            Question::ClearBeam => self.measure(Role::Background, String::new(), true),
            _ if text.is_empty() => {}
            Question::Setting(name) => {
                self.change(name, Some(crate::settings::with_absolute_path(name, text.into(), Path::new(""))))?
            }
            Question::Selected => {}
            Question::Export => self.send(Command::Export { path: at_home(text), snapshot: Arc::clone(&self.shown) }),
            Question::Open => self.send(Command::Open(Target::named(&at_home(text)))),
            Question::Seek => {
                let scan: u64 =
                    text.parse().map_err(|_| Error::Setting(format!("{} is not a scan's number", quoted(text))))?;
                self.order(Action::Seek(
                    scan as f64 / self.playback().map_or(1, |playback| playback.scans.max(1)) as f64,
                ));
            }
            Question::Range => two_ends(text).map(|ends| self.steer(|view, _| view.show(ends)))?,
            Question::RangeY => {
                two_ends(text).map(|ends| self.steer(|view, _| (view.y, view.fixed_y) = (ends, true)))?
            }
        }
        Ok(())
    }

    /// An answer that is refused stays, to be mended.
    pub fn edit_prompt(&mut self, key: KeyCode, control: bool) -> Result<()> {
        let Some(prompt) = &mut self.prompt else { return Ok(()) };
        match key {
            KeyCode::Enter => {
                let (question, text) = (prompt.question, prompt.text.trim().to_string());
                return self.answer(question, &text).map(|()| self.prompt = None);
            }
            KeyCode::Esc => {
                self.prompt = None;
                return Ok(());
            }
            KeyCode::Char('u') if control => prompt.text.clear(),
            KeyCode::Char(letter) if !control && prompt.suggested => prompt.text = letter.into(),
            KeyCode::Char(letter) if !control && prompt.text.len() < MAX_ANSWER => prompt.text.push(letter),
            KeyCode::Backspace | KeyCode::Char('h') => drop(prompt.text.pop()),
            KeyCode::Tab => prompt.complete(),
            KeyCode::Up | KeyCode::Down => prompt.choose(key == KeyCode::Down),
            _ => {}
        }
        prompt.suggested = false;
        Ok(())
    }
}
