//! The last two lines: a message, and the hints or a prompt. What is longer grows upward over the plots.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::Line;
use ratatui::widgets::{Clear, Widget};
use unicode_width::UnicodeWidthStr;

use super::hint_bar;
use super::theme::{BAD, BOLD, DIM, KEY, PLAIN, span, style_of_note};
use crate::console::prompt::Prompt;
use crate::console::state::State;
use crate::model::text::{ending, wrapped};
use crate::model::{Note, NoteKind};

/// One for a message, and one for the hints.
const USUAL_HEIGHT: u16 = 2;

/// The most lines that a message may have. The longer it is likely to stand, the less it may cover.
const MAX_NOTICE_LINES: usize = 4;
const MAX_ALARM_LINES: usize = 2;
const MAX_NOTE_LINES: usize = 1;
/// A space at each end of a message's line, and the `…` of one that is cut short.
const COLUMNS_AROUND_MESSAGE: usize = 3;

/// How many of a prompt's choices are listed at once.
const MAX_CHOICES_LISTED: usize = 8;
/// The colon and the spaces around a prompt's label, the caret, and a space after that.
const COLUMNS_AROUND_ANSWER: usize = 5;
const MIN_ANSWER_WIDTH: usize = 4;

/// The rows that the screen keeps free for the footer. An alarm may stand for long, so it covers nothing.
pub fn height(state: &State, screen_width: u16) -> u16 {
    let alarm_lines: usize =
        Message::of_failing_disk(state).iter().map(|alarm| alarm.lines(screen_width.into()).len()).sum();
    USUAL_HEIGHT.max(alarm_lines as u16 + 1)
}

pub fn draw(state: &State, buffer: &mut Buffer) {
    let screen = buffer.area;
    let width = usize::from(screen.width);
    let messages = Message::of_failing_disk(state).into_iter().chain(Message::most_urgent(state));
    let mut lines: Vec<Line> = messages.flat_map(|message| message.lines(width)).collect();
    match &state.prompt {
        Some(prompt) => {
            lines.extend(choice_lines(prompt));
            lines.push(answer_line(prompt, width));
        }
        None => lines.push(hint_bar::line(state, width)),
    }
    for (line, row) in lines.into_iter().rev().zip((screen.top()..screen.bottom()).rev()) {
        let line_area = Rect { y: row, height: 1, ..screen };
        Clear.render(line_area, buffer);
        line.render(line_area, buffer);
    }
}

struct Message {
    text: String,
    style: Style,
    max_lines: usize,
}

impl Message {
    /// What is wrong, and then where the scans are. Nothing else takes the place of these.
    fn of_failing_disk(state: &State) -> Vec<Self> {
        let Some(storage) = state.latest.run().map(|run| &run.storage) else { return Vec::new() };
        let Some(trouble) = storage.trouble() else { return Vec::new() };
        let mut counts = storage.scans_out_of_place();
        counts.push("r records to another file".into());
        [trouble, counts.join("; ")].map(|text| Self { text, style: BAD, max_lines: MAX_NOTICE_LINES }).into()
    }

    /// What the user has just been told, or else the gravest thing that stands.
    fn most_urgent(state: &State) -> Option<Self> {
        if let Some(notice) = &state.notice {
            let style = if notice.is_trouble { BAD } else { PLAIN };
            return Some(Self { text: notice.text.clone(), style, max_lines: MAX_NOTICE_LINES });
        }
        if let Some(run) = state.latest.run()
            && let Some(alarm) = &run.link.advice
        {
            return Some(Self { text: alarm.clone(), style: BAD, max_lines: MAX_ALARM_LINES });
        }
        let is_jump = |note: &Note| note.kind() == NoteKind::SampleChanged && note.subject().is_none();
        if state.is_live() && state.shown.notes().any(is_jump) {
            let text = "warning: the sample has changed, and the majority is co-added; ! starts again".into();
            return Some(Self { text, style: BAD, max_lines: MAX_ALARM_LINES });
        }
        let first_warning = state.shown.notes().find(|note| note.is_warning());
        // Points without light show as gaps, and need no words.
        let last_note = state.shown.notes().rfind(|note| note.kind() != NoteKind::NoLight);
        let note = first_warning.or(last_note)?;
        Some(Self { text: note.to_string(), style: style_of_note(note), max_lines: MAX_NOTE_LINES })
    }

    fn lines(&self, screen_width: usize) -> Vec<Line<'static>> {
        let mut lines = wrapped(&self.text, screen_width.saturating_sub(COLUMNS_AROUND_MESSAGE));
        if lines.len() > self.max_lines {
            lines.truncate(self.max_lines);
            lines[self.max_lines - 1].push('…');
        }
        lines.iter().map(|line| Line::from(span(format!(" {line}"), self.style))).collect()
    }
}

/// The list scrolls so that the choice after the chosen one is in view.
fn choice_lines(prompt: &Prompt) -> Vec<Line<'static>> {
    let chosen = prompt.chosen_index();
    let first = chosen.map_or(0, |index| index.saturating_sub(MAX_CHOICES_LISTED - 2));
    let mut lines = Vec::new();
    for (index, choice) in prompt.choices.iter().enumerate().skip(first).take(MAX_CHOICES_LISTED) {
        let style = if chosen == Some(index) { PLAIN.reversed() } else { PLAIN };
        let description = span(format!("  {}", choice.description), DIM);
        lines.push(Line::from(vec![" ".into(), span(&choice.text, style), description]));
    }
    lines
}

/// The question, the end of the answer so far, and a caret.
fn answer_line(prompt: &Prompt, screen_width: usize) -> Line<'static> {
    let room = screen_width.saturating_sub(prompt.label.width() + COLUMNS_AROUND_ANSWER).max(MIN_ANSWER_WIDTH);
    let label = span(format!(" {}: ", prompt.label), KEY);
    let answer = span(ending(&prompt.text, room), if prompt.is_suggestion { BOLD.underlined() } else { BOLD });
    let caret = span(" ", PLAIN.reversed());
    Line::from(vec![label, answer, caret])
}
