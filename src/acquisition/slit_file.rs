//! The file that a measured slit is in, read once.

use std::path::Path;
use std::sync::Arc;

use crate::dsp::slit::{Profile, Slit};
use crate::formats;
use crate::model::{Error, Result};
use crate::pipeline::EvenGrid;
use crate::settings::{Kind, Settings};

const MAX_POINTS: usize = 1 << 16;

#[derive(Debug, Default)]
pub struct SlitFile(Option<Slit>);

fn profile(path: &Path) -> Result<Profile> {
    let settings = Settings { kind: Some(Kind::Spectrum), ..Settings::default() };
    let document = formats::read(path, &settings)?;
    let wrong = || {
        Error::Data(format!(
            "{} is not a slit function, which is one line of at most {MAX_POINTS} points that falls to nothing on both sides; `centerburst slit measure` makes one",
            path.display()
        ))
    };
    let trace =
        document.blocks[document.main].trace().filter(|trace| trace.values.len() <= MAX_POINTS).ok_or_else(wrong)?;
    let spectrum = trace.spectrum(&settings, &mut Vec::new()).map_err(|error| error.about(path.display()))?;
    let grid = EvenGrid::with_at_least(3, &spectrum).map_err(|_| wrong())?;
    Profile::new(&grid.values, grid.axis.mean_step(), spectrum.unit).ok_or_else(wrong)
}

impl SlitFile {
    /// The slit that `settings` name, ready for use.
    pub fn read(&mut self, settings: &Settings) -> Result<Option<Slit>> {
        let Some(Slit::Measured(path, _)) = &settings.slit else { return Ok(settings.slit.clone()) };
        if !matches!(&self.0, Some(Slit::Measured(known, _)) if known == path) {
            self.0 = Some(Slit::Measured(path.clone(), Some(Arc::new(profile(path)?))));
        }
        Ok(self.0.clone())
    }
}
