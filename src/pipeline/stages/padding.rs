//! Marking the zeros that pad the ends of a file as no data, before anything is computed from them.

use std::sync::Arc;

use crate::model::text::counted;
use crate::model::{Note, NoteKind, Result};
use crate::pipeline::convert::without_padding;
use crate::pipeline::job::{Beam, Job};
use crate::pipeline::processed::ProcessedSpectrum;
use crate::pipeline::stage::Stage;

#[derive(Debug, PartialEq)]
pub struct DropPadding;

impl Stage for DropPadding {
    /// A spectrum that is only passed on keeps its zeros, as the file has them.
    fn for_job(job: &Job) -> Result<Option<Self>> {
        let settings = job.settings;
        let is_treated = settings.resolution.is_some()
            || settings.slit.is_some()
            || settings.baseline.is_some()
            || settings.self_deconvolve.is_some();
        Ok((is_treated && matches!(job.inputs.sample, Beam::Spectrum(_))).then_some(Self))
    }

    fn apply(&self, result: &mut ProcessedSpectrum) -> Result<()> {
        let data = without_padding(&result.spectrum);
        let padded = data.count_without_light() - result.spectrum.count_without_light();
        if padded > 0 {
            let text = format!("the file's ends are padded with {}, taken as no data", counted(padded, "point"));
            result.notes.push(Note::new(NoteKind::Padding, text));
            result.spectrum = Arc::clone(&data);
        }
        Ok(())
    }
}
