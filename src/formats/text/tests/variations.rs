//! One spectrum, saved with every combination of the habits that programs and people have.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use super::reading::{read, said_of, traces_of};
use super::traces::{absorbance, wavenumbers};
use crate::dsp::testing::seeds;
use crate::model::{Quantity, Unit};

fn one_of<T: Copy>(random: &mut Pcg64, choices: &[T]) -> T {
    choices[random.random_range(0..choices.len())]
}

/// The rows of a table of `x` and `y`, the first of which is its header.
fn cells(random: &mut Pcg64, x: &[f64], y: &[f64], allows_empty: bool) -> Vec<Vec<String>> {
    let x_name = one_of(random, &["Wavenumber", "cm-1", "WAVENUMBER(1/CM)", "wavenumber_cm-1"]);
    let y_name = one_of(random, &["Absorbance", "abs", "ABSORBANCE", "log(1/R)"]);
    let has_exponents = random.random();
    let number = |value: f64| if has_exponents { format!("{value:.7E}") } else { format!("{value:.4}") };
    let mut rows = vec![vec![x_name.to_string(), y_name.into()]];
    rows.extend(x.iter().zip(y).map(|(x, y)| vec![number(*x), number(*y)]));

    for extra in 0..5 {
        let cell = |row: usize| match (extra, row) {
            (0, _) => String::new(),
            (1, 0) => "No".into(),
            (1, _) => row.to_string(),
            (2, 0) => "Time".into(),
            (2, _) => format!("10:{:02}:{:02}", row / 60, row % 60),
            (3, 0) => "Sample".into(),
            (3, _) => "film".into(),
            (_, 0) => "Status".into(),
            (_, _) => if row.is_multiple_of(7) { "retry" } else { "ok" }.into(),
        };
        if random.random_bool(0.25) && (extra > 0 || allows_empty) {
            let is_last = extra == 4 || extra != 1 && random.random_bool(0.3);
            for (index, row) in rows.iter_mut().enumerate() {
                row.insert(if is_last { row.len() } else { 0 }, cell(index));
            }
        }
    }
    rows
}

fn saved(random: &mut Pcg64, x: &[f64], y: &[f64]) -> String {
    let separator = one_of(random, &[",", ", ", ";", "\t", " ", "   ", "|"]);
    let quotes = random.random_bool(0.2);
    let has_decimal_commas = random.random() && (quotes || !separator.starts_with(','));
    let as_saved = |cell: &String| {
        let cell = if has_decimal_commas { cell.replace('.', ",") } else { cell.clone() };
        if quotes { format!("\"{cell}\"") } else { cell }
    };
    let rows = cells(random, x, y, !separator.starts_with(' '));
    let mut lines: Vec<String> =
        rows.iter().map(|row| Vec::from_iter(row.iter().map(as_saved)).join(separator)).collect();
    lines.insert(0, one_of(random, &["", "# 32 scans, 4 cm-1", "Polystyrene film 2026-01-05", "Operator: lab"]).into());
    lines.push(one_of(random, &["", "End of data", "# saved 10:00:00"]).into());
    lines.join(one_of(random, &["\n", "\r\n", "\r"]))
}

#[test]
fn a_spectrum_reads_alike_whatever_stands_around_it() {
    for seed in seeds(400, 20_000) {
        let random = &mut Pcg64::seed_from_u64(seed);
        let mut x = wavenumbers(random);
        x.truncate(random.random_range(12..200));
        let y = absorbance(random, &x);
        let text = saved(random, &x, &y);
        let file = match random.random_range(0..3) {
            0 => text.clone().into_bytes(),
            1 => format!("\u{feff}{text}").into_bytes(),
            _ => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        };
        let start = format!("seed {seed}: {:?}", &text[..250.min(text.len())]);
        let document = read(file, &[]).unwrap_or_else(|error| panic!("{error}\n{start}"));
        assert!(document.blocks[0].trace().is_some(), "{start}");
        let [trace] = traces_of(&document) else { panic!("several traces\n{start}") };
        assert_eq!(
            (&trace.unit, trace.quantity(), said_of(&document)),
            (&Ok(Unit::Wavenumber), Quantity::Absorbance, String::new()),
            "{start}"
        );
        let are_close = |found: &[f64], saved: &[f64]| {
            found.len() == saved.len() && found.iter().zip(saved).all(|(a, b)| (a - b).abs() < 1e-3)
        };
        assert!(are_close(&Vec::from_iter(trace.axis.iter()), &x) && are_close(&trace.values, &y), "{start}");
    }
}
