//! `--strict` and `--report`, with which a script can trust what a command did.

use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use super::batch::BatchResult;
use super::findings::Findings;
use super::flags::Flags;
use super::messages::{CommandResult, Failure, print};
use super::protected::{Protected, check_distinct, resolved};
use crate::formats::output;
use crate::model::{Error, Note};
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

/// The files of a command, none of which may take the place of another.
pub struct Files<'a> {
    pub inputs: &'a [PathBuf],
    /// What it writes besides the report.
    pub outputs: Vec<PathBuf>,
    /// The same for a batch, in which one that cannot be written does not stop the others.
    pub batch_outputs: Vec<PathBuf>,
    /// Whether its result goes to standard output.
    pub prints: bool,
    /// A folder that it makes if there is none.
    pub new_folder: Option<&'a Path>,
    /// Whether an earlier output or report may be replaced.
    pub force: bool,
}

impl<'a> Files<'a> {
    /// Those of a command that writes its one result to `output`, or else prints it.
    pub fn of(inputs: &'a [PathBuf], output: Option<&Path>, force: bool) -> Self {
        Self {
            inputs,
            outputs: Vec::from_iter(output.map(PathBuf::from)),
            batch_outputs: Vec::new(),
            prints: output.is_none(),
            new_folder: None,
            force,
        }
    }

    fn protected(&self, config: Option<&Path>, layers: Option<&Layers>, report: Option<&PathBuf>) -> Protected {
        let mut protected = Protected::of(self.inputs, config, layers);
        let would_replace =
            self.force && self.outputs.iter().chain(&self.batch_outputs).chain(report).any(|path| path.is_file());
        if let Some(layers) = layers.filter(|_| would_replace) {
            protected.add_named_by_recordings(self.inputs, layers);
        }
        protected
    }
}

/// What a command has found and done.
pub struct Report {
    /// Those of its one result; in a batch, only what all files have in common.
    pub findings: Findings,
    /// Empty unless each input has a result of its own.
    pub batch: Vec<BatchResult>,
    /// What no output may replace. It has been asked for all outputs but those in a batch's folder.
    pub protected: Protected,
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
        let report_file = self.report.as_ref().filter(|path| *path != Path::new("-"));
        let protected = files.protected(flags.config.as_deref(), layers.as_ref().ok(), report_file);
        let mut report = Report { findings: Findings::new(self.strict, Layer::new()), batch: Vec::new(), protected };
        if let Ok(layers) = &layers {
            report.findings.settings = flags.values_in(&layers.resolve()?);
        }
        check_distinct(files.outputs.iter().chain(&files.batch_outputs).chain(report_file))?;
        self.check_destination(files, &report.protected)?;

        let done = layers.and_then(|layers| {
            for path in &files.outputs {
                report.protected.check(path)?;
                output::check_free(path, files.force)?;
            }
            work(&layers, &mut report)
        });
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
    fn check_destination(&self, files: &Files, protected: &Protected) -> CommandResult {
        let Some(path) = &self.report else { return Ok(()) };
        if path == Path::new("-") {
            let advice = "the result goes to standard output, so the report cannot; name a file for one of them";
            return if files.prints { Err(Failure::Usage(advice.into())) } else { Ok(()) };
        }
        protected.check(path)?;
        output::check_free(path, files.force)?;
        let folder = output::folder_of(path);
        if files.new_folder.is_none_or(|new_folder| resolved(new_folder) != resolved(folder)) {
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

fn note_to_json(note: &Note) -> Value {
    json!({ "level": note.level().name(), "kind": note.kind().name(), "text": note.text() })
}

fn result_to_json(result: &BatchResult) -> Value {
    json!({
        "input": result.input.to_string_lossy(),
        "output": result.error.is_none().then(|| result.output.to_string_lossy()),
        "error": result.error.as_ref().map(Error::to_string),
        "settings": result.findings.settings,
    })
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
            report["results"] = self.batch.iter().map(result_to_json).collect();
        }
        report
    }
}
