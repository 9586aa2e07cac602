//! `ifdef !X`, `ifdef (X)`, `ifdef "X"` and `ifdef A B`.

use crate::frontend::diagnostic::{Diagnostic, Edit, Fix};
use crate::frontend::rule::{Rule, Severity};
use crate::languages::make::analysis::{Analysis, is_identifier};
use crate::languages::make::syntax::{is_space, trim, words};

pub(super) static RULE: Rule = Rule {
    name: "make/ifdef-of-expression",
    severity: Severity::Error,
    on_by_default: true,
    page: include_str!("../../../../rules/make/ifdef-of-expression.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    for (tested, operand) in analysis.definedness_tests() {
        let test = tested.test;
        let keyword = test.keyword.of(analysis.text);
        let is_many = operand
            .texts()
            .any(|text| text.contains("||") || text.contains("&&") || text.contains(is_space));
        let is_decorated = operand.leading_text().starts_with(['!', '(', '{', '"', '\''])
            || operand.texts().any(|text| text.contains(['=', ',']) || text.contains("defined("));
        let is_real_name = operand
            .literal()
            .is_some_and(|name| analysis.usage(name).is_some_and(|it| !it.assignments.is_empty()));
        if !(is_many || is_decorated || operand.parts.is_empty()) || is_real_name {
            continue;
        }
        let finding = Diagnostic::new(
            &RULE,
            test.whole(),
            format!("`{keyword}` takes exactly one plain name"),
        );
        let finding = finding.note(match operand.literal() {
            Some(text) if words(text).count() > 1 => {
                "make stops with \"invalid syntax in conditional\"".into()
            }
            None if operand.texts().any(|text| text.contains(is_space)) => {
                "make stops with \"invalid syntax in conditional\" when this has two words".into()
            }
            _ => format!("no variable has this name, so the test is always {}", test.is_negated),
        });
        let written = operand.literal().unwrap_or_default();
        let is_negated = test.is_negated != written.starts_with('!');
        let name = trim(
            written
                .strip_prefix('!')
                .unwrap_or(written)
                .trim_matches(['(', ')', '{', '}', '"', '\'']),
        );
        let mended = format!("{} {name}", if is_negated { "ifndef" } else { "ifdef" });
        findings.push(match is_identifier(name) {
            true => finding
                .help(format!("write `{mended}`"))
                .fix(Fix::repair([Edit::replace(test.whole(), mended)])),
            false => finding.help(
                "compare values with `ifeq`; to test several variables, write `ifneq ($(A)$(B),)`",
            ),
        });
    }
}
