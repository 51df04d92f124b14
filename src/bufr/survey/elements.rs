//! Finds the elements that hold a value.

use crate::bufr::bits::Column;
use crate::bufr::program::Program;
use crate::bufr::walk::{Outcome, Pass};
use crate::bufr::{Descriptor, limits};

/// Sets of a program's elements, with a bit for each slot. Slot 0 is that of the unlisted ones.
#[derive(Default)]
pub(super) struct Elements {
    /// Those that need no further look: found in every subset being walked or, unless reports are
    /// told apart, in any.
    settled: Vec<u64>,
    /// One set after another for each report, if they are told apart.
    by_report: Option<Vec<u64>>,
    /// Where the sets of the subsets being walked start.
    open: usize,
}

impl Elements {
    pub fn begin(&mut self, program: &Program, subsets: Option<usize>) -> Outcome {
        let words = (program.elements.len() + 1).div_ceil(64);
        self.settled.clear();
        self.settled.resize(words, 0);
        self.settled[0] = 1;
        if subsets.is_some_and(|subsets| subsets * words * 8 > limits::NOTED_BYTES) {
            return Err(limits::exceeded(limits::NOTED_BYTES, "bytes to list its elements"));
        }
        (self.by_report, self.open) = (subsets.map(|subsets| vec![0; subsets * words]), 0);
        Ok(())
    }

    #[inline]
    pub fn is_settled(&self, slot: u16) -> bool {
        self.settled[usize::from(slot / 64)] >> (slot % 64) & 1 == 1
    }

    pub fn look(&mut self, slot: u16, column: &Column<'_>, is_text: bool) {
        if !is_text && column.fits_a_number() && column.base_span().len() > 1 {
            // The usual case, with the column's base read once for all its subsets.
            let numbers = column.numbers(0, 0);
            self.mark(slot, column, |subset| numbers.get(subset).is_some());
        } else {
            self.mark(slot, column, |subset| column.holds_a_value(subset, is_text));
        }
    }

    #[inline]
    fn mark(&mut self, slot: u16, column: &Column<'_>, holds: impl Fn(usize) -> bool + Copy) {
        let (word, bit) = (usize::from(slot / 64), 1 << (slot % 64));
        let mut subsets = 0..column.stored();
        match &mut self.by_report {
            None if !subsets.any(holds) => {}
            Some(sets) if !subsets.all(holds) => {
                for subset in (0..column.stored()).filter(|&subset| holds(subset)) {
                    sets[self.open + subset * self.settled.len() + word] |= bit;
                }
            }
            _ => self.settled[word] |= bit,
        }
    }

    pub fn end_subsets(&mut self, pass: &Pass) {
        let Some(sets) = &mut self.by_report else { return };
        for set in sets[self.open..].chunks_mut(self.settled.len()).take(pass.subsets) {
            set.iter_mut().zip(&self.settled).for_each(|(own, all)| *own |= all);
        }
        self.open += pass.subsets * self.settled.len();
        self.settled.fill(0);
        self.settled[0] = 1;
    }

    /// Lists the elements of the whole message.
    pub fn finish(&mut self, program: &Program, out: &mut Vec<Descriptor>) {
        for set in self.by_report.as_deref().unwrap_or_default().chunks(self.settled.len()) {
            self.settled.iter_mut().zip(set).for_each(|(any, own)| *any |= own);
        }
        list(&self.settled, program, out);
    }

    pub fn list_of(&self, subset: usize, program: &Program, out: &mut Vec<Descriptor>) {
        let words = self.settled.len();
        let own = self.by_report.as_ref().map(|sets| &sets[subset * words..][..words]);
        list(own.unwrap_or(&self.settled), program, out);
    }
}

fn list(set: &[u64], program: &Program, out: &mut Vec<Descriptor>) {
    out.clear();
    for (index, &word) in set.iter().enumerate() {
        let mut rest = word & !u64::from(index == 0);
        while rest != 0 {
            out.push(program.elements[index * 64 + rest.trailing_zeros() as usize - 1]);
            rest &= rest - 1;
        }
    }
}
