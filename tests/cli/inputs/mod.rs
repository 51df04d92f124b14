//! Inputs and outputs that fail.
