//! Look-alikes of what instruments, spreadsheets and terminals save, each with the numbers that went into it.

use super::reading::{read, refusal_of, said_of, scans_of, traces_of};
use crate::dsp::testing::{Bench, gaussian};
use crate::formats::hints::Hints;
use crate::formats::text::read_columns;
use crate::settings::Settings;

const POINTS: usize = 181;
const SAMPLES: usize = 400;

fn wavenumber(row: usize) -> f64 {
    4000.25 - 20.0 * row as f64
}

fn absorbance(row: usize) -> f64 {
    let x = wavenumber(row);
    (1e4 * (0.02 + 0.8 * gaussian(x, 1720.0, 60.0) + 0.4 * gaussian(x, 2920.0, 120.0))).round() / 1e4
}

/// `pattern` for each point of the spectrum. It may name the row, the wavenumber, the same in µm, the absorbance, half
/// of that, and %T.
fn spectrum_rows(pattern: &str) -> String {
    let row_of = |row: usize| {
        let (x, a) = (wavenumber(row), absorbance(row));
        let cells = [("{i}", format!("{row}")), ("{x}", format!("{x:.2}")), ("{um}", format!("{:.5}", 1e4 / x))];
        let values = [
            ("{A}", format!("{a:.4}")),
            ("{A/2}", format!("{:.5}", a / 2.0)),
            ("{%T}", format!("{:.4}", 100.0 * 10_f64.powf(-a))),
        ];
        cells.iter().chain(&values).fold(pattern.to_string(), |line, (name, cell)| line.replace(name, cell))
    };
    (0..POINTS).map(row_of).collect()
}

fn counts() -> Vec<f64> {
    let scan = Bench::default().scan(SAMPLES / 2, SAMPLES / 2);
    let highest = scan.iter().fold(0.0, |highest: f64, y| highest.max(y.abs()));
    scan[..SAMPLES].iter().map(|y| (512.0 + 400.0 * y / highest).round()).collect()
}

/// `pattern` for each sample of the scan. It may name the row, the time in s, a travel, the counts and a laser's fringes.
fn scan_rows(pattern: &str) -> String {
    let row_of = |(row, y): (usize, f64)| {
        let place = row as f64;
        let cells = [
            ("{i}", format!("{row}")),
            ("{t}", format!("{:.5}", 1e-5 * place - 0.002)),
            ("{d}", format!("{:.4}", 0.3165 * place)),
        ];
        let values = [("{y}", format!("{y}")), ("{laser}", format!("{:.3}", place.cos()))];
        cells.iter().chain(&values).fold(pattern.to_string(), |line, (name, cell)| line.replace(name, cell))
    };
    counts().into_iter().enumerate().map(row_of).collect()
}

/// Checks that the first trace is the spectrum, and gives what y is taken for and what the user is told.
#[track_caller]
fn check_spectrum(text: &str, flags: &[(&str, &str)]) -> (&'static str, String) {
    let start: String = text.chars().take(200).collect();
    let document = read(text, flags).unwrap_or_else(|error| panic!("{error}\n{start}"));
    let trace = &traces_of(&document)[0];
    let spectrum =
        trace.spectrum(&Settings::default(), &mut Vec::new()).unwrap().in_unit(crate::model::Unit::Wavenumber);
    assert_eq!(spectrum.points().len(), POINTS, "{start}");
    for (row, (x, y)) in (0..POINTS).rev().zip(spectrum.points()) {
        let found = if trace.quantity().has_dips() { -y.log10() } else { y };
        assert!((x - wavenumber(row)).abs() < 0.02 && (found - absorbance(row)).abs() < 1e-5, "{x}, {y}\n{start}");
    }
    (trace.quantity().name(), said_of(&document))
}

#[test]
fn a_labelled_spectrum_is_read_without_a_word() {
    let jasco = "TITLE\tzeolite Y transmission cell\nXUNITS\t1/CM\nYUNITS\tABSORBANCE\nNPOINTS\t181\nXYDATA\n";
    for (header, row, quantity) in [
        (jasco, "{x}\t{A}\n", "absorbance"),
        ("##TITLE=a\n##DATA TYPE=INFRARED SPECTRUM\n##XUNITS=1/CM\n##YUNITS=%T\n", "{x}  \t{%T} \r\n", "transmittance"),
        ("Created as New Dataset,Sample 1\ncm-1,%T sample1\n", "{x},{%T}\n", "transmittance"),
        ("Wavenumber,Transmittance\n", "{x},{%T}%\n", "transmittance"),
        ("Wavenumber\tAbsorbance\ncm\\+(-1)\ta.u.\n\tfilm\n", "{x}\t{A}\n", "absorbance"),
        ("Film 5% PEG,,\n,,\n,Position (cm-1),log(1/R)\n", ",{x},{A}\n", "absorbance"),
        (",wavenumber,absorbance\n", "{i},{x},{A}\n", "absorbance"),
        ("\"wn\" \"abs\"\n", "\"{i}\" {x} {A}\n", "absorbance"),
        ("Time,Wavelength (µm),Abs,Status\n", "10:15:07,{um},{A},ok\n", "absorbance"),
        ("| cm-1 | Kubelka-Munk |\n|---|---|\n", "| {x} | {A} |\n", "kubelka-munk"),
        ("# X: 12.5 mm\n# samples: 16384\ncm-1,Abs\n", "{x},{A}\n", "absorbance"),
        ("A,cm-1\n", "{A},{x}\n", "absorbance"),
    ] {
        assert_eq!(
            check_spectrum(&(header.to_string() + &spectrum_rows(row)), &[]),
            (quantity, String::new()),
            "{header}"
        );
    }
}

