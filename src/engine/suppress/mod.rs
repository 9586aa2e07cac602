//! Comments that silence findings, and the two rules that keep those comments honest.

mod directive;

use rustc_hash::FxHashMap;

use self::directive::Directive;
use super::catalog::Selector;
use super::statements::Statements;
use crate::frontend::diagnostic::Diagnostic;
use crate::frontend::rule::{Rule, Severity};
use crate::frontend::{Checked, Script};
use crate::languages::Language;
use crate::text::source::{Source, Span};

pub(crate) static RULES: [&Rule; 2] = [&UNKNOWN, &UNUSED];

static UNKNOWN: Rule = Rule {
    name: "condlint/unknown-suppression",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../rules/condlint/unknown-suppression.md"),
};

static UNUSED: Rule = Rule {
    name: "condlint/unused-suppression",
    severity: Severity::Note,
    on_by_default: true,
    page: include_str!("../../../rules/condlint/unused-suppression.md"),
};

/// Drops the suppressed findings, and adds one for each suppression that is wrong or idle.
pub(crate) fn apply(language: Language, script: Script<'_>, checked: Checked) -> Vec<Diagnostic> {
    let Checked { mut diagnostics, comments } = checked;
    if memchr::memmem::find(script.source.text.as_bytes(), b"condlint").is_none() {
        return diagnostics;
    }
    let mut suppressions = Suppressions::new(language, script);
    let targets = targets(&comments, script.source);
    for (&comment, target) in comments.iter().zip(targets) {
        suppressions.read(comment, target, &mut diagnostics);
    }
    let left = |found: Diagnostic| {
        let mut left = found.without(|slip| suppressions.silences(slip))?;
        // The fix of a merged finding mends all its places, and one may be meant as it is.
        if left.replaced.iter().any(|(rule, span)| suppressions.covers(rule, span.start)) {
            left.fix = None;
        }
        Some(left)
    };
    let mut diagnostics: Vec<_> = diagnostics.into_iter().filter_map(left).collect();
    let mut unused = suppressions.unused();
    unused.retain(|diagnostic| !suppressions.silences(diagnostic));
    diagnostics.append(&mut unused);
    diagnostics
}

/// The first line of a statement, or `None` for the whole file.
type Scope = Option<usize>;

struct Suppressions<'a> {
    language: Language,
    script: Script<'a>,
    names: Vec<Name>,
    /// The names that silence a rule in a scope, as indices.
    covered: FxHashMap<(Scope, &'static str), Vec<usize>>,
    /// The stretches between `off` and `on`, in order.
    off: Vec<Span>,
    /// Found when the first `ignore` needs them. In Make and Tcl no comment can stand inside a
    /// statement, so a suppression covers the whole.
    statements: Option<Statements>,
}

/// One name between the brackets of a suppression.
struct Name {
    span: Span,
    scope: Scope,
    /// It silenced something, or its rule did not run and so it cannot be judged.
    is_excused: bool,
}

impl<'a> Suppressions<'a> {
    fn new(language: Language, script: Script<'a>) -> Self {
        let (names, covered, off) = Default::default();
        Self { language, script, names, covered, off, statements: None }
    }

    fn read(&mut self, comment: Span, target: usize, found: &mut Vec<Diagnostic>) {
        let source = self.script.source;
        let open = self.off.last_mut().filter(|region| region.end == usize::MAX);
        let (scope, names) = match (directive::parse(comment, &source.text), open) {
            (Some(Directive::File(names)), _) => (None, names),
            (Some(Directive::Line(names)), _) => {
                self.statements.get_or_insert_with(|| Statements::of(self.language, self.script));
                (Some(self.statement(target)), names)
            }
            (Some(Directive::Off), None) => {
                let start = source.line_span(source.line(comment.start)).start;
                return self.off.push(Span::new(start, usize::MAX));
            }
            (Some(Directive::On), Some(region)) => return region.end = comment.end,
            (Some(Directive::Malformed(message, help)), _) => {
                return found.push(Diagnostic::new(&UNKNOWN, comment, message).help(help));
            }
            _ => return,
        };
        for span in names {
            match Selector::parse(span.of(&source.text)) {
                Ok(selector) => self.add(span, scope, &selector),
                Err(message) => found.push(Diagnostic::new(&UNKNOWN, span, message)),
            }
        }
    }

    fn add(&mut self, span: Span, scope: Scope, selector: &Selector) {
        let applies = |rule: &&Rule| {
            [self.language.name(), UNUSED.name_parts().0].contains(&rule.name_parts().0)
        };
        let rules: Vec<_> = selector.rules().filter(applies).collect();
        let none_ran = !rules.iter().any(|rule| self.script.settings.is_selected(rule));
        let is_excused = !rules.is_empty() && none_ran
            || matches!(rules[..], [only] if only.name == UNUSED.name);
        // Only its own name silences the report of an unused suppression, or `all` would hide its
        // own.
        for rule in rules.iter().filter(|rule| rules.len() == 1 || rule.name != UNUSED.name) {
            self.covered.entry((scope, rule.name)).or_default().push(self.names.len());
        }
        self.names.push(Name { span, scope, is_excused });
    }

    /// A merged finding is also silent when all those that it stands for are. Each is looked up,
    /// so that none of their suppressions counts as unused.
    fn silences(&mut self, diagnostic: &Diagnostic) -> bool {
        let replaced = diagnostic.replaced.iter();
        let silenced = replaced.filter(|(rule, span)| self.covers(rule, span.start)).count();
        self.covers(diagnostic.rule, diagnostic.span.start)
            || silenced > 0 && silenced == diagnostic.replaced.len()
    }

    fn covers(&mut self, rule: &Rule, start: usize) -> bool {
        let region = self.off.partition_point(|region| region.end <= start);
        let mut is_silenced = self.off.get(region).is_some_and(|region| region.contains(start));
        let statement = self.statement(self.script.source.line(start));
        for scope in [Some(statement), None] {
            if let Some(names) = self.covered.get_mut(&(scope, rule.name)) {
                names.drain(..).for_each(|index| self.names[index].is_excused = true);
                is_silenced = true;
            }
        }
        is_silenced
    }

    fn unused(&self) -> Vec<Diagnostic> {
        let report = |name: &Name| {
            let rule = name.span.of(&self.script.source.text);
            let place = if name.scope.is_some() { "here" } else { "in this file" };
            let message = format!("`{rule}` finds nothing {place} to suppress");
            Diagnostic::new(&UNUSED, name.span, message).help("remove the suppression")
        };
        self.names.iter().filter(|name| !name.is_excused).map(report).collect()
    }

    fn statement(&self, line: usize) -> usize {
        self.statements.as_ref().map_or(line, |statements| statements.first_line(line))
    }
}

/// The line that each comment speaks of: its own after code, or else the next line with code.
fn targets(comments: &[Span], source: &Source) -> Vec<usize> {
    let text = &source.text;
    let mut lines = vec![0; comments.len()];
    let (mut code, mut next_comment) = (text.len(), usize::MAX);
    for (line, comment) in lines.iter_mut().zip(comments).rev() {
        let next = text.len() - text.get(comment.end..).unwrap_or("").trim_ascii_start().len();
        code = if next == next_comment { code } else { next };
        next_comment = comment.start;
        let before = Span::new(0, comment.start).of(text).trim_end_matches([' ', '\t', ';']);
        let stands_alone = before.is_empty() || before.ends_with('\n');
        *line = source.line(if stands_alone { code } else { comment.start });
    }
    lines
}
