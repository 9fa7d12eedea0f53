//! Answering the peers: one of them shows the console, and any may ask what the run is or have it stopped.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, Sender, bounded, select};

use super::description::describe;
use super::peers::{Incoming, PeerId, Peers};
use super::viewer::Viewer;
use super::visit::welcome_back;
use crate::acquisition::faults::panic_if_asked;
use crate::acquisition::run::{RunHandle, SavedScans};
use crate::acquisition::{Command, Engine};
use crate::console::launch::{Launch, Started};
use crate::console::link::{Channel, Farewell, Reply, Request, Visit};
use crate::console::state::{Departure, State};
use crate::model::Result;
use crate::settings::Layers;
use crate::snapshot::RunStatus;

/// How long the frame after a key waits for the engine's answer, which saves drawing twice.
const ANSWER_WAIT: Duration = Duration::from_millis(25);

/// What the owner of the run must act on.
#[derive(Debug, PartialEq)]
pub enum Happening {
    Attached {
        is_over_ssh: bool,
    },
    TerminalLost,
    /// The user has asked for the run to go on alone.
    Left,
    /// The run is to end, for this reason.
    Stop(String),
    /// The engine has panicked.
    ConsoleFailed,
}

/// The run of `record`, which gets a console when the first terminal attaches.
struct Recording {
    run: RunHandle,
    layers: Layers,
    /// The file that `--config` named.
    config: Option<PathBuf>,
}

pub struct Host {
    peers: Peers,
    /// The command that started a console, until it has lost or left its terminal. Killing it ends the run.
    launcher: Option<PeerId>,
    recording: Option<Recording>,
    console: Option<Started>,
    viewer: Option<Viewer>,
    /// Has a message when the engine has published a snapshot.
    new_snapshots: Receiver<()>,
    snapshot_sender: Sender<()>,
    /// What `attach --list` says while there is no viewer.
    pub(super) words_when_alone: String,
    happenings: Vec<Happening>,
}

/// Beginning and ending.
impl Host {
    fn new() -> Self {
        // Each terminal has its own wish for colour, which the state follows.
        crossterm::style::force_color_output(true);
        let _ = tui_logger::init_logger(log::LevelFilter::Info);
        tui_logger::set_default_level(log::LevelFilter::Info);
        let (snapshot_sender, new_snapshots) = bounded(1);
        Self {
            peers: Peers::new(),
            launcher: None,
            recording: None,
            console: None,
            viewer: None,
            new_snapshots,
            snapshot_sender,
            words_when_alone: "no console attached".into(),
            happenings: Vec::new(),
        }
    }

    /// Lets terminals attach to the `run` of `record`, which was started with `layers`.
    pub fn of_record(run: RunHandle, layers: Layers, config: Option<PathBuf>) -> Self {
        let mut host = Self { recording: Some(Recording { run, layers, config }), ..Self::new() };
        host.peers.listen();
        host
    }

    pub(super) fn for_launcher(channel: Channel) -> Self {
        let mut host = Self::new();
        host.launcher = Some(host.peers.add(channel));
        host
    }

    /// Opens what the launcher's user has named.
    pub(super) fn open(&mut self, launch: Launch) -> Result<()> {
        self.console = Some(launch.start(self.waker())?);
        self.launcher.inspect(|launcher| self.peers.send(*launcher, Reply::Opened));
        Ok(())
    }

    fn waker(&self) -> impl Fn() + Send + 'static {
        let sender = self.snapshot_sender.clone();
        move || {
            let _ = sender.try_send(());
        }
    }

    /// Closes the console, and with it any run of its own.
    pub(super) fn close_console(&mut self, reason: &str) -> Result<SavedScans> {
        let Some(Started { engine, mut state }) = self.console.take() else { return Ok(SavedScans::default()) };
        // The last key may have left a command to send.
        state.send_commands(&engine.handle);
        engine.close(reason)
    }

    /// Gives up a console of `record` that has had a fault. The next terminal gets a new one.
    pub fn drop_console(&mut self, fault: &str) {
        let _ = self.close_console(fault);
        self.dismiss_viewer(Farewell::failing(format!("{fault}; record goes on")));
    }

    /// Tells every peer how the run has ended.
    pub fn finish(self, farewell: &Farewell) {
        self.peers.close(|| Reply::Ended(farewell.clone()));
    }
}

/// Asking.
impl Host {
    pub(super) fn state(&mut self) -> Option<&mut State> {
        self.console.as_mut().map(|console| &mut console.state)
    }

    pub fn has_viewer(&self) -> bool {
        self.viewer.is_some()
    }

    /// Why no terminal can attach, if that is so.
    pub fn why_unreachable(&self) -> Option<String> {
        self.peers.socket_failure().map(|cause| format!("no socket can be made for `centerburst attach`: {cause}"))
    }

    fn run_status(&self) -> Option<RunStatus> {
        match &self.recording {
            Some(recording) => Some(recording.run.status()),
            None => self.console.as_ref()?.state.latest.run().cloned(),
        }
    }
}

/// Serving.
impl Host {
    /// Draws a frame if one is due, and then waits for something to do, for `patience` at most.
    pub fn serve(&mut self, patience: Duration) -> Vec<Happening> {
        if self.peers.has_listened() || self.console.as_ref().is_some_and(|console| console.state.is_live()) {
            self.peers.listen();
        }
        self.draw_if_due();
        let frame_due_at = self.viewer.as_ref().and_then(Viewer::frame_due_at);
        let wait = frame_due_at.map_or(patience, |due| due.saturating_duration_since(Instant::now()).min(patience));
        let inbox = self.peers.inbox.clone();
        let mut first = None;
        select! {
            recv(inbox) -> incoming => first = incoming.ok(),
            recv(self.new_snapshots) -> _ => self.viewer.iter_mut().for_each(Viewer::note_snapshot),
            default(wait) => {}
        }
        for incoming in first.into_iter().chain(inbox.try_iter()) {
            self.answer(incoming);
        }
        self.follow_engine();
        std::mem::take(&mut self.happenings)
    }

