//! Saying how many points have no light.

use crate::model::text::counted;
use crate::model::{Note, NoteKind, Result};
use crate::pipeline::job::Job;
use crate::pipeline::processed::ProcessedSpectrum;
use crate::pipeline::stage::Stage;

#[derive(Debug, PartialEq)]
pub struct NoteDarkPoints;

impl Stage for NoteDarkPoints {
    fn for_job(_: &Job) -> Result<Option<Self>> {
        Ok(Some(Self))
    }

    fn apply(&self, result: &mut ProcessedSpectrum) -> Result<()> {
        let dark = result.spectrum.count_without_light();
        if dark > 0 {
            let text = format!("no light at {} of {}; marked NaN", counted(dark, "point"), result.spectrum.axis.len());
            result.notes.push(Note::new(NoteKind::NoLight, text));
        }
        Ok(())
    }
}
