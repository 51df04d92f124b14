//! The Rust library, and saved references.
