//! What knows nothing of weather: numbers, times, text and the operating system.

pub mod decimal;
pub mod runs;
pub mod text;
pub mod text_file;
pub mod time;
pub mod unix;
