//! The results as a table, as JSON, and as a chart.

use serde::Serialize;

#[derive(Serialize)]
pub struct Timing {
    pub workload: String,
    pub from_disk: bool,
    pub program: String,
    pub seconds: f64,
    /// This program's time over gribnote's, in the same run.
    pub ratio: f64,
    /// Bytes that came from the disk, where the system says.
    pub bytes_read: Option<u64>,
}

impl Timing {
    fn title(&self) -> String {
        format!("{}{}", self.workload, if self.from_disk { ", from disk" } else { "" })
    }

    pub fn row(&self) -> String {
        let read = self
            .bytes_read
            .filter(|_| self.from_disk)
            .map(|bytes| format!("{:.0} MB", bytes as f64 / 1e6));
        let (title, read) = (self.title(), read.unwrap_or_default());
        format!(
            "| {title:<42} | {:<16} | {:>7.3} | {:>6.1}x | {read:>8} |",
            self.program, self.seconds, self.ratio
        )
    }
}

pub fn header() -> String {
    let dashes = |width: usize| "-".repeat(width);
    format!(
        "| {:<42} | {:<16} | seconds |   ratio |     read |\n|{}|{}|--------:|--------:|---------:|",
        "workload",
        "program",
        dashes(44),
        dashes(18)
    )
}

/// A bar for each workload's fastest peer, on a logarithmic scale.
pub fn chart(timings: &[Timing]) -> String {
    let is_peer =
        |timing: &&Timing| !["gribnote", "bare hop", "cat"].contains(&timing.program.as_str());
    let races = timings.chunk_by(|a, b| a.title() == b.title());
    let bars: Vec<_> = races
        .filter_map(|race| race.iter().filter(is_peer).min_by(|a, b| a.ratio.total_cmp(&b.ratio)))
        .collect();
    let (left, height) = (300.0, 60 + 26 * bars.len());
    let x = |ratio: f64| left + 130.0 * ratio.max(1.0).log10();
    let mut svg = format!(
        "<svg xmlns='http://www.w3.org/2000/svg' width='820' height='{height}' font-family='sans-serif' font-size='13'>\n\
         <rect width='820' height='{height}' fill='#fff'/>\n\
         <text x='{left}' y='18' font-weight='bold'>Times as fast as the fastest peer</text>\n"
    );
    for tick in [1.0, 10.0, 100.0, 1000.0] {
        let (at, bottom) = (x(tick), height - 22);
        svg += &format!(
            "<path d='M{at} 28V{bottom}' stroke='#ddd'/><text x='{at}' y='{}' text-anchor='middle' fill='#666'>{tick}x</text>\n",
            height - 6
        );
    }
    for (index, bar) in bars.iter().enumerate() {
        let (y, end) = (34 + 26 * index, x(bar.ratio));
        svg += &format!(
            "<text x='{}' y='{}' text-anchor='end'>{}</text>",
            left - 8.0,
            y + 13,
            bar.title()
        );
        svg += &format!(
            "<rect x='{left}' y='{y}' width='{:.0}' height='17' fill='#2f6db3'/>",
            end - left
        );
        svg += &format!(
            "<text x='{:.0}' y='{}'>{:.1}x {}</text>\n",
            end + 6.0,
            y + 13,
            bar.ratio,
            bar.program
        );
    }
    svg + "</svg>\n"
}
