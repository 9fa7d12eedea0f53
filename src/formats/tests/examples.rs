//! One spectrum in every format: 1, 2, 3, 4, 5 from 4000 to 400 cm⁻¹, or the same points in rising order.
//!
//! The offsets and codes are written out here, and not taken from the readers, so that they check those.

use std::io::{Cursor, Write};

use crate::formats::export::{Format, Table};
use crate::model::{Axis, Quantity, Spectrum, Unit};
use crate::settings::Settings;

const X: [f32; 5] = [4000.0, 3100.0, 2200.0, 1300.0, 400.0];
const Y: [f32; 5] = [1.0, 2.0, 3.0, 4.0, 5.0];
const Y_ON_RISING_X: [f64; 5] = [5.0, 4.0, 3.0, 2.0, 1.0];

pub struct Example {
    /// The name that the file must be recognised by.
    pub format: &'static str,
    pub file: Vec<u8>,
}

/// A new format gets a line here, and is then read, and mutated, with the rest.
pub fn all() -> Vec<Example> {
    vec![
        Example { format: "opus", file: opus() },
        Example { format: "omnic", file: omnic() },
        Example { format: "spc", file: spc_of_floats() },
        Example { format: "spc", file: spc_of_16_bits_with_x_array() },
        Example { format: "spc", file: spc_with_x_in_each_trace() },
        Example { format: "spc", file: spc_in_old_layout() },
        Example { format: "perkinelmer", file: perkin_elmer() },
        Example { format: "perkinelmer", file: perkin_elmer_image() },
        Example { format: "omnic", file: omnic_group() },
        Example { format: "omnic", file: omnic_series() },
        Example { format: "jasco", file: jasco_flat() },
        Example { format: "jasco", file: jasco_compound() },
        Example { format: "agilent", file: b"5\r\n4000.0\r\n400.0\r\n1\r\n2\r\n4\r\n1\r\n2\r\n3\r\n4\r\n5\r\n".into() },
        Example { format: "xlsx", file: include_bytes!("../../../tests/files/five_points.xlsx").into() },
        Example { format: "jcamp", file: squeezed_jcamp() },
        Example { format: "jcamp", file: exported(Format::Jcamp, Y_ON_RISING_X) },
        Example { format: "npy", file: npy() },
        Example { format: "text", file: exported(Format::Csv, Y_ON_RISING_X) },
    ]
}

pub fn overwrite(file: &mut [u8], offset: usize, field: &[u8]) {
    file[offset..offset + field.len()].copy_from_slice(field);
}

fn u16_bytes(values: &[u16]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_le_bytes()).collect()
}

fn u32_bytes(values: &[u32]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_le_bytes()).collect()
}

fn f32_bytes(values: &[f32]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_le_bytes()).collect()
}

fn f64_bytes(values: &[f64]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_le_bytes()).collect()
}

/// `values` from 400 to 4000 cm⁻¹ as we write them, under a title that tries to break out of its place.
pub fn exported(format: Format, values: [f64; 5]) -> Vec<u8> {
    let spectrum = Spectrum::new(Axis::stepped(400.0, 900.0, 5), values.into(), Unit::Wavenumber, Quantity::Absorbance);
    let table = Table::of("a\n##END= $$ <b>", &Settings::default(), &spectrum);
    let mut file = Vec::new();
    table.write(format, &mut file).unwrap();
    file
}

pub fn npy() -> Vec<u8> {
    exported(Format::Npy, Y_ON_RISING_X)
}

pub fn opus() -> Vec<u8> {
    let mut file = vec![0; 200];
    overwrite(&mut file, 0, &[0x0a, 0x0a, 0xfe, 0xfe]);
    overwrite(&mut file, 12, &u32_bytes(&[24])); // where the directory is
    overwrite(&mut file, 20, &u32_bytes(&[2])); // its entries
    overwrite(&mut file, 24, &u32_bytes(&[0x100f, 5, 60])); // an absorbance: 5 words at 60
    overwrite(&mut file, 36, &u32_bytes(&[0x101f, 13, 100])); // its description: 13 words at 100
    overwrite(&mut file, 60, &f32_bytes(&Y));
    overwrite(&mut file, 100, b"NPT\0\0\0\x02\0");
    overwrite(&mut file, 108, &u32_bytes(&[5]));
    overwrite(&mut file, 112, b"FXV\0\x01\0\x04\0");
    overwrite(&mut file, 120, &f64_bytes(&[4000.0]));
    overwrite(&mut file, 128, b"LXV\0\x01\0\x04\0");
    overwrite(&mut file, 136, &f64_bytes(&[400.0]));
    overwrite(&mut file, 144, b"END");
    file
}

