//! Reads section 4's bits as columns: one element's values in all subsets that are walked at once.
//!
//! Plain subsets are walked one by one, so their columns hold one value. Compressed subsets are
//! walked together (WMO regulation 94.6.3).

use std::ops::Range;

use super::{DecodeError, ErrorKind, Header};
use crate::base::decimal::Decimal;

/// The widest number that one unaligned 64-bit load can hold.
pub(super) const WIDEST_NUMBER: usize = 56;

/// `width` bits from bit `at`, with zeros past the end.
#[inline]
pub(super) fn peek(data: &[u8], at: usize, width: usize) -> u64 {
    let rest = data.get(at / 8..).unwrap_or_default();
    let word = rest.first_chunk().copied().unwrap_or_else(|| {
        let mut padded = [0; 8];
        padded[..rest.len()].copy_from_slice(rest);
        padded
    });
    // Two shifts, since one cannot drop all 64 bits of a zero-width value.
    u64::from_be_bytes(word) << (at % 8) >> 1 >> (63 - width)
}

#[inline]
pub(super) fn all_ones(width: usize) -> u64 {
    (1 << width) - 1
}

/// What a column's bits are, as far as their compression goes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Storage {
    Number,
    Text,
    /// A number that cannot be missing: a count, an indicator or an associated field.
    Count,
    /// An indicator by which later values take their widths.
    Bitmap,
    /// A value without the width of increments after it.
    Bare,
}

/// Where one element's bits lie.
#[derive(Clone, Copy)]
pub(super) struct Column<'a> {
    data: &'a [u8],
    start: usize,
    width: usize,
    /// The bits of each subset's increment or text; 0 if all subsets share the value at `start`.
    each: usize,
    subsets: usize,
}

impl<'a> Column<'a> {
    /// Whether all subsets have the same value, which is then stored once.
    #[inline]
    pub fn is_shared(&self) -> bool {
        self.each == 0
    }

    /// How many values are stored.
    pub fn stored(&self) -> usize {
        if self.is_shared() { 1 } else { self.subsets }
    }

    #[inline]
    pub fn fits_a_number(&self) -> bool {
        self.width <= WIDEST_NUMBER && self.each <= WIDEST_NUMBER
    }

    /// The shared value, or the one to which increments are added. All ones is a value here.
    #[inline]
    fn base(&self) -> u64 {
        peek(self.data, self.start, self.width)
    }

    #[inline]
    pub fn increment(&self, subset: usize) -> u64 {
        peek(self.data, self.start + self.width + 6 + subset * self.each, self.each)
    }

    /// One subset's bits, for counts and indicators, which are never missing.
    pub fn count(&self, subset: usize) -> u64 {
        self.base() + self.increment(subset)
    }

    pub fn base_span(&self) -> Range<usize> {
        self.start..self.start + self.width
    }

    /// Where one subset's text or increment lies, or else the shared value.
    pub fn span(&self, subset: usize) -> Range<usize> {
        let (start, width) = match self.each {
            0 => (self.start, self.width),
            each => (self.start + self.width + 6 + subset * each, each),
        };
        start..start + width
    }

    pub fn octets(&self, subset: usize) -> impl Iterator<Item = u8> {
        let span = self.span(subset);
        (0..span.len() / 8).map(move |index| peek(self.data, span.start + index * 8, 8) as u8)
    }

    /// Appends one subset's octets.
    pub fn text(&self, subset: usize, out: &mut Vec<u8>) {
        out.extend(self.octets(subset));
    }

    /// Whether one subset's value is neither missing nor blank. A single bit is never missing.
    #[inline]
    pub fn holds_a_value(&self, subset: usize, is_text: bool) -> bool {
        if is_text {
            self.octets(subset).any(|octet| !matches!(octet, 0 | b' ' | 255))
        } else if self.fits_a_number() {
            self.width == 1 || self.numbers(0, 0).get(subset).is_some()
        } else {
            self.span(subset).any(|at| peek(self.data, at, 1) == 0)
        }
    }

