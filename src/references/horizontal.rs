//! A cube's grid: its dimensions, its coordinates and its projection.

use std::sync::Arc;

use serde_json::{Value, json};

use super::tree::{Array, Attributes, Content, Data, Fields, Place, Reader, Source, attributes};
use crate::base::text::thousands;
use crate::grib::geometry::{Attribute, AxisKind, Geometry, GridId};
use crate::record::Record;

/// As many as a field may have to be unpacked.
const MOST_POINTS: u64 = 250_000_000;
/// Axes are held in memory. The longest side of a real grid is a hundredth of this.
const LONGEST_SIDE: usize = 4_000_000;
/// How many points' coordinates one set of references holds, where it cannot refer to them.
pub const MOST_SAVED_POINTS: u64 = 8 << 20;
/// Rows from west to east, and from south to north (GRIB2 flag table 3.4).
const NORTHWARD: u8 = 0x40;
const MAPPING: &str = "crs";

#[derive(Clone)]
pub struct Grid {
    geometry: Arc<Geometry>,
    points: u64,
    /// ecCodes' word.
    name: Option<&'static str>,
}

impl Grid {
    pub fn of(record: &Record<'_>) -> Result<Self, String> {
        let (geometry, grid) = (record.geometry(), record.grid());
        let (geometry, points) = (geometry.zip(grid.points.filter(|&points| points > 0)))
            .ok_or("the size of its grid is not known")?;
        if points > MOST_POINTS {
            return Err(format!("its grid has more than {} points", thousands(MOST_POINTS)));
        }
        if geometry.points().is_some_and(|placed| placed != points) {
            return Err("its grid's rows do not add up to its count of points".into());
        }
        if geometry.shape().is_some_and(|shape| shape.iter().any(|&side| side > LONGEST_SIDE)) {
            return Err(format!(
                "its grid has more than {} rows or columns",
                thousands(LONGEST_SIDE as u64)
            ));
        }
        Ok(Self { geometry, points, name: grid.name })
    }

    pub fn id(&self) -> GridId {
        self.geometry.id
    }

    pub fn is_row_major(&self) -> bool {
        self.geometry.is_row_major()
    }

    fn axis_kind(&self) -> Option<AxisKind> {
        self.geometry.axes().map(|axes| axes.kind)
    }

    pub fn dimensions(&self) -> Vec<(String, u64)> {
        let Some([rows, columns]) = self.geometry.shape() else {
            return vec![("values".into(), self.points)];
        };
        let [y, x] = match self.axis_kind() {
            Some(AxisKind::Geographic) => ["latitude", "longitude"],
            _ => ["y", "x"],
        };
        vec![(y.into(), rows as u64), (x.into(), columns as u64)]
    }

    /// The coordinates along rows and columns, and the projection that they are in.
    pub fn axes(&self) -> Vec<Array> {
        let Some(axes) = self.geometry.axes() else { return Vec::new() };
        let described = match axes.kind {
            AxisKind::Geographic => [("latitude", "degrees_north"), ("longitude", "degrees_east")],
            AxisKind::Rotated => [("grid_latitude", "degrees"), ("grid_longitude", "degrees")],
            AxisKind::Projected => {
                [("projection_y_coordinate", "m"), ("projection_x_coordinate", "m")]
            }
        };
        let each = self.dimensions().into_iter().zip(described).zip([axes.y, axes.x]);
        let arrays = each.map(|((dimension, (standard_name, units)), values)| {
            let name = dimension.0.clone();
            Array::new(
                &name,
                vec![dimension],
                describe(standard_name, units),
                Data::Numbers(values),
            )
        });
        let mapping = |mapping| Array::new(MAPPING, Vec::new(), mapping, Data::Integers(vec![0]));
        arrays.chain(self.mapping().map(mapping)).collect()
    }

    fn mapping(&self) -> Option<Attributes> {
        let attribute = |(name, value): (&str, _)| {
            let value = match value {
                Attribute::Text(text) => json!(text),
                Attribute::Number(number) => json!(number),
                Attribute::Pair(pair) => json!(pair),
            };
            (name.to_owned(), value)
        };
        self.axis_kind()?;
        Some(self.geometry.grid_mapping()?.into_iter().map(attribute).collect())
    }

    /// Every point's latitude and longitude, unless the axes are those or the message has none.
    ///
    /// They refer to a message of the grid where the reader can work them out. Otherwise they are
    /// worked out now, as long as there is `room`.
    pub fn places(
        &self,
        sample: Place,
        sources: &Arc<[Source]>,
        reader: Reader,
        room: &mut u64,
    ) -> Result<Vec<Array>, String> {
        if self.geometry.bounds.is_none() || self.axis_kind() == Some(AxisKind::Geographic) {
            return Ok(Vec::new());
        }
        let dimensions = self.dimensions();
        let data = if reader != Reader::StockCodec || self.is_known_to_eccodes() {
            [Content::Latitudes, Content::Longitudes].map(|content| {
                let inner = dimensions.iter().map(|(_, length)| *length).collect();
                let (outer, cells, sources) = (Vec::new(), vec![(0, sample)], sources.clone());
                Data::Fields(Fields { content, reader, outer, inner, cells, sources }.into())
            })
        } else {
            *room = room.checked_sub(self.points).ok_or(
                "kerchunk's codec may misplace this grid's points, and they are too many to save; --codec gribnote serves them",
            )?;
            let coordinates = self.geometry.coordinates()?;
            [coordinates.latitudes, coordinates.longitudes].map(Data::Numbers)
        };
        let described = [("latitude", "degrees_north"), ("longitude", "degrees_east")];
        let array = |((name, units), data)| {
            Array::new(name, dimensions.clone(), describe(name, units), data)
        };
        Ok(described.into_iter().zip(data).map(array).collect())
    }

    /// Whether ecCodes is sure to put the points where they are. It refuses some grids, and on
    /// others it overlooks a south pole, a flattened earth or the direction of the rows.
    fn is_known_to_eccodes(&self) -> bool {
        let proj = self.geometry.proj().unwrap_or_default();
        let (mode, bounds) = (self.geometry.scanning_mode(), self.geometry.bounds.as_ref());
        match self.name {
            Some("lambert" | "polar_stereographic") => {
                mode == Some(NORTHWARD)
                    && proj.contains("+R=")
                    && !proj.contains("lat_0=-")
                    && !proj.contains("lat_1=-")
            }
            Some("reduced_gg") => {
                mode == Some(0) && bounds.is_some_and(|all| all.north > 80.0 && all.south < -80.0)
            }
            _ => false,
        }
    }

    pub fn variable_attributes(&self) -> Attributes {
        attributes([("grid_mapping", json!(self.mapping().map(|_| MAPPING)))])
    }

    pub fn cube_attributes(&self) -> Attributes {
        attributes([
            ("GRIB_gridType", json!(self.name)),
            ("grid_id", Value::String(self.id().to_string())),
            ("grid", json!(self.geometry.words())),
            ("proj", json!(self.geometry.proj())),
        ])
    }
}

fn describe(standard_name: &str, units: &str) -> Attributes {
    attributes([("standard_name", json!(standard_name)), ("units", json!(units))])
}
