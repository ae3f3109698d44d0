//! Any bytes: decoding, the choice of reader, and mostly the `.rlg` reader.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| sdg::fuzzing::grammar(bytes));
