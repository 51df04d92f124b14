//! The columns of a message's place, and of a field's time, level and size.

use super::column::*;
use crate::grib::Bitmap;
use crate::record::{Body, Value};

pub(super) const PLACE: &[Column] = columns! {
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
};

pub(super) const TIME_LEVEL_AND_GRID: &[Column] = columns! {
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
};
