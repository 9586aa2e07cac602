//! What a Tcl script gives to the project model. Names are given without their namespace.

mod catalogue;
mod procedures;
pub(super) mod signatures;

use rustc_hash::FxHashSet;

pub(super) use self::catalogue::Surroundings;
use super::detect;
use super::syntax::parts::Parts;
use super::syntax::{self, Callees, Purpose, Word, place_of, tail, targets};
use crate::frontend::settings::{Settings, TclArgument};
use crate::project::outline::{Definition, Mention, Outline, Outliner, Role, Scope};
use crate::text::source::Source;

pub(super) struct TclOutliner;

impl Outliner for TclOutliner {
    fn language(&self) -> &'static str {
        "tcl"
    }

    fn claims(&self, file_name: &str) -> bool {
        detect::has_tcl_suffix(file_name)
    }

    fn top_names(&self) -> &'static [&'static str] {
        &["pkgIndex.tcl", "tclIndex"]
    }

    fn loaded_names(&self, text: &str) -> Vec<String> {
        sourced_names(text).map(str::to_owned).collect()
    }

    fn outline(&self, source: &Source) -> Option<Outline> {
        let (text, settings) = (&source.text, Settings::default());
        let store = syntax::Store::for_text(text);
        let tree = syntax::parse_for(Purpose::Lint(&NoCallees), text, &settings, &store).ok()?;
        let parts = Parts::of_live_code(&tree.root);
        let mut outline = Outline { mentions: variables(&parts, text), ..Outline::default() };
        for command in parts.commands() {
            let name = |word: &Word<'_>| {
                let name = word.literal().map(tail).filter(|name| !name.is_empty())?;
                Some((Box::from(name), place_of(name, text)))
            };
            if let Some((name, span)) = name(&command.words[0]) {
                outline.mentions.push(Mention {
                    name,
                    span,
                    role: Role::Called,
                    scope: Scope::Shared,
                    value: None,
                });
            }
            if let ("proc", [_, new, _, _]) = (command.name, command.words) {
                outline.definitions.extend(name(new).map(|(name, span)| Definition { name, span }));
            }
        }
        outline.mentions.sort_by_key(|mention| mention.span);
        Some(outline)
    }
}

/// An outline rests on its own file alone.
struct NoCallees;

impl Callees for NoCallees {
    fn role(&self, _: &str, _: usize) -> TclArgument {
        TclArgument::Value
    }
}

/// The file names that end the `source` commands of a text, found without parsing it.
fn sourced_names(text: &str) -> impl Iterator<Item = &str> {
    lines_from(text, "source ").filter_map(|rest| {
        let path =
            rest.split([';', '#']).next()?.trim_end_matches([' ', '\t', '\r', ']', '}', '"']);
        path.rsplit([' ', '/', '"', '{'])
            .next()
            .filter(|name| !name.is_empty() && !name.contains('$'))
    })
}

/// The start of what follows a command's name, wherever the text has that name.
fn lines_from<'t>(text: &'t str, command: &'static str) -> impl Iterator<Item = &'t str> {
    const MOST_BYTES: usize = 256;
    memchr::memmem::find_iter(text.as_bytes(), command).filter_map(move |start| {
        let rest = &text[start + command.len()..];
        rest[..rest.floor_char_boundary(MOST_BYTES)].lines().next()
    })
}

/// A variable belongs to its procedure, unless it is qualified or declared there.
fn variables(parts: &Parts<'_>, text: &str) -> Vec<Mention> {
    let procedures: FxHashSet<_> = parts.procedures.iter().map(|[_, body]| body.start).collect();
    let declarations =
        parts.commands().filter(|command| matches!(command.name, "global" | "variable"));
    let declared: FxHashSet<_> =
        declarations.flat_map(targets::named).map(|word| word.inner_span().start).collect();
    let is_declared = |(_, name): &&(usize, &str)| declared.contains(&place_of(name, text).start);
    let shared: FxHashSet<_> =
        parts.writes.iter().filter(is_declared).map(|&(scope, name)| (scope, tail(name))).collect();
    let mention = |&(scope, written): &(usize, &str), role| {
        let name = Some(tail(written))
            .filter(|name| !name.is_empty() && !name.contains(['$', '[', ']', ' ']))?;
        let is_local =
            name == written && procedures.contains(&scope) && !shared.contains(&(scope, name));
        let scope = if is_local { Scope::Body(scope) } else { Scope::Shared };
        Some(Mention { name: name.into(), span: place_of(name, text), role, scope, value: None })
    };
    let writes = parts.writes.iter().filter_map(|write| {
        let is_link = is_declared(&write) && procedures.contains(&write.0);
        mention(write, if is_link { Role::Passed } else { Role::Set })
    });
    writes.chain(parts.reads.iter().filter_map(|read| mention(read, Role::Read))).collect()
}
