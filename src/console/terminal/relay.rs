//! Passing keys one way and frames the other. Writing can block for as long as a link is stalled, so it has a thread
//! of its own, and so has each of the two reads.

use std::io::{self, Read, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, Sender, unbounded};

use super::key_decoder::KeyDecoder;
use crate::acquisition::faults::panic_if_asked;
use crate::console::link::{Channel, Farewell, MessageReader, MessageWriter, Reply, Request, ScreenSize};
use crate::platform::Signals;

/// How often it looks for a signal, and at the terminal's size.
const TICK: Duration = Duration::from_millis(100);

/// What this process is to the run.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Part {
    /// It started the run. A signal to it ends the run, and after a hang-up it stays for the run's exit status.
    Launcher,
    /// The run does not depend on it.
    Visitor,
}

enum Event {
    Typed {
        bytes: Vec<u8>,
        at: Instant,
    },
    FrameShown,
    TerminalGone,
    /// None when the host has gone.
    FromHost(Option<Reply>),
}

pub struct Relay {
    part: Part,
    signals: Signals,
    to_host: MessageWriter,
    events: Receiver<Event>,
    event_sender: Sender<Event>,
    frames: Sender<String>,
    /// Raised before the terminal is given back, so that no late frame lands on the shell's screen.
    drops_frames: Arc<AtomicBool>,
    keys: KeyDecoder,
    /// None unless a terminal shows the console.
    size: Option<ScreenSize>,
    has_asked_to_stop: bool,
    is_run_over: bool,
}

/// There is none on a serial line, or over `ssh -tt` from a script.
pub fn screen_size() -> Option<ScreenSize> {
    let known = crossterm::terminal::window_size().map(|size| (size.columns, size.rows));
    // Windows has only the second way, which elsewhere may start a program.
    let (columns, rows) = match known {
        Err(cause) if cause.kind() == io::ErrorKind::Unsupported => crossterm::terminal::size().ok()?,
        known => known.ok()?,
    };
    (columns > 0 && rows > 0).then_some(ScreenSize { columns, rows })
}

impl Relay {
    pub fn new(part: Part, Channel { reader, writer }: Channel, signals: Signals) -> Self {
        let (event_sender, events) = unbounded();
        let (frames, frames_to_write) = unbounded();
        let (of_host, of_screen) = (event_sender.clone(), event_sender.clone());
        std::thread::spawn(move || read_host(reader, &of_host));
        let drops_frames = Arc::new(AtomicBool::new(false));
        let is_over = Arc::clone(&drops_frames);
        std::thread::spawn(move || write_frames(&frames_to_write, &is_over, &of_screen));
        let keys = KeyDecoder::default();
        Self {
            part,
            signals,
            to_host: writer,
            events,
            event_sender,
            frames,
            drops_frames,
            keys,
            size: None,
            has_asked_to_stop: false,
            is_run_over: false,
        }
    }

    pub fn send(&mut self, request: &Request) {
        self.to_host.send(request);
    }

    /// Relays until the run ends or goes on without this terminal, whose screen has `size`.
    pub fn show(&mut self, keyboard: impl Read + Send + 'static, size: ScreenSize) -> Farewell {
        let events = self.event_sender.clone();
        std::thread::spawn(move || read_keyboard(keyboard, &events));
        self.size = Some(size);
        loop {
            panic_if_asked("terminal");
            let next_tick = Instant::now() + TICK;
            let event = self.events.recv_deadline(self.keys.deadline().map_or(next_tick, |due| due.min(next_tick)));
            let farewell = match event {
                Ok(event) => self.act_on(event),
                Err(_) => self.act_on(Event::Typed { bytes: Vec::new(), at: Instant::now() }),
            };
            if let Some(farewell) = farewell.or_else(|| self.act_on_signals()) {
                return farewell;
            }
            self.follow_size();
        }
    }

