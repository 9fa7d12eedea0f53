//! The arguments as they were typed, and what is said when they are wrong.

use std::ffi::OsString;
use std::path::Path;

use clap::error::{ContextKind, ContextValue};
use clap::{Command, Parser};

use super::messages::Failure;
use crate::model::text::{nearest, printable, quoted};
use crate::platform::expand_home;
use crate::sampler::simulator;

/// Other programs' words for our flags, and for our subcommands.
const SYNONYMS: [(&str, &str); 8] = [
    ("window", "apodization"),
    ("zerofill", "zero-fill"),
    ("zero-filling", "zero-fill"),
    ("zff", "zero-fill"),
    ("bg", "background"),
    ("out", "output"),
    ("peak", "peaks"),
    ("export", "convert"),
];

/// The program's arguments. If they are wrong, or ask for help, this prints that and ends the program.
pub fn parse<Arguments: Parser>() -> Result<Arguments, Failure> {
    let typed: Vec<OsString> = std::env::args_os().map(with_home_expanded).collect();
    let command = Arguments::command();
    if let Some(first) = typed.get(1).and_then(|first| first.to_str()) {
        check_subcommand(first, &command)?;
    }
    let parsed = command.try_get_matches_from(&typed).and_then(|matches| Arguments::from_arg_matches(&matches));
    Ok(parsed.unwrap_or_else(|error| {
        // The message quotes arguments, so it is made again from ones that a terminal only shows.
        let shown = typed.iter().map(|argument| printable(&argument.to_string_lossy()));
        let error = Arguments::try_parse_from(shown).err().unwrap_or(error);
        with_own_suggestion(error, &Arguments::command(), &typed).exit()
    }))
}

/// The shell leaves a `~` alone after `=` and within quotes.
fn with_home_expanded(argument: OsString) -> OsString {
    let Some(text) = argument.to_str() else { return argument };
    let value_start = if text.starts_with("--") { text.find('=').map_or(0, |mark| mark + 1) } else { 0 };
    let (flag, value) = text.split_at(value_start);
    let mut expanded = OsString::from(flag);
    expanded.push(expand_home(value));
    expanded
}

fn suggestion<'a>(typed: &str, names: &[&'a str]) -> Option<&'a str> {
    let synonym = SYNONYMS.iter().find(|(synonym, _)| synonym.eq_ignore_ascii_case(typed));
    let by_synonym = synonym.and_then(|(_, meant)| names.iter().copied().find(|name| name == meant));
    by_synonym.or_else(|| nearest(typed, names.iter().copied()))
}

/// The first argument may be a file or a port, so a mistyped subcommand would be taken for one.
fn check_subcommand(first: &str, command: &Command) -> Result<(), Failure> {
    let names: Vec<&str> = command.get_subcommands().map(Command::get_name).chain(["help"]).collect();
    let is_a_word = first.chars().all(char::is_alphabetic);
    if !is_a_word || names.contains(&first) || first == simulator::NAME || Path::new(first).exists() {
        return Ok(());
    }
    let advice = match suggestion(first, &names) {
        Some(name) => format!("did you mean {name}?"),
        // Alone, it is as likely a file that is not there.
        None if std::env::args_os().nth(2).is_none_or(|next| next.to_string_lossy().starts_with('-')) => return Ok(()),
        None => "`centerburst --help` lists the subcommands".into(),
    };
    Err(Failure::Usage(format!("{} is neither a subcommand nor a file; {advice}", quoted(first))))
}

/// `error` with a hint only at a flag that is surely meant. clap's own hints go to any that looks a little alike.
fn with_own_suggestion(mut error: clap::Error, command: &Command, typed: &[OsString]) -> clap::Error {
    error.remove(ContextKind::SuggestedArg);
    error.remove(ContextKind::SuggestedSubcommand);
    let unknown =
        error.get(ContextKind::InvalidArg).filter(|_| error.kind() == clap::error::ErrorKind::UnknownArgument);
    let Some(unknown) = unknown.map(ContextValue::to_string) else { return error };
    let innermost =
        typed.iter().skip(1).fold(command, |command, word| command.find_subcommand(word).unwrap_or(command));
    let flags: Vec<&str> = innermost.get_arguments().filter_map(clap::Arg::get_long).collect();
    // The usage would name clap's guess as well.
    error.remove(ContextKind::Usage);
    if let Some(flag) = unknown.strip_prefix("--").and_then(|name| suggestion(name, &flags)) {
        error.remove(ContextKind::Suggested);
        error.insert(ContextKind::SuggestedArg, ContextValue::String(format!("--{flag}")));
    }
    error
}
