//! Widens what a few good days showed into a norm that all real weather meets, and that a wrong
//! unit, a marker among the values or a lost part does not. docs/expectations.md has the method.

use crate::qa::expect::norm::{Changes, Constant, Norm};
use crate::qa::physics::{Anchor, Envelope};
use crate::qa::state::kind::Description;
use crate::qa::state::sample::Sample;

/// Just under 9999, the commonest marker for a missing value.
const BELOW_MARKER: f64 = 9000.0;

/// The least and the greatest of some numbers.
#[derive(Clone, Copy, Default)]
struct Span(Option<[f64; 2]>);

impl Span {
    fn add(&mut self, number: f32) {
        let number = f64::from(number);
        if number.is_finite() {
            self.0 =
                Some(self.0.map_or([number; 2], |[low, high]| [low.min(number), high.max(number)]));
        }
    }
}

/// What one kind of field was like.
#[derive(Default)]
pub struct Experience {
    values: Span,
    peaks: Span,
    missing: Span,
    count: u64,
    cycles: u64,
    last_cycle: Option<i64>,
    constants: u64,
    has_zeros: bool,
    /// The first field's digest, and whether any other had another.
    digest: Option<(u64, bool)>,
    pub repeats_cycles: bool,
    pub repeats_steps: bool,
}

/// Rounds away from the middle of a range to two digits, so that like fields share one norm.
fn rounded(bound: f64, away: fn(f64) -> f64) -> f64 {
    if bound == 0.0 {
        return 0.0;
    }
    let power = bound.abs().log10().floor() as i32 - 1;
    // Through text, since a product with a power of ten is seldom the nearest number.
    format!("{}e{power}", away(bound / 10_f64.powi(power))).parse().unwrap_or(bound)
}

pub fn anchored(anchor: Anchor, low: f64, high: f64) -> Option<[f64; 2]> {
    Some(match anchor {
        Anchor::Temperature { is_near_ground, is_plain } if low > 100.0 => {
            // The records near the ground are 184 and 330 K. Skin gets hotter, and the mesosphere colder.
            let [coldest, hottest] = if is_near_ground { [170.0, 350.0] } else { [130.0, 380.0] };
            let is_usual = is_plain && coldest + 5.0 < low && high < hottest - 20.0;
            let [from, to] = [low * 0.7, high * 1.3];
            if is_usual { [from.max(coldest), to.min(hottest)] } else { [from, to] }
        }
        Anchor::Pressure if low > 0.0 => [low * 0.8, high * 1.15],
        Anchor::Height(metre) => {
            let margin = (1300.0 * metre).max(0.15 * high.abs());
            [low - margin, high + margin]
        }
        _ => return None,
    })
}

/// The range of a quantity that the weather can multiply, or take away.
fn unanchored(
    envelope: Option<Envelope>,
    is_episodic: bool,
    low: f64,
    high: f64,
) -> Option<[f64; 2]> {
    let size = low.abs().max(high.abs());
    let factor = match envelope {
        Some(Envelope { is_bounded: true, .. }) => 1.5,
        Some(_) => 4.0,
        None if size == 0.0 => return None,
        None if low > 0.7 * high => return Some([low / 5.0, high * 5.0]),
        None if is_episodic || low == 0.0 || high == 0.0 => 1000.0,
        None => 30.0,
    };
    let is_clear_of_marker = size * 3.0 <= BELOW_MARKER;
    let reach = if is_clear_of_marker { (size * factor).min(BELOW_MARKER) } else { size * factor };
    let Some(Envelope { least, greatest, is_bounded }) = envelope else {
        return Some([-reach, reach]);
    };
    let top = reach.max(greatest * if is_bounded { 1.5 } else { 1.0 });
    // Packing and spectral models undershoot a little below zero.
    let undershoot = top
        * if is_bounded {
            0.2
        } else if low == 0.0 && high > 0.0 {
            0.001
        } else {
            0.01
        };
    let has_floor = least == 0.0 && low >= -0.1 * size;
    Some([
        if has_floor {
            (4.0 * low).min(-undershoot)
        } else if least < 0.0 {
            least.min(-reach)
        } else {
            -top
        },
        top,
    ])
}

