//! Where fields lie.
