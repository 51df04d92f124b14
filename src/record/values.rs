//! What a field's values amount to, once they were asked for.
