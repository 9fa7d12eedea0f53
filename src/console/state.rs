//! All that the console knows, and how it follows the engine.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Instant;

use super::page::{Page, Pane};
use super::prompt::Prompt;
use super::viewport::{TraceRole, Viewports};
use crate::acquisition::{Command, EngineHandle};
use crate::dsp::bands::fit::Shape;
use crate::settings::{Layer, Layers, PlotStyle, Settings};
use crate::snapshot::{CompareWith, Curve, Detail, Notice, Playback, Progress, Snapshot, Topic, ViewRequest};

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Departure {
    Quit,
    /// The run goes on without a terminal.
    LeaveRunning,
}

pub struct State {
    // What the engine has said, and what it is to be told.
    /// The engine's newest snapshot.
    pub latest: Arc<Snapshot>,
    /// What is drawn: the latest, unless the picture is frozen.
    pub shown: Arc<Snapshot>,
    /// Whether the picture stands still while the measurement goes on.
    pub is_frozen: bool,
    /// The commands that go to the engine at the next exchange.
    unsent_commands: Vec<Command>,
    /// How many commands there have been, those included.
    command_count: u64,

    // The settings.
    pub layers: Layers,
    /// Where changes are saved, if not to the user's own configuration.
    pub config_file: Option<PathBuf>,
    /// The user's choices as they stood before each of the last changes.
    pub undo_history: Vec<Layer>,
    /// The name of the setting that is selected in the panel.
    pub selected_setting: &'static str,
    /// Each setting's last value with a parameter, such as `triangle:6.4nm`, for its key to come back to.
    pub remembered_values: Layer,

    // The view.
    pub page: Page,
    /// The first line to show of a view that is too long for the screen.
    pub scroll: usize,
    /// Which of the interferogram and the spectrum the keys act on.
    pub focus: Pane,
    /// Whether that plot fills the screen.
    pub is_full_screen: bool,
    /// Whether the user has turned the log on, or on a tall screen off.
    pub is_log_toggled: bool,
    pub viewports: Viewports,
    pub labels_peaks: bool,
    /// The shape that the peak table is fitted with; without one the peaks are read off the spectrum.
    pub fit_shape: Option<Shape>,
    /// The highest burst since the alignment view was opened.
    pub highest_burst: f64,

    // The second spectrum.
    pub compare_with: Option<CompareWith>,
    /// The settings that gave the pinned spectrum.
    pub pinned_settings: Layer,
    /// Whether the user has asked for the spectrum less the one that it is compared with.
    pub subtracts: bool,

    // The footer.
    pub prompt: Option<Prompt>,
    /// What stands on the message line until the next key.
    pub notice: Option<Notice>,

    // The terminal.
    /// The style of plots where the settings name none.
    pub default_plot_style: PlotStyle,
    pub uses_colour: bool,
    /// Whether to paint the whole screen afresh.
    pub needs_repaint: bool,
    /// When text last came that was pasted and not marked as such.
    pub unmarked_paste_at: Option<Instant>,

    // Going.
    pub departure: Option<Departure>,
    pub quits_once_scans_are_kept: bool,
    /// Whether that has come about. The scans may then be in the journal, which is no failure.
    pub has_kept_scans: bool,
}

impl State {
    pub fn new(layers: Layers, config_file: Option<PathBuf>, first_snapshot: Arc<Snapshot>) -> Self {
        Self {
            latest: Arc::clone(&first_snapshot),
            shown: first_snapshot,
            is_frozen: false,
            unsent_commands: Vec::new(),
            command_count: 0,
            layers,
            config_file,
            undo_history: Vec::new(),
            selected_setting: "apodization",
            remembered_values: Layer::new(),
            page: Page::Plots,
            scroll: 0,
            focus: Pane::Spectrum,
            is_full_screen: false,
            is_log_toggled: false,
            viewports: Viewports::default(),
            labels_peaks: true,
            fit_shape: None,
            highest_burst: 0.0,
            compare_with: None,
            pinned_settings: Layer::new(),
            subtracts: false,
            prompt: None,
            notice: None,
            default_plot_style: PlotStyle::Braille,
            uses_colour: true,
            needs_repaint: false,
            unmarked_paste_at: None,
            departure: None,
            quits_once_scans_are_kept: false,
            has_kept_scans: false,
        }
    }

    /// `name` is the terminal's value of TERM.
    pub fn suit_terminal(&mut self, name: &str, uses_colour: bool) {
        // The Linux console's font has no Braille.
        self.default_plot_style = if name == "linux" { PlotStyle::Blocks } else { PlotStyle::Braille };
        self.uses_colour = uses_colour;
    }

    /// Puts `text` on the message line.
    pub fn tell(&mut self, text: impl Into<String>) {
        self.notice = Some(Notice::info(text));
    }

