//! Every key, defined once.

use super::key::{Key, Typed, key};
use super::levels;
use crate::Decimal;
use crate::base::runs::time_unit;
use crate::base::text::put;
use crate::base::time::Stated;
use crate::bufr::{self, EcmwfLocal};
use crate::grib::{Bitmap, Steps, unsigned};
use crate::record::columns::column::Kind::{Integer, List, Number, Seconds, Text};
use crate::record::columns::column::{Cell, built, integer, number, shown, word};
use crate::record::{Record, Value};
use crate::tables::codes::Codes;

/// Keys that a column holds as it is: the key, and the column.
pub const ALIASES: &[(&str, &str)] = &[
    ("shortName", "short_name"),
    ("paramId", "param_id"),
    ("typeOfLevel", "type_of_level"),
    ("stepType", "step_type"),
    ("gridType", "grid"),
    ("packingType", "packing"),
    ("editionNumber", "edition"),
    ("totalLength", "length"),
    ("count", "message"),
    ("centreDescription", "centre_name"),
    ("generatingProcessIdentifier", "process"),
    ("localTablesVersion", "local_table_version"),
    ("parameterCategory", "category"),
    ("productDefinitionTemplateNumber", "pdt"),
    ("numberOfDataPoints", "points"),
    ("numberOfPoints", "points"),
    ("Nx", "ni"),
    ("Ny", "nj"),
    ("bitsPerValue", "bits"),
    ("class", "mars_class"),
    ("marsClass", "mars_class"),
    ("stream", "mars_stream"),
    ("marsStream", "mars_stream"),
    ("type", "mars_type"),
    ("marsType", "mars_type"),
    ("experimentVersionNumber", "expver"),
    ("minimum", "min"),
    ("maximum", "max"),
    ("average", "mean"),
    ("avg", "mean"),
    ("standardDeviation", "std_dev"),
    ("sd", "std_dev"),
    ("numberOfMissing", "missing"),
    ("bufrHeaderCentre", "centre"),
    ("bufrHeaderSubCentre", "subcentre"),
    ("masterTablesVersionNumber", "table_version"),
    ("localTablesVersionNumber", "local_table_version"),
    ("dataCategory", "data_category"),
    ("dataSubCategory", "local_subcategory"),
    ("internationalDataSubCategory", "subcategory"),
    ("updateSequenceNumber", "update"),
    ("numberOfSubsets", "subsets"),
    ("unexpandedDescriptors", "descriptors"),
    ("rdbType", "rdb_type"),
    ("rdbSubtype", "rdb_subtype"),
    ("latitude", "lat"),
    ("longitude", "lon"),
    ("localLatitude", "rdb_lat"),
    ("localLongitude", "rdb_lon"),
    ("localLatitude1", "rdb_lat"),
    ("localLongitude1", "rdb_lon"),
    ("localLatitude2", "rdb_lat2"),
    ("localLongitude2", "rdb_lon2"),
];

/// A key of MARS that some streams and types have, as `grib_ls -m` gives it.
macro_rules! mars {
    ($name:literal, $help:literal) => {
        key($name, Text, $help, |r, s| shown(r.mars_key($name)?, s))
    };
    ($name:literal: Number, $help:literal) => {
        key($name, Number, $help, |r, _| number(Decimal::parse(&r.mars_key($name)?)))
    };
    ($name:literal: Integer, $help:literal) => {
        key($name, Integer, $help, |r, _| integer(r.mars_key($name)?.parse::<i64>().ok()?))
    };
}

