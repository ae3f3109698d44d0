//! Suites, results and host files.

#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| sdg::fuzzing::lists(text));
