//! The first characters keep every input with this reader.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| sdg::fuzzing::grammar(&[b"Ops a:1 x:0 ", bytes].concat()));
