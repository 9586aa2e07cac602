//! A `RANGE` that overruns a list, runs on an empty one, or has bounds that CMake rejects.

use crate::frontend::diagnostic::{Diagnostic, Edit, Fix};
use crate::frontend::rule::{Rule, Severity};
use crate::languages::cmake::analysis::{Analysis, Word};
use crate::languages::cmake::builtins::variables::is_identifier;
use crate::languages::cmake::eval::{Loop, Origin};
use crate::languages::cmake::syntax::{Command, CommandId, Statement};
use crate::text::source::Span;

pub(super) static RULE: Rule = Rule {
    name: "cmake/foreach-range",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/cmake/foreach-range.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    for (each, words) in analysis.loops() {
        let [variable, keyword, bounds @ ..] = &words[..] else { continue };
        if keyword.content != "RANGE" || words.iter().any(|word| word.content == "IN") {
            continue;
        }
        let span = bounds.iter().fold(keyword.span, |span, bound| span.to(bound.span));
        let stop = bounds.get(usize::from(bounds.len() > 1));
        if let Some(fault) = &each.range_fault {
            let name = bounds.iter().find(|bound| bound.bare().is_some_and(is_identifier));
            let finding = Diagnostic::new(&RULE, span, fault)
                .severity(Severity::Error)
                .note("CMake stops here with an error");
            findings.push(name.into_iter().fold(finding, |finding, name| {
                finding
                    .help("a bound is not looked up, so a variable needs `${}`")
                    .fix(Fix::repair([Edit::replace(name.span, format!("${{{}}}", name.content))]))
            }));
        } else if let Some(bound) = bounds.iter().find(|bound| is_arithmetic(bound.content)) {
            findings.push(
                Diagnostic::new(&RULE, bound.span, "`RANGE` does no arithmetic")
                    .note("it reads the leading number and drops the rest")
                    .help("compute the bound with `math(EXPR ...)` first"),
            );
        } else if bounds.is_empty()
            || (bounds.len() > 3 && bounds.iter().all(|bound| bound.literal.is_some()))
        {
            findings.push(
                Diagnostic::new(&RULE, span, "`RANGE` takes one, two or three numbers")
                    .note("with any other count the loop runs once, with 0"),
            );
        } else if let Some(list) = each.unchecked_list.as_ref().filter(|list| {
            list.is_seen_empty && !is_demanded(analysis, &list.name, each.block.first.header)
        }) {
            findings.push(
                Diagnostic::new(
                    &RULE,
                    span,
                    format!("`{}` can be empty here, and a `RANGE` never is", list.name),
                )
                .note("when its end lies before its start it counts down, so the loop runs twice")
                .help("skip the loop for an empty list, or use `IN LISTS`"),
            );
        } else if let Some((stop, read)) = stop
            .filter(|_| bounds.len() < 3)
            .and_then(|stop| Some((stop, read_past_end(analysis, each, variable.content, stop)?)))
        {
            findings.push(
                Diagnostic::new(
                    &RULE,
                    stop.span,
                    "`RANGE` includes its end, which is one past the list's last index",
                )
                .label(read, "this fails on the last pass")
                .help("subtract 1 with `math(EXPR ...)`, or use `IN LISTS`"),
            );
        }
    }
}

/// Whether an earlier `if(NOT list)` stops the run, even if only in some cases.
fn is_demanded(analysis: &Analysis<'_>, list: &str, before: CommandId) -> bool {
    const NEARBY: usize = 128;
    let earlier = &analysis.tests[..analysis.tests.partition_point(|test| test.id < before)];
    earlier.iter().rev().take(NEARBY).any(|test| {
        matches!(&test.words[..], [not, name] if not.content == "NOT" && name.content == list)
            && analysis.mentions(analysis.branch(test), "FATAL_ERROR")
    })
}

/// Recognises `${n}-1` and `3+1`.
fn is_arithmetic(bound: &str) -> bool {
    bound.rsplit_once(['-', '+', '*', '/']).is_some_and(|(left, right)| {
        left.trim_ascii_end().ends_with(|last: char| last == '}' || last.is_ascii_digit())
            && right.trim_ascii().parse::<u32>().is_ok()
    })
}

/// A `list(GET)` of the measured list at the loop variable, before any test could have left the
/// loop.
fn read_past_end(
    analysis: &Analysis<'_>,
    each: &Loop<'_>,
    variable: &str,
    stop: &Word<'_>,
) -> Option<Span> {
    let (file, length) = (analysis.file, stop.value().filter(|_| stop.reference.is_some())?);
    let Origin::Length(list) = &length.origin else { return None };
    let measured = length.place?.start;
    let may_have_grown =
        analysis.accesses().writes(list)?.iter().any(|&(id, _)| {
            id < each.block.first.header && file.commands[id].name.start > measured
        });
    if may_have_grown {
        return None;
    }
    let may_leave = |statement: &&Statement| match statement {
        Statement::Command(_) => false,
        Statement::Block(block) => {
            file.commands[block.inside.clone()].iter().take(256).any(|command| {
                matches!(
                    command.builtin,
                    "" | "break" | "continue" | "return" | "math" | "set" | "list"
                )
            })
        }
    };
    let reached = each.block.first.body.iter().take_while(|statement| !may_leave(statement));
    let unconditional = reached.filter_map(|statement| match statement {
        Statement::Command(id) => Some(&file.commands[*id]),
        Statement::Block(_) => None,
    });
    let changes_index = |command: &&Command| {
        matches!(command.builtin, "math" | "set")
            && file
                .arguments(command)
                .iter()
                .take(2)
                .any(|&argument| file.literal(argument) == Some(variable))
    };
    unconditional.take_while(|command| !changes_index(command)).find_map(|command| {
        match *file.arguments(command) {
            [mode, name, index, _]
                if command.builtin == "list"
                    && file.content(mode) == "GET"
                    && file.content(name) == &**list
                    && file.sole_reference(index) == Some(variable) =>
            {
                Some(command.span())
            }
            _ => None,
        }
    })
}
