//! GRIB edition 1 (WMO FM 92-VIII): from the heads of a message's sections to one field.

mod data;
mod extension;
mod grid;
mod names;
mod product;
mod steps;

pub use data::ibm_float;
pub use extension::{Extension, NcepEnsemble};
pub use product::Product;

use super::{Grid, Packing};
use crate::frame::Section;

pub struct Field<'a> {
    pub product: Product<'a>,
    /// Section 2, which a predefined grid lacks.
    pub grid_section: Option<&'a [u8]>,
    pub bitmap_section: Option<Section<'a>>,
    pub data_section: Section<'a>,
}

/// The field of a message whose sections framing has checked.
pub fn parse<'a>(sections: impl Iterator<Item = Section<'a>>) -> Option<Field<'a>> {
    let mut found = [None; 5];
    for section in sections {
        *found.get_mut(usize::from(section.number))? = Some(section);
    }
    Some(Field {
        product: product::parse(found[1]?.head).ok()?.1,
        grid_section: found[2].map(|section| section.head),
        bitmap_section: found[3],
        data_section: found[4]?,
    })
}

impl Field<'_> {
    pub fn grid(&self) -> Grid {
        match self.grid_section {
            Some(section) => grid::parse(section).map(|(_, grid)| grid).unwrap_or_default(),
            None => grid::predefined(self.product.grid_number, &self.packing()),
        }
    }

    /// Whether the grid's count of points is stated, not worked out from something else.
    pub fn states_points(&self) -> bool {
        self.grid_section.is_some_and(grid::states_points)
    }

    pub fn packing(&self) -> Packing {
        data::packing(self.bitmap_section, self.data_section, self.product.decimal_scale)
    }
}
