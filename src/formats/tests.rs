//! Each binary format, built here from its layout; and every reader, on mutations of those files.

use rand::{RngExt, SeedableRng};

use super::export::{Format, Table};
use super::*;
use crate::dsp::testing::effort;
use crate::model::{Axis, Quantity, Spectrum, Unit};

/// `len` zeros with some bytes put in.
fn file(len: usize, parts: &[(usize, &[u8])]) -> Vec<u8> {
    let mut bytes = vec![0; len];
    parts.iter().for_each(|(at, part)| bytes[*at..at + part.len()].copy_from_slice(part));
    bytes
}

fn floats(values: &[f32]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_le_bytes()).collect()
}

fn words(values: &[u32]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_le_bytes()).collect()
}

fn written(format: Format, values: Vec<f64>) -> Vec<u8> {
    let spectrum = Spectrum::new(Axis::stepped(400.0, 900.0, 5), values, Unit::Wavenumber, Quantity::Absorbance);
    let mut bytes = Vec::new();
    Table::of("a\n##END= $$ <b>", &Settings::default(), &spectrum).write(format, &mut bytes).unwrap();
    bytes
}

/// Every one holds 1, 2, 3, 4, 5 from 4000 to 400 cm⁻¹, or the same rising.
fn samples() -> Vec<(&'static str, Vec<u8>)> {
    let (y, ends) = (floats(&[1.0, 2.0, 3.0, 4.0, 5.0]), [4000f64.to_le_bytes(), 400f64.to_le_bytes()].concat());
    let (x, short_ends) = (floats(&[4000.0, 3100.0, 2200.0, 1300.0, 400.0]), floats(&[4000.0, 400.0]));
    let parameters =
        [b"NPT\0\0\0\x02\0\x05\0\0\0FXV\0\x01\0\x04\0", &ends[..8], b"LXV\0\x01\0\x04\0", &ends[8..], b"END\0\0\0\0\0"]
            .concat();
    let member = |id: u16, content: &[u8]| {
        [&id.to_le_bytes()[..], &words(&[content.len() as u32 + 2]), &[0, 0], content].concat()
    };
    let doubles: Vec<u8> = (1..=5).flat_map(|value| f64::from(value).to_le_bytes()).collect();
    let members =
        [member(35698, &ends), member(35703, b"\x04\0cm-1"), member(35708, &[words(&[40]), doubles].concat())].concat();
    let entry = |key: u16, at: u32, len: u32| [&key.to_le_bytes()[..], &words(&[at, len])].concat();
    vec![
        ("opus", file(200, &[(0, opus::MAGIC), (12, &words(&[24, 0, 2, 0x100f, 5, 60, 0x101f, 13, 100])), (60, &y), (100, &parameters)])),
        ("omnic", file(520, &[(0, omnic::MAGIC), (294, &[2]), (304, &entry(2, 360, 140)), (320, &entry(3, 500, 20)), (364, &words(&[5, 1, 17])), (376, &short_ends), (500, &y)])),
        ("spc", file(564, &[(0, &[0, 0x4b, 0, 0x80, 5]), (8, &ends), (28, &[1, 2]), (544, &y)])),
        ("spc", file(574, &[(0, &[0x81, 0x4b, 0, 16, 5]), (28, &[1, 2]), (512, &x), (564, &[1, 0, 2, 0, 3, 0, 4, 0, 5, 0])])),
        ("spc", file(584, &[(0, &[0xc4, 0x4b]), (24, &[1, 0, 0, 0, 1, 2]), (513, &[32]), (528, &[5]), (544, &x), (564, &words(&[1, 2, 3, 4, 5]))])),
        ("spc", file(276, &[(0, &[0, 0x4d, 16, 0]), (4, &floats(&[5.0])), (8, &short_ends), (16, &[1, 2]), (256, &words(&[1, 2, 3, 4, 5]))])),
        ("perkinelmer", [&file(44, &[(0, b"PEPE")])[..], &[120, 0], &words(&[members.len() as u32]), &members].concat()),
        ("jcamp", b"##TITLE=t\n ##DATATYPE=INFRARED SPECTRUM $$ c\n##=\n##XUNITS=1/CM\n##FIRSTX=4000\n##LASTX=400\n##NPOINTS=5\n##XYDATA=(X++(Y..Y))\n4000AJT\n2200CJT\n400E\n##END=\n\x1a".into()),
        ("jcamp", written(Format::Jcamp, vec![5.0, 4.0, 3.0, 2.0, 1.0])),
        ("npy", written(Format::Npy, vec![5.0, 4.0, 3.0, 2.0, 1.0])),
        ("text", written(Format::Csv, vec![5.0, 4.0, 3.0, 2.0, 1.0])),
    ]
}

