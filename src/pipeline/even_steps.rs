//! Bringing a scan that was sampled by time to even steps of path difference.

use crate::dsp::resample::{at_crossings, at_positions, crossings, steady};
use crate::model::text::{counted, rounded};
use crate::model::{Instrument, MAX_SCAN_POINTS, Scan};
use crate::settings::Settings;

/// Samples made for each fringe of the laser, which holds light of up to four times its wavenumber.
const PER_FRINGE: f64 = 8.0;

pub struct EvenSteps {
    pub samples: Vec<f64>,
    /// Centimetres between them.
    pub step: f64,
    pub remark: Option<String>,
}

fn by_laser(signal: &[f64], fringes: &[f64], laser: f64, settings: &Settings) -> Result<EvenSteps, String> {
    let (all, per_fringe) = (crossings(fringes), settings.samples_per_fringe.map_or(PER_FRINGE, |count| count.0));
    let kept = steady(&all);
    if kept.len() < 16 || 2 * kept.len() < all.len() {
        return Err(format!(
            "the laser's channel has no steady fringes, only {} in a row; check that it is the right column, and that each fringe has 6 samples or more",
            kept.len() / 2
        ));
    }
    if kept[kept.len() - 1] - kept[0] < 2.5 * kept.len() as f64 {
        return Err(
            "the laser's fringes have under 5 samples each, too few to follow; sample faster, or slow the mirror"
                .into(),
        );
    }
    if per_fringe < 0.01 || kept.len() as f64 * per_fringe / 2.0 > MAX_SCAN_POINTS as f64 {
        return Err(format!("samples-per-fringe must be from 0.01, and give at most {MAX_SCAN_POINTS} samples"));
    }
    let lost = (all.len() - kept.len()) / 2;
    let remark = (100 * lost > all.len()).then(|| {
        format!(
            "the mirror stops or the laser drops out, so {} of {} are left off",
            counted(lost, "fringe"),
            all.len() / 2
        )
    });
    Ok(EvenSteps { samples: at_crossings(signal, kept, per_fringe / 2.0), step: laser / per_fringe, remark })
}

/// `signal`, which is `scan`'s, resampled; `None` if the scan has no channel to do that by. `known` is
/// the step that the scans before it were given.
pub fn even_steps(
    signal: &[f64],
    scan: &Scan,
    settings: &Settings,
    instrument: &Instrument,
    known: Option<f64>,
) -> Result<Option<EvenSteps>, String> {
    if [&scan.reference, &scan.position]
        .into_iter()
        .flatten()
        .any(|channel| !channel.iter().all(|value| value.abs() < 1e100))
    {
        return Err("a value of the laser or the position is not a usable number".into());
    }
    match (scan.reference.as_ref().zip(settings.laser.or(instrument.laser)), scan.position.as_ref().zip(settings.step))
    {
        (Some((fringes, laser)), _) => by_laser(signal, fringes, laser.cm(), settings).map(Some),
        (None, Some((positions, unit))) => {
            let even = at_positions(signal, positions, known.map(|step| step / unit.cm()))
                .ok_or("the position hardly changes, or jumps; check its column")?;
            let remark = (even.widest > 1.9)
                .then(|| format!("warning: a gap of {} steps in the position is bridged", rounded(even.widest, 2)));
            Ok(Some(EvenSteps { samples: even.values, step: known.unwrap_or(even.spacing * unit.cm()), remark }))
        }
        (None, None) if scan.reference.is_some() && settings.step.is_none() => Err(
            "it has a laser's channel, whose wavelength is not known; give it with --laser, such as --laser 632.991nm"
                .into(),
        ),
        (None, None) if scan.position.is_some() => {
            Err("the path difference of one unit of its position is not known; give it with --step".into())
        }
        (None, None) => Ok(None),
    }
}
