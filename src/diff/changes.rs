//! What differs between two fields that are the same field.

use super::describe::{FORMAT, HEADER, STATISTICS};
use super::inventory::{Field, Inventory};

/// Parts of the column `source` that GRIB1 cannot state.
const OF_GRIB2_ALONE: [&str; 3] = ["status=", "background=", "anoffset="];

/// A column, and its cells on both sides.
pub type Change<'a> = (&'static str, [Option<&'a str>; 2]);

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Data {
    Same,
    /// Packed in different ways, with statistics that agree as closely as the packings allow.
    Alike,
    Different,
}

/// A header's cell in the form that is compared across editions.
pub fn portable<'a>(name: &str, cell: Option<&'a str>) -> Vec<&'a str> {
    let mut words: Vec<_> = cell.into_iter().flat_map(|cell| cell.split(' ')).collect();
    if name == "source" {
        words.retain(|word| !OF_GRIB2_ALONE.iter().any(|part| word.starts_with(part)));
        words.sort_unstable();
    }
    words
}

impl Inventory {
    fn header_cells(&self, pair: [&Field; 2]) -> [[Option<&str>; HEADER.len()]; 2] {
        pair.map(|field| self.headers.cells(field.header))
    }

    pub(super) fn header_changes(&self, pair: [&Field; 2], ignored: &[&str]) -> Vec<Change<'_>> {
        let [a, b] = self.header_cells(pair);
        let is_one_edition = a[FORMAT] == b[FORMAT];
        let differs = |&at: &usize| match is_one_edition {
            _ if a[at] == b[at] || ignored.contains(&HEADER[at]) => false,
            true => true,
            false => at < FORMAT && portable(HEADER[at], a[at]) != portable(HEADER[at], b[at]),
        };
        (0..HEADER.len()).filter(differs).map(|at| (HEADER[at], [a[at], b[at]])).collect()
    }

    fn statistics_of(&self, pair: [&Field; 2]) -> [[Option<&str>; STATISTICS.len()]; 2] {
        pair.map(|field| self.statistics.cells(field.statistics))
    }

    pub(super) fn statistics_changes(&self, pair: [&Field; 2]) -> Vec<Change<'_>> {
        let [a, b] = self.statistics_of(pair);
        (0..a.len())
            .filter(|&at| a[at] != b[at])
            .map(|at| (STATISTICS[at], [a[at], b[at]]))
            .collect()
    }

    /// The digest is of packed bytes, so it decides only between fields that are packed alike.
    pub(super) fn data(&self, pair: [&Field; 2]) -> Data {
        if pair[0].digest == pair[1].digest {
            return Data::Same;
        }
        let headers = self.header_cells(pair);
        let cells =
            |name| HEADER.iter().position(|it| *it == name).map(|at| headers.map(|it| it[at]));
        let is_same = |name| cells(name).is_some_and(|[a, b]| a == b);
        let numbers =
            self.statistics_of(pair).map(|cells| cells.map(|cell| cell?.parse::<f64>().ok()));
        let is_packed_alike = ["format", "packing", "bits"].into_iter().all(is_same);
        let [[Some(min), Some(max), .., missing], [.., other_missing]] = numbers else {
            // All points are missing, or the field is spectral and has no statistics.
            return match numbers[0][4] {
                _ if numbers[0] != numbers[1] => Data::Different,
                Some(missing) if missing > 0.0 => Data::Same,
                _ if is_packed_alike => Data::Different,
                _ => Data::Alike,
            };
        };
        if numbers[0] == numbers[1] && min == max && missing == Some(0.0) {
            return Data::Same;
        }
        let widths =
            cells("bits").into_iter().flatten().filter_map(|bits| bits?.parse::<i32>().ok());
        let bits = widths.filter(|&bits| bits > 0).min().unwrap_or(24);
        // A step of the coarser packing may be twice the range's share; and GRIB1's floats are short.
        let tolerance = 2.0 * (max - min) / 2_f64.powi(bits) + 1e-6 * max.abs().max(min.abs());
        let is_close = |at: usize| {
            numbers[0][at].zip(numbers[1][at]).is_some_and(|(a, b)| (a - b).abs() <= tolerance)
        };
        match !is_packed_alike && missing == other_missing && (0..4).all(is_close) {
            true => Data::Alike,
            false => Data::Different,
        }
    }
}
