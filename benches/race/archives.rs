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

/// The nth message of a GRIB2 archive whose messages have about this size.
pub fn grib2(index: usize, size: usize) -> Vec<u8> {
    let ([category, parameter, _], hectopascals, step, [year, month, day, hour], rows) =
        field(index, size);
    let next = |at: usize| at + number(&GFS[at..at + 4]);
    let (grid, points) = (next(16), rows * COLUMNS);
    let (product, packing) = (next(grid), next(next(grid)));
    let data = next(next(packing));
    let mut message = GFS[..data + 5].to_vec();
    let numbers = [
        (28, 2, year),
        (30, 1, month),
        (31, 1, day),
        (32, 1, hour),
        (grid + 6, 4, points),
        (grid + 30, 4, COLUMNS),
        (grid + 34, 4, rows),
        (product + 9, 1, category.into()),
        (product + 10, 1, parameter.into()),
        (product + 18, 4, step),
        (product + 22, 1, 100),
        (product + 24, 4, hectopascals * 100),
        (packing + 5, 4, points),
        (packing + 19, 1, 8),
        (data, 4, points + 5),
    ];
    numbers.into_iter().for_each(|(at, width, value)| set(&mut message[at..at + width], value));
    close(message, points, 8..16)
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
