//! Puts station identifiers together from their parts, and keeps each once.

use std::fmt::{self, Write};

use indexmap::IndexSet;

use super::contents::Words;
use super::lanes::{Lanes, to_visit};
use super::noted::Noted;
use crate::bufr::bits::{Column, Numbers};
use crate::bufr::role::StationPart;
use crate::bufr::walk::{Outcome, Pass};
use crate::bufr::{DecodeError, limits};

/// The WMO number within a WIGOS identifier `0-20000-0-N`; any other identifier as it is.
pub(crate) fn wmo_station(identifier: &str) -> &str {
    let is_number = |local: &&str| local.len() == 5 && local.bytes().all(|it| it.is_ascii_digit());
    identifier.strip_prefix("0-20000-0-").filter(is_number).unwrap_or(identifier)
}

/// One of the things that a report calls its station. The best kind comes first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    Identifier,
    Wigos,
    Name,
}

#[derive(Clone, Copy)]
struct Mention {
    rank: Rank,
    /// In `Found::words`.
    index: u32,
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
    /// In the order of their first appearance.
    words: IndexSet<Box<str>>,
    spelling: String,
}

impl Found {
    fn add(
        &mut self,
        part: StationPart,
        spelling: fmt::Arguments<'_>,
    ) -> Result<Option<Mention>, DecodeError> {
        self.spelling.clear();
        let _ = self.spelling.write_fmt(spelling);
        let index = match self.words.get_index_of(&*self.spelling) {
            Some(index) => index,
            None if self.words.len() == limits::DISTINCT => {
                return Err(limits::exceeded(limits::DISTINCT, "stations"));
            }
            None => self.words.insert_full(self.spelling.as_str().into()).0,
        };
        let rank = match part {
            StationPart::Name => Rank::Name,
            StationPart::WigosLocal => Rank::Wigos,
            _ => Rank::Identifier,
        };
        Ok(Some(Mention { rank, index: index as u32 }))
    }
}

#[derive(Default)]
pub(super) struct Stations {
    prefixes: Prefixes,
    found: Found,
    noted: Noted<Option<Mention>>,
    /// Whether all the subsets being walked have an identifier, and so need no name.
    are_identified: bool,
    octets: Vec<u8>,
}

impl Stations {
    pub fn begin(&mut self) {
        self.found.words.clear();
        // Clearing costs by capacity, which one large message must not raise for all others.
        self.found.words.shrink_to(256);
        self.noted.clear();
        (self.prefixes, self.are_identified) = Default::default();
    }

    pub fn end_subsets(&mut self, pass: &Pass) -> Outcome {
        (self.prefixes, self.are_identified) = Default::default();
        self.noted.end_subsets(pass)
    }

    /// A report's identifiers or, if it has none, its names.
    fn listed(&self, subset: usize) -> impl Iterator<Item = usize> + Clone {
        let mentions = self.noted.of(subset).flatten();
        let is_identified = mentions.clone().any(|mention| mention.rank != Rank::Name);
        let listed = mentions.filter(move |it| it.rank != Rank::Name || !is_identified);
        listed.map(|mention| mention.index as usize)
    }

    pub fn finish(&self, subsets: usize, out: &mut Words) {
        let words = self.found.words.iter().map(|word| &**word);
        if self.noted.all().flatten().all(|mention| mention.rank != Rank::Name) {
            return out.set(words);
        }
        let mut is_listed = vec![false; words.len()];
        (0..subsets).flat_map(|subset| self.listed(subset)).for_each(|at| is_listed[at] = true);
        out.set(words.zip(is_listed).filter_map(|(word, is_listed)| is_listed.then_some(word)));
    }

    pub fn list_of(&self, subset: usize, out: &mut Words) {
        let (listed, word) = (self.listed(subset), |index: usize| &*self.found.words[index]);
        if listed.clone().nth(1).is_none() {
            return out.set(listed.map(word));
        }
        out.set(listed.collect::<IndexSet<_>>().into_iter().map(word));
    }

    /// The one word for a report's station.
    pub fn chief_of(&self, subset: usize) -> Option<&str> {
        let chief = self.noted.of(subset).flatten().min_by_key(|mention| mention.rank)?;
        Some(&self.found.words[chief.index as usize])
    }

    fn needs(&self, part: StationPart) -> bool {
        part != StationPart::Name || !self.are_identified
    }

    fn note_identified(&mut self, part: StationPart) {
        self.are_identified |= part != StationPart::Name && self.noted.last_all(Option::is_some);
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
        if !self.needs(part) {
            return Ok(());
        }
        let (Prefixes { block, region, subarea, .. }, found) = (&self.prefixes, &mut self.found);
        let all_agree =
            numbers.is_shared() && [block, region, subarea].iter().all(|it| it.is_shared());
        self.noted.add(to_visit(all_agree, pass)?, |subset| {
            let Some(number) = numbers.get(subset).map(|it| numbers.whole(it)) else {
                return Ok(None);
            };
            match (part, block.get(subset), region.get(subset).zip(subarea.get(subset))) {
                (StationPart::WmoStation, Some(block), _) => {
                    found.add(part, format_args!("{block:02}{number:03}"))
                }
                (StationPart::WmoStation, None, _) => Ok(None),
                // Some centres put all five digits into the buoy's own number.
                (StationPart::Buoy, _, Some((region, subarea))) if number < 1000 => {
                    found.add(part, format_args!("{region}{subarea}{number:03}"))
                }
                (StationPart::Name, ..) => found.add(part, format_args!("{number}")),
                _ => found.add(part, format_args!("{number:05}")),
            }
        })?;
        self.note_identified(part);
        Ok(())
    }

    pub fn text(&mut self, part: StationPart, column: &Column<'_>, pass: &mut Pass) -> Outcome {
        if !self.needs(part) {
            return Ok(());
        }
        let (wigos, is_wigos) = (&self.prefixes.wigos, part == StationPart::WigosLocal);
        let all_agree = column.is_shared() && (!is_wigos || wigos.iter().all(Lanes::is_shared));
        self.noted.add(to_visit(all_agree, pass)?, |subset| {
            self.octets.clear();
            column.text(subset, &mut self.octets);
            pass.budget.spend(self.octets.len())?;
            let text = readable(&self.octets);
            match wigos.each_ref().map(|lanes| lanes.get(subset)) {
                _ if text.is_empty() => Ok(None),
                [Some(series), Some(issuer), Some(issue)] if is_wigos => {
                    self.found.add(part, format_args!("{series}-{issuer}-{issue}-{text}"))
                }
                _ => self.found.add(part, format_args!("{text}")),
            }
        })?;
        self.note_identified(part);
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
