//! Copies some subsets' bits out of section 4. No value is ever unpacked and packed again.

use super::writer::Writer;
use crate::bufr::bits::{Column, Numbers, Storage, all_ones};
use crate::bufr::program::Field;
use crate::bufr::walk::{Observer, Outcome, Pass};
use crate::bufr::{DecodeError, ErrorKind};

/// The bits in which a compressed column states the width of its increments.
const WIDTH_BITS: usize = 6;

pub(super) struct Cutter<'a> {
    pub message: &'a [u8],
    /// In order, from 0.
    pub kept: &'a [u16],
    pub is_compressed: bool,
    pub writer: Writer,
    /// The plain subset being walked, and its first bit.
    pub subset: u16,
    pub start: usize,
}

impl Observer for Cutter<'_> {
    fn column(&mut self, column: &Column<'_>, storage: Storage) -> Outcome {
        if !self.is_compressed {
            return Ok(());
        }
        match storage {
            Storage::Bare => self.writer.copy(self.message, column.base_span()),
            _ if column.is_shared() => self.shared(column.base_span()),
            Storage::Bitmap if !self.keeps_first_bit(column) => {
                let text = "their bitmaps differ, and the first one's decides how all are stored";
                return Err(DecodeError::new(ErrorKind::Invalid, text));
            }
            Storage::Text => self.characters(column),
            _ if column.fits_a_number() => self.number(column, storage),
            _ => self.as_stored(column),
        }
        Ok(())
    }

    fn numbers(&mut self, _: &Field, _: &Numbers<'_>, _: &mut Pass) -> Outcome {
        Ok(())
    }

    fn text(&mut self, _: &Field, _: &Column<'_>, _: &mut Pass) -> Outcome {
        Ok(())
    }

    fn end_subsets(&mut self, pass: &mut Pass) -> Outcome {
        if !self.is_compressed && self.kept.binary_search(&self.subset).is_ok() {
            self.writer.copy(self.message, self.start..pass.end);
        }
        (self.subset, self.start) = (self.subset.wrapping_add(1), pass.end);
        Ok(())
    }
}

impl<'a> Cutter<'a> {
    fn kept(&self) -> impl Iterator<Item = usize> + Clone + use<'a> {
        self.kept.iter().map(|&subset| subset.into())
    }

    fn keeps_first_bit(&self, column: &Column<'_>) -> bool {
        let is_zero = |subset| column.fits_a_number() && column.count(subset) == 0;
        self.kept().next().is_some_and(|first| is_zero(first) == is_zero(0))
    }

    fn shared(&mut self, value: std::ops::Range<usize>) {
        self.writer.copy(self.message, value);
        self.writer.put(0, WIDTH_BITS);
    }

    /// Keeps the base and the width of the increments.
    fn as_stored(&mut self, column: &Column<'_>) {
        let base = column.base_span();
        self.writer.copy(self.message, base.start..base.end + WIDTH_BITS);
        self.kept().for_each(|subset| self.writer.copy(self.message, column.span(subset)));
    }

    fn characters(&mut self, column: &Column<'_>) {
        let first = self.kept().next().unwrap_or(0);
        let is_whole = column.span(first).len() == column.base_span().len();
        if is_whole && self.kept().all(|subset| column.octets(subset).eq(column.octets(first))) {
            self.shared(column.span(first));
        } else {
            self.as_stored(column);
        }
    }

    /// Packs the kept values as tightly as regulation 94.6.3 asks.
    fn number(&mut self, column: &Column<'_>, storage: Storage) {
        let width = column.base_span().len();
        let missing = all_ones(column.span(0).len());
        let stated = |subset| (column.increment(subset) != missing).then(|| column.count(subset));
        let values = self.kept().map(stated);
        let has_missing = values.clone().any(|value| value.is_none());
        let (least, most) = (values.clone().flatten().min(), values.clone().flatten().max());
        // Where nothing can be missing, decoders differ on what an increment of all ones means.
        let is_in_doubt = has_missing && (storage != Storage::Number || width == 1);
        // So they do on a sum that is all ones, which Sentinel-1's products use as a value.
        if is_in_doubt || most >= Some(all_ones(width)) {
            return self.as_stored(column);
        }
        let (least, most) = least.zip(most).unwrap_or((all_ones(width), all_ones(width)));
        let all_agree = values.clone().all(|value| value == values.clone().next().flatten());
        let each = if all_agree { 0 } else { (most - least + 1).ilog2() as usize + 1 };
        self.writer.put(least, width);
        self.writer.put(each as u64, WIDTH_BITS);
        if !all_agree {
            values.for_each(|it| self.writer.put(it.map_or(all_ones(each), |it| it - least), each));
        }
    }
}
