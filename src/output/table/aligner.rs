//! Pads rows of cells. Each row is its group's title, and then a tab before each cell.

use std::io::{self, Write};

use super::fit::{self, Band, GUTTER, Heading, Need};
use super::overview;
use super::screen::Screen;
use crate::base::text::{self, put};
use crate::record::Column;

/// Widths come from this many rows, and after them only grow.
const MEASURED_ROWS: usize = 2000;
/// Without a screen to fit, a cell that is wider than this pushes its own row along, and not every
/// row after it.
const WIDEST_IN_OVERVIEW: usize = 28;
const WIDEST: usize = 100;

pub struct Aligner {
    headings: Vec<Heading>,
    needs: Vec<Need>,
    screen: Screen,
    /// For the overview, whose last cell is cut to it: the width of a row.
    cut_at: Option<usize>,
    /// On a screen, where the columns stand.
    bands: Vec<Band>,
    /// A column that stands in the group's title, to make room.
    in_title: Option<usize>,
    /// Rows wait here until the widths are known.
    waiting: Option<(String, usize)>,
    group: String,
    padded: String,
}

fn cells(row: &str) -> impl Iterator<Item = &str> {
    let mut rest = Some(row);
    let mut next = move || {
        let text = rest?;
        // Cells are too short for a vector search to pay.
        let end = text.bytes().position(|byte| byte == b'\t');
        rest = end.map(|end| &text[end + 1..]);
        Some(&text[..end.unwrap_or(text.len())])
    };
    next();
    std::iter::from_fn(next)
}

fn put_spaces(out: &mut String, mut count: usize) {
    const SPACES: &str = "                                ";
    while count > 0 {
        out.push_str(&SPACES[..count.min(SPACES.len())]);
        count = count.saturating_sub(SPACES.len());
    }
}

impl Aligner {
    pub fn new(headings: Vec<Heading>, screen: Screen) -> Self {
        let need = |heading: &Heading| {
            let mut need = Need::default();
            need.meet(heading.0);
            need
        };
        let needs = headings.iter().map(need).collect();
        let (cut_at, bands, in_title, group, padded) = Default::default();
        let waiting = Some(Default::default());
        Self { headings, needs, screen, cut_at, bands, in_title, waiting, group, padded }
    }

    /// The table that is shown when no columns are named.
    pub fn overview(has_values: bool, screen: Screen) -> Self {
        let more = if has_values && screen.limit.is_none() { overview::VALUES_WIDTH } else { 0 };
        Self {
            cut_at: Some(screen.width() + more),
            ..Self::new(overview::headings(has_values), screen)
        }
    }

    /// Scripts read these from a pipe, so only a terminal makes a row more than one line.
    pub fn of_columns(columns: &[&Column], screen: Screen) -> Self {
        let screen = Screen { limit: screen.limit.filter(|_| screen.is_terminal), ..screen };
        Self::new(columns.iter().map(|column| Heading::of(column)).collect(), screen)
    }

    pub fn push(&mut self, rows: &str, out: &mut dyn Write) -> io::Result<()> {
        let filled = self.cut_at.and_then(|_| overview::filled(rows, self.headings.len()));
        let rows = filled.as_deref().unwrap_or(rows);
        let Some((waiting, count)) = &mut self.waiting else { return self.write(rows, out) };
        waiting.push_str(rows);
        *count += rows.lines().count();
        if *count >= MEASURED_ROWS { self.finish(out) } else { Ok(()) }
    }

    pub fn finish(&mut self, out: &mut dyn Write) -> io::Result<()> {
        let Some((rows, 1..)) = self.waiting.take() else { return Ok(()) };
        let measured: Vec<_> = rows.lines().take(MEASURED_ROWS).collect();
        let titles: String = self.headings.iter().flat_map(|heading| ["\t", heading.0]).collect();
        match self.screen.limit {
            Some(limit) => {
                self.plan(&measured, limit);
                self.fold(&titles);
            }
            None => {
                measured.iter().for_each(|row| self.pad(row));
                self.padded.clear();
                self.pad(&titles);
            }
        }
        for line in self.padded.lines() {
            writeln!(out, "{0}{line}{0:#}", self.screen.bold)?;
        }
        self.write(&rows, out)
    }

    fn write(&mut self, rows: &str, out: &mut dyn Write) -> io::Result<()> {
        self.padded.clear();
        for row in rows.lines() {
            let mut group = &row[..memchr::memchr(b'\t', row.as_bytes()).unwrap_or(row.len())];
            let longer =
                self.in_title.and_then(|at| Some(format!("{group}  {}", cells(row).nth(at)?)));
            group = longer.as_deref().unwrap_or(group);
            if group != self.group {
                group.clone_into(&mut self.group);
                for line in text::wrapped(group, self.screen.limit.unwrap_or(usize::MAX)) {
                    put!(&mut self.padded, "{0}{line}{0:#}\n", self.screen.bold);
                }
            }
            match self.screen.limit {
                Some(limit) => {
                    if self.measure(row) {
                        self.bands = fit::bands(&self.shown(), self.cut(), limit);
                    }
                    self.fold(row);
                }
                None => self.pad(row),
            }
        }
        out.write_all(self.padded.as_bytes())
    }

