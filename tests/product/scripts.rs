//! What a script can rely on: `--strict`, `--report`, and the library's typed notes.

use std::panic::{RefUnwindSafe, UnwindSafe};

use centerburst::{Dataset, Level, NoteKind};
use serde_json::{Value, json};

use crate::sandbox::Sandbox;
use crate::support::{BENCH, FILTER, in_repository};

/// A sandbox with `clean.mcap`, and `damaged.mcap`, which is the same but for one bit.
fn with_damaged_recording() -> Sandbox {
    let sandbox = Sandbox::new();
    let simulator = sandbox.simulate("--rate 100 --points 16384");
    sandbox.ok(&format!("record {} -o clean.mcap --scans 30", simulator.port));
    let mut bytes = std::fs::read(sandbox.path("clean.mcap")).unwrap();
    let middle = bytes.len() / 2;
    bytes[middle] ^= 4;
    sandbox.write("damaged.mcap", bytes);
    sandbox
}

fn report_in(sandbox: &Sandbox, file: &str) -> Value {
    serde_json::from_str(&sandbox.read(file)).unwrap()
}

/// The kinds of the report's warnings.
fn warnings(report: &Value) -> Vec<&str> {
    let notes = report["notes"].as_array().unwrap();
    let warnings = notes.iter().filter(|note| note["level"] == "warning");
    warnings.map(|note| note["kind"].as_str().unwrap()).collect()
}

#[test]
fn strict_changes_nothing_for_a_clean_measurement() {
    let sandbox = Sandbox::new();
    for command in ["process", "process --each", "peaks", "convert", "phase"] {
        let plain = sandbox.run(&format!("{command} {BENCH}"));
        let strict = sandbox.run(&format!("{command} {BENCH} --strict"));
        assert_eq!(strict.status, 0, "{command}: {}", strict.stderr);
        assert_eq!(strict.stdout, plain.stdout, "{command}");
        assert_eq!(strict.stderr, plain.stderr, "{command}");
    }
}

#[test]
fn strict_fails_on_a_warning_and_gives_no_result() {
    let sandbox = with_damaged_recording();
    for line in [
        "process damaged.mcap",
        "process damaged.mcap -o out.csv",
        "process damaged.mcap --each",
        "process damaged.mcap --each -o out.npy",
        "process clean.mcap --background damaged.mcap -o out.csv",
        "process clean.mcap damaged.mcap --coadd -o out.csv",
        "peaks damaged.mcap",
        "convert damaged.mcap -o out.csv",
        "phase damaged.mcap",
    ] {
        let strict = sandbox.run(&format!("{line} --strict"));
        assert_eq!(strict.status, 1, "{line}: {}", strict.stderr);
        assert!(strict.stderr.contains("warning:") && strict.stderr.contains("--strict"), "{line}: {}", strict.stderr);
        assert_eq!(strict.stdout, "", "{line}");
        assert_eq!(sandbox.names_in("."), ["clean.mcap", "damaged.mcap"], "{line}");
    }
    sandbox.says("process damaged.mcap -o out.csv", 0, "warning:");
    let earlier_result = sandbox.read("out.csv");
    sandbox.says("process damaged.mcap -o out.csv --force --strict --apodization hann", 1, "--strict");
    assert_eq!(sandbox.read("out.csv"), earlier_result);
}

#[test]
fn slit_measure_is_strict_and_reports_too() {
    let sandbox = with_damaged_recording();
    let flags = "--range 1580:1620 --strict --force -o slit.csv --report report.json";
    sandbox.says(&format!("slit measure damaged.mcap {flags}"), 1, "--strict");
    assert_eq!(warnings(&report_in(&sandbox, "report.json")), ["file-damaged"]);
    assert!(!sandbox.path("slit.csv").exists());

    sandbox.ok(&format!("slit measure {BENCH} {flags}"));
    assert_eq!(warnings(&report_in(&sandbox, "report.json")), [""; 0]);
    assert!(sandbox.read("slit.csv").starts_with("offset_cm-1,intensity\n"));
}

#[test]
fn warnings_that_are_too_many_to_list_are_counted() {
    let sandbox = Sandbox::new();
    let simulator = sandbox.simulate("--rate 200 --points 1024 --fault clip=1");
    sandbox.ok(&format!("record {} -o clipped.mcap --scans 50", simulator.port));
    sandbox.says("process clipped.mcap --each -o out.npy --report report.json", 0, "further warnings");
    assert_eq!(warnings(&report_in(&sandbox, "report.json")).last(), Some(&"more-warnings"));
}

#[test]
fn a_result_never_replaces_its_background() {
    let sandbox = Sandbox::new();
    sandbox.ok(&format!("process {FILTER} -o background.csv"));
    let background = sandbox.read("background.csv");
    let line = format!("process {FILTER} --background background.csv -o background.csv --force");
    sandbox.says(&line, 1, "is an input too");
    assert_eq!(sandbox.read("background.csv"), background);
}

#[test]
fn a_note_is_no_warning_because_of_a_word_in_it() {
    let sandbox = Sandbox::new();
    // The note on a scan that is left out names its file.
    for (scan, file) in [(1, "a.csv"), (2, "b.csv"), (3, "c.csv")] {
        sandbox.ok(&format!("convert {FILTER} --scan {scan} -o {file}"));
    }
    let whole = sandbox.read("a.csv");
    let first_lines: Vec<&str> = whole.lines().take(200).collect();
    sandbox.write("warning:.csv", first_lines.join("\n"));
    let line = "process a.csv warning:.csv b.csv c.csv --coadd --step 0.833um --strict -o out.csv --report report.json";
    sandbox.says(line, 0, "(warning:.csv)");
    assert_eq!(warnings(&report_in(&sandbox, "report.json")), [""; 0]);
}

