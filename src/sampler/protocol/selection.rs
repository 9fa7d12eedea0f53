//! Setting up the protocol that the settings name.

use super::interface::Protocol;
use super::native::NativeHost;
use super::rig::{BinaryDecoder, RigHost, TextDecoder};
use crate::model::Result;
use crate::settings::{ProtocolName, Settings};

/// Fails if the settings of a binary rig do not say how to read it.
pub fn for_settings(settings: &Settings) -> Result<Box<dyn Protocol>> {
    Ok(match settings.protocol {
        ProtocolName::Native => Box::new(NativeHost::default()),
        ProtocolName::Text => Box::new(RigHost::new(TextDecoder::new(settings), settings)),
        ProtocolName::Binary => Box::new(RigHost::new(BinaryDecoder::new(settings)?, settings)),
    })
}
