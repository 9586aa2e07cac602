//! A linter and formatter for the conditionals and blocks of CMake, GNU Make and Tcl scripts.
#![allow(dead_code, unused_imports)]

mod cmake;
mod diagnostic;
mod language;
mod layout;
mod limits;
mod logic;
mod make;
mod project;
mod rule;
mod settings;
mod source;
mod suggest;
mod tcl;
mod verdict;
