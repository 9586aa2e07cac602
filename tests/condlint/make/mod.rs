//! Holds the Make evaluator, formatter and fixes against GNU Make itself.

mod differential;
mod eval;
mod generator;
mod platform;
mod probes;

/// The make programs to test against.
fn makes() -> Vec<String> {
    let list = std::env::var("CONDLINT_TEST_MAKES").unwrap_or("make".into());
    list.split(':').map(str::to_owned).collect()
}
