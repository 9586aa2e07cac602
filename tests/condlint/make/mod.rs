//! Holds the Make evaluator, formatter and fixes against GNU Make itself.

mod differential;
mod eval;
mod generator;
mod probes;
