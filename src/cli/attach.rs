//! `centerburst attach`

use std::io::IsTerminal;
use std::path::{Path, PathBuf};

use unicode_width::UnicodeWidthStr;

use super::flags::ConsoleFlags;
use super::messages::{CommandResult, Failure, pass_on, print, say};
use crate::console::{self, RunningRun, RunningRuns};
use crate::model::Error;
use crate::model::text::counted;
use crate::settings::notes_on;

/// Come back to the console of a run that is going on, list the runs, or end one
#[derive(clap::Args)]
#[command(after_help = "Examples:
  centerburst attach                    the one run that is going on
  centerburst attach --list
  centerburst attach day.mcap --stop")]
pub struct Arguments {
    /// The run's port, its recording or the number of its process; needed only if there are several runs
    #[arg(value_name = "PORT|FILE")]
    run: Option<PathBuf>,
    /// List the runs that are going on
    #[arg(long)]
    list: bool,
    /// End the run, and close its recording
    #[arg(long, conflicts_with = "list")]
    stop: bool,
    #[command(flatten)]
    flags: ConsoleFlags,
}

fn is_named(run: &RunningRun, name: &Path) -> bool {
    // A recording's own name will do, from any folder.
    let has_file_name =
        run.description.file.as_ref().is_some_and(|file| Path::new(file).ends_with(name) && !name.exists());
    run.has_port(name)
        || run.has_file(name)
        || has_file_name
        || name.as_os_str() == run.description.process.to_string().as_str()
}

/// A heading, and a line for each run.
fn table(runs: &[RunningRun]) -> Vec<String> {
    let mut rows = vec![["process", "command", "port", "scans", "recording", "state"].map(String::from)];
    for RunningRun { description: run, .. } in runs {
        let file = run.file.clone().unwrap_or("(journal)".into());
        rows.push([
            run.process.to_string(),
            run.command.clone(),
            run.port.clone(),
            run.scans.to_string(),
            file,
            run.state.clone(),
        ]);
    }
    let width_of = |column: usize| rows.iter().map(|row| row[column].width()).max().unwrap_or(0);
    let padded = |(column, cell): (usize, &String)| format!("{cell}{}  ", " ".repeat(width_of(column) - cell.width()));
    rows.iter().map(|row| row.iter().enumerate().map(padded).collect::<String>().trim_end().into()).collect()
}

impl Arguments {
    pub fn run(self) -> CommandResult {
        let layers = self.flags.layers()?;
        if self.list || self.stop {
            notes_on(&layers.chosen, |_| Some("no console is shown")).iter().for_each(say);
        }
        let RunningRuns { mut runs, silent } = RunningRuns::find();
        if silent > 0 {
            say(format!(
                "warning: {} did not answer; a suspended one goes on after `fg` or `kill -CONT`",
                counted(silent, "run")
            ));
        }
        let is_any_running = !runs.is_empty();
        runs.retain(|run| self.run.as_ref().is_none_or(|name| is_named(run, name)));
        let none_found = match &self.run {
            Some(name) if is_any_running => {
                format!("no run of yours has {}; `centerburst attach --list` shows them", name.display())
            }
            _ => "no run of yours is going on".into(),
        };
        if self.list && runs.is_empty() {
            say(none_found);
            return Ok(());
        }
        if self.list {
            return print(table(&runs));
        }

        if runs.len() > 1 {
            table(&runs).iter().for_each(say);
            return Err(Failure::Usage(
                "there are several runs; name one by its port, its recording or its process".into(),
            ));
        }
        let run = runs.pop().ok_or(Error::Port(none_found))?;
        if self.stop {
            let stopped = format!("ended the run on {}", run.description.port);
            let farewell = run.stop("it was stopped with `centerburst attach --stop`");
            say(stopped);
            return pass_on(farewell);
        }
        if !std::io::stdout().is_terminal() {
            return Err(Failure::Usage(
                "the console needs a terminal; over SSH, use `ssh -t`. --list needs none".into(),
            ));
        }
        pass_on(console::attach(run, layers, None)?)
    }
}
