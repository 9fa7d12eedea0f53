//! Bad input gets one sentence with the cause and the remedy, and nothing is lost.

use crate::sandbox::Sandbox;
use crate::support::BENCH;

/// A centre burst, one value a line.
fn scan_as_text() -> String {
    let burst = |from_zpd: f64| (-(from_zpd / 9.0).powi(2)).exp() * from_zpd.cos();
    (-128..128).map(|from_zpd| format!("{}\n", burst(from_zpd.into()))).collect()
}

#[test]
fn each_mistake_gets_one_line_and_its_exit_status() {
    let sandbox = Sandbox::new();
    sandbox.write("scan.txt", scan_as_text());
    sandbox.write("noise.bin", [0, 1, 2, 3, 200, 0, 0, 7, 7, 1, 1, 1]);
    sandbox.write("typo.toml", "[processing]\napodisation = 'hann'\n");
    for (line, status, words) in [
        ("record missing-port -o a.mcap", 1, "there is no such port"),
        ("record scan.txt -o a.mcap", 1, "it is not a serial port"),
        ("process missing.txt", 1, "missing.txt: there is no such file"),
        ("process noise.bin", 1, "this is not a data file"),
        ("process scan.txt", 1, "give it with --step"),
        (
            "process scan.txt --config typo.toml",
            1,
            "line 2: there is no setting \"apodisation\"; did you mean apodization?",
        ),
        ("process scan.txt --apodization hanm", 2, "did you mean hann?"),
        ("process scan.txt --apodization legendre:17,1.02", 2, "an even Legendre order"),
        ("process scan.txt --step 633", 2, "a number and a unit"),
        ("process scan.txt --slit triangle:-2", 2, "above zero"),
        ("process scan.txt --step 1um --slit triangle:9000", 1, "too wide"),
        ("process scan.txt --step 1um --resolution 1", 1, "finer than"),
        ("process scan.txt --step 1um --quantity absorbance", 1, "needs a background"),
        ("process scan.txt --step 1um -o scan.txt --force", 1, "is an input too"),
        ("simulate --scene bunch", 1, "did you mean bench?"),
        ("simulate --rate -1", 2, "rate must be"),
    ] {
        let finished = sandbox.run(line);
        assert_eq!(finished.status, status, "{line}: {finished:?}");
        assert_eq!(finished.stdout, "", "{line}");
        assert_eq!(finished.stderr.lines().count(), 1, "{line}: {finished:?}");
        assert!(finished.stderr.contains(words), "{line}: {finished:?}");
    }
    assert!(!sandbox.path("a.mcap").exists());
}

#[test]
fn nothing_is_replaced_without_force() {
    let sandbox = Sandbox::new();
    sandbox.write("precious.csv", "precious");
    sandbox.says(&format!("process {BENCH} -o precious.csv"), 1, "--force");
    sandbox.says("record simulator -o precious.csv --scans 1", 1, "--force");
    assert_eq!(sandbox.read("precious.csv"), "precious");
    sandbox.ok(&format!("process {BENCH} -o precious.csv --force"));
    assert!(sandbox.read("precious.csv").starts_with("wavenumber"));
}

#[test]
fn flags_beat_config_which_beats_the_data_which_beats_the_users_file() {
    let sandbox = Sandbox::new();
    sandbox.write(".config/centerburst/config.toml", "[processing]\napodization = 'boxcar'\n[console]\nframe-rate = 3");
    sandbox.write("rig.toml", "[processing]\napodization = 'hann'");
    let value = |flags: &str, name: &str| {
        let shown = sandbox.ok(&format!("config --show {flags}"));
        let after_name = shown.lines().find_map(|line| line.strip_prefix(name)).unwrap();
        after_name.split_whitespace().next().unwrap().to_string()
    };
    assert_eq!(value("", "apodization"), "boxcar");
    assert_eq!(value(BENCH, "apodization"), "norton-beer-weak");
    assert_eq!(value(BENCH, "frame-rate"), "3");
    assert_eq!(value(&format!("{BENCH} --config rig.toml"), "apodization"), "hann");
    assert_eq!(value(&format!("{BENCH} --config rig.toml --apodization triangular"), "apodization"), "triangular");
}