    /// Ends the run if this process started it, and waits until its files are closed.
    pub fn stop_own_run(&mut self, reason: &str) -> Farewell {
        if self.part == Part::Visitor {
            return Farewell::default();
        }
        self.send(&Request::Stop(reason.into()));
        self.has_asked_to_stop = true;
        self.size = None;
        loop {
            if let Ok(event @ Event::FromHost(_)) = self.events.recv()
                && let Some(farewell) = self.act_on(event)
            {
                return farewell;
            }
        }
    }

    pub fn stop_drawing(&self) {
        self.drops_frames.store(true, Ordering::Relaxed);
    }

    /// Whether a stalled terminal is still worth waiting for, after the run has gone on without it.
    pub fn is_worth_waiting(&mut self) -> bool {
        let is_last = |event: Event| matches!(event, Event::FromHost(None | Some(Reply::Ended(_))));
        self.is_run_over |= self.events.try_iter().any(is_last);
        !self.is_run_over && !self.signals.any()
    }

    fn act_on(&mut self, event: Event) -> Option<Farewell> {
        match event {
            Event::Typed { bytes, at } => self.pass_on_keys(&bytes, at),
            Event::FrameShown => self.send(&Request::Shown),
            Event::TerminalGone => return self.hang_up(),
            Event::FromHost(Some(Reply::Frame(frame))) if self.size.is_some() => drop(self.frames.send(frame)),
            Event::FromHost(Some(Reply::Dismissed(farewell))) if !self.has_asked_to_stop => return Some(farewell),
            Event::FromHost(Some(Reply::Ended(farewell))) => {
                self.is_run_over = true;
                return Some(farewell);
            }
            Event::FromHost(Some(_)) => {}
            Event::FromHost(None) => {
                self.is_run_over = true;
                return Some(Farewell::of_vanished_host());
            }
        }
        None
    }

    fn pass_on_keys(&mut self, bytes: &[u8], at: Instant) {
        let inputs = self.keys.feed(bytes, at);
        if !inputs.is_empty() {
            self.send(&Request::Typed(inputs));
        }
    }

    fn act_on_signals(&mut self) -> Option<Farewell> {
        match self.signals.reason_to_stop() {
            Some(_) if self.part == Part::Visitor => self.hang_up(),
            Some(reason) if !std::mem::replace(&mut self.has_asked_to_stop, true) => {
                self.send(&Request::Stop(reason.into()));
                None
            }
            _ if self.signals.hung_up() => self.hang_up(),
            _ => None,
        }
    }

    fn hang_up(&mut self) -> Option<Farewell> {
        if self.size.take().is_some() {
            self.send(&Request::HungUp);
        }
        (self.part == Part::Visitor).then(Farewell::default)
    }

    fn follow_size(&mut self) {
        if let (Some(known), Some(size)) = (self.size, screen_size())
            && size != known
        {
            self.size = Some(size);
            self.send(&Request::Resize(size));
        }
    }
}

fn read_host(mut reader: MessageReader, events: &Sender<Event>) {
    while let Some(reply) = reader.receive() {
        let _ = events.send(Event::FromHost(Some(reply)));
    }
    let _ = events.send(Event::FromHost(None));
}

fn read_keyboard(mut keyboard: impl Read, events: &Sender<Event>) {
    let mut buffer = [0; 4096];
    loop {
        match keyboard.read(&mut buffer) {
            Ok(count @ 1..) => drop(events.send(Event::Typed { bytes: buffer[..count].to_vec(), at: Instant::now() })),
            Err(cause) if cause.kind() == io::ErrorKind::Interrupted => {}
            // Another program may have left the terminal in the mode in which a read does not wait.
            Err(cause) if cause.kind() == io::ErrorKind::WouldBlock => std::thread::sleep(TICK / 10),
            _ => return drop(events.send(Event::TerminalGone)),
        }
    }
}

fn write_frames(frames: &Receiver<String>, is_over: &AtomicBool, events: &Sender<Event>) {
    for frame in frames {
        let mut stdout = io::stdout().lock();
        if is_over.load(Ordering::Relaxed) {
            return;
        }
        let written = stdout.write_all(frame.as_bytes()).and_then(|()| stdout.flush());
        let _ = events.send(if written.is_ok() { Event::FrameShown } else { Event::TerminalGone });
    }
}
