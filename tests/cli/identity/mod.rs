//! What sets a field apart from every other.
