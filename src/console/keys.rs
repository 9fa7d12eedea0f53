//! The one table of keys. It drives their handling, the hint bar, the help and docs/console.md.

use crossterm::event::KeyCode::{self, *};

use super::prompt::Question;
use super::state::{Exit, Page};

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Action {
    /// Steps a setting through its choices.
    Cycle(&'static str, isize),
    Select(isize),
    Nudge(isize),
    Reset,
    Undo,
    Save,
    Ask(Question),
    Background,
    Monitor,
    Record,
    Recover,
    /// With whether to erase.
    Download(bool),
    Cursor(f64),
    Zoom(f64),
    Pan(f64),
    Whole,
    FixY,
    Focus,
    FullScreen,
    Hold,
    Pin,
    Unpin,
    Stored,
    Jump(f64),
    Labels,
    Fit,
    Step(i64),
    Take(isize),
    Skip(f64),
    Speed(f64),
    Show(Page),
    Log,
    Back,
    Quit(Exit),
}

/// Where a key earns a place in the hint bar.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Hint {
    Never,
    Always(&'static str),
    Live(&'static str),
    Replay(&'static str),
    Still(&'static str),
}

pub struct Binding {
    pub keys: &'static [(KeyCode, Action)],
    pub help: &'static str,
    pub hint: Hint,
}

macro_rules! groups {
    ($($group:literal { $($($key:expr => $action:expr),+ ; $help:literal $(, $hint:ident $word:literal)?;)+ })+) => {
        pub const GROUPS: &[(&str, &[Binding])] = {
            use Action::*;
            &[$(($group, &[$(Binding {
                keys: &[$(($key, $action)),+],
                help: $help,
                hint: [$(Hint::$hint($word),)? Hint::Never][0],
            }),+])),+]
        };
    };
}

groups! {
    "Measure" {
        Char('b') => Background; "take a background", Live "background";
        Char('n') => Ask(Question::Name); "name a sample and measure it", Live "sample";
        Char('N') => Ask(Question::Setting("measure-scans")); "number of scans to co-add";
        Char('m') => Monitor; "monitor, or co-add without end", Live "monitor";
        Char('r') => Record; "start or stop recording", Live "record";
        Char('R') => Recover; "keep the journal's earlier runs";
        Char('i') => Download(false), Char('I') => Download(true); "download stored scans; I erases";
        Char('e') => Ask(Question::Export); "export the spectrum", Always "export";
        Char('o') => Ask(Question::Open); "open a file or a port", Still "open";
    }
    "Replay" {
        Char(' ') => Hold; "play, pause, or hold a live view", Replay "play";
        Char('(') => Step(-1), Char(')') => Step(1); "one scan back or on", Replay "step";
        Char('{') => Take(-1), Char('}') => Take(1); "previous or next measurement";
        PageUp => Skip(-0.1), PageDown => Skip(0.1); "a tenth back or on";
        Home => Skip(-1.0), End => Skip(1.0); "the start or the end";
        Char('G') => Ask(Question::Seek); "go to a scan", Replay "seek";
        Char('x') => Speed(2.0), Char('X') => Speed(0.5); "faster or slower", Replay "speed";
    }
    "Process" {
        Char('a') => Cycle("apodization", 1), Char('A') => Cycle("apodization", -1); "next or previous window";
        Char('p') => Cycle("phase", 1), Char('P') => Cycle("phase", -1); "phase method";
        Char('d') => Cycle("slit", 1), Char('D') => Cycle("slit", -1); "slit to remove";
        Char('s') => Cycle("self-deconvolve", 1), Char('S') => Cycle("self-deconvolve", -1); "self-deconvolution";
        Char('t') => Cycle("quantity", 1), Char('T') => Cycle("quantity", -1); "quantity";
        Char('u') => Cycle("unit", 1), Char('U') => Cycle("unit", -1); "unit";
        Up => Select(-1), Down => Select(1); "select a setting";
        Char('[') => Nudge(-1), Char(']') => Nudge(1); "nudge it", Always "nudge";
        Enter => Ask(Question::Selected); "type its value";
        Backspace => Reset, Delete => Reset; "take back your value";
        Char('z') => Undo; "undo a change";
        Char('w') => Save; "save changes as configuration";
    }
    "Read" {
        Left => Cursor(-1.0), Right => Cursor(1.0); "move the cursor";
        Char(',') => Jump(-1.0), Char('.') => Jump(1.0); "from peak to peak", Still "peaks";
        Char('k') => Labels; "label peaks, or not";
        Char('+') => Zoom(0.5), Char('=') => Zoom(0.5), Char('-') => Zoom(2.0); "zoom in or out", Still "zoom";
        Char('<') => Pan(-0.25), Char('>') => Pan(0.25); "pan";
        Char('g') => Ask(Question::Range); "type a range";
        Char('y') => FixY; "fix y, or free it";
        Char('Y') => Ask(Question::RangeY); "type a range of y";
        Char('0') => Whole; "automatic ranges again";
        Tab => Focus; "the other plot";
        Char('f') => FullScreen; "that plot full screen";
        Char('c') => Pin; "pin the spectrum, or subtract it", Still "pin";
        Char('C') => Unpin; "drop the pinned spectrum";
        Char('v') => Stored; "overlay the vendor's spectrum";
    }
    "Views" {
        Char('1') => Show(Page::Plots); "interferogram and spectrum", Always "views";
        Char('2') => Show(Page::LineShape); "window and line shape";
        Char('3') => Show(Page::Phase); "phase, and its methods ranked";
        Char('4') => Show(Page::Alignment); "alignment meter";
        Char('5') => Show(Page::Noise); "100% line and noise";
        Char('6') => Show(Page::Peaks); "peak table";
        Char('F') => Fit; "fit the peaks, by each shape";
        Char('7') => Show(Page::Scans); "rejected scans, and notes";
        Char('8') => Show(Page::Bytes); "raw bytes from the port";
        Char('l') => Log; "show or hide the log", Still "log";
        Char('?') => Show(Page::Help); "this help", Always "help";
        Esc => Back; "back; hide the cursor";
        Char('q') => Quit(Exit::Leave); "quit", Always "quit";
        Char('Q') => Quit(Exit::Keep); "keep unrecorded scans and quit";
    }
}

pub fn bindings() -> impl Iterator<Item = &'static Binding> {
    GROUPS.iter().flat_map(|group| group.1)
}

pub fn action_of(key: KeyCode) -> Option<Action> {
    bindings().flat_map(|binding| binding.keys).find(|(code, _)| *code == key).map(|(_, action)| *action)
}

/// The key that steps a setting forward.
pub fn key_for(setting: &'static str) -> Option<KeyCode> {
    bindings()
        .map(|binding| binding.keys[0])
        .find(|(_, action)| *action == Action::Cycle(setting, 1))
        .map(|(code, _)| code)
}

impl Binding {
    /// Its keys as a person reads them; a second key for the same thing is left out.
    pub fn label(&self) -> String {
        let name = |code: KeyCode| match code {
            Char(' ') => "space".into(),
            Char(letter) => letter.to_string(),
            Left | Right | Up | Down => {
                ["←", "→", "↑", "↓"][[Left, Right, Up, Down].iter().take_while(|it| **it != code).count()].into()
            }
            PageUp => "PgUp".into(),
            PageDown => "PgDn".into(),
            other => format!("{other:?}"),
        };
        self.keys.chunk_by(|a, b| a.1 == b.1).map(|same| name(same[0].0)).collect::<Vec<_>>().join(" ")
    }
}
