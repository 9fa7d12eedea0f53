//! The last two lines: a message, and the hints or a prompt. What is longer grows upward over the plots.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::Line;
use ratatui::widgets::{Clear, Widget};
use unicode_width::UnicodeWidthStr;

use super::theme::{BAD, BOLD, DIM, KEY, PLAIN, span};
use crate::console::keys::{Hint, bindings};
use crate::console::prompt::Prompt;
use crate::console::state::State;
use crate::model::text::{ending, wrapped};

const CHOICES: usize = 8;

fn hints(state: &State, width: usize) -> Line<'static> {
    let (live, replay) = (state.latest.run().is_some(), state.playback().is_some());
    let word = |hint| match hint {
        Hint::Always(word) => Some(word),
        Hint::Live(word) => live.then_some(word),
        Hint::Replay(word) => replay.then_some(word),
        Hint::Still(word) => (!live && !replay || width >= 130).then_some(word),
        Hint::Never => None,
    };
    let mut all: Vec<_> = bindings()
        .filter_map(|binding| {
            word(binding.hint).map(|word| (if word == "views" { "1-8".into() } else { binding.label() }, word))
        })
        .collect();
    // The views, help and quit come last, and always stay.
    all.retain(|(_, word)| *word != "log" || width >= 100);
    while all.len() > 3 && all.iter().map(|(keys, word)| keys.width() + word.len() + 3).sum::<usize>() > width + 1 {
        all.remove(all.len() - 4);
    }
    all.iter().flat_map(|(keys, word)| [span(format!(" {keys} "), KEY), span(format!("{word} "), PLAIN)]).collect()
}

fn question(prompt: &Prompt, width: usize) -> Vec<Line<'static>> {
    let chosen = prompt.choices.iter().position(|choice| choice.0 == prompt.text);
    let listed =
        prompt.choices.iter().enumerate().skip(chosen.map_or(0, |at| at.saturating_sub(CHOICES - 2))).take(CHOICES);
    let choice = |(index, (name, about)): (usize, &(String, String))| {
        Line::from(vec![
            " ".into(),
            span(name, if Some(index) == chosen { PLAIN.reversed() } else { PLAIN }),
            span(format!("  {about}"), DIM),
        ])
    };
    let text = ending(&prompt.text, width.saturating_sub(prompt.label.width() + 5).max(4));
    let typed = span(text, if prompt.suggested { BOLD.underlined() } else { BOLD });
    listed
        .map(choice)
        .chain([Line::from(vec![span(format!(" {}: ", prompt.label), KEY), typed, span(" ", PLAIN.reversed())])])
        .collect()
}

/// What the user has just been told, or else the gravest thing that stands.
fn message(state: &State) -> Option<(String, Style, usize)> {
    if let Some((text, bad)) = &state.message {
        return Some((text.clone(), if *bad { BAD } else { PLAIN }, 4));
    }
    if let Some(trouble) = state.latest.run().and_then(|run| run.storage.alarm.clone().or(run.link.advice.clone())) {
        return Some((trouble, BAD, 2));
    }
    let warning = state.shown.notes().find(|note| note.is_warning()).map(|note| (note.to_string(), BAD, 1));
    // Points without light show as gaps.
    warning.or(state
        .shown
        .notes()
        .rfind(|note| note.kind() != crate::model::NoteKind::NoLight)
        .map(|note| (note.to_string(), DIM, 1)))
}

pub fn draw(state: &State, buffer: &mut Buffer) {
    let (screen, mut lines) = (buffer.area, Vec::new());
    let width = usize::from(screen.width);
    if let Some((text, style, most)) = message(state) {
        let all = wrapped(&text, width.saturating_sub(3));
        let cut = |index: usize| if index + 1 == most && all.len() > most { "…" } else { "" };
        lines.extend(
            all.iter()
                .take(most)
                .enumerate()
                .map(|(index, line)| Line::from(span(format!(" {line}{}", cut(index)), style))),
        );
    }
    lines.extend(state.prompt.as_ref().map_or_else(|| vec![hints(state, width)], |prompt| question(prompt, width)));
    for (line, y) in lines.into_iter().rev().zip((screen.top()..screen.bottom()).rev()) {
        let row = Rect { y, height: 1, ..screen };
        Clear.render(row, buffer);
        line.render(row, buffer);
    }
}
