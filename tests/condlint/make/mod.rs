//! Holds the Make evaluator, formatter and fixes against GNU Make itself.

mod differential;
mod generator;
mod probes;
