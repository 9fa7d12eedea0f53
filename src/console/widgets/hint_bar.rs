//! The last line: the keys that are of most use with this source, as many as fit.

use ratatui::text::Line;
use unicode_width::UnicodeWidthStr;

use super::layout::WIDE_SCREEN;
use super::theme::{KEY, PLAIN, span};
use crate::console::binding::{Binding, Hint};
use crate::console::keys::{bindings, numbered_views_label};
use crate::console::state::State;

/// A screen with fewer columns is narrow, and has no room for a [`Hint::DataFileIfRoom`].
const MIN_WIDTH_WITH_ROOM: usize = 100;
/// The last so many hints always stay. In the table of keys, the views, help and quit come last.
const NEVER_DROPPED: usize = 3;

struct ShownHint {
    keys: String,
    word: &'static str,
}

impl ShownHint {
    /// There is none if the row has no place in the bar with this source, on a screen of this width.
    fn of(binding: &Binding, state: &State, screen_width: usize) -> Option<Self> {
        let is_replay = state.playback().is_some();
        let is_data_file = !state.is_live() && !is_replay;
        let shows_data_file_hints = is_data_file || screen_width >= WIDE_SCREEN.into();
        let word = match binding.hint {
            Hint::AllViews(word) => return Some(Self { keys: numbered_views_label(), word }),
            Hint::Always(word) => word,
            Hint::Live(word) if state.is_live() => word,
            Hint::Replay(word) if is_replay => word,
            Hint::DataFile(word) if shows_data_file_hints => word,
            Hint::DataFileIfRoom(word) if shows_data_file_hints && screen_width >= MIN_WIDTH_WITH_ROOM => word,
            _ => return None,
        };
        Some(Self { keys: binding.label(), word })
    }

    /// With the spaces before, between and after.
    fn width(&self) -> usize {
        self.keys.width() + self.word.len() + 3
    }
}

pub fn line(state: &State, screen_width: usize) -> Line<'static> {
    let mut hints: Vec<ShownHint> =
        bindings().filter_map(|binding| ShownHint::of(binding, state, screen_width)).collect();
    // The space after the last word may fall off the screen.
    let room = screen_width + 1;
    while hints.len() > NEVER_DROPPED && hints.iter().map(ShownHint::width).sum::<usize>() > room {
        hints.remove(hints.len() - NEVER_DROPPED - 1);
    }
    let mut line = Line::default();
    for ShownHint { keys, word } in hints {
        line.push_span(span(format!(" {keys} "), KEY));
        line.push_span(span(format!("{word} "), PLAIN));
    }
    line
}
