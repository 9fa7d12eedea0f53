//! Telling which port is the device that was unplugged. Many devices have the same USB numbers, and a wrong one would
//! be sent our commands, so those numbers alone never decide.

use super::ports::Port;

/// Serial numbers that whole lines of adapters and their copies share.
const SHARED_SERIAL_NUMBERS: [&str; 4] = ["A50285BI", "12345", "12345678", "0123456789ABCDEF"];

/// What the path that the user named is now.
pub struct PathNow<'a> {
    pub named: &'a str,
    /// Whether it is a symbolic link, as those in /dev/serial are.
    pub is_link: bool,
    /// The device that it leads to, if any.
    pub real: Option<String>,
}

/// A device as it was listed when it was first opened.
pub struct KnownDevice {
    /// None if it was not on USB.
    own: Option<Port>,
    /// The ports that were there beside it, and so are other devices.
    neighbours: Vec<Port>,
}

/// Whether a serial number tells nothing, as `0001` does not.
fn is_placeholder(serial_number: &str) -> bool {
    serial_number.trim_start_matches('0').len() <= 1 || SHARED_SERIAL_NUMBERS.contains(&serial_number)
}

fn is_twin_in_same_socket(first: &Port, second: &Port) -> bool {
    first.usb == second.usb && first.socket.is_some() && first.socket == second.socket
}

impl KnownDevice {
    /// The device at `real_path`, among the ports that are `present`.
    pub fn at(real_path: &str, present: Vec<Port>) -> Self {
        let (own, neighbours): (Vec<Port>, Vec<Port>) = present.into_iter().partition(|port| port.path == real_path);
        Self { own: own.into_iter().find(|port| port.usb.is_some()), neighbours }
    }

    /// The path to open, if the device is back. The user's own link comes first, then a serial number, then the socket.
    pub fn find_again(&self, path: &PathNow, present: &[Port]) -> Option<String> {
        let Some(own) = &self.own else { return Some(path.named.into()) };
        if path.is_link && path.real.as_ref().is_some_and(|real| !self.is_neighbour(real, present)) {
            return Some(path.named.into());
        }
        let alike: Vec<&Port> = present.iter().filter(|port| port.usb == own.usb).collect();
        let found = match alike[..] {
            [only] if self.has_own_serial_number(own) => only,
            _ => alike.into_iter().find(|port| is_twin_in_same_socket(port, own))?,
        };
        Some(found.path.clone())
    }

    /// Twins without a serial number share one name in /dev/serial/by-id, which passes to the one that is left.
    fn is_neighbour(&self, real_path: &str, present: &[Port]) -> bool {
        let Some(port) = present.iter().find(|port| port.path == real_path) else { return false };
        let is_surely_own = self.own.as_ref().is_some_and(|own| own.usb == port.usb && self.has_own_serial_number(own));
        !is_surely_own && self.neighbours.iter().any(|neighbour| is_twin_in_same_socket(neighbour, port))
    }

    fn has_own_serial_number(&self, own: &Port) -> bool {
        let serial_number = own.usb.as_ref().and_then(|usb| usb.serial_number.as_deref());
        let is_shared = self.neighbours.iter().any(|neighbour| neighbour.usb == own.usb);
        serial_number.is_some_and(|number| !is_placeholder(number)) && !is_shared
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sampler::ports::UsbIdentity;

    fn adapter(path: &str, serial_number: Option<&str>, socket: &str) -> Port {
        let serial_number = serial_number.map(String::from);
        let usb = UsbIdentity { vendor_id: 0x1a86, product_id: 0x7523, serial_number, interface: Some(0) };
        Port { path: path.into(), usb: Some(usb), socket: Some(socket.into()), label: String::new() }
    }

    /// Where the first of the ports `before` is found among the ports `after`, if it was named by its own path.
    fn found(before: &[Port], after: &[Port]) -> Option<String> {
        let named = &before[0].path;
        let real = after.iter().any(|port| port.path == *named).then(|| named.clone());
        KnownDevice::at(named, before.to_vec()).find_again(&PathNow { named, is_link: false, real }, after)
    }

    #[test]
    fn a_serial_number_finds_a_device_in_any_socket_and_under_any_name() {
        let before = [adapter("USB0", Some("FT4X7Q"), "1-1")];
        let other = adapter("USB0", Some("FT9A2B"), "1-1");
        assert_eq!(found(&before, std::slice::from_ref(&other)), None);
        assert_eq!(found(&before, &[other, adapter("USB1", Some("FT4X7Q"), "1-4")]).as_deref(), Some("USB1"));
    }

    #[test]
    fn without_a_serial_number_of_its_own_a_device_is_known_only_in_its_socket() {
        for serial_number in [None, Some("0001"), Some("A50285BI")] {
            let before = [adapter("USB0", serial_number, "1-1")];
            let newcomer = adapter("USB0", serial_number, "1-2");
            assert_eq!(found(&before, std::slice::from_ref(&newcomer)), None);
            assert_eq!(found(&before, &[newcomer, adapter("USB1", serial_number, "1-1")]).as_deref(), Some("USB1"));
        }
        let twins = [adapter("USB0", Some("FT4X7Q"), "1-1"), adapter("USB1", Some("FT4X7Q"), "1-2")];
        assert_eq!(found(&twins, &twins[1..]), None);
    }

    #[test]
    fn the_other_port_of_a_double_adapter_is_not_taken() {
        let first = adapter("USB0", Some("FT4X7Q"), "1-1");
        let mut second = adapter("USB1", Some("FT4X7Q"), "1-1");
        second.usb.as_mut().unwrap().interface = Some(1);
        assert_eq!(found(&[first, second.clone()], &[second]), None);
    }

    #[test]
    fn the_users_link_comes_first_unless_it_has_passed_to_a_twin() {
        let twin = adapter("USB1", None, "1-2");
        let device = KnownDevice::at("USB0", vec![adapter("USB0", None, "1-1"), twin.clone()]);
        let link_to = |real: &str| PathNow { named: "by-id", is_link: true, real: Some(real.into()) };
        let present = [twin, adapter("USB2", None, "1-3"), adapter("USB3", None, "1-1")];
        assert_eq!(device.find_again(&link_to("USB2"), &present).as_deref(), Some("by-id"));
        assert_eq!(device.find_again(&link_to("USB1"), &present[..2]), None);
        assert_eq!(device.find_again(&link_to("USB1"), &present).as_deref(), Some("USB3"));
    }
}
