//! The columns that need a field's values.

use super::column::*;

pub(super) const STATISTICS: &[Column] = &[];
