//! The names that one command reads, as far as its text shows.

use crate::languages::cmake::builtins::variables::is_identifier;
use crate::languages::cmake::syntax::shape::keyword;
use crate::languages::cmake::syntax::{Argument, Command, File, Quoting};
use crate::text::source::Span;

/// Visits each name in a reference, and each bare word that a condition or a loop may look up.
pub(in crate::languages::cmake) fn each_read<'a>(
    file: &File<'a>,
    command: &Command,
    mut visit: impl FnMut(&'a str, Span),
) {
    let mut takes_names = matches!(command.builtin, "if" | "elseif" | "while");
    if let ("list", &[mode, list, ..]) = (command.builtin, file.arguments(command))
        && matches!(file.raw(mode), "LENGTH" | "GET" | "JOIN" | "SUBLIST" | "FIND")
        && let Some(name) = file.bare(list)
    {
        visit(name, list.span);
    }
    for &argument in file.arguments(command) {
        match file.bare(argument) {
            Some(word @ ("LISTS" | "ZIP_LISTS" | "ITEMS")) if command.builtin == "foreach" => {
                takes_names = word != "ITEMS"
            }
            Some(word) if takes_names && is_identifier(word) && keyword(word).is_none() => {
                visit(word, argument.span)
            }
            Some(_) => {}
            None => references(file, argument).for_each(|(name, span)| visit(name, span)),
        }
    }
}

/// The name of each `${name}` in an argument that has no other reference within, and its place.
pub(in crate::languages::cmake) fn references<'a>(
    file: &File<'a>,
    argument: Argument,
) -> impl Iterator<Item = (&'a str, Span)> + use<'a> {
    let has_none = argument.quoting == Quoting::Bracket || file.literal(argument).is_some();
    let raw = if has_none { "" } else { file.raw(argument) };
    let dollars = raw.bytes().enumerate().filter(|(_, byte)| *byte == b'$');
    dollars.filter_map(move |(start, _)| {
        let rest = raw[start..].strip_prefix("${").filter(|_| !raw[..start].ends_with('\\'))?;
        let is_in_name = |byte: &u8| byte.is_ascii_alphanumeric() || *byte == b'_';
        let (name, tail) = rest.split_at(rest.bytes().take_while(is_in_name).count());
        let start = argument.span.start + start + "${".len();
        (tail.starts_with('}') && is_identifier(name))
            .then(|| (name, Span::new(start, start + name.len())))
    })
}
