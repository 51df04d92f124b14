//! Writes GRIB2 fields in simple packing, with invented weather. The state benchmark uses it too.

use chrono::{DateTime, Datelike, Timelike};

pub const HOUR: i64 = 3600;
pub const DAY: i64 = 24 * HOUR;

#[derive(Clone)]
pub struct Field {
    pub centre: u16,
    pub process: u8,
    /// The discipline, the category and the number.
    pub code: [u8; 3],
    /// The type and the value.
    pub level: (u8, u32),
    pub time: i64,
    /// In hours.
    pub step: i64,
    /// The statistic's code, and its length in hours.
    pub interval: Option<(u8, i64)>,
    pub member: Option<u8>,
    pub columns: u32,
    pub west: u32,
    /// Row by row, with NaN where there is none.
    pub values: Vec<f64>,
}

fn date(time: i64) -> Vec<u8> {
    let time = DateTime::from_timestamp(time, 0).unwrap();
    let rest = [time.month(), time.day(), time.hour(), time.minute(), 0].map(|part| part as u8);
    [&(time.year() as u16).to_be_bytes()[..], &rest].concat()
}

fn words(numbers: &[u32]) -> Vec<u8> {
    numbers.iter().flat_map(|number| number.to_be_bytes()).collect()
}

impl Field {
    fn grid(&self) -> Vec<u8> {
        let (points, degree) = (self.values.len() as u32, 1_000_000);
        let (columns, rows, west) = (self.columns, points / self.columns, self.west * degree);
        let first = words(&[columns, rows, 0, u32::MAX, 60 * degree, west]);
        let last = words(&[(61 - rows) * degree, west + (columns - 1) * degree, degree, degree]);
        [&[0][..], &words(&[points]), &[0, 0, 0, 0, 6], &[0; 15], &first, &[48], &last, &[0]]
            .concat()
    }

    fn product(&self) -> Vec<u8> {
        let template = [[0, 1], [8, 11]][usize::from(self.interval.is_some())]
            [usize::from(self.member.is_some())];
        let start = self.step - self.interval.map_or(0, |(_, length)| length);
        let mut octets =
            vec![0, 0, 0, template, self.code[1], self.code[2], 2, 0, self.process, 0, 0, 0, 1];
        octets.extend(
            [&words(&[start as u32])[..], &[self.level.0, 0], &words(&[self.level.1]), &[255; 6]]
                .concat(),
        );
        octets.extend(self.member.into_iter().flat_map(|member| [3, member, 30]));
        if let Some((statistic, length)) = self.interval {
            let range = [
                &[1, 0, 0, 0, 0, statistic, 2, 1][..],
                &words(&[length as u32]),
                &[255, 0, 0, 0, 0],
            ];
            octets.extend([date(self.time + self.step * HOUR), range.concat()].concat());
        }
        octets
    }

    /// Sections 5, 6 and 7.
    fn data(&self) -> [Vec<u8>; 3] {
        let present: Vec<_> = self.values.iter().copied().filter(|value| !value.is_nan()).collect();
        let least = present.iter().copied().reduce(f64::min).unwrap_or(0.0) as f32;
        let span = present.iter().map(|value| value - f64::from(least)).fold(0.0, f64::max);
        let is_constant = present.iter().all(|value| *value == present[0]);
        let power = if is_constant { 0 } else { (span / 65535.0).log2().ceil() as i32 };
        let scale = (power.unsigned_abs() as u16 | u16::from(power < 0) << 15).to_be_bytes();
        let bits = if is_constant { 0 } else { 16 };
        let packing = [
            &words(&[present.len() as u32])[..],
            &[0, 0],
            &least.to_be_bytes(),
            &scale,
            &[0, 0, bits, 0],
        ];
        let octet = |points: &[f64]| {
            (0..points.len()).map(|at| u8::from(!points[at].is_nan()) << (7 - at)).sum()
        };
        let bitmap = match present.len() == self.values.len() {
            true => vec![255],
            false => [0].into_iter().chain(self.values.chunks(8).map(octet)).collect(),
        };
        let packed = |value: &f64| {
            (((value - f64::from(least)) / 2_f64.powi(power)).round() as u16).to_be_bytes()
        };
        [
            packing.concat(),
            bitmap,
            present.iter().filter(|_| !is_constant).flat_map(packed).collect(),
        ]
    }

    pub fn message(&self) -> Vec<u8> {
        let origin =
            [&self.centre.to_be_bytes()[..], &[0, 0, 2, 1, 1], &date(self.time), &[0, 1]].concat();
        let [packing, bitmap, data] = self.data();
        let mut message = [&b"GRIB\0\0"[..], &[self.code[0], 2], &[0; 8]].concat();
        for (number, body) in [
            (1, origin),
            (3, self.grid()),
            (4, self.product()),
            (5, packing),
            (6, bitmap),
            (7, data),
        ] {
            message.extend([&words(&[body.len() as u32 + 5])[..], &[number], &body].concat());
        }
        message.extend(b"7777");
        let length = message.len() as u64;
        message[8..16].copy_from_slice(&length.to_be_bytes());
        message
    }
}

/// Smooth waves of about this mean and swing, other ones each time.
pub fn weather(random: &mut fastrand::Rng, points: usize, mean: f64, swing: f64) -> Vec<f64> {
    let [slow, quick] = [(); 2].map(|()| random.f64() * std::f64::consts::TAU);
    let wave = |at: f64| 0.7 * (at / 19.0 + slow).sin() + 0.3 * (at / 3.0 + quick).sin();
    (0..points).map(|at| mean + swing * wave(at as f64)).collect()
}
