//! Fire drills for `learn` and `check`: good feeds pass in silence, and bad ones fail in few lines.

mod cycles;
mod drill;
mod encode;
mod formats;
mod news;
mod observations;
mod page;
mod values;
