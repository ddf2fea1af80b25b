#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| cutaway_fuzz::check(cutaway_syntax::scheme::GRAMMAR, bytes));
