//! The limits that keep a small message from asking for much time or memory.

use super::{DecodeError, ErrorKind};

/// Sequences and replications within each other.
pub(super) const NESTING: usize = 32;
/// Elements of one subset that a bitmap can refer back to.
pub(super) const BACKWARD_REFERENCES: usize = 1_000_000;
/// Distinct levels, and distinct stations, of one message.
pub(super) const DISTINCT: usize = 200_000;
/// What one message's reports state of one kind: places, times, stations, levels or elements.
pub(super) const NOTED_BYTES: usize = 64 << 20;
/// Compressed subsets times the statements of one kind that each makes.
pub(super) const RETOLD: usize = 32_000_000;
/// Members of one sequence in a file's own tables.
pub(super) const SEQUENCE_MEMBERS: usize = 1000;

const FREE_STEPS: usize = 50_000;
const STEPS_PER_BIT: usize = 16;

/// How many descriptors those of section 3 may expand to, with each replicated group counted once.
pub(super) fn expansion(listed: usize) -> usize {
    (10_000 + 64 * listed).min(200_000)
}

#[cold]
pub(super) fn exceeded(limit: usize, what: &str) -> DecodeError {
    let text = format!("the message needs more than {limit} {what}; it is probably damaged");
    DecodeError::new(ErrorKind::Limit, text)
}

/// The work that a message may cause, in proportion to its data.
///
/// A step is one descriptor, or one compressed subset's turn at a value that all of them share.
pub(super) struct Budget {
    granted: usize,
    left: usize,
}

impl Budget {
    pub fn for_bits(bits: usize) -> Self {
        let granted = bits.saturating_mul(STEPS_PER_BIT).saturating_add(FREE_STEPS);
        Self { granted, left: granted }
    }

    #[inline]
    pub fn spend(&mut self, steps: usize) -> Result<(), DecodeError> {
        let left = self.left.checked_sub(steps);
        self.left = left.ok_or_else(|| exceeded(self.granted, "decoding steps"))?;
        Ok(())
    }
}
