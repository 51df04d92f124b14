//! What sets a field apart from every other.

mod octets;
mod tables;
