//! A grid's resolution in a few words.

use super::bounds::rounded;
use super::definition::{Spacing, Unit};

/// `0.25 degrees`, `3 km`, `0.125 x 0.08333 degrees`.
pub fn resolution(spacing: Spacing) -> String {
    let steps = || spacing.x.into_iter().chain(spacing.y);
    let (scale, unit) = match spacing.unit {
        Unit::Degrees => (1.0, "degrees"),
        Unit::Metres if steps().all(|metres| metres >= 1e3) => (1e-3, "km"),
        Unit::Metres => (1.0, "m"),
    };
    let four_digits = |step: f64| rounded(step, 3 - step.log10().floor() as i32).to_string();
    let mut steps: Vec<_> = steps().map(|step| four_digits(step * scale)).collect();
    steps.dedup();
    let unit = if steps == ["1"] && spacing.unit == Unit::Degrees { "degree" } else { unit };
    format!("{} {unit}", steps.join(" x "))
}
