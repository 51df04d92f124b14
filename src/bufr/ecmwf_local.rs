//! ECMWF's section 2: the key under which its report database (RDB) files a message.

use super::Header;
use crate::base::decimal::Decimal;
use crate::base::time::Stated;

const ECMWF: u16 = 98;

/// ECMWF's RDB key.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct EcmwfLocal<'a> {
    pub rdb_type: u8,
    pub rdb_subtype: u16,
    pub observed: Stated,
    /// The station of a single conventional report.
    pub ident: Option<&'a str>,
    /// The satellite (code table 001007) of a satellite message.
    pub satellite: Option<u16>,
    /// A single report's place, or one corner of the box around several.
    pub latitude: Option<Decimal>,
    pub longitude: Option<Decimal>,
    /// The box's opposite corner.
    pub latitude2: Option<Decimal>,
    pub longitude2: Option<Decimal>,
}

impl<'a> EcmwfLocal<'a> {
    /// Reads a section 2 that follows its length, if it is ECMWF's 52-octet key.
    pub(super) fn parse(body: &'a [u8], header: &Header<'_>) -> Option<Self> {
        let key: &[u8; 49] = body.try_into().ok().filter(|_| header.centre == ECMWF)?;
        let word = |at: usize| u32::from_be_bytes([key[at], key[at + 1], key[at + 2], key[at + 3]]);
        let pair = |at: usize| u16::from_be_bytes([key[at], key[at + 1]]);
        let degrees = |shifted: u32, reach: i64| {
            let value = i64::from(shifted) - reach;
            (value <= reach).then(|| Decimal::new(value, -5))
        };
        let longitude = |at| degrees(word(at) >> 6, 18_000_000);
        let latitude = |at| degrees(word(at) >> 7, 9_000_000);

        let (rdb_type, short_subtype) = (key[1], key[2]);
        let from_satellite = matches!(rdb_type, 2 | 3 | 8 | 12 | 30);
        let has_box = from_satellite || header.subsets > 1;
        // The count of reports, which the satellite follows, takes one octet or two.
        let wide_count = header.subsets > 255 || matches!(short_subtype, 31 | 121..=130 | 255);
        let ident = str::from_utf8(&key[16..24]).ok().map(|text| text.trim_matches([' ', '\0']));
        let clock = word(4);
        Some(Self {
            rdb_type,
            rdb_subtype: if short_subtype == 255 { pair(46) } else { short_subtype.into() },
            observed: Stated {
                year: i32::from(pair(3) >> 4),
                month: key[4] & 15,
                day: (clock >> 18 & 63) as u8,
                hour: (clock >> 13 & 31) as u8,
                minute: (clock >> 7 & 63) as u8,
                second: (clock >> 1 & 63) as u8,
            },
            ident: ident.filter(|text| !has_box && !text.is_empty()),
            satellite: from_satellite.then(|| pair(if wide_count { 26 } else { 25 })),
            latitude: latitude(12),
            longitude: longitude(8),
            latitude2: latitude(20).filter(|_| has_box),
            longitude2: longitude(16).filter(|_| has_box),
        })
    }
}
