//! The many ways in which people save columns of numbers, and the faults that must not pass unnoticed.

use super::reading::{refusal_of, scans_in, trace_in};
use crate::dsp::testing::Bench;
use crate::model::{Direction, Quantity, Scale, Unit};

/// The samples of a scan with a centre burst, each as text.
fn samples() -> Vec<String> {
    Bench::default().scan(300, 300).iter().map(|y| format!("{y:.4}")).collect()
}

fn in_utf16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(to_bytes).collect()
}

#[test]
fn every_way_of_saving_a_spectrum_reads_alike() {
    let clean = "x,y\n4000.5,0.25\n3000,-0.0015\n2000.25,12\n";
    let files: [Vec<u8>; _] = [
        "4000.5 0.25\n3000   -1.5E-003\n  2000.25 12".into(),
        "\u{feff}\"x\";\"y\"\r\n4000,5;0,25\r\n3000;-0,0015\r\n2000,25;12\r\n;\r\n".into(),
        "4000,5\t0,25\r3000\t−1,5e-3\r2000,25\t12\r".into(),
        "Run 7, by A. N.\n\n# note\n4000.5, 0.25,\n\n3000, -1.5D-3, # odd\n2000.25, 12,\nEnd of data\n; saved 2021\n\x1a".into(),
        "\"4000,5\",\"0,25\"\n\"3000\",\"-0,0015\"\n\"2000,25\",\"12\"\n".into(),
        "sep=;\n3\n4000.5;0.25\n3000;-0.0015\n2000.25;+12\n".into(),
        in_utf16(&format!("\u{feff}{clean}"), u16::to_le_bytes),
        in_utf16(clean, u16::to_be_bytes),
        [b"# 5 \xb5m caf\xe9\n", clean.as_bytes()].concat(),
    ];
    for file in files {
        let trace = trace_in(&file);
        let shown = String::from_utf8_lossy(&file);
        assert_eq!(Vec::from_iter(trace.axis.iter()), [4000.5, 3000.0, 2000.25], "{shown}");
        assert_eq!(trace.values, [0.25, -0.0015, 12.0], "{shown}");
        assert_eq!(trace.unit, Ok(Unit::Wavenumber), "{shown}");
    }
}

#[test]
fn units_and_quantity_come_from_the_header() {
    for (header, unit, quantity, is_percent) in [
        ("WAVELENGTH (NM),ABSORBANCE", Unit::Nanometre, Quantity::Absorbance, false),
        ("Wavelength,Transmittance\nµm,%", Unit::Micrometre, Quantity::Transmittance, true),
        ("# laser 633 nm\ncm⁻¹,%T", Unit::Wavenumber, Quantity::Transmittance, true),
        ("XUNITS,THz\nYUNITS,Reflectance\nXYDATA", Unit::Terahertz, Quantity::Reflectance, false),
        ("# wavelength_um absorbance", Unit::Micrometre, Quantity::Absorbance, false),
    ] {
        let trace = trace_in(format!("{header}\n2.5,1\n3.5,2\n4.5,3\n"));
        assert_eq!(trace.unit, Ok(unit), "{header}");
        assert_eq!(trace.quantity(), quantity, "{header}");
        assert_eq!(trace.y.scale == Some(Scale::Percent), is_percent, "{header}");
    }
}

#[test]
fn a_missing_sample_is_refused_with_its_line() {
    let assert_refused = |rows: &[String], line_100: &str| {
        let mut rows = rows.to_vec();
        rows[99] = line_100.into();
        let refusal = refusal_of(&rows.join("\n"));
        assert!(refusal.starts_with("line 100"), "{line_100}: {refusal}");
    };
    let one_column = samples();
    for line_100 in ["", "NaN", "1.2.3", "#N/A", "\"\"", "inf"] {
        assert_refused(&one_column, line_100);
    }
    let indexed: Vec<String> = one_column.iter().enumerate().map(|(index, y)| format!("{index},{y}")).collect();
    for line_100 in ["99,", ",5", "99,x", "100,5", "99,1,2"] {
        assert_refused(&indexed, line_100);
    }
}

