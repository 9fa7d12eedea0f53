//! `centerburst process`

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use indicatif::ProgressBar;
use rayon::prelude::*;

use super::batch::{BatchMessages, BatchResult};
use super::each::Form;
use super::findings::Findings;
use super::flags::ProcessFlags;
use super::headings::LabelFlag;
use super::messages::{CommandResult, Failure, say};
use super::output::Output;
use super::report::{Files, Report, ReportFlags};
use crate::dataset::{Dataset, table_of};
use crate::formats::export::Format;
use crate::formats::{is_standard_input, output};
use crate::model::text::counted;
use crate::model::{Error, Note, NoteKind, Result};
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
    /// Recordings or data files; - is standard input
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
    /// Give one spectrum a scan, for kinetics, or every spectrum of a file that has several
    #[arg(long, conflicts_with = "coadd")]
    each: bool,
    #[command(flatten)]
    label: LabelFlag,
    /// Save the settings in force, for --config to repeat the result with
    #[arg(long, value_name = "FILE")]
    save_settings: Option<PathBuf>,
    #[command(flatten)]
    report: ReportFlags,
    #[command(flatten)]
    flags: ProcessFlags,
}

impl Arguments {
    pub fn run(self) -> CommandResult {
        let folder = self.output_folder()?;
        let mut files = Files::of(&self.files, self.output.path(), self.output.force);
        if let Some(folder) = folder {
            files.outputs.clear();
            files.batch_outputs = self.names_in(folder).unwrap_or_default();
            files.new_folder = Some(folder);
        }
        files.outputs.extend(self.save_settings.clone());
        self.report.run(&files, &self.flags, |layers, report| {
            if let Some(folder) = folder {
                std::fs::create_dir_all(folder).map_err(|cause| Error::io("make the folder", folder, &cause))?;
            }
            match folder {
                Some(folder) => self.process_into(folder, layers, report),
                None => Ok(self.process(&self.files, &self.output, layers, &mut report.findings)?),
            }
        })
    }

    /// The folder that `-o` names, if it names one. Refuses flags that do not go together.
    fn output_folder(&self) -> Result<Option<&Path>, Failure> {
        let has_several_results = self.files.len() > 1 && !self.coadd;
        let is_folder = |path: &Path| {
            let ends_as_folder = path.to_string_lossy().ends_with(std::path::is_separator);
            path.is_dir() || ends_as_folder || has_several_results && path.extension().is_none()
        };
        let folder = self.output.path().filter(|path| is_folder(path));
        let advice = if has_several_results && self.save_settings.is_some() {
            "--save-settings saves those of one result; name one file, or add --coadd"
        } else if self.coadd && folder.is_some() {
            "--coadd gives one spectrum; name a file with -o"
        } else if has_several_results && folder.is_none() {
            "several files need a folder, as in -o spectra/, or --coadd to take them as one measurement"
        } else {
            return Ok(folder);
        };
        Err(Failure::Usage(advice.into()))
    }

    /// Processes one measurement, which is in one file or co-added from several.
    fn process(&self, files: &[PathBuf], output: &Output, layers: &Layers, findings: &mut Findings) -> Result<()> {
        let format = Format::choose(self.format, output.path())?;
        let mut dataset = match files {
            [file] if self.each => Dataset::load_whole_series(file, layers)?,
            [file] => Dataset::load(file, layers)?,
            _ => Dataset::coadded(files, layers)?,
        };
        let settings = dataset.settings(layers)?;
        findings.settings = settings.input_and_processing();
        if self.each {
            super::each::write(&mut dataset, layers, Form { format, label: &self.label }, output, findings)?;
        } else {
            let result = dataset.process(layers)?;
            findings.add(dataset.origin.clone());
            findings.add(result.notes.clone());
            if let Some(plan) = result.plan.as_ref().filter(|_| layers.chosen.contains_key("phase")) {
                let method = plan.transform.geometry.phase;
                let text = format!("phase {method} leaves a residual of {:.1e}", plan.phase_residual());
                findings.add([Note::new(NoteKind::PhaseResidual, text)]);
            }
            let mut table = table_of(&result, &dataset.title(), &settings);
            findings.add(self.label.apply(&mut table.columns, dataset.captions(), format));
            findings.add(table.notes_for(format));
            findings.check()?;
            output.write(|out| table.write(format, out))?;
        }
        if let Some(path) = &self.save_settings {
            let text = to_toml("", &findings.settings)?;
            output::to_file(path, output.force, |out| out.write_all(text.as_bytes()))?;
        }
        Ok(())
    }

    /// A name in `folder` for each file: its own with the extension changed, or added where that alone tells files apart.
    fn names_in(&self, folder: &Path) -> Result<Vec<PathBuf>> {
        let extension = self.format.unwrap_or(Format::Csv).extension();
        for keeps_extensions in [false, true] {
            let name_of = |file: &PathBuf| {
                // An OPUS file's extension counts the measurements, so it is always kept.
                let is_numbered =
                    file.extension().is_some_and(|own| own.as_encoded_bytes().iter().all(u8::is_ascii_digit));
                let file = if is_standard_input(file) { Path::new("stdin") } else { file };
                let name = if keeps_extensions || is_numbered { file.file_name() } else { file.file_stem() };
                folder.join(name.unwrap_or_default()).with_added_extension(extension)
            };
            let names: Vec<PathBuf> = self.files.iter().map(name_of).collect();
            if BTreeSet::from_iter(&names).len() == names.len() {
                return Ok(names);
            }
        }
        Err(Error::File("two inputs have the same name; process them into different folders".into()))
    }

    /// Processes each file on its own. One that fails does not stop the others.
    fn process_into(&self, folder: &Path, layers: &Layers, report: &mut Report) -> CommandResult {
        let names = self.names_in(folder)?;
        let bar = ProgressBar::new(names.len() as u64);
        let messages = BatchMessages::default();
        let common = &report.findings;
        let process_file = |(input, name): (&PathBuf, PathBuf)| {
            let mut findings = Findings::new(common.strict, common.settings.clone());
            let output = Output { output: Some(name.clone()), force: self.output.force };
            let is_free = report.protected.check(&name).and_then(|()| output::check_free(&name, output.force));
            let error =
                is_free.and_then(|()| self.process(std::slice::from_ref(input), &output, layers, &mut findings)).err();
            let result = BatchResult { input: input.clone(), output: name, findings, error };
            bar.suspend(|| messages.say(&result));
            bar.inc(1);
            result
        };
        report.batch = self.files.par_iter().zip(names).map(process_file).collect();
        bar.finish_and_clear();

        if let Some(error) = messages.failure(&report.batch, "") {
            return Err(error.into());
        }
        say(format!("wrote {} to {}", counted(self.files.len(), "file"), folder.display()));
        Ok(())
    }
}
