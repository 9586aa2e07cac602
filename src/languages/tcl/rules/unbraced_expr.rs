//! An argument of `expr` that is substituted before it is parsed.

use super::File;
use crate::frontend::diagnostic::{Diagnostic, Fix};
use crate::frontend::rule::{Rule, Severity};
use crate::languages::tcl::syntax::{Part, Quoting, Word};

pub(super) static RULE: Rule = Rule {
    name: "tcl/unbraced-expr",
    severity: Severity::Note,
    on_by_default: false,
    page: include_str!("../../../../rules/tcl/unbraced-expr.md"),
};

pub(super) fn check(file: &File<'_>, findings: &mut Vec<Diagnostic>) {
    for command in &file.parts.unbraced {
        let (span, text) = match &command.words[1..] {
            words
                if !words.iter().any(Word::substitutes)
                    || words.iter().any(|word| word.expands) =>
            {
                continue;
            }
            // `expr $formula` is how a computed expression is evaluated.
            [word] if matches!(*word.parts, [Part::Variable(_) | Part::Command(_)]) => continue,
            [word] => (word.span(), Some(word.inner())),
            [first, .., last] => {
                let span = first.span().to(last.span());
                let is_bare = command.words.iter().all(|word| word.quoting == Quoting::Bare);
                (span, is_bare.then(|| span.of(file.text)))
            }
            [] => continue,
        };
        findings.push(
            Diagnostic::new(&RULE, span, "the expression is not in braces")
                .note("Tcl substitutes it twice, and compiles it anew each time")
                .help("put it in braces, so that each value stays one operand")
                .fix(
                    text.and_then(|text| file.bracing(&command.words[1..], text)).map(Fix::repair),
                ),
        );
    }
}