    /// Appends a row as one line.
    fn pad(&mut self, row: &str) {
        let (mut used, mut column_start, last) = (0, 0, self.headings.len() - 1);
        let most = if self.cut_at.is_some() { WIDEST_IN_OVERVIEW } else { WIDEST };
        let is_ascii = row.is_ascii();
        let columns = self.needs.iter_mut().zip(&self.headings).enumerate();
        for (cell, (index, (need, heading))) in cells(row).zip(columns) {
            let length = if is_ascii { cell.len() } else { text::width(cell) };
            need.widest = need.widest.max(length.min(most));
            let wanted =
                column_start + if heading.1 { need.widest.saturating_sub(length) } else { 0 };
            let start = if index == 0 { wanted } else { wanted.max(used + GUTTER) };
            let cut_at = self.cut_at.filter(|_| index == last);
            let room = cut_at.map_or(length, |width| width.saturating_sub(start));
            if length > 0 && room > 0 {
                put_spaces(&mut self.padded, start - used);
                match length <= room {
                    true => self.padded.push_str(cell),
                    false => text::put_first_words(&mut self.padded, cell, room),
                }
                used = start + length;
            }
            column_start += need.widest + GUTTER;
        }
        self.padded.push('\n');
    }

    /// Says whether a column needs more room than before.
    fn measure(&mut self, row: &str) -> bool {
        self.needs
            .iter_mut()
            .zip(cells(row))
            .fold(false, |grew, (need, cell)| need.meet(cell) | grew)
    }

    fn cut(&self) -> Option<usize> {
        self.cut_at.map(|_| self.headings.len() - 1)
    }

    fn shown(&self) -> Vec<(usize, Need)> {
        let needs = self.needs.iter().copied().enumerate();
        needs.filter(|&(index, _)| Some(index) != self.in_title).collect()
    }

    fn plan(&mut self, rows: &[&str], limit: usize) {
        let mut widths = vec![Vec::new(); self.needs.len()];
        for row in rows {
            self.measure(row);
            widths.iter_mut().zip(cells(row)).for_each(|(all, cell)| all.push(text::width(cell)));
        }
        for ((need, widths), heading) in self.needs.iter_mut().zip(&mut widths).zip(&self.headings)
        {
            widths.sort_unstable();
            need.usual =
                widths.get(widths.len() * 9 / 10).map_or(0, |&width| width.max(heading.0.len()));
        }
        if self.cut_at.is_some() && fit::comfortably(&self.shown(), self.cut(), limit).is_none() {
            let (path, time) =
                (|row: &&str| row.find('\t').map(|end| row[..end].to_owned()), overview::TIME);
            let starts_anew = |pair: &&[&str]| {
                path(&pair[0]) == path(&pair[1])
                    && cells(pair[0]).nth(time) != cells(pair[1]).nth(time)
            };
            self.in_title =
                (rows.windows(2).filter(starts_anew).count() <= rows.len() / 4).then_some(time);
        }
        self.bands = fit::bands(&self.shown(), self.cut(), limit);
    }

    /// Appends a row in as many lines as the screen asks for.
    fn fold(&mut self, row: &str) {
        let (cells, cut): (Vec<_>, _) = (cells(row).collect(), self.cut());
        let mut shortened = String::new();
        for (number, band) in self.bands.iter().enumerate() {
            let cell = |index: usize| cells.get(index).copied().unwrap_or_default();
            if let Some(&(index, width)) = band.iter().find(|slot| Some(slot.0) == cut) {
                text::put_first_words(&mut shortened, cell(index), width);
            }
            let lines = |&(index, width): &(usize, usize)| {
                text::wrapped(if Some(index) == cut { &shortened } else { cell(index) }, width)
            };
            let columns: Vec<_> = band.iter().map(lines).collect();
            for line in 0..columns.iter().map(Vec::len).max().unwrap_or(0) {
                let mut owed = if number > 0 { GUTTER } else { 0 };
                for (&(index, width), lines) in band.iter().zip(&columns) {
                    let part = lines.get(line).copied().unwrap_or_default();
                    let spare = width.saturating_sub(text::width(part));
                    let before = if self.headings[index].1 { spare } else { 0 };
                    owed += before;
                    if !part.is_empty() {
                        put_spaces(&mut self.padded, std::mem::take(&mut owed));
                        self.padded.push_str(part);
                    }
                    owed += spare - before + GUTTER;
                }
                self.padded.push('\n');
            }
        }
    }
}
