//! Reading a data file, whose laser channel may be in a second one.

use std::path::Path;
use std::sync::Arc;

use crate::formats::{self, Content, Document, Hints};
use crate::model::text::counted;
use crate::model::{Error, Result, Scan, Subject};
use crate::settings::{Kind, Layers, Settings};

pub fn read_document(path: &Path, layers: &Layers) -> Result<Document> {
    // A step in the user's own configuration is about their rig, and says nothing of what this file holds.
    let mut layers = layers.clone();
    layers.user.retain(|name, _| !matches!(name.as_str(), "step" | "laser"));
    let mut settings = layers.resolve()?;
    let laser_file = settings.reference.take_if(|name| Path::new(name).is_file());
    let is_step_typed = ["step", "laser"].iter().any(|name| layers.chosen.contains_key(*name));
    let mut document = formats::read(path, Hints { settings: &settings, is_step_typed })?;
    if let Some(laser_file) = laser_file {
        add_laser_channel(&mut document, path, &laser_file, settings)?;
    }
    Ok(document)
}

/// Gives the scans of `document`, which was read from `path`, the laser's fringes in `laser_file`.
fn add_laser_channel(document: &mut Document, path: &Path, laser_file: &str, settings: Settings) -> Result<()> {
    let settings = Settings { kind: Some(Kind::Interferogram), ..settings };
    let laser = formats::read(Path::new(laser_file), Hints::typed(&settings))?;
    let warnings = laser.cautions().into_iter().map(|note| note.about(Subject::File(laser_file.into())));
    document.notes.extend(warnings);
    let detector = &mut document.blocks[document.processed_block].content;
    let (Content::Scans(detector), Content::Scans(fringes)) = (detector, &laser.blocks[laser.processed_block].content)
    else {
        let why = "a reference file goes with an interferogram, and this is a spectrum; give --laser too";
        return Err(Error::Setting(why.into()).about(path.display()));
    };
    let lengths = |scans: &[Scan]| -> Vec<usize> { scans.iter().map(|scan| scan.signal.len()).collect() };
    let samples = |scans: &[Scan]| counted(lengths(scans).iter().sum::<usize>(), "sample");
    if lengths(&detector.scans) != lengths(&fringes.scans) {
        return Err(Error::Data(format!(
            "{} has {} and {laser_file} has {}; give two channels of one capture",
            path.display(),
            samples(&detector.scans),
            samples(&fringes.scans)
        )));
    }
    for (scan, fringes) in detector.scans.iter_mut().zip(&fringes.scans) {
        scan.reference = Some(Arc::clone(&fringes.signal));
    }
    Ok(())
}
