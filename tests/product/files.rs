//! Files in and out: standard input, names, what may not be replaced, and what is too large.

use std::fs::File;
use std::io::Write;
use std::process::Stdio;

use crate::sandbox::Sandbox;
use crate::support::{BENCH, eventually, signal};

const THREE_FILMS: &str = "Wavenumber,PE,PP,Transmittance\n400,0.1,0.2,0.9\n402,0.3,0.4,0.8\n404,0.5,0.6,0.7\n";

fn header_of(table: &str) -> &str {
    table.lines().next().unwrap()
}

#[test]
fn standard_input_is_a_data_file_too() {
    let sandbox = Sandbox::new();
    sandbox.write("a.csv", THREE_FILMS);
    let with_input =
        |line: &str| sandbox.command(line).stdin(File::open(sandbox.path("a.csv")).unwrap()).output().unwrap();
    assert_eq!(String::from_utf8(with_input("process -").stdout).unwrap(), sandbox.ok("process a.csv"));
    assert_eq!(with_input("process - -o a.csv --force").status.code(), Some(1));
    assert_eq!(sandbox.read("a.csv"), THREE_FILMS);
}

#[test]
fn columns_are_numbered_with_their_own_quantity_or_labelled_with_their_names() {
    let sandbox = Sandbox::new();
    sandbox.write("a.csv", THREE_FILMS);
    assert_eq!(
        header_of(&sandbox.ok("process a.csv --each")),
        "wavenumber_cm-1,single-beam_1,single-beam_2,transmittance_3"
    );
    sandbox.says("process a.csv --each", 0, "the spectra are \"PE\", \"PP\"");
    for command in ["process", "convert"] {
        assert_eq!(
            header_of(&sandbox.ok(&format!("{command} a.csv --each --label name"))),
            "wavenumber_cm-1,PE,PP,transmittance_3"
        );
    }
}

#[test]
fn info_gives_the_reasoning_and_every_comment() {
    let sandbox = Sandbox::new();
    sandbox.write("a.txt", "# one\n# two\ncm-1 film\n400 0.1\n# three\n402 0.3 # four\n404 0.2\n# five\n");
    let info = sandbox.ok("info a.txt");
    for words in
        ["one", "two", "three", "four", "five", "x as cm⁻¹: by the heading \"cm-1\"", "y as intensity: assumed"]
    {
        assert!(info.contains(words), "{words}: {info}");
    }
}

#[test]
fn no_output_replaces_an_input_or_another_output() {
    let sandbox = Sandbox::new();
    sandbox.ok(&format!("process {BENCH} --quantity single-beam -o air.csv"));
    sandbox.write("a.csv", sandbox.read("air.csv"));
    sandbox.write("rig.toml", "[processing]\nbackground = 'air.csv'\n");
    sandbox.ok("record simulator --scans 1 --background air.csv -o run.mcap");
    let before = ["air.csv", "rig.toml"].map(|name| sandbox.read(name));
    for line in [
        "process a.csv --background air.csv -o air.csv",
        "process a.csv --background air.csv --save-settings ./air.csv",
        "process a.csv --config rig.toml -o air.csv",
        "process a.csv --config rig.toml --save-settings rig.toml",
        "peaks a.csv --config rig.toml -o rig.toml",
        "process run.mcap -o air.csv",
        "record simulator --scans 1 --config rig.toml -o air.csv",
    ] {
        sandbox.says(&format!("{line} --force"), 1, "is an input too");
    }
    assert_eq!(["air.csv", "rig.toml"].map(|name| sandbox.read(name)), before);
    sandbox.says("process a.csv --save-settings q.csv -o ./q.csv --force", 2, "is an output too");
}

#[test]
fn a_signal_leaves_no_half_written_file() {
    let sandbox = Sandbox::new();
    // The output is begun before the background is read, and that waits for standard input.
    let line = format!("process {BENCH} --each --background - -o out/k.npy");
    std::fs::create_dir(sandbox.path("out")).unwrap();
    let mut child = sandbox.command(&line).stdin(Stdio::piped()).spawn().unwrap();
    let _open_input = child.stdin.take();
    eventually(|| sandbox.names_in("out").len() == 1, || "no file was begun".into());
    signal(child.id(), "TERM");
    assert_eq!(child.wait().unwrap().code(), None);
    assert!(sandbox.names_in("out").is_empty());
}

