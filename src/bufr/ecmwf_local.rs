//! ECMWF's section 2: the key under which its report database (RDB) files a message.

use super::Header;
use crate::base::decimal::Decimal;
use crate::base::time::Stated;

const ECMWF: u16 = 98;
/// The key's octets, after its section's length.
const KEY_LENGTH: usize = 49;
/// The length and the four first octets of section 3.
const BEFORE_DESCRIPTORS: usize = 7;

/// ECMWF's RDB key.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct EcmwfLocal<'a> {
    pub rdb_type: u8,
    pub rdb_subtype: u16,
    pub observed: Stated,
    /// When it entered the database.
    pub stored: Stated,
    /// How many reports a satellite message is said to hold.
    pub observations: Option<u16>,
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

/// What the middle of a key holds depends on its types, and on its message's count of reports.
struct Layout {
    from_satellite: bool,
    has_box: bool,
    /// The count of reports, which the satellite follows, takes one octet or two.
    wide_count: bool,
}

impl Layout {
    fn of(key: &[u8], subsets: u16) -> Self {
        let from_satellite = matches!(key[1], 2 | 3 | 8 | 12 | 30);
        let wide_count = subsets > 255 || matches!(key[2], 31 | 121..=130 | 255);
        Self { from_satellite, has_box: from_satellite || subsets > 1, wide_count }
    }
}

/// The key has only the day of the month, which is the first such day from the typical one on.
fn stored(clock: u32, typical: Stated) -> Stated {
    let [day, hour, minute, second] =
        [clock >> 26, clock >> 21 & 31, clock >> 15 & 63, clock >> 9 & 63].map(|part| part as u8);
    let (year, month) = match typical.month {
        month if day >= typical.day => (typical.year, month),
        12.. => (typical.year + 1, 1),
        month => (typical.year, month + 1),
    };
    Stated { year, month, day, hour, minute, second }
}

impl<'a> EcmwfLocal<'a> {
    /// Reads a section 2 that follows its length, if it is ECMWF's 52-octet key.
    pub(super) fn parse(body: &'a [u8], header: &Header<'_>) -> Option<Self> {
        let key: &[u8; KEY_LENGTH] = body.try_into().ok().filter(|_| header.centre == ECMWF)?;
        let word = |at: usize| u32::from_be_bytes([key[at], key[at + 1], key[at + 2], key[at + 3]]);
        let pair = |at: usize| u16::from_be_bytes([key[at], key[at + 1]]);
        let degrees = |shifted: u32, reach: i64| {
            let value = i64::from(shifted) - reach;
            (value <= reach).then(|| Decimal::new(value, -5))
        };
        let longitude = |at| degrees(word(at) >> 6, 18_000_000);
        let latitude = |at| degrees(word(at) >> 7, 9_000_000);

        let (rdb_type, short_subtype) = (key[1], key[2]);
        let Layout { from_satellite, has_box, wide_count } = Layout::of(key, header.subsets);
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
            stored: stored(word(35), header.reference_time),
            observations: from_satellite
                .then(|| if wide_count { pair(24) } else { key[24].into() }),
            ident: ident.filter(|text| !has_box && !text.is_empty()),
            satellite: from_satellite.then(|| pair(if wide_count { 26 } else { 25 })),
            latitude: latitude(12),
            longitude: longitude(8),
            latitude2: latitude(20).filter(|_| has_box),
            longitude2: longitude(16).filter(|_| has_box),
        })
    }
}

/// Makes the key of a message that was cut to `subsets` reports true again. `header` is the
/// original's, and `station` and the longitude and latitude in `place` are the first report's.
pub(super) fn restate(
    message: &mut [u8],
    header: &Header<'_>,
    subsets: u16,
    station: Option<&str>,
    place: [Option<Decimal>; 2],
) {
    let length = u16::try_from(message.len()).unwrap_or(u16::MAX);
    let end = header.descriptors_start - BEFORE_DESCRIPTORS;
    let key = &mut message[end - KEY_LENGTH..end];
    key[33..35].copy_from_slice(&length.to_be_bytes());
    let (old, new) = (Layout::of(key, header.subsets), Layout::of(key, subsets));
    if new.has_box {
        let satellite = if old.wide_count { [key[26], key[27]] } else { [key[25], key[26]] };
        let stated = [subsets.to_be_bytes(), satellite].concat();
        let stated = &stated[usize::from(!new.wide_count)..];
        key[24..24 + usize::from(old.wide_count) + 3].fill(0);
        return key[24..][..stated.len()].copy_from_slice(stated);
    }
    let fields = [(8, 18_000_000, 6), (12, 9_000_000, 7)];
    for (angle, (at, reach, spare_bits)) in place.into_iter().zip(fields) {
        let stated = angle.and_then(|angle| angle.shifted(5).rounded()?.checked_add(reach));
        // A longitude may run to 360.
        let stated = stated.map(|it| if at == 8 && it > 2 * reach { it - 2 * reach } else { it });
        let bits =
            stated.filter(|it| (0..=2 * reach).contains(it)).map_or(u32::MAX, |it| it as u32);
        key[at..at + 4].copy_from_slice(&(bits << spare_bits).to_be_bytes());
    }
    let ident = &mut key[16..33];
    ident.fill(b' ');
    ident.iter_mut().zip(station.unwrap_or_default().bytes().take(9)).for_each(|(at, it)| *at = it);
}