fn points(bytes: &[u8]) -> Result<Vec<(f64, f64)>> {
    let document = parse(bytes, &Settings::default())?;
    let spectrum = document.blocks[document.main]
        .trace()
        .map(|trace| trace.spectrum(&Settings::default(), &mut Vec::new()))
        .transpose()?;
    Ok(spectrum.iter().flat_map(Spectrum::points).collect())
}

#[test]
fn five_points_from_4000_to_400_are_900_apart_in_every_format() {
    for (format, bytes) in samples() {
        assert_eq!(parse(&bytes, &Settings::default()).unwrap().format, format);
        assert_eq!(
            points(&bytes).unwrap(),
            [(400.0, 5.0), (1300.0, 4.0), (2200.0, 3.0), (3100.0, 2.0), (4000.0, 1.0)],
            "{format}"
        );
    }
}

#[test]
fn points_without_light_are_left_out_of_jcamp_and_a_title_stays_a_title() {
    let values = vec![f64::NAN, 4.0, f64::NAN, 2.0, 1.0];
    assert_eq!(points(&written(Format::Jcamp, values.clone())).unwrap(), [(1300.0, 4.0), (3100.0, 2.0), (4000.0, 1.0)]);
    assert!(String::from_utf8(written(Format::Svg, values)).unwrap().contains("&lt;b&gt;"));
}

#[test]
fn a_header_that_claims_more_than_its_file_holds_is_refused() {
    let samples = samples();
    for (index, at, claim) in
        [(0, 108, &words(&[2_000_000_000])[..]), (1, 364, &[0xff; 4]), (2, 4, &[0xff; 4]), (9, 61, b"999999, 999999)}")]
    {
        let mut bytes = samples[index].1.clone();
        bytes[at..at + claim.len()].copy_from_slice(claim);
        assert!(
            points(&bytes).unwrap_err().to_string().contains("claims"),
            "{}: {:?}",
            samples[index].0,
            points(&bytes)
        );
    }
}

/// Reads mutations of `bytes` as far as a spectrum, and gives how many could still be read.
fn survivors(bytes: &[u8], rounds: usize) -> usize {
    let mut random = rand_pcg::Pcg64::seed_from_u64(5);
    let mut survives = || {
        let mut bytes = bytes.to_vec();
        for _ in 0..random.random_range(1..5) {
            // Headers are where a byte matters most.
            let reach = if random.random() { bytes.len() } else { bytes.len().min(1000) };
            let at = random.random_range(0..reach);
            match random.random_range(0..8) {
                0 => bytes.truncate(at + 1),
                1 => bytes.insert(at, b"0123456789-.,;E\n#sT"[random.random_range(0..19)]),
                2 => bytes.iter_mut().skip(at).take(4).for_each(|byte| *byte = 0xff),
                3 => bytes.iter_mut().skip(at).take(4).for_each(|byte| *byte = 0),
                4 => bytes[at] ^= 1 << random.random_range(0..8),
                _ => bytes[at] = random.random(),
            }
        }
        points(&bytes).is_ok()
    };
    (0..rounds).filter(|_| survives()).count()
}

#[test]
fn no_mutation_panics_a_reader() {
    let rounds = effort(1500, 300_000);
    samples().iter().for_each(|(format, bytes)| assert!((1..rounds).contains(&survivors(bytes, rounds)), "{format}"));
}

#[test]
#[ignore = "needs CENTERBURST_DATA"]
fn no_mutation_of_a_real_file_panics_a_reader() {
    let folders = std::fs::read_dir(std::env::var("CENTERBURST_DATA").unwrap()).unwrap().flatten();
    let files = folders
        .filter_map(|folder| std::fs::read_dir(folder.path()).ok())
        .flatten()
        .map(|file| std::fs::read(file.unwrap().path()).unwrap());
    assert!(
        files.filter(|bytes| bytes.len() < 400_000).map(|bytes| survivors(&bytes, effort(40, 4000))).sum::<usize>()
            > 100
    );
}
