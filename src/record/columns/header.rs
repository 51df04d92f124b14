//! The columns of a message's place, and of a field's time, level and size.

use super::column::*;
use crate::level::Grib1Octets;
use crate::record::Value;
use crate::record::subjects::StatedLevel;

pub(super) const PLACE: &[Column] = columns! {
    Place of |r| Some(r.place.origin), {
        path: Text, "The file or URL.", |o, _| word(Some(o.path));
        entry: Text, "The name inside a tar or zip.", |o, _| word(o.entry);
    }
    Place {
        message: Integer, "The message's number in its file or entry, from 1.", |r, _| integer(r.place.message);
        field: Integer, "The field's number in its message, from 1. In BUFR, the level's.", |r, _| {
            integer(r.place.field).filter(|_| r.bufr().is_none_or(|report| report.level.is_some()))
        };
        offset: Integer, "The message's first byte, within the entry or the unpacked stream.", |r, _| {
            integer(r.place.frame.offset)
        };
        length: Integer, "The message's length in bytes.", |r, _| integer(r.place.frame.length);
    }
    Place of |r| Some(r.wrapping()), {
        format: Text, "grib1, grib2 or bufr.", |w, _| word(Some(w.format.name()));
        edition: Integer, "The format's edition.", |w, _| integer(w.edition);
        heading: Text, "The heading of the GTS bulletin.", |w, _| word(w.heading);
    }
};

pub(super) const TIME_LEVEL_AND_GRID: &[Column] = columns! {
    Time of |r| Some(r.times()), {
        reference_time: Time, "The analysis, start of forecast or typical observation time.", |t, _| time(t.reference);
        step_start: Seconds, "From the reference time to the start of the interval.", |t, _| integer(t.start?);
        step_end: Seconds, "From the reference time to the valid time.", |t, _| integer(t.end?);
        valid_time: Time, "When the field holds; the end of an interval.", |t, _| time(t.valid());
        step_type: Text, "ecCodes' word: instant, accum, avg, max.", |t, _| word(t.step_type.0);
    }
    Level of |r| r.stated_level(), {
        level: Text, "The level for people: 500 hPa, 0-0.1 m below ground.", |l, s| shown(l.level()?, s);
        level_name: Text, "What its type means.", |l, _| word(l.level()?.name());
        level_type: Integer, "The type's code as the file has it.", |l, _| integer(l.code()?);
        surface1: Integer, "The first surface's type, by GRIB2 table 4.5.", |l, _| integer(l.level()?.first()?.code());
        value1: Number, "Its value, in SI units.", |l, _| number(l.level()?.first()?.value());
        surface2: Integer, "The type of a layer's second surface.", |l, _| integer(l.level()?.second()?.code());
        value2: Number, "Its value, in SI units.", |l, _| number(l.level()?.second()?.value());
        level_units: Text, "The units of the values.", |l, _| word(l.level()?.units());
        level_table: Text, "Whose table gave the meaning.", |l, _| word(l.level()?.table());
    }
    Translated of |r| r.stated_level(), {
        grib1_level: Text, "GRIB1 octets 10-12: 100,1,244.", |l, s| match l {
            StatedLevel::Grib1 { octets, .. } => shown(Grib1Octets(octets), s),
            _ => shown(l.level()?.grib1_octets()?, s),
        };
        dballe: Text, "DB-All.e's current notation: 100,50000,-,-.", |l, s| shown(l.level()?.dballe()?, s);
        dballe_exact: Flag, "Whether that needed no rounding.", |l, _| l.level()?.dballe_exact().map(Value::Flag);
        dballe_legacy: Text, "DB-All.e's notation of 2007: 100,500,0.", |l, s| shown(l.level()?.dballe_legacy()?, s);
        wxp: Text, "WXP's keyword: 500mb.", |l, s| shown(l.level()?.wxp()?, s);
        wxp_code: Text, "WXP's type and level: 100,500.", |l, s| shown(l.level()?.wxp_code()?, s);
        type_of_level: Text, "ecCodes' word: isobaricInhPa.", |l, _| word(l.type_of_level());
    }
    Grid of |r| r.layout(), {
        grid: Text, "ecCodes' word for the grid: regular_ll.", |l, _| word(l.grid.0);
        packing: Text, "ecCodes' word for the packing: grid_simple.", |l, _| word(l.packing.0);
        points: Integer, "The number of grid points or spectral values.", |l, _| integer(l.points?);
        ni: Integer, "Points along a row.", |l, _| integer(l.ni?);
        nj: Integer, "Points along a column.", |l, _| integer(l.nj?);
        bits: Integer, "Bits for each packed value.", |l, _| integer(l.bits?);
        bitmap: Flag, "Whether a bitmap applies.", |l, _| Some(Value::Flag(l.has_bitmap));
    }
};
