//! The columns that need a field's values.

use super::column::*;
use crate::Decimal;
use crate::grib::values::Statistics;
use crate::record::Record;

/// As many as `grib_ls` prints. It hides the noise of scaling, so that 0.3 equals 0.3.
const DIGITS: i32 = 10;

pub(super) const STATISTICS: &[Column] = columns! {
    Values {
        min: Number, "The field's least value.", |r, _| statistic(r, |all| all.min);
        max: Number, "The field's greatest value.", |r, _| statistic(r, |all| all.max);
        mean: Number, "The mean of the values, with every point weighing the same.", |r, _| statistic(r, |all| all.mean);
        std_dev: Number, "The standard deviation of the values.", |r, _| statistic(r, |all| all.std_dev);
        missing: Integer, "How many points have no value.", |r, _| integer(r.values()?.missing?);
        digest: Text, "A hash of the packing, bitmap and data sections, the same in every release.", |r, s| shown(format_args!("{:016x}", r.values()?.digest), s);
    }
};

fn statistic<'a>(record: &Record<'_>, pick: fn(&Statistics) -> f64) -> Cell<'a> {
    number(Some(rounded(pick(record.values()?.statistics.as_ref()?))))
}

fn rounded(number: f64) -> Decimal {
    if number == 0.0 {
        return Decimal::ZERO;
    }
    let exponent = number.abs().log10().floor() as i32 + 1 - DIGITS;
    // In two steps, since one power of ten may be beyond a float where the product is not.
    let scaled = number * 10_f64.powi(-exponent / 2) * 10_f64.powi(-exponent + exponent / 2);
    Decimal::new(scaled.round() as i64, exponent as i16)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn statistics_keep_ten_digits() {
        assert_eq!(rounded(0.1 * 3.0), Decimal::new(3, -1));
        assert_eq!(rounded(-260.362_274_169_921_9), Decimal::new(-2_603_622_742, -7));
        assert_eq!(rounded(999.999_999_999), Decimal::new(1, 3));
        assert_eq!(rounded(2.5e-305), Decimal::new(25, -306));
        assert_eq!(rounded(1.5e308), Decimal::new(15, 307));
    }
}
