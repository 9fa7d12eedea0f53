//! The file that a measured slit is in, read once.

use std::path::Path;
use std::sync::Arc;

use crate::formats::{self, Hints};
use crate::model::{Error, Result, Slit, SlitProfile};
use crate::pipeline::EvenGrid;
use crate::settings::{Kind, Settings};

const MAX_POINTS: usize = 1 << 16;

#[derive(Debug, Default)]
pub struct SlitFile {
    last_read: Option<Slit>,
}

fn read_profile(path: &Path) -> Result<SlitProfile> {
    let not_a_slit = || {
        Error::Data(format!(
            "{} is not a slit function, which is one line of at most {MAX_POINTS} points that falls to nothing on both sides; `centerburst slit measure` makes one",
            path.display()
        ))
    };
    let settings = Settings { kind: Some(Kind::Spectrum), ..Settings::default() };
    let document = formats::read(path, Hints::typed(&settings))?;
    let trace = document.blocks[document.shown_block].trace();
    let trace = trace.filter(|trace| trace.values.len() <= MAX_POINTS).ok_or_else(not_a_slit)?;
    let spectrum = trace.spectrum(&settings, &mut Vec::new()).map_err(|error| error.about(path.display()))?;
    let grid = EvenGrid::with_at_least(3, &spectrum).map_err(|_| not_a_slit())?;
    SlitProfile::new(&grid.values, grid.axis.mean_step(), spectrum.unit).ok_or_else(not_a_slit)
}

impl SlitFile {
    /// The slit that `settings` name, ready for use.
    pub fn read(&mut self, settings: &Settings) -> Result<Option<Slit>> {
        let Some(Slit::Measured { file, .. }) = &settings.slit else { return Ok(settings.slit.clone()) };
        let is_read = matches!(&self.last_read, Some(Slit::Measured { file: last, .. }) if last == file);
        if !is_read {
            let profile = Some(Arc::new(read_profile(file)?));
            self.last_read = Some(Slit::Measured { file: file.clone(), profile });
        }
        Ok(self.last_read.clone())
    }
}
