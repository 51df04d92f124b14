//! Compares two sets of fields by their identity.
