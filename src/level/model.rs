//! The one model that every notation reads into and writes out of.

use std::cmp::Ordering;
use std::hash::{Hash, Hasher};

use super::kind::{ABSENT, Kind, centre};
use crate::Decimal;
use crate::tables::levels::Takes;

/// A fixed surface: a type of GRIB2 code table 4.5, and an exact value in SI units.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Surface {
    pub(super) kind: Kind,
    pub(super) value: Option<Decimal>,
}

impl Surface {
    /// A kind that has no value drops the one it is given.
    pub(super) fn new(kind: Kind, value: Option<Decimal>) -> Self {
        Self { kind, value: value.filter(|_| kind.takes() != Takes::Nothing) }
    }

    pub(super) const fn bare(kind: Kind) -> Self {
        Self { kind, value: None }
    }

    /// The type, by GRIB2 code table 4.5. A local or unknown type keeps its own number.
    pub fn code(self) -> u16 {
        self.kind.code
    }

    /// The value in SI units. A type such as the tropopause has none, and a file may omit one.
    pub fn value(self) -> Option<Decimal> {
        self.value
    }
}

/// A vertical level: one surface, or the layer between two.
///
/// Levels are equal when their surfaces are, in order, whichever notation or table they came from.
///
/// ```
/// use gribnote::{Decimal, Level};
/// let level: Level = "grib1:100,1,244".parse()?;
/// assert_eq!(level.to_string(), "500 hPa");
/// assert_eq!(level, "wxp:500mb".parse()?);
/// let surface = level.first().unwrap();
/// assert_eq!((surface.code(), surface.value()), (100, Some(Decimal::from(50_000))));
/// # Ok::<(), gribnote::LevelError>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Level {
    pub(super) surfaces: [Option<Surface>; 2],
    table: Option<&'static str>,
}

impl Level {
    /// No level at all.
    pub const NONE: Self = Self { surfaces: [None; 2], table: None };

    pub(super) fn new(first: Option<Surface>, second: Option<Surface>) -> Self {
        let table = |surface: Option<Surface>| Some(surface?.kind.row()?.table());
        // Where a layer mixes tables, the local one is the one worth knowing.
        let table = match table(first) {
            Some("WMO") => table(second).or(Some("WMO")),
            local => local,
        };
        Self { surfaces: [first, second], table }
    }

    pub(super) fn at(kind: Kind, value: Option<Decimal>) -> Self {
        Self::new(Some(Surface::new(kind, value)), None)
    }

    pub(super) fn between(kind: Kind, values: [Option<Decimal>; 2]) -> Self {
        let [first, second] = values.map(|value| Some(Surface::new(kind, value)));
        Self::new(first, second)
    }

    /// One surface, by a code of WMO, NCEP or DB-All.e and a value in SI units.
    pub(crate) fn single(code: u16, value: Option<Decimal>) -> Self {
        Self::layer((code, value), (ABSENT.into(), None))
    }

    /// Two surfaces, each given as to [`Self::single`].
    pub(crate) fn layer(first: (u16, Option<Decimal>), second: (u16, Option<Decimal>)) -> Self {
        let [first, second] = [first, second].map(|(code, value)| {
            (code != u16::from(ABSENT)).then(|| Surface::new(Kind::shared(code), value))
        });
        Self::new(first, second)
    }

    pub(super) fn defined_by(self, table: &'static str) -> Self {
        Self { table: Some(table), ..self }
    }

    /// Records that NCEP's meaning is a guess, if the level came from another centre.
    pub(super) fn sent_by(self, sender: u16) -> Self {
        let is_guess = self.table == Some("NCEP") && sender != centre::NCEP;
        if is_guess { self.defined_by("NCEP (assumed)") } else { self }
    }

    /// The only surface, or the first of a layer.
    pub fn first(&self) -> Option<Surface> {
        self.surfaces[0].filter(|surface| surface.kind != Kind::SOUNDING)
    }

    /// The second surface of a layer.
    pub fn second(&self) -> Option<Surface> {
        self.surfaces[1]
    }

