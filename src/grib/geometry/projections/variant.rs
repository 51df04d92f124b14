//! The rotation and the stretching that may follow a template's own octets.

use crate::grib::geometry::rotation::{Frame, Rotation, Stretching};
use crate::grib::geometry::section::{At, Section};

/// Whether a grid is rotated (1), stretched (2) or both.
#[derive(Clone, Copy)]
pub struct Variant(pub u32);

impl Variant {
    /// The frame that is described from `at` on, and the octet after it.
    pub fn frame(self, section: &Section<'_>, mut at: At) -> Option<(Frame, usize)> {
        let mut frame = Frame::default();
        let third = |at: At| [at[0] + 6, at[1] + 8];
        let next = |at: At| [at[0] + 10, at[1] + 12];
        if self.0 & 1 != 0 {
            let angle = section.float(third(at)).unwrap_or(0.0) % 360.0;
            frame.rotation = Some(Rotation { south_pole: section.place(at)?, angle });
            at = next(at);
        }
        if self.0 & 2 != 0 {
            let factor = match section.edition {
                1 => section.float(third(at)),
                _ => section.unsigned(third(at)[1], 4).map(|factor| f64::from(factor) / 1e6),
            };
            if let Some(factor) = factor.filter(|&factor| factor > 0.0 && factor != 1.0) {
                frame.stretching = Some(Stretching { pole: section.place(at)?, factor });
            }
            at = next(at);
        }
        Some((frame, section.pick(at)))
    }
}
