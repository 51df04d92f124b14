//! The fuzzer's way into each unpacker.

use crate::grib::unsigned;
use crate::grib::values::{Scheme, trial};

/// Images are decoded whole, so a larger one only uses up a fuzzer's memory.
const MOST_PIXELS: u64 = 1 << 20;

/// The name of the campaign that tries a packing.
fn campaign(scheme: Scheme) -> &'static str {
    match scheme {
        Scheme::Complex | Scheme::DifferencedComplex => "complex",
        Scheme::SecondOrder => "second-order",
        Scheme::Ccsds => "ccsds",
        Scheme::RunLength => "run-length",
        Scheme::Jpeg | Scheme::Png => "image",
        _ => "simple",
    }
}

/// Makes the data section reach to the end mark, so that a mutation may change its length.
fn stretch_data(message: &mut [u8]) -> Option<()> {
    let end = message.len().checked_sub(4)?;
    let (mut at, width, sections) = match message.get(7)? {
        1 => (8, 3, 1 + (message.get(15)? >> 6).count_ones()),
        _ => (16, 4, 7),
    };
    for _ in 0..sections {
        if width == 3 || *message.get(at + 4)? != 7 {
            at += unsigned(message.get(at..at + width)?) as usize;
        }
    }
    let length = (end.checked_sub(at)? as u32).to_be_bytes();
    message[at..at + width].copy_from_slice(&length[4 - width..]);
    Some(())
}

/// Unpacks a message in every way, if its packing belongs to the campaign: `simple`, `complex`,
/// `second-order`, `ccsds`, `run-length` or `image`. Panics if the ways disagree.
pub fn unpack(name: &str, message: &[u8]) {
    let mut message = message.to_vec();
    stretch_data(&mut message);
    trial::each_field(&message, |packed| {
        let fits = name != "image" || packed.grid.points <= Some(MOST_PIXELS);
        if campaign(packed.scheme) == name && fits {
            trial::compare(packed, &message);
        }
    });
}
