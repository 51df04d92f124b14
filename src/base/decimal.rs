//! Exact decimal numbers, so that a level of 0.1 m never prints as 0.10000000149.

use std::cmp::Ordering;
use std::fmt;

/// An exact decimal number: an integer times a power of ten.
///
/// Equal numbers compare and hash alike, however a file scaled them.
///
/// ```
/// use gribnote::Decimal;
/// assert_eq!(Decimal::new(100, -3), Decimal::new(1, -1));
/// assert_eq!(Decimal::new(100, -3).to_string(), "0.1");
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Decimal {
    // Holds no trailing zero, which makes the derived equality numeric.
    digits: i64,
    exponent: i16,
}

/// Typed numbers stay within this power of ten; GRIB2 scale factors reach 127.
const MOST_TYPED_EXPONENT: i32 = 200;

impl Decimal {
    pub(crate) const ZERO: Self = Self { digits: 0, exponent: 0 };

    /// The number `digits` × 10^`exponent`.
    pub const fn new(mut digits: i64, mut exponent: i16) -> Self {
        if digits == 0 {
            return Self::ZERO;
        }
        while digits % 10 == 0 && exponent < i16::MAX {
            digits /= 10;
            exponent += 1;
        }
        Self { digits, exponent }
    }

    /// The nearest binary floating-point number.
    pub fn to_f64(self) -> f64 {
        // Both operands are exact here, so the one operation rounds correctly.
        if self.digits.unsigned_abs() < 1 << 53 && self.exponent.unsigned_abs() <= 18 {
            let power = 10_u64.pow(self.exponent.unsigned_abs().into()) as f64;
            let digits = self.digits as f64;
            return if self.exponent < 0 { digits / power } else { digits * power };
        }
        format!("{}e{}", self.digits, self.exponent).parse().unwrap_or(f64::NAN)
    }

    /// Reads `-12.5` or `2e-06`. More than 18 significant digits are refused.
    pub(crate) fn parse(text: &str) -> Option<Self> {
        let (number, exponent) = match text.split_once(['e', 'E']) {
            Some((number, exponent)) => (number, i32::from(exponent.parse::<i16>().ok()?)),
            None => (text, 0),
        };
        let unsigned = number.strip_prefix(['-', '+']).unwrap_or(number);
        let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));
        let all = [whole, fraction].concat();
        if all.is_empty() || all.len() > 400 || !all.bytes().all(|byte| byte.is_ascii_digit()) {
            return None;
        }
        let significant = all.trim_end_matches('0');
        if significant.is_empty() {
            return Some(Self::ZERO);
        }
        let exponent = exponent - fraction.len() as i32 + (all.len() - significant.len()) as i32;
        let digits: i64 = significant.parse().ok().filter(|&digits| digits < 10_i64.pow(18))?;
        let signed = if number.starts_with('-') { -digits } else { digits };
        (exponent.abs() <= MOST_TYPED_EXPONENT).then(|| Self::new(signed, exponent as i16))
    }

    /// This number times 10^`power`.
    pub(crate) const fn shifted(self, power: i16) -> Self {
        Self::new(self.digits, self.exponent.saturating_add(power))
    }

    /// This number with the other sign.
    pub(crate) const fn negated(self) -> Self {
        Self::new(self.digits.saturating_neg(), self.exponent)
    }

    /// The digits, with no trailing zero, and the power of ten that multiplies them.
    pub(crate) const fn parts(self) -> (i64, i16) {
        (self.digits, self.exponent)
    }

    /// The integer that this number is, if it is one that fits.
    pub(crate) fn to_integer(self) -> Option<i64> {
        self.digits.checked_mul(10_i64.checked_pow(u32::try_from(self.exponent).ok()?)?)
    }

    /// The nearest integer, with halves away from zero, if it fits.
    pub(crate) fn rounded(self) -> Option<i64> {
        if self.exponent >= 0 {
            return self.to_integer();
        }
        let Some(divisor) = 10_i128.checked_pow(self.exponent.unsigned_abs().into()) else {
            return Some(0);
        };
        let digits = i128::from(self.digits);
        i64::try_from((digits + digits.signum() * divisor / 2) / divisor).ok()
    }

    /// The exact sum, if its digits fit.
    pub(crate) fn checked_add(self, other: Self) -> Option<Self> {
        let exponent = self.exponent.min(other.exponent);
        let digits = |number: Self| number.shifted(exponent.saturating_neg()).to_integer();
        Some(Self::new(digits(self)?.checked_add(digits(other)?)?, exponent))
    }

    /// Where the leading digit stands.
    fn magnitude(self) -> i32 {
        self.digits.unsigned_abs().checked_ilog10().unwrap_or(0) as i32 + i32::from(self.exponent)
    }
}

