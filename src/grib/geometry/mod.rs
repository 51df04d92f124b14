//! Where a grid's points lie, with one file for each projection.
