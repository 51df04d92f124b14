//! Data present bitmaps (WMO regulation 94.5.5.3), which tie later values to earlier elements.
//!
//! A marker operator such as 223255 stands for a value as wide as the element that the bitmap
//! points to. Quality information has widths of its own, so only markers need this bookkeeping.

use super::{DecodeError, Descriptor, ErrorKind, limits};

/// How an earlier element was stored.
#[derive(Clone, Copy)]
pub(super) struct Stored {
    pub width: u16,
    pub is_text: bool,
}

#[derive(Default)]
pub(super) struct Bitmaps {
    elements: Vec<Stored>,
    /// How many elements preceded the first bitmap's operator. Later bitmaps refer to the same
    /// elements, until 235000.
    referred_end: Option<usize>,
    current: Bitmap,
    /// The bitmap that 236000 defined, while another is the current one.
    set_aside: Option<Bitmap>,
    accepts_bits: bool,
    markers_read: usize,
}

#[derive(Default)]
struct Bitmap {
    length: usize,
    /// The positions of the zero bits, which mean that a value is present.
    present: Vec<usize>,
    is_reusable: bool,
}

impl Bitmaps {
    pub fn reset(&mut self) {
        self.elements.clear();
        self.forget_bitmaps();
    }

    fn forget_bitmaps(&mut self) {
        *self = Self { elements: std::mem::take(&mut self.elements), ..Self::default() };
    }

    /// Notes an element that a bitmap may refer to.
    pub fn note(&mut self, element: Stored) -> Result<(), DecodeError> {
        if self.elements.len() == limits::BACKWARD_REFERENCES {
            return Err(limits::exceeded(limits::BACKWARD_REFERENCES, "elements under a bitmap"));
        }
        self.elements.push(element);
        // The first other element after a bitmap's bits ends it.
        self.accepts_bits &= self.current.length == 0 || element.width == 1;
        Ok(())
    }

    /// Notes a data present indicator (031031).
    pub fn push_bit(&mut self, bit: u64) {
        if self.accepts_bits {
            if bit == 0 {
                self.current.present.push(self.current.length);
            }
            self.current.length += 1;
        }
    }

    /// Follows an operator from 222000 to 237255, other than a marker.
    pub fn apply(&mut self, operator: Descriptor) {
        match (operator.x(), operator.y()) {
            (35, _) => self.forget_bitmaps(),
            (37, 0) => {
                if let Some(reusable) = self.set_aside.take() {
                    self.current = reusable;
                }
                (self.accepts_bits, self.markers_read) = (false, 0);
            }
            (37, _) => (self.set_aside, self.current.is_reusable) = (None, false),
            (x, _) => {
                self.referred_end.get_or_insert(self.elements.len());
                let previous = std::mem::take(&mut self.current);
                // 236000 may stand before its 222000 as well as after it.
                let is_awaited = previous.is_reusable && previous.length == 0;
                self.current.is_reusable = x == 36 || is_awaited;
                if self.current.is_reusable {
                    self.set_aside = None;
                } else if previous.is_reusable {
                    self.set_aside = Some(previous);
                }
                (self.accepts_bits, self.markers_read) = (true, 0);
            }
        }
    }

    /// The element that the next marker stands for.
    pub fn next_referred(&mut self, marker: Descriptor) -> Result<Stored, DecodeError> {
        let start = self.referred_end.and_then(|end| end.checked_sub(self.current.length));
        let position = self.current.present.get(self.markers_read);
        self.markers_read += 1;
        let element = start.zip(position).and_then(|(start, at)| self.elements.get(start + at));
        element.copied().ok_or_else(|| {
            let text = format!("marker {marker} has no element in the bitmap to stand for");
            DecodeError::new(ErrorKind::Invalid, text)
        })
    }
}