    fn draw_if_due(&mut self) {
        let (Some(Started { engine, state }), Some(viewer)) = (&mut self.console, &mut self.viewer) else { return };
        panic_if_asked("screen");
        if viewer.frame_due_at().is_none_or(|due| due > Instant::now()) {
            return;
        }
        if state.awaits_engine() && self.new_snapshots.recv_timeout(ANSWER_WAIT).is_ok() {
            state.exchange(&engine.handle);
        }
        if let Some(frame) = viewer.draw(state) {
            self.peers.send(viewer.peer, Reply::Frame(frame));
        }
    }

    /// Sends the commands that wait, takes the latest snapshot, and acts on the user's wish to go.
    fn follow_engine(&mut self) {
        let Some(Started { engine, state }) = &mut self.console else { return };
        if engine.has_failed() {
            return self.happenings.push(Happening::ConsoleFailed);
        }
        state.exchange(&engine.handle);
        match state.take_departure() {
            Some(Departure::Quit) if self.recording.is_none() => {
                self.happenings.push(Happening::Stop("the console was quit".into()));
            }
            Some(_) => self.leave(),
            None => {}
        }
    }

    fn leave(&mut self) {
        if let Some(obstacle) = self.why_unreachable().filter(|_| self.recording.is_none()) {
            self.viewer.iter_mut().for_each(Viewer::note_key);
            return self.state().into_iter().for_each(|state| state.warn(format!("it stays here, since {obstacle}")));
        }
        self.dismiss_viewer(Farewell::saying(
            "the run goes on; `centerburst attach` comes back to it, and `centerburst attach --stop` ends it",
        ));
        self.happenings.push(Happening::Left);
    }

    fn answer(&mut self, Incoming { from, request }: Incoming) {
        match request {
            Some(Request::Describe) => {
                let terminal = if self.has_viewer() { "a console attached" } else { &self.words_when_alone };
                let description = self.run_status().map(|run| describe(&run, terminal));
                self.peers.send(from, Reply::Description(description));
            }
            Some(Request::Attach(visit)) => self.attach(from, &visit),
            Some(Request::Stop(reason)) => self.happenings.push(Happening::Stop(reason)),
            Some(Request::HungUp) => self.lose_terminal(from),
            Some(request) => self.answer_viewer(from, request),
            None if self.launcher == Some(from) => {
                self.happenings.push(Happening::Stop("the console was killed".into()))
            }
            None => {
                self.lose_terminal(from);
                self.peers.remove(from);
            }
        }
    }

    /// Keys that a stalled terminal sends after another has taken over are dropped here.
    fn answer_viewer(&mut self, from: PeerId, request: Request) {
        let viewer = self.viewer.as_mut().filter(|viewer| viewer.peer == from);
        let (Some(viewer), Some(Started { state, .. })) = (viewer, &mut self.console) else { return };
        match request {
            Request::Typed(inputs) => {
                state.receive(inputs);
                viewer.note_key();
                if std::mem::take(&mut state.needs_repaint) {
                    viewer.repaint();
                }
            }
            Request::Resize(size) => viewer.resize(size),
            Request::Shown => viewer.note_frame_shown(),
            _ => {}
        }
    }

    fn attach(&mut self, peer: PeerId, visit: &Visit) {
        let taken_over = Farewell::saying("another terminal has taken over the console, and the run goes on there");
        // One that stalled while it was starting must not take the console from one that came after it.
        if self.viewer.as_ref().is_some_and(|viewer| viewer.peer > peer) {
            self.launcher.take_if(|launcher| *launcher == peer);
            return self.peers.send(peer, Reply::Dismissed(taken_over));
        }
        self.dismiss_viewer(taken_over);
        if let Err(error) = self.join_recording() {
            return self.peers.send(peer, Reply::Dismissed(Farewell::failing(error)));
        }
        let run = self.run_status();
        let is_launcher = self.launcher == Some(peer);
        let Some(state) = self.state() else { return };
        state.suit_terminal(&visit.terminal_name, visit.uses_colour);
        if !is_launcher {
            state.send(Command::Watched(true));
            welcome_back(state, visit, run.as_ref());
        }
        self.viewer = Some(Viewer::new(peer, visit.size));
        self.happenings.push(Happening::Attached { is_over_ssh: visit.is_over_ssh });
    }

    fn join_recording(&mut self) -> Result<()> {
        let (Some(Recording { run, layers, config }), None) = (&self.recording, &self.console) else { return Ok(()) };
        let engine = Engine::join(run.clone(), layers.clone(), self.waker())?;
        let state = State::new(layers.clone(), config.clone(), engine.handle.snapshot());
        self.console = Some(Started { engine, state });
        Ok(())
    }

    fn dismiss_viewer(&mut self, farewell: Farewell) {
        if let Some(peer) = self.drop_viewer() {
            self.peers.send(peer, Reply::Dismissed(farewell));
        }
    }

    fn lose_terminal(&mut self, peer: PeerId) {
        if self.viewer.as_ref().is_some_and(|viewer| viewer.peer == peer) {
            self.drop_viewer();
            self.happenings.push(Happening::TerminalLost);
        }
    }

    fn drop_viewer(&mut self) -> Option<PeerId> {
        let peer = self.viewer.take()?.peer;
        self.launcher.take_if(|launcher| *launcher == peer);
        if let Some(state) = self.state() {
            state.send(Command::Watched(false));
        }
        Some(peer)
    }
}
