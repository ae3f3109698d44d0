//! The first characters keep every input with this reader.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| sdg::fuzzing::grammar(&[b"@NFA 1 ", bytes].concat()));
