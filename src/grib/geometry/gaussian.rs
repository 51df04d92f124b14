//! Gaussian latitudes: the zeros of a Legendre polynomial, each found at a bounded cost.

use std::f64::consts::PI;

/// The first zeros of the Bessel function J0, where McMahon's series is not yet exact.
const BESSEL_ZEROS: [f64; 5] = [
    2.404_825_557_695_773,
    5.520_078_110_286_311,
    8.653_727_912_911_013,
    11.791_534_439_014_281,
    14.930_917_708_487_787,
];
/// From this degree on, the estimate alone is within 1e-9 degrees.
const HIGHEST_REFINED: u64 = 256;

/// The latitude of a row, counted from 0 in the north, with `parallels` rows in each hemisphere.
pub fn latitude(parallels: u32, row: u64) -> f64 {
    let degree = 2 * u64::from(parallels);
    if row >= degree / 2 {
        return -latitude(parallels, (degree - 1).saturating_sub(row));
    }
    let bessel = BESSEL_ZEROS.get(row as usize).copied().unwrap_or_else(|| {
        let beta = (row as f64 + 0.75) * PI;
        let small = 1.0 / (8.0 * beta);
        beta + small - 124.0 / 3.0 * small.powi(3) + 120_928.0 / 15.0 * small.powi(5)
    });
    // Olver's expansion of the colatitude.
    let order = degree as f64 + 0.5;
    let angle = bessel / order;
    let mut colatitude = angle + (angle / angle.tan() - 1.0) / (8.0 * angle * order * order);
    if degree <= HIGHEST_REFINED {
        for _ in 0..3 {
            colatitude -= newton_step(degree, colatitude);
        }
    }
    90.0 - colatitude.to_degrees()
}

fn newton_step(degree: u64, colatitude: f64) -> f64 {
    let (sin, cos) = colatitude.sin_cos();
    let (before, value) = (2..=degree).fold((1.0, cos), |(before, value), n| {
        let n = n as f64;
        (value, ((2.0 * n - 1.0) * cos * value - (n - 1.0) * before) / n)
    });
    value * sin / (degree as f64 * (cos * value - before))
}

/// The row at a latitude that a file has rounded, if there is one.
pub fn row_at(parallels: u32, stated: f64) -> Option<u64> {
    let rows = 2.0 * f64::from(parallels);
    let spacing = 180.0 / (rows + 0.5);
    let row = ((90.0 - stated) / spacing - 0.75).round().clamp(0.0, rows - 1.0) as u64;
    // Some writers state the pole for the row next to it.
    ((latitude(parallels, row) - stated).abs() < spacing / 4.0 || stated.abs() == 90.0)
        .then_some(row)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_latitude_is_a_zero_of_the_polynomial() {
        for parallels in [1, 2, 47, 128, 129, 640] {
            for row in 0..2 * u64::from(parallels) {
                let found = latitude(parallels, row);
                let error = newton_step(2 * u64::from(parallels), (90.0 - found).to_radians());
                assert!(error.to_degrees().abs() < 1e-8, "N{parallels} row {row}: {error}");
                assert_eq!(row_at(parallels, (found * 1e3).trunc() / 1e3), Some(row));
            }
        }
    }
}
