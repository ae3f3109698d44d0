//! Regular expressions.

#![no_main]

libfuzzer_sys::fuzz_target!(|pattern: &str| sdg::fuzzing::pattern(pattern));
