//! `centerburst ports`

use super::{Done, print, say};

pub fn run() -> Done {
    let ports = crate::sampler::ports::list()?;
    if ports.is_empty() {
        say("there is no serial port; plug the sampler in, or make one with `centerburst simulate`");
    }
    print(ports.iter().map(|port| format!("{:<16} {}", port.path, port.description())))
}
