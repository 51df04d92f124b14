//! The `.index` of ECMWF's open data: a line of MARS keys for each field, with its byte range.

use std::fmt::Display;

use super::json::write_text;
use crate::Decimal;
use crate::base::runs::time_unit;
use crate::base::text::put;
use crate::record::{Body, Record};
use crate::tables::codes::Codes;

pub fn write(record: &Record<'_>, out: &mut String) {
    out.push('{');
    let mut key = |name: &str, value: &dyn Display| {
        put!(out, "\"{name}\": ");
        write_text(&value.to_string(), out);
        out.push_str(", ");
    };
    let (time, mars) = (record.stated_time(), record.mars());
    mars.inspect(|_| key("domain", &"g"));
    key("date", &format_args!("{:04}{:02}{:02}", time.year, time.month, time.day));
    key("time", &format_args!("{:02}{:02}", time.hour, time.minute));
    if let Some(mars) = mars {
        key("expver", &mars.experiment.escape_ascii());
        let labels = [
            ("class", Codes::MarsClass, mars.class),
            ("type", Codes::MarsType, mars.kind),
            ("stream", Codes::MarsStream, mars.stream),
        ];
        for (name, table, code) in labels {
            key(name, &table.word(code).map_or_else(|| code.to_string(), String::from));
        }
    }
    if let Some(end) = record.steps().end {
        // Probabilities and extreme indexes are archived under their whole interval.
        let is_ranged = mars.is_some_and(|mars| {
            matches!(
                Codes::MarsType.word(mars.kind),
                Some("ep" | "efi" | "sot" | "efic" | "taem" | "taes")
            )
        });
        let start = record.steps().start.filter(|&start| is_ranged && start != end);
        let (length, unit) = time_unit(start.into_iter().chain([end]));
        let unit = if unit == "h" { "" } else { &unit[..1] };
        let start = start.map(|start| format!("{}{unit}-", start / length)).unwrap_or_default();
        key("step", &format_args!("{start}{}{unit}", end / length));
    }
    if let Some(kind) = level_type(record) {
        level_number(record, kind).inspect(|number| key("levelist", number));
        key("levtype", &kind);
    }
    let is_control = mars
        .is_some_and(|mars| matches!(Codes::MarsType.word(mars.kind), Some("cf" | "em" | "es")));
    record.member().filter(|_| !is_control).inspect(|member| key("number", member));
    if record.bufr().is_none() {
        let mut parameter =
            record.concept().and_then(|concept| concept.word()).unwrap_or_default().to_owned();
        if parameter.is_empty() {
            record.write_code(&mut parameter);
        }
        key("param", &parameter);
    }
    put!(
        out,
        "\"_offset\": {}, \"_length\": {}}}",
        record.place.frame.offset,
        record.place.frame.length
    );
}

fn level_type(record: &Record<'_>) -> Option<&'static str> {
    match record.body {
        Body::Grib2(field) => field.mars_level_type().or(record.level().map(|_| "sfc")),
        Body::Grib1(_) => Some(match record.level()?.first()?.code() {
            100 => "pl",
            105 => "ml",
            107 => "pt",
            109 => "pv",
            160 => "dp",
            _ => "sfc",
        }),
        Body::Bufr(_) => None,
    }
}

fn level_number(record: &Record<'_>, level_type: &str) -> Option<Decimal> {
    let level = record.level()?;
    let value = level.first()?.value();
    match level_type {
        "pl" => Some(value?.shifted(-2)),
        "pv" => Some(value?.shifted(9)),
        // Layers of soil, snow and ocean are numbered by their lower bound.
        "sol" | "o3d" => level.second().and_then(|bottom| bottom.value()).or(value),
        "sfc" | "o2d" => None,
        _ => value,
    }
}
