//! What knows nothing of weather: numbers, times, text and the operating system.

pub mod decimal;
pub mod runs;
pub mod table_files;
pub mod text;
pub mod text_file;
pub mod time;
pub mod unix;

/// More threads than this only queue for the disk, and each holds a mapping.
const MOST_DEFAULT_THREADS: usize = 16;

/// How many threads work when the user has not chosen. Counting the cores takes system calls.
pub fn default_threads() -> usize {
    std::thread::available_parallelism().map_or(1, |cores| cores.get().min(MOST_DEFAULT_THREADS))
}
