//! Several files as the scans of one measurement.

use std::path::PathBuf;
use std::sync::Arc;

use super::opened::Dataset;
use super::sample_or_background::{Contents, SampleOrBackground};
use crate::model::text::counted;
use crate::model::{Error, Length, Result, Scan, Subject};
use crate::pipeline::stated_step;
use crate::settings::Layers;

impl Dataset {
    /// The scans of all `paths`, with the first one's settings and background.
    pub(crate) fn coadded(paths: &[PathBuf], layers: &Layers) -> Result<Self> {
        let mut first = Self::load(&paths[0], layers)?;
        let mut scans = Vec::new();
        append_scans(&first.sample, &first.sample, &mut scans)?;
        for path in &paths[1..] {
            let later = Self::load(path, layers)?;
            check_same_step(&later.sample, &first.sample, layers)?;
            append_scans(&later.sample, &first.sample, &mut scans)?;
            let warnings = later.notes.into_iter().filter(|note| note.is_warning());
            first.notes.extend(warnings.map(|warning| warning.about(Subject::File(later.sample.name.clone()))));
        }
        first.sample.name = counted(paths.len(), "file");
        first.sample.contents = Contents::Scans(scans);
        first.vendor_spectra.clear();
        first.origin = None;
        Ok(first)
    }
}

fn check_same_step(file: &SampleOrBackground, first: &SampleOrBackground, layers: &Layers) -> Result<()> {
    // That of scans with a laser's channel is known only once they are resampled, and goes with the laser.
    let step_of = |file: &SampleOrBackground| -> Result<Option<f64>> {
        let settings = file.settings(layers)?;
        let laser = settings.laser.or(file.instrument.laser);
        Ok(stated_step(&settings, &file.instrument).ok().or(laser.map(Length::cm)))
    };
    match (step_of(file)?, step_of(first)?) {
        (Some(step), Some(first_step)) if (step / first_step - 1.0).abs() > 1e-5 => Err(Error::Data(format!(
            "{} has another step than {}; co-add scans of one instrument",
            file.name, first.name
        ))),
        _ => Ok(()),
    }
}

/// Adds the scans of `file` to `scans`, numbered on from those, and at the amplifier gain of `first`.
fn append_scans(file: &SampleOrBackground, first: &SampleOrBackground, scans: &mut Vec<Scan>) -> Result<()> {
    let mut own_scans = Vec::new();
    file.for_each_scan(|scan| {
        own_scans.push(scan);
        Ok(())
    })?;
    let gain = first.instrument.gain.unwrap_or(1.0) / file.instrument.gain.unwrap_or(1.0);
    let has_one_scan = own_scans.len() == 1;
    for mut scan in own_scans {
        scan.source =
            Some(if has_one_scan { file.name.clone() } else { format!("{}, scan {}", file.name, scan.number) });
        scan.number = scans.len() as u64 + 1;
        if gain != 1.0 {
            scan.signal = Arc::new(scan.signal.iter().map(|y| y * gain).collect());
        }
        scans.push(scan);
    }
    Ok(())
}
