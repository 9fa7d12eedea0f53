//! `centerburst config`

use std::path::Path;

use super::flags::AllFlags;
use super::{Done, Failure, print};
use crate::acquisition::Dataset;
use crate::model::text::quoted;
use crate::sampler::simulator::SCENES;
use crate::settings::{KEYS, Layers, PROFILES, commented_defaults, user_file};

/// Print a commented configuration, a rig profile or a scene to start from, or the values in force
#[derive(clap::Args)]
#[command(after_help = "Examples:
  centerburst config > settings.toml            every setting, with its default
  centerburst config arduino-text > rig.toml    a rig profile
  centerburst config --show --config rig.toml   each value in force, and where it came from
  centerburst config --show sample.0            the same for a data file")]
pub struct Arguments {
    /// A profile (arduino-text, teensy-binary, stepper-position) or a scene (bench, filter-2um, michelson); with --show, a data file
    name: Option<String>,
    /// Show each value in force, and where it came from
    #[arg(long)]
    show: bool,
    #[command(flatten)]
    flags: AllFlags,
}

impl Arguments {
    fn in_force(&self, layers: &Layers) -> Done {
        let data = self.name.as_ref().map(|name| Dataset::load(Path::new(name), layers)).transpose()?;
        let layers = layers.with_data(data.map(|data| data.recorded_settings()).unwrap_or_default());
        let (settings, user) = (layers.resolve()?, user_file().unwrap_or_default().display().to_string());
        let sources = [
            (&layers.chosen, "flag".into()),
            (&layers.config, self.flags.config.clone().unwrap_or_default().display().to_string()),
            (&layers.data, self.name.clone().unwrap_or_default()),
            (&layers.user, user.clone()),
        ];
        let line = |name: &str| {
            let source =
                sources.iter().find(|(layer, _)| layer.contains_key(name)).map_or("default", |(_, source)| source);
            format!("{name:<19} {:<24} {source}", settings.get(name).unwrap_or_default())
        };
        print(KEYS.iter().map(|key| line(key.name)).chain([format!("(your own configuration file is {user})")]))
    }

    pub fn run(self) -> Done {
        let built_in = || PROFILES.iter().chain(&SCENES);
        match &self.name {
            _ if self.show || self.flags.config.is_some() => self.in_force(&self.flags.layers()?),
            None => print(commented_defaults().lines()),
            Some(name) => match built_in().find(|(known, _)| known == name) {
                Some((_, text)) => print(text.lines()),
                None => {
                    let names: Vec<&str> = built_in().map(|(name, _)| *name).collect();
                    Err(Failure::Usage(format!(
                        "there is no profile or scene {}; there are {}",
                        quoted(name),
                        names.join(", ")
                    )))
                }
            },
        }
    }
}
