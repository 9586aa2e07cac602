//! One pass over a script: the catalogue of rules, suppressions, the fix loop and the library.

mod batch;
pub(crate) mod catalog;
pub(crate) mod finding;
pub(crate) mod fix;
pub(crate) mod format;
pub(crate) mod library;
pub(crate) mod lint;
mod repairs;
mod statements;
pub(crate) mod suppress;
