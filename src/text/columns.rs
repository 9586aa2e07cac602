//! How wide indentation is.

/// The columns between tab stops when indentation is measured.
pub(crate) const TAB_WIDTH: usize = 8;

/// The column that a run of spaces and tabs reaches, from 0.
pub(crate) fn columns(indentation: &str) -> usize {
    indentation.bytes().fold(0, |column, byte| match byte {
        b'\t' => (column / TAB_WIDTH + 1) * TAB_WIDTH,
        _ => column + 1,
    })
}
