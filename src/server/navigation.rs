//! Where a variable or one of the project's commands is defined and used, from the outlines.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use gen_lsp_types::Location;

use super::context::Context;
use super::positions::touch;
use crate::project::outline::{Outline, Outliner, Role, Scope};
use crate::text::source::Span;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Wanted {
    Definitions,
    Uses,
    All,
}

/// The name under the cursor.
struct Symbol<'a> {
    name: &'a str,
    /// As the script spells it, where the language ignores case.
    written: &'a str,
    is_command: bool,
    scope: Scope,
}

/// How a place bears on a symbol, from the strongest claim to be its definition.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Bearing {
    Defines,
    MayDefine,
    Uses,
}

pub(super) fn find(context: &Context<'_>, cursor: Span, wanted: Wanted) -> Option<Vec<Location>> {
    let script = context.job.script;
    let outliner = context.job.language.frontend().outliner();
    let own = outliner.outline(script.source)?;
    let symbol = Symbol::at(&own, cursor, &script.source.text)?;
    let others = if symbol.scope == Scope::Shared {
        other_scripts(context, outliner, &symbol)
    } else {
        Vec::new()
    };
    let mut files = vec![(None, symbol.places(&own))];
    files.extend(others.iter().map(|(path, outline)| (Some(path), symbol.places(outline))));
    let strongest =
        files.iter().flat_map(|(_, places)| places).map(|(_, bearing)| *bearing).min()?;
    let is_wanted = |bearing| {
        let is_definition = bearing == strongest && bearing != Bearing::Uses;
        wanted == Wanted::All || is_definition == (wanted == Wanted::Definitions)
    };
    let mut locations = Vec::new();
    for (path, places) in files {
        let spans: Vec<_> =
            places.into_iter().filter(|(_, it)| is_wanted(*it)).map(|(span, _)| span).collect();
        match path {
            Some(path) if !spans.is_empty() => locations.extend(context.locations_in(path, &spans)),
            _ => locations.extend(spans.into_iter().map(|span| context.location(span))),
        }
    }
    Some(locations)
}

impl<'a> Symbol<'a> {
    fn at(outline: &'a Outline, cursor: Span, text: &'a str) -> Option<Self> {
        let defined = outline.definitions.iter().map(|it| (it.span, &it.name, true, Scope::Shared));
        let mentioned = outline
            .mentions
            .iter()
            .map(|it| (it.span, &it.name, it.role == Role::Called, it.scope));
        let under = defined.chain(mentioned).filter(|(span, ..)| touch(*span, cursor));
        let (span, name, is_command, scope) =
            under.min_by_key(|(span, ..)| (span.end == cursor.start, span.end - span.start))?;
        let scope = if is_command { Scope::Shared } else { scope };
        Some(Self { name, written: span.of(text), is_command, scope })
    }

    /// Sorted, and each once.
    fn places(&self, outline: &Outline) -> Vec<(Span, Bearing)> {
        let defined =
            outline.definitions.iter().filter(|it| self.is_command && &*it.name == self.name);
        let mut places: Vec<_> = defined.map(|it| (it.span, Bearing::Defines)).collect();
        for mention in outline.mentions_of(self.name) {
            let bearing = match mention.role {
                Role::Called if self.is_command => Bearing::Uses,
                _ if self.is_command || mention.scope != self.scope => continue,
                Role::Set => Bearing::Defines,
                Role::Passed => Bearing::MayDefine,
                Role::Read => Bearing::Uses,
                Role::Called => continue,
            };
            places.push((mention.span, bearing));
        }
        places.sort_unstable();
        places.dedup_by_key(|(span, _)| *span);
        places
    }
}

/// The scripts that have the symbol's name. Where nothing marks a project, the editor's folder is it.
fn other_scripts(
    context: &Context<'_>,
    outliner: &'static dyn Outliner,
    symbol: &Symbol<'_>,
) -> Vec<(PathBuf, Arc<Outline>)> {
    let script = context.job.script;
    let project = script.project;
    let spellings = [symbol.name, symbol.written, &symbol.name.to_ascii_uppercase()];
    let mut paths: Vec<PathBuf> =
        match (script.model(outliner), context.session.client.folder_of(script.path)) {
            (Some(model), _) => spellings
                .iter()
                .flat_map(|word| model.scripts_with(word))
                .map(PathBuf::from)
                .collect(),
            (None, Some(folder)) => {
                let is_script = |path: &Path| {
                    path.file_name().is_some_and(|name| outliner.claims(&name.to_string_lossy()))
                };
                let has_name = |path: &Path| {
                    project
                        .files
                        .read(path)
                        .is_some_and(|it| spellings.iter().any(|word| it.text.contains(word)))
                };
                let files = project.files.walk(folder, project.threads).into_iter();
                files
                    .filter(|path| {
                        Some(&**path) != script.path && is_script(path) && has_name(path)
                    })
                    .collect()
            }
            (None, None) => Vec::new(),
        };
    paths.sort_unstable();
    paths.dedup();
    paths
        .into_iter()
        .filter_map(|path| project.outline(outliner, &path).map(|outline| (path, outline)))
        .collect()
}
