//! How inputs are named and outputs are put in place.

mod names;
mod outputs;
