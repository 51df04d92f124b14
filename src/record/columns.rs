//! Every column, defined once. This list feeds the writers, `--columns`, `--where` and the docs.

use std::fmt::Display;

use super::{Body, Record, Value};
use crate::base::text::{self, put};
use crate::bufr::{Contents, Header};
use crate::grib::Bitmap;
use crate::tables::codes::Codes;
use crate::{Decimal, Time};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Integer,
    /// An integer that users may type as `6h`.
    Seconds,
    Number,
    Flag,
    Time,
    Text,
    List,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Group {
    Place,
    Origin,
    Parameter,
    Time,
    Level,
    Translated,
    Grid,
    BufrHeader,
    BufrData,
}

type Cell<'a> = Option<Value<&'a str>>;

#[derive(Debug)]
pub struct Column {
    pub name: &'static str,
    pub group: Group,
    pub kind: Kind,
    pub help: &'static str,
    /// The value, or `None` for null. Text that must be built goes into the scratch string.
    pub get: for<'a> fn(&'a Record<'a>, &'a mut String) -> Cell<'a>,
}

impl Column {
    pub fn named(name: &str) -> Result<&'static Self, String> {
        COLUMNS.iter().find(|column| column.name.eq_ignore_ascii_case(name.trim())).ok_or_else(|| {
            let nearest = text::nearest(name, COLUMNS.iter().map(|column| column.name));
            let name = text::Printable(name);
            format!("there is no column `{name}`; did you mean `{nearest}`? (`gribnote columns` lists them)")
        })
    }
}

fn integer<'a>(integer: impl TryInto<i64>) -> Cell<'a> {
    integer.try_into().ok().map(Value::Integer)
}

fn number<'a>(number: Option<Decimal>) -> Cell<'a> {
    number.map(Value::Number)
}

fn time<'a>(time: Option<Time>) -> Cell<'a> {
    time.map(Value::Time)
}

fn word(text: Option<&str>) -> Cell<'_> {
    text.map(Value::Text)
}

/// Text that `write` builds; null if it builds none.
fn built(scratch: &mut String, write: impl FnOnce(&mut String)) -> Cell<'_> {
    scratch.clear();
    write(scratch);
    (!scratch.is_empty()).then_some(Value::Text(scratch))
}

fn shown(value: impl Display, scratch: &mut String) -> Cell<'_> {
    built(scratch, |out| put!(out, "{value}"))
}

fn header<'a>(record: &'a Record<'a>) -> Option<&'a Header<'a>> {
    Some(record.bufr()?.header)
}

fn contents<'a>(record: &'a Record<'a>) -> Option<&'a Contents> {
    record.bufr()?.contents
}

macro_rules! columns {
    ($($group:ident { $($name:ident: $kind:ident, $help:literal, $get:expr;)* })*) => {
        pub static COLUMNS: &[Column] = &[$($(Column {
            name: stringify!($name),
            group: Group::$group,
            kind: Kind::$kind,
            help: $help,
            get: $get,
        },)*)*];
    };
}

