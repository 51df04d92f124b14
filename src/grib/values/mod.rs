//! Unpacks a field's values, with one file for each packing.
