//! The MARS keys of TIGGE, S2S, the reanalyses and Destination Earth, by the production status.

use super::keys::Keys;
use super::levels;
use crate::Decimal;
use crate::base::text::{put, put_integer};
use crate::grib::edition2::{Field, date};
use crate::tables::codes::Codes;
use crate::tables::concepts::Era;
use crate::tables::local::Key;
use crate::tables::templates::Block;

impl Keys<'_, '_> {
    pub fn set_of_project(&mut self, field: &Field<'_>) {
        match field.identification.production_status {
            4 | 5 => self.set_of_tigge(field),
            6 | 7 => self.set_of_s2s(field),
            8 | 9 => self.set_of_uerra(field),
            10 | 11 => self.set_of_regional_reanalysis(field),
            12 | 13 => self.set_of_destination_earth(field),
            14 | 15 => {
                self.copy("origin", Key::Centre);
                self.copy("model", Key::ModelName);
                self.remove(&["domain"]);
                if self.stream() == Some("sttd") {
                    self.remove(&["step"]);
                }
            }
            16 | 17 => {
                self.copy("origin", Key::Centre);
                self.copy("model", Key::ModelName);
                if matches!(field.product.surfaces(), Some([10, ..])) {
                    self.word("levtype", Some("sfc"));
                }
            }
            _ => {}
        }
    }

    fn stream(&self) -> Option<&'static str> {
        Codes::MarsStream.word(self.values.record.mars()?.stream)
    }

    /// A limited-area suite stands in for the centre.
    fn set_origin(&mut self) -> bool {
        let has_suite = self.values.number(Key::SuiteName).is_some();
        self.copy("origin", if has_suite { Key::SuiteName } else { Key::Centre });
        if has_suite {
            self.remove(&["domain", "model"]);
        }
        has_suite
    }

    fn set_of_tigge(&mut self, field: &Field<'_>) {
        let is_limited = self.set_origin();
        self.word("model", Some(if is_limited { "lam" } else { "glob" }));
        if levels::grib2_type(field) == "sfc" {
            self.remove(&["levelist"]);
        }
    }

    fn set_of_s2s(&mut self, field: &Field<'_>) {
        const BOLOGNA: (u16, u16) = (80, 102);
        self.word("model", Some("glob"));
        match self.values.record.centres() {
            BOLOGNA => self.word("origin", Some("isac")),
            _ => self.copy("origin", Key::Centre),
        }
        self.remove(&["domain"]);
        if field.step_type() == Some("avg") {
            self.copy("step", Key::StepRange);
        }
        if let Some((_, version)) =
            field.product.block(Block::Reforecast).and_then(|at| date(at).ok())
        {
            self.copy("hdate", Key::DataDate);
            self.word("date", Some(&version.date_number().to_string()));
            self.word("time", Some(&format!("{:04}", version.clock_number())));
        }
        if let Some(word) = ocean_level_type(field) {
            self.word("levtype", Some(word));
            self.remove(&["levelist"]);
        }
    }

    fn set_of_uerra(&mut self, field: &Field<'_>) {
        self.copy("origin", Key::Centre);
        match field.product.surfaces().map(|surfaces| (surfaces[0], levels::level(&surfaces))) {
            Some((103, height)) if height > Decimal::from(10) => {
                self.word("levtype", Some("hl"));
                self.set("levelist", |_, out| {
                    put!(out, "{height}");
                    Some(())
                });
            }
            Some((118, _)) => self.word("levtype", Some("ml")),
            _ => {}
        }
    }

    /// Its monthly and daily means go by the date on which they end.
    fn set_of_regional_reanalysis(&mut self, field: &Field<'_>) {
        self.set_origin();
        let outer = field.product.interval().and_then(|interval| interval.range(0));
        let (Some(stream @ ("moda" | "dame")), Some(outer)) = (self.stream(), outer) else {
            return;
        };
        self.remove(&["time", "step"]);
        self.set("date", |values, out| {
            let end = || Some(values.after(outer.length.count * 3600)?.date_number());
            let date = match (stream, outer.length.count, outer.statistic) {
                ("moda", ..) => end()? / 100 * 100 + 1,
                (_, 24, _) => end()?,
                (.., 2 | 3) => values.number(Key::DataDate)?,
                _ => values.number(Key::EndDate)?,
            };
            put_integer(out, date);
            Some(())
        });
    }

    fn set_of_destination_earth(&mut self, field: &Field<'_>) {
        self.remove(&["domain"]);
        let Some(code) = self.values.number(Key::Dataset) else { return };
        match Codes::DestineDataset.word(code as u16) {
            Some("climate-dt") if self.stream() == Some("sttd") => {}
            Some("climate-dt") => self.remove(&["timespan"]),
            dataset => {
                if field.era() == Era::Classic {
                    self.copy("step", Key::StepRange);
                }
                if dataset == Some("on-demand-extremes-dt") {
                    self.copy("model", Key::ModelName);
                }
            }
        }
    }
}

/// S2S files the sea's surface, two of its depths and its upper 300 m as having two dimensions.
fn ocean_level_type(field: &Field<'_>) -> Option<&'static str> {
    let surfaces = field.product.surfaces().filter(|_| field.discipline == 10)?;
    let [top, bottom] =
        [&surfaces[..6], &surfaces[6..]].map(|surface| levels::level(surface).to_f64());
    match (surfaces[0], surfaces[6]) {
        (160, 255) if top == 0.0 => Some("o2d"),
        (20, 255) if top == 293.15 => Some("o2d"),
        (169, 255) if top == 0.01 => Some("o2d"),
        (160, 160) if [top, bottom] == [0.0, 300.0] => Some("o2d"),
        (160, 160) => Some("o3d"),
        _ => None,
    }
}
