//! All that the console knows, and how it follows the engine.

use std::path::PathBuf;
use std::sync::Arc;

use super::prompt::Prompt;
use super::viewport::Viewport;
use crate::acquisition::{Command, EngineHandle};
use crate::dsp::bands::fit::Shape;
use crate::model::text::counted;
use crate::settings::{Layer, Layers, PlotStyle, Settings};
use crate::snapshot::{CompareWith, Curve, Detail, Playback, Progress, Snapshot, Topic, ViewRequest};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Page {
    Plots,
    LineShape,
    Phase,
    Alignment,
    Noise,
    Peaks,
    Scans,
    Bytes,
    Help,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Pane {
    Interferogram,
    Spectrum,
    /// The lower plot of a view with a topic.
    Detail,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Exit {
    Leave,
    /// Turn the journal into a recording first.
    Keep,
}

pub struct State {
    pub layers: Layers,
    /// Where changes are saved, if not to the user's own configuration.
    pub config: Option<PathBuf>,
    /// The changes as they stood before each of the last ones.
    pub undo: Vec<Layer>,
    pub latest: Arc<Snapshot>,
    /// What is drawn: the latest, unless the view is held.
    pub shown: Arc<Snapshot>,
    pub held: bool,
    pub page: Page,
    /// The first line of a page that is too long for the screen.
    pub scroll: usize,
    pub focus: Pane,
    pub full_screen: bool,
    pub log: bool,
    /// By [`Pane`].
    pub viewports: [Viewport; 3],
    pub other: Option<CompareWith>,
    /// The settings of the pinned spectrum.
    pub pinned_with: Layer,
    /// Whether to show the spectrum less the other.
    pub difference: bool,
    pub labels: bool,
    pub fit: Option<Shape>,
    /// The highest burst since the alignment view was opened.
    pub peak_hold: f64,
    /// The setting that is selected in the panel.
    pub selected: &'static str,
    /// The last value with a width of each setting that can be off, to come back to.
    pub remembered: Layer,
    pub prompt: Option<Prompt>,
    /// What stands on the message line until the next key, and whether it is bad news.
    pub message: Option<(String, bool)>,
    pub exit: Option<Exit>,
    /// Whether to paint the whole screen afresh.
    pub redraw: bool,
    /// The style of plots where the settings name none.
    pub usual_style: PlotStyle,
    pub colour: bool,
    outbox: Vec<Command>,
    sent: u64,
}

impl State {
    pub fn new(layers: Layers, config: Option<PathBuf>, first: Arc<Snapshot>) -> Self {
        let variable = |name: &str| std::env::var(name).unwrap_or_default();
        Self {
            layers,
            config,
            undo: Vec::new(),
            latest: Arc::clone(&first),
            shown: first,
            held: false,
            page: Page::Plots,
            scroll: 0,
            focus: Pane::Spectrum,
            full_screen: false,
            log: false,
            viewports: Default::default(),
            other: None,
            pinned_with: Layer::new(),
            labels: true,
            fit: None,
            peak_hold: 0.0,
            difference: false,
            selected: "apodization",
            remembered: Layer::new(),
            prompt: None,
            message: None,
            exit: None,
            redraw: false,
            usual_style: if variable("TERM") == "linux" { PlotStyle::Blocks } else { PlotStyle::Braille },
            colour: variable("NO_COLOR").is_empty(),
            outbox: Vec::new(),
            sent: 0,
        }
    }

    pub fn offer_journal(&mut self, runs: usize) {
        if runs > 0 {
            self.tell(format!(
                "the journal holds the scans of {} that nobody recorded; R keeps them",
                counted(runs, "earlier run")
            ));
        }
    }

    pub fn send(&mut self, command: Command) {
        self.outbox.push(command);
        self.sent += 1;
    }

    /// Whether the engine has yet to answer a command.
    pub fn is_behind(&self) -> bool {
        self.latest.commands_obeyed < self.sent
    }

    /// Fits the plots to the latest snapshot alone, whichever came before it.
    pub fn fit_afresh(&mut self, remote: &EngineHandle) {
        self.viewports = Default::default();
        self.exchange(remote);
    }

    /// Sends what waits, and takes the latest snapshot.
    pub fn exchange(&mut self, remote: &EngineHandle) {
        self.outbox.drain(..).for_each(|command| remote.send(command));
        let snapshot = remote.snapshot();
        if snapshot.source_number != self.latest.source_number {
            (self.viewports, self.held) = Default::default();
        }
        if snapshot.notice_number != self.latest.notice_number {
            self.message = snapshot.notice.clone().map(|notice| (notice.text, notice.is_trouble));
        }
        self.latest = snapshot;
        if !self.held {
            self.shown = Arc::clone(&self.latest);
        }
        for (pane, is_other) in [
            (Pane::Interferogram, self.shown.is_raw_scan),
            (Pane::Spectrum, self.shows_difference()),
            (Pane::Detail, false),
        ] {
            let beside = self.shown.readouts.overlay.clone().filter(|_| pane == Pane::Spectrum && !is_other);
            if let Some(curve) = self.curve(pane).cloned() {
                self.viewports[pane as usize].follow(&curve, beside.as_ref().map(|other| &*other.curve), is_other);
            }
        }
        if let Some(Detail::Alignment { level, .. }) = self.detail() {
            self.peak_hold = self.peak_hold.max(level.amplitude);
        }
    }

    fn topic(&self) -> Option<Topic> {
        match self.page {
            Page::LineShape => Some(Topic::LineShape),
            Page::Phase => Some(Topic::Phase),
            Page::Alignment => Some(Topic::Alignment),
            Page::Noise => Some(Topic::Noise),
            Page::Peaks => self.fit.map(Topic::Fit),
            _ => None,
        }
    }

    /// Tells the engine what the view now needs beside the spectrum.
    pub fn want(&mut self) {
        self.held &= self.topic().is_none() && self.other.is_none();
        self.send(Command::View(ViewRequest {
            topic: self.topic(),
            compare_with: self.other.clone(),
            difference: self.difference,
        }));
    }

    pub fn detail(&self) -> Option<&Detail> {
        let readouts = &self.shown.readouts;
        readouts.detail.as_ref().filter(|_| readouts.topic == self.topic())?.as_ref().ok()
    }

    pub fn shows_difference(&self) -> bool {
        self.shown.readouts.difference.is_some()
    }

    /// The plot that the keys act on.
    pub fn pane(&self) -> Pane {
        match self.page {
            Page::LineShape | Page::Phase | Page::Alignment | Page::Noise => Pane::Detail,
            Page::Peaks => Pane::Spectrum,
            _ => self.focus,
        }
    }

    pub fn tell(&mut self, text: impl Into<String>) {
        self.message = Some((text.into(), false));
    }

    /// The settings as the user has just left them, which the snapshot may not have yet.
    pub fn settings(&self) -> Settings {
        self.layers
            .with_data(self.latest.source.recorded_settings.clone())
            .resolve()
            .unwrap_or_else(|_| Settings::clone(&self.latest.settings))
    }

    pub fn style(&self) -> PlotStyle {
        self.latest.settings.plot.unwrap_or(self.usual_style)
    }

    pub fn playback(&self) -> Option<&Playback> {
        if let Progress::Replay(playback) = &self.latest.source.progress { Some(playback) } else { None }
    }

    /// The main trace of a plot.
    pub fn curve(&self, pane: Pane) -> Option<&Arc<Curve>> {
        match pane {
            Pane::Interferogram => self.shown.interferogram.as_ref(),
            Pane::Spectrum => self.shown.readouts.difference.as_ref().or(self.shown.spectrum()),
            Pane::Detail => self.detail()?.main_curve(),
        }
    }
}
