//! The serial ports of this machine, and which of them is a device that was seen before.

use serialport::{SerialPortInfo, SerialPortType};

use crate::model::text::printable;
use crate::model::{Error, Result};
use crate::platform::can_list_ports;

/// What a USB device says it is. This stays the same when the name of its port changes.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct UsbIdentity {
    pub vendor_id: u16,
    pub product_id: u16,
    pub serial_number: Option<String>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Port {
    pub path: String,
    /// None if the port is not on USB.
    pub usb: Option<UsbIdentity>,
    /// The maker's and product's names.
    pub label: String,
}

impl Port {
    /// One line by which the user can recognize the device.
    pub fn description(&self) -> String {
        let Some(usb) = &self.usb else { return "not USB".into() };
        let mut text = format!("USB {:04x}:{:04x}  {}", usb.vendor_id, usb.product_id, self.label);
        if let Some(serial_number) = &usb.serial_number {
            text += &format!("  serial {serial_number}");
        }
        printable(&text)
    }

    fn from_info(info: SerialPortInfo) -> Self {
        let path = info.port_name;
        let SerialPortType::UsbPort(usb) = info.port_type else {
            return Self { path, usb: None, label: String::new() };
        };
        let names: Vec<String> = usb.manufacturer.into_iter().chain(usb.product).collect();
        let identity = UsbIdentity { vendor_id: usb.vid, product_id: usb.pid, serial_number: usb.serial_number };
        Self { path, usb: Some(identity), label: names.join(" ") }
    }
}

/// The ports of this machine, USB ports first. No port is opened.
pub fn list() -> Result<Vec<Port>> {
    if !can_list_ports() {
        return Ok(Vec::new());
    }
    let available =
        serialport::available_ports().map_err(|cause| Error::Port(format!("cannot list the serial ports: {cause}")))?;
    let mut ports: Vec<Port> = available.into_iter().map(Port::from_info).collect();
    // Shorter paths come first, so that ttyS2 is before ttyS10.
    ports.sort_by_key(|port| (port.usb.is_none(), port.path.len(), port.path.clone()));
    Ok(ports)
}

/// The path of the one port among `present` that can only be the device `usb` come back.
///
/// Adapters without a serial number look alike, so the `neighbours`, which were there beside it, are passed over.
pub fn find_replugged(usb: &UsbIdentity, neighbours: &[String], present: &[Port]) -> Option<String> {
    let mut candidates: Vec<&Port> = present.iter().filter(|port| port.usb.as_ref() == Some(usb)).collect();
    let is_known_by_serial_number = usb.serial_number.is_some() && candidates.len() == 1;
    if !is_known_by_serial_number {
        candidates.retain(|port| !neighbours.contains(&port.path));
    }
    match candidates[..] {
        [only] => Some(only.path.clone()),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn arduino(serial_number: Option<&str>) -> UsbIdentity {
        UsbIdentity { vendor_id: 0x2341, product_id: 0x43, serial_number: serial_number.map(String::from) }
    }

    fn port(path: &str, serial_number: Option<&str>) -> Port {
        Port { path: path.into(), usb: Some(arduino(serial_number)), label: String::new() }
    }

    #[test]
    fn a_device_is_found_under_a_new_name_and_never_mistaken_for_its_twin() {
        let present =
            [port("ttyACM0", Some("B")), port("ttyACM1", Some("A")), port("ttyUSB0", None), port("ttyUSB2", None)];
        assert_eq!(find_replugged(&arduino(Some("A")), &[], &present).as_deref(), Some("ttyACM1"));
        assert_eq!(find_replugged(&arduino(Some("C")), &[], &present), None);

        let twin = ["ttyUSB0".to_string()];
        let still_unplugged = &present[..3];
        assert_eq!(find_replugged(&arduino(None), &twin, &present).as_deref(), Some("ttyUSB2"));
        assert_eq!(find_replugged(&arduino(None), &twin, still_unplugged), None);
        assert_eq!(find_replugged(&arduino(None), &[], &present), None);
    }
}
