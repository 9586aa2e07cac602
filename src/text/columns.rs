//! How wide indentation is.

/// The columns between tab stops when indentation is measured.
pub(crate) const TAB_WIDTH: usize = 8;

/// The column that text reaches, from 0.
pub(crate) fn columns(text: &str) -> usize {
    text.bytes().fold(0, |column, byte| match byte {
        b'\t' => (column / TAB_WIDTH + 1) * TAB_WIDTH,
        // These bytes go on with a character.
        0x80..0xC0 => column,
        _ => column + 1,
    })
}
