//! Groups fields into cubes, and saves those as references to their bytes.
