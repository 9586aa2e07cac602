//! What GNU Make itself provides: functions and variables.

pub(super) mod function;
pub(super) mod variables;
