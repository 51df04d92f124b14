//! A field in the words of version 0.1, which its expectation files and conditions still use.

use super::Part;
use super::qualifier::of_template;
use crate::base::text::put;
use crate::grib::edition1::Extension;
use crate::grib::edition2::Field;
use crate::level::PercentG;
use crate::record::{Body, Record};
use crate::tables::codes::{ECMWF, JMA};
use crate::tables::parameters;

impl Record<'_> {
    /// The abbreviation of version 0.1, where it had another one than today's.
    pub fn released_abbrev(&self) -> Option<&'static str> {
        self.former_abbreviation().filter(|word| !word.is_empty())
    }

    fn former_abbreviation(&self) -> Option<&'static str> {
        parameters::former_abbreviation(self.centres().0, self.grib2()?.code()?)
    }

    pub fn write_released_label(&self, out: &mut String) {
        let mut parameter = self.built_in_parameter();
        if self.former_abbreviation().is_some() {
            parameter.abbrev = self.released_abbrev();
        }
        self.write_label_of(&parameter, || self.built_in_concept(), out);
    }

    /// Version 0.1 took quantiles for members, and read the members of fewer centres.
    pub fn released_member(&self) -> Option<u32> {
        match self.grib1().map(|field| field.product.extension) {
            Some(Extension::Ecmwf(local)) if self.had_labels() && local.number != 192 => {
                local.perturbation()
            }
            Some(Extension::Ecmwf(_)) => None,
            _ => self.member(),
        }
    }

    fn had_labels(&self) -> bool {
        matches!(self.centres(), (ECMWF | JMA, _) | (_, ECMWF))
    }

    pub fn write_released_qualifier(&self, out: &mut String) {
        match self.body {
            Body::Grib2(field) => of_grib2(field, out),
            _ if self.local().is_some() && !self.had_labels() => {}
            _ => {
                let mut parts = self.qualifier();
                parts.retain(|part| matches!(part.name, "derived" | "perturbation"));
                Part::write_all(&parts, out);
            }
        }
    }
}

fn of_grib2(field: &Field<'_>, out: &mut String) {
    let mut parts = Vec::new();
    of_template(field, &mut parts);
    for (at, part) in parts.iter().enumerate() {
        let before = at.checked_sub(1).map(|before| &parts[before]);
        out.push_str(match (before, part.name) {
            (None, _) | (Some(Part { name: "size", .. }), "wavelength") => "",
            (Some(Part { words: None, .. }), _) => " ",
            _ => ", ",
        });
        match part.name {
            "band" => _ = bands_by_number(field, out),
            _ => put!(out, "{part}"),
        }
    }
}

fn bands_by_number(field: &Field<'_>, out: &mut String) -> Option<()> {
    let (series, satellite, instrument, wave_number) = field.product.bands().next()?;
    put!(out, "sat=Sat {series} {satellite} Ins {instrument} ");
    let per_metre = wave_number.to_f64();
    match field.product.bands().count() {
        1 if per_metre > 1e4 => put!(out, "{:.2} um", 1e6 / per_metre),
        1 => put!(out, "{:.2} GHz", per_metre * 0.299_792_458),
        count => put!(out, "{count} bands from {} m-1", PercentG(per_metre)),
    }
    Some(())
}
