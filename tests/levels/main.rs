//! Levels through the public API: each row of each table, typed text, filters and properties.

mod dballe;
mod dballe_2007;
mod filter;
mod grib;
mod ncep;
mod properties;
mod typed;
mod wxp;

use gribnote::Level;

#[track_caller]
fn level(text: &str) -> Level {
    text.parse().unwrap_or_else(|error| panic!("{text}: {error}"))
}

/// The model's content, as in `100=50000 1`: each surface's code, and its value in SI units.
fn surfaces(level: Level) -> String {
    let each = [level.first(), level.second()].into_iter().flatten().map(|surface| {
        let value = surface.value().map(|value| format!("={value}"));
        format!("{}{}", surface.code(), value.unwrap_or_default())
    });
    each.collect::<Vec<_>>().join(" ")
}

/// Checks that a notation reads `text` as these surfaces, and writes them as `text`.
#[track_caller]
fn check_row(notation: gribnote::Notation, text: &str, expected: &str) -> Level {
    let read = level(&format!("{notation}:{text}"));
    assert_eq!(surfaces(read), expected, "{notation}:{text}");
    assert_eq!(read.write(notation).as_deref(), Ok(text), "{notation}");
    read
}

#[track_caller]
fn check_refused(text: &str) {
    let error = text.parse::<Level>().expect_err(text);
    assert!(!error.suggestions().is_empty(), "{text}: {error}");
    error.suggestions().iter().for_each(|form| _ = level(form));
}
