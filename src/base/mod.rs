//! What knows nothing of weather: numbers, times and text.

pub mod decimal;
pub mod runs;
pub mod text;
pub mod text_file;
pub mod time;
