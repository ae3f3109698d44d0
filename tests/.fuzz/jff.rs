//! The first characters keep every input with the JFLAP reader.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| sdg::fuzzing::grammar(&[b"<?xml", bytes].concat()));
