//! A regular expression that CMake rejects, or that uses syntax which CMake lacks.

use crate::frontend::diagnostic::Diagnostic;
use crate::frontend::rule::{Rule, Severity};
use crate::languages::cmake::analysis::{Analysis, Role};
use crate::languages::cmake::builtins::regex::{Regex, Unusable, foreign_syntax};
use crate::languages::cmake::eval::quote;

pub(super) static RULE: Rule = Rule {
    name: "cmake/unsupported-regex",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/cmake/unsupported-regex.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    for (_, word) in analysis.operands().filter(|(_, word)| word.role == Role::Regex) {
        let Some(pattern) = word.literal.or_else(|| word.value()?.only()?) else { continue };
        if let Err(Unusable::Invalid(cause)) = Regex::new(pattern) {
            let finding = Diagnostic::new(
                &RULE,
                word.span,
                format!("this regular expression does not compile: {cause}"),
            )
            .severity(Severity::Error);
            findings.push(
                finding
                    .note(format!("CMake gets {} and stops with an error", quote(pattern)))
                    .help("to match a special character, put it in brackets, as in `[+]`"),
            );
        } else if let Some((piece, instead)) = foreign_syntax(pattern) {
            let finding = Diagnostic::new(
                &RULE,
                word.span,
                format!("CMake's regular expressions have no `{piece}`"),
            );
            findings.push(
                finding
                    .note("it silently matches those very characters")
                    .help(format!("write {instead}")),
            );
        }
    }
}
