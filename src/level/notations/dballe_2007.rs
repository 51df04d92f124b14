//! DB-All.e's levels of 2007: `type,l1,l2` by GRIB1's table, as in `105,2,0`.

use std::fmt;

use super::table3::{self, Contents};
use super::text::integers;
use crate::level::kind::Kind;
use crate::level::{Level, LevelError, Surface};

/// The three numbers, which print as `100,500,0`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct DballeLegacy([i64; 3]);

impl fmt::Display for DballeLegacy {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [code, first, second] = self.0;
        write!(out, "{code},{first},{second}")
    }
}

impl Level {
    /// The lowest type of the 2007 table that holds the level exactly.
    pub(crate) fn dballe_legacy(&self) -> Option<DballeLegacy> {
        let numbers = match self.surfaces {
            [Some(Surface { kind: Kind::STATION, .. }), None] => [257, 0, 0],
            [Some(Surface { kind: Kind::CLOUDS, .. }), Some(group)] => {
                match (group.kind, group.value?.to_integer()?) {
                    (Kind::CLOUD_DATA_GROUP, height @ 0..=3) => [256, 0, height],
                    (Kind::CLOUD_GROUP, number @ 1..=4) => [256, number, 0],
                    _ => return None,
                }
            }
            _ => {
                let (row, [first, second]) = table3::lowest(table3::WMO.iter().copied(), self)?;
                [row.code.into(), first, second]
            }
        };
        Some(DballeLegacy(numbers))
    }
}

pub(super) fn read(text: &str) -> Result<Level, LevelError> {
    let refusal = |reason: &str| {
        LevelError::new(reason).suggesting(["dballe-2007:105,2,0", "dballe-2007:101,50,100"])
    };
    let (code, first, second) = match integers(text).as_deref() {
        Some(&[code]) => (code, 0, 0),
        Some(&[code, first]) => (code, first, 0),
        Some(&[code, first, second]) => (code, first, second),
        _ => return Err(refusal("a DB-All.e level of 2007 is type,l1,l2 in whole numbers")),
    };
    if [first, second].into_iter().any(|number| i32::try_from(number).is_err()) {
        return Err(refusal("l1 and l2 are numbers of 32 bits"));
    }
    let clouds = |group, number: i64| {
        Level::new(
            Some(Surface::bare(Kind::CLOUDS)),
            Some(Surface::new(group, Some(number.into()))),
        )
    };
    match (code, first, second) {
        (256, 0, 0..=3) => Ok(clouds(Kind::CLOUD_DATA_GROUP, second)),
        (256, 1..=4, 0) => Ok(clouds(Kind::CLOUD_GROUP, first)),
        (256, ..) => Err(LevelError::new("clouds are 256,0,0 to 256,0,3 and 256,1,0 to 256,4,0")
            .suggesting(["dballe-2007:256,0,1", "dballe-2007:256,1,0"])),
        (257, ..) => Ok(Level::at(Kind::STATION, None)),
        _ => match u8::try_from(code).ok().and_then(table3::wmo_type) {
            None => Err(refusal(&format!("DB-All.e's table of 2007 has no type {code}"))),
            Some(row)
                if second != 0
                    && matches!(row.contents, Contents::Number(_) | Contents::Signed(_)) =>
            {
                Err(LevelError::new(format!("type {code} has its whole value in l1, and l2 is 0"))
                    .suggesting([format!("dballe-2007:{code},{first},0")]))
            }
            Some(row) => Ok(row.level([first, second])),
        },
    }
}