#[test]
fn every_guess_is_told_in_one_line_with_its_flag() {
    for (header, row, quantity, flag) in [
        ("", "{x},{%T}\n", "transmittance", "--input-quantity"),
        ("", "{x}\t{A}\n", "single-beam", "--input-unit"),
        ("", "{i},{x},{A}\n", "single-beam", "--x-column"),
        ("", "{um},{x},{A}\n", "single-beam", "--x-column"),
        ("", "{x},{A},{x},{A/2}\n", "single-beam", "--x-column"),
        ("Wavenumber,trans-stilbene\n", "{x},{A}\n", "single-beam", "--input-quantity"),
        ("Wavenumber,ABS resin\n", "{x},{%T}\n", "transmittance", "--input-quantity"),
        ("Wavenumber,A,B\n", "{x},{A},{A/2}\n", "single-beam", "--input-quantity"),
        ("Absorbance of a 20 um film, run 3\n", "{x},{A}\n", "absorbance", "--input-quantity"),
        ("Time,10:00:00\nSample,polystyrene\n", "{x},{A}\n", "single-beam", "--kind"),
        ("Wavelength (um),Wavenumber (cm-1),Absorbance\n", "{um},{x},{A}\n", "absorbance", "--x-column"),
    ] {
        let (taken_for, said) = check_spectrum(&(header.to_string() + &spectrum_rows(row)), &[]);
        assert_eq!((taken_for, said.lines().count()), (quantity, 1), "{header}{row}{said}");
        assert!(said.contains(flag) && !said.contains("warning"), "{header}{row}{said}");
    }
}

#[test]
fn decimal_commas_between_commas_are_paired_or_asked_about() {
    check_spectrum(&spectrum_rows("{x},{A}\n").replace('.', ","), &[]);
    let with_whole_x = spectrum_rows("{i},{A}\n").replace('.', ",");
    assert!(refusal_of(&with_whole_x).contains("decimal commas"));
}

#[test]
fn several_spectra_keep_their_names_however_they_are_laid_out() {
    let in_a_row = |name: &str, cell: &str| format!("{name}{}\n", spectrum_rows(cell));
    for text in [
        format!("Wavenumber,PE,PP\n{}", spectrum_rows("{x},{A},{A/2}\n")),
        format!(
            "PE,,PP,,\nWavelength (um),Abs,Wavelength (um),Abs,\n{}\nY Mode   Abs\n",
            spectrum_rows("{um},{A},{um},{A/2},\n")
        ),
        format!("sample,cm-1,A\n{}{}", spectrum_rows("PE,{x},{A}\n"), spectrum_rows("PP,{x},{A/2}\n")),
        format!("# PE\n{}\n# PP\n{}", spectrum_rows("{x} {A}\n"), spectrum_rows("{x}1 {A/2}\n")),
        [in_a_row("sample", ",{x}"), in_a_row("PE", ",{A}"), in_a_row("PP", ",{A/2}")].concat(),
        [in_a_row(";share", ";{x}"), in_a_row("PE;0.5", ";{A}"), in_a_row("PP;0.1", ";{A/2}")].concat(),
    ] {
        check_spectrum(&text, &[]);
        let document = read(&text, &[]).unwrap();
        let traces = traces_of(&document);
        assert_eq!(Vec::from_iter(traces.iter().map(|trace| &trace.caption.name)), ["PE", "PP"]);
        assert_eq!(traces[1].values[114], absorbance(114) / 2.0);
    }
}

#[test]
fn headings_that_are_times_do_not_turn_columns_into_rows() {
    let times: String = (0..20).map(|minute| format!(",{}", 200 + 10 * minute)).collect();
    let rows = spectrum_rows(&format!("{{x}}{}\n", ",{A}".repeat(20)));
    check_spectrum(&format!("{times}\n{rows}"), &[]);

    check_spectrum(&format!(",0.5,1.5\n{}", spectrum_rows("{x},{A},{A/2}\n")), &[]);
    let numbered: String = (2..=21).map(|number| format!(",X{number}")).collect();
    check_spectrum(&format!("X1{numbered}\n{rows}"), &[]);

    let square = format!("{}\n{}", spectrum_rows(",{x}"), spectrum_rows(&format!("{{x}}{}\n", ",{A}".repeat(POINTS))));
    assert!(refusal_of(&square).contains("--layout"));
    check_spectrum(&square, &[("layout", "columns")]);
}

