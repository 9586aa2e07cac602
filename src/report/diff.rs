//! A unified diff of a file's bytes, which `git apply` and `patch -p1` take.

use std::io::Write;
use std::ops::Range;
use std::path::Path;

use anstyle::AnsiColor;
use similar::DiffTag;
use similar::algorithms::{Capture, Compact, Replace, myers};

use super::paint::Paint;
use super::text;

const CONTEXT_LINES: usize = 3;

pub(crate) fn unified(path: &Path, before: &[u8], after: &[u8]) -> Vec<u8> {
    let (old, new) = (lines(before), lines(after));
    let mut out = Vec::new();
    let _ = writeln!(out, "--- {}\n+++ {}", header_name("a", path), header_name("b", path));
    // The crate's shorthand for this would build all of its other algorithms too.
    let mut capture = Compact::new(Replace::new(Capture::new()), &old, &new);
    let Ok(()) = myers::diff(&mut capture, &old, 0..old.len(), &new, 0..new.len());
    let operations = capture.into_inner().into_inner().into_ops();
    for hunk in similar::group_diff_ops(operations, CONTEXT_LINES) {
        let (Some(first), Some(last)) = (hunk.first(), hunk.last()) else { continue };
        let removed = hunk_range(first.old_range().start..last.old_range().end);
        let added = hunk_range(first.new_range().start..last.new_range().end);
        let _ = writeln!(out, "@@ -{removed} +{added} @@");
        for operation in &hunk {
            let (tag, old_range, new_range) = operation.as_tag_tuple();
            if tag == DiffTag::Equal {
                push_lines(&mut out, b' ', &old[old_range]);
            } else {
                push_lines(&mut out, b'-', &old[old_range]);
                push_lines(&mut out, b'+', &new[new_range]);
            }
        }
    }
    out
}

/// A diff as a terminal may show it. It can no longer be applied.
pub(crate) fn for_display(diff: &[u8], paint: Paint) -> Vec<u8> {
    let mut out = Vec::new();
    for (index, line) in String::from_utf8_lossy(diff).lines().enumerate() {
        let line = text::code(line);
        let _ = match line.bytes().next() {
            _ if index < 2 => writeln!(out, "{}", paint.bold(line)),
            Some(b'@') => writeln!(out, "{}", paint.colour(AnsiColor::Cyan, line)),
            Some(b'-') => writeln!(out, "{}", paint.colour(AnsiColor::Red, line)),
            Some(b'+') => writeln!(out, "{}", paint.colour(AnsiColor::Green, line)),
            _ => writeln!(out, "{line}"),
        };
    }
    out
}

/// Only LF ends a line: to the programs that apply a diff, a CR is part of the text.
fn lines(bytes: &[u8]) -> Vec<&[u8]> {
    bytes.split_inclusive(|&byte| byte == b'\n').collect()
}

fn push_lines(out: &mut Vec<u8>, sign: u8, lines: &[&[u8]]) {
    for line in lines {
        out.push(sign);
        out.extend_from_slice(line);
        if !line.ends_with(b"\n") {
            out.extend_from_slice(b"\n\\ No newline at end of file\n");
        }
    }
}

fn hunk_range(lines: Range<usize>) -> String {
    match lines.len() {
        0 => format!("{},0", lines.start),
        1 => format!("{}", lines.end),
        length => format!("{},{length}", lines.start + 1),
    }
}

/// A name as git writes it: in C's quotes unless it is plain.
fn header_name(side: &str, path: &Path) -> String {
    let mut name = String::from(side);
    let mut needs_quotes = false;
    for part in path.components().filter(|part| *part != std::path::Component::RootDir) {
        name.push('/');
        for &byte in part.as_os_str().as_encoded_bytes() {
            needs_quotes |= !byte.is_ascii_graphic() || b"\"\\#".contains(&byte);
            match byte {
                b'"' | b'\\' => name.extend(['\\', char::from(byte)]),
                b' '..=b'~' if byte != b'#' => name.push(char::from(byte)),
                _ => name.push_str(&format!("\\{byte:03o}")),
            }
        }
    }
    if needs_quotes { format!("\"{name}\"") } else { name }
}
