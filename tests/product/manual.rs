//! The manual's commands, the help, and the sample configuration.

use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use crate::sandbox::Sandbox;
use crate::support::{PROGRAM, in_repository};

fn files_in(folder: &Path) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    entries.flat_map(|path| if path.is_dir() { files_in(&path) } else { vec![path] }).collect()
}

fn pages() -> Vec<PathBuf> {
    let mut pages = files_in(&in_repository("docs"));
    pages.retain(|path| path.extension().is_some_and(|extension| extension == "md"));
    pages.push(in_repository("README.md"));
    pages
}

fn code_blocks<'a>(page: &'a str, language: &str) -> impl Iterator<Item = &'a str> {
    let fenced = page.split("```").skip(1).step_by(2);
    fenced.filter_map(move |block| block.strip_prefix(language)?.strip_prefix('\n'))
}

/// Runs a script that can call nothing but the program.
fn run_script(sandbox: &Sandbox, script: &str) -> Output {
    let program_folder = Path::new(PROGRAM).parent().unwrap();
    let mut shell = Command::new("/bin/sh");
    shell.args(["-ec", script]).current_dir(sandbox.folder());
    shell.env_clear().env("HOME", sandbox.folder()).env("PATH", program_folder);
    shell.output().unwrap()
}

#[test]
fn every_sh_block_runs() {
    let mut blocks = 0;
    for page in pages() {
        let sandbox = Sandbox::new();
        std::os::unix::fs::symlink(in_repository("recordings"), sandbox.path("recordings")).unwrap();
        for block in code_blocks(&std::fs::read_to_string(&page).unwrap(), "sh") {
            let output = run_script(&sandbox, block);
            assert!(output.status.success(), "{}:\n{block}{}", page.display(), String::from_utf8_lossy(&output.stderr));
            blocks += 1;
        }
    }
    assert!(blocks >= 10);
}

#[test]
fn every_source_file_that_the_manual_names_exists() {
    let mut named = 0;
    for page in pages() {
        let text = std::fs::read_to_string(&page).unwrap();
        let words = text.split(|character: char| !(character.is_alphanumeric() || "/_.".contains(character)));
        for path in words.filter(|word| word.starts_with("src/") && word.ends_with(".rs")) {
            assert!(in_repository(path).exists(), "{}: {path}", page.display());
            named += 1;
        }
    }
    assert!(named >= 10);
}

#[test]
fn the_code_that_the_architecture_page_shows_is_in_the_source() {
    let read = |path: &PathBuf| std::fs::read_to_string(path).unwrap();
    let without_spaces = |text: &str| text.split_whitespace().collect::<String>();
    let source: String = files_in(&in_repository("src")).iter().map(read).collect();
    let source = without_spaces(&source);
    let page = read(&in_repository("docs/architecture.md"));
    let blocks: Vec<&str> = code_blocks(&page, "rust").collect();
    assert!(blocks.len() >= 3);
    for block in blocks {
        assert!(source.contains(&without_spaces(block)), "{block}");
    }
}

/// The subcommands that `help` lists.
fn subcommands(help: &str) -> Vec<&str> {
    let from_heading = help.lines().skip_while(|line| *line != "Commands:");
    let rows = from_heading.skip(1).take_while(|line| !line.is_empty());
    let first_words = rows.filter_map(|row| row.strip_prefix("  ")?.split(' ').next());
    first_words.filter(|name| !["", "help"].contains(name)).collect()
}

#[test]
fn every_help_has_an_example() {
    let sandbox = Sandbox::new();
    let main_help = sandbox.ok("--help");
    let mut commands = subcommands(&main_help);
    commands.extend(["slit measure", "slit true-width", ""]);
    assert!(commands.len() > 15);
    for command in commands {
        let help = sandbox.ok(&format!("{command} --help"));
        assert!(help.contains(&format!("\n  centerburst {command}")), "{command}");
    }
}

#[test]
fn a_version_1_configuration_is_read_whole() {
    let stored = std::fs::read_to_string(in_repository("recordings/v1-settings.toml")).unwrap();
    let settings_stored = stored.lines().filter(|line| line.contains(" = ")).count();
    let shown = Sandbox::new().ok("config --show --config REPO/recordings/v1-settings.toml");
    let settings_taken = shown.lines().filter(|line| line.ends_with("v1-settings.toml")).count();
    assert_eq!(settings_taken, settings_stored);
    assert!(shown.contains("legendre:16,lobe=0.05") && shown.contains("reference,signal"));
}
