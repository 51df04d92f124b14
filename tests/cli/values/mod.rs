//! Unpacked values: their statistics, and damage among them.
