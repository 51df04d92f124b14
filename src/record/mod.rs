//! The record: one field or BUFR message, with everything that the tables say about it.
//!
//! A record borrows its parsed headers, and works a column out only when it is asked for.

mod annotate;
mod columns;
pub mod job;
mod memo;
mod pooled;
mod value;

use std::cell::OnceCell;

pub use annotate::{Annotator, BufrMode, Context, Origin};
pub use columns::{COLUMNS, Column, Group, Kind};
pub use memo::{Memo, Topic};
pub use pooled::Text;
pub use value::Value;

use crate::base::text::{put, put_integer};
use crate::base::time::{Stated, Time};
use crate::bufr;
use crate::frame::Frame;
use crate::grib::edition1::{self, Extension, NcepEnsemble};
use crate::grib::edition2::{self, Detail};
use crate::grib::{Grid, Mars, Packing, Steps};
use crate::level::{self, Level};
use crate::tables::concepts::Match;
use crate::tables::parameters::Parameter;

#[derive(Clone, Copy)]
pub struct Place<'a> {
    pub origin: Origin<'a>,
    pub frame: &'a Frame,
    /// Both count from 1.
    pub message: u64,
    pub field: u32,
    /// How many records the message gives.
    pub fields: u32,
}

impl Place<'_> {
    /// Appends the message's number, and the field's if it shares the message: `7.2`.
    pub fn write_number(&self, out: &mut String) {
        put_integer(out, self.message);
        if self.fields > 1 {
            out.push('.');
            put_integer(out, self.field);
        }
    }
}

#[derive(Clone, Copy)]
pub enum Body<'a> {
    Grib1(&'a edition1::Field<'a>),
    Grib2(&'a edition2::Field<'a>),
    Bufr(&'a Report<'a>),
}

pub struct Report<'a> {
    pub header: &'a bufr::Header<'a>,
    /// Null unless decoding was asked for.
    pub decoded: Option<bool>,
    pub contents: Option<&'a bufr::Contents>,
    /// The level that this record stands for, and the number of values there.
    pub level: Option<(Level, u64)>,
}

pub struct Record<'a> {
    pub place: Place<'a>,
    pub body: Body<'a>,
    reference_time: OnceCell<Option<Time>>,
    steps: OnceCell<Steps>,
    level: OnceCell<Option<Level>>,
    parameter: OnceCell<Parameter>,
    concept: OnceCell<Option<Match>>,
    grid: OnceCell<Grid>,
    packing: OnceCell<Option<Packing>>,
}

impl<'a> Record<'a> {
    fn new(place: Place<'a>, body: Body<'a>) -> Self {
        let (reference_time, steps, level, parameter, concept, grid, packing) = Default::default();
        Self { place, body, reference_time, steps, level, parameter, concept, grid, packing }
    }

    pub fn grib1(&self) -> Option<&'a edition1::Field<'a>> {
        if let Body::Grib1(field) = self.body { Some(field) } else { None }
    }

    pub fn grib2(&self) -> Option<&'a edition2::Field<'a>> {
        if let Body::Grib2(field) = self.body { Some(field) } else { None }
    }

    pub fn bufr(&self) -> Option<&'a Report<'a>> {
        if let Body::Bufr(report) = self.body { Some(report) } else { None }
    }

    /// The centre and the subcentre.
    pub fn centres(&self) -> (u16, u16) {
        match self.body {
            Body::Grib1(field) => (field.product.centre, field.product.subcentre),
            Body::Grib2(field) => (field.identification.centre, field.identification.subcentre),
            Body::Bufr(report) => (report.header.centre, report.header.subcentre),
        }
    }

    pub fn stated_time(&self) -> Stated {
        match self.body {
            Body::Grib1(field) => field.product.reference_time,
            Body::Grib2(field) => field.identification.reference_time,
            Body::Bufr(report) => report.header.reference_time,
        }
    }

    pub fn reference_time(&self) -> Option<Time> {
        *self.reference_time.get_or_init(|| self.stated_time().time())
    }

    pub fn steps(&self) -> Steps {
        *self.steps.get_or_init(|| match self.body {
            Body::Grib1(field) => field.product.steps(self.reference_time()),
            Body::Grib2(field) => field.product.steps(self.reference_time()),
            Body::Bufr(_) => Steps::default(),
        })
    }

    pub fn valid_time(&self) -> Option<Time> {
        match self.grib2() {
            Some(field) if field.product.holds_at_reference_time() => self.reference_time(),
            _ => self.reference_time()?.plus_seconds(self.steps().end?),
        }
    }

