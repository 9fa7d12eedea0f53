//! A console without a terminal, for tests: a real engine on a file, keys in, and text out.

use std::sync::Arc;
use std::time::Duration;

use crossterm::event::{KeyCode, KeyEvent};

use super::launch::{Launch, Started};
use super::screen;
use super::state::State;
use crate::acquisition::{Command, Engine, Target};
use crate::model::Channels;
use crate::sampler::protocol::Item;
use crate::sampler::{LinkState, LinkStatus, describe};
use crate::settings::Layers;
use crate::snapshot::{Progress, RunStatus, Snapshot};

pub struct TestConsole {
    engine: Engine,
    pub state: State,
}

impl TestConsole {
    /// At the end of that file.
    pub fn on(file: &str) -> Self {
        let target = Target::File(file.into());
        let launch = Launch { target, layers: Layers::default(), output: None, config: None };
        let Started { engine, mut state } = launch.start(|| {}).unwrap();
        state.send(Command::SkipToEnd);

        let mut console = Self { engine, state };
        console.wait_for_engine();
        console.state.fit_plots_afresh(&console.engine.handle);
        console
    }

    pub fn on_sample_recording() -> Self {
        Self::on("recordings/v1-bench.mcap")
    }

    fn wait_for_engine(&mut self) {
        self.state.exchange(&self.engine.handle);
        while self.state.awaits_engine() || self.state.playback().is_some_and(|playback| playback.busy) {
            assert!(!self.engine.has_failed());
            std::thread::sleep(Duration::from_millis(1));
            self.state.exchange(&self.engine.handle);
        }
    }

    /// Presses a key, and waits for all that follows from it.
    pub fn press(&mut self, code: KeyCode) {
        self.state.press(KeyEvent::from(code));
        self.wait_for_engine();
    }

    /// Presses a key for each character. `\n` is Enter, and `↓` and `→` are the arrow keys.
    pub fn type_keys(&mut self, keys: &str) {
        for key in keys.chars() {
            self.press(match key {
                '\n' => KeyCode::Enter,
                '↓' => KeyCode::Down,
                '→' => KeyCode::Right,
                letter => KeyCode::Char(letter),
            });
        }
    }

    /// What a screen of that size shows.
    pub fn text(&self, width: u16, height: u16) -> String {
        screen::as_text(&self.state, width, height).join("\n")
    }

    /// Makes what is shown that of a live port, whose name holds an escape sequence.
    pub fn pretend_live(&mut self) {
        let link = LinkStatus {
            port: "/dev/ttyACM0".into(),
            state: LinkState::Live,
            bytes: 13,
            recent_bytes: b"BEGIN\r\n512\r\n\0".iter().copied().collect(),
            recent_items: [
                Item::Samples { offset: 0, channels: Channels::default(), values: vec![512.0] },
                Item::Skipped("NUL bytes".into()),
            ]
            .iter()
            .map(describe)
            .collect(),
            ..LinkStatus::default()
        };
        let mut snapshot = Snapshot::clone(&self.state.latest);
        snapshot.source.title = "port\x1b]0;\x07".into();
        snapshot.source.progress = Progress::Live(Box::new(RunStatus { link, ..RunStatus::default() }));
        self.state.latest = Arc::new(snapshot);
        self.state.shown = Arc::clone(&self.state.latest);
    }
}
