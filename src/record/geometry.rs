//! Where a record lies.
