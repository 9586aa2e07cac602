//! A comparison with a text that the other side cannot be.

use super::File;
use crate::frontend::diagnostic::Diagnostic;
use crate::frontend::rule::{Rule, Severity};
use crate::languages::tcl::eval::Shape;

pub(super) static RULE: Rule = Rule {
    name: "tcl/impossible-value",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/tcl/impossible-value.md"),
};

pub(super) fn check(file: &File<'_>, findings: &mut Vec<Diagnostic>) {
    let misfits = file.exact().misfits.iter().filter_map(|(&span, &misfit)| Some((span, misfit?)));
    let comments = &file.tree.comments;
    for (span, (shape, length)) in misfits {
        // The words of a comment among the arms of a `switch` are no patterns to their author.
        let comment =
            comments[..comments.partition_point(|comment| comment.start <= span.start)].last();
        if comment.is_some_and(|comment| comment.contains(span.start)) {
            continue;
        }
        let text = span.of(file.text);
        let never = |reason: &str| {
            Diagnostic::new(&RULE, span, format!("the value is never {text}: {reason}"))
        };
        findings.push(match shape {
            Shape::Short(1) => never("it is one character at most"),
            Shape::End(taken) if length < taken => Diagnostic::new(
                &RULE,
                span,
                format!("{taken} characters are compared with the {length} of {text}"),
            )
            .note("they are equal only if there is no more to the text")
            .help("`string range` includes its last index"),
            Shape::Short(most) | Shape::End(most) => {
                never(&format!("it has {most} characters at most"))
            }
            Shape::LowerCase => never("it is in lower case"),
            Shape::UpperCase => never("it is in upper case"),
            Shape::Extension => never("an extension is the last dot and what follows it"),
            Shape::Among(texts) => never(&format!("it is one of {}", texts.join(", "))),
            Shape::System => never("systems are spelt as Linux, Darwin and Windows NT"),
        });
    }
}
