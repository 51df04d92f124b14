//! Synthetic archives, grown from the samples in testdata.
//!
//! As in a real archive, parameters and levels recur, while no two messages have the same time,
//! step, parameter and level, and their sizes differ.

use chrono::{Datelike, NaiveDate, TimeDelta, Timelike};

const GFS: &[u8] = include_bytes!("../../testdata/gfs.t06z.f006.grib2");
const ERA5: &[u8] = include_bytes!("../../testdata/era5.grib");
const OBSERVATIONS: [&[u8]; 4] = [
    include_bytes!("../../testdata/synop.bufr"),
    include_bytes!("../../testdata/temp.bufr"),
    include_bytes!("../../testdata/aircraft.bufr"),
    include_bytes!("../../testdata/satellite.bufr"),
];
/// Category and number in GRIB2, and the number in ECMWF's table 128.
const PARAMETERS: [[u8; 3]; 10] = [
    [0, 0, 130],
    [3, 4, 129],
    [2, 2, 131],
    [2, 3, 132],
    [1, 1, 157],
    [1, 0, 133],
    [2, 8, 135],
    [2, 12, 138],
    [2, 13, 155],
    [2, 14, 60],
];
const LEVELS: usize = 40;
const STEPS: usize = 40;
const COLUMNS: usize = 144;
const WIDE_COLUMNS: usize = 720;

pub fn number(octets: &[u8]) -> usize {
    octets.iter().fold(0, |total, &octet| total << 8 | usize::from(octet))
}

fn set(octets: &mut [u8], value: usize) {
    octets.copy_from_slice(&value.to_be_bytes()[8 - octets.len()..]);
}

/// The year, month, day and hour of the nth six-hourly cycle.
fn cycle(index: usize) -> [usize; 4] {
    let start = NaiveDate::from_ymd_opt(2001, 1, 1).and_then(|day| day.and_hms_opt(0, 0, 0));
    let time = start.expect("the date exists") + TimeDelta::hours(6 * index as i64);
    [time.year() as u32, time.month(), time.day(), time.hour()].map(|part| part as usize)
}

/// The nth field of an archive: its parameter, hectopascals, step in hours, cycle and rows.
fn field(index: usize, size: usize) -> ([u8; 3], usize, usize, [usize; 4], usize) {
    let (parameter, index) = (PARAMETERS[index % PARAMETERS.len()], index / PARAMETERS.len());
    let rows = (size / 2
        + fastrand::Rng::with_seed(index as u64 * 256 + u64::from(parameter[2])).usize(..=size))
        / COLUMNS;
    (
        parameter,
        25 * (1 + index % LEVELS),
        3 * (index / LEVELS % STEPS),
        cycle(index / LEVELS / STEPS),
        rows.max(1),
    )
}

fn close(mut message: Vec<u8>, values: usize, length_at: std::ops::Range<usize>) -> Vec<u8> {
    let start = message.len();
    message.resize(start + values, 0);
    fastrand::Rng::with_seed(values as u64).fill(&mut message[start..]);
    message.extend(b"7777");
    let length = message.len();
    set(&mut message[length_at], length);
    message
}

fn after_section(start: usize) -> usize {
    start + number(&GFS[start..start + 4])
}

/// Where sections 4 and 5 start.
fn product_and_packing() -> [usize; 2] {
    let product = after_section(after_section(16));
    [product, after_section(product)]
}

/// The nth message of a GRIB2 archive whose messages have about this size.
pub fn grib2(index: usize, size: usize) -> Vec<u8> {
    laid_out(index, field(index, size).4, COLUMNS, 8)
}