    /// The same, for something that has gone wrong.
    pub fn warn(&mut self, text: impl Into<String>) {
        self.notice = Some(Notice::trouble(text));
    }

    /// Queues a command for the next [`Self::exchange`].
    pub fn send(&mut self, command: Command) {
        self.unsent_commands.push(command);
        self.command_count += 1;
    }

    /// Tells the engine what the view now needs beside the spectrum.
    pub fn request_readouts(&mut self) {
        let request = ViewRequest {
            topic: self.topic(),
            lists_peaks: self.page == Page::Peaks,
            compare_with: self.compare_with.clone(),
            subtracts: self.subtracts,
        };
        if request.topic.is_some() || request.lists_peaks || request.compare_with.is_some() {
            // A frozen picture would never show the answer.
            self.is_frozen = false;
        }
        self.send(Command::View(request));
    }

    /// Whether the engine has yet to answer a command.
    pub fn awaits_engine(&self) -> bool {
        self.latest.commands_obeyed < self.command_count
    }

    /// Sends the commands that wait, and follows the engine's latest snapshot.
    pub fn exchange(&mut self, engine: &EngineHandle) {
        self.send_commands(engine);
        self.follow(engine.snapshot());
    }

    pub fn send_commands(&mut self, engine: &EngineHandle) {
        for command in self.unsent_commands.drain(..) {
            engine.send(command);
        }
    }

    /// Fits the plots to the latest snapshot alone, whichever came before it.
    pub fn fit_plots_afresh(&mut self, engine: &EngineHandle) {
        self.viewports = Viewports::default();
        self.exchange(engine);
    }

    fn follow(&mut self, snapshot: Arc<Snapshot>) {
        if snapshot.source_number != self.latest.source_number {
            self.viewports = Viewports::default();
            self.is_frozen = false;
        }
        if snapshot.notice_number != self.latest.notice_number {
            self.notice = snapshot.notice.clone();
        }
        self.latest = snapshot;
        if !self.is_frozen {
            self.shown = Arc::clone(&self.latest);
        }
        for pane in [Pane::Interferogram, Pane::Spectrum, Pane::Detail] {
            self.fit_viewport(pane);
        }
        if let Some(Detail::Alignment { level, .. }) = self.detail() {
            self.highest_burst = self.highest_burst.max(level.amplitude);
        }
    }

    fn fit_viewport(&mut self, pane: Pane) {
        let Some(curve) = self.curve(pane).cloned() else { return };
        let role = match pane {
            Pane::Interferogram if self.shown.is_raw_scan => TraceRole::RawScan,
            Pane::Spectrum if self.shows_difference() => TraceRole::Difference,
            _ => TraceRole::Usual,
        };
        let draws_overlay = pane == Pane::Spectrum && role == TraceRole::Usual;
        let overlay = self.shown.readouts.overlay.as_ref().filter(|_| draws_overlay);
        self.viewports[pane].follow(&curve, role, overlay.map(|overlay| &*overlay.curve));
    }

    fn topic(&self) -> Option<Topic> {
        self.page.topic(self.fit_shape)
    }

    /// What the engine has computed for the open view. There is none until it has answered, or if it failed.
    pub fn detail(&self) -> Option<&Detail> {
        let readouts = &self.shown.readouts;
        if readouts.topic != self.topic() {
            return None;
        }
        readouts.detail.as_ref()?.as_ref().ok()
    }

    pub fn shows_difference(&self) -> bool {
        self.shown.readouts.difference.is_some()
    }

    /// The plot that the keys act on.
    pub fn active_pane(&self) -> Pane {
        if self.page == Page::Peaks {
            Pane::Spectrum
        } else if self.topic().is_some() {
            Pane::Detail
        } else {
            self.focus
        }
    }

    /// The main trace of a plot.
    pub fn curve(&self, pane: Pane) -> Option<&Arc<Curve>> {
        match pane {
            Pane::Interferogram => self.shown.interferogram.as_ref(),
            Pane::Spectrum => self.shown.readouts.difference.as_ref().or(self.shown.spectrum()),
            Pane::Detail => self.detail()?.main_curve(),
        }
    }

    /// The settings as the user has just left them, which the snapshot may not have yet.
    pub fn settings(&self) -> Settings {
        let layers = self.layers.with_data(self.latest.source.recorded_settings.clone());
        layers.resolve().unwrap_or_else(|_| Settings::clone(&self.latest.settings))
    }

    pub fn plot_style(&self) -> PlotStyle {
        self.latest.settings.plot.unwrap_or(self.default_plot_style)
    }

    /// Whether the source is an instrument or the simulator.
    pub fn is_live(&self) -> bool {
        self.latest.run().is_some()
    }

    /// Where the replay is, if the source is a recording.
    pub fn playback(&self) -> Option<&Playback> {
        match &self.latest.source.progress {
            Progress::Replay(playback) => Some(playback),
            _ => None,
        }
    }
}
