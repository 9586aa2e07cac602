//! A test of a command's output, which the command's own text decides.

use crate::frontend::diagnostic::Diagnostic;
use crate::frontend::rule::{Rule, Severity};
use crate::languages::make::analysis::commands::{Output, output, steps};
use crate::languages::make::analysis::symbols::unstripped;
use crate::languages::make::analysis::{Analysis, Comparison, Tested};
use crate::languages::make::syntax::{
    Call, Expression, Form, Function, Line, Operator, Part, trim,
};

pub(super) static RULE: Rule = Rule {
    name: "make/impossible-output",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/make/impossible-output.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    let mut calls =
        analysis.calls.iter().filter(|(_, call)| call.function == Function::Shell).peekable();
    if calls.peek().is_none() {
        return;
    }
    let redirections: Vec<_> =
        calls.filter_map(|(_, call)| redirection(call).or_else(|| vain_search(call))).collect();
    let is_explained = |found: &Diagnostic| {
        found.labels.iter().any(|(span, _)| redirections.iter().take(64).any(|it| it.span == *span))
    };
    let decided = analysis.tests.iter().filter_map(|&tested| decided(analysis, tested));
    findings.extend(decided.filter(|it| !is_explained(it)));
    findings.extend(redirections);
}

/// `expr $(V) >= 4`, which writes a file called `=`.
fn redirection(call: &Call) -> Option<Diagnostic> {
    let command = call.arguments.first().filter(|it| it.texts().any(|text| text.contains(" >")))?;
    let steps = steps(command)?;
    let operator = steps.iter().find_map(|step| match step.call() {
        [program, _, operator, bound, ..] if matches!(program.as_str(), "expr" | "test" | "[") => {
            Some(operator).filter(|it| matches!(it.as_str(), ">" | ">=") && !bound.contains('/'))
        }
        _ => None,
    })?;
    Some(
        Diagnostic::new(
            &RULE,
            call.span,
            format!("the shell takes `{operator}` for a redirection, and compares nothing"),
        )
        .help(format!("write `\\{operator}` for `expr`, or `-gt` and its kin for `test`")),
    )
}

/// A `grep` in a pipeline that cannot find what it is meant to.
fn vain_search(call: &Call) -> Option<Diagnostic> {
    let command =
        call.arguments.first().filter(|it| it.texts().any(|text| text.contains("grep ")))?;
    let (message, help) = steps(command)?.windows(2).find_map(|pair| {
        let [program, options @ .., last] = pair[1].call() else { return None };
        let has = |letters: &[char]| {
            options.iter().any(|it| it.starts_with("--") || it.contains(letters))
        };
        if pair[1].joint != "|"
            || program != "grep"
            || !options.iter().all(|it| it.starts_with('-'))
        {
            return None;
        }
        let pattern = last.trim_matches(['"', '\'']);
        let is_word = |it: &str| {
            it.len() > 1
                && it.trim() == it
                && it.bytes().all(|it| it.is_ascii_alphanumeric() || b"_-. ".contains(&it))
        };
        match pair[0].call() {
            _ if pattern.starts_with("--")
                && pattern.len() > 3
                && pattern != last
                && !has(&['e']) =>
            {
                Some(("`grep` takes this pattern for an option", "put `--` before it"))
            }
            _ if pattern.contains('|')
                && pattern.split('|').all(is_word)
                && !has(&['E', 'P', 'F']) =>
            {
                Some(("without `-E`, `grep` takes `|` for a plain character", "write `grep -E`"))
            }
            [_, flag] if flag == "-v" && is_compiler(command) => Some((
                "a compiler prints its `-v` as an error, which `grep` does not get",
                "add `2>&1`, or ask for `--version`",
            )),
            _ => None,
        }
    })?;
    Some(Diagnostic::new(&RULE, call.span, message).help(help))
}

fn is_compiler(command: &Expression) -> bool {
    let variable = command.parts.iter().find_map(|part| match part {
        Part::Reference(reference) => Some(reference.variable()),
        _ => None,
    });
    let program = command.leading_text().split_whitespace().next().or(variable.flatten());
    matches!(program, Some("CC" | "CXX" | "cc" | "gcc" | "g++" | "clang" | "clang++"))
}

fn decided(analysis: &Analysis<'_>, tested: Tested<'_>) -> Option<Diagnostic> {
    let (name, call, text) = match &tested.test.form {
        Form::Defined(name) => {
            let name = name.literal()?;
            (Some(name), assigned_call(analysis, tested, name)?, "")
        }
        _ => Comparison::of(tested.test)?.sides().into_iter().find_map(|(side, other)| {
            let (text, name) = (other.literal()?, unstripped(side).variable());
            Some((
                name,
                name.map_or(shell_call(side), |it| assigned_call(analysis, tested, it))?,
                text,
            ))
        })?,
    };
    let Output { words, has_status, may_be_empty } = output(call.arguments.first()?)?;
    let is_status = has_status && text.bytes().all(|byte| byte.is_ascii_digit());
    let printed = words.first().map_or("0", String::as_str);
    let comparison = format!("compare it with `{printed}`");
    let (message, help) = match &words[..] {
        // Other rules speak of blanks and quotes.
        _ if text.contains([' ', '\t', '"', '\'']) => return None,
        [] if !has_status => (
            "this command prints nothing, whether it succeeds or fails".to_owned(),
            "add `&& echo yes` to it, and compare with `yes`".to_owned(),
        ),
        _ if text.is_empty() && !may_be_empty => {
            ("this command prints something, whether it succeeds or fails".into(), comparison)
        }
        _ if text.is_empty() || is_status || words.iter().any(|it| it == text) => return None,
        _ => (format!("this command never prints `{text}`"), comparison),
    };
    // A test without a body is there to run its command.
    let has_body =
        !trim(analysis.branch(tested).of(analysis.text)).is_empty() || !analysis.is_lone(tested);
    let is_given = |name| {
        analysis.model().is_some_and(|it| it.may_set(name))
            || analysis.is_given(name, |it| it == text && !text.is_empty())
    };
    (has_body && !name.is_some_and(is_given)).then(|| {
        Diagnostic::new(&RULE, tested.test.span, message).label(call.span, "the command").help(help)
    })
}

fn shell_call(text: &Expression) -> Option<&Call> {
    unstripped(text).call().filter(|it| it.function == Function::Shell)
}

/// The command that gives a variable its only value, on every way to the test.
fn assigned_call<'a>(analysis: &Analysis<'a>, tested: Tested<'_>, name: &str) -> Option<&'a Call> {
    let [line] = analysis.usage(name)?.assignments[..] else { return None };
    let assignment = line
        .assignment()
        .filter(|it| !matches!(it.operator, Operator::Append | Operator::IfUnset))?;
    let call = shell_call(&assignment.value.expression)?;
    let is_around_test = |(guard, holds): (&Line, bool)| {
        analysis
            .makefile
            .guards(tested.line)
            .any(|(other, too)| other.span == guard.span && too == holds)
    };
    (line.span.start < tested.line.span.start && analysis.makefile.guards(line).all(is_around_test))
        .then_some(call)
}
