//! The state of table C's operators that change how elements are stored (201 to 208, and 221).

use std::collections::HashMap;

use super::{DecodeError, Descriptor, ErrorKind, limits};
use crate::tables::bufr::{Element, Kind};

/// The operators in force. Each subset starts with none.
#[derive(Default)]
pub(super) struct Operators {
    /// Spares elements all other checks in the usual case.
    pub any: bool,
    extra_width: i16,
    extra_scale: i16,
    extra_digits: u8,
    text_width: Option<u16>,
    /// The widths of nested associated fields, each added to those before it.
    associated_widths: Vec<usize>,
    /// Between 203YYY and 203255, elements hold new reference values of this width.
    pub reference_width: Option<usize>,
    references: HashMap<Descriptor, i64>,
    absent_elements: u8,
}

impl Operators {
    pub fn reset(&mut self) {
        if self.any {
            *self = Self::default();
        }
    }

    pub fn apply(&mut self, operator: Descriptor) -> Result<(), DecodeError> {
        let y = operator.y();
        let change = if y == 0 { 0 } else { i16::from(y) - 128 };
        match (operator.x(), y) {
            (1, _) => self.extra_width = change,
            (2, _) => self.extra_scale = change,
            (3, 0) => (self.reference_width, self.references) = (None, HashMap::new()),
            (3, 255) => self.reference_width = None,
            (3, _) => self.reference_width = Some(y.into()),
            (4, 0) => drop(self.associated_widths.pop()),
            (4, _) if self.associated_widths.len() == limits::NESTING => {
                return Err(limits::exceeded(limits::NESTING, "nested associated fields"));
            }
            (4, _) => self.associated_widths.push(self.associated_width() + usize::from(y)),
            (7, _) => self.extra_digits = y,
            (8, _) => self.text_width = (y > 0).then_some(u16::from(y) * 8),
            (21, _) => self.absent_elements = y,
            _ => {}
        }
        self.any = (self.extra_width, self.extra_scale, self.extra_digits) != (0, 0, 0)
            || self.text_width.is_some()
            || self.reference_width.is_some()
            || self.absent_elements > 0
            || !self.associated_widths.is_empty()
            || !self.references.is_empty();
        Ok(())
    }

    pub fn associated_width(&self) -> usize {
        self.associated_widths.last().copied().unwrap_or(0)
    }

    /// Counts an element off against 221YYY, and says whether that leaves it without data.
    pub fn omits(&mut self, descriptor: Descriptor) -> bool {
        let covered = self.absent_elements > 0;
        self.absent_elements -= u8::from(covered);
        covered && !matches!(descriptor.x(), 1..=9 | 31)
    }

    /// Takes a new reference value, whose first bit is its sign.
    pub fn set_reference(&mut self, descriptor: Descriptor, bits: u64, width: usize) {
        let sign = 1 << (width - 1);
        let size = (bits & (sign - 1)) as i64;
        self.references.insert(descriptor, if bits & sign == 0 { size } else { -size });
    }

    /// An element as it is stored under these operators.
    pub fn modify(&self, descriptor: Descriptor, element: Element) -> Result<Element, DecodeError> {
        match element.kind {
            Kind::Code => Ok(element),
            Kind::Text => {
                Ok(Element { width: self.text_width.unwrap_or(element.width), ..element })
            }
            Kind::Number => {
                let digits = i16::from(self.extra_digits);
                let extra_width = self.extra_width + (10 * digits + 2) / 3;
                let width = element.width.checked_add_signed(extra_width).ok_or_else(|| {
                    let text = format!("operators leave element {descriptor} no possible width");
                    DecodeError::new(ErrorKind::Invalid, text)
                })?;
                let reference = *self.references.get(&descriptor).unwrap_or(&element.reference);
                let factor = 10_i64.saturating_pow(self.extra_digits.into());
                Ok(Element {
                    kind: Kind::Number,
                    scale: element.scale.saturating_add(self.extra_scale + digits),
                    reference: reference.saturating_mul(factor),
                    width,
                })
            }
        }
    }
}
