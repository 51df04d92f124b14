//! The order in which a grid's points are stored: GRIB1 code table 8 and GRIB2 flag table 3.4.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Scanning(pub u8);

impl Scanning {
    pub const EVEN_ROWS_OFFSET: u8 = 0x04;
    const ODD_ROWS_OFFSET: u8 = 0x08;

    fn has(self, flags: u8) -> bool {
        self.0 & flags != 0
    }

    /// The signs of a step along a row and of a step from row to row.
    pub fn signs(self) -> [f64; 2] {
        [if self.has(0x80) { -1.0 } else { 1.0 }, if self.has(0x40) { 1.0 } else { -1.0 }]
    }

    pub fn is_by_columns(self) -> bool {
        self.has(0x20)
    }

    /// Whether every second row, or column, runs backwards.
    pub fn alternates(self) -> bool {
        self.has(0x10)
    }

    /// Whether a row's points lie half a step further on. The table counts rows from 1.
    pub fn offsets_row(self, row: u32) -> bool {
        self.has(if row.is_multiple_of(2) { Self::ODD_ROWS_OFFSET } else { Self::EVEN_ROWS_OFFSET })
    }

    /// Whether all rows lie half a step further on.
    pub fn offsets_columns(self) -> bool {
        self.has(0x02)
    }

    /// Whether what is offset has one point fewer.
    pub fn shortens(self) -> bool {
        self.has(0x01)
    }

    /// Whether some rows are offset and others are not.
    pub fn zigzags(self) -> bool {
        self.offsets_row(0) != self.offsets_row(1)
    }

    /// Puts values that were stored in this order row after row, all rows running the same way.
    pub fn arrange<T: Copy>(self, [rows, columns]: [usize; 2], values: &mut Vec<T>) {
        if self.alternates() {
            let run = if self.is_by_columns() { rows } else { columns };
            values.chunks_exact_mut(run).skip(1).step_by(2).for_each(<[T]>::reverse);
        }
        if self.is_by_columns() {
            *values =
                (0..values.len()).map(|at| values[at % columns * rows + at / columns]).collect();
        }
    }
}
