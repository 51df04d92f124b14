//! The `.idx` lines that byte-range downloads read: wgrib2's for GRIB2, and wgrib's for GRIB1.

mod wgrib;
mod wgrib2;

use crate::base::text::{put, put_integer};
use crate::record::{Body, Memo, Record};

pub fn write(record: &Record<'_>, memo: &mut Memo, out: &mut String) {
    record.place.write_number(out);
    out.push(':');
    put_integer(out, record.place.frame.offset);
    out.push_str(":d=");
    let time = record.stated_time();
    if record.grib1().is_none() {
        two_digits(time.year / 100, out);
    }
    for part in [time.year.rem_euclid(100), time.month.into(), time.day.into(), time.hour.into()] {
        two_digits(part, out);
    }
    out.push(':');
    match record.body {
        Body::Grib1(field) => wgrib::write(record, &field.product, memo, out),
        Body::Grib2(field) => wgrib2::write(record, field, memo, out),
        // No peer indexes BUFR, so this only keeps the shape of the line.
        Body::Bufr(report) => {
            record.write_code(out);
            out.push(':');
            record.level().inspect(|level| put!(out, "{level}"));
            put!(out, ":{} subsets:", report.header.subsets);
        }
    }
}

#[inline(always)]
fn two_digits(number: i32, out: &mut String) {
    // The mask tells the compiler that a digit is one byte of UTF-8.
    let digit = |value: u8| char::from(b'0' | value & 15);
    match u8::try_from(number) {
        Ok(number @ ..100) => {
            out.push(digit(number / 10));
            out.push(digit(number % 10));
        }
        _ => put_integer(out, number),
    }
}
