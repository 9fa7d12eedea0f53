//! `centerburst slit`

use std::path::PathBuf;

use super::findings::Findings;
use super::flags::ProcessFlags;
use super::messages::{CommandResult, Failure, print};
use super::output::Output;
use super::report::{Files, ReportFlags};
use crate::analysis::measure_slit;
use crate::dataset::{Dataset, SlitFile};
use crate::dsp::deconvolution::slit::GAUSSIAN_VARIANCE;
use crate::formats::csv;
use crate::model::Slit;
use crate::model::text::{quoted, rounded};
use crate::model::{Error, Note, NoteKind, NumberWithUnit, Unit, Width};
use crate::settings::{Layers, Settings, notes_on};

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
    report: ReportFlags,
    #[command(flatten)]
    flags: ProcessFlags,
}

impl TrueWidth {
    fn run(self) -> CommandResult {
        let measured: Width = self.width.parse().map_err(Failure::Usage)?;
        let mut settings = Settings::default();
        settings.set("slit", &self.slit).map_err(|error| Failure::Usage(format!("--{error}")))?;
        let slit = SlitFile::default().read(&settings)?;
        let mut slit = slit.ok_or(Failure::Usage("name a slit, such as triangle:9".into()))?;

        // Ångströms are read as nanometres, and given back as they were typed.
        let typed = NumberWithUnit::parse(&self.width).unwrap_or_default();
        let as_typed = typed.value / measured.value;
        let symbol = if typed.unit == "a" { "Å" } else { measured.unit.map_or("", Unit::symbol) };

        let unit_of_slit = match &mut slit {
            Slit::Triangle(width) | Slit::Gaussian(width) => {
                if width.unit.is_none() {
                    // A bare width is in the measured one's unit, as that was typed.
                    width.value /= as_typed;
                }
                width.unit
            }
            _ => self.at.and_then(|position| position.unit),
        };
        let unit = measured.unit.or(unit_of_slit).unwrap_or_default();
        if self.at.is_none() && slit.varies_in(unit) {
            let advice = "this slit's width depends on where the line is; add that, as in --at 1.04um";
            return Err(Failure::Usage(advice.into()));
        }
        let position = self.at.map_or(1.0, |position| position.unit.unwrap_or(unit).convert(position.value, unit));
        let slit_there = slit.at(position, unit, 1.0);

        let width = if self.lorentzian {
            measured.value - slit_there.width()
        } else {
            (measured.value.powi(2) - slit_there.variance() / GAUSSIAN_VARIANCE).sqrt()
        };
        if width.is_nan() || width <= 0.0 {
            let why = format!(
                "the slit alone, {} wide, accounts for all of that width; check both and their units",
                rounded(slit_there.width() * as_typed, 4)
            );
            return Err(Error::Setting(why).into());
        }
        print([format!("{} {symbol}", rounded(width * as_typed, 5)).trim_end()])
    }
}

impl Measure {
    fn run(self) -> CommandResult {
        let natural_width = self.natural_width()?;
        let files = Files::of(std::slice::from_ref(&self.file), self.output.path(), self.output.force);
        self.report.run(&files, &self.flags, |layers, report| {
            Ok(self.measure(natural_width, layers.clone(), &mut report.findings)?)
        })
    }

    /// The Lorentzian FWHM of the standard, unless it has no width to speak of.
    fn natural_width(&self) -> Result<Option<Width>, Failure> {
        match self.standard.split_once(':').unwrap_or((&self.standard, "")) {
            ("laser", "") => Ok(None),
            ("pyridine", "") => Ok(Some(Width { value: 8.4, unit: Some(Unit::Wavenumber) })),
            ("lorentzian", width) => width.parse().map(Some).map_err(Failure::Usage),
            _ => Err(Failure::Usage(format!(
                "{} is not a standard; write laser, pyridine or lorentzian:FWHM",
                quoted(&self.standard)
            ))),
        }
    }

    fn measure(&self, natural_width: Option<Width>, mut layers: Layers, findings: &mut Findings) -> Result<(), Error> {
        let deconvolutions = ["slit", "self-deconvolve"];
        let why = "the slit is measured on the line as it is";
        findings.add(notes_on(&layers.chosen, |key| deconvolutions.contains(&key.name).then_some(why)));
        for deconvolution in deconvolutions {
            layers.chosen.insert(deconvolution.into(), "off".into());
        }
        let mut dataset = Dataset::load(&self.file, &layers)?;
        let result = findings.process(&mut dataset, &layers)?;
        findings.add(result.notes.clone());
        findings.say();
        findings.check()?;

        let slit = measure_slit(&result, natural_width).map_err(|error| error.about(self.file.display()))?;
        let unit = result.spectrum.unit;
        self.output.write(|out| {
            csv::write_header(out, &[format!("offset_{}", unit.name()), "intensity".into()])?;
            for (index, intensity) in slit.values.iter().enumerate() {
                csv::write_row(out, [Some(slit.first_offset + slit.step * index as f64), Some(*intensity)])?;
            }
            Ok(())
        })?;
        let form = match (slit.form, natural_width) {
            (Some(form), _) => format!("; a {form} fits to within the noise"),
            (None, Some(_)) => {
                "; no simple form fits, so the standard is divided out, and noise rounds the result".into()
            }
            (None, None) => String::new(),
        };
        let text = format!("the slit's FWHM is {} {}{form}", rounded(slit.fwhm, 4), unit.symbol());
        findings.add([Note::new(NoteKind::SlitMeasured, text)]);
        Ok(())
    }
}

impl Arguments {
    pub fn run(self) -> CommandResult {
        match self.command {
            Command::TrueWidth(command) => command.run(),
            Command::Measure(command) => command.run(),
        }
    }
}
