//! Finding a detector's curved response in the co-add, and undoing it or saying that it is there.

use super::interferogram::Sweep;
use crate::dsp::scan::dark_light::Curvature;
use crate::model::text::rounded;
use crate::model::{Note, NoteKind};
use crate::settings::Nonlinearity;

/// A curvature that moves the spectrum by more than this share of its peak is worth a word.
const NOTABLE_EFFECT: f64 = 0.01;

/// What the bursts of the sweeps show.
#[derive(Debug, Default)]
pub struct Evidence {
    /// Those that were found, each in one sweep.
    pub curvatures: Vec<Curvature>,
    /// Whether one would have shown in any.
    pub has_dark_band: bool,
}

impl Evidence {
    fn mean_of(&self, figure: fn(&Curvature) -> f64) -> f64 {
        self.curvatures.iter().map(figure).sum::<f64>() / self.curvatures.len() as f64
    }

    /// Whether there is a curvature that is worth a word.
    pub fn is_notable(&self) -> bool {
        self.mean_of(|found| found.effect) > NOTABLE_EFFECT
    }
}

pub fn settle(sweeps: &mut [Sweep], evidence: &Evidence, setting: Nonlinearity) -> Vec<Note> {
    let curvatures = &evidence.curvatures;
    let quadratic = evidence.mean_of(|found| found.quadratic);
    match setting {
        Nonlinearity::Off if evidence.is_notable() => {
            let text = format!(
                "there is light outside the detector's band, as from a nonlinear detector or amplifier; --nonlinearity auto undoes that, and moves the single beam by {}% of its peak",
                rounded(100.0 * evidence.mean_of(|found| found.effect), 2)
            );
            vec![Note::new(NoteKind::Nonlinear, text)]
        }
        Nonlinearity::Auto if curvatures.is_empty() && !evidence.has_dark_band => {
            let text = "no nonlinearity can be found, since that needs a burst and a dark band below the detector's cut-off, so none is undone; give it as a number, if it is known";
            vec![Note::warning(NoteKind::Nonlinear, text)]
        }
        Nonlinearity::Auto if curvatures.is_empty() => {
            let text = "no nonlinearity stands out from the noise where the detector sees no light, so none is undone";
            vec![Note::new(NoteKind::NonlinearityFound, text)]
        }
        Nonlinearity::Auto => {
            let level = evidence.mean_of(|found| found.level);
            for sweep in sweeps {
                let straightened = sweep.mean.samples.iter().map(|y| y + quadratic * (y - level).powi(2));
                sweep.mean = sweep.mean.with_samples(straightened.collect());
            }
            let text = format!(
                "the nonlinearity is {}, and undoing it leaves {} times less light outside the detector's band",
                rounded(quadratic, 4),
                rounded(evidence.mean_of(|found| found.fall), 2)
            );
            [Note::new(NoteKind::NonlinearityFound, text)]
                .into_iter()
                .chain(warning_of_level(quadratic, level))
                .collect()
        }
        _ => Vec::new(),
    }
}

/// The curve's slope at the level is taken to be 1. That is right if the level is an offset of the amplifier, but
/// not if it is light, and one scan does not tell which.
fn warning_of_level(quadratic: f64, level: f64) -> Option<Note> {
    let slope = 1.0 / (1.0 - 2.0 * quadratic * level);
    let text = format!(
        "the scans lie on a level of {}; if that is light, on a DC-coupled detector, the scale is {}% off, and --nonlinearity {} is right",
        rounded(level, 3),
        rounded(100.0 * (1.0 / slope - 1.0).abs(), 2),
        rounded(quadratic * slope, 4)
    );
    (slope > 0.0 && (slope - 1.0).abs() > NOTABLE_EFFECT).then(|| Note::warning(NoteKind::Nonlinear, text))
}
