//! Finding the user's runs that are going on, each of which listens on a socket of its own.

use std::path::Path;
use std::time::{Duration, Instant};

use crossbeam_channel::unbounded;

use super::channel::Channel;
use super::messages::{Farewell, Reply, Request, RunDescription};
use crate::platform::connect_to_private_sockets;

/// A run that is closing its files answers by going away, which may take a moment.
const ANSWER_TIMEOUT: Duration = Duration::from_secs(5);

pub struct RunningRun {
    pub description: RunDescription,
    pub(in crate::console) channel: Channel,
}

pub struct RunningRuns {
    /// By the numbers of their processes.
    pub runs: Vec<RunningRun>,
    /// How many more did not answer, as a suspended one does not.
    pub silent: usize,
}

fn describe(mut channel: Channel) -> Option<RunningRun> {
    channel.writer.send(&Request::Describe);
    let Reply::Description(description) = channel.reader.receive()? else { return None };
    Some(RunningRun { description: description?, channel })
}

impl RunningRuns {
    pub fn find() -> Self {
        let (sender, answers) = unbounded();
        let mut silent = 0;
        for connection in connect_to_private_sockets() {
            let sender = sender.clone();
            std::thread::spawn(move || sender.send(describe(Channel::over(connection))).is_ok());
            silent += 1;
        }
        drop(sender);

        let deadline = Instant::now() + ANSWER_TIMEOUT;
        let mut runs = Vec::new();
        while let Ok(answer) = answers.recv_deadline(deadline) {
            runs.extend(answer);
            silent -= 1;
        }
        runs.sort_by_key(|run| run.description.process);
        Self { runs, silent }
    }
}

/// Whether `named` is the absolute `path`, or leads to the same place.
fn is_same_place(named: &Path, path: &str) -> bool {
    let path = Path::new(path);
    let is_same_name = named == path || std::path::absolute(named).is_ok_and(|absolute| absolute == path);
    is_same_name || named.canonicalize().is_ok_and(|real| path.is_absolute() && path.canonicalize().ok() == Some(real))
}

impl RunningRun {
    pub fn has_port(&self, named: &Path) -> bool {
        is_same_place(named, &self.description.port)
    }

    pub fn has_file(&self, named: &Path) -> bool {
        self.description.file.as_ref().is_some_and(|file| is_same_place(named, file))
    }

    /// Ends it, and waits until its files are closed.
    pub fn stop(mut self, reason: &str) -> Farewell {
        self.channel.writer.send(&Request::Stop(reason.into()));
        match self.channel.reader.receive() {
            Some(Reply::Ended(farewell)) => farewell,
            _ => Farewell::of_vanished_host(),
        }
    }
}
