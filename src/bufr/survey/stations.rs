//! Puts station identifiers together from their parts, and keeps each once.

use std::fmt::{self, Write};

use indexmap::IndexSet;

use super::lanes::{Lanes, to_visit};
use crate::bufr::bits::{Column, Numbers};
use crate::bufr::limits;
use crate::bufr::role::StationPart;
use crate::bufr::walk::{Outcome, Pass};

/// Distinct identifiers, in the order of their first appearance.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Identifiers(IndexSet<Box<str>>);

impl Identifiers {
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &str> + Clone {
        self.0.iter().map(|identifier| &**identifier)
    }

    fn clear(&mut self) {
        self.0.clear();
        // Clearing costs by capacity, which one large message must not raise for all others.
        self.0.shrink_to(256);
    }
}

/// The leading parts of identifiers whose last part is still to come.
#[derive(Default)]
struct Prefixes {
    block: Lanes<Option<i64>>,
    region: Lanes<Option<i64>>,
    subarea: Lanes<Option<i64>>,
    wigos: [Lanes<Option<i64>>; 3],
}

#[derive(Default)]
struct Found {
    identifiers: Identifiers,
    names: Identifiers,
    spelling: String,
}

impl Found {
    fn add(&mut self, part: StationPart, spelling: fmt::Arguments<'_>) -> Outcome {
        let is_name = part == StationPart::Name;
        let Identifiers(set) = if is_name { &mut self.names } else { &mut self.identifiers };
        self.spelling.clear();
        if self.spelling.write_fmt(spelling).is_ok() && !set.contains(&*self.spelling) {
            if set.len() == limits::DISTINCT {
                return Err(limits::exceeded(limits::DISTINCT, "stations"));
            }
            set.insert(self.spelling.as_str().into());
        }
        Ok(())
    }

    fn needs(&self, part: StationPart) -> bool {
        part != StationPart::Name || self.identifiers.0.is_empty()
    }
}

#[derive(Default)]
pub(super) struct Stations {
    prefixes: Prefixes,
    found: Found,
    octets: Vec<u8>,
}

impl Stations {
    pub fn begin(&mut self) {
        self.found.identifiers.clear();
        self.found.names.clear();
        self.end_subsets();
    }

    pub fn end_subsets(&mut self) {
        self.prefixes = Prefixes::default();
    }

    pub fn finish(&mut self, out: &mut Identifiers) {
        let Found { identifiers, names, .. } = &mut self.found;
        std::mem::swap(out, if identifiers.0.is_empty() { names } else { identifiers });
    }

    pub fn number(&mut self, part: StationPart, numbers: &Numbers<'_>, pass: &mut Pass) -> Outcome {
        let Prefixes { block, region, subarea, wigos: [series, issuer, issue] } =
            &mut self.prefixes;
        let prefix = match part {
            StationPart::WmoBlock => block,
            StationPart::BuoyRegion => region,
            StationPart::BuoySubarea => subarea,
            StationPart::WigosSeries => series,
            StationPart::WigosIssuer => issuer,
            StationPart::WigosIssue => issue,
            _ => return self.last_number(part, numbers, pass),
        };
        *prefix = Lanes::whole(numbers);
        Ok(())
    }

    fn last_number(
        &mut self,
        part: StationPart,
        numbers: &Numbers<'_>,
        pass: &mut Pass,
    ) -> Outcome {
        let (Prefixes { block, region, subarea, .. }, found) = (&self.prefixes, &mut self.found);
        if !found.needs(part) {
            return Ok(());
        }
        let all_agree =
            numbers.is_shared() && [block, region, subarea].iter().all(|it| it.is_shared());
        for subset in 0..to_visit(all_agree, pass)? {
            let Some(number) = numbers.get(subset).map(|it| numbers.whole(it)) else { continue };
            match (part, block.get(subset), region.get(subset).zip(subarea.get(subset))) {
                (StationPart::WmoStation, Some(block), _) => {
                    found.add(part, format_args!("{block:02}{number:03}"))
                }
                (StationPart::WmoStation, None, _) => Ok(()),
                // Some centres put all five digits into the buoy's own number.
                (StationPart::Buoy, _, Some((region, subarea))) if number < 1000 => {
                    found.add(part, format_args!("{region}{subarea}{number:03}"))
                }
                (StationPart::Name, ..) => found.add(part, format_args!("{number}")),
                _ => found.add(part, format_args!("{number:05}")),
            }?;
        }
        Ok(())
    }

    pub fn text(&mut self, part: StationPart, column: &Column<'_>, pass: &mut Pass) -> Outcome {
        if !self.found.needs(part) {
            return Ok(());
        }
        let (wigos, is_wigos) = (&self.prefixes.wigos, part == StationPart::WigosLocal);
        let all_agree = column.is_shared() && (!is_wigos || wigos.iter().all(Lanes::is_shared));
        for subset in 0..to_visit(all_agree, pass)? {
            self.octets.clear();
            column.text(subset, &mut self.octets);
            pass.budget.spend(self.octets.len())?;
            let text = readable(&self.octets);
            match wigos.each_ref().map(|lanes| lanes.get(subset)) {
                _ if text.is_empty() => {}
                [Some(series), Some(issuer), Some(issue)] if is_wigos => {
                    self.found.add(part, format_args!("{series}-{issuer}-{issue}-{text}"))?;
                }
                _ => self.found.add(part, format_args!("{text}"))?,
            }
        }
        Ok(())
    }
}

/// Text without its padding and control characters. All ones is missing.
fn readable(octets: &[u8]) -> String {
    let end = octets.iter().position(|octet| matches!(octet, 0 | 255)).unwrap_or(octets.len());
    let octets = octets[..end].trim_ascii();
    // The regulations ask for ASCII; names come in UTF-8 and Latin-1 all the same.
    let latin_1 = |_| octets.iter().copied().map(char::from).collect();
    let mut text = str::from_utf8(octets).map_or_else(latin_1, String::from);
    text.retain(|character| !character.is_control());
    text
}