impl From<i64> for Decimal {
    fn from(integer: i64) -> Self {
        Self::new(integer, 0)
    }
}

impl Ord for Decimal {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        let aligned = |number: &Self, exponent: i16| {
            let power = 10_i64.checked_pow(number.exponent.abs_diff(exponent).into())?;
            number.digits.checked_mul(power)
        };
        let least = self.exponent.min(other.exponent);
        match aligned(self, least).zip(aligned(other, least)) {
            Some((own, others)) => own.cmp(&others),
            None => self.cmp_by_magnitude(other),
        }
    }
}

impl Decimal {
    #[cold]
    fn cmp_by_magnitude(&self, other: &Self) -> Ordering {
        let sign = self.digits.signum();
        sign.cmp(&other.digits.signum()).then_with(|| {
            let size = self.magnitude().cmp(&other.magnitude()).then_with(|| {
                // With equal magnitudes the exponents differ by at most 18.
                let least = self.exponent.min(other.exponent);
                let aligned = |number: &Self| {
                    u128::from(number.digits.unsigned_abs())
                        * 10_u128.pow(number.exponent.abs_diff(least).into())
                };
                aligned(self).cmp(&aligned(other))
            });
            if sign < 0 { size.reverse() } else { size }
        })
    }
}

impl PartialOrd for Decimal {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Decimal {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write_to(out)
    }
}

impl Decimal {
    /// Prints it, which for a `String` spares the formatting machinery.
    #[inline]
    pub(crate) fn write_to<W: fmt::Write>(self, out: &mut W) -> fmt::Result {
        let zeros = |out: &mut W, n| (0..n).try_for_each(|_| out.write_str("0"));
        let mut buffer = itoa::Buffer::new();
        let digits = buffer.format(self.digits.unsigned_abs());
        let places = usize::from(self.exponent.unsigned_abs());
        if self.digits < 0 {
            out.write_str("-")?;
        }
        if self.exponent >= 0 {
            out.write_str(digits)?;
            zeros(out, places)
        } else if places < digits.len() {
            let (whole, fraction) = digits.split_at(digits.len() - places);
            [whole, ".", fraction].iter().try_for_each(|part| out.write_str(part))
        } else {
            out.write_str("0.")?;
            zeros(out, places - digits.len())?;
            out.write_str(digits)
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn prints_the_shortest_exact_form() {
        let cases = [(5, 4, "50000"), (-2, -6, "-0.000002"), (26312, -2, "263.12"), (0, -9, "0")];
        for (digits, exponent, text) in cases {
            assert_eq!(Decimal::new(digits, exponent).to_string(), text);
        }
    }

    #[test]
    fn refuses_what_is_not_a_number() {
        for text in ["", ".", "-", "1.2.3", "1e", "1e999", "--1", "0x10", "1234567890123456789"] {
            assert_eq!(Decimal::parse(text), None, "{text}");
        }
    }

    #[test]
    fn rounds_halves_away_from_zero() {
        let rounded = |text| Decimal::parse(text).unwrap().rounded();
        assert_eq!(
            [rounded("2.5"), rounded("-2.5"), rounded("2.49")],
            [Some(3), Some(-3), Some(2)]
        );
        assert_eq!([rounded("1e-100"), rounded("1e100")], [Some(0), None]);
    }

    #[test]
    fn reads_back_what_it_prints_and_orders_like_floats() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut any = || Decimal::new(random.i64(-99_999..99_999), random.i16(-30..30));
        for _ in 0..5000 {
            let (a, b) = (any(), any());
            assert_eq!(Decimal::parse(&a.to_string()), Some(a));
            assert_eq!(a.to_string().parse(), Ok(a.to_f64()));
            assert_eq!(Some(a.cmp(&b)), a.to_f64().partial_cmp(&b.to_f64()));
        }
    }
}
