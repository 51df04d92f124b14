//! Every call that only Unix has. A port to another system starts here.

mod files;
mod mapping;
mod signals;

pub use files::*;
pub use mapping::Mapping;
pub use signals::{before_termination, yield_to_termination};
