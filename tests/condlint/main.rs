//! The tests, which drive the binary and the public library as users do.

mod cli;
mod docs;
mod fixtures;
mod packages;
mod properties;
mod support;
