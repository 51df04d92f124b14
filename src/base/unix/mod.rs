//! Every call that only Unix has. A port to another system starts here.

mod files;
mod mapping;

pub use files::*;
pub use mapping::Mapping;