#[test]
fn a_usage_error_passes_no_escape_code_and_hints_only_at_what_is_meant() {
    let sandbox = Sandbox::new();
    let output = sandbox.command("info a.csv").arg("b\x1b]0;MARK\x07.csv").env("CLICOLOR_FORCE", "1").output().unwrap();
    assert!(String::from_utf8(output.stderr).unwrap().contains("b?]0;MARK?.csv"));
    sandbox.says("proces a.csv", 2, "did you mean process?");
    sandbox.says("process a.csv --apodisation hann", 2, "'--apodization'");
    assert!(!sandbox.run("process a.csv --phasing on").stderr.contains("--phase"));
}

#[test]
fn a_home_folder_may_be_named_in_flags_and_configurations() {
    let sandbox = Sandbox::new();
    sandbox.write("a.csv", "cm-1,counts\n400,2\n402,4\n");
    sandbox.write("rigs/rig.toml", "[processing]\nbackground = '~/a.csv'\n");
    for flags in ["--background=~/a.csv", "--config ~/rigs/rig.toml"] {
        assert_eq!(sandbox.rows(&format!("process ~/a.csv {flags} --quantity %T")), [[400.0, 1.0], [402.0, 1.0]]);
    }
}

#[test]
fn an_error_of_a_whole_batch_is_told_once_and_the_failures_are_listed() {
    let sandbox = Sandbox::new();
    for name in ["a.txt", "b.txt", "c.txt"] {
        sandbox.write(name, "1\n-2\n3\n".repeat(20));
    }
    sandbox.write("d.csv", THREE_FILMS);
    for line in ["process a.txt b.txt d.csv c.txt -o out/", "peaks a.txt b.txt d.csv c.txt"] {
        let finished = sandbox.run(line);
        assert_eq!((finished.status, finished.stderr.matches("path difference").count()), (1, 1), "{finished:?}");
        assert!(finished.stderr.ends_with(": a.txt, b.txt, c.txt\n"), "{finished:?}");
    }
}

#[test]
fn what_is_written_reads_back_with_its_unit_and_quantity() {
    let sandbox = Sandbox::new();
    let of_beam = "--quantity single-beam";
    for flags in [
        "",
        "--quantity reflectance --unit um",
        "--unit thz",
        &format!("{of_beam} --unit nm"),
        &format!("{of_beam} --unit nm --density axis"),
    ] {
        let written = |name: &str| {
            sandbox.ok(&format!("process {BENCH} --range 1000:2000cm-1 {flags} -o {name} --force"));
            let finished = sandbox.run(&format!("process {name} --density axis"));
            assert!(!finished.stderr.contains("guess"), "{flags}: {finished:?}");
            (header_of(&finished.stdout).to_string(), sandbox.spectrum(&format!("process {name} --density axis")))
        };
        let ((csv_header, of_csv), (jcamp_header, of_jcamp)) = (written("a.csv"), written("a.jdx"));
        assert_eq!((csv_header, of_csv.len()), (jcamp_header, of_jcamp.len()), "{flags}");
        let top = of_csv.iter().map(|point| point.y).fold(0.0, f64::max);
        for (one, other) in of_csv.iter().zip(&of_jcamp) {
            assert!(
                (one.x / other.x - 1.0).abs() < 1e-9 && (one.y - other.y).abs() < 1e-8 * top,
                "{flags}: {one:?}, {other:?}"
            );
        }
    }
    sandbox.ok(&format!("process {BENCH} -o a.npy"));
    sandbox.says("process a.npy", 0, "x as cm⁻¹ and y as intensity, which is a guess");

    sandbox.write("percent.csv", "cm-1,Transmittance\n400,50\n402,25\n404,100\n");
    sandbox.ok("convert percent.csv -o percent.jdx");
    assert_eq!(sandbox.rows("convert percent.jdx"), [[400.0, 0.5], [402.0, 0.25], [404.0, 1.0]]);
}

#[test]
fn a_vast_file_that_is_no_table_is_refused_by_its_cause() {
    let sandbox = Sandbox::new();
    // These take no room on the disk, and would not fit in the memory of a small machine.
    for (start, words) in [(String::new(), "this is not a data file"), ("400,0.5\n".repeat(600_000), "zero bytes")] {
        let mut file = File::create(sandbox.path("vast.csv")).unwrap();
        file.write_all(start.as_bytes()).unwrap();
        file.set_len(3_900_000_000).unwrap();
        sandbox.says("process vast.csv", 1, words);
    }
    sandbox.write("vast.csv", "0\n".repeat(34_000_000));
    sandbox.says("process vast.csv", 1, "more rows than the limit");
}
