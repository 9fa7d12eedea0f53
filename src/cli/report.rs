//! `--strict` and `--report`, with which a script can trust what a command did.

use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use super::findings::Findings;
use super::flags::{Flags, files_read_beside};
use super::messages::{CommandResult, Failure, print, say};
use crate::formats::output;
use crate::model::{Error, Note, Result};
use crate::settings::{Layer, Layers};

#[derive(clap::Args)]
#[group(skip)]
pub struct ReportFlags {
    /// Make any warning a failure: status 1, and no output
    #[arg(long)]
    strict: bool,
    /// Write the version, inputs, settings and notes to this file as JSON, even after a failure
    #[arg(long, value_name = "FILE")]
    report: Option<PathBuf>,
}

/// The files of a command, none of which its report may take the place of.
pub struct Files<'a> {
    pub inputs: &'a [PathBuf],
    /// What it writes besides the report.
    pub outputs: Vec<PathBuf>,
    /// Whether its result goes to standard output.
    pub prints: bool,
    /// A folder that it makes if there is none.
    pub new_folder: Option<&'a Path>,
    /// Whether an earlier report may be replaced.
    pub force: bool,
}

impl<'a> Files<'a> {
    /// Those of a command that writes its one result to `output`, or else prints it.
    pub fn of(inputs: &'a [PathBuf], output: Option<&Path>, force: bool) -> Self {
        Self {
            inputs,
            outputs: Vec::from_iter(output.map(PathBuf::from)),
            prints: output.is_none(),
            new_folder: None,
            force,
        }
    }
}

/// What became of one file of a batch.
pub struct BatchResult {
    pub input: PathBuf,
    pub output: PathBuf,
    pub findings: Findings,
    /// Why it has no output.
    pub error: Option<Error>,
}

/// What a command has found and done.
pub struct Report {
    /// Those of its one result; in a batch, only what all files have in common.
    pub findings: Findings,
    /// Empty unless each input has a result of its own.
    pub batch: Vec<BatchResult>,
}

impl ReportFlags {
    /// Has `work` do a command's job, says the notes that it has not, and writes the report.
    pub fn run<const FIRST: u8, const LAST: u8>(
        &self,
        files: &Files,
        flags: &Flags<FIRST, LAST>,
        work: impl FnOnce(&Layers, &mut Report) -> CommandResult,
    ) -> CommandResult {
        let layers = flags.layers();
        if let Err(usage @ Failure::Usage(_)) = layers {
            return Err(usage);
        }
        let mut read_files = files.inputs.to_vec();
        read_files.extend(flags.config.clone());
        let mut report = Report { findings: Findings::new(self.strict, Layer::new()), batch: Vec::new() };
        if let Ok(layers) = &layers {
            let settings = layers.resolve()?;
            read_files.extend(files_read_beside(&settings));
            report.findings.settings = flags.values_in(&settings);
        }
        self.check_destination(files, &read_files)?;

        let done = layers.and_then(|layers| work(&layers, &mut report));
        report.findings.say();
        let error = match &done {
            Ok(()) => None,
            Err(Failure::Failed(error)) => Some(error),
            Err(Failure::Usage(_)) => return done,
        };
        let written = self.write(&report.to_json(files.inputs, error), files.force);
        done.and(written)
    }

    /// Refuses before the work a report that would be refused after it.
    fn check_destination(&self, files: &Files, read_files: &[PathBuf]) -> CommandResult {
        let Some(path) = &self.report else { return Ok(()) };
        if path == Path::new("-") {
            let advice = "the result goes to standard output, so the report cannot; name a file for one of them";
            return if files.prints { Err(Failure::Usage(advice.into())) } else { Ok(()) };
        }
        if files.outputs.iter().any(|output| is_same_place(output, path)) {
            return Err(Failure::Usage(format!(
                "{} is an output too; choose another name for the report",
                path.display()
            )));
        }
        output::check_apart(path, read_files)?;
        output::check_free(path, files.force)?;
        let folder = output::folder_of(path);
        if !files.new_folder.is_some_and(|new_folder| is_same_place(new_folder, folder)) {
            std::fs::metadata(folder).map_err(|cause| Error::io("write", path, &cause))?;
        }
        Ok(())
    }

    fn write(&self, report: &Value, force: bool) -> CommandResult {
        let Some(path) = &self.report else { return Ok(()) };
        let text = format!("{report:#}\n");
        if path == Path::new("-") {
            return print(text.lines());
        }
        Ok(output::to_file(path, force, |out| out.write_all(text.as_bytes()))?)
    }
}

/// Whether two paths lead to one place, even if there is nothing there yet.
fn is_same_place(one: &Path, other: &Path) -> bool {
    resolved(one).is_ok_and(|one| resolved(other) == Ok(one))
}

/// `path` without links or dots, as far as it exists.
fn resolved(path: &Path) -> Result<PathBuf> {
    match (path.canonicalize(), path.file_name()) {
        (Ok(real), _) => Ok(real),
        (Err(_), Some(name)) => Ok(resolved(output::folder_of(path))?.join(name)),
        (Err(cause), None) => Err(Error::io("find", path, &cause)),
    }
}

fn note_to_json(note: &Note) -> Value {
    json!({ "level": note.level().name(), "kind": note.kind().name(), "text": note.text() })
}

impl BatchResult {
    /// Prints its notes and its error, each with the name of the file.
    pub fn say(&self) {
        let input = self.input.display();
        for note in self.findings.notes() {
            say(format!("{input}: {note}"));
        }
        match &self.error {
            // Every other error names its file already.
            Some(error) if self.findings.check().is_err() => say(format!("error: {input}: {error}")),
            Some(error) => say(format!("error: {error}")),
            None => {}
        }
    }

    fn to_json(&self) -> Value {
        json!({
            "input": self.input.to_string_lossy(),
            "output": self.error.is_none().then(|| self.output.to_string_lossy()),
            "error": self.error.as_ref().map(Error::to_string),
            "settings": self.findings.settings,
        })
    }
}

impl Report {
    fn to_json(&self, inputs: &[PathBuf], error: Option<&Error>) -> Value {
        let mut notes: Vec<Value> = self.findings.notes().iter().map(note_to_json).collect();
        for result in &self.batch {
            for note in result.findings.notes() {
                let mut note = note_to_json(note);
                note["input"] = result.input.to_string_lossy().into();
                notes.push(note);
            }
        }
        let inputs: Vec<_> = inputs.iter().map(|input| input.to_string_lossy()).collect();
        let mut report = json!({
            "version": env!("CARGO_PKG_VERSION"),
            "inputs": inputs,
            "settings": self.findings.settings,
            "notes": notes,
            "error": error.map(Error::to_string),
        });
        if !self.batch.is_empty() {
            report["results"] = self.batch.iter().map(BatchResult::to_json).collect();
        }
        report
    }
}