impl Experience {
    pub fn add(&mut self, time: i64, sample: &Sample) {
        self.values.add(sample.least);
        self.values.add(sample.greatest);
        self.peaks.add(sample.greatest);
        self.missing.add(sample.missing);
        self.count += 1;
        self.cycles += u64::from(self.last_cycle.replace(time) != Some(time));
        self.constants += u64::from(sample.is_constant());
        self.has_zeros |= sample.has_zeros();
        let (first, has_changed) = self.digest.get_or_insert((sample.digest, false));
        *has_changed |= *first != sample.digest;
    }

    fn missing(&self, description: &Description) -> Option<[f64; 2]> {
        let [low, high] = self.missing.0.filter(|_| !description.is_conditional())?;
        if high == 0.0 {
            return Some([0.0; 2]);
        }
        // Snow and ice come and go, and some centres mask where there is none.
        if description.is_episodic() && description.is_slow() || high == 100.0 {
            return None;
        }
        let swing = 3.0 * (high - low);
        let least = if high < 10.0 { 0.0 } else { low * 0.75 - swing };
        Some([least.max(0.0).floor(), (high + (100.0 - high) / 4.0 + swing).min(100.0).ceil()])
    }

    fn changes(&self, description: &Description) -> Option<Changes> {
        let is_same = self.digest.is_some_and(|(_, has_changed)| !has_changed);
        // Three days alike do not show that sea ice or vegetation will never change.
        let is_nameless = description.title.is_empty() && self.cycles > 2 && self.constants == 0;
        Some(match () {
            _ if is_same && (description.is_fixed() || is_nameless) => Changes::Never,
            _ if self.repeats_cycles || description.is_slow() || description.is_fixed() => {
                Changes::Sometimes
            }
            _ if self.cycles < 2 && !description.is_weather() => return None,
            _ if self.constants == self.count && !description.is_weather() => Changes::Sometimes,
            _ if self.repeats_steps || self.count == self.cycles => Changes::EachCycle,
            _ => Changes::Always,
        })
    }

    pub fn norm(&self, description: &Description) -> Norm {
        let changes = self.changes(description);
        let digest =
            self.digest.filter(|_| changes == Some(Changes::Never)).map(|(digest, _)| digest);
        let norm = Norm { missing: self.missing(description), changes, digest, ..Norm::default() };
        let Some([low, high]) = self.values.0 else { return norm };
        let comes_and_goes = description.is_episodic() || description.is_slow();
        let anchored = description.anchor().and_then(|anchor| anchored(anchor, low, high));
        // Whatever rests on zero somewhere may one day do so everywhere.
        let is_steady = description.is_weather() && description.is_smooth()
            || anchored.is_some() && !description.is_episodic()
            || description.never_vanishes()
            || !comes_and_goes && low != 0.0 && high != 0.0;
        let constant = match self.constants {
            0 if is_steady && low < high => Constant::Never,
            all if all == self.count && all > 1 && low == high && low != 0.0 && !comes_and_goes => {
                Constant::Always
            }
            _ => Constant::Sometimes,
        };
        let range = match constant {
            Constant::Always => Some([low - low.abs() / 100.0, high + high.abs() / 100.0]),
            _ => anchored.filter(|_| !description.is_conditional()).or_else(|| {
                unanchored(description.envelope(), description.is_episodic(), low, high)
            }),
        };
        let is_pressure = description.units == "Pa" && low > 0.0 && !description.is_episodic();
        let has_peak = anchored.is_none() && (description.never_vanishes() || is_pressure);
        let peak =
            self.peaks.0.map(|[least, _]| least / 20.0).filter(|&peak| has_peak && peak > 0.0);
        Norm {
            range: range.map(|[low, high]| [rounded(low, f64::floor), rounded(high, f64::ceil)]),
            least_peak: peak.map(|peak| rounded(peak, f64::floor)),
            constant: Some(constant),
            is_smooth: !self.has_zeros && constant == Constant::Never && !description.is_episodic(),
            ..norm
        }
    }
}
