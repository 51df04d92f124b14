//! Prints a level for people, as in `500 hPa`. `plain` reads the same text back.

use std::fmt;

use super::kind::Kind;
use super::{Level, Surface};
use crate::Decimal;
use crate::tables::levels::{Family, Takes};

pub(super) const NO_LEVEL: &str = "no level";

/// The power of ten, in SI units, of the unit that people use for this kind.
pub(super) fn spoken_power(kind: Kind) -> i16 {
    match kind.row().map(|row| row.words()[1]) {
        Some(after) if after.starts_with(" hPa") => 2,
        Some(" PVU") => -6,
        _ => 0,
    }
}

/// A value in the unit that people use, or `?` where it is missing.
pub(super) struct Spoken(pub(super) Surface);

impl fmt::Display for Spoken {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let spoken = |value: Decimal| value.shifted(-spoken_power(self.0.kind));
        match self.0.value.map(spoken) {
            Some(value) => value.fmt(out),
            None => out.write_str("?"),
        }
    }
}

/// A kind's words around some values.
pub(super) struct Phrase<V>(pub(super) Kind, pub(super) Option<V>);

impl<V: fmt::Display> fmt::Display for Phrase<V> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self(kind, values) = self;
        let Some([before, after]) = kind.row().map(|row| row.words()) else {
            let edition = if kind.family == Family::UnknownGrib1 { 1 } else { 2 };
            write!(out, "GRIB{edition} type {}", kind.code)?;
            return values.iter().try_for_each(|values| write!(out, " value {values}"));
        };
        let Some(values) = values else { return out.write_str(before.trim_end()) };
        out.write_str(before)?;
        values.fmt(out)?;
        out.write_str(after)
    }
}

impl fmt::Display for Surface {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let shows_value = self.value.is_some() || self.kind.takes() == Takes::Needed;
        Phrase(self.kind, shows_value.then_some(Spoken(*self))).fmt(out)
    }
}

/// The text parses back to an equal level, with no need to know the centre.
impl fmt::Display for Level {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.surfaces {
            [None, None] => out.write_str(NO_LEVEL),
            [Some(only), None] => only.fmt(out),
            [None, Some(second)] => write!(out, "{NO_LEVEL} to {second}"),
            [Some(first), Some(second)] if second.kind.is_group() => {
                write!(out, "{first}: {second}")
            }
            [Some(first), Some(second)]
                if first.kind == second.kind && first.value.or(second.value).is_some() =>
            {
                let (top, bottom) = (Spoken(first), Spoken(second));
                Phrase(first.kind, Some(format_args!("{top}-{bottom}"))).fmt(out)
            }
            [Some(first), Some(second)] => write!(out, "{first} to {second}"),
        }
    }
}