#[test]
fn x_column_chooses_by_name_or_number() {
    let text = format!("cm-1,um,Absorbance\n{}", spectrum_rows("{x},{um},{A}\n"));
    for wanted in ["2", "UM"] {
        assert_eq!(check_spectrum(&text, &[("x-column", wanted)]).1, "");
        assert_eq!(traces_of(&read(&text, &[("x-column", wanted)]).unwrap())[0].x_name(), "wavelength_um");
    }
}

#[test]
fn time_traces_travel_and_logs_are_interferograms() {
    let labview =
        "LabVIEW Measurement\t\nSamples\t400\t\nX_Dimension\tTime\t\nDelta_X\t1.0E-5\t\nX_Value\tVoltage\tComment\n";
    for (header, row) in [
        ("x-axis,1\nsecond,Volt\n-0.00202,\n-0.00201,\n", "{t},{y}\n"),
        ("X,CH1,Start,Increment,\nSequence,Volt,-2e-03,1e-05\n", "{i},{y},\n"),
        ("Zeit;Kanal A\n(s);(V)\n\n", "{t};{y}\n"),
        (labview, "{t}\t{y}\n"),
        (labview, "\t{y}\n"),
        ("", ",,,{t},{y},\n"),
        ("", "{t} {y}\n"),
        ("Displacement (um),Voltage (V)\n", "{d},{y}\n"),
        ("x (um),V\n", "{d},{y}\n"),
        ("timestamp,value\n", "2026-01-05T10:15:07.000,{y}\n"),
        ("rig v1.2\nBaud: 115200\n", "10:15:07.000 -> {y}\n"),
        ("rig v1.2\nBaud: 115200\n", "A0:{y}\n"),
        ("Baud 115200\n", "[2026-01-05 10:15:07.123] ADC {y}\n"),
        ("", "2026-01-05 10:15:07,123 \x1b[32msignal = {y} mV\x1b[0m\n"),
        ("", "{y},"),
    ] {
        let document = read(header.to_string() + &scan_rows(row), &[]).unwrap_or_else(|error| panic!("{row}: {error}"));
        assert_eq!(scans_of(&document)[0].signal(), counts(), "{row}");
        assert!(!said_of(&document).contains("warning") && document.blocks[0].settings.is_empty(), "{row}");
    }
}

#[test]
fn a_column_goes_by_every_name_that_the_error_lists() {
    for (header, row, signal, reference) in [
        ("Time,Channel A,Channel B\n(ms),(V),(V)\n\n", "{t},{y},{laser}\n", "Channel A (V)", "channel b"),
        ("X,CH1,CH2,Start,Increment,\nSequence,Volt,Volt,-4e-03,1e-05\n", "{i},{y},{laser},\n", "CH1", "CH2 Volt"),
        ("x-axis,1,2\nsecond,Volt,Volt\n", "{t},{y},{laser}\n", "1", "2"),
        ("", "10:15:07.000 -> det: {y}, ref: {laser}\n", "det", "ref"),
        ("", "Source,CH1,,{t},{y},{laser}\n", "5", "6"),
    ] {
        let text = header.to_string() + &scan_rows(row);
        let document = read(&text, &[("signal", signal), ("reference", reference)]).unwrap();
        let scan = &scans_of(&document)[0];
        assert_eq!((scan.signal(), scan.reference.as_ref().unwrap()[0]), (&counts()[..], 1.0), "{row}");

        let refusal = read(&text, &[("signal", "nothing")]).unwrap_err().to_string();
        for listed in refusal.split("the columns are").nth(1).unwrap().split('"').skip(1).step_by(2) {
            assert!(read(&text, &[("signal", listed)]).is_ok(), "{listed}");
        }
    }
}

#[test]
fn cells_with_different_prefixes_come_in_one_unit() {
    let document = read("12 mV\n0.5 V\n-250 µV\n", &[]).unwrap();
    assert_eq!(scans_of(&document)[0].signal(), [12.0, 500.0, -0.25]);
}

#[test]
fn a_rigs_step_does_not_transform_a_spectrum_and_a_typed_one_warns() {
    let text = spectrum_rows("{x}\t{A}\n");
    let mut settings = Settings::default();
    settings.set("step", "HeNe").unwrap();
    let read_with = |is_step_typed| read_columns(&text, Hints { settings: &settings, is_step_typed }).unwrap().unwrap();
    assert_eq!(traces_of(&read_with(false)).len(), 1);
    assert!(said_of(&read_with(true)).contains("warning: it is transformed"));
}

#[test]
fn uneven_travel_is_warned_of() {
    let row_of = |(row, y): (usize, f64)| format!("{:.3},{y}\n", row as f64 + 3.0 * (row as f64 / 40.0).sin());
    let rows: String = counts().into_iter().enumerate().map(row_of).collect();
    assert!(said_of(&read(format!("Travel (um),V\n{rows}"), &[]).unwrap()).contains("warning: x is not evenly spaced"));
}

#[test]
fn fewer_rows_than_announced_are_warned_of() {
    let text = format!("NPOINTS,301\n{}", spectrum_rows("{x},{A}\n"));
    assert!(check_spectrum(&text, &[]).1.contains("warning: the file is cut short: it announces 301 points"));
}
