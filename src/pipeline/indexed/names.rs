//! The names that a field can have here, given the name that an index has for it.
//!
//! A word that our tables do not know says nothing: another program may spell it in its own way.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use super::lines::{Index, Line};
use super::witness::Field;
use crate::tables::codes::NCEP;
use crate::tables::concepts::Table;
use crate::tables::parameters;

/// One possibility. An empty word stands for null, and `None` for any word.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Name {
    pub abbrev: Option<&'static str>,
    pub former_abbrev: Option<&'static str>,
    pub short_name: Option<&'static str>,
}

pub struct Names<'a> {
    centre: u16,
    is_grib2: bool,
    /// The short names that the index itself uses.
    in_use: HashSet<&'a str>,
    known: HashMap<(&'a str, Option<u8>), Rc<[Name]>>,
}

impl<'a> Names<'a> {
    /// `first` is the object's first field, whose centre and edition say which tables apply.
    pub fn new(index: &'a Index<'a>, first: &Field) -> Self {
        let in_use =
            index.messages.iter().flat_map(|message| &message.lines).filter_map(
                |line| match line {
                    Line::Mars(keys) => keys.get("param").map(String::as_str),
                    Line::Wgrib { .. } => None,
                },
            );
        Self {
            centre: first.centre,
            is_grib2: first.is_grib2,
            in_use: in_use.collect(),
            known: HashMap::new(),
        }
    }

    /// Never empty. `surface` is the type of the line's level, if that is known.
    pub fn of(&mut self, word: &'a str, surface: Option<u8>) -> Rc<[Name]> {
        if let Some(names) = self.known.get(&(word, surface)) {
            return names.clone();
        }
        let names = match (self.in_use.contains(word), self.is_grib2) {
            (true, true) => self.of_short_name(word, surface),
            (false, true) => self.of_abbrev(word, surface),
            (false, false) if self.centre == NCEP => of_grib1_abbrev(word).into_iter().collect(),
            (_, false) => Vec::new(),
        };
        let names: Rc<[Name]> =
            if names.is_empty() { [Name::default()].into() } else { names.into() };
        self.known.entry((word, surface)).or_insert(names).clone()
    }

    fn of_code(&self, code: [u8; 3], short_names: Vec<&'static str>) -> impl Iterator<Item = Name> {
        let abbrev = parameters::grib2(self.centre, code).and_then(|parameter| parameter.abbrev);
        let former_abbrev =
            Some(parameters::former_abbreviation(self.centre, code).unwrap_or_default());
        short_names.into_iter().map(move |word| Name {
            abbrev,
            former_abbrev,
            short_name: Some(word),
        })
    }

    fn of_abbrev(&self, word: &str, surface: Option<u8>) -> Vec<Name> {
        let of_code = |code| {
            let words = Table::Grib2Names.possible_words(code, surface);
            self.of_code(code, words.into_iter().chain([""]).collect())
        };
        parameters::grib2_codes(self.centre, word).into_iter().flat_map(of_code).collect()
    }

    /// ecCodes renames parameters, so a word may stand for any other of its code that the index lacks.
    fn of_short_name(&self, word: &str, surface: Option<u8>) -> Vec<Name> {
        let of_code = |code| {
            let mut words = Table::Grib2Names.possible_words(code, surface);
            words.retain(|&other| other == word || !self.in_use.contains(other));
            self.of_code(code, words)
        };
        let names: Vec<_> =
            Table::Grib2Names.codes_of(word).into_iter().flat_map(of_code).collect();
        if names.iter().any(|name| name.short_name == Some(word)) { names } else { Vec::new() }
    }
}

/// Only the first half of NCEP's table, which is the WMO's, means the same to every version of wgrib.
fn of_grib1_abbrev(word: &str) -> Option<Name> {
    let abbrev = (1..128)
        .filter_map(|number| parameters::grib1_ncep(number)?.abbrev)
        .find(|&known| known == word)?;
    Some(Name { abbrev: Some(abbrev), ..Name::default() })
}
