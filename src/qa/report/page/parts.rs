//! What the parts of the page share: a feed as it was judged, and rows of coloured cells.

use std::collections::HashMap;

use crate::base::text::{Printable, put};
use crate::qa::delivery::Delivery;
use crate::qa::expect::norm::Norm;
use crate::qa::rules::feed::Course;
use crate::qa::rules::suspect::Suspect;
use crate::qa::state::archive::time_words;

const AXIS_LABELS: usize = 12;
/// With more columns than this, like cells side by side are drawn as one.
const MOST_SEPARATE: usize = 64;

pub struct Judged<'a> {
    pub delivery: Delivery<'a>,
    /// Only a feed of the expectation file has one.
    pub course: Option<Course>,
    pub suspects: Vec<Suspect>,
    pub norms: HashMap<u32, Norm>,
}

pub fn escaped(text: &str) -> String {
    html_escape::encode_quoted_attribute(&Printable(text).to_string()).into_owned()
}

/// `2026-01-15 06:00`.
pub fn short_time(time: i64) -> String {
    time_words(time).replace('T', " ").chars().take(16).collect()
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Cell {
    /// Nothing is due here.
    Blank,
    Whole,
    /// How many are missing, of how many.
    Partial(u64, u64),
    Hole,
    /// It is there, but something is wrong with it.
    Faulty,
    /// It is absent, and need not be there yet, or any more.
    Excused,
}

impl Cell {
    pub fn of(lacking: u64, due: u64) -> Self {
        match lacking {
            _ if due == 0 => Self::Blank,
            0 => Self::Whole,
            all if all == due => Self::Hole,
            some => Self::Partial(some, due),
        }
    }

    pub fn is_wrong(self) -> bool {
        matches!(self, Self::Partial(..) | Self::Hole | Self::Faulty)
    }
}

/// The columns' labels, as many as fit.
pub fn axis(corner: &str, labels: &[String], out: &mut String) {
    put!(out, "<div class=\"row axis\"><span>{corner}</span><div>");
    for labelled in labels.chunks(labels.len().div_ceil(AXIS_LABELS).max(1)) {
        put!(
            out,
            "<i style=flex-grow:{} title=\"{1}\">{1}</i>",
            labelled.len(),
            escaped(&labelled[0])
        );
    }
    out.push_str("</div></div>\n");
}

/// `labels` name the cells' columns.
pub fn row(label: &str, cells: &[Cell], labels: &[String], out: &mut String) {
    let (label, mut first) = (escaped(label), 0);
    let class = if cells.iter().any(|cell| cell.is_wrong()) { " class=wrong" } else { "" };
    put!(out, "<div class=row><span{class} title=\"{label}\">{label}</span><div>");
    for run in cells.chunk_by(|a, b| a == b && cells.len() > MOST_SEPARATE) {
        let (from, to) = (escaped(&labels[first]), escaped(&labels[first + run.len() - 1]));
        let span = if run.len() == 1 { from } else { format!("{from} to {to}") };
        put!(out, "<i style=flex-grow:{}", run.len());
        match run[0] {
            Cell::Blank => {}
            Cell::Whole => put!(out, " class=whole title=\"{span}\""),
            Cell::Partial(lacking, due) => {
                put!(out, " class=partial title=\"{span}: {lacking} of {due} missing\"")
            }
            Cell::Hole => put!(out, " class=hole title=\"{span}: missing\""),
            Cell::Faulty => put!(out, " class=faulty title=\"{span}: faulty\""),
            Cell::Excused => put!(out, " class=excused title=\"{span}: not due\""),
        }
        out.push_str("></i>");
        first += run.len();
    }
    out.push_str("</div></div>\n");
}
