//! Bad input gets one sentence with the cause and the remedy, and nothing is lost.

use crate::support::Desk;

#[test]
fn each_mistake_gets_one_line_and_its_exit_status() {
    let desk = Desk::new();
    desk.write(
        "scan.txt",
        (0..256)
            .map(|i| format!("{}\n", (-(f64::from(i - 128) / 9.0).powi(2)).exp() * f64::from(i - 128).cos()))
            .collect::<String>(),
    );
    desk.write("noise.bin", [0, 1, 2, 3, 200, 0, 0, 7, 7, 1, 1, 1]);
    desk.write("typo.toml", "[processing]\napodisation = 'hann'\n");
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
        let (found, output, errors) = desk.run(line);
        assert!(
            found == status && output.is_empty() && errors.lines().count() == 1 && errors.contains(words),
            "{line}: {found}: {errors}"
        );
    }
    assert!(!desk.path("a.mcap").exists());
}

#[test]
fn nothing_is_replaced_without_force() {
    let desk = Desk::new();
    desk.write("kept.csv", "precious");
    desk.says("process REPO/recordings/v1-bench.mcap -o kept.csv", 1, "--force");
    desk.says("record simulator -o kept.csv --scans 1", 1, "--force");
    assert_eq!(desk.read("kept.csv"), "precious");
    desk.ok("process REPO/recordings/v1-bench.mcap -o kept.csv --force");
    assert!(desk.read("kept.csv").starts_with("wavenumber"));
}

#[test]
fn flags_beat_config_which_beats_the_data_which_beats_the_users_file() {
    let desk = Desk::new();
    desk.write(".config/centerburst/config.toml", "[processing]\napodization = 'boxcar'\n[console]\nframe-rate = 3");
    desk.write("rig.toml", "[processing]\napodization = 'hann'");
    let value = |flags: &str, name: &str| {
        let all = desk.ok(&format!("config --show {flags}"));
        all.lines().find_map(|line| line.strip_prefix(name)?.split_whitespace().next().map(String::from)).unwrap()
    };
    let file = "REPO/recordings/v1-bench.mcap";
    assert_eq!(value("", "apodization"), "boxcar");
    assert_eq!([value(file, "apodization"), value(file, "frame-rate")], ["norton-beer-weak", "3"]);
    assert_eq!(value(&format!("{file} --config rig.toml"), "apodization"), "hann");
    assert_eq!(value(&format!("{file} --config rig.toml --apodization triangular"), "apodization"), "triangular");
}
