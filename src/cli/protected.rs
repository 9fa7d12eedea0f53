//! No output ever takes the place of an input or of another output. No flag allows that, since data would be lost.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::messages::{CommandResult, Failure};
use crate::formats::is_standard_input;
use crate::formats::output::folder_of;
use crate::model::{Error, Result, Slit};
use crate::recording::{Index, is_recording};
use crate::settings::{Background, Layers, Settings, user_file};

/// The files that a command reads.
#[derive(Debug, Default)]
pub struct Protected {
    /// Without links or dots.
    real_paths: BTreeSet<PathBuf>,
}

impl Protected {
    /// The `inputs`, the configuration files, and the files that `layers` name.
    pub fn of(inputs: &[PathBuf], config: Option<&Path>, layers: Option<&Layers>) -> Self {
        let mut protected = Self::default();
        inputs.iter().map(PathBuf::as_path).chain(config).for_each(|path| protected.add(path));
        user_file().inspect(|path| protected.add(path));
        layers.inspect(|layers| protected.add_named_in(layers));
        protected
    }

    /// Adds the background and the slit that each recording among `inputs` names. That takes reading it.
    pub fn add_named_by_recordings(&mut self, inputs: &[PathBuf], layers: &Layers) {
        for index in inputs.iter().filter(|input| is_recording(input)).filter_map(|input| Index::of(input).ok()) {
            self.add_named_in(&layers.with_data(index.settings_at(index.scans)));
        }
    }

    fn add_named_in(&mut self, layers: &Layers) {
        let Ok(Settings { background, slit, reference, .. }) = layers.resolve() else { return };
        if let Background::File(file) = &background {
            self.add(file);
        }
        if let Some(Slit::Measured { file, .. }) = &slit {
            self.add(file);
        }
        reference.inspect(|file| self.add(Path::new(file)));
    }

    fn add(&mut self, path: &Path) {
        // The shell may have given a file as standard input.
        let path = if is_standard_input(path) { Path::new("/dev/stdin") } else { path };
        self.real_paths.extend(path.canonicalize().ok().filter(|real| real.is_file()));
    }

    /// Refuses `output` if it is one of these.
    pub fn check(&self, output: &Path) -> Result<()> {
        if output.canonicalize().is_ok_and(|real| self.real_paths.contains(&real)) {
            return Err(Error::File(format!(
                "{} is an input too; choose another name for the output",
                output.display()
            )));
        }
        Ok(())
    }
}

/// Refuses two `outputs` in one place, unless that is no file but something like /dev/null.
pub fn check_distinct<'a>(outputs: impl IntoIterator<Item = &'a PathBuf>) -> CommandResult {
    let mut places = BTreeSet::new();
    for output in outputs.into_iter().filter(|output| output.is_file() || !output.exists()) {
        if resolved(output).is_some_and(|place| !places.insert(place)) {
            return Err(Failure::Usage(format!(
                "{} is an output too; choose another name for one of them",
                output.display()
            )));
        }
    }
    Ok(())
}

/// `path` without links or dots, as far as it exists.
pub fn resolved(path: &Path) -> Option<PathBuf> {
    path.canonicalize().ok().or_else(|| {
        let name = path.file_name()?;
        Some(resolved(folder_of(path))?.join(name))
    })
}
