//! The columns that only BUFR has.

use std::fmt::Display;

use super::column::*;
use crate::bufr::{Contents, Descriptor, Instrument, Subset};
use crate::record::{Record, Value};
use crate::tables::bufr::category_name;
use crate::tables::codes::Codes;

/// What a feed's messages have in common.
#[derive(Clone, Copy, Hash)]
struct Common<'a> {
    category: u8,
    subcategory: Option<u8>,
    local_subcategory: u8,
    update: u8,
    subsets: u16,
    is_compressed: bool,
    descriptor_octets: &'a [u8],
}

fn common<'a>(record: &'a Record<'a>) -> Option<Common<'a>> {
    let header = record.bufr()?.header;
    Some(Common {
        category: header.data_category,
        subcategory: header.subcategory,
        local_subcategory: header.local_subcategory,
        update: header.update_sequence,
        subsets: header.subsets,
        is_compressed: header.compressed,
        descriptor_octets: header.descriptor_octets,
    })
}

/// The satellites and the instruments, if there is any.
fn orbiting<'a>(record: &'a Record<'a>) -> Option<(&'a [u16], &'a [Instrument])> {
    let Contents { satellites, instruments, .. } = contents(record)?;
    (satellites.len() + instruments.len() > 0).then_some((satellites, instruments))
}

fn contents<'a>(record: &'a Record<'a>) -> Option<&'a Contents> {
    record.bufr()?.contents
}

fn subset<'a>(record: &'a Record<'a>) -> Option<&'a Subset<'a>> {
    record.bufr()?.subset.as_ref()
}

/// A list that is null when it is empty.
fn some<'a>(items: impl Iterator<Item = impl Display>, scratch: &'a mut String) -> Cell<'a> {
    let mut items = items.peekable();
    items.peek()?;
    Some(Value::list(items, scratch))
}

pub(super) const HEADER_AND_STATIONS: &[Column] = columns! {
    BufrHeader of |r| common(r), {
        data_category: Integer, "The category, by BUFR table A.", |it, _| integer(it.category);
        category_name: Text, "Its name.", |it, _| word(category_name(it.category));
        subcategory: Integer, "The international subcategory, from edition 4.", |it, _| integer(it.subcategory?);
        local_subcategory: Integer, "The centre's own subcategory.", |it, _| integer(it.local_subcategory);
        update: Integer, "The update sequence number; 0 for an original.", |it, _| integer(it.update);
        subsets: Integer, "The number of reports in the message.", |it, _| integer(it.subsets);
        compressed: Flag, "Whether they are compressed.", |it, _| Some(Value::Flag(it.is_compressed));
        descriptors: List, "The unexpanded descriptors: 307080.", |it, s| {
            Some(Value::list(Descriptor::all_in(it.descriptor_octets), s))
        };
    }
    BufrHeader of |r| r.bufr().and_then(|report| report.header.local.as_ref()), {
        rdb_type: Integer, "ECMWF's section 2: the report type.", |key, _| integer(key.rdb_type);
        rdb_subtype: Integer, "ECMWF's section 2: the subtype.", |key, _| integer(key.rdb_subtype);
        rdb_ident: Text, "ECMWF's section 2: the station or the satellite's number.", |key, s| match key.satellite {
            Some(satellite) => shown(satellite, s),
            None => word(key.ident),
        };
        rdb_time: Time, "ECMWF's section 2: the observation time.", |key, _| time(key.observed.time());
        rdb_lat: Number, "ECMWF's section 2: the latitude, or one corner's.", |key, _| number(key.latitude);
        rdb_lon: Number, "ECMWF's section 2: the longitude, or one corner's.", |key, _| number(key.longitude);
        rdb_lat2: Number, "ECMWF's section 2: the opposite corner's latitude.", |key, _| number(key.latitude2);
        rdb_lon2: Number, "ECMWF's section 2: the opposite corner's longitude.", |key, _| number(key.longitude2);
    }
    BufrData {
        decoded: Flag, "Whether the data section could be decoded.", |r, _| r.bufr()?.decoded.map(Value::Flag);
        stations: List, "WMO, WIGOS, ship and aircraft identifiers.", |r, s| Some(Value::list(contents(r)?.stations(), s));
    }
};

pub(super) const TIMES_AND_LEVELS: &[Column] = columns! {
    BufrData {
        time_min: Time, "The earliest time in the data.", |r, _| time(contents(r)?.time_min);
        time_max: Time, "The latest time in the data.", |r, _| time(contents(r)?.time_max);
        level_count: Integer, "The number of distinct levels.", |r, _| integer(contents(r)?.levels.len());
        value_count: Integer, "With --bufr levels, the number of values at this level.", |r, _| integer(r.bufr()?.level?.1);
    }
};

pub(super) const REPORTS: &[Column] = columns! {
    BufrData {
        subset: Integer, "With --bufr reports, the report's number in its message, from 1.", |r, _| integer(subset(r)?.number);
        station: Text, "With --bufr reports, its station, ship or flight.", |r, _| word(subset(r)?.station);
        lat: Number, "With --bufr reports, its latitude.", |r, _| number(subset(r)?.latitude);
        lon: Number, "With --bufr reports, its longitude.", |r, _| number(subset(r)?.longitude);
        report_time: Time, "With --bufr reports, when it was observed.", |r, _| time(subset(r)?.time);
        height: Number, "With --bufr reports, the station's or the aircraft's metres above the sea.", |r, _| number(subset(r)?.height);
    }
    BufrData of |r| orbiting(r), {
        satellite: List, "The satellites, by WMO's table C-5: 3.", |(all, _), s| some(all.iter(), s);
        satellite_name: List, "Their names.", |(all, _), s| {
            some(all.iter().filter_map(|&code| Codes::Satellite.word(code)), s)
        };
        instrument: List, "Their instruments, by WMO's table C-8: 570.", |(_, all), s| {
            some(all.iter().filter_map(|instrument| instrument.code()), s)
        };
        instrument_name: List, "Their names: AMSU-A.", |(_, all), s| {
            some(all.iter().filter_map(|instrument| instrument.name()), s)
        };
    }
    BufrData {
        ncep_type: Text, "The message's type in the file's own table A: ADPSFC, NC002001.", |r, _| word(r.bufr()?.ncep_type);
    }
    BufrData of |r| contents(r).map(|contents| &contents.elements[..]), {
        elements: List, "The descriptors that hold a value: 012101.", |all, s| Some(Value::list(all.iter(), s));
    }
};
