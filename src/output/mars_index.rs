//! The `.index` of ECMWF's open data: a line of MARS keys for each field, with its byte range.

use super::json::write_text;
use crate::base::text::put;
use crate::grib::local::kind;
use crate::record::Record;

pub fn write(record: &Record<'_>, out: &mut String) {
    out.push('{');
    let mut key = |name: &str, value: &str| {
        out.extend(["\"", name, "\": "]);
        write_text(value, out);
        out.push_str(", ");
    };
    let keys = record.mars_keys();
    keys.iter().filter(|(name, _)| *name != "param").for_each(|(name, value)| key(name, value));
    // Where MARS does not number the members, their lines would all be alike.
    let is_single = record
        .mars()
        .is_some_and(|mars| matches!(mars.kind, kind::CONTROL | kind::MEAN | kind::SPREAD));
    if let Some(member) = record.member()
        && !is_single
        && keys.iter().all(|(name, _)| *name != "number")
    {
        key("number", &member.to_string());
    }
    // Those who read an index ask for a parameter by its short name.
    if record.bufr().is_none() {
        let mut parameter =
            record.concept().and_then(|concept| concept.word()).unwrap_or_default().to_owned();
        if parameter.is_empty() {
            record.write_code(&mut parameter);
        }
        key("param", &parameter);
    }
    let frame = record.place.frame;
    put!(out, "\"_offset\": {}, \"_length\": {}}}", frame.offset, frame.length);
}
