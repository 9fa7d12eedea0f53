//! The manual's commands, the help, and the sample configuration.

use std::path::{Path, PathBuf};
use std::process::Command;

use crate::support::{Desk, PROGRAM};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

fn files_in(folder: &Path) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    entries.flat_map(|path| if path.is_dir() { files_in(&path) } else { vec![path] }).collect()
}

#[test]
fn every_sh_block_runs() {
    let mut blocks = 0;
    for page in files_in(&Path::new(ROOT).join("docs"))
        .into_iter()
        .chain([Path::new(ROOT).join("README.md")])
        .filter(|path| path.extension().is_some_and(|it| it == "md"))
    {
        let desk = Desk::new();
        std::os::unix::fs::symlink(Path::new(ROOT).join("recordings"), desk.path("recordings")).unwrap();
        for block in
            std::fs::read_to_string(&page).unwrap().split("```sh\n").skip(1).filter_map(|rest| rest.split("```").next())
        {
            let mut shell = Command::new("/bin/sh");
            shell
                .args(["-ec", block])
                .current_dir(desk.folder())
                .env_clear()
                .env("HOME", desk.folder())
                .env("PATH", Path::new(PROGRAM).parent().unwrap());
            let output = shell.output().unwrap();
            assert!(output.status.success(), "{}:\n{block}{}", page.display(), String::from_utf8_lossy(&output.stderr));
            blocks += 1;
        }
    }
    assert!(blocks >= 10);
}

#[test]
fn every_help_has_an_example() {
    let (desk, mut commands) = (Desk::new(), vec!["slit measure".to_string(), "slit true-width".into(), String::new()]);
    let help = desk.ok("--help");
    let listed = help.lines().skip_while(|line| *line != "Commands:").skip(1).take_while(|line| !line.is_empty());
    commands.extend(
        listed
            .filter_map(|line| line.strip_prefix("  ")?.split(' ').next())
            .filter(|name| !["", "help"].contains(name))
            .map(String::from),
    );
    assert!(commands.len() > 15);
    commands.iter().for_each(|command| {
        assert!(desk.ok(&format!("{command} --help")).contains(&format!("\n  centerburst {command}")), "{command}")
    });
}

#[test]
fn a_version_1_configuration_is_read_whole() {
    let desk = Desk::new();
    let stored = std::fs::read_to_string(Path::new(ROOT).join("recordings/v1-settings.toml")).unwrap();
    let shown = desk.ok("config --show --config REPO/recordings/v1-settings.toml");
    assert_eq!(
        shown.lines().filter(|line| line.ends_with("v1-settings.toml")).count(),
        stored.lines().filter(|line| line.contains(" = ")).count()
    );
    assert!(shown.contains("legendre:16,lobe=0.05") && shown.contains("reference,signal"));
}
