//! The parameter, level, time and ensemble of a GRIB1 field, as `wgrib -s` words them.

use crate::base::text::{put, put_integer};
use crate::grib::edition1::{Extension, NcepEnsemble, Product, ibm_float};
use crate::grib::local::Local;
use crate::grib::{Mars, unsigned};
use crate::level::wgrib_wording;
use crate::record::{Memo, Record};
use crate::tables::codes::{ECMWF, JMA, NCEP};
use crate::tables::parameters;

pub fn write(record: &Record<'_>, product: &Product<'_>, memo: &mut Memo, out: &mut String) {
    parameter(record, product, out);
    memo.put((product.level, product.centre), out, |(level, centre), out| {
        put!(out, ":{}:", wgrib_wording(level, centre))
    });
    let Product { time_range, time_unit, p1, p2, .. } = *product;
    memo.put(Timing { time_range, time_unit, p1, p2 }, out, time);
    match product.extension {
        Extension::Ncep(ensemble) if product.centre == NCEP => ncep(product, ensemble, out),
        Extension::Ecmwf(Local { number, mars: Some(mars), .. }) if product.centre == ECMWF => {
            ecmwf(product.local, number, mars, out);
        }
        _ => {}
    }
    out.push_str("NAve=");
    put_integer(out, product.averaged);
}

fn parameter(record: &Record<'_>, product: &Product<'_>, out: &mut String) {
    // ECMWF has renamed some of its parameters since our copy of wgrib's tables was made.
    let is_renamed = matches!(
        (product.centre, product.table_version, product.number),
        (ECMWF, 128, 1 | 137 | 170 | 183)
    );
    let is_replaced = is_renamed || record.given_concept().is_some();
    let given = record.given_abbreviated().and_then(|parameter| parameter.abbrev);
    match given.or_else(|| abbreviation(product, product.number).filter(|_| !is_replaced)) {
        Some(word) => out.push_str(word),
        None => match record.parameter().name.and_then(|_| record.concept()?.word()) {
            Some(word) => out.extend(word.chars().map(|letter| letter.to_ascii_uppercase())),
            None => put!(out, "var{}", product.number),
        },
    }
}