    pub fn step_type(&self) -> Option<&'static str> {
        match self.body {
            Body::Grib1(field) => field.product.step_type(),
            Body::Grib2(field) => field.step_type(),
            Body::Bufr(_) => None,
        }
    }

    pub fn level(&self) -> Option<&Level> {
        let read = || match self.body {
            Body::Grib1(field) => Some(Level::from_grib1(field.product.level, self.centres().0)),
            Body::Grib2(field) => {
                Some(Level::from_grib2(field.product.surfaces()?, self.centres().0))
            }
            Body::Bufr(report) => Some(report.level?.0),
        };
        self.level.get_or_init(|| read().filter(|level| *level != Level::NONE)).as_ref()
    }

    pub fn type_of_level(&self) -> Option<&'static str> {
        let centre = self.centres().0;
        match self.body {
            Body::Grib1(field) => level::grib1_type_of_level(field.product.level, centre),
            Body::Grib2(edition2::Field { product, .. }) => {
                level::grib2_type_of_level(product.surfaces()?, centre, product.coordinate_values)
            }
            Body::Bufr(_) => self.level()?.type_of_level(),
        }
    }

    pub fn parameter(&self) -> &Parameter {
        self.parameter.get_or_init(|| match self.body {
            Body::Grib1(field) => field.product.parameter().unwrap_or_default(),
            Body::Grib2(field) => field.parameter().unwrap_or_default(),
            Body::Bufr(_) => Parameter::default(),
        })
    }

    /// ecCodes' parameter.
    pub fn concept(&self) -> Option<Match> {
        *self.concept.get_or_init(|| match self.body {
            Body::Grib1(field) => field.product.concept(),
            Body::Grib2(field) => field.concept(),
            Body::Bufr(_) => None,
        })
    }

    /// Appends the parameter's numbers: `0.1.8` in GRIB2, table and number in GRIB1.
    pub fn write_code(&self, out: &mut String) {
        match self.body {
            Body::Grib1(field) => {
                put!(out, "{}.{}", field.product.table_version, field.product.number)
            }
            Body::Grib2(field) => match field.code() {
                Some([discipline, category, number]) => {
                    put!(out, "{discipline}.{category}.{number}")
                }
                None => out.push('?'),
            },
            Body::Bufr(report) => put!(out, "BUFR {}", report.header.data_category),
        }
    }

    /// Appends what people call the parameter: NCEP's word, else its centre's, else its numbers.
    pub fn write_label(&self, out: &mut String) {
        let own_word = || self.parameter().name.and(self.concept()?.word());
        let word = match self.grib1() {
            // Several of a centre's GRIB1 parameters may share one of NCEP's words.
            Some(field) if field.product.table_version > 3 && self.centres().0 != 7 => own_word(),
            _ => self.parameter().abbrev.or_else(own_word),
        };
        match word {
            Some(word) => out.push_str(word),
            None => self.write_code(out),
        }
    }

    pub fn member(&self) -> Option<u32> {
        match self.body {
            Body::Grib1(field) => field.product.extension.member(),
            Body::Grib2(field) => Some(field.product.member()?.1),
            Body::Bufr(_) => None,
        }
    }

    /// Appends what else sets the field apart: a threshold, a percentile, a constituent.
    pub fn write_qualifier(&self, out: &mut String) {
        match (self.grib2(), self.grib1().map(|field| field.product.extension)) {
            (Some(field), _) => Detail::write_all(Detail::OF_QUALIFIER, field, ", ", out),
            (_, Some(Extension::Ncep(NcepEnsemble { kind: 2, .. }))) => {
                out.push_str("negative perturbation")
            }
            (_, Some(Extension::Ncep(ensemble @ NcepEnsemble { kind: 4.., .. }))) => {
                put!(out, "{}", ensemble.product_word().unwrap_or("ensemble"));
            }
            (_, Some(Extension::Ecmwf { mars: Mars { kind: 17, .. }, .. })) => {
                out.push_str("ens mean")
            }
            (_, Some(Extension::Ecmwf { mars: Mars { kind: 18, .. }, .. })) => {
                out.push_str("ens std dev")
            }
            _ => {}
        }
    }

    pub fn mars(&self) -> Option<Mars<'a>> {
        match self.body {
            Body::Grib1(field) => field.product.extension.mars(),
            Body::Grib2(field) => field.mars(),
            Body::Bufr(_) => None,
        }
    }

    pub fn grid(&self) -> &Grid {
        self.grid.get_or_init(|| match self.body {
            Body::Grib1(field) => field.grid(),
            Body::Grib2(field) => field.grid(),
            Body::Bufr(_) => Grid::default(),
        })
    }

    pub fn packing(&self) -> Option<&Packing> {
        let read = || match self.body {
            Body::Grib1(field) => Some(field.packing()),
            Body::Grib2(field) => Some(field.packing()),
            Body::Bufr(_) => None,
        };
        self.packing.get_or_init(read).as_ref()
    }

    /// Its share of the message's bytes. The shares of a message add up to its length.
    pub fn bytes(&self) -> u64 {
        let Place { frame, field, fields, .. } = self.place;
        let (share, left) = (frame.length / u64::from(fields), frame.length % u64::from(fields));
        share + if field == 1 { left } else { 0 }
    }
}
