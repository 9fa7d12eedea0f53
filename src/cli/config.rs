//! `centerburst config`

use std::path::Path;

use super::flags::AllFlags;
use super::messages::{CommandResult, Failure, print};
use crate::dataset::Dataset;
use crate::model::text::quoted;
use crate::sampler::simulator::SCENES;
use crate::settings::{KEYS, Key, Layers, PROFILES, commented_defaults, user_file};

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
    /// Prints each value in force, and where it came from.
    fn show_values(&self, mut layers: Layers) -> CommandResult {
        if let Some(data_file) = &self.name {
            layers.data = Dataset::load(Path::new(data_file), &layers)?.recorded_settings().clone();
        }
        let settings = layers.resolve()?;
        let user_file = user_file().unwrap_or_default().display().to_string();
        let config_file = self.flags.config.clone().unwrap_or_default().display().to_string();
        let strongest_first = [
            (&layers.chosen, "flag"),
            (&layers.config, &config_file),
            (&layers.data, self.name.as_deref().unwrap_or_default()),
            (&layers.user, &user_file),
        ];
        let mut lines = Vec::new();
        for Key { name, .. } in KEYS {
            let setting_layer = strongest_first.iter().find(|(layer, _)| layer.contains_key(*name));
            let source = setting_layer.map_or("default", |(_, source)| source);
            lines.push(format!("{name:<19} {:<24} {source}", settings.get(name).unwrap_or_default()));
        }
        lines.push(format!("(your own configuration file is {user_file})"));
        print(lines)
    }

    pub fn run(self) -> CommandResult {
        if self.show || self.flags.config.is_some() {
            return self.show_values(self.flags.layers()?);
        }
        let Some(wanted) = &self.name else { return print(commented_defaults().lines()) };
        let built_in = PROFILES.iter().chain(&SCENES);
        if let Some(file) = built_in.clone().find(|file| file.name.eq_ignore_ascii_case(wanted)) {
            return print(file.text.lines());
        }
        let names: Vec<&str> = built_in.map(|file| file.name).collect();
        Err(Failure::Usage(format!("there is no profile or scene {}; there are {}", quoted(wanted), names.join(", "))))
    }
}
