//! Where a table is shown.

use anstyle::Style;

use crate::output::destination::Destination;

/// The width of what is written for people, where no terminal says otherwise.
const USUAL_WIDTH: usize = 100;
/// Nothing can be laid out in less.
const LEAST_WIDTH: usize = 20;

#[derive(Clone, Copy, Default)]
pub struct Screen {
    /// What every line must fit. Without it a row is one line, however long.
    pub(super) limit: Option<usize>,
    pub(super) is_terminal: bool,
    pub(super) bold: Style,
}

impl Screen {
    /// `COLUMNS` goes before the terminal's own width, and holds for a pipe too.
    pub fn of(out: &Destination) -> Self {
        let is_terminal = out.is_terminal();
        let stated = std::env::var("COLUMNS").ok().and_then(|columns| columns.parse().ok());
        let stated =
            stated.filter(|&columns| columns > 0 && (is_terminal || out.name == "standard output"));
        let measured = || {
            let size = is_terminal.then(terminal_size::terminal_size).flatten();
            size.map(|(width, _)| usize::from(width.0))
        };
        Self {
            limit: stated.or_else(measured).map(|width: usize| width.clamp(LEAST_WIDTH, 10_000)),
            is_terminal,
            bold: if out.has_colour() { Style::new().bold() } else { Style::new() },
        }
    }

    /// The width to which running text is wrapped.
    pub fn width(self) -> usize {
        self.limit.unwrap_or(USUAL_WIDTH)
    }
}