pub fn omnic() -> Vec<u8> {
    let entry = |key: u16, offset: u32, len: u32| [u16_bytes(&[key]), u32_bytes(&[offset, len])].concat();
    let mut file = vec![0; 520];
    overwrite(&mut file, 0, b"Spectral Data File");
    overwrite(&mut file, 294, &[2]); // the entries in the directory
    overwrite(&mut file, 304, &entry(2, 360, 140)); // the header
    overwrite(&mut file, 320, &entry(3, 500, 20)); // the trace
    overwrite(&mut file, 364, &u32_bytes(&[5, 1, 17])); // points, cm⁻¹, absorbance
    overwrite(&mut file, 376, &f32_bytes(&[4000.0, 400.0]));
    overwrite(&mut file, 500, &f32_bytes(&Y));
    file
}

/// 1,000,000,000 seconds after the start of 1970, as OMNIC counts them.
const OMNIC_TIME: u32 = 3_209_075_200;

/// A second spectrum is twice the first, and a minute later.
pub fn omnic_group() -> Vec<u8> {
    let mut file = omnic();
    let header = file[360..500].to_vec();
    file.truncate(304);
    file.resize(400, 0);
    overwrite(&mut file, 294, &[6]);
    let mut entry_offset = 304;
    for (number, name) in [(0, "first"), (1, "second")] {
        let mut caption = name.as_bytes().to_vec();
        caption.resize(256, 0);
        caption.extend(u32_bytes(&[OMNIC_TIME + 60 * u32::from(number), 0]));
        let values = f32_bytes(&Y.map(|y| y * f32::from(number + 1)));
        for (key, part) in [(2, &header), (107, &caption), (3, &values)] {
            let place = u32_bytes(&[file.len() as u32, part.len() as u32]);
            overwrite(&mut file, entry_offset, &[u16_bytes(&[key]), place, u16_bytes(&[number])].concat());
            entry_offset += 16;
            file.extend(part);
        }
    }
    file
}

/// A second spectrum is twice the first, and 1.5 s after the start.
pub fn omnic_series() -> Vec<u8> {
    let mut file = vec![0; 400 + 196 + 2 * 120];
    overwrite(&mut file, 0, b"Spectral Exte File");
    overwrite(&mut file, 294, &[1]); // the entries in the directory
    overwrite(&mut file, 296, &u32_bytes(&[OMNIC_TIME]));
    overwrite(&mut file, 304, &[u16_bytes(&[301]), u32_bytes(&[400, 0, 196 + 2 * 120])].concat());
    overwrite(&mut file, 404, &u32_bytes(&[5, 1, 17])); // points, cm⁻¹, absorbance
    overwrite(&mut file, 416, &f32_bytes(&[4000.0, 400.0]));
    overwrite(&mut file, 696, &f32_bytes(&[5.0, 4.0, 3.0, 2.0, 1.0])); // from low x to high
    overwrite(&mut file, 720, &u32_bytes(&[150]));
    overwrite(&mut file, 732, b"second");
    overwrite(&mut file, 816, &f32_bytes(&[10.0, 8.0, 6.0, 4.0, 2.0]));
    file
}

/// JASCO's codes of cm⁻¹ and absorbance.
const JASCO_UNITS: [u32; 2] = [0x1000_0100, 3];

pub fn jasco_flat() -> Vec<u8> {
    let mut file = vec![0; 0x740];
    overwrite(&mut file, 0, b"L~S ");
    overwrite(&mut file, 0x82, &[1, 0, 5]); // channels, points
    overwrite(&mut file, 0x88, &f64_bytes(&[4000.0, 400.0, -900.0]));
    overwrite(&mut file, 0xa0, &u32_bytes(&JASCO_UNITS));
    [file, f32_bytes(&Y)].concat()
}

fn jasco_compound() -> Vec<u8> {
    // The version, two unused fields, the channels, that x is even, and the points.
    let counts = u32_bytes(&[3, 0, 0, 1, 1, 5]);
    let info = [counts, f64_bytes(&[4000.0, 400.0, -900.0]), u32_bytes(&JASCO_UNITS)].concat();
    compound_file(&[("DataInfo", &info), ("Y-Data", &f32_bytes(&Y))])
}

