//! C's `%g`, which wgrib2's inventories use for every number.

use std::fmt::{self, Write};

/// Prints a number as `printf("%g")` does: six significant digits, and no trailing zeros.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PercentG(pub(crate) f64);

const DIGITS: i32 = 6;

impl fmt::Display for PercentG {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let size = self.0.abs();
        if self.0.is_sign_negative() {
            out.write_str("-")?;
        }
        if !size.is_finite() {
            return out.write_str(if size.is_nan() { "nan" } else { "inf" });
        }
        if size < 1e6 && f64::from(size as u32) == size {
            return out.write_str(itoa::Buffer::new().format(size as u32));
        }
        let mut scientific = Short::default();
        write!(scientific, "{size:.5e}")?;
        let (mantissa, exponent) = scientific.text().split_once('e').ok_or(fmt::Error)?;
        let exponent: i32 = exponent.parse().map_err(|_| fmt::Error)?;
        let mantissa = mantissa.trim_end_matches('0').trim_end_matches('.');
        if (-4..DIGITS).contains(&exponent) {
            let fraction = mantissa.len().saturating_sub("1.".len()) as i32;
            write!(out, "{size:.*}", (fraction - exponent).max(0) as usize)
        } else {
            write!(out, "{mantissa}e{exponent:+03}")
        }
    }
}

/// Room on the stack for `1.23456e-308`.
#[derive(Default)]
struct Short {
    bytes: [u8; 16],
    length: usize,
}

impl Short {
    fn text(&self) -> &str {
        str::from_utf8(&self.bytes[..self.length]).unwrap_or_default()
    }
}

impl Write for Short {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        let end = self.length + text.len();
        self.bytes.get_mut(self.length..end).ok_or(fmt::Error)?.copy_from_slice(text.as_bytes());
        self.length = end;
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn prints_as_c_does() {
        let cases = [
            (0.0, "0"),
            (-20.0, "-20"),
            (0.995_f32.into(), "0.995"),
            (263.15, "263.15"),
            (0.0001, "0.0001"),
            (0.000_012_345_678, "1.23457e-05"),
            (123_456.5, "123456"),
            (999_999.5, "1e+06"),
            (1_000_005.0, "1e+06"),
            (1_000_015.0, "1.00002e+06"),
            (99.999_99, "100"),
            (9.999e20, "9.999e+20"),
            (-1e-300, "-1e-300"),
            (f64::NEG_INFINITY, "-inf"),
        ];
        for (number, text) in cases {
            assert_eq!(PercentG(number).to_string(), text);
        }
    }
}
