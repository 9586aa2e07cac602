//! The tests, which drive the binary and the public library as users do.

mod cli;
mod cmake;
mod docs;
mod fixtures;
mod layers;
mod make;
mod packages;
mod properties;
#[cfg(unix)]
mod server;
mod support;
mod tcl;
