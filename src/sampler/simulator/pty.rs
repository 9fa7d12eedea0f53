//! The simulated sampler on a pseudo-terminal, where any program can open it as a serial port.

use std::io::{self, Read, Write};
use std::time::{Duration, Instant};

use serialport::SerialPort;

use super::Device;
use crate::model::{Error, Result};
use crate::platform::PseudoTerminal;

pub struct Pty {
    master: Box<dyn SerialPort>,
    slave: Box<dyn SerialPort>,
}

impl Pty {
    pub fn open() -> Result<Self> {
        let open = || -> io::Result<Self> {
            let PseudoTerminal { mut master, slave } = PseudoTerminal::open()?;
            master.set_timeout(Duration::from_millis(5))?;
            Ok(Self { master, slave })
        };
        open().map_err(|cause| Error::Port(format!("cannot make a pseudo-terminal: {cause}")))
    }

    pub fn path(&self) -> String {
        self.slave.name().unwrap_or_default()
    }

    /// Runs `device` until `stopped`.
    pub fn serve(mut self, mut device: Device, stopped: impl Fn() -> bool) -> Result<()> {
        let patient = |result: io::Result<usize>| match result {
            Err(cause) if matches!(cause.kind(), io::ErrorKind::TimedOut | io::ErrorKind::Interrupted) => Ok(0),
            other => other.map_err(|cause| Error::Port(format!("the pseudo-terminal failed: {cause}"))),
        };
        let (mut buffer, mut waiting, mut sent) = ([0; 256], Vec::new(), 0);
        while !stopped() {
            if sent == waiting.len() || self.master.bytes_to_read().is_ok_and(|count| count > 0) {
                let count = patient(self.master.read(&mut buffer))?;
                device.hear(&buffer[..count], Instant::now());
            }
            if sent == waiting.len() {
                waiting.clear();
                sent = 0;
                device.speak(Instant::now(), &mut waiting);
            } else {
                // A larger write could block for as long as nobody reads.
                sent += patient(self.master.write(&waiting[sent..waiting.len().min(sent + 256)]))?;
            }
        }
        Ok(())
    }
}