#[rustfmt::skip]
pub static KEYS: &[Key] = &[
    // The parameter and its source.
    mars!("param", "MARS' parameter: 130, or in GRIB1, 130.128.").typed(Typed::Parameter),
    key("parameterNumber", Integer, "The GRIB2 parameter's number.", |r, _| integer(r.grib2()?.code()?[2])),
    key("indicatorOfParameter", Integer, "The GRIB1 parameter's number.", |r, _| integer(r.grib1()?.product.number)),
    key("table2Version", Integer, "The GRIB1 table of parameters.", |r, _| integer(r.grib1()?.product.table_version)),
    key("tablesVersion", Integer, "The GRIB2 master table's version.", |r, _| integer(r.grib2()?.identification.table_version)),
    key("centre:s", Text, "The centre's letters: ecmf.", |r, s| word_or_code(Codes::CentreLetters.word(r.centres().0), r.centres().0, s))
        .typed(Typed::WordOrCode("centre")),
    key("dataType", Text, "MARS' type, else GRIB2's type of data: an, fc, pf.", data_type),
    key("typeOfProcessedData", Text, "GRIB2's type of data.", |r, _| word(processed_data(r))),
    key("productionStatusOfProcessedData", Integer, "GRIB2's status: 0 for operations.", |r, _| integer(r.grib2()?.identification.production_status)),
    key("typeOfGeneratingProcess", Integer, "GRIB2's kind of process, by its table 4.3.", |r, _| integer(r.grib2()?.product.process()?[0])),
    key("perturbationNumber", Integer, "The ensemble member.", member),
    key("number:i", Integer, "The ensemble member.", member),

    // Times.
    key("dataDate", Integer, "The reference time's day: 20260115.", |r, _| date(r.stated_time())).typed(Typed::Date),
    key("dataTime", Integer, "Its time of day: 600.", |r, _| clock(r.stated_time())).typed(Typed::Clock),
    key("date", Integer, "MARS' date. For a hindcast, that of the forecast it serves.", mars_date).typed(Typed::Date),
    key("time", Integer, "MARS' time: 1200. In a condition, 12 is noon too.", |r, _| mars_clock(r)).typed(Typed::MarsClock),
    key("year", Integer, "The reference time's year.", |r, _| integer(r.stated_time().year)),
    key("month", Integer, "Its month.", |r, _| integer(r.stated_time().month)),
    key("day", Integer, "Its day of the month.", |r, _| integer(r.stated_time().day)),
    key("hour", Integer, "Its hour.", |r, _| integer(r.stated_time().hour)),
    key("minute", Integer, "Its minute.", |r, _| integer(r.stated_time().minute)),
    key("step", Number, "The end of the step, in hours.", |r, _| hours(r.eccodes_steps().end?)).typed(Typed::Step),
    key("stepRange", Text, "The step or the interval: 6, 0-6, 15m-30m.", |r, s| step_range(r.eccodes_steps(), s)).typed(Typed::Step),
    key("startStep", Number, "The start of the interval, in hours.", |r, _| hours(r.eccodes_steps().start?)).typed(Typed::Hours(0)),
    key("endStep", Number, "Its end, in hours.", |r, _| hours(r.eccodes_steps().end?)).typed(Typed::Hours(1)),
    key("forecastTime", Integer, "GRIB2's forecast time, in the message's own unit.", |r, _| integer(r.grib2()?.product.forecast_time()?.count)),
    key("typeOfStatisticalProcessing", Integer, "GRIB2's statistic, by its table 4.10.", |r, _| integer(r.grib2()?.product.statistic()?)),
    key("timeRangeIndicator", Integer, "GRIB1's kind of step, by its table 5.", |r, _| integer(r.grib1()?.product.time_range)),
    key("validityDate", Integer, "The valid time's day.", |r, _| date(validity(r)?)).typed(Typed::Date),
    key("validityTime", Integer, "Its time of day.", |r, _| clock(validity(r)?)).typed(Typed::Clock),

    // Levels.
    key("level:i", Integer, "ecCodes' level, rounded: 500.", |r, _| integer(levels::whole(levels::level(r)?, r)?)),
    key("level:d", Number, "The same, not rounded: 0.995.", |r, _| number(levels::level(r))),
    key("topLevel", Integer, "A layer's first level.", |r, _| integer(levels::whole(levels::bounds(r)?[0], r)?)),
    key("bottomLevel", Integer, "Its second.", |r, _| integer(levels::whole(levels::bounds(r)?[1], r)?)),
    key("levels", Text, "Both levels of a GRIB1 layer: 0-7.", grib1_layer),
    key("levelType", Text, "The level's type as the file has it: sfc, pl or a code.", level_type).typed(Typed::WordOrCode("level_type")),
    key("indicatorOfTypeOfLevel", Text, "The same, in GRIB1.", level_type).typed(Typed::WordOrCode("level_type")),
    key("typeOfFirstFixedSurface", Text, "The same, in GRIB2.", level_type).typed(Typed::WordOrCode("level_type")),
    key("typeOfSecondFixedSurface", Integer, "The code of GRIB2's second surface; 255 for none.", |r, _| integer(r.grib2()?.product.surfaces()?[6])),
    mars!("levtype", "MARS' type of level: sfc, pl, ml."),
    mars!("levelist": Number, "MARS' level, which is in hPa for pl. The surface has none."),

    // The grid and the packing.
    key("numberOfValues", Integer, "The packed values. GRIB1 with a bitmap does not say.", packed_values),
    key("gridDefinitionTemplateNumber", Integer, "GRIB2's template of the grid, also for a GRIB1 grid.", grid_template),
    key("dataRepresentationTemplateNumber", Integer, "GRIB2's template of the packing.", |r, _| integer(unsigned(r.grib2()?.head(5).get(9..11)?))),
    key("bitmapPresent", Integer, "1 if a bitmap applies, else 0.", |r, _| integer(r.packing()?.bitmap != Bitmap::Absent)),

    // The rest of MARS.
    key("marsStep", Text, "MARS' step, which for some products is an interval.", |r, s| shown(r.mars_key("step")?, s)),
    mars!("domain", "The domain: g."),
    mars!("hdate": Integer, "A hindcast's own date.").typed(Typed::Date),
    mars!("refdate": Integer, "The date of the forecast that a product serves.").typed(Typed::Date),
    mars!("offsetdate": Integer, "The date at the end of the offset.").typed(Typed::Date),
    mars!("offsettime": Integer, "Its time of day.").typed(Typed::MarsClock),
    mars!("anoffset": Integer, "The offset to the end of the analysis window, in hours."),
    mars!("obscutoff", "The cut-off for observations."),
    mars!("fcmonth": Integer, "The forecast month, from 1."),
    mars!("fcperiod", "The forecast period, in days."),
    mars!("timespan", "The length of a statistic."),
    mars!("stattype", "The kind of a statistic of statistics."),
    mars!("range", "The length of an average."),
    mars!("origin", "The centre that a multi-model product is from."),
    mars!("system": Integer, "The seasonal forecasting system."),
    mars!("method": Integer, "Its method."),
    mars!("model", "The model: aifs-ens."),
    mars!("configuration", "The model's configuration."),
    mars!("dataset", "Destination Earth's dataset."),
    mars!("activity", "Its activity."),
    mars!("experiment", "Its experiment."),
    mars!("generation": Integer, "Its generation."),
    mars!("realization": Integer, "Its realization."),
    mars!("resolution", "Its resolution: standard or high."),
    mars!("georef", "Its geohash."),
    mars!("tilescheme", "The scheme of surface tiles."),
    mars!("tile", "The surface tile."),
    mars!("quantile", "The quantile, and of how many: 1:3."),
    mars!("direction": Integer, "The number of a wave spectrum's direction."),
    mars!("frequency": Integer, "The number of its frequency."),
    mars!("wavelength", "The wavelength of an optical property."),
    mars!("chem", "The chemical constituent."),
    mars!("iteration": Integer, "The iteration of an assimilation."),
    mars!("diagnostic": Integer, "The number of a sensitivity's diagnostic."),
    mars!("coeffindex": Integer, "The index of a coefficient."),
    mars!("reference", "The reference step of a tube."),
    mars!("opttime", "A singular vector's optimisation time."),
    mars!("leadtime", "Its lead time."),
    mars!("channel": Integer, "A satellite's channel."),
    mars!("obstype", "The type of observation."),
    mars!("product", "An ocean field's product."),
    mars!("section", "Its section."),
    mars!("_leg_number": Integer, "The leg of a forecast of varying resolution."),

    // BUFR.
    key("typicalDate", Integer, "The day in a BUFR header.", |r, _| date(r.bufr()?.header.reference_time)).typed(Typed::Date),
    key("typicalTime", Text, "Its time of day: 060000.", |r, s| long_clock(r.bufr()?.header.reference_time, s)).typed(Typed::ClockWithSeconds),
    key("typicalYear", Integer, "Its year.", |r, _| integer(r.bufr()?.header.reference_time.year)),
    key("typicalMonth", Integer, "Its month.", |r, _| integer(r.bufr()?.header.reference_time.month)),
    key("typicalDay", Integer, "Its day of the month.", |r, _| integer(r.bufr()?.header.reference_time.day)),
    key("typicalHour", Integer, "Its hour.", |r, _| integer(r.bufr()?.header.reference_time.hour)),
    key("typicalMinute", Integer, "Its minute.", |r, _| integer(r.bufr()?.header.reference_time.minute)),
    key("compressedData", Integer, "1 if the reports are compressed, else 0.", |r, _| integer(r.bufr()?.header.compressed)),
    key("rdbtimeDate", Integer, "ECMWF's section 2: the day it entered the database.", |r, _| date(rdb(r)?.stored)).typed(Typed::Date),
    key("rdbtimeTime", Text, "Its time of day.", |r, s| long_clock(rdb(r)?.stored, s)).typed(Typed::ClockWithSeconds),
    key("ident", Text, "ECMWF's section 2: the station. In GRIB, MARS' satellite.", ident),
    key("satelliteID", Integer, "ECMWF's section 2: the satellite.", |r, _| integer(rdb(r)?.satellite?)),
    key("localNumberOfObservations", Integer, "ECMWF's section 2: the satellite's reports.", |r, _| integer(rdb(r)?.observations?)),
    key("blockNumber", List, "The WMO blocks of the stations.", |r, s| wmo_numbers(r, |index| index / 1000, s)).in_data(),
    key("stationNumber", List, "Their numbers in the block.", |r, s| wmo_numbers(r, |index| index % 1000, s)).in_data(),
];