#[test]
fn a_report_has_the_version_inputs_settings_and_notes() {
    let sandbox = with_damaged_recording();
    let finished = sandbox.run("process damaged.mcap --apodization hann --range 500:4000 -o a.csv --report a.json");
    let report = report_in(&sandbox, "a.json");
    assert_eq!(report["version"], env!("CARGO_PKG_VERSION"));
    assert_eq!(report["inputs"], json!(["damaged.mcap"]));
    assert_eq!(report["settings"]["apodization"], "hann");
    assert_eq!(report["error"], Value::Null);
    assert_eq!(warnings(&report), ["file-damaged"]);

    let notes = report["notes"].as_array().unwrap();
    assert_eq!(notes.len(), finished.stderr.lines().count());
    for (note, line) in notes.iter().zip(finished.stderr.lines()) {
        assert!(line.ends_with(note["text"].as_str().unwrap()), "{line} against {note}");
        assert_eq!(line.contains("warning:"), note["level"] == "warning", "{line}");
    }
}

#[test]
fn the_settings_of_a_report_give_the_same_result_again() {
    let sandbox = Sandbox::new();
    let first = sandbox.ok(&format!("process {BENCH} --slit gaussian:6cm-1 --unit um --range 3:12 --report a.json"));
    let report = report_in(&sandbox, "a.json");
    assert_eq!(report["settings"]["apodization"], "norton-beer-weak", "the recording's own setting");
    let mut again = sandbox.command(&format!("process {BENCH}"));
    for (name, value) in report["settings"].as_object().unwrap() {
        again.arg(format!("--{name}={}", value.as_str().unwrap()));
    }
    let output = again.output().unwrap();
    assert!(output.stdout == first.as_bytes(), "{}", String::from_utf8_lossy(&output.stderr));
}

#[test]
fn a_strict_batch_writes_the_sound_files_and_reports_on_each() {
    let sandbox = with_damaged_recording();
    let line = "process clean.mcap damaged.mcap missing.mcap -o out --strict --report out/report.json";
    sandbox.says(line, 1, "2 of 3 files failed");
    assert_eq!(sandbox.names_in("out"), ["clean.csv", "report.json"]);

    let report = report_in(&sandbox, "out/report.json");
    let [clean, damaged, missing] = report["results"].as_array().unwrap().as_slice() else {
        panic!("{report}");
    };
    assert_eq!(clean["output"], "out/clean.csv");
    assert_eq!(clean["error"], Value::Null);
    assert_eq!(damaged["output"], Value::Null);
    assert!(damaged["error"].as_str().unwrap().contains("--strict"));
    assert!(missing["error"].as_str().unwrap().contains("no such file"));
    let warning = report["notes"].as_array().unwrap().iter().find(|note| note["level"] == "warning").unwrap();
    assert_eq!(warning["input"], "damaged.mcap");
}

#[test]
fn a_failure_is_reported_too() {
    let sandbox = Sandbox::new();
    sandbox.says("peaks missing.csv --report a.json", 1, "no such file");
    assert!(report_in(&sandbox, "a.json")["error"].as_str().unwrap().contains("missing.csv"));
}

#[test]
fn a_report_replaces_nothing_unasked_and_never_an_input_or_the_result() {
    let sandbox = Sandbox::new();
    sandbox.ok(&format!("process {BENCH} -o film.csv --report a.json"));
    let film = sandbox.read("film.csv");
    sandbox.says("process film.csv -o copy.csv --report a.json", 1, "--force");
    sandbox.says("process film.csv -o copy.csv --report film.csv --force", 1, "is an input too");
    sandbox.says("process film.csv -o copy.csv --report ./copy.csv", 2, "is an output too");
    sandbox.says("process film.csv -o copy.csv --report missing/a.json", 1, "no such file or folder");
    sandbox.says("process film.csv --report -", 2, "standard output");
    assert_eq!(sandbox.names_in("."), ["a.json", "film.csv"]);
    assert_eq!(sandbox.read("film.csv"), film);

    let printed: Value = serde_json::from_str(&sandbox.ok("process film.csv -o copy.csv --report -")).unwrap();
    assert_eq!(printed["inputs"], json!(["film.csv"]));
}

#[test]
fn the_library_gives_the_same_notes_as_values_and_as_lines() {
    let sandbox = with_damaged_recording();
    let mut dataset = Dataset::open(sandbox.path("damaged.mcap"), &[]).unwrap();
    let typed = dataset.spectrum_with_notes(&[]).unwrap();
    let (spectrum, lines): (_, Vec<String>) = dataset.spectrum(&[]).unwrap();
    assert!(spectrum.points().eq(typed.spectrum.points()));
    assert_eq!(lines, Vec::from_iter(typed.notes.iter().map(ToString::to_string)));

    let level_of = |kind| typed.notes.iter().find(|note| note.kind() == kind).map(|note| note.level());
    assert_eq!(level_of(NoteKind::FileDamaged), Some(Level::Warning));
    assert_eq!(level_of(NoteKind::ScansCoadded), Some(Level::Note));
}

#[test]
fn a_dataset_can_be_sent_to_another_thread_as_in_the_first_release() {
    fn shareable<T: Send + Sync + UnwindSafe + RefUnwindSafe>(value: T) -> T {
        value
    }
    let mut dataset = shareable(Dataset::open(in_repository("recordings/v1-bench.mcap"), &[]).unwrap());
    let here = dataset.spectrum_with_notes(&[]).unwrap();
    let there = std::thread::spawn(move || dataset.spectrum_with_notes(&[]).unwrap()).join().unwrap();
    assert_eq!(here.notes, there.notes);
}
