//! Bytes, spans, limits and near spellings: what every other layer stands on.

pub(crate) mod columns;
pub(crate) mod copies;
pub(crate) mod header;
pub(crate) mod limits;
pub(crate) mod patterns;
pub(crate) mod source;
pub(crate) mod spelling;
pub(crate) mod vocabulary;
