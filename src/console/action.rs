//! What a key can ask for. `keys.rs` says which key asks for which, and `control/press.rs` does it.

use super::page::Page;
use super::prompt::Question;
use super::viewport::ScreenDirection;

/// A number of steps or rows is positive for onward or more, and negative for back or less.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Action {
    /// Opens a prompt.
    Ask(Question),

    // Measuring.
    MeasureBackground,
    StartAgain,
    /// Changes between showing each scan alone and co-adding without end.
    ToggleMonitor,
    ToggleRecording,
    /// Turns the journals of earlier runs into recordings.
    RecoverJournals,
    /// Fetches the scans that the sampler has stored.
    Download,
    DownloadAndErase,

    // Replaying.
    /// Plays or pauses a replay, and freezes or frees the picture of a live run.
    PlayOrFreeze,
    StepScans(i64),
    StepMeasurements(isize),
    /// Moves by this share of the whole recording.
    SeekBy(f64),
    MultiplySpeed(f64),

    // Changing settings.
    /// Moves the setting of this name so many steps through its choices.
    Cycle(&'static str, isize),
    /// Moves the selection in the settings panel by so many rows, or scrolls a view that is a list.
    SelectOrScroll(isize),
    /// Raises the selected setting by so many steps.
    Nudge(isize),
    /// Drops the user's value of the selected setting.
    ResetSetting,
    Undo,
    SaveSettings,

    // Reading a plot.
    MoveCursor(ScreenDirection),
    JumpToPeak(ScreenDirection),
    TogglePeakLabels,
    /// Multiplies the width of the range that is shown.
    Zoom(f64),
    Pan(ScreenDirection),
    ToggleFixedY,
    AutomaticRanges,
    /// Moves the focus between the interferogram and the spectrum.
    SwitchFocus,
    ToggleFullScreen,
    /// Pins the spectrum, or else changes between the two traces and their difference.
    PinOrSubtract,
    Unpin,
    ToggleVendorSpectrum,

    // Views.
    /// Opens a view, or closes it if it is open.
    Show(Page),
    /// Fits the peaks with the next shape, or with none after the last.
    NextFitShape,
    ToggleLog,
    /// Goes back to the plots, or there hides the cursor.
    Back,
    Quit,
    /// Puts the scans that no file has in a recording first.
    KeepScansAndQuit,
    LeaveRunning,
}
