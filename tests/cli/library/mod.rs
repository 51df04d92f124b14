//! The Rust library, and saved references.

mod references;
mod scanner;
