//! What a field's values amount to, once they were asked for.

use std::io;

use super::{Body, Record};
use crate::base::text::put;
use crate::finding::Fault;
use crate::finding::rule::Rule;
use crate::grib::values::{self, Failure, Packed, Values, Vector};
use crate::source::Window;

impl<'a> Record<'a> {
    /// What the headers say of the packed data. `None` for BUFR.
    pub fn packed(&self) -> Option<Packed<'a>> {
        let (bitmap, grid) = (self.packing()?.bitmap, *self.grid());
        match self.body {
            Body::Grib2(field) => Some(Packed::grib2(field.sections, grid, bitmap)),
            Body::Grib1(field) => Some(Packed::grib1(field, grid, bitmap)),
            Body::Bufr(_) => None,
        }
    }

    /// `None` for BUFR, and until `read_values` was called.
    pub fn values(&self) -> Option<&Values> {
        self.values.get().map(Box::as_ref)
    }

    /// Unpacks the field and sums it up, unless that was done. `window` has its message.
    pub fn read_values(&self, window: &mut dyn Window) -> io::Result<Option<&Values>> {
        if self.values.get().is_none()
            && let Some(packed) = self.packed()
        {
            let values = values::examine(&packed, window, Vector::best())?;
            self.values.get_or_init(|| Box::new(values));
        }
        Ok(self.values())
    }

    /// Why the values that were read give no statistics, in words that name the field.
    pub fn values_fault(&self) -> Option<Fault> {
        let failure = self.values()?.failure.as_ref()?;
        let mut name = String::new();
        self.write_label(&mut name);
        self.level().inspect(|level| put!(&mut name, " at {level}"));
        if self.place.fields > 1 {
            put!(&mut name, " (field {} of its message)", self.place.field);
        }
        Some(Fault::new(self.place.frame.offset, rule(failure), format_args!("{name}: {failure}")))
    }

    /// A value for each point, with NaN where there is none, in the order in which ecCodes gives
    /// them: as the grid's scanning mode lists the points. Rows that second-order packing turned
    /// round are turned back; rows that alternate by the scanning mode stay as they are.
    pub fn decode_values(&self, window: &mut dyn Window) -> Result<Vec<f64>, Failure> {
        let packed = self.packed().ok_or_else(|| Failure::Unknown("BUFR has no field".into()))?;
        values::decode(&packed, window, Vector::best())
    }
}

/// The rule that a failure breaks.
pub fn rule(failure: &Failure) -> Rule {
    match failure {
        Failure::Damaged(_) => Rule::BadData,
        Failure::Unknown(_) => Rule::UnknownPacking,
        Failure::TooLarge(_) => Rule::TooLarge,
        Failure::Io(_) => Rule::Unreadable,
    }
}
