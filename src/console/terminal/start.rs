//! Showing a console on this terminal: a new one, or that of a run that is going on.

use std::panic::{AssertUnwindSafe, catch_unwind};

use super::relay::{Part, Relay, screen_size};
use super::takeover::{Takeover, unusable_terminal};
use crate::acquisition::RecordTo;
use crate::acquisition::faults::{AFTER_A_FAULT, note_panics};
use crate::console::host::spawn_host;
use crate::console::link::{Channel, Farewell, PROTOCOL, Reply, Request, RunningRun, ScreenSize, Visit};
use crate::model::{Error, Result};
use crate::platform::{Signals, is_over_ssh, open_keyboard};
use crate::settings::Layers;

/// For a terminal that does not tell its own.
const USUAL_SIZE: ScreenSize = ScreenSize { columns: 80, rows: 24 };

/// Starts a host with this program's own arguments, and shows its console.
pub fn open_console(layers: Layers) -> Result<Farewell> {
    let signals = Signals::catch();
    let (mut host, mut channel) =
        spawn_host().map_err(|cause| Error::File(format!("cannot start the console's process: {cause}")))?;
    channel.writer.send(&Request::Open(layers.clone()));
    let farewell = match channel.reader.receive() {
        Some(Reply::Opened) => show(Part::Launcher, channel, signals, layers, None),
        Some(Reply::Ended(farewell)) => farewell,
        _ => Farewell::of_vanished_host(),
    };
    let _ = host.try_wait();
    Ok(farewell)
}

/// Takes over the console of `run`. If that has no recording, it gets `output`.
pub fn attach(run: RunningRun, layers: Layers, output: Option<RecordTo>) -> Result<Farewell> {
    if run.description.protocol != PROTOCOL {
        return Err(Error::Setting(
            "another version of centerburst started this run; attach with that, or end it with `centerburst attach --stop`".into(),
        ));
    }
    Ok(show(Part::Visitor, run.channel, Signals::catch(), layers, output))
}

fn visit(size: ScreenSize, layers: Layers, output: Option<RecordTo>) -> Visit {
    let variable = |name: &str| std::env::var(name).unwrap_or_default();
    let folder = std::env::current_dir().unwrap_or_default();
    Visit {
        size,
        terminal_name: variable("TERM"),
        uses_colour: variable("NO_COLOR").is_empty(),
        is_over_ssh: is_over_ssh(),
        layers,
        force: output.as_ref().is_some_and(|output| output.force),
        output: output.map(|output| folder.join(output.path).display().to_string()),
        folder: folder.display().to_string(),
    }
}

/// The terminal is given back on every way out of here.
fn show(part: Part, channel: Channel, signals: Signals, layers: Layers, output: Option<RecordTo>) -> Farewell {
    note_panics();
    let mut relay = Relay::new(part, channel, signals);
    let mut takeover = None;
    let shown = catch_unwind(AssertUnwindSafe(|| -> Result<Farewell> {
        takeover = Some(Takeover::begin()?);
        let keyboard = open_keyboard().map_err(unusable_terminal)?;
        let size = screen_size().unwrap_or(USUAL_SIZE);
        relay.send(&Request::Attach(visit(size, layers, output)));
        Ok(relay.show(keyboard, size))
    }));
    let mut farewell = match shown {
        Ok(Ok(farewell)) => farewell,
        Ok(Err(error)) => {
            Farewell { failure: Some(error.to_string()), ..relay.stop_own_run("the terminal could not be used") }
        }
        Err(_) => relay.stop_own_run(AFTER_A_FAULT),
    };
    farewell.add_any_panic();

    relay.stop_drawing();
    while takeover.as_mut().is_some_and(|takeover| !takeover.give_back()) {
        if !relay.is_worth_waiting() {
            // The link is stalled, and any further word would block too.
            std::process::exit(farewell.failure.is_some().into());
        }
    }
    farewell
}