columns! {
    Place {
        path: Text, "The file or URL.", |r, _| word(Some(r.place.origin.path));
        entry: Text, "The name inside a tar or zip.", |r, _| word(r.place.origin.entry);
        message: Integer, "The message's number in its file or entry, from 1.", |r, _| integer(r.place.message);
        field: Integer, "The field's number in its message, from 1. In BUFR, the level's.", |r, _| {
            integer(r.place.field).filter(|_| r.bufr().is_none_or(|report| report.level.is_some()))
        };
        offset: Integer, "The message's first byte, within the entry or the unpacked stream.", |r, _| {
            integer(r.place.frame.offset)
        };
        length: Integer, "The message's length in bytes.", |r, _| integer(r.place.frame.length);
        format: Text, "grib1, grib2 or bufr.", |r, _| word(Some(r.place.frame.format.name()));
        edition: Integer, "The format's edition.", |r, _| integer(r.place.frame.edition);
        heading: Text, "The heading of the GTS bulletin.", |r, _| {
            word(Some(r.place.frame.heading.as_ref()?.as_str()))
        };
    }
    Origin {
        centre: Integer, "The originating centre's number.", |r, _| integer(r.centres().0);
        centre_name: Text, "Its name.", |r, _| word(Codes::Centre.word(r.centres().0));
        subcentre: Integer, "The subcentre's number.", |r, _| integer(r.centres().1);
        table_version: Integer, "GRIB1 octet 4, else the master table's version.", |r, _| {
            integer(match r.body {
                Body::Grib1(field) => field.product.table_version,
                Body::Grib2(field) => field.identification.table_version,
                Body::Bufr(report) => report.header.table_version,
            })
        };
        local_table_version: Integer, "The version of the centre's own tables.", |r, _| match r.body {
            Body::Grib1(_) => None,
            Body::Grib2(field) => integer(field.identification.local_table_version),
            Body::Bufr(report) => integer(report.header.local_table_version),
        };
        process: Integer, "The centre's number for the model.", |r, _| match r.body {
            Body::Grib1(field) => integer(field.product.process),
            _ => integer(r.grib2()?.product.process()?[2]),
        };
        mars_class: Text, "ECMWF's class: od, ea.", |r, _| word(Codes::MarsClass.word(r.mars()?.class));
        mars_stream: Text, "ECMWF's stream: oper, enfo.", |r, _| word(Codes::MarsStream.word(r.mars()?.stream));
        mars_type: Text, "ECMWF's type: an, fc, pf.", |r, _| word(Codes::MarsType.word(r.mars()?.kind));
        expver: Text, "ECMWF's experiment version: 0001.", |r, s| shown(r.mars()?.experiment.escape_ascii(), s);
    }
    Parameter {
        discipline: Integer, "The GRIB2 discipline.", |r, _| integer(r.grib2()?.discipline);
        category: Integer, "The GRIB2 parameter category.", |r, _| integer(r.grib2()?.code()?[1]);
        number: Integer, "The parameter's number in its category or table.", |r, _| match r.body {
            Body::Grib1(field) => integer(field.product.number),
            _ => integer(r.grib2()?.code()?[2]),
        };
        name: Text, "The parameter's name.", |r, _| word(r.parameter().name);
        units: Text, "Its units.", |r, _| word(r.parameter().units);
        abbrev: Text, "NCEP's abbreviation: TMP.", |r, _| word(r.parameter().abbrev);
        short_name: Text, "ecCodes' short name: 2t.", |r, _| word(r.concept()?.word());
        param_id: Integer, "ecCodes' parameter identifier: 167.", |r, _| integer(r.concept()?.id()?);
        pdt: Integer, "The GRIB2 product definition template.", |r, _| integer(r.grib2()?.product.template);
        member: Integer, "The ensemble member.", |r, _| integer(r.member()?);
        qualifier: Text, "What else sets the field apart: ens mean, prob >0.25, 10% level.", |r, s| {
            built(s, |out| r.write_qualifier(out))
        };
    }
    Time {
        reference_time: Time, "The analysis, start of forecast or typical observation time.", |r, _| {
            time(r.reference_time())
        };
        step_start: Seconds, "From the reference time to the start of the interval.", |r, _| integer(r.steps().start?);
        step_end: Seconds, "From the reference time to the valid time.", |r, _| integer(r.steps().end?);
        valid_time: Time, "When the field holds; the end of an interval.", |r, _| time(r.valid_time());
        step_type: Text, "ecCodes' word: instant, accum, avg, max.", |r, _| word(r.step_type());
    }
    Level {
        level: Text, "The level for people: 500 hPa, 0-0.1 m below ground.", |r, s| shown(r.level()?, s);
        level_name: Text, "What its type means.", |r, _| word(r.level()?.name());
        level_type: Integer, "The type's code as the file has it.", |r, _| match r.body {
            Body::Grib1(field) => integer(field.product.level[0]),
            Body::Grib2(field) => integer(field.product.surfaces()?[0]),
            Body::Bufr(_) => None,
        };
        surface1: Integer, "The first surface's type, by GRIB2 table 4.5.", |r, _| integer(r.level()?.first()?.code());
        value1: Number, "Its value, in SI units.", |r, _| number(r.level()?.first()?.value());
        surface2: Integer, "The type of a layer's second surface.", |r, _| integer(r.level()?.second()?.code());
        value2: Number, "Its value, in SI units.", |r, _| number(r.level()?.second()?.value());
        level_units: Text, "The units of the values.", |r, _| word(r.level()?.units());
        level_table: Text, "Whose table gave the meaning.", |r, _| word(r.level()?.table());
    }
    Translated {
        grib1_level: Text, "GRIB1 octets 10-12: 100,1,244.", |r, s| match r.grib1() {
            Some(field) => shown(crate::level::Grib1Octets(field.product.level), s),
            None => shown(r.level()?.grib1_octets()?, s),
        };
        dballe: Text, "DB-All.e's current notation: 100,50000,-,-.", |r, s| shown(r.level()?.dballe()?, s);
        dballe_exact: Flag, "Whether that needed no rounding.", |r, _| r.level()?.dballe_exact().map(Value::Flag);
        dballe_legacy: Text, "DB-All.e's notation of 2007: 100,500,0.", |r, s| shown(r.level()?.dballe_legacy()?, s);
        wxp: Text, "WXP's keyword: 500mb.", |r, s| shown(r.level()?.wxp()?, s);
        wxp_code: Text, "WXP's type and level: 100,500.", |r, s| shown(r.level()?.wxp_code()?, s);
        type_of_level: Text, "ecCodes' word: isobaricInhPa.", |r, _| word(r.type_of_level());
    }
    Grid {
        grid: Text, "ecCodes' word for the grid: regular_ll.", |r, _| word(r.grid().name);
        packing: Text, "ecCodes' word for the packing: grid_simple.", |r, _| word(r.packing()?.name);
        points: Integer, "The number of grid points or spectral values.", |r, _| integer(r.grid().points?);
        ni: Integer, "Points along a row.", |r, _| integer(r.grid().ni?);
        nj: Integer, "Points along a column.", |r, _| integer(r.grid().nj?);
        bits: Integer, "Bits for each packed value.", |r, _| integer(r.packing()?.bits?);
        bitmap: Flag, "Whether a bitmap applies.", |r, _| Some(Value::Flag(r.packing()?.bitmap != Bitmap::Absent));
    }
    BufrHeader {
        data_category: Integer, "The category, by BUFR table A.", |r, _| integer(header(r)?.data_category);
        category_name: Text, "Its name.", |r, _| word(header(r)?.category_name());
        subcategory: Integer, "The international subcategory, from edition 4.", |r, _| integer(header(r)?.subcategory?);
        local_subcategory: Integer, "The centre's own subcategory.", |r, _| integer(header(r)?.local_subcategory);
        update: Integer, "The update sequence number; 0 for an original.", |r, _| integer(header(r)?.update_sequence);
        subsets: Integer, "The number of reports.", |r, _| integer(header(r)?.subsets);
        compressed: Flag, "Whether they are compressed.", |r, _| Some(Value::Flag(header(r)?.compressed));
        descriptors: List, "The unexpanded descriptors: 307080.", |r, s| Some(Value::list(header(r)?.descriptors(), s));
        rdb_type: Integer, "ECMWF's section 2: the report type.", |r, _| integer(header(r)?.local?.rdb_type);
        rdb_subtype: Integer, "ECMWF's section 2: the subtype.", |r, _| integer(header(r)?.local?.rdb_subtype);
        rdb_ident: Text, "ECMWF's section 2: the station or the satellite's number.", |r, s| {
            let local = header(r)?.local?;
            match local.satellite {
                Some(satellite) => shown(satellite, s),
                None => word(local.ident),
            }
        };
        rdb_time: Time, "ECMWF's section 2: the observation time.", |r, _| time(header(r)?.local?.observed.time());
        rdb_lat: Number, "ECMWF's section 2: the latitude, or one corner's.", |r, _| number(header(r)?.local?.latitude);
        rdb_lon: Number, "ECMWF's section 2: the longitude, or one corner's.", |r, _| number(header(r)?.local?.longitude);
        rdb_lat2: Number, "ECMWF's section 2: the opposite corner's latitude.", |r, _| number(header(r)?.local?.latitude2);
        rdb_lon2: Number, "ECMWF's section 2: the opposite corner's longitude.", |r, _| number(header(r)?.local?.longitude2);
    }
    BufrData {
        decoded: Flag, "Whether the data section could be decoded.", |r, _| r.bufr()?.decoded.map(Value::Flag);
        stations: List, "WMO, WIGOS, ship and aircraft identifiers.", |r, s| Some(Value::list(contents(r)?.stations(), s));
        lat_min: Number, "The least latitude.", |r, _| number(contents(r)?.lat_min);
        lat_max: Number, "The greatest latitude.", |r, _| number(contents(r)?.lat_max);
        lon_min: Number, "The least longitude.", |r, _| number(contents(r)?.lon_min);
        lon_max: Number, "The greatest longitude.", |r, _| number(contents(r)?.lon_max);
        time_min: Time, "The earliest time in the data.", |r, _| time(contents(r)?.time_min);
        time_max: Time, "The latest time in the data.", |r, _| time(contents(r)?.time_max);
        level_count: Integer, "The number of distinct levels.", |r, _| integer(contents(r)?.levels.len());
        value_count: Integer, "With --bufr levels, the number of values at this level.", |r, _| integer(r.bufr()?.level?.1);
    }
}
