//! `centerburst ports`

use super::messages::{CommandResult, print, say};
use crate::sampler::ports;

pub fn run() -> CommandResult {
    let ports = ports::list()?;
    if ports.is_empty() {
        say("there is no serial port; plug the sampler in, or make one with `centerburst simulate`");
    }
    print(ports.iter().map(|port| format!("{:<16} {}", port.path, port.description())))
}
