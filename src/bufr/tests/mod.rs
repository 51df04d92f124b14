//! Tests of whole messages. `scripts/samples/bufr.py` has ecCodes encode the files they read.

mod draft;
mod headers;
mod levels;
mod operators;
mod reports;
mod robustness;
mod tables;

use std::fs;
use std::path::Path;

use super::{Contents, DecodeError, Decoder, Detail, Tables, parse};
use crate::base::decimal::Decimal;

/// The messages of a file, by its path in the project.
fn messages(path: impl AsRef<Path>) -> Vec<Vec<u8>> {
    let file = fs::read(Path::new(env!("CARGO_MANIFEST_DIR")).join(path)).unwrap();
    let (mut rest, mut messages) = (&file[..], Vec::new());
    while let [_, _, _, _, a, b, c, ..] = *rest {
        let length = u32::from_be_bytes([0, a, b, c]) as usize;
        messages.push(rest.split_off(..length).unwrap().to_vec());
    }
    messages
}

fn fixture(name: &str) -> Vec<Vec<u8>> {
    messages(format!("tests/data/bufr/{name}.bufr"))
}

fn sample(name: &str) -> Vec<Vec<u8>> {
    messages(format!("testdata/{name}.bufr"))
}

/// All the samples and fixtures, in a fixed order.
fn every_message() -> Vec<Vec<u8>> {
    let folder = fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/bufr")).unwrap();
    let mut all: Vec<_> = folder.flat_map(|entry| messages(entry.unwrap().path())).collect();
    all.extend(["synop", "temp", "aircraft", "satellite", "marine"].map(sample).concat());
    all.sort();
    all
}

fn decode_with(message: &[u8], tables: &Tables) -> Result<Contents, DecodeError> {
    decode_by(&mut Decoder::default(), message, tables)
}

fn decode_by(
    decoder: &mut Decoder,
    message: &[u8],
    tables: &Tables,
) -> Result<Contents, DecodeError> {
    Ok(decoder
        .decode(&parse(message).unwrap(), message, tables, Detail::Message)?
        .contents()
        .clone())
}

fn decode(message: &[u8]) -> Result<Contents, DecodeError> {
    decode_with(message, &Tables::default())
}

/// `lat_min lat_max lon_min lon_max`.
fn bounds(contents: &Contents) -> String {
    let text = |bound: Option<Decimal>| bound.map_or("-".into(), |bound| bound.to_string());
    [contents.lat_min, contents.lat_max, contents.lon_min, contents.lon_max].map(text).join(" ")
}

/// Each level as `type=value/type=value:count`, in SI units.
fn levels(contents: &Contents) -> String {
    let surface = |surface: crate::level::Surface| match surface.value() {
        Some(value) => format!("{}={value}", surface.code()),
        None => surface.code().to_string(),
    };
    let levels = contents.levels.iter().map(|(level, count)| {
        let surfaces: Vec<_> =
            level.first().into_iter().chain(level.second()).map(surface).collect();
        format!("{}:{count}", surfaces.join("/"))
    });
    levels.collect::<Vec<_>>().join(" ")
}

fn stations(contents: &Contents) -> Vec<&str> {
    contents.stations().collect()
}

fn times(contents: &Contents) -> String {
    format!("{} {}", contents.time_min.unwrap(), contents.time_max.unwrap())
}