/// The start and the end of ecCodes' step in seconds, which conditions on hours are held against.
#[rustfmt::skip]
pub static STEP_SECONDS: [Key; 2] = [
    key("start of step", Seconds, "", |r, _| integer(r.eccodes_steps().start?)),
    key("end of step", Seconds, "", |r, _| integer(r.eccodes_steps().end?)),
];

fn word_or_code<'a>(known: Option<&'a str>, code: u16, scratch: &'a mut String) -> Cell<'a> {
    word(known).or_else(|| shown(code, scratch))
}

fn ident<'a>(record: &'a Record<'a>, scratch: &'a mut String) -> Cell<'a> {
    match record.bufr() {
        Some(_) => word(rdb(record)?.ident),
        None => shown(record.mars_key("ident")?, scratch),
    }
}

fn processed_data(record: &Record<'_>) -> Option<&'static str> {
    const OF_TABLE_1_4: [&str; 9] = ["an", "fc", "af", "cf", "pf", "cp", "sa", "ra", "ep"];
    OF_TABLE_1_4.get(usize::from(*record.grib2()?.head(1).get(20)?)).copied()
}

fn data_type<'a>(record: &'a Record<'a>, _: &'a mut String) -> Cell<'a> {
    let of_mars = record.mars().and_then(|mars| Codes::MarsType.word(mars.kind));
    word(of_mars.or_else(|| processed_data(record)))
}

