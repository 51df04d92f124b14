//! A local section in ECMWF's manner, read by the layouts of `tables::local`.

use nom::Parser;
use nom::bytes::complete::take;
use nom::number::complete::be_u16;

use super::{Mars, Parsed, signed, unsigned};
use crate::base::text::{put, put_integer};
use crate::tables::codes::{Codes, ECMWF};
use crate::tables::local::{self, Family, Form, Key, Layout, Slot, Test};

/// MARS types.
pub mod kind {
    pub const ANALYSIS: u16 = 2;
    pub const OPTIMAL_INTERPOLATION: u16 = 4;
    pub const FORECAST: u16 = 9;
    pub const CONTROL: u16 = 10;
    pub const PERTURBED: u16 = 11;
    pub const MEAN: u16 = 17;
    pub const SPREAD: u16 = 18;
    pub const SHIFT_OF_TAILS: u16 = 38;
    /// Those that GRIB1 numbers as quantiles, in the octets of the member and the ensemble's size.
    pub const OF_QUANTILES: [u16; 3] = [29, 32, 36];
}

#[derive(Clone, Copy, Debug)]
pub struct Local<'a> {
    pub family: Family,
    /// The definition's number.
    pub number: u16,
    /// What follows the number.
    pub octets: &'a [u8],
    /// ECMWF's definitions start with these, and a project's do not.
    pub mars: Option<Mars<'a>>,
    pub centre: u16,
    pub layout: Option<&'static Layout>,
}

impl<'a> Local<'a> {
    /// One of ECMWF's definitions, unless the octets do not look like one.
    pub fn labelled(family: Family, number: u16, octets: &'a [u8], centre: u16) -> Option<Self> {
        let code = || take(if family == Family::Grib1 { 1_usize } else { 2 }).map(unsigned);
        let parsed: Parsed<'_, _> = (code(), code(), be_u16, take(4_usize)).parse(octets);
        let (_, (class, kind, stream, experiment)) = parsed.ok()?;
        let mars = Mars { class: class as u16, kind: kind as u16, stream, experiment };
        let layout = local::layout(family, number);
        // Others who name ECMWF as their subcentre may keep a layout of their own.
        let has_stream = || Codes::MarsStream.word(stream).is_some();
        let is_ecmwfs = match layout {
            Some(_) => centre == ECMWF || has_stream(),
            None => number != 0 && has_stream() && Codes::MarsType.word(mars.kind).is_some(),
        };
        is_ecmwfs.then_some(Self { family, number, octets, mars: Some(mars), centre, layout })
    }

    pub fn of_project(family: Family, number: u16, octets: &'a [u8], centre: u16) -> Self {
        Self { family, number, octets, mars: None, centre, layout: local::layout(family, number) }
    }

    /// The octets after the labels.
    pub fn body(&self) -> &'a [u8] {
        match self.family {
            Family::Grib1 => &self.octets[8..],
            Family::Grib2 => &self.octets[10..],
            _ => self.octets,
        }
    }

    pub fn slots(&self) -> &'static [Slot] {
        self.layout.map_or(&[], |layout| layout.slots)
    }

    /// A key's slot and its offset, if the definition has it in this case.
    fn find(&self, key: Key) -> Option<(&'static Slot, usize)> {
        let applies = |slot: &&Slot| Test::all_hold(slot.when, |key| self.number(key));
        let slot = self.slots().iter().filter(|slot| slot.key == key).find(applies)?;
        let listed = match slot.after {
            Some((size, count)) => usize::from(size) * self.number(count)? as usize,
            None => 0,
        };
        Some((slot, usize::from(slot.offset) + listed))
    }

    /// What follows a project's definition.
    pub fn rest(&self) -> Option<&'a [u8]> {
        self.octets.get(self.find(Key::End)?.1..)
    }

    /// A key's form and octets, if the section holds them.
    pub fn read(&self, key: Key) -> Option<(Form, &'a [u8])> {
        let (slot, offset) = self.find(key)?;
        Some((slot.form, self.octets.get(offset..offset + usize::from(slot.width))?))
    }

    /// A key as a number. A date is 20260115, and a time of day 630.
    pub fn number(&self, key: Key) -> Option<i64> {
        let date =
            |year: i64, month: u8, day: u8| year * 10_000 + i64::from(month) * 100 + i64::from(day);
        Some(match key {
            Key::Centre => self.centre.into(),
            Key::Stream => self.mars?.stream.into(),
            _ => match self.read(key)? {
                (Form::Text, _) => return None,
                (Form::Signed, octets) => signed(octets.len()).parse(octets).ok()?.1,
                (Form::Clock, &[hour, minute]) => date(0, hour, minute),
                (Form::Date, &[ref year @ .., month, day]) => {
                    date(unsigned(year) as i64, month, day)
                }
                (Form::CenturyDate, &[year, month, day, _, _, century]) => {
                    date((i64::from(century) - 1) * 100 + i64::from(year), month, day)
                }
                (_, octets) => unsigned(octets) as i64,
            },
        })
    }

    /// Appends a key as ecCodes prints it.
    pub fn write(&self, key: Key, out: &mut String) -> Option<()> {
        match self.read(key)? {
            (Form::Text, octets) => {
                let end = octets.iter().position(|&octet| octet == 0).unwrap_or(octets.len());
                put!(out, "{}", octets[..end].trim_ascii_end().escape_ascii());
            }
            (Form::Clock, _) => put!(out, "{:04}", self.number(key)?),
            (Form::Coded(table), octets) => write_code(table, unsigned(octets) as u16, out),
            _ => put_integer(out, self.number(key)?),
        }
        Some(())
    }

    /// The number in the place of GRIB1's ensemble member, whatever it stands for.
    pub fn perturbation(&self) -> Option<u32> {
        let (_, octets) = self.read(Key::PerturbationNumber)?;
        let number = unsigned(octets) as u32;
        let is_stated = match octets.len() {
            // A single forecast says member 0 of 0.
            1 if number == 0 => {
                self.number(Key::NumberOfForecastsInEnsemble) != Some(0)
                    || matches!(self.mars?.kind, kind::CONTROL | kind::PERTURBED)
            }
            _ => number != 0xffff,
        };
        is_stated.then_some(number)
    }

    pub fn member(&self) -> Option<u32> {
        let kind = self.mars?.kind;
        let is_quantile = kind == kind::SHIFT_OF_TAILS || kind::OF_QUANTILES.contains(&kind);
        self.perturbation().filter(|_| !is_quantile)
    }
}

/// Appends a code's word, or else its number.
pub fn write_code(table: Codes, code: u16, out: &mut String) {
    match table.word(code) {
        Some(word) => out.push_str(word),
        None => put_integer(out, code),
    }
}
