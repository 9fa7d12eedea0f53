//! Sound files give their points, and damaged ones never bring a reader down.

use std::fs;

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use super::examples::{self, Example, exported, overwrite};
use crate::dsp::testing::effort;
use crate::formats::export::Format;
use crate::formats::recognise::parse;
use crate::model::Result;
use crate::settings::Settings;

/// The x and y of each point of a file's main spectrum; none if that is an interferogram.
fn points_in(file: &[u8]) -> Result<Vec<[f64; 2]>> {
    let settings = Settings::default();
    let document = parse(file, &settings)?;
    let Some(trace) = document.blocks[document.shown_block].trace() else { return Ok(Vec::new()) };
    let spectrum = trace.spectrum(&settings, &mut Vec::new())?;
    Ok(spectrum.points().map(|(x, y)| [x, y]).collect())
}

#[test]
fn five_points_from_4000_to_400_are_900_apart_in_every_format() {
    let expected = [[400.0, 5.0], [1300.0, 4.0], [2200.0, 3.0], [3100.0, 2.0], [4000.0, 1.0]];
    for Example { format, file } in examples::all() {
        assert_eq!(parse(&file, &Settings::default()).unwrap().format, format);
        assert_eq!(points_in(&file).unwrap(), expected, "{format}");
    }
}

#[test]
fn a_file_of_several_spectra_gives_each_with_its_name_and_time() {
    for (file, second) in [
        (examples::omnic_group(), "second 2001-09-09T01:47:40Z"),
        (examples::omnic_series(), "second 2001-09-09T01:46:41.500Z"),
        (examples::perkin_elmer_image(), "film pixel 2 "),
    ] {
        let mut settings = Settings::default();
        settings.set("measurement", "2").unwrap();
        let document = parse(&file, &settings).unwrap();
        let highest: Vec<f64> =
            document.series.iter().map(|trace| trace.values.iter().copied().fold(0.0, f64::max)).collect();
        assert_eq!(highest, [5.0, 10.0], "{second}");
        assert_eq!(document.blocks[0].trace().unwrap().values, document.series[1].values);
        let time = document.caption.time.map_or(String::new(), |time| time.to_string());
        assert_eq!(format!("{} {time}", document.caption.name), second);

        let cut = parse(&file[..file.len() - 3], &Settings::default()).unwrap();
        assert_eq!((cut.series.len(), cut.cautions().len()), (1, 1), "{second}");
    }
}

#[test]
fn kubelka_munk_and_percent_are_not_single_beams() {
    for (mut file, offset, code, name) in [
        (examples::omnic(), 372, &[20][..], "kubelka-munk"),
        (examples::spc_of_floats(), 29, &[3], "kubelka-munk"),
        (examples::spc_of_floats(), 29, &[11], "%T"),
        (examples::jasco_flat(), 0xa4, &[2], "%R"),
    ] {
        overwrite(&mut file, offset, code);
        assert_eq!(parse(&file, &Settings::default()).unwrap().blocks[0].trace().unwrap().y.name(), name);
    }
}

#[test]
fn a_format_that_is_known_and_not_read_is_named() {
    for (file, words) in [
        (b"\x1f\x8b\x08\0\0\0\0\0".to_vec(), "gzip"),
        (b"%PDF-1.7\n1 0\n2 0\n".to_vec(), "PDF"),
        (b"PK\x03\x04\0\0mimetypeapplication/vnd.oasis.opendocument.spreadsheet".to_vec(), ".ods"),
        (examples::compound_file(&[("Workbook", &[0; 8])]), "(.xls), which is not read; save it as CSV"),
    ] {
        let refusal = points_in(&file).unwrap_err().to_string();
        assert!(refusal.contains(words), "{refusal}");
    }
    assert_eq!(points_in(b"MATLAB export\n400,1\n402,2\n").unwrap().len(), 2);
}