fn laid_out(index: usize, rows: usize, columns: usize, bits: usize) -> Vec<u8> {
    let ([category, parameter, _], hectopascals, step, [year, month, day, hour], _) =
        field(index, 0);
    let (grid, [product, packing]) = (after_section(16), product_and_packing());
    let (data, points) = (after_section(after_section(packing)), rows * columns);
    let mut message = GFS[..data + 5].to_vec();
    let numbers = [
        (28, 2, year),
        (30, 1, month),
        (31, 1, day),
        (32, 1, hour),
        (grid + 6, 4, points),
        (grid + 30, 4, columns),
        (grid + 34, 4, rows),
        (product + 9, 1, category.into()),
        (product + 10, 1, parameter.into()),
        (product + 18, 4, step),
        (product + 22, 1, 100),
        (product + 24, 4, hectopascals * 100),
        (packing + 5, 4, points),
        (packing + 19, 1, bits),
        (data, 4, points * bits / 8 + 5),
    ];
    numbers.into_iter().for_each(|(at, width, value)| set(&mut message[at..at + width], value));
    close(message, points * bits / 8, 8..16)
}

/// As `grib2`, but no two fields are alike: as in a large ensemble, they differ in their source too.
pub fn varied(index: usize, size: usize) -> Vec<u8> {
    let (mut message, copy) = (grib2(index, size), index / (PARAMETERS.len() * LEVELS));
    let [product, _] = product_and_packing();
    message[24] = (copy / 140) as u8;
    message[product + 13] = (copy % 140) as u8;
    message
}

/// A temperature of `size` bytes in 16 bits, as smooth as weather and with noise in its last four.
pub fn smooth(index: usize, size: usize) -> Vec<u8> {
    let mut message = laid_out(index * PARAMETERS.len(), size / 2 / WIDE_COLUMNS, WIDE_COLUMNS, 16);
    let [_, packing] = product_and_packing();
    // From 220 K, in steps of 2^-10.
    message[packing + 11..packing + 15].copy_from_slice(&220_f32.to_be_bytes());
    message[packing + 15..packing + 19].copy_from_slice(&[0x80, 10, 0, 0]);
    let (mut random, end) = (fastrand::Rng::with_seed(index as u64), message.len() - 4);
    let start = end - size / 2 / WIDE_COLUMNS * WIDE_COLUMNS * 2;
    let wave = |at: usize, length: f32| ((at + index * 37) as f32 / length).sin();
    let along: Vec<_> = (0..WIDE_COLUMNS).map(|x| wave(x, 90.0) + wave(x, 11.0) / 20.0).collect();
    for (y, row) in message[start..end].chunks_mut(WIDE_COLUMNS * 2).enumerate() {
        let across = wave(y, 70.0) * 25_000.0;
        for (value, along) in row.chunks_mut(2).zip(&along) {
            set(value, (32_000.0 + across * along) as usize + random.usize(..16));
        }
    }
    message
}

pub fn grib1(index: usize, size: usize) -> Vec<u8> {
    let ([.., parameter], hectopascals, step, [year, month, day, hour], rows) = field(index, size);
    let grid = 8 + number(&ERA5[8..11]);
    let (data, points) = (grid + number(&ERA5[grid..grid + 3]), rows * COLUMNS);
    let mut message = ERA5[..data + 11].to_vec();
    let numbers = [
        (16, 1, parameter.into()),
        (18, 2, hectopascals),
        (20, 1, year - 2000),
        (21, 1, month),
        (22, 1, day),
        (23, 1, hour),
        (26, 1, step),
        (grid + 6, 2, COLUMNS),
        (grid + 8, 2, rows),
        (data, 3, points + 12),
        (data + 3, 1, 8),
        (data + 10, 1, 8),
    ];
    numbers.into_iter().for_each(|(at, width, value)| set(&mut message[at..at + width], value));
    close(message, points + 1, 4..7)
}

pub fn bufr(index: usize, _size: usize) -> Vec<u8> {
    let file = OBSERVATIONS[index % OBSERVATIONS.len()];
    let (mut message, [year, month, day, hour]) =
        (file[..number(&file[4..7])].to_vec(), cycle(index));
    if message[7] == 4 {
        set(&mut message[23..28], year << 24 | month << 16 | day << 8 | hour);
    }
    message
}
