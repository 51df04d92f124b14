//! What sets a field apart from others of its source, parameter, level, time and member.

mod local;
mod ncep;
mod product;
mod threshold;

pub(super) use product::of_template;

use super::Part;
use crate::grib::edition1::Extension;
use crate::record::{Body, Record};

impl Record<'_> {
    /// The qualifier's parts. Most fields have none, and then nothing is allocated.
    pub fn qualifier(&self) -> Vec<Part> {
        let mut parts = Vec::new();
        match self.body {
            Body::Grib1(field) => match field.product.extension {
                Extension::Ncep(ensemble) => ncep::add(&field.product, ensemble, &mut parts),
                Extension::Ecmwf(local) => {
                    local::add_of_type(&local, &mut parts);
                    local::add(&local, &mut parts);
                }
                Extension::None => {}
            },
            Body::Grib2(field) => {
                of_template(field, &mut parts);
                product::add_further(field, &mut parts);
                field.local().inspect(|local| local::add(local, &mut parts));
            }
            Body::Bufr(_) => return parts,
        }
        let stated = self.stated_time();
        if let Some(day) = stated.has_no_year().then(|| stated.day_of_any_year()).flatten() {
            let day = match stated.clock_number() {
                0 => day,
                _ => stated.to_string(),
            };
            parts.push(Part::text("day", &day).worded(format!("climatology of {day}")));
        }
        parts
    }

    /// Appends the qualifier's words: a threshold, a percentile, a constituent.
    pub fn write_qualifier(&self, out: &mut String) {
        Part::write_all(&self.qualifier(), out);
    }
}