fn grid_template<'a>(record: &'a Record<'a>, _: &'a mut String) -> Cell<'a> {
    let Some(field) = record.grib1() else {
        return integer(unsigned(record.grib2()?.head(3).get(12..14)?));
    };
    integer(match *field.grid_section?.get(5)? {
        kind @ (0 | 10 | 20 | 30) => kind / 10,
        kind @ (4 | 14 | 24 | 34) => 40 + kind / 10,
        kind @ (50 | 60 | 70 | 80) => 45 + kind / 10,
        1 => 10,
        5 => 20,
        3 | 13 => 30,
        8 => 31,
        90 => 90,
        _ => return None,
    })
}

fn packed_values<'a>(record: &'a Record<'a>, _: &'a mut String) -> Cell<'a> {
    let packing = record.packing()?;
    integer(packing.values.or(record.grid().points.filter(|_| packing.bitmap == Bitmap::Absent))?)
}

/// ECMWF's GRIB1 calls a single forecast member 0.
fn member<'a>(record: &'a Record<'a>, _: &'a mut String) -> Cell<'a> {
    integer(record.member().or_else(|| record.grib1().and(record.mars()).map(|_| 0))?)
}

fn validity(record: &Record<'_>) -> Option<Stated> {
    let time = match record.eccodes_steps().end.filter(|_| record.grib1().is_some()) {
        Some(end) => record.reference_time()?.plus_seconds(end)?,
        None => record.valid_time()?,
    };
    let text = time.text();
    let pair = |at: usize| (text[at] - b'0') * 10 + (text[at + 1] - b'0');
    let year = i32::from(pair(0)) * 100 + i32::from(pair(2));
    let [month, day, hour, minute, second] = [5, 8, 11, 14, 17].map(pair);
    Some(Stated { year, month, day, hour, minute, second })
}

