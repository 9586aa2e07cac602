#![no_main]

#[path = "../invariants.rs"]
mod invariants;

libfuzzer_sys::fuzz_target!(|script: &[u8]| {
    invariants::assert_all(script, condlint::Language::Make);
});
