//! `centerburst process`

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use indicatif::ProgressBar;
use rayon::prelude::*;

use super::flags::{Output, ProcessFlags};
use super::{Done, Failure, say};
use crate::acquisition::{Dataset, Processed, table_of};
use crate::formats::export::Format;
use crate::formats::output;
use crate::model::text::counted;
use crate::model::{Error, Result};
use crate::settings::{Layers, to_toml};

/// Compute the spectrum of a recording or a data file
#[derive(clap::Args)]
#[command(mut_arg("output", |arg| arg.value_name("FILE|DIR").help("Write to this file (.csv, .jdx, .npy or .svg) or folder instead of standard output")))]
#[command(after_help = "Examples:
  centerburst process run.mcap > spectrum.csv
  centerburst process sample.0 --apodization hann --range 400:4000 -o figure.svg
  centerburst process scan.txt --step 632.991nm --background empty.txt
  centerburst process *.spa -o spectra/ --format jdx")]
pub struct Arguments {
    /// Recordings or data files
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    output: Output,
    /// csv, jdx, npy or svg, where no file name says which
    #[arg(long, value_parser = Format::named)]
    format: Option<Format>,
    /// Take the files as the scans of one measurement
    #[arg(long)]
    coadd: bool,
    /// Give one spectrum a scan, for kinetics
    #[arg(long, conflicts_with = "coadd")]
    each: bool,
    /// Save the settings in force, for --config to repeat the result with
    #[arg(long, value_name = "FILE")]
    save_settings: Option<PathBuf>,
    #[command(flatten)]
    flags: ProcessFlags,
}

impl Arguments {
    /// Processes one measurement, and gives what the user should know of it.
    fn one(&self, files: &[PathBuf], output: &Output, layers: &Layers) -> Result<Vec<String>> {
        let format = Format::choose(self.format, output.path())?;
        output.check(&self.files)?;
        let mut dataset =
            if files.len() > 1 { Dataset::coadded(files, layers)? } else { Dataset::load(&files[0], layers)? };
        let mut notes = Vec::new();
        if self.each {
            output.write(|out| super::each::write(&mut dataset, layers, format, out, &mut notes))?;
        } else {
            let Processed { outcome, settings } = dataset.process(layers)?;
            output.write(|out| table_of(&outcome, &dataset.title(), &settings).write(format, out))?;
            let plan = outcome.plan.filter(|_| layers.chosen.contains_key("phase"));
            notes = outcome.notes;
            notes.extend(plan.map(|plan| {
                format!("phase {} leaves a residual of {:.1e}", plan.recipe.geometry.phase, plan.residual())
            }));
        }
        if let Some(path) = &self.save_settings {
            let text = to_toml("", &dataset.settings(layers)?.of_result())?;
            output::to_file(path, output.force, |out| out.write_all(text.as_bytes()))?;
        }
        Ok(dataset.origin.take().into_iter().chain(notes).collect())
    }

    /// A name in `folder` for each file: its own with the extension changed, or added where that alone tells files apart.
    fn names_in(&self, folder: &Path) -> Result<Vec<PathBuf>> {
        let extension = self.format.unwrap_or(Format::Csv).extension();
        let numbered =
            |file: &Path| file.extension().is_some_and(|it| it.as_encoded_bytes().iter().all(u8::is_ascii_digit));
        let in_folder =
            |name: Option<&std::ffi::OsStr>| folder.join(name.unwrap_or_default()).with_added_extension(extension);
        let short = self
            .files
            .iter()
            .map(|file| in_folder(if numbered(file) { file.file_name() } else { file.file_stem() }))
            .collect();
        let long = self.files.iter().map(|file| in_folder(file.file_name())).collect();
        let distinct = |names: &Vec<PathBuf>| names.iter().collect::<BTreeSet<_>>().len() == names.len();
        [short, long]
            .into_iter()
            .find(distinct)
            .ok_or(Error::File("two inputs have the same name; process them into different folders".into()))
    }

    fn many(&self, folder: &Path, layers: &Layers) -> Done {
        let names = self.names_in(folder)?;
        std::fs::create_dir_all(folder).map_err(|cause| Error::io("make the folder", folder, &cause))?;
        let bar = ProgressBar::new(names.len() as u64);
        let fails = |(file, name): &(&PathBuf, PathBuf)| {
            let result = self.one(
                std::slice::from_ref(file),
                &Output { output: Some(name.clone()), force: self.output.force },
                layers,
            );
            bar.suspend(|| match &result {
                Ok(notes) => notes.iter().for_each(|note| say(format!("{}: {note}", file.display()))),
                Err(error) => say(format!("error: {error}")),
            });
            bar.inc(1);
            result.is_err()
        };
        let failed = self.files.par_iter().zip(names).filter(fails).count();
        bar.finish_and_clear();
        if failed > 0 {
            return Err(Error::Data(format!(
                "{failed} of {} failed, as told above",
                counted(self.files.len(), "file")
            ))
            .into());
        }
        say(format!("wrote {} to {}", counted(self.files.len(), "file"), folder.display()));
        Ok(())
    }

    pub fn run(self) -> Done {
        let layers = self.flags.layers()?;
        let several = self.files.len() > 1 && !self.coadd;
        let is_folder = |path: &&Path| {
            path.is_dir()
                || path.to_string_lossy().ends_with(std::path::is_separator)
                || several && path.extension().is_none()
        };
        if let Some(path) = &self.save_settings {
            if several {
                return Err(Failure::Usage(
                    "--save-settings saves those of one result; name one file, or add --coadd".into(),
                ));
            }
            output::check_apart(path, &self.files).and(output::check_free(path, self.output.force))?;
        }
        match self.output.path().filter(is_folder) {
            Some(_) if self.coadd => Err(Failure::Usage("--coadd gives one spectrum; name a file with -o".into())),
            Some(folder) => self.many(folder, &layers),
            None if several => Err(Failure::Usage(
                "several files need a folder, as in -o spectra/, or --coadd to take them as one measurement".into(),
            )),
            None => {
                self.one(&self.files, &self.output, &layers)?.iter().for_each(say);
                Ok(())
            }
        }
    }
}
