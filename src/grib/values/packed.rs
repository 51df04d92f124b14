//! A packed field as the unpackers see it: the same for both editions, and read from heads alone.

use std::ops::Range;

use super::failure::{Unpacked, damaged};
use super::sink::Scaling;
use crate::frame::Section;
use crate::grib::edition1::{self, ibm_float};
use crate::grib::{Bitmap, Grid, unsigned};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scheme {
    Simple,
    Logarithmic,
    Ieee,
    Complex,
    DifferencedComplex,
    Jpeg,
    Png,
    Ccsds,
    RunLength,
    SecondOrder,
    /// ECMWF's GRIB1 stand-in for a field of which every value is missing.
    Empty,
    /// Coefficients of waves, whose statistics would say nothing about the field.
    Spectral,
    Unknown,
}

/// The start of a section, whose octets are numbered from 1 as in the WMO's manual.
#[derive(Clone, Copy)]
pub struct Head<'a>(pub &'a [u8]);

impl Head<'_> {
    pub fn unsigned(self, octet: usize, width: usize) -> Unpacked<u64> {
        match self.0.get(octet - 1..octet - 1 + width) {
            Some(octets) => Ok(unsigned(octets)),
            None => damaged("the section that describes the packing is too short for it"),
        }
    }

    pub fn signed(self, octet: usize, width: usize) -> Unpacked<i64> {
        Ok(sign_and_magnitude(self.unsigned(octet, width)?, width as u32 * 8))
    }

    pub fn octet(self, octet: usize) -> Unpacked<u32> {
        Ok(self.unsigned(octet, 1)? as u32)
    }

    pub fn float(self, octet: usize) -> Unpacked<f64> {
        Ok(f32::from_bits(self.unsigned(octet, 4)? as u32).into())
    }

    /// An octet that states the bits of an integer.
    pub fn width(self, octet: usize) -> Unpacked<u32> {
        match self.octet(octet)? {
            bits @ ..=32 => Ok(bits),
            bits => damaged(format!("the packing states integers of {bits} bits; 32 is the most")),
        }
    }
}

pub fn sign_and_magnitude(number: u64, bits: u32) -> i64 {
    let sign = (1_u64 << bits) >> 1;
    if number & sign == 0 { number as i64 } else { -((number ^ sign) as i64) }
}

pub struct Packed<'a> {
    pub edition: u8,
    pub scheme: Scheme,
    /// GRIB2's data representation template, or GRIB1's flags of code table 11.
    pub template: u16,
    /// Section 5 of GRIB2; in GRIB1, the data section.
    pub description: Section<'a>,
    pub bitmap_section: Option<Section<'a>>,
    pub bitmap: Bitmap,
    pub data_section: Section<'a>,
    pub grid_section: Option<Section<'a>>,
    pub grid: Grid,
    /// False where the grid's count of points is only worked out, and may be off.
    pub states_points: bool,
    /// GRIB1 keeps it in the product's section.
    pub decimal_scale: i16,
}

impl<'a> Packed<'a> {
    /// From the sections in force for a field, by number.
    pub fn grib2(sections: &[Section<'a>; 8], grid: Grid, bitmap: Bitmap) -> Self {
        let template = sections[5].head.get(9..11).map_or(u16::MAX, |code| unsigned(code) as u16);
        let scheme = match template {
            0 => Scheme::Simple,
            2 => Scheme::Complex,
            3 => Scheme::DifferencedComplex,
            4 => Scheme::Ieee,
            40 | 40000 => Scheme::Jpeg,
            41 | 40010 => Scheme::Png,
            42 => Scheme::Ccsds,
            50 | 51 | 53 | 50000 => Scheme::Spectral,
            61 => Scheme::Logarithmic,
            200 => Scheme::RunLength,
            50001 | 50002 => Scheme::SecondOrder,
            _ => Scheme::Unknown,
        };
        Self {
            edition: 2,
            scheme,
            template,
            description: sections[5],
            bitmap_section: Some(sections[6]),
            bitmap,
            data_section: sections[7],
            grid_section: Some(sections[3]),
            grid,
            states_points: true,
            decimal_scale: 0,
        }
    }

    pub fn grib1(field: &edition1::Field<'a>, grid: Grid, bitmap: Bitmap) -> Self {
        let data = field.data_section;
        let flags = data.head.get(3).map_or(0, |flags| flags >> 4);
        let scheme = match flags {
            0b1000.. => Scheme::Spectral,
            _ if data.head.get(4..6) == Some(&[0xff; 2]) => Scheme::Empty,
            0b0000 | 0b0010 => Scheme::Simple,
            0b0011 => Scheme::Ieee,
            0b0100.. => Scheme::SecondOrder,
            _ => Scheme::Unknown,
        };
        let whole = |head: &'a [u8]| Section { head, length: head.len() as u64, ..Section::ABSENT };
        Self {
            edition: 1,
            scheme,
            template: flags.into(),
            description: data,
            bitmap_section: field.bitmap_section,
            bitmap,
            data_section: data,
            grid_section: field.grid_section.map(whole),
            grid,
            states_points: field.states_points(),
            decimal_scale: field.product.decimal_scale as i16,
        }
    }

    pub fn head(&self) -> Head<'a> {
        Head(self.description.head)
    }

    /// Where the data lies in the input, without the section's fixed head.
    pub fn data(&self) -> Range<u64> {
        let Section { offset, length, .. } = self.data_section;
        offset + length.min(if self.edition == 1 { 11 } else { 5 })..offset + length
    }

    /// The bits of a packed integer, or of a group's reference.
    pub fn bits(&self) -> Unpacked<u32> {
        self.head().width(if self.edition == 1 { 11 } else { 20 })
    }

    /// Whether every value is the reference value, so that there is no data.
    pub fn is_constant(&self) -> bool {
        use Scheme::{Ccsds, Jpeg, Png, SecondOrder, Simple};
        let has_bits = matches!(self.scheme, Simple | Jpeg | Png | Ccsds);
        // Second-order packing has other widths too, so its bits alone do not tell.
        (has_bits || self.scheme == SecondOrder && self.data().is_empty())
            && matches!(self.bits(), Ok(0))
    }

    /// Bounds on the values, where the headers alone give any.
    pub fn bounds(&self) -> Option<[f64; 2]> {
        use Scheme::{Ccsds, Jpeg, Png, Simple};
        let (scaling, bits) = (self.scaling().ok()?, self.bits().ok()?);
        match self.scheme {
            _ if self.is_constant() => Some([scaling.reference; 2]),
            Simple | Jpeg | Png | Ccsds => {
                Some([scaling.value(0.0), scaling.value(((1_u64 << bits) - 1) as f64)])
            }
            _ => None,
        }
    }

    pub fn scaling(&self) -> Unpacked<Scaling> {
        let head = self.head();
        let (reference, binary, decimal) = match (self.scheme, self.edition) {
            (Scheme::Ieee | Scheme::RunLength | Scheme::Empty, _) => (0.0, 0, 0),
            (_, 1) => {
                let reference = ibm_float(&(head.unsigned(7, 4)? as u32).to_be_bytes());
                (reference, head.signed(5, 2)?, self.decimal_scale.into())
            }
            _ => (head.float(12)?, head.signed(16, 2)?, head.signed(18, 2)?),
        };
        match reference.is_finite() {
            true => Ok(Scaling::new(reference, binary as i32, decimal as i32)),
            false => damaged("the reference value is not a number"),
        }
    }
}
