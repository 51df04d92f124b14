//! Small code tables: centres, satellites, constituents and the words of ECMWF's MARS archive.
//!
//! `Codes` has a variant for each table of `data/codes.tsv`. `CentreLetters` are ecCodes' four
//! letters for a centre, and `Satellite` and `Instrument` the common tables C-5 and C-8.

use super::Text;

include!(concat!(env!("OUT_DIR"), "/codes.rs"));

pub const NCEP: u16 = 7;
pub const JMA: u16 = 34;
pub const DWD: u16 = 78;
pub const ECMWF: u16 = 98;

impl Codes {
    pub fn word(self, code: u16) -> Option<&'static str> {
        let rows = TABLES[self as usize];
        Some(rows[rows.binary_search_by_key(&code, |row| row.0).ok()?].1.within(TEXT))
    }
}

/// A centre as people name it: `98`, `ecmwf` or `ecmf`.
pub fn centre_named(name: &str) -> Option<u16> {
    let name = name.trim().to_lowercase();
    let known = [("ncep", NCEP), ("jma", JMA), ("dwd", DWD), ("ecmwf", ECMWF)];
    let lettered = CENTRE_LETTERS.iter().map(|(code, letters)| (letters.within(TEXT), *code));
    let found = known.into_iter().chain(lettered).find(|(word, _)| *word == name);
    found.map(|(_, code)| code).or_else(|| name.parse().ok())
}
