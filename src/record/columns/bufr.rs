//! The columns that only BUFR has.

use std::fmt::Display;

use super::column::*;
use crate::bufr::{Contents, Header, Subset};
use crate::record::{Record, Value};

fn header<'a>(record: &'a Record<'a>) -> Option<&'a Header<'a>> {
    Some(record.bufr()?.header)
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
        satellite: List, "The satellites, by WMO's table C-5: 3.", |r, s| some(contents(r)?.satellites.iter(), s);
        instrument: List, "Their instruments, by WMO's table C-8: 570.", |r, s| {
            some(contents(r)?.instruments.iter().filter_map(|instrument| instrument.code()), s)
        };
        instrument_name: List, "Their names: AMSU-A.", |r, s| {
            some(contents(r)?.instruments.iter().filter_map(|instrument| instrument.name()), s)
        };
        ncep_type: Text, "The message's type in the file's own table A: ADPSFC, NC002001.", |r, _| word(r.bufr()?.ncep_type);
        elements: List, "The descriptors that hold a value: 012101.", |r, s| Some(Value::list(contents(r)?.elements.iter(), s));
    }
};
