//! The record: one field or BUFR message, with everything that the tables say about it.
//!
//! A record borrows its parsed headers, and works a column out only when it is asked for.

mod annotate;
mod columns;
pub mod geometry;
pub mod identity;
pub mod job;
mod memo;
mod pooled;
mod report;
pub mod subjects;
mod value;
pub mod values;

use std::cell::OnceCell;

pub use annotate::{Annotator, BufrMode, Context, Origin, Test};
pub use columns::{COLUMNS, Column, Group, Kind, Need, Run, keys};
pub use memo::Memo;
pub use pooled::Text;
pub use report::Report;
pub use value::Value;

use crate::base::text::put_integer;
use crate::base::time::{Stated, Time};
use crate::frame::Frame;
use crate::grib::values::Values;
use crate::grib::{Grid, Packing, Steps, edition1, edition2};
use crate::level::Level;
use crate::tables::concepts::Match;
use crate::tables::given::GivenTables;
use crate::tables::parameters::Parameter;

#[derive(Clone, Copy)]
pub struct Place<'a> {
    pub origin: Origin<'a>,
    pub tables: GivenTables,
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
    values: OnceCell<Box<Values>>,
}

impl<'a> Record<'a> {
    pub fn new(place: Place<'a>, body: Body<'a>) -> Self {
        let (reference_time, steps, level, parameter, concept, grid, packing) = Default::default();
        let values = OnceCell::new();
        Self {
            place,
            body,
            reference_time,
            steps,
            level,
            parameter,
            concept,
            grid,
            packing,
            values,
        }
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
        self.times().valid()
    }

    pub fn step_type(&self) -> Option<&'static str> {
        match self.body {
            Body::Grib1(field) => field.product.step_type(),
            Body::Grib2(field) => field.step_type(),
            Body::Bufr(_) => None,
        }
    }

    pub fn level(&self) -> Option<&Level> {
        self.level.get_or_init(|| self.stated_level()?.level()).as_ref()
    }

    pub fn type_of_level(&self) -> Option<&'static str> {
        self.stated_level()?.type_of_level()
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
