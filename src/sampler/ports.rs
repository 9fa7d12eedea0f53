//! The serial ports of this machine.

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
    /// Which of the device's ports this is, if it has several.
    pub interface: Option<u8>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Port {
    pub path: String,
    /// None if the port is not on USB.
    pub usb: Option<UsbIdentity>,
    /// The USB socket that it is plugged into, such as `1-2.4`.
    pub socket: Option<String>,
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
            return Self { path, usb: None, socket: None, label: String::new() };
        };
        let names: Vec<String> = usb.manufacturer.into_iter().chain(usb.product).collect();
        let identity = UsbIdentity {
            vendor_id: usb.vid,
            product_id: usb.pid,
            serial_number: usb.serial_number,
            interface: usb.interface,
        };
        let socket = usb.location.map(|location| location.to_string());
        Self { path, usb: Some(identity), socket, label: names.join(" ") }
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
