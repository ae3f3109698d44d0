//! The first characters keep every input with the `.mata` reader.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| sdg::fuzzing::grammar(&[b"@NFA", bytes].concat()));