#[test]
fn scans_may_stand_side_by_side_or_one_below_another() {
    let samples = samples();
    let one_scan = samples.join("\n");
    let signal = scans_in(&one_scan).remove(0).signal;
    let side_by_side: String = samples.iter().map(|y| format!("{y}\t{y}\n")).collect();
    let indexed: String = samples.iter().enumerate().map(|(index, y)| format!("{index} {y}\n")).collect();
    let parted_by_empty_line = format!("{one_scan}\n\n{one_scan}");
    let with_titles = format!("Scan 1\n{one_scan}\nScan 2\n{one_scan}");
    for text in [side_by_side, indexed.repeat(2), parted_by_empty_line, with_titles] {
        let scans = scans_in(&text);
        assert_eq!(scans.len(), 2);
        assert!(scans.iter().all(|scan| scan.signal == signal));
    }
}

#[test]
fn a_comment_above_a_scan_gives_its_direction() {
    let one_scan = samples().join("\n");
    let scans = scans_in(&format!("# direction: 0\n{one_scan}\n# direction: 1\n{one_scan}"));
    assert_eq!(scans[0].direction, Direction::Forward);
    assert_eq!(scans[1].direction, Direction::Backward);
}

#[test]
fn one_column_reads_alike_with_decimal_commas_double_spacing_or_a_comment() {
    let samples = samples();
    let clean = samples.join("\n");
    let with_decimal_commas = clean.replace('.', ",");
    let double_spaced = samples.join("\n\n");
    let with_comment = format!("{}\n# lamp flickered\n{}", samples[..100].join("\n"), samples[100..].join("\n"));
    for text in [with_decimal_commas, double_spaced, with_comment] {
        assert_eq!(scans_in(&text), scans_in(&clean));
    }
}

#[test]
fn an_x_without_its_y_is_not_taken_for_a_signal() {
    let rows: String = (0..100).map(|index| format!("{index},\n")).collect();
    assert!(refusal_of(&format!("index,signal\n{rows}")).contains("which is an x"));
}

#[test]
fn a_comma_that_could_be_either_is_asked_about() {
    assert!(refusal_of("1,5\n7,25\n3,5\n").contains("--decimal"));
}

#[test]
fn a_bad_first_row_does_not_pass_for_a_header() {
    for first_row in ["400,n/a", "#N/A,0.5", "inf,0.5", ",0.5", "４００,0.5", "400,oops"] {
        let refusal = refusal_of(&format!("x,y\n{first_row}\n402,0.1\n404,0.3\n"));
        assert!(refusal.starts_with("line 2"), "{first_row}");
    }
    for header in ["Points,2", "2024-05-01", ",0"] {
        assert_eq!(trace_in(format!("{header}\n402,0.1\n404,0.3\n")).values, [0.1, 0.3]);
    }
}

#[test]
fn marked_thousands_do_not_pass_for_fractions() {
    let count_at = |index: usize| if index == 15 { "1.104" } else { "987" };
    let text: String = (0..30).map(|index| format!("{index};{}\n", count_at(index))).collect();
    assert!(refusal_of(&text).contains("line 16: the mark in \"1.104\""));
}

#[test]
fn a_column_of_words_and_the_order_of_named_columns_do_not_matter() {
    for text in ["nm,Abs,Remarks\n400,0.1,ok\n402,0.3,ok\n404,0.2,seen\n", "Abs;nm\n0,1;400\n0,3;402\n0,2;404\n"] {
        let trace = trace_in(text);
        assert_eq!(trace.values, [0.1, 0.3, 0.2], "{text}");
        assert_eq!(trace.unit, Ok(Unit::Nanometre), "{text}");
        assert_eq!(trace.axis.last(), 404.0, "{text}");
    }
}
