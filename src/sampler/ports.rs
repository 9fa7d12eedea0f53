//! The serial ports of this machine, and which of them is a device that was seen before.

use serialport::SerialPortType;

use crate::model::text::printable;
use crate::model::{Error, Result};

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct UsbIdentity {
    pub vendor: u16,
    pub product: u16,
    pub serial: Option<String>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Port {
    pub path: String,
    pub usb: Option<UsbIdentity>,
    /// The maker's and product's names.
    pub label: String,
}

impl Port {
    pub fn description(&self) -> String {
        let Some(usb) = &self.usb else { return "not USB".into() };
        let serial = usb.serial.as_ref().map_or(String::new(), |serial| format!("  serial {serial}"));
        printable(&format!("USB {:04x}:{:04x}  {}{serial}", usb.vendor, usb.product, self.label))
    }
}

/// USB ports first. No port is opened.
pub fn list() -> Result<Vec<Port>> {
    if !crate::platform::can_list_ports() {
        return Ok(Vec::new());
    }
    let found =
        serialport::available_ports().map_err(|cause| Error::Port(format!("cannot list the serial ports: {cause}")))?;
    let port = |info: serialport::SerialPortInfo| match info.port_type {
        SerialPortType::UsbPort(usb) => Port {
            path: info.port_name,
            label: [usb.manufacturer, usb.product].into_iter().flatten().collect::<Vec<_>>().join(" "),
            usb: Some(UsbIdentity { vendor: usb.vid, product: usb.pid, serial: usb.serial_number }),
        },
        _ => Port { path: info.port_name, usb: None, label: String::new() },
    };
    let mut ports: Vec<Port> = found.into_iter().map(port).collect();
    ports.sort_by_key(|port| (port.usb.is_none(), port.path.len(), port.path.clone()));
    Ok(ports)
}

/// The one port that can only be the device `usb` come back. Adapters without a serial number look
/// alike, so those that were there beside it, `others`, are passed over.
pub fn successor(usb: &UsbIdentity, others: &[String], present: &[Port]) -> Option<String> {
    let alike: Vec<&Port> = present.iter().filter(|port| port.usb.as_ref() == Some(usb)).collect();
    let unique = usb.serial.is_some() && alike.len() == 1;
    let mut candidates = alike.into_iter().filter(|port| unique || !others.contains(&port.path));
    candidates.next().filter(|_| candidates.next().is_none()).map(|port| port.path.clone())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_device_is_found_under_a_new_name_and_never_mistaken_for_its_twin() {
        let usb =
            |serial: Option<&str>| UsbIdentity { vendor: 0x2341, product: 0x43, serial: serial.map(String::from) };
        let port = |path: &str, serial| Port { path: path.into(), usb: Some(usb(serial)), label: String::new() };
        let present =
            [port("ttyACM0", Some("B")), port("ttyACM1", Some("A")), port("ttyUSB0", None), port("ttyUSB2", None)];
        assert_eq!(successor(&usb(Some("A")), &[], &present).as_deref(), Some("ttyACM1"));
        assert_eq!(successor(&usb(Some("C")), &[], &present), None);
        assert_eq!(successor(&usb(None), &["ttyUSB0".into()], &present).as_deref(), Some("ttyUSB2"));
        assert_eq!(successor(&usb(None), &["ttyUSB0".into()], &present[..3]), None);
        assert_eq!(successor(&usb(None), &[], &present), None);
    }
}
