//! A byte stream to a sampler, which may go away and come back.

use std::io::{self, Read, Write};
use std::time::Duration;

use serialport::{ClearBuffer, SerialPort};

use super::ports::{self, UsbIdentity};
use crate::model::{Error, Result};
use crate::platform;
use crate::settings::Settings;

/// The longest that a read waits.
pub const PATIENCE: Duration = Duration::from_millis(20);

pub trait Link: Send {
    fn name(&self) -> String;

    /// Adds what has arrived to `bytes`, waiting for [`PATIENCE`] at most. An error means that the
    /// device is gone.
    fn receive(&mut self, bytes: &mut Vec<u8>) -> io::Result<()>;

    fn send(&mut self, bytes: &[u8]) -> io::Result<()>;

    /// Tries to get the device back after an error.
    fn reopen(&mut self) -> bool;
}

pub struct Serial {
    path: String,
    settings: Settings,
    /// What finds the device again under another name.
    usb: Option<UsbIdentity>,
    /// Ports that were there beside it, and so are other devices.
    others: Vec<String>,
    port: Option<Box<dyn SerialPort>>,
}

fn refusal(path: &str, cause: &serialport::Error) -> Error {
    use serialport::ErrorKind as Kind;
    let about = std::fs::metadata(path);
    let why = match cause.kind() {
        _ if about.as_ref().is_err_and(|error| error.kind() == io::ErrorKind::NotFound) => {
            "there is no such port; check the cable, and see `centerburst ports`".into()
        }
        Kind::Io(io::ErrorKind::PermissionDenied) => {
            format!("permission denied; {}", platform::PORT_PERMISSION_ADVICE)
        }
        _ if about.is_ok_and(|about| !platform::is_device(&about)) => {
            "it is not a serial port; see `centerburst ports`".into()
        }
        Kind::NoDevice => {
            "the port is in use; close the program that has it, such as a serial monitor or ModemManager".into()
        }
        _ => format!("{cause}; check that it is a serial port, with `centerburst ports`"),
    };
    Error::Port(format!("cannot open {path}: {why}"))
}

fn open_port(path: &str, settings: &Settings) -> Result<Box<dyn SerialPort>> {
    let builder = serialport::new(path, settings.baud as u32).timeout(PATIENCE);
    let mut port = platform::open_shareable(path, || builder.open()).map_err(|cause| refusal(path, &cause))?;
    // A pseudo-terminal has no control lines, which is no reason to stop.
    let _ = port.write_data_terminal_ready(settings.dtr);
    let _ = port.write_request_to_send(settings.rts);
    // What waited in the port is of unknown age, and may have a hole where the buffer was full.
    let _ = port.clear(ClearBuffer::Input);
    Ok(port)
}

impl Serial {
    pub fn open(path: &str, settings: &Settings) -> Result<Self> {
        let port = Some(open_port(path, settings)?);
        let real = std::fs::canonicalize(path).map_or(path.into(), |real| real.display().to_string());
        let (own, others): (Vec<_>, Vec<_>) =
            ports::list().unwrap_or_default().into_iter().partition(|port| port.path == real);
        let usb = own.into_iter().next().and_then(|port| port.usb);
        Ok(Self {
            path: path.into(),
            settings: settings.clone(),
            usb,
            others: others.into_iter().map(|port| port.path).collect(),
            port,
        })
    }

    fn with_port(&mut self, act: impl FnOnce(&mut dyn SerialPort) -> io::Result<()>) -> io::Result<()> {
        let port = self.port.as_deref_mut().ok_or(io::ErrorKind::NotConnected)?;
        match act(port) {
            Err(error)
                if !matches!(
                    error.kind(),
                    io::ErrorKind::TimedOut | io::ErrorKind::Interrupted | io::ErrorKind::WouldBlock
                ) =>
            {
                // Holding on to the old name would make the device come back under a new one.
                self.port = None;
                Err(error)
            }
            _ => Ok(()),
        }
    }
}

impl Link for Serial {
    fn name(&self) -> String {
        self.path.clone()
    }

    fn receive(&mut self, bytes: &mut Vec<u8>) -> io::Result<()> {
        self.with_port(|port| {
            let mut buffer = [0; 8192];
            match Read::read(port, &mut buffer)? {
                0 => return Err(io::ErrorKind::UnexpectedEof.into()),
                count => bytes.extend_from_slice(&buffer[..count]),
            }
            Ok(())
        })
    }

    fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.with_port(|port| Write::write_all(port, bytes))
    }

    fn reopen(&mut self) -> bool {
        let path = match &self.usb {
            None => Some(self.path.clone()),
            Some(usb) => ports::successor(usb, &self.others, &ports::list().unwrap_or_default()),
        };
        let Some((path, Ok(port))) = path.map(|path| (path.clone(), open_port(&path, &self.settings))) else {
            return false;
        };
        (self.path, self.port) = (path, Some(port));
        true
    }
}
