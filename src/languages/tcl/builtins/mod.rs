//! What Tcl itself provides.

pub(super) mod commands;
pub(super) mod number;
pub(super) mod pattern;
pub(super) mod platform;

/// Whether Tcl takes a byte for white space.
pub(super) fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t'..=b'\r')
}

pub(super) fn trim(text: &str) -> &str {
    text.trim_matches(|character| u8::try_from(character).is_ok_and(is_space))
}