pub fn compound_file(streams: &[(&str, &[u8])]) -> Vec<u8> {
    let mut compound = cfb::CompoundFile::create_with_version(cfb::Version::V3, Cursor::new(Vec::new())).unwrap();
    for (name, content) in streams {
        compound.create_stream(name).unwrap().write_all(content).unwrap();
    }
    compound.into_inner().into_inner()
}

/// SPC's codes of cm⁻¹ and absorbance.
const SPC_UNITS: [u8; 2] = [1, 2];

pub fn spc_of_floats() -> Vec<u8> {
    let mut file = vec![0; 564];
    overwrite(&mut file, 0, &[0, 0x4b, 0, 0x80, 5]); // flags, version, unused, the exponent of floats, points
    overwrite(&mut file, 8, &f64_bytes(&[4000.0, 400.0]));
    overwrite(&mut file, 28, &SPC_UNITS);
    overwrite(&mut file, 544, &f32_bytes(&Y));
    file
}

fn spc_of_16_bits_with_x_array() -> Vec<u8> {
    let mut file = vec![0; 574];
    overwrite(&mut file, 0, &[0x81, 0x4b, 0, 16, 5]); // flags, version, unused, exponent, points
    overwrite(&mut file, 28, &SPC_UNITS);
    overwrite(&mut file, 512, &f32_bytes(&X));
    overwrite(&mut file, 564, &u16_bytes(&[1, 2, 3, 4, 5]));
    file
}

fn spc_with_x_in_each_trace() -> Vec<u8> {
    let mut file = vec![0; 584];
    overwrite(&mut file, 0, &[0xc4, 0x4b]); // flags, version
    overwrite(&mut file, 24, &[1]); // traces
    overwrite(&mut file, 28, &SPC_UNITS);
    overwrite(&mut file, 513, &[32]); // the trace's exponent
    overwrite(&mut file, 528, &[5]); // its points
    overwrite(&mut file, 544, &f32_bytes(&X));
    overwrite(&mut file, 564, &u32_bytes(&[1, 2, 3, 4, 5]));
    file
}

fn spc_in_old_layout() -> Vec<u8> {
    let mut file = vec![0; 276];
    overwrite(&mut file, 0, &[0, 0x4d, 16, 0]); // flags, version, and the exponent in two bytes
    overwrite(&mut file, 4, &f32_bytes(&[5.0, 4000.0, 400.0])); // points, first x, last x
    overwrite(&mut file, 16, &SPC_UNITS);
    overwrite(&mut file, 256, &u32_bytes(&[1, 2, 3, 4, 5])); // each with its upper half first
    file
}

fn chunk(id: u16, content: &[u8]) -> Vec<u8> {
    [&u16_bytes(&[id]), &u32_bytes(&[content.len() as u32]), content].concat()
}

/// A second pixel is twice the first.
pub fn perkin_elmer_image() -> Vec<u8> {
    let numbers = f64_bytes(&[25.0, 25.0, -900.0, 4000.0, 400.0, 0.0, 0.0, 0.0, 0.0, 0.0]);
    let description = [b"\x04\0film", &numbers[..], &u32_bytes(&[2, 1, 5]), b"\0\0\0\0\x04\0cm-1\x01\0A"].concat();
    let pixels = [Y, Y.map(|y| 2.0 * y)].map(|values| chunk(5105, &f32_bytes(&values)));
    [b"PEPE".to_vec(), vec![0; 40], chunk(5100, &description), pixels.concat()].concat()
}

fn perkin_elmer() -> Vec<u8> {
    // A member's content opens with two bytes for its type.
    let member = |id: u16, value: &[u8]| chunk(id, &[&[0, 0], value].concat());
    let x_ends = member(35698, &f64_bytes(&[4000.0, 400.0]));
    let x_unit = member(35703, b"\x04\0cm-1");
    let values = member(35708, &[u32_bytes(&[40]), f64_bytes(&Y.map(f64::from))].concat());
    let data_set = chunk(120, &[x_ends, x_unit, values].concat());
    let description = vec![0; 40];
    [b"PEPE".to_vec(), description, data_set].concat()
}

/// It has the oddities of public files: an indented record, comments, an empty label and Ctrl-Z.
fn squeezed_jcamp() -> Vec<u8> {
    let lines = [
        "##TITLE=t",
        " ##DATATYPE=INFRARED SPECTRUM $$ c",
        "##=",
        "##XUNITS=1/CM",
        "##FIRSTX=4000",
        "##LASTX=400",
        "##NPOINTS=5",
        "##XYDATA=(X++(Y..Y))",
        "4000AJT",
        "2200CJT",
        "400E",
        "##END=",
        "\x1a",
    ];
    lines.join("\n").into()
}
