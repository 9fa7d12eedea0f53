//! Arguments in, calls out, and errors as sentences. One file a subcommand.

mod attach;
mod batch;
mod compare;
mod config;
mod console;
mod convert;
mod download;
mod dump;
mod each;
mod findings;
mod flags;
mod headings;
mod info;
mod messages;
mod output;
mod peaks;
mod phase;
mod ports;
mod process;
mod protected;
mod record;
mod record_log;
mod record_watch;
mod recover;
mod repair;
mod report;
mod simulate;
mod slit;
mod usage;
mod window;

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use self::messages::{CommandResult, Failure, say};
use crate::formats::output::to_stdout;

/// A terminal console for Fourier-transform infrared spectrometers
#[derive(Parser)]
#[command(name = "centerburst", version, args_conflicts_with_subcommands = true, max_term_width = 110)]
#[command(after_help = "Examples:
  centerburst                             the console, on a simulated instrument
  centerburst /dev/ttyACM0 -o run.mcap    on a sampler, recording from the start
  centerburst sample.0                    on a recording or a data file
  centerburst process run.mcap -o a.csv   a spectrum, without the console")]
struct Arguments {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    console: console::Arguments,
}

#[derive(Subcommand)]
enum Command {
    Record(record::Arguments),
    Attach(attach::Arguments),
    Download(download::Arguments),
    Process(process::Arguments),
    Peaks(peaks::Arguments),
    Slit(slit::Arguments),
    Window(window::Arguments),
    Phase(phase::Arguments),
    Info(info::Arguments),
    Convert(convert::Arguments),
    Compare(compare::Arguments),
    Simulate(simulate::Arguments),
    /// List the serial ports, with their USB identity
    #[command(after_help = "Example:\n  centerburst ports")]
    Ports,
    Dump(dump::Arguments),
    Repair(repair::Arguments),
    Recover(recover::Arguments),
    Config(config::Arguments),
    /// Print completions for a shell
    #[command(
        after_help = "Example:\n  centerburst completions bash > ~/.local/share/bash-completion/completions/centerburst"
    )]
    Completions {
        /// The shell
        #[arg(ignore_case = true)]
        shell: clap_complete::Shell,
    },
}

fn completions(shell: clap_complete::Shell) -> CommandResult {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "centerburst", &mut script);
    Ok(to_stdout(|out| out.write_all(&script))?)
}

fn dispatch(arguments: Arguments) -> CommandResult {
    match arguments.command {
        None => arguments.console.run(),
        Some(Command::Record(command)) => command.run(),
        Some(Command::Attach(command)) => command.run(),
        Some(Command::Process(command)) => command.run(),
        Some(Command::Peaks(command)) => command.run(),
        Some(Command::Slit(command)) => command.run(),
        Some(Command::Window(command)) => command.run(),
        Some(Command::Phase(command)) => command.run(),
        Some(Command::Compare(command)) => command.run(),
        Some(Command::Download(command)) => command.run(),
        Some(Command::Info(command)) => command.run(),
        Some(Command::Convert(command)) => command.run(),
        Some(Command::Simulate(command)) => command.run(),
        Some(Command::Ports) => ports::run(),
        Some(Command::Dump(command)) => command.run(),
        Some(Command::Repair(command)) => command.run(),
        Some(Command::Recover(command)) => command.run(),
        Some(Command::Config(command)) => command.run(),
        Some(Command::Completions { shell }) => completions(shell),
    }
}

/// The whole program. It is public only so that `main` can call it.
pub fn run() -> ExitCode {
    let (status, text) = match usage::parse().and_then(dispatch) {
        Ok(()) => return ExitCode::SUCCESS,
        Err(Failure::Failed(error)) => (1, error.to_string()),
        Err(Failure::Usage(text)) => (2, text),
    };
    say(format!("error: {text}"));
    ExitCode::from(status)
}
