//! An archive keeper's questions, in the words of ecCodes and MARS.
