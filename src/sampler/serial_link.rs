//! A serial port as a link: opening it, saying why it cannot be opened, and finding it again after it was unplugged.

use std::io::ErrorKind::{Interrupted, NotConnected, NotFound, PermissionDenied, TimedOut, UnexpectedEof, WouldBlock};
use std::io::{self, Read, Write};
use std::path::Path;

use serialport::{ClearBuffer, SerialPort};

use super::link::{Link, READ_TIMEOUT};
use super::ports;
use super::reconnection::{KnownDevice, PathNow};
use crate::model::{Error, Result};
use crate::platform;
use crate::settings::Settings;

/// The most that one read takes. What is left waits in the port for the next.
const READ_BUFFER_BYTES: usize = 8192;

pub struct SerialLink {
    /// As the user named it.
    named_path: String,
    /// Where it was last opened.
    path: String,
    settings: Settings,
    device: KnownDevice,
    /// None while the device is gone.
    port: Option<Box<dyn SerialPort>>,
}

impl SerialLink {
    pub fn open(path: &str, settings: &Settings) -> Result<Self> {
        let port = open_port(path, settings)?;
        let device = KnownDevice::at(&real_path(path).unwrap_or(path.into()), ports::list().unwrap_or_default());
        Ok(Self { named_path: path.into(), path: path.into(), settings: settings.clone(), device, port: Some(port) })
    }

    /// Reads or writes. A timeout is no error, and any error that is returned has closed the port.
    fn transfer(&mut self, operation: impl FnOnce(&mut dyn SerialPort) -> io::Result<()>) -> io::Result<()> {
        let port = self.port.as_deref_mut().ok_or(NotConnected)?;
        let Err(error) = operation(port) else { return Ok(()) };
        if matches!(error.kind(), TimedOut | Interrupted | WouldBlock) {
            return Ok(());
        }
        // Holding on to the old name would make the device come back under a new one.
        self.port = None;
        Err(error)
    }

    /// Where to look for the device after it has gone.
    fn path_to_reopen(&self) -> Option<String> {
        let named = Path::new(&self.named_path);
        // A pseudo-terminal's name is given out again, perhaps to somebody's next login.
        if platform::is_terminal_of_a_session(named) {
            return None;
        }
        let now = PathNow { named: &self.named_path, is_link: named.is_symlink(), real: real_path(&self.named_path) };
        self.device.find_again(&now, &ports::list().unwrap_or_default())
    }
}

/// The list of ports has a device's own path, and not a symbolic link to it.
fn real_path(path: &str) -> Option<String> {
    std::fs::canonicalize(path).ok().map(|real| real.display().to_string())
}

impl Link for SerialLink {
    fn name(&self) -> String {
        self.path.clone()
    }

    fn receive(&mut self, bytes: &mut Vec<u8>) -> io::Result<()> {
        self.transfer(|port| {
            let mut buffer = [0; READ_BUFFER_BYTES];
            let count = Read::read(port, &mut buffer)?;
            if count == 0 {
                return Err(UnexpectedEof.into());
            }
            bytes.extend_from_slice(&buffer[..count]);
            Ok(())
        })
    }

    fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.transfer(|port| Write::write_all(port, bytes))
    }

    fn reopen(&mut self) -> bool {
        let Some(path) = self.path_to_reopen() else { return false };
        let Ok(port) = open_port(&path, &self.settings) else { return false };
        self.path = path;
        self.port = Some(port);
        true
    }
}

fn open_port(path: &str, settings: &Settings) -> Result<Box<dyn SerialPort>> {
    let builder = serialport::new(path, settings.baud as u32).timeout(READ_TIMEOUT);
    let opened = platform::open_shareable(path, || builder.open());
    let mut port = opened.map_err(|cause| Error::Port(format!("cannot open {path}: {}", explain(path, &cause))))?;
    // A pseudo-terminal has no control lines, which is no reason to stop.
    let _ = port.write_data_terminal_ready(settings.dtr);
    let _ = port.write_request_to_send(settings.rts);
    // What waited in the port is of unknown age, and may have a hole where the buffer was full.
    let _ = port.clear(ClearBuffer::Input);
    Ok(port)
}

/// Why the port at `path` could not be opened, and what to try.
fn explain(path: &str, cause: &serialport::Error) -> String {
    let metadata = std::fs::metadata(path);
    if metadata.as_ref().is_err_and(|error| error.kind() == NotFound) {
        "there is no such port; check the cable, and see `centerburst ports`".into()
    } else if cause.kind() == serialport::ErrorKind::Io(PermissionDenied) {
        format!("permission denied; {}", platform::PORT_PERMISSION_ADVICE)
    } else if metadata.is_ok_and(|metadata| !platform::is_device(&metadata)) {
        "it is not a serial port; see `centerburst ports`".into()
    } else if cause.kind() == serialport::ErrorKind::NoDevice {
        "the port is in use; close the program that has it, such as a serial monitor or ModemManager, \
         or see `centerburst attach --list`"
            .into()
    } else {
        format!("{cause}; check that it is a serial port, with `centerburst ports`")
    }
}
