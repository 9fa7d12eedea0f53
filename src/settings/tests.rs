//! Values as people type them.

use std::path::Path;

use super::{Layers, Settings, as_recorded, parse_toml};

fn shown(name: &str, typed: &str) -> Result<String, String> {
    let mut settings = Settings::default();
    settings.set(name, typed).map_err(|error| error.to_string())?;
    Ok(settings.get(name).unwrap())
}

#[test]
fn every_usual_spelling_means_the_same() {
    for (name, meant, spellings) in [
        ("step", "632.8nm", &["632,8 nm", "632.8 NM", "632,8 nanometers"][..]),
        ("laser", "632.991nm", &["HeNe", "he-ne", "632,991nm"]),
        (
            "range",
            "400:4000",
            &["4000-400", "400 - 4000", "[400, 4000]", "400 to 4000", "400..4000", "400–4000", "400,4000"],
        ),
        ("range", "400:4000cm-1", &["4000-400 cm-1", "400cm-1-4000CM-1", "400:4000 1/cm"]),
        ("range", "2.5:15um", &["2,5-15 µm", "2,5:15 microns"]),
        ("range", "-5:0.001", &["-5-1e-3", "1e-3:-5", "0.001,-5"]),
        ("apodization", "blackman-harris-3", &["BH3", "b3", "Blackman-Harris 3-term"]),
        ("apodization", "norton-beer-medium", &["Norton-Beer medium", "NBM", "Norton-Beer, Medium"]),
        ("apodization", "boxcar", &["rectangular", "None"]),
        ("apodization", "legendre:18,1.02", &["Legendre:18,1,02", "LEGENDRE 18; 1,02"]),
        ("laser", "1550nm", &["1,550nm"]),
        ("phase", "forman:3", &["Forman:3", "FORMAN 3"]),
        ("slit", "triangle:8.5", &["Triangle:8,5", "triangular 8.5"]),
        ("line-shape", "lorentzian:4cm-1", &["Lorentz:4 CM-1"]),
        ("brightness", "100", &["ON", "True"]),
        ("background", "none", &["None", "OFF"]),
        ("quantity", "transmittance", &["%T", "T", "Transmission"]),
        ("input-quantity", "%T", &["%t", "T%", "Transmittance (%)"]),
        ("resolution", "0.5", &["0,5", "0,500 cm⁻¹"]),
        ("baud", "115200", &["115,200"]),
        ("sample-type", "i16le", &["I16LE"]),
        ("settle", "1s 500ms", &["1,5 S", "1.5s"]),
        ("nonlinearity", "-0.245,1", &["-0,245", "-0.245", "-0.245,1", "[-0.245, 1]"]),
        ("nonlinearity", "-0.245,1.147", &["-0.245,1.147", "-0,245;1,1470"]),
        ("nonlinearity", "2.0,1", &["2", "2, 1", "2,1.0"]),
    ] {
        for typed in spellings {
            assert_eq!(shown(name, typed).as_deref(), Ok(meant), "{name} {typed}");
        }
    }
}

#[test]
fn a_comma_that_could_be_either_is_asked_about() {
    for (name, typed) in [("step", "1,500mm"), ("range", "400:4,000"), ("scale", "1,000"), ("nonlinearity", "0,245")] {
        assert!(shown(name, typed).unwrap_err().contains("the comma in"), "{name} {typed}");
    }
}

#[test]
fn a_hint_never_names_another_thing() {
    for (name, typed) in [
        ("apodization", "Norton-Beer"),
        ("apodization", "blackman"),
        ("apodization", "blackman-harris-5"),
        ("apodization", "triangular-squared"),
        ("quantity", "absorptance"),
        ("unit", "mm"),
        ("unit", "ghz"),
    ] {
        assert!(!shown(name, typed).unwrap_err().contains("did you mean"), "{name} {typed}");
    }
    assert!(shown("apodization", "Norton-Beer meduim").unwrap_err().contains("did you mean norton-beer-medium?"));
}

#[test]
fn toml_takes_lists_and_names_a_backslash() {
    let parse = |lines: &str| parse_toml(lines, Path::new("a.toml"));
    let config = parse("[processing]\nrange = [400, 4000]\n[interferometer]\nnonlinearity = [0, 2]").unwrap();
    let settings = Layers { config, ..Layers::default() }.resolve().unwrap();
    assert_eq!(["range", "nonlinearity"].map(|name| settings.get(name).unwrap()), ["400:4000", "0.0,2"]);
    for path in [r"C:\Users\bg.csv", r"D:\new\table.csv"] {
        let refusal = parse(&format!("[processing]\nbackground = \"{path}\"")).unwrap_err().to_string();
        assert!(refusal.contains("single quotes"), "{refusal}");
    }
}

#[test]
fn a_nonlinearity_that_the_first_release_stored_keeps_its_meaning() {
    let data = as_recorded([("nonlinearity".into(), "2,3".into())].into());
    let config = parse_toml("[interferometer]\nnonlinearity = \"2,1\"", Path::new("a.toml")).unwrap();
    for (layers, meant) in
        [(Layers { data, ..Layers::default() }, "2.0,3"), (Layers { config, ..Layers::default() }, "2.0,1")]
    {
        assert_eq!(layers.resolve().unwrap().get("nonlinearity").unwrap(), meant);
    }
}
