//! Linux, macOS and their kin.

use std::fs::{File, Metadata};
use std::io::{self, IsTerminal};
use std::os::fd::AsFd;
use std::os::unix::fs::{FileTypeExt, MetadataExt};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use serialport::{SerialPort, TTYPort};
use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXFSZ};
use signal_hook::flag::register;

/// What to do when a serial port may not be opened.
pub const PORT_PERMISSION_ADVICE: &str =
    "join the port's group, as with `sudo usermod -aG dialout $USER`, and log in again";

/// The user's login name, or nothing if it is not known.
pub fn user_name() -> String {
    std::env::var("USER").unwrap_or_default()
}

/// Whether this is a serial port or the like.
pub fn is_device(metadata: &Metadata) -> bool {
    metadata.file_type().is_char_device()
}

/// Whether an open file has lost its last name, so that all that is written to it goes when it is closed.
pub fn is_deleted(file: &File) -> bool {
    file.metadata().is_ok_and(|metadata| metadata.is_file() && metadata.nlink() == 0)
}

/// The bytes that the user types, even if standard input is something else.
pub fn open_keyboard() -> io::Result<File> {
    let standard_input = io::stdin();
    if standard_input.is_terminal() {
        return Ok(standard_input.as_fd().try_clone_to_owned()?.into());
    }
    File::open("/dev/tty")
}

/// Whether some program has the device at `path` as its own terminal, as a login's shell has. Only Linux tells.
pub fn is_terminal_of_a_session(path: &Path) -> bool {
    let Ok(device) = std::fs::metadata(path) else { return false };
    let terminal_of = |process: std::fs::DirEntry| -> Option<u64> {
        let status = std::fs::read_to_string(process.path().join("stat")).ok()?;
        // After the program's name come its state, parent, group, session and terminal.
        let (_, fields) = status.rsplit_once(')')?;
        fields.split_whitespace().nth(4)?.parse().ok()
    };
    let processes = std::fs::read_dir("/proc").into_iter().flatten().flatten();
    is_device(&device) && processes.filter_map(terminal_of).any(|terminal| terminal == device.rdev())
}

/// Whether the user means a serial port by `name`, even if there is no such port.
pub fn is_named_like_a_port(name: &Path) -> bool {
    let text = name.to_string_lossy();
    text.starts_with("/dev/tty") || text.starts_with("/dev/") && !name.exists()
}

/// Without this folder, as in some containers, the serialport crate panics.
pub fn can_list_ports() -> bool {
    !cfg!(target_os = "linux") || Path::new("/sys/class/tty").is_dir()
}

/// Has `open` open the port at `path`, such that it can be opened again after we are killed.
///
/// A pseudo-terminal stays marked exclusive after its holder is killed, and then only root can open
/// it. So there the mark is taken off at once, and the file lock alone keeps a second reader out.
#[cfg(target_os = "linux")]
pub fn open_shareable<T>(path: &str, open: impl FnOnce() -> T) -> T {
    use rustix::fs::{Mode, OFlags};
    let is_pseudo_terminal = std::fs::canonicalize(path).is_ok_and(|real| real.starts_with("/dev/pts"));
    if !is_pseudo_terminal {
        return open();
    }
    let flags = OFlags::RDONLY | OFlags::NOCTTY | OFlags::NONBLOCK | OFlags::CLOEXEC;
    let second_handle = rustix::fs::open(path, flags, Mode::empty());
    let opened = open();
    if let Ok(handle) = second_handle {
        let _ = rustix::termios::ioctl_tiocnxcl(handle);
    }
    opened
}

/// Has `open` open the port.
#[cfg(not(target_os = "linux"))]
pub fn open_shareable<T>(_path: &str, open: impl FnOnce() -> T) -> T {
    open()
}

/// Whether the program was started with `signal` ignored, as `nohup` does it. A handler would override that wish.
fn is_ignored(signal: i32) -> bool {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let ignored = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
    let mask = ignored.and_then(|hex| u64::from_str_radix(hex.trim(), 16).ok());
    mask.is_some_and(|mask| mask & (1 << (signal - 1)) != 0)
}

/// The signals that would end the program as it stands.
pub(super) fn ending_signals() -> Vec<i32> {
    [SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGXFSZ].into_iter().filter(|signal| !is_ignored(*signal)).collect()
}

/// Catches the signals that only this system has. `hang_up` is raised when the terminal goes away.
pub(super) fn catch_own_signals(hang_up: Arc<AtomicBool>) -> io::Result<()> {
    if !is_ignored(SIGHUP) {
        register(SIGHUP, hang_up)?;
    }
    // A limit on file size then fails the write, as a full disk does, and does not kill the run.
    register(SIGXFSZ, Arc::default())?;
    Ok(())
}

/// A serial port with nothing behind it but this program.
pub struct PseudoTerminal {
    /// Our end.
    pub master: Box<dyn SerialPort>,
    /// The end that other programs open. It is kept open, or the master would report a hang-up between two readers.
    pub slave: Box<dyn SerialPort>,
}

impl PseudoTerminal {
    /// Whether this system has them.
    pub const AVAILABLE: bool = true;

    pub fn open() -> io::Result<Self> {
        let (master, slave) = TTYPort::pair()?;
        Ok(Self { master: Box::new(master), slave: Box::new(slave) })
    }
}
