//! The one table of keys. It drives their handling, the hint bar, the help and docs/console.md.

use crossterm::event::KeyCode::{self, *};

use super::action::Action::{self, *};
use super::binding::{Binding, Hint, KeyAction, KeyGroup};
use super::page::Page;
use super::prompt::Question;
use super::viewport::ScreenDirection::{Leftward, Rightward};

/// Makes `KEY_GROUPS` from the table below. A row is one or more of `key => action`, then its help, and
/// then, if it has a place in the hint bar, a kind of [`Hint`] and its word.
macro_rules! key_table {
    (@hint) => { Hint::Never };
    (@hint $when:ident $word:literal) => { Hint::$when($word) };
    ($($title:literal { $($($code:expr => $action:expr),+ ; $help:literal $(, $when:ident $word:literal)?;)+ })+) => {
        pub const KEY_GROUPS: &[KeyGroup] = &[$(KeyGroup {
            title: $title,
            bindings: &[$(Binding {
                keys: &[$(KeyAction { code: $code, action: $action }),+],
                help: $help,
                hint: key_table!(@hint $($when $word)?),
            }),+],
        }),+];
    };
}

key_table! {
    "Measure" {
        Char('b') => MeasureBackground; "take a background", Live "background";
        Char('n') => Ask(Question::SampleName); "name a sample and measure it", Live "sample";
        Char('!') => StartAgain; "start this measurement again";
        Char('N') => Ask(Question::Setting("measure-scans")); "number of scans to co-add";
        Char('m') => ToggleMonitor; "monitor, or co-add without end", Live "monitor";
        Char('r') => ToggleRecording; "start or stop recording", Live "record";
        Char('R') => RecoverJournals; "keep the journal's earlier runs";
        Char('i') => Download, Char('I') => DownloadAndErase; "download stored scans; I erases";
        Char('L') => LeaveRunning; "leave it running, to attach later";
        Char('e') => Ask(Question::ExportPath); "export the spectrum", Always "export";
        Char('o') => Ask(Question::SourceToOpen); "open a file or a port", DataFile "open";
    }
    "Replay" {
        Char(' ') => PlayOrFreeze; "play, pause, or hold a live view", Replay "play";
        Char('(') => StepScans(-1), Char(')') => StepScans(1); "one scan back or on", Replay "step";
        Char('{') => StepMeasurements(-1), Char('}') => StepMeasurements(1); "previous or next measurement";
        PageUp => SeekBy(-0.1), PageDown => SeekBy(0.1); "a tenth back or on";
        Home => SeekBy(-1.0), End => SeekBy(1.0); "the start or the end";
        Char('G') => Ask(Question::ScanNumber); "go to a scan", Replay "seek";
        Char('x') => MultiplySpeed(2.0), Char('X') => MultiplySpeed(0.5); "faster or slower", Replay "speed";
    }
    "Process" {
        Char('a') => Cycle("apodization", 1), Char('A') => Cycle("apodization", -1); "next or previous window";
        Char('p') => Cycle("phase", 1), Char('P') => Cycle("phase", -1); "phase method";
        Char('d') => Cycle("slit", 1), Char('D') => Cycle("slit", -1); "slit to remove";
        Char('s') => Cycle("self-deconvolve", 1), Char('S') => Cycle("self-deconvolve", -1); "self-deconvolution";
        Char('t') => Cycle("quantity", 1), Char('T') => Cycle("quantity", -1); "quantity";
        Char('u') => Cycle("unit", 1), Char('U') => Cycle("unit", -1); "unit";
        Up => SelectOrScroll(-1), Down => SelectOrScroll(1); "select a setting";
        Char('[') => Nudge(-1), Char(']') => Nudge(1); "nudge it", Always "nudge";
        Enter => Ask(Question::SelectedSetting); "type its value";
        Backspace => ResetSetting, Delete => ResetSetting; "take back your value";
        Char('z') => Undo; "undo a change";
        Char('w') => SaveSettings; "save changes as configuration";
    }
    "Read" {
        Left => MoveCursor(Leftward), Right => MoveCursor(Rightward); "move the cursor";
        Char(',') => JumpToPeak(Leftward), Char('.') => JumpToPeak(Rightward); "from peak to peak", DataFile "peaks";
        Char('k') => TogglePeakLabels; "label peaks, or not";
        Char('+') => Zoom(0.5), Char('=') => Zoom(0.5), Char('-') => Zoom(2.0); "zoom in or out", DataFile "zoom";
        Char('<') => Pan(Leftward), Char('>') => Pan(Rightward); "pan";
        Char('g') => Ask(Question::RangeOfX); "type a range";
        Char('y') => ToggleFixedY; "fix y, or free it";
        Char('Y') => Ask(Question::RangeOfY); "type a range of y";
        Char('0') => AutomaticRanges; "automatic ranges again";
        Tab => SwitchFocus; "the other plot";
        Char('f') => ToggleFullScreen; "that plot full screen";
        Char('c') => PinOrSubtract; "pin the spectrum, or subtract it", DataFile "pin";
        Char('C') => Unpin; "drop the pinned spectrum";
        Char('v') => ToggleVendorSpectrum; "overlay the vendor's spectrum";
    }
    "Views" {
        Char('1') => Show(Page::Plots); "interferogram and spectrum", AllViews "views";
        Char('2') => Show(Page::LineShape); "window and line shape";
        Char('3') => Show(Page::Phase); "phase, and its methods ranked";
        Char('4') => Show(Page::Alignment); "alignment meter";
        Char('5') => Show(Page::Noise); "100% line and noise";
        Char('6') => Show(Page::Peaks); "peak table";
        Char('F') => NextFitShape; "fit the peaks, by each shape";
        Char('7') => Show(Page::Scans); "rejected scans, and notes";
        Char('8') => Show(Page::Bytes); "raw bytes from the port";
        Char('l') => ToggleLog; "show or hide the log", DataFileIfRoom "log";
        Char('?') => Show(Page::Help); "this help", Always "help";
        Esc => Back; "back; hide the cursor";
        Char('q') => Quit; "quit", Always "quit";
        Char('Q') => KeepScansAndQuit; "keep unrecorded scans and quit";
    }
}

/// Every row of the table.
pub fn bindings() -> impl Iterator<Item = &'static Binding> {
    KEY_GROUPS.iter().flat_map(|group| group.bindings)
}

/// Every key of every row.
pub fn all_keys() -> impl Iterator<Item = &'static KeyAction> {
    bindings().flat_map(|binding| binding.keys)
}

pub fn action_of(code: KeyCode) -> Option<Action> {
    all_keys().find(|key| key.code == code).map(|key| key.action)
}

/// The key that steps a setting to its next choice.
pub fn key_that_cycles(setting: &'static str) -> Option<KeyCode> {
    all_keys().find(|key| key.action == Cycle(setting, 1)).map(|key| key.code)
}

/// The keys of the numbered views, such as `1-8`.
pub fn numbered_views_label() -> String {
    let is_numbered_view = |key: &&KeyAction| matches!(key, KeyAction { code: Char('1'..='9'), action: Show(_) });
    format!("1-{}", all_keys().filter(is_numbered_view).count())
}
