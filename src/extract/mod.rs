//! Copies selected fields out as valid messages: to one file, or sorted into many.

mod copy;
mod outputs;
mod reports;
mod sort;
mod template;

pub use copy::{Extract, message_hash};
pub use outputs::Outputs;
pub use reports::remark_on_unasked;
pub use sort::{Sink, Sort, Sorter};
pub use template::Template;