/// A climatology has only a month and a day.
fn date<'a>(time: Stated) -> Cell<'a> {
    let year = if time.has_no_year() { 0 } else { i64::from(time.year) };
    integer(year * 10_000 + i64::from(time.month) * 100 + i64::from(time.day))
}

fn mars_date<'a>(record: &'a Record<'a>, _: &'a mut String) -> Cell<'a> {
    let of_mars = record.mars().and_then(|_| record.mars_key("date")?.parse::<i64>().ok());
    of_mars.map_or_else(|| date(mars_time(record)), integer)
}

/// MARS files lagged runs under their hour.
fn mars_clock<'a>(record: &Record<'_>) -> Cell<'a> {
    let of_mars = record.mars().and_then(|_| record.mars_key("time")?.parse::<i64>().ok());
    of_mars.map_or_else(|| clock(mars_time(record)), integer)
}

/// MARS files ECMWF's BUFR under the time in its section 2.
fn mars_time(record: &Record<'_>) -> Stated {
    rdb(record).map_or_else(|| record.stated_time(), |local| local.observed)
}

fn clock<'a>(time: Stated) -> Cell<'a> {
    integer(u16::from(time.hour) * 100 + u16::from(time.minute))
}

fn long_clock(Stated { hour, minute, second, .. }: Stated, scratch: &mut String) -> Cell<'_> {
    shown(format_args!("{hour:02}{minute:02}{second:02}"), scratch)
}

/// To six places, which tells seconds apart.
fn hours<'a>(seconds: i64) -> Cell<'a> {
    let millionths = (i128::from(seconds) * 2500 + i128::from(seconds.signum()) * 4) / 9;
    number(Some(Decimal::new(millionths.try_into().ok()?, -6)))
}

fn step_range(Steps { start, end }: Steps, scratch: &mut String) -> Cell<'_> {
    let start = start.filter(|_| start != end);
    let (length, unit) = time_unit(start.into_iter().chain(end));
    let unit = if unit == "h" { "" } else { &unit[..1] };
    let end = end? / length;
    built(scratch, |out| {
        start.inspect(|start| put!(out, "{}{unit}-", start / length));
        put!(out, "{end}{unit}");
    })
}

fn grib1_layer<'a>(record: &'a Record<'a>, scratch: &'a mut String) -> Cell<'a> {
    let [code, top, bottom] = record.grib1()?.product.level;
    shown(format_args!("{top}-{bottom}"), scratch).filter(|_| levels::is_grib1_layer(code))
}

fn level_type<'a>(record: &'a Record<'a>, scratch: &'a mut String) -> Cell<'a> {
    word_or_code(levels::abbreviation(record), levels::code(record)?.into(), scratch)
}

fn rdb<'a>(record: &Record<'a>) -> Option<EcmwfLocal<'a>> {
    record.bufr()?.header.local
}

fn wmo_numbers<'a>(record: &Record<'_>, part: fn(u32) -> u32, scratch: &'a mut String) -> Cell<'a> {
    let stations = record.bufr()?.contents?.stations().map(bufr::wmo_station);
    let indexes = stations.filter(|name| name.len() == 5).filter_map(|name| name.parse().ok());
    Some(Value::list(indexes.map(part), scratch))
}
