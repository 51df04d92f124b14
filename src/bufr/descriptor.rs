//! Descriptors: the 16-bit words with which a message says what its data is.

use std::fmt;
use std::hash::{Hash, Hasher};

/// A descriptor `F XX YYY` (WMO regulation 94.5.2). It prints as six digits: `307080`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Descriptor(pub(super) u16);

/// What a descriptor's first digit makes it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Family {
    Element,
    Replication,
    Operator,
    Sequence,
}

impl Descriptor {
    /// The descriptors that section 3 lists, two octets each.
    pub(crate) fn all_in(octets: &[u8]) -> impl ExactSizeIterator<Item = Self> + Clone {
        octets.as_chunks().0.iter().map(|&pair| Self(u16::from_be_bytes(pair)))
    }

    /// The descriptor that these decimal digits spell, if its parts are in range.
    pub(super) fn from_number(number: u32) -> Option<Self> {
        let (f, x, y) = (number / 100_000, number / 1000 % 100, number % 1000);
        (f < 4 && x < 64 && y < 256).then_some(Self((f << 14 | x << 8 | y) as u16))
    }

    /// Reads `307080`; a spreadsheet may have dropped the leading zeros.
    pub(super) fn parse(text: &str) -> Option<Self> {
        Self::from_number(text.trim().parse().ok()?)
    }

    /// The six digits as a number: `001002` is 1002.
    pub(crate) fn number(self) -> u32 {
        u32::from(self.0 >> 14) * 100_000 + u32::from(self.x()) * 1000 + u32::from(self.y())
    }

    pub(super) fn family(self) -> Family {
        [Family::Element, Family::Replication, Family::Operator, Family::Sequence]
            [usize::from(self.0 >> 14)]
    }

    pub(super) fn x(self) -> u8 {
        (self.0 >> 8 & 63) as u8
    }

    pub(super) fn y(self) -> u8 {
        self.0 as u8
    }

    /// Whether WMO leaves this element or sequence for centres to define.
    pub(super) fn is_local(self) -> bool {
        self.x() >= 48 || self.y() >= 192
    }

    /// The printed form as bytes, which spares writers the formatting machinery.
    pub(crate) fn text(self) -> [u8; 6] {
        let number = self.number();
        [100_000, 10_000, 1000, 100, 10, 1].map(|place| b'0' + (number / place % 10) as u8)
    }
}

impl Hash for Descriptor {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u16(self.0);
    }

    /// Four to a word, since a list of them is hashed for each record.
    #[inline]
    fn hash_slice<H: Hasher>(all: &[Self], state: &mut H) {
        let word = |part: &[Self]| part.iter().fold(0, |word, it| word << 16 | u64::from(it.0));
        all.chunks(4).for_each(|part| state.write_u64(word(part)));
    }
}

impl fmt::Display for Descriptor {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(str::from_utf8(&self.text()).map_err(|_| fmt::Error)?)
    }
}

impl fmt::Debug for Descriptor {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_back_what_it_prints() {
        assert_eq!(Descriptor(0xc750).to_string(), "307080");
        for descriptor in (0..=u16::MAX).map(Descriptor) {
            assert_eq!(Descriptor::parse(&descriptor.to_string()), Some(descriptor));
        }
    }

    #[test]
    fn refuses_parts_out_of_range() {
        for text in ["400000", "064000", "001256", "", "3-07-080"] {
            assert_eq!(Descriptor::parse(text), None, "{text}");
        }
    }
}
