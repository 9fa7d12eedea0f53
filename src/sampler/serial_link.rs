//! A serial port as a link: opening it, saying why it cannot be opened, and finding it again after it was unplugged.

use std::io::ErrorKind::{Interrupted, NotConnected, NotFound, PermissionDenied, TimedOut, UnexpectedEof, WouldBlock};
use std::io::{self, Read, Write};

use serialport::{ClearBuffer, SerialPort};

use super::link::{Link, READ_TIMEOUT};
use super::ports::{self, UsbIdentity};
use crate::model::{Error, Result};
use crate::platform;
use crate::settings::Settings;

/// The most that one read takes. What is left waits in the port for the next.
const READ_BUFFER_BYTES: usize = 8192;

pub struct SerialLink {
    path: String,
    settings: Settings,
    /// What finds the device again under another name.
    usb: Option<UsbIdentity>,
    /// The paths of the ports that were there beside it, and so are other devices.
    neighbours: Vec<String>,
    /// None while the device is gone.
    port: Option<Box<dyn SerialPort>>,
}

impl SerialLink {
    pub fn open(path: &str, settings: &Settings) -> Result<Self> {
        let port = open_port(path, settings)?;
        // The list of ports has the device's own path, and not a symbolic link to it.
        let real_path = std::fs::canonicalize(path).map_or(path.into(), |real| real.display().to_string());
        let present = ports::list().unwrap_or_default();
        let own_entry = present.iter().find(|listed| listed.path == real_path);
        let usb = own_entry.and_then(|listed| listed.usb.clone());
        let neighbours = present.into_iter().map(|listed| listed.path).filter(|path| *path != real_path).collect();
        Ok(Self { path: path.into(), settings: settings.clone(), usb, neighbours, port: Some(port) })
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
        let Some(usb) = &self.usb else { return Some(self.path.clone()) };
        ports::find_replugged(usb, &self.neighbours, &ports::list().unwrap_or_default())
    }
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
        "the port is in use; close the program that has it, such as a serial monitor or ModemManager".into()
    } else {
        format!("{cause}; check that it is a serial port, with `centerburst ports`")
    }
}
