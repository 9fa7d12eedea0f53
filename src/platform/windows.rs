//! Windows. `unix.rs` says what each item is for.

use std::fs::{File, Metadata};
use std::io;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use serialport::SerialPort;

pub const PORT_PERMISSION_ADVICE: &str = "close the program that has the port, such as a serial monitor";

pub fn user_name() -> String {
    std::env::var("USERNAME").unwrap_or_default()
}

pub fn is_device(metadata: &Metadata) -> bool {
    !metadata.is_file() && !metadata.is_dir()
}

pub fn is_deleted(_file: &File) -> bool {
    false
}

pub fn open_keyboard() -> io::Result<File> {
    use crossterm_winapi::{ConsoleMode, Handle};
    /// With this mode, arrows and the like arrive as the sequences that they are on Unix.
    const VIRTUAL_TERMINAL_INPUT: u32 = 0x200;
    let console = ConsoleMode::from(Handle::current_in_handle()?);
    console.set_mode(console.mode()? | VIRTUAL_TERMINAL_INPUT)?;
    File::open("CONIN$")
}

pub fn is_terminal_of_a_session(_path: &Path) -> bool {
    false
}

pub fn is_named_like_a_port(name: &Path) -> bool {
    name.to_string_lossy().to_uppercase().starts_with("COM") && !name.is_file()
}

pub fn can_list_ports() -> bool {
    true
}

pub fn open_shareable<T>(_path: &str, open: impl FnOnce() -> T) -> T {
    open()
}

/// The signals that would end the program as it stands.
pub(super) fn ending_signals() -> Vec<i32> {
    vec![signal_hook::consts::SIGINT, signal_hook::consts::SIGTERM]
}

/// Windows has no signal for a hang-up.
pub(super) fn catch_own_signals(_hang_up: Arc<AtomicBool>) -> io::Result<()> {
    Ok(())
}

pub struct PseudoTerminal {
    pub master: Box<dyn SerialPort>,
    pub slave: Box<dyn SerialPort>,
}

impl PseudoTerminal {
    pub const AVAILABLE: bool = false;

    pub fn open() -> io::Result<Self> {
        Err(io::ErrorKind::Unsupported.into())
    }
}
