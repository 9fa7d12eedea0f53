//! The flags that subcommands share: one for each setting, and the port.

use std::path::{Path, PathBuf};

use clap::{Arg, ArgMatches, Args, Command, FromArgMatches, value_parser};

use super::messages::Failure;
use crate::acquisition::Target;
use crate::formats::read_text;
use crate::settings::{KEYS, Key, Layer, Layers, Scope, Settings, parse_toml, user_file, with_absolute_path};

/// The settings that `-h` shows; `--help` shows all.
const COMMON_SETTINGS: &[&str] = &[
    "baud",
    "protocol",
    "step",
    "laser",
    "reference",
    "apodization",
    "phase",
    "resolution",
    "zero-fill",
    "background",
    "quantity",
    "unit",
    "range",
    "slit",
    "self-deconvolve",
    "block",
    "plot",
    "linger",
];

/// `--config`, and a flag for each setting of the scopes from `FIRST` to `LAST`.
pub struct Flags<const FIRST: u8, const LAST: u8> {
    pub config: Option<PathBuf>,
    /// The flags that were given.
    chosen: Layer,
}

pub type AllFlags = Flags<{ Scope::Link as u8 }, { Scope::Screen as u8 }>;
pub type RunFlags = Flags<{ Scope::Link as u8 }, { Scope::Treatment as u8 }>;
pub type LinkFlags = Flags<{ Scope::Link as u8 }, { Scope::Link as u8 }>;
pub type ConsoleFlags = Flags<{ Scope::Screen as u8 }, { Scope::Screen as u8 }>;
pub type ReadFlags = Flags<{ Scope::Input as u8 }, { Scope::Scan as u8 }>;
pub type ProcessFlags = Flags<{ Scope::Input as u8 }, { Scope::Treatment as u8 }>;

impl<const FIRST: u8, const LAST: u8> Flags<FIRST, LAST> {
    fn keys() -> impl Iterator<Item = &'static Key> {
        let is_for_a_port = |key: &Key| FIRST == Scope::Link as u8 && key.section == "sampler";
        KEYS.iter().filter(move |key| (FIRST..=LAST).contains(&(key.scope as u8)) || is_for_a_port(key))
    }

    /// The text of each of `settings` that has a flag here.
    pub fn values_in(&self, settings: &Settings) -> Layer {
        Self::keys().filter_map(|key| Some((key.name.into(), settings.get(key.name)?))).collect()
    }

    /// The flags over the configuration files, all checked.
    pub fn layers(&self) -> Result<Layers, Failure> {
        let mut chosen = Layer::new();
        for (name, value) in &self.chosen {
            Settings::default().set(name, value).map_err(|error| Failure::Usage(format!("--{error}")))?;
            chosen.insert(name.clone(), with_absolute_path(name, value.clone(), Path::new("")));
        }
        let read = |path: &Path| parse_toml(&read_text(path)?, path);
        let user = user_file().filter(|path| path.exists()).map(|path| read(&path)).transpose()?;
        let config = self.config.as_deref().map(read).transpose()?;
        Ok(Layers { user: user.unwrap_or_default(), data: Layer::new(), config: config.unwrap_or_default(), chosen })
    }
}

impl<const FIRST: u8, const LAST: u8> FromArgMatches for Flags<FIRST, LAST> {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut chosen = Layer::new();
        for key in Self::keys() {
            if let Some(value) = matches.get_one::<String>(key.name) {
                chosen.insert(key.name.into(), value.clone());
            }
        }
        Ok(Self { config: matches.get_one("config").cloned(), chosen })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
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
                .hide_short_help(!COMMON_SETTINGS.contains(&key.name))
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
pub fn port(named: Option<&Path>, settings: &Settings) -> Result<Target, Failure> {
    let path = named.or(settings.port.as_deref().map(Path::new));
    path.map(Target::named).ok_or(Failure::Usage("name a port; `centerburst ports` lists them".into()))
}
