//! `else if`, `elif`, `ifeq(` and the like.

use crate::frontend::diagnostic::{Diagnostic, Edit, Fix};
use crate::frontend::rule::{Rule, Severity};
use crate::languages::make::analysis::Analysis;
use crate::languages::make::syntax::{Kind, Line, Role};
use crate::text::source::Span;

pub(super) static RULE: Rule = Rule {
    name: "make/misspelt-directive",
    severity: Severity::Error,
    on_by_default: true,
    page: include_str!("../../../../rules/make/misspelt-directive.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    findings.extend(analysis.makefile.lines.iter().filter_map(|line| with_colon(analysis, line)));
    for (_, directive) in analysis.makefile.directives() {
        let Some(misspelling) = directive.misspelling else { continue };
        let keyword = directive.test.as_ref().map_or(directive.keyword, |test| test.keyword);
        let span = directive.keyword.to(keyword);
        let written = span.of(analysis.text);
        let follows_else = keyword != directive.keyword;
        let message = match misspelling.meant {
            Some(meant) if meant.trim_end() == keyword.of(analysis.text) => {
                format!("`{written}` needs a blank before its operands")
            }
            _ => format!("make has no `{written}` directive"),
        };
        let note = match directive.role {
            Role::Else if follows_else => "make warns, ignores the test, and reads a plain `else`",
            Role::Else => {
                "make stops here if the branch before is taken, and silently skips this one if not"
            }
            Role::If | Role::End => "make does not take this line for a conditional, and stops",
        };
        let lead = if follows_else { "else " } else { "" };
        let help = match misspelling.meant {
            Some(meant) => format!("write `{lead}{}`", meant.trim_end()),
            None if directive.role == Role::Else => {
                "write `else ifeq (A,B)` or `else ifdef NAME`".into()
            }
            None => "write `ifeq (A,B)` or `ifdef NAME`".into(),
        };
        let fix =
            misspelling.meant.map(|meant| Fix::repair([Edit::replace(misspelling.span, meant)]));
        findings.push(Diagnostic::new(&RULE, span, message).note(note).help(help).fix(fix));
    }
}

/// `else:` inside a conditional.
fn with_colon(analysis: &Analysis<'_>, line: &Line) -> Option<Diagnostic> {
    let Kind::Rule(rule) = &line.kind else { return None };
    let code = Span::new(rule.targets.span.start, line.span.end).of(analysis.text);
    if line.depth == 0 || code.split('#').next()?.trim_end() != "else:" {
        return None;
    }
    let finding = Diagnostic::new(&RULE, rule.targets.span, "the colon makes this `else` a target")
        .note("make reads a rule, and takes the lines after it for part of the same branch");
    Some(finding.help("remove the colon"))
}
