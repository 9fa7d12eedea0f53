//! The process that holds a console. It is apart from the command that the user typed, so that the command can end
//! and give the shell back while the run goes on.

use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::process::{Child, Command};
use std::time::{Duration, Instant};

use super::serve::{Happening, Host};
use crate::acquisition::faults::{AFTER_A_FAULT, has_panicked, note_panics};
use crate::acquisition::run::journal::AbandonedJournal;
use crate::console::launch::Launch;
use crate::console::link::{Channel, Farewell, Request};
use crate::console::state::State;
use crate::model::text::{countdown, counted, time_span};
use crate::model::{Error, Result};
use crate::platform::{Signals, link_to_parent, spawn_linked};
use crate::settings::Layers;

/// It is set for the host, which otherwise has the arguments of its launcher.
const HOST_VARIABLE: &str = "CENTERBURST_IS_HOST";
/// How often it looks for a signal, and for a terminal that wants to attach.
const TICK: Duration = Duration::from_millis(100);
/// The value of `linger` over SSH, unless the user gives one.
const REMOTE_LINGER: Duration = Duration::from_secs(12 * 3600);

pub fn is_host_process() -> bool {
    std::env::var_os(HOST_VARIABLE).is_some()
}

pub fn spawn_host() -> io::Result<(Child, Channel)> {
    let mut command = Command::new(std::env::current_exe()?);
    command.args(std::env::args_os().skip(1)).env(HOST_VARIABLE, "1");
    let (child, link) = spawn_linked(&mut command)?;
    Ok((child, Channel::over(link)))
}

/// The whole life of a host. `launch` makes of the launcher's settings what is to be opened.
pub fn host_console(launch: impl FnOnce(Layers) -> Result<Launch>) -> Result<()> {
    let signals = Signals::catch();
    let no_launcher = || Error::Setting(format!("{HOST_VARIABLE} is for centerburst's own use; unset it"));
    let mut channel = Channel::over(link_to_parent().map_err(|_| no_launcher())?);
    let Some(Request::Open(layers)) = channel.reader.receive() else { return Err(no_launcher()) };
    note_panics();

    let mut host = Host::for_launcher(channel);
    let served = catch_unwind(AssertUnwindSafe(|| {
        open(&mut host, launch(layers)?)?;
        Ok(serve_until_end(&mut host, &signals))
    }));
    let has_kept_scans = host.state().is_some_and(|state| state.has_kept_scans);
    let saved = served.unwrap_or(Ok(AFTER_A_FAULT.into())).and_then(|reason: String| host.close_console(&reason));
    let mut farewell = match saved {
        Ok(saved) => {
            let failure = if has_kept_scans { saved.loss() } else { saved.failure() };
            Farewell { lines: saved.lines(), failure: failure.map(|failure| failure.to_string()) }
        }
        Err(error) => Farewell::failing(error),
    };
    farewell.add_any_panic();
    host.finish(&farewell);
    Ok(())
}

fn open(host: &mut Host, launch: Launch) -> Result<()> {
    let unrecorded_runs = AbandonedJournal::all().len();
    host.open(launch)?;
    if let Some(state) = host.state().filter(|_| unrecorded_runs > 0) {
        let runs = counted(unrecorded_runs, "earlier run");
        state.tell(format!("the journal holds the scans of {runs} that nobody recorded; R keeps them"));
    }
    Ok(())
}

/// Gives the reason for the end.
fn serve_until_end(host: &mut Host, signals: &Signals) -> String {
    let mut lingering = Lingering::default();
    loop {
        for happening in host.serve(TICK) {
            match happening {
                Happening::Stop(reason) => return reason,
                Happening::ConsoleFailed => return AFTER_A_FAULT.into(),
                Happening::Attached { is_over_ssh } => {
                    lingering.lost_at = None;
                    lingering.is_remote |= is_over_ssh;
                }
                Happening::TerminalLost => lingering.lost_at = Some(Instant::now()),
                Happening::Left => lingering.is_remote = true,
            }
        }
        if let Some(reason) = signals.reason_to_stop().or(has_panicked().then_some(AFTER_A_FAULT)) {
            return reason.into();
        }
        let Some(state) = host.state() else { return AFTER_A_FAULT.into() };
        if let Some(reason) = lingering.reason_to_end(state) {
            return reason;
        }
        host.words_when_alone = lingering.in_words(state);
    }
}

/// How long a console goes on without a terminal.
#[derive(Default)]
struct Lingering {
    /// None while it has one, or was left on purpose.
    lost_at: Option<Instant>,
    /// Whether it has ever been shown over SSH, or been left on purpose.
    is_remote: bool,
}

impl Lingering {
    fn limit(&self, state: &State) -> Duration {
        state.latest.settings.linger.unwrap_or(if self.is_remote { REMOTE_LINGER } else { Duration::ZERO })
    }

    /// A measurement of a set number of scans is finished, however long that takes.
    fn reason_to_end(&self, state: &State) -> Option<String> {
        let alone_for = self.lost_at?.elapsed();
        let limit = if state.is_live() { self.limit(state) } else { Duration::ZERO };
        if alone_for < limit || state.awaits_engine() || state.latest.is_measurement_unfinished() {
            return None;
        }
        let nobody_came =
            if limit.is_zero() { String::new() } else { format!(", and nobody attached in {}", time_span(limit)) };
        Some(format!("the terminal went away{nobody_came}"))
    }

    fn in_words(&self, state: &State) -> String {
        let Some(lost_at) = self.lost_at else { return "left running".into() };
        match self.limit(state).checked_sub(lost_at.elapsed()) {
            Some(time_left) => format!("terminal lost, ends in {}", countdown(time_left)),
            None => "terminal lost, ends after this measurement".into(),
        }
    }
}
