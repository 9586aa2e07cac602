//! Text at the end of a conditional directive, which make ignores.

use crate::frontend::diagnostic::{Diagnostic, Edit, Fix};
use crate::frontend::rule::{Rule, Severity};
use crate::languages::make::analysis::Analysis;
use crate::languages::make::syntax::{Reading, Role, words};
use crate::text::source::Span;

pub(super) static RULE: Rule = Rule {
    name: "make/text-after-directive",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/make/text-after-directive.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    for span in &analysis.makefile.text_after_endef {
        findings.push(ignored(*span, "endef").help("make it a comment"));
    }
    for (line, directive) in analysis.makefile.directives() {
        let Some(span) = directive.trailing else { continue };
        let text = span.of(analysis.text);
        let keyword = directive.test.as_ref().map_or(directive.keyword, |test| test.keyword);
        let keyword = keyword.of(analysis.text);
        let finding = ignored(span, keyword);
        // Where make hands the line to the shell, any edit changes what that runs.
        let is_read = directive.reading <= Reading::LikelyDirective;
        // A comment would bury a statement that has lost its own line.
        let is_remark = !line.span.of(analysis.text).contains(['\n', '\\'])
            && !text.contains(['=', ':'])
            && !matches!(words(text).next(), Some("else" | "endif" | "include"));
        findings.push(match &directive.test {
            Some(_) if ["|", "&", "or ", "and "].iter().any(|word| text.starts_with(word)) => {
                let message = "make cannot combine tests, and reads only the first".into();
                Diagnostic { message, ..finding }
                    .severity(Severity::Error)
                    .help("for \"and\", nest them; for \"or\", write `ifneq ($(filter a b,$(X)),)`")
            }
            Some(test) if matches!(text, ")" | ";" | ":" | "then" | "; then") => {
                finding.help("remove it").fix(
                    is_read.then(|| Fix::safe([Edit::delete(Span::new(test.span.end, span.end))])),
                )
            }
            None if directive.role == Role::End && is_read && is_remark => {
                finding.help("make it a comment").fix(Fix::safe([Edit::insert(span.start, "# ")]))
            }
            _ => finding.help("move it to a line of its own, or make it a comment"),
        });
    }
}

fn ignored(span: Span, keyword: &str) -> Diagnostic {
    Diagnostic::new(&RULE, span, format!("make ignores the text after `{keyword}`"))
        .note(format!("make warns of \"extraneous text after '{keyword}' directive\" and goes on"))
}
