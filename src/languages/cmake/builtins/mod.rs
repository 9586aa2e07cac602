//! What CMake itself provides: commands, variables, policies, and its readings of text.

pub(super) mod commands;
pub(super) mod documented;
pub(super) mod module_commands;
pub(super) mod modules;
pub(super) mod origins;
pub(super) mod outputs;
pub(super) mod policy;
pub(super) mod regex;
pub(super) mod text;
pub(super) mod variables;
