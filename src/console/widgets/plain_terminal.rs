//! What becomes of the finished picture on a terminal without colour, or with few characters.

use ratatui::buffer::Buffer;
use ratatui::style::Color;

use crate::console::state::State;
use crate::settings::PlotStyle;

/// Three rows of characters, in which each stands over those that take its place.
struct Substitutes {
    symbols: &'static str,
    /// What the Linux console's font has.
    linux: &'static str,
    ascii: &'static str,
}

#[rustfmt::skip]
const SUBSTITUTES: [Substitutes; 3] = [
    Substitutes {
        symbols: "╭╮╰╯⁻¹₀●▶‖…▸−▁▂▃▅▆▇▏▎▍▋▊▉",
        linux:   "┌┐└┘-10•>|.>-__▄▄██  ▌▌██",
        ascii:   "++++-10*>|.>-..::##  ####",
    },
    Substitutes {
        symbols: "─│┊█▄▀▌░",
        linux:   "─│|█▄▀▌░",
        ascii:   "-|:####.",
    },
    Substitutes {
        symbols: "←→↑↓µ×·±π",
        linux:   "←→↑↓µ×·±π",
        ascii:   "<>^vux.~p",
    },
];

pub fn adapt(state: &State, buffer: &mut Buffer) {
    let plot_style = state.plot_style();
    for cell in &mut buffer.content {
        if !state.uses_colour {
            cell.fg = Color::Reset;
        }
        let symbol = cell.symbol().chars().next().unwrap_or(' ');
        if symbol.is_ascii() {
            continue;
        }
        let substitute = match plot_style {
            PlotStyle::Braille => continue,
            PlotStyle::Blocks => substitute_for(symbol, |table| table.linux).unwrap_or(symbol),
            PlotStyle::Ascii => substitute_for(symbol, |table| table.ascii).unwrap_or('?'),
        };
        cell.set_char(substitute);
    }
}

/// The character that stands under `symbol` in the row that `row_of` picks.
fn substitute_for(symbol: char, row_of: fn(&Substitutes) -> &'static str) -> Option<char> {
    SUBSTITUTES.iter().find_map(|table| {
        let index = table.symbols.chars().position(|listed| listed == symbol)?;
        row_of(table).chars().nth(index)
    })
}
