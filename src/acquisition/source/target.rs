//! What the user has named, and opening it as a source.

use std::path::{Path, PathBuf};

use super::data_file::DataFile;
use super::interface::{RecordTo, Source};
use super::live::Live;
use super::player::Player;
use crate::model::{Error, Result};
use crate::platform::{is_device, is_named_like_a_port};
use crate::recording::{Writer, is_recording};
use crate::sampler::{Sampler, simulator};
use crate::settings::{Layers, Settings};

/// What to open.
#[derive(Debug, Clone, PartialEq)]
pub enum Target {
    /// The built-in instrument with this scene.
    Simulator(String),
    Port(String),
    File(PathBuf),
    /// A recording that is still being written.
    Follow(PathBuf),
}

impl Target {
    /// What a name given by the user stands for.
    pub fn named(name: &Path) -> Self {
        let text = name.to_string_lossy();
        let metadata = std::fs::metadata(name);
        if metadata.is_err() && text == simulator::NAME {
            Self::Simulator("bench".into())
        } else if is_named_like_a_port(name) || metadata.as_ref().is_ok_and(is_device) {
            Self::Port(text.into())
        } else {
            Self::File(name.into())
        }
    }

    /// Opens it as a sampler. For a file that fails, with the reason.
    pub fn sampler(&self, settings: &Settings) -> Result<Sampler> {
        match self {
            Self::Simulator(scene) => Sampler::simulated(scene),
            Self::Port(path) => Sampler::open(path, settings),
            Self::File(path) | Self::Follow(path) => Sampler::open(&path.to_string_lossy(), settings),
        }
    }

    pub(in crate::acquisition) fn open(&self, layers: &Layers, output: Option<&RecordTo>) -> Result<Box<dyn Source>> {
        Ok(match self {
            Self::Simulator(_) | Self::Port(_) => {
                let sampler = self.sampler(&layers.resolve()?)?;
                let file = output.map(|output| Writer::create(&output.path, output.force)).transpose()?;
                Box::new(Live::start(sampler, file, layers)?)
            }
            Self::File(path) | Self::Follow(path) if output.is_some() => {
                return Err(Error::Setting(format!(
                    "-o records a live instrument, and {} is not a port; `centerburst process` writes a file's spectrum",
                    path.display()
                )));
            }
            Self::File(path) if !is_recording(path) => Box::new(DataFile::open(path, layers)?),
            Self::File(path) => Box::new(Player::open(path, false, layers)?),
            Self::Follow(path) => Box::new(Player::open(path, true, layers)?),
        })
    }
}
