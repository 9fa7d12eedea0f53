//! `centerburst slit`

use std::path::{Path, PathBuf};

use super::flags::{Output, ProcessFlags};
use super::{Done, Failure, print, say};
use crate::acquisition::{Dataset, SlitFile};
use crate::dsp::slit::{GAUSSIAN_VARIANCE, Slit};
use crate::formats::csv;
use crate::model::text::{quoted, rounded};
use crate::model::{Error, Unit, Width, split_number};
use crate::settings::Settings;

/// Work out a line's true width, or measure the slit function
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  centerburst slit true-width 23 --slit triangle:9\n  centerburst slit measure laser.csv -o slit.csv"
)]
pub struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(clap::Subcommand)]
enum Command {
    TrueWidth(TrueWidth),
    Measure(Measure),
}

/// A line's width without the slit's, by variance; the number is printed first
#[derive(clap::Args)]
#[command(after_help = "Examples:
  centerburst slit true-width 23 --slit triangle:9
  centerburst slit true-width 26A --slit monochromator:60A/mm,0.25mm,4 --at 1.04um")]
struct TrueWidth {
    /// The measured full width at half maximum, bare or with a unit
    #[arg(value_name = "W", allow_hyphen_values = true)]
    width: String,
    /// The slit, as `process --slit` takes it; a bare width is in W's unit
    #[arg(long, value_name = "SPEC")]
    slit: String,
    /// The line's position with its unit, for a slit whose width depends on it
    #[arg(long, value_name = "POSITION")]
    at: Option<Width>,
    /// Subtract the widths themselves, as is right when both shapes are Lorentzian
    #[arg(long)]
    lorentzian: bool,
}

/// Measure the slit function from a line of known shape, for `--slit file:OUT`
#[derive(clap::Args)]
#[command(after_help = "Examples:
  centerburst slit measure laser.csv -o slit.csv
  centerburst slit measure band.csv --standard pyridine -o slit.csv")]
struct Measure {
    /// A spectrum or interferogram whose strongest line, within --range, is the standard
    file: PathBuf,
    /// The line's own shape: laser, pyridine or lorentzian:FWHM
    #[arg(long, default_value = "laser")]
    standard: String,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    flags: ProcessFlags,
}

impl TrueWidth {
    fn run(self) -> Done {
        let (measured, mut settings): (Width, _) = (self.width.parse().map_err(Failure::Usage)?, Settings::default());
        settings.set("slit", &self.slit).map_err(|error| Failure::Usage(format!("--{error}")))?;
        let mut slit =
            SlitFile::default().read(&settings)?.ok_or(Failure::Usage("name a slit, such as triangle:9".into()))?;
        // Ångströms are read as nanometres, and given back as they were typed.
        let (typed, symbol) = split_number(&self.width).unwrap_or_default();
        let (shown, symbol) =
            (typed / measured.value, if symbol == "a" { "Å" } else { measured.unit.map_or("", Unit::symbol) });
        let own_unit = match &mut slit {
            Slit::Triangle(width) | Slit::Gaussian(width) => width.unit.or_else(|| {
                width.value /= shown;
                Some(measured.unit.unwrap_or_default())
            }),
            _ => self.at.and_then(|at| at.unit),
        };
        let unit = measured.unit.or(own_unit).unwrap_or_default();
        if self.at.is_none() && slit.varies_in(unit) {
            return Err(Failure::Usage(
                "this slit's width depends on where the line is; add that, as in --at 1.04um".into(),
            ));
        }
        let local = slit.at(self.at.map_or(1.0, |at| at.unit.unwrap_or(unit).convert(at.value, unit)), unit, 1.0);
        let width = if self.lorentzian {
            measured.value - local.width()
        } else {
            (measured.value.powi(2) - local.variance() / GAUSSIAN_VARIANCE).sqrt()
        };
        if width.is_nan() || width <= 0.0 {
            return Err(Error::Setting(format!(
                "the slit alone, {} wide, accounts for all of that width; check both and their units",
                rounded(local.width() * shown, 4)
            ))
            .into());
        }
        print([format!("{} {symbol}", rounded(width * shown, 5)).trim_end()])
    }
}

impl Measure {
    fn run(self) -> Done {
        let natural = match self.standard.split_once(':').unwrap_or((&self.standard, "")) {
            ("laser", "") => None,
            ("pyridine", "") => Some(Width { value: 8.4, unit: Some(Unit::Wavenumber) }),
            ("lorentzian", width) => Some(width.parse().map_err(Failure::Usage)?),
            _ => {
                return Err(Failure::Usage(format!(
                    "{} is not a standard; write laser, pyridine or lorentzian:FWHM",
                    quoted(&self.standard)
                )));
            }
        };
        let mut layers = self.flags.layers()?;
        layers.chosen.extend(["slit", "self-deconvolve"].map(|name| (name.into(), "off".into())));
        self.output.check(std::slice::from_ref(&self.file))?;
        let outcome = Dataset::load(Path::new(&self.file), &layers)?.process(&layers)?.outcome;
        outcome.notes.iter().for_each(say);
        let (slit, unit) =
            (outcome.measure_slit(natural).map_err(|error| error.about(self.file.display()))?, outcome.spectrum.unit);
        self.output.write(|out| {
            csv::header(out, &[format!("offset_{}", unit.name()), "intensity".into()])?;
            slit.values
                .iter()
                .enumerate()
                .try_for_each(|(i, y)| csv::row(out, [Some(slit.first + slit.step * i as f64), Some(*y)]))
        })?;
        let form = match (slit.form, natural) {
            (Some(form), _) => format!("; a {form} fits to within the noise"),
            (None, Some(_)) => {
                "; no simple form fits, so the standard is divided out, and noise rounds the result".into()
            }
            (None, None) => String::new(),
        };
        say(format!("the slit's FWHM is {} {}{form}", rounded(slit.fwhm, 4), unit.symbol()));
        Ok(())
    }
}

impl Arguments {
    pub fn run(self) -> Done {
        match self.command {
            Command::TrueWidth(command) => command.run(),
            Command::Measure(command) => command.run(),
        }
    }
}
