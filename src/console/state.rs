//! All that the console knows, and how it follows the engine.

use std::path::PathBuf;
use std::sync::Arc;

use super::prompt::Prompt;
use super::viewport::Viewport;
use crate::acquisition::{Command, Curve, Playback, Progress, Remote, Snapshot};
use crate::model::text::counted;
use crate::settings::{Layer, Layers, PlotStyle, Settings};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Page {
    Plots,
    Bytes,
    Help,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Pane {
    Interferogram,
    Spectrum,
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
    pub viewports: [Viewport; 2],
    pub pinned: Option<Arc<Snapshot>>,
    /// The spectrum less the pinned one, while that is what is shown.
    pub difference: bool,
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
            pinned: None,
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
        self.latest.obeyed < self.sent
    }

    /// Sends what waits, and takes the latest snapshot.
    pub fn exchange(&mut self, remote: &Remote) {
        self.outbox.drain(..).for_each(|command| remote.send(command));
        let snapshot = remote.snapshot();
        if snapshot.source != self.latest.source {
            (self.viewports, self.held) = Default::default();
        }
        if snapshot.notice.0 != self.latest.notice.0 {
            self.message = Some((snapshot.notice.1.clone(), snapshot.notice.2));
        }
        self.latest = snapshot;
        if !self.held {
            self.shown = Arc::clone(&self.latest);
        }
        for pane in [Pane::Interferogram, Pane::Spectrum] {
            if let Some(curve) = self.curve(pane).cloned() {
                let is_other = if pane == Pane::Interferogram { self.shown.raw } else { self.difference };
                self.viewports[pane as usize].follow(&curve, is_other);
            }
        }
    }

    pub fn tell(&mut self, text: impl Into<String>) {
        self.message = Some((text.into(), false));
    }

    /// The settings as the user has just left them, which the snapshot may not have yet.
    pub fn settings(&self) -> Settings {
        self.layers
            .with_data(self.latest.about.data.clone())
            .resolve()
            .unwrap_or_else(|_| Settings::clone(&self.latest.settings))
    }

    pub fn style(&self) -> PlotStyle {
        self.latest.settings.plot.unwrap_or(self.usual_style)
    }

    pub fn playback(&self) -> Option<&Playback> {
        if let Progress::Replay(playback) = &self.latest.about.progress { Some(playback) } else { None }
    }

    /// The main trace of a plot.
    pub fn curve(&self, pane: Pane) -> Option<&Arc<Curve>> {
        match pane {
            Pane::Interferogram => self.shown.interferogram.as_ref(),
            Pane::Spectrum => self.shown.spectrum(),
        }
    }
}
