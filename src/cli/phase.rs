//! `centerburst phase`

use std::path::PathBuf;

use super::findings::Findings;
use super::flags::ProcessFlags;
use super::messages::{CommandResult, print};
use super::report::{Files, ReportFlags};
use crate::dataset::Dataset;
use crate::model::{Error, NoteKind};
use crate::pipeline::PhaseRank;
use crate::settings::{Layers, notes_on};

/// Rank the phase methods by what each leaves uncorrected in this interferogram
#[derive(clap::Args)]
#[command(after_help = "Example:\n  centerburst phase run.mcap --phase-resolution 16")]
pub struct Arguments {
    /// A recording or a data file
    file: PathBuf,
    /// Replace the report if it exists
    #[arg(long)]
    force: bool,
    #[command(flatten)]
    report: ReportFlags,
    #[command(flatten)]
    flags: ProcessFlags,
}

impl Arguments {
    pub fn run(self) -> CommandResult {
        let files = Files::of(std::slice::from_ref(&self.file), None, self.force);
        self.report.run(&files, &self.flags, |layers, report| self.rank(layers.clone(), &mut report.findings))
    }

    fn rank(&self, mut layers: Layers, findings: &mut Findings) -> CommandResult {
        findings.add(notes_on(&layers.chosen, |key| (key.name == "phase").then_some("every method is tried")));
        layers.chosen.insert("phase".into(), "mertz".into());
        let mut dataset = Dataset::load(&self.file, &layers)?;
        let result = findings.process(&mut dataset, &layers)?;
        let plan = result.plan.ok_or_else(|| {
            Error::Data(format!("{} is already a spectrum, and has no phase to correct", self.file.display()))
        })?;
        // The other notes are about a spectrum that is not given.
        findings.add(result.notes.into_iter().filter(|note| {
            note.is_warning() || matches!(note.kind(), NoteKind::FlagUnused | NoteKind::ReadingGuessed)
        }));
        findings.check()?;
        print(plan.phase_ranking().iter().map(line_of))
    }
}

fn line_of(rank: &PhaseRank) -> String {
    let figure = match &rank.residual {
        Ok(residual) => format!("{residual:.1e}"),
        Err(refusal) => refusal.error.to_string(),
    };
    format!("{:<10} {figure}", rank.method.to_string())
}
