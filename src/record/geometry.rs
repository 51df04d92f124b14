//! Where a record lies. Each thread works a grid out once, and remembers it by its octets.

use std::cell::RefCell;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use rustc_hash::FxHashMap;
use xxhash_rust::xxh3::xxh3_128_with_seed;

use super::{Body, Record};
use crate::Decimal;
use crate::grib::geometry::{Area, Bounds, Geometry, GridId, Section};

/// A thread forgets its grids when they weigh this much, which costs one miss for each in use.
const MOST_BYTES: usize = 8 << 20;
/// About what a geometry takes beside its lists: the outline, and proj4rs's state.
const BYTES_A_GRID: usize = 12 << 10;

thread_local! {
    static SEEN: RefCell<Seen> = RefCell::default();
}

#[derive(Default)]
struct Seen {
    /// The section of the last record, which nearly always is that of the next.
    last: Option<(Section<'static>, usize)>,
    last_octets: Vec<u8>,
    places: FxHashMap<u128, usize>,
    grids: Vec<Known>,
    bytes: usize,
}

struct Known {
    key: u128,
    geometry: Arc<Geometry>,
    sides: Option<Sides>,
    /// The last area asked for, and whether the grid overlaps it.
    verdict: Option<(Area, Option<bool>)>,
}

/// The least and greatest latitude, and the western and eastern longitude. Reports may give a
/// latitude and no longitude.
#[derive(Clone, Copy)]
pub struct Sides(pub [Option<Decimal>; 4]);

impl Hash for Sides {
    #[inline(always)]
    fn hash<H: Hasher>(&self, state: &mut H) {
        // No decimal is 0 times 10.
        let parts = self.0.map(|side| side.map_or((0, 1), Decimal::parts));
        parts.iter().for_each(|&(digits, _)| state.write_u64(digits as u64));
        state.write_u64(
            parts.iter().fold(0, |all, &(_, exponent)| all << 16 | u64::from(exponent as u16)),
        );
    }
}

/// A geometry that hashes as the octets that it was read from.
pub struct Keyed {
    key: u128,
    pub geometry: Arc<Geometry>,
}

impl Hash for Keyed {
    #[inline(always)]
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.key as u64);
        state.write_u64((self.key >> 64) as u64);
    }
}

impl Seen {
    #[inline]
    fn find(&mut self, section: Section<'_>) -> &mut Known {
        let at = match self.last {
            Some((last, at)) if section == (Section { octets: &self.last_octets, ..last }) => at,
            _ => self.turn_to(section),
        };
        &mut self.grids[at]
    }

    #[inline(never)]
    fn turn_to(&mut self, section: Section<'_>) -> usize {
        let Section { edition, centre, predefined, octets } = section;
        let seed = u64::from(centre) << 16 | u64::from(edition) << 8 | u64::from(predefined);
        let key = xxh3_128_with_seed(octets, seed);
        let at = self.places.get(&key).copied().unwrap_or_else(|| {
            if self.bytes > MOST_BYTES {
                *self = Self::default();
            }
            self.bytes += BYTES_A_GRID + 4 * octets.len();
            let geometry = Arc::new(Geometry::read(&section));
            let sides = geometry.bounds.map(|Bounds { south, north, west, east }| {
                Sides([south, north, west, east].map(|degrees| Some(millionths(degrees))))
            });
            self.grids.push(Known { key, geometry, sides, verdict: None });
            self.places.insert(key, self.grids.len() - 1);
            self.grids.len() - 1
        });
        octets.clone_into(&mut self.last_octets);
        self.last = Some((Section { edition, centre, predefined, octets: &[] }, at));
        at
    }
}

impl Record<'_> {
    #[inline]
    fn with_known<T>(&self, read: impl FnOnce(&mut Known) -> T) -> Option<T> {
        let (edition, predefined, octets) = match self.body {
            Body::Grib1(field) => match field.grid_section {
                Some(octets) => (1, 0, octets),
                None => (1, field.product.grid_number, &[][..]),
            },
            Body::Grib2(field) => (2, 0, field.head(3)),
            Body::Bufr(_) => return None,
        };
        let section = Section { edition, centre: self.centres().0, predefined, octets };
        Some(SEEN.with_borrow_mut(|seen| read(seen.find(section))))
    }

    /// Every GRIB field has one, even if its place is unknown.
    pub fn geometry(&self) -> Option<Arc<Geometry>> {
        self.with_known(|known| Arc::clone(&known.geometry))
    }

    pub fn grid_id(&self) -> Option<GridId> {
        self.with_known(|known| known.geometry.id)
    }

    #[inline]
    pub(super) fn keyed_geometry(&self) -> Option<Keyed> {
        self.with_known(|known| Keyed { key: known.key, geometry: Arc::clone(&known.geometry) })
    }

    #[inline]
    pub(super) fn sides(&self) -> Option<Sides> {
        match self.bufr() {
            Some(report) => {
                let all = report.contents?;
                Some(Sides([all.lat_min, all.lat_max, all.lon_min, all.lon_max]))
            }
            None => self.with_known(|known| known.sides)?,
        }
    }

    /// Whether a field's grid overlaps the area. `None` if its place is unknown, and for BUFR.
    pub fn overlaps(&self, area: &Area) -> Option<bool> {
        self.with_known(|known| match known.verdict {
            Some((asked, verdict)) if asked == *area => verdict,
            _ => known.verdict.insert((*area, known.geometry.overlaps(area))).1,
        })?
    }
}

/// A number to six decimals, which is as exact as GRIB states an angle.
pub(super) fn millionths(number: f64) -> Decimal {
    Decimal::new((number * 1e6).round() as i64, -6)
}