/// Like wgrib, it takes NCEP's table for a centre that has none of its own.
fn abbreviation(product: &Product<'_>, number: u8) -> Option<&'static str> {
    let Product { centre, subcentre, table_version, .. } = *product;
    match parameters::grib1_own(centre, subcentre, table_version, number) {
        Some(own) => own?.abbrev,
        None if centre == ECMWF && table_version >= 128 => None,
        None if centre == NCEP && number >= 128 => None,
        None if centre == JMA && table_version == 200 && number >= 128 => None,
        None => parameters::grib1_ncep(number)?.abbrev,
    }
}

#[derive(Clone, Copy, Hash)]
struct Timing {
    time_range: u8,
    time_unit: u8,
    p1: u8,
    p2: u8,
}

/// The two periods in a unit that wgrib has a word for.
fn periods(timing: Timing) -> (u32, u32, &'static str) {
    let (factor, unit) = match timing.time_unit {
        10 => (3, 1),
        11 => (6, 1),
        12 => (12, 1),
        13 => (15, 0),
        14 => (30, 0),
        unit => (1, unit),
    };
    let (p1, p2) = (u32::from(timing.p1) * factor, u32::from(timing.p2) * factor);
    let words = ["min", "hr", "d", "mon", "yr", "decade", "normal", "century"];
    match unit {
        254 => (p1, p2, " sec"),
        _ => (p1, p2, words.get(usize::from(unit)).unwrap_or(&"??")),
    }
}

fn time(timing: Timing, out: &mut String) {
    let (p1, p2, unit) = periods(timing);
    match (timing.time_range, if timing.time_range == 10 { p1 * 256 + p2 } else { p1 }) {
        (0 | 1 | 10 | 113 | 114 | 118, 0) | (123 | 124 | 135, _) => out.push_str("anl:"),
        (0 | 1 | 10 | 113 | 114 | 118, length) => put!(out, "{length}{unit} fcst:"),
        _ => {}
    }
    if matches!(timing.time_range, 123 | 124) && p1 > 0 {
        put!(out, "start@{p1}{unit}:");
    }
    let over_period = match timing.time_range {
        0 | 1 | 10 => return,
        2 => return put!(out, "valid {p1}-{p2}{unit}:"),
        3 => "ave",
        4 => "acc",
        5 => "diff",
        6 => return put!(out, "-{p1} to -{p2} {unit} ave:"),
        7 => return put!(out, "-{p1} to {p2} {unit} ave:"),
        11 if p1 > 0 => return put!(out, "init fcst {p1}{unit}:"),
        13 => return put!(out, "nudge ana {p1}{unit}:"),
        14 => return put!(out, "rel. fcst {p1}{unit}:"),
        51 if p1 > 1 => return put!(out, "clim? p1={p1}? {p2}{unit}?:"),
        51 => {
            return put!(
                out,
                "0-{p2}{unit} product:{}ave@1yr:",
                if p1 == 1 { "same-hour," } else { "" }
            );
        }
        113 | 123 => return put!(out, "ave@{p2}{unit}:"),
        114 | 124 => return put!(out, "acc@{p2}{unit}:"),
        115 => return put!(out, "ave of fcst:{p1} to {p2}{unit}:"),
        116 => return put!(out, "acc of fcst:{p1} to {p2}{unit}:"),
        118 => return put!(out, "var@{p2}{unit}:"),
        128 => "fcst acc:ave@24hr",
        130 => "fcst ave:ave@24hr",
        kind @ (129 | 131) => {
            let (statistic, length) =
                (if kind == 129 { "acc" } else { "ave" }, i64::from(p2) - i64::from(p1));
            return put!(out, "{p1}-{p2}{unit} fcst {statistic}:ave@{length}{unit}:");
        }
        132 => "anl:ave@1yr",
        133 => "fcst:ave@1yr",
        134 => "fcst-anl:rms@1yr",
        135 => "fcst-fcst_mean:rms@1yr",
        136 => "anl-anl_mean:rms@1yr",
        137 => "fcst acc:ave@6hr",
        138 => "fcst ave:ave@6hr",
        139 => "fcst acc:ave@12hr",
        140 => "fcst ave:ave@12hr",
        _ => return out.push_str("time?:"),
    };
    put!(out, "{p1}-{p2}{unit} {over_period}:");
}

fn ncep(product: &Product<'_>, ensemble: NcepEnsemble<'_>, out: &mut String) {
    let NcepEnsemble { kind, identifier, smoothing, .. } = ensemble;
    match kind {
        1 => out.push_str(if identifier == 1 { "ens+0::" } else { "ens-0::" }),
        2 => put!(out, "ens-{identifier}:"),
        3 => put!(out, "ens+{identifier}:"),
        4 => out.push_str("cluster:"),
        5 => out.push_str("ensemble:"),
        _ => put!(out, "ens {kind}/{identifier}/{}/{smoothing}:", ensemble.product),
    }
    ensemble.product_word().inspect(|word| put!(out, "{word}:"));
    if let (191 | 192, Some((number, limits, lower, upper))) =
        (product.number, ensemble.probability)
    {
        let name =
            abbreviation(product, number).map_or_else(|| format!("var{number}"), String::from);
        let (lower, upper) = (ibm_float(lower), ibm_float(upper));
        match limits {
            1 => put!(out, "prob({name}<{lower:.6}):"),
            2 => put!(out, "prob({name}>{upper:.6}):"),
            3 => put!(out, "prob({lower:.6}<{name}<{upper:.6}):"),
            _ => {}
        }
    }
}

fn ecmwf(local: &[u8], definition: u16, mars: Mars<'_>, out: &mut String) {
    let number = |octets: std::ops::Range<usize>| local.get(octets).map_or(0, unsigned);
    out.push_str("type=");
    match mars.kind {
        1 => out.push_str("first guess"),
        2 => out.push_str("analysis"),
        3 => out.push_str("init analysis"),
        4 => out.push_str("OI analysis"),
        10 => put!(out, "Control forecast {}", number(9..10)),
        11 if matches!(mars.stream, 1033 | 1035) => {
            put!(out, "Perturbed forecast {}", number(9..10))
        }
        11 => out.push_str("Perturbed forecasts"),
        14 => out.push_str("Cluster means"),
        15 => out.push_str("Cluster std. dev."),
        16 => out.push_str("Forecast probability"),
        17 => out.push_str("Ensemble means"),
        18 => out.push_str("Ensemble std. dev."),
        20 => out.push_str("Climatology"),
        21 => out.push_str("Climatology simulation"),
        80 => out.push_str("Fcst seasonal mean"),
        kind => put_integer(out, kind),
    }
    out.push(':');
    if definition == 16 {
        put!(out, "Ensem_mem={}:VerfDate={}:", number(9..11), number(15..19));
    }
}
