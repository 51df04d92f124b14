//! What a survey tells: the contents of a message or of one report, and a report in brief.

use crate::base::decimal::Decimal;
use crate::base::time::Time;
use crate::bufr::Descriptor;
use crate::bufr::instrument::Instrument;
use crate::level::Level;

/// What the data of a message, or of one of its reports, holds.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Contents {
    pub lat_min: Option<Decimal>,
    pub lat_max: Option<Decimal>,
    pub lon_min: Option<Decimal>,
    pub lon_max: Option<Decimal>,
    pub time_min: Option<Time>,
    pub time_max: Option<Time>,
    /// The distinct levels in order, each with the number of values there.
    pub levels: Vec<(Level, u64)>,
    /// By WMO's common code table C-5. This list and the next two are distinct and in order.
    pub satellites: Vec<u16>,
    pub instruments: Vec<Instrument>,
    /// The elements that hold a value.
    pub elements: Vec<Descriptor>,
    pub(super) stations: Words,
}

impl Contents {
    /// The distinct station identifiers, in the order of their first appearance.
    pub fn stations(&self) -> impl ExactSizeIterator<Item = &str> + Clone {
        self.stations.spans.iter().map(|&(start, end)| &self.stations.text[start..end])
    }
}

/// A list that is filled again without allocating.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Words {
    text: String,
    spans: Vec<(usize, usize)>,
}

impl Words {
    pub fn set<'a>(&mut self, words: impl Iterator<Item = &'a str>) {
        self.text.clear();
        self.spans.clear();
        for word in words {
            self.spans.push((self.text.len(), self.text.len() + word.len()));
            self.text.push_str(word);
        }
    }
}

/// One report in brief. Of several places, times or heights it has the first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Subset<'a> {
    /// From 1.
    pub number: u16,
    pub station: Option<&'a str>,
    pub latitude: Option<Decimal>,
    pub longitude: Option<Decimal>,
    pub time: Option<Time>,
    /// In metres above mean sea level.
    pub height: Option<Decimal>,
    pub satellite: Option<u16>,
    pub instrument: Option<Instrument>,
    /// False for a NIL report, which only says that its station has nothing to report.
    pub has_measurements: bool,
}
