use crate::dsp::testing::Bench;
use crate::formats::{Content, Scans, Trace, parse};
use crate::model::{Direction, Quantity, Result, Unit};
use crate::settings::Settings;

fn content(bytes: impl AsRef<[u8]>) -> Result<Content> {
    parse(bytes.as_ref(), &Settings::default()).map(|mut document| document.blocks.remove(0).content)
}

fn trace(bytes: impl AsRef<[u8]>) -> Trace {
    let Content::Traces(mut traces) = content(bytes).unwrap() else { panic!("not a spectrum") };
    traces.remove(0)
}

fn scans(text: &str) -> Scans {
    let Content::Scans(scans) = content(text).unwrap() else { panic!("not scans") };
    scans
}

fn column() -> Vec<String> {
    Bench::default().scan(300, 300).iter().map(|y| format!("{y:.4}")).collect()
}

#[test]
fn every_way_of_saving_a_spectrum_reads_alike() {
    let clean = "x,y\n4000.5,0.25\n3000,-0.0015\n2000.25,12\n";
    let utf16 = |mark: &str, bytes: fn(u16) -> [u8; 2]| {
        format!("{mark}{clean}").encode_utf16().flat_map(bytes).collect::<Vec<_>>()
    };
    let texts = [
        "4000.5 0.25\n3000   -1.5E-003\n  2000.25 12",
        "\u{feff}\"x\";\"y\"\r\n4000,5;0,25\r\n3000;-0,0015\r\n2000,25;12\r\n;\r\n",
        "4000,5\t0,25\r3000\t−1,5e-3\r2000,25\t12\r",
        "Run 7, by A. N.\n\n# note\n4000.5, 0.25,\n\n3000, -1.5D-3, # odd\n2000.25, 12,\nEnd of data\n; saved 2021\n\x1a",
        "\"4000,5\",\"0,25\"\n\"3000\",\"-0,0015\"\n\"2000,25\",\"12\"\n",
        "sep=;\n3\n4000.5;0.25\n3000;-0.0015\n2000.25;+12\n",
    ];
    let encoded = [
        utf16("\u{feff}", u16::to_le_bytes),
        utf16("", u16::to_be_bytes),
        [b"# 5 \xb5m caf\xe9\n", clean.as_bytes()].concat(),
    ];
    for bytes in texts.iter().map(|text| text.as_bytes().to_vec()).chain(encoded) {
        let trace = trace(&bytes);
        let points: Vec<_> = trace.axis.iter().zip(trace.values).collect();
        assert_eq!(points, [(4000.5, 0.25), (3000.0, -0.0015), (2000.25, 12.0)], "{}", String::from_utf8_lossy(&bytes));
        assert_eq!(trace.unit, Ok(Unit::Wavenumber));
    }
}

#[test]
fn units_and_quantity_come_from_the_header() {
    for (header, unit, quantity, percent) in [
        ("WAVELENGTH (NM),ABSORBANCE", Unit::Nanometre, Quantity::Absorbance, false),
        ("Wavelength,Transmittance\nµm,%", Unit::Micrometre, Quantity::Transmittance, true),
        ("# laser 633 nm\ncm⁻¹,%T", Unit::Wavenumber, Quantity::Transmittance, true),
        ("XUNITS,THz\nYUNITS,Reflectance\nXYDATA", Unit::Terahertz, Quantity::Reflectance, false),
        ("# wavelength_um absorbance", Unit::Micrometre, Quantity::Absorbance, false),
    ] {
        let trace = trace(format!("{header}\n2.5,1\n3.5,2\n4.5,3\n"));
        assert_eq!((trace.unit, trace.quantity, trace.percent), (Ok(unit), quantity, percent), "{header}");
    }
}

#[test]
fn a_missing_sample_is_refused_with_its_line() {
    let indexed: Vec<String> = column().iter().enumerate().map(|(i, y)| format!("{i},{y}")).collect();
    for (rows, replacements) in [
        (column(), &["", "NaN", "1.2.3", "#N/A", "\"\"", "inf"][..]),
        (indexed, &["99,", ",5", "99,x", "100,5", "99,1,2"]),
    ] {
        for replacement in replacements {
            let mut rows = rows.clone();
            rows[99] = replacement.to_string();
            let error = content(rows.join("\n")).unwrap_err().to_string();
            assert!(error.starts_with("line 100"), "{replacement}: {error}");
        }
    }
}

#[test]
fn scans_may_be_columns_or_blocks() {
    let (rows, block) = (column(), column().join("\n"));
    let side_by_side: String = rows.iter().map(|y| format!("{y}\t{y}\n")).collect();
    let indexed: String = rows.iter().enumerate().map(|(i, y)| format!("{i} {y}\n")).collect();
    for text in
        [side_by_side, indexed.repeat(2), format!("{block}\n\n{block}"), format!("Scan 1\n{block}\nScan 2\n{block}")]
    {
        let found = scans(&text).scans;
        assert!(found.len() == 2 && found.iter().all(|scan| scan.signal == scans(&block).scans[0].signal));
    }
    let swept = scans(&format!("# direction: 0\n{block}\n# direction: 1\n{block}")).scans;
    assert_eq!([swept[0].direction, swept[1].direction], [Direction::Forward, Direction::Backward]);
}

#[test]
fn one_column_reads_alike_with_decimal_commas_double_spacing_or_a_comment() {
    let (rows, clean) = (column(), scans(&column().join("\n")).scans);
    let remarked = format!("{}\n# lamp flickered\n{}", rows[..100].join("\n"), rows[100..].join("\n"));
    for text in [rows.join("\n").replace('.', ","), rows.join("\n\n"), remarked] {
        assert_eq!(scans(&text).scans, clean);
    }
}

#[test]
fn a_comma_that_could_be_either_is_asked_about() {
    assert!(content("1,5\n7,25\n3,5\n").unwrap_err().to_string().contains("--decimal"));
}

#[test]
fn a_bad_first_row_does_not_pass_for_a_header() {
    for first in ["400,n/a", "#N/A,0.5", "inf,0.5", ",0.5", "４００,0.5", "400,oops"] {
        assert!(
            content(format!("x,y\n{first}\n402,0.1\n404,0.3\n")).unwrap_err().to_string().starts_with("line 2"),
            "{first}"
        );
    }
    for header in ["Points,2", "2024-05-01", ",0"] {
        assert_eq!(trace(format!("{header}\n402,0.1\n404,0.3\n")).values, [0.1, 0.3]);
    }
}

#[test]
fn marked_thousands_do_not_pass_for_fractions() {
    let text: String = (0..30).map(|i| format!("{i};{}\n", if i == 15 { "1.104" } else { "987" })).collect();
    assert!(content(&text).unwrap_err().to_string().contains("line 16: the mark in \"1.104\""));
}

#[test]
fn a_column_of_words_and_the_order_of_named_columns_do_not_matter() {
    for text in ["nm,Abs,Remarks\n400,0.1,ok\n402,0.3,ok\n404,0.2,seen\n", "Abs;nm\n0,1;400\n0,3;402\n0,2;404\n"] {
        let read = trace(text);
        assert_eq!(
            (read.values, read.unit, read.axis.last()),
            (vec![0.1, 0.3, 0.2], Ok(Unit::Nanometre), 404.0),
            "{text}"
        );
    }
}
