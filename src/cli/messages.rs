//! How a command speaks, and how it ends.

use std::fmt::Display;
use std::io::Write;

use crate::console::Farewell;
use crate::formats::output;
use crate::model::Error;
use crate::model::text::printable;

/// Why a command did not do its work.
pub enum Failure {
    /// The arguments are wrong, whatever the files hold.
    Usage(String),
    Failed(Error),
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

pub type CommandResult = Result<(), Failure>;

/// A line on standard error, which may be gone.
pub fn say(text: impl Display) {
    let _ = writeln!(std::io::stderr(), "{}", printable(&text.to_string()));
}

/// Ends as the run that was shown or stopped says.
pub fn pass_on(Farewell { lines, failure }: Farewell) -> CommandResult {
    lines.iter().for_each(say);
    failure.map_or(Ok(()), |failure| Err(Error::File(failure).into()))
}

/// Lines on standard output.
pub fn print(lines: impl IntoIterator<Item = impl AsRef<str>>) -> CommandResult {
    output::to_stdout(|out| lines.into_iter().try_for_each(|line| writeln!(out, "{}", printable(line.as_ref()))))?;
    Ok(())
}
