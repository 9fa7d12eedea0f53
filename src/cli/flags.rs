//! The flags that subcommands share: one for each setting, and those that name an output.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::{Arg, ArgMatches, Args, Command, FromArgMatches, value_parser};

use super::Failure;
use crate::acquisition::Target;
use crate::formats::{output, read_text};
use crate::model::Result;
use crate::settings::{KEYS, Key, Layer, Layers, Settings, Stage, anchored, parse_toml, user_file};

/// The settings that `-h` shows; `--help` shows all.
const COMMON: &str = "baud protocol step laser reference apodization phase resolution zero-fill background quantity unit range slit self-deconvolve block plot";

/// `--config`, and a flag for each setting of the stages from `FIRST` to `LAST`.
pub struct Flags<const FIRST: u8, const LAST: u8> {
    pub config: Option<PathBuf>,
    chosen: Layer,
}

pub type AllFlags = Flags<{ Stage::Link as u8 }, { Stage::Screen as u8 }>;
pub type RunFlags = Flags<{ Stage::Link as u8 }, { Stage::Finish as u8 }>;
pub type LinkFlags = Flags<{ Stage::Link as u8 }, { Stage::Link as u8 }>;
pub type ReadFlags = Flags<{ Stage::Input as u8 }, { Stage::Scan as u8 }>;
pub type ProcessFlags = Flags<{ Stage::Input as u8 }, { Stage::Finish as u8 }>;

impl<const FIRST: u8, const LAST: u8> Flags<FIRST, LAST> {
    fn keys() -> impl Iterator<Item = &'static Key> {
        KEYS.iter().filter(|key| (FIRST..=LAST).contains(&(key.stage as u8)))
    }

    /// The flags over the configuration files, all checked.
    pub fn layers(&self) -> std::result::Result<Layers, Failure> {
        let mut chosen = Layer::new();
        for (name, value) in &self.chosen {
            Settings::default().set(name, value).map_err(|error| Failure::Usage(format!("--{error}")))?;
            chosen.insert(name.clone(), anchored(name, value.clone(), Path::new("")));
        }
        let read = |path: &Path| parse_toml(&read_text(path)?, path);
        let user = user_file().filter(|path| path.exists()).map(|path| read(&path)).transpose()?;
        let config = self.config.as_deref().map(read).transpose()?;
        Ok(Layers { user: user.unwrap_or_default(), data: Layer::new(), config: config.unwrap_or_default(), chosen })
    }
}

impl<const FIRST: u8, const LAST: u8> FromArgMatches for Flags<FIRST, LAST> {
    fn from_arg_matches(matches: &ArgMatches) -> std::result::Result<Self, clap::Error> {
        let given =
            Self::keys().filter_map(|key| Some((key.name.into(), matches.get_one::<String>(key.name)?.clone())));
        Ok(Self { config: matches.get_one("config").cloned(), chosen: given.collect() })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> std::result::Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|flags| *self = flags)
    }
}

impl<const FIRST: u8, const LAST: u8> Args for Flags<FIRST, LAST> {
    fn augment_args(command: Command) -> Command {
        let config = Arg::new("config").long("config").value_name("FILE").value_parser(value_parser!(PathBuf));
        let flag = |key: &Key| {
            Arg::new(key.name)
                .long(key.name)
                .value_name(key.value_name)
                .help(format!("{} [default: {}]", key.help, key.default))
                .help_heading(format!("Settings of [{}]", key.section))
                .hide_short_help(!COMMON.split(' ').any(|name| name == key.name))
                .allow_hyphen_values(true)
                .overrides_with(key.name)
        };
        command.arg(config.help("A TOML file of settings")).args(Self::keys().map(flag))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

/// The port that is named, or else the configured one.
pub fn port(named: Option<&Path>, settings: &Settings) -> std::result::Result<Target, Failure> {
    let path = named.or(settings.port.as_deref().map(Path::new));
    path.map(Target::named).ok_or(Failure::Usage("name a port; `centerburst ports` lists them".into()))
}

#[derive(Args)]
#[group(skip)]
pub struct Output {
    /// Write to this file instead of standard output
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// Replace the output if it exists
    #[arg(long)]
    pub force: bool,
}

impl Output {
    pub fn path(&self) -> Option<&Path> {
        self.output.as_deref().filter(|path| *path != Path::new("-"))
    }

    /// Refuses before the work what would be refused after it.
    pub fn check(&self, inputs: &[PathBuf]) -> Result<()> {
        self.path().map_or(Ok(()), |path| output::check_apart(path, inputs).and(output::check_free(path, self.force)))
    }

    pub fn write(&self, fill: impl FnOnce(&mut (dyn Write + Send)) -> io::Result<()>) -> Result<()> {
        match self.path() {
            Some(path) => output::to_file(path, self.force, fill),
            None => output::to_stdout(fill),
        }
    }
}