    /// What the first surface's type means, such as `Isobaric surface`.
    pub fn name(&self) -> Option<&'static str> {
        Some(self.surfaces[0]?.kind.row()?.name())
    }

    /// The unit of the first surface that has one.
    pub fn units(&self) -> Option<&'static str> {
        self.each_surface().find_map(|surface| surface.kind.row()?.unit())
    }

    /// Whose table gave the meaning: `WMO`, `NCEP`, `NCEP (assumed)`, `ECMWF`, `DWD`, `JMA`,
    /// `DB-All.e` or `WXP`.
    pub fn table(&self) -> Option<&'static str> {
        self.table
    }

    /// The one form of all levels that mean the same: a layer runs from top to bottom, and the
    /// whole atmosphere and the whole ocean have one code each.
    ///
    /// ```
    /// use gribnote::Level;
    /// let [up, down] = ["1000-500 hPa", "500-1000 hPa"].map(|text| text.parse::<Level>().unwrap());
    /// assert_ne!(up, down);
    /// assert_eq!(up.canonical(), down.canonical());
    /// ```
    pub fn canonical(&self) -> Self {
        let bare = |kind| Some(Surface::bare(kind));
        let mut surfaces = self.surfaces.map(|surface| {
            if surface == bare(Kind::ATMOSPHERE_LAYER) { bare(Kind::ATMOSPHERE) } else { surface }
        });
        if let [Some(first), Some(second)] = surfaces
            && !is_in_order(first, second)
        {
            surfaces.reverse();
        }
        if surfaces == [bare(Kind::GROUND), bare(Kind::TOP_OF_ATMOSPHERE)] {
            surfaces = [bare(Kind::ATMOSPHERE), None];
        } else if surfaces == [bare(Kind::GROUND), bare(Kind::SEA_BOTTOM)] {
            surfaces = [bare(Kind::OCEAN), None];
        }
        Self { surfaces, ..*self }
    }

    pub(super) fn each_surface(&self) -> impl Iterator<Item = Surface> + use<> {
        self.surfaces.into_iter().flatten()
    }

    /// The centre whose files give this level's codes their meaning.
    pub(super) fn centre(&self) -> u16 {
        let mut centres = self.each_surface().map(|surface| surface.kind.centre());
        centres.find(|&owner| owner != centre::NCEP).unwrap_or(centre::NCEP)
    }

    /// The kind and the values, if this is a surface or a layer of one kind with nothing missing.
    pub(super) fn shape(&self) -> Option<(Kind, Shape)> {
        match self.surfaces {
            [Some(Surface { kind, value: None }), None] => {
                let kind = if kind == Kind::ATMOSPHERE { Kind::ATMOSPHERE_LAYER } else { kind };
                Some((kind, Shape::Bare))
            }
            [Some(Surface { kind, value: Some(value) }), None] => Some((kind, Shape::At(value))),
            [Some(first), Some(second)] if first.kind == second.kind => {
                let (top, bottom) =
                    if is_in_order(first, second) { (first, second) } else { (second, first) };
                Some((first.kind, Shape::Layer { top: top.value?, bottom: bottom.value? }))
            }
            _ => None,
        }
    }
}

/// The forms of level that the notations older than GRIB2 can hold.
#[derive(Clone, Copy)]
pub(super) enum Shape {
    Bare,
    At(Decimal),
    Layer { top: Decimal, bottom: Decimal },
}

/// Top before bottom. Surfaces of two kinds have no known height, and go by their codes.
fn is_in_order(first: Surface, second: Surface) -> bool {
    match (first.value, second.value) {
        _ if first.kind != second.kind => first.kind < second.kind,
        (Some(a), Some(b)) if first.kind.grows_upward() => a >= b,
        (Some(a), Some(b)) => a <= b,
        (_, open_end) => open_end.is_none(),
    }
}

impl PartialEq for Level {
    fn eq(&self, other: &Self) -> bool {
        self.surfaces == other.surfaces
    }
}

impl Eq for Level {}

impl Hash for Level {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.surfaces.hash(state);
    }
}

impl Ord for Level {
    fn cmp(&self, other: &Self) -> Ordering {
        self.surfaces.cmp(&other.surfaces)
    }
}

impl PartialOrd for Level {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