    /// Reads the column as numbers; it must fit one.
    #[inline]
    pub fn numbers(self, reference: i64, scale: i16) -> Numbers<'a> {
        Numbers { column: self, base: self.base(), reference, scale }
    }
}

/// A column of numbers, each an integer that is to be divided by 10^`scale`.
pub(super) struct Numbers<'a> {
    column: Column<'a>,
    base: u64,
    reference: i64,
    scale: i16,
}

impl Numbers<'_> {
    #[inline]
    pub fn is_shared(&self) -> bool {
        self.column.is_shared()
    }

    /// One subset's value, unless it is missing.
    #[inline]
    pub fn get(&self, subset: usize) -> Option<i64> {
        let mut bits = self.base;
        if !self.is_shared() {
            let increment = self.column.increment(subset);
            if increment == all_ones(self.column.each) {
                return None;
            }
            bits += increment;
        }
        (bits != all_ones(self.column.width)).then(|| self.reference.saturating_add(bits as i64))
    }

    /// The number that one of the values stands for.
    pub fn decimal(&self, value: i64) -> Decimal {
        Decimal::new(value, self.scale.saturating_neg())
    }

    /// The whole part of that number.
    #[inline]
    pub fn whole(&self, value: i64) -> i64 {
        match self.scale {
            0 => value,
            scale @ 1.. => value / 10_i64.saturating_pow(scale.unsigned_abs().into()),
            scale => value.saturating_mul(10_i64.saturating_pow(scale.unsigned_abs().into())),
        }
    }

    /// What turns a value into its number times 10^`decimals`.
    pub fn with_decimals(&self, decimals: i16) -> impl Fn(i64) -> i64 + use<> {
        let power = decimals.saturating_sub(self.scale);
        let factor = 10_i64.saturating_pow(power.unsigned_abs().into());
        move |value| if power < 0 { value / factor } else { value.saturating_mul(factor) }
    }

    /// The stored values: one if they are shared, else one a subset.
    #[inline]
    pub fn stored(&self) -> impl ExactSizeIterator<Item = Option<i64>> {
        (0..self.column.stored()).map(|subset| self.get(subset))
    }

    /// How many subsets have a value.
    #[inline]
    pub fn present(&self) -> usize {
        if self.is_shared() {
            return self.get(0).map_or(0, |_| self.column.subsets);
        }
        self.stored().flatten().count()
    }
}

/// A cursor in section 4.
pub(super) struct Reader<'a> {
    /// The whole message, so that positions are offsets in it.
    data: &'a [u8],
    position: usize,
    end: usize,
    pub compressed: bool,
    /// How many subsets are walked at once.
    pub subsets: usize,
}

impl<'a> Reader<'a> {
    pub fn new(header: &Header<'_>, message: &'a [u8]) -> Self {
        let end = header.data_end.min(message.len());
        Self {
            data: message,
            position: header.data_start.min(end) * 8,
            end: end * 8,
            compressed: header.compressed,
            subsets: if header.compressed { header.subsets.into() } else { 1 },
        }
    }

    pub fn bits_left(&self) -> usize {
        self.end - self.position
    }

    /// In bits from the message's start.
    pub fn position(&self) -> usize {
        self.position
    }

    #[inline]
    pub fn skip(&mut self, bits: usize) -> Result<(), DecodeError> {
        if bits > self.bits_left() {
            return Err(DecodeError::new(
                ErrorKind::EndsEarly,
                "the data ends before its descriptors do; the message is damaged, or was \
                 encoded with other tables than it names",
            ));
        }
        self.position += bits;
        Ok(())
    }

    /// Passes over one element without reading its values.
    #[inline]
    pub fn column(&mut self, width: usize, storage: Storage) -> Result<Column<'a>, DecodeError> {
        let start = self.position;
        self.skip(width)?;
        let mut column = Column { data: self.data, start, width, each: 0, subsets: self.subsets };
        if self.compressed && storage != Storage::Bare {
            let unit = if storage == Storage::Text { 8 } else { 1 };
            column.each = peek(self.data, self.position, 6) as usize * unit;
            self.skip(6 + column.each * self.subsets)?;
        }
        Ok(column)
    }
}