#[test]
fn gaps_come_back_from_jcamp_and_a_title_stays_a_title() {
    let values = [f64::NAN, 4.0, f64::NAN, 2.0, 1.0];
    let jcamp = exported(Format::Jcamp, values);
    assert_eq!(
        format!("{:?}", points_in(&jcamp).unwrap()),
        "[[1300.0, 4.0], [2200.0, NaN], [3100.0, 2.0], [4000.0, 1.0]]"
    );
    // Other programs find the even axis, with a straight line through the gap. 2³⁰ stands for 4.
    assert!(
        String::from_utf8(jcamp).unwrap().contains("(X++(Y..Y))\r\n1300 1073741824 805306368 536870912 268435456\r\n")
    );
    let svg = String::from_utf8(exported(Format::Svg, values)).unwrap();
    assert!(svg.contains("&lt;b&gt;"));
}

#[test]
fn a_header_that_claims_more_than_its_file_holds_is_refused() {
    let assert_refused = |mut file: Vec<u8>, point_count_offset: usize, claim: &[u8]| {
        overwrite(&mut file, point_count_offset, claim);
        let refusal = points_in(&file).unwrap_err().to_string();
        assert!(refusal.contains("claims"), "{refusal}");
    };
    assert_refused(examples::opus(), 108, &2_000_000_000_u32.to_le_bytes());
    assert_refused(examples::omnic(), 364, &[0xff; 4]);
    assert_refused(examples::spc_of_floats(), 4, &[0xff; 4]);
    assert_refused(examples::npy(), 61, b"999999, 999999)}");
}

/// Damages `file` in one place.
fn mutate(file: &mut Vec<u8>, random: &mut Pcg64) {
    /// Headers are where a byte matters most, so half of the mutations fall within so many of the start.
    const HEADER_LEN: usize = 1000;
    const MEANINGFUL_IN_TEXT: &[u8] = b"0123456789-.,;E\n#sT";

    let reach = if random.random() { file.len() } else { file.len().min(HEADER_LEN) };
    let offset = random.random_range(0..reach);
    let word = offset..file.len().min(offset + 4);
    match random.random_range(0..8) {
        0 => file.truncate(offset + 1),
        1 => file.insert(offset, MEANINGFUL_IN_TEXT[random.random_range(0..MEANINGFUL_IN_TEXT.len())]),
        2 => file[word].fill(0xff),
        3 => file[word].fill(0),
        4 => file[offset] ^= 1 << random.random_range(0..8),
        _ => file[offset] = random.random(),
    }
}

/// Reads `rounds` damaged copies of `file` as far as a spectrum, and gives how many could still be read.
fn count_readable_mutants(file: &[u8], rounds: usize) -> usize {
    let mut random = Pcg64::seed_from_u64(5);
    let mut readable = 0;
    for _ in 0..rounds {
        let mut mutant = file.to_vec();
        for _ in 0..random.random_range(1..5) {
            mutate(&mut mutant, &mut random);
        }
        if points_in(&mutant).is_ok() {
            readable += 1;
        }
    }
    readable
}

#[test]
fn no_mutation_panics_a_reader() {
    let rounds = effort(1500, 300_000);
    for Example { format, file } in examples::all() {
        let readable = count_readable_mutants(&file, rounds);
        assert!(0 < readable && readable < rounds, "{format}");
    }
}

#[test]
#[ignore = "needs CENTERBURST_DATA"]
fn no_mutation_of_a_real_file_panics_a_reader() {
    /// Larger files would take too long.
    const MAX_FILE_LEN: usize = 400_000;

    let data_folder = std::env::var("CENTERBURST_DATA").unwrap();
    let mut readable = 0;
    for vendor_folder in fs::read_dir(data_folder).unwrap().flatten() {
        let Ok(entries) = fs::read_dir(vendor_folder.path()) else { continue };
        let paths = entries.map(|entry| entry.unwrap().path());
        for path in paths.filter(|path| path.is_file()) {
            let file = fs::read(path).unwrap();
            if file.len() < MAX_FILE_LEN {
                readable += count_readable_mutants(&file, effort(40, 4000));
            }
        }
    }
    assert!(readable > 100);
}
