//! The tests, which drive the binary and the public library as users do.

mod fixtures;
mod support;
