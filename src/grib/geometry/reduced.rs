//! The rows of a reduced grid, each with its own number of points.

use super::axis::{Axis, ordered};
use super::row_list;
use super::section::Section;
use crate::grib::unsigned;

/// How a row's points follow from its number in the list: GRIB2 code table 3.11.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Rule {
    /// They divide the whole circle, from the first longitude on.
    Circle,
    /// They divide the whole circle, and one lies on the meridian 0.
    AlignedCircle,
    /// They are those of an aligned circle that lie between the edges, give or take so much.
    Arc(f64),
    /// They reach from edge to edge.
    Span,
}

pub struct Rows {
    pub lengths: Vec<u32>,
    rule: Rule,
    /// The first and the last longitude, which do not jump by 360.
    edges: [f64; 2],
}

impl Rows {
    /// Reads the list of a template that ends before octet `at`. A Gaussian grid has `parallels`.
    pub fn read(
        section: &Section<'_>,
        at: usize,
        count: u32,
        edges: [f64; 2],
        parallels: Option<u32>,
    ) -> Option<Self> {
        let (at, width) = match section.edition {
            1 => (row_list::start(section.octets, at)?, 2),
            _ if section.octet(12)? == 3 => return None,
            _ => (at, section.octet(11).filter(|width| (1..=4).contains(width))?.into()),
        };
        let list = section.slice(at, (count as usize).checked_mul(width)?)?;
        let lengths = list.chunks_exact(width).map(|length| unsigned(length) as u32).collect();
        let mut rows = Self { lengths, rule: Rule::Span, edges };
        let longest = f64::from(Some(rows.longest()).filter(|&longest| longest > 0)?);
        let gap = 360.0 - (edges[1] - edges[0]).abs();
        let stated = section.unsigned(7, 4).filter(|_| section.edition == 2).map(u64::from);
        let rules: &[Rule] = match parallels {
            // Some octahedral grids state the last longitude of the classic grid.
            Some(n) if gap <= 360.0 / longest.min(4.0 * f64::from(n)) + 0.002 => {
                &[Rule::AlignedCircle]
            }
            Some(_) => &[Rule::Arc(1e-9), Rule::Arc(1e-6), Rule::Arc(1e-3), Rule::Span],
            None if gap < 2.0 * 360.0 / longest => &[Rule::Circle],
            None => &[Rule::Span, Rule::Arc(1e-6)],
        };
        // Writers disagree on what the list means, but the number of points tells.
        let fitting = rules.iter().find(|&&rule| {
            rows.rule = rule;
            stated == Some(rows.points())
        });
        rows.rule = *fitting.unwrap_or(&rules[0]);
        Some(rows)
    }

    pub fn longest(&self) -> u32 {
        self.lengths.iter().copied().max().unwrap_or(0)
    }

    pub fn is_whole(&self) -> bool {
        matches!(self.rule, Rule::Circle | Rule::AlignedCircle)
    }

    pub fn points(&self) -> u64 {
        self.lengths.iter().map(|&length| u64::from(self.row(length).count())).sum()
    }

    /// The longitudes of a row that has this number in the list. There may be none.
    pub fn row(&self, length: u32) -> Axis {
        let [first, last] = self.edges;
        let step = 360_f64.copysign(last - first) / f64::from(length.max(1));
        let aligned = |slack: f64| (first / step - slack / step.abs()).ceil();
        match self.rule {
            Rule::Span => Axis::between(first, last, length),
            Rule::Circle => Axis::Even { first, step, count: length },
            Rule::AlignedCircle => Axis::Even { first: aligned(1e-3) * step, step, count: length },
            Rule::Arc(slack) => {
                let count = (last / step + slack / step.abs()).floor() - aligned(slack) + 1.0;
                Axis::Even { first: aligned(slack) * step, step, count: (count as u32).min(length) }
            }
        }
    }

    /// An axis from the westmost point to the eastmost, as fine as the finest row.
    pub fn hull(&self) -> Option<Axis> {
        let rows =
            self.lengths.iter().map(|&length| self.row(length)).filter(|row| row.count() > 0);
        let ([west, east], count) = rows
            .map(|row| (ordered(row.ends()), row.count()))
            .reduce(|(a, m), (b, n)| ([a[0].min(b[0]), a[1].max(b[1])], m.max(n)))?;
        Some(Axis::between(west, east, count))
    }
}
