//! An expression in brackets, which Tcl runs as a command.

use rustc_hash::FxHashMap;

use super::File;
use crate::frontend::diagnostic::{Diagnostic, Edit, Fix};
use crate::frontend::rule::{Rule, Severity};
use crate::languages::tcl::analysis::calls::built_in_counts;
use crate::languages::tcl::builtins::commands::is_known;
use crate::languages::tcl::syntax::{Command, Operator, Part, Quoting, Word, fits_in_braces, tail};
use crate::text::source::Span;

pub(super) static RULE: Rule = Rule {
    name: "tcl/condition-as-command",
    severity: Severity::Error,
    on_by_default: true,
    page: include_str!("../../../../rules/tcl/condition-as-command.md"),
};

pub(super) fn check(file: &File<'_>, findings: &mut Vec<Diagnostic>) {
    let operands = file.parts.nodes.iter().filter_map(|(node, _)| Some((node.word()?, ["(", ")"])));
    let unbraced = file.conditions().map(|(_, word)| (word, ["{", "}"]));
    let mut defined = FxHashMap::default();
    for (word, [open, close]) in operands.chain(unbraced) {
        findings.extend(broken_call(file, word));
        let Some(command) = word.sole_command().filter(|_| word.quoting == Quoting::Bare) else {
            continue;
        };
        // After a `!`, the operand that the bracket leaves behind would be negated alone.
        let stands_alone = || {
            open == "("
                && file
                    .asker_of(word.span())
                    .is_some_and(|asker| asker.is_none_or(|asker| asker.level().is_some()))
        };
        findings.extend(late_bracket(word, command, stands_alone));
        findings.extend(caught_result(command).or_else(|| run_before_catch(command)));
        let Some(severity) = as_expression(command) else { continue };
        let is_defined = |it| *defined.entry(it).or_insert_with(|| defines_operator(file, it));
        if called_operator(command).is_some_and(is_defined) {
            continue;
        }
        let span = word.span();
        let edits = [
            Edit::replace(Span::new(span.start, span.start + 1), open),
            Edit::replace(Span::new(span.end - 1, span.end), close),
        ];
        let inner = word.text[1..].strip_suffix(']');
        let fits = severity == RULE.severity && inner.is_some_and(|inner| file.is_braceable(inner));
        findings.push(
            Diagnostic::new(&RULE, span, "brackets run this condition as a command")
                .severity(severity)
                .note("Tcl takes the first word's value for the name of a command")
                .help(format!("write `{open}...{close}`"))
                .fix(fits.then(|| Fix::repair(edits))),
        );
    }
}

/// A call in brackets that goes on in the next line without a backslash.
fn broken_call(file: &File<'_>, word: &Word<'_>) -> Option<Diagnostic> {
    let [Part::Command(block)] = word.parts else { return None };
    let [first, second, ..] = block.commands else { return None };
    let argument = &second.words[0];
    let is_argument = match argument.quoting {
        Quoting::Bare => {
            argument.text.strip_prefix('-').is_some_and(|it| it.starts_with(char::is_alphabetic))
        }
        _ => argument.literal().is_some_and(|text| text.contains(' ')),
    };
    let end = first.span().end;
    let is_next_line = Span::new(end, argument.start).of(file.text).trim_ascii().is_empty();
    (is_argument && is_next_line && file.tree.errors.is_empty()).then(|| {
        Diagnostic::new(&RULE, word.span(), "a line break inside the brackets ends the command")
            .label(argument.span(), "Tcl runs this as another command")
            .help("end the line before it with a backslash")
    })
}

/// `catch {[open $path]}`, which runs the result of the command as another.
fn caught_result(command: &Command<'_>) -> Option<Diagnostic> {
    let body = command.words.get(1).filter(|_| command.name == "catch")?.body()?;
    let [Command { words, .. }] = body.block.commands else { return None };
    let [word @ Word { expands: false, .. }] = &**words else { return None };
    // These fetch a value, which may well be the name of a command.
    let inner = word
        .sole_command()
        .filter(|inner| !matches!(inner.name, "" | "set" | "lindex" | "dict" | "namespace"))?;
    Some(
        Diagnostic::new(
            &RULE,
            word.span(),
            format!("brackets run the result of `{}` as a command", inner.name),
        )
        .severity(Severity::Warning)
        .note("`catch` then reports an error although the command itself succeeded")
        .help("leave the brackets out")
        .fix(Fix::repair([
            Edit::delete(Span::new(word.start, inner.span().start)),
            Edit::delete(Span::new(inner.span().end, word.span().end)),
        ])),
    )
}

/// `catch [open $path]`, which opens the file before `catch` runs.
fn run_before_catch(command: &Command<'_>) -> Option<Diagnostic> {
    let word =
        command.words.get(1).filter(|it| command.name == "catch" && it.quoting == Quoting::Bare)?;
    let inner = word.sole_command().filter(|it| !may_give_a_script(it))?;
    let Span { start, end } = word.span();
    Some(
        Diagnostic::new(
            &RULE,
            word.span(),
            format!("brackets run `{}` before `catch` does", inner.name),
        )
        .severity(Severity::Warning)
        .note("its error is not caught, and its result is run as a script")
        .help("write braces for the brackets")
        .fix(fits_in_braces(word.text).then(|| {
            Fix::repair([
                Edit::replace(Span::new(start, start + 1), "{"),
                Edit::replace(Span::new(end - 1, end), "}"),
            ])
        })),
    )
}

/// Whether a command builds or fetches text, as `list` does, or is named as if it did.
fn may_give_a_script(command: &Command<'_>) -> bool {
    const OF_TCL: &str = "append apply concat dict encoding format gets if info join lappend lindex \
        linsert list lmap lrange lreplace my namespace next read regsub string subst switch try uplevel";
    const HINTS: &str = "body build call cget cmd code command compile cur fetch gen get lambda make \
        method proc quote read scope script subst template wrap";
    let name = tail(command.name).to_ascii_lowercase();
    match command.words {
        [_, _, value] if name == "set" => value.sole_command().is_none_or(may_give_a_script),
        _ if name.is_empty() || name == "set" || name.starts_with('.') => true,
        _ if is_known(&name) => OF_TCL.split(' ').any(|it| it == name),
        _ => HINTS.split(' ').any(|it| name.contains(it) || command.literal(1) == Some(it)),
    }
}

/// The operator of `[! $done]` or `[$one == $other]`, which may be a command or a method.
fn called_operator<'a>(command: &Command<'a>) -> Option<&'a str> {
    match command.words {
        [operator, _] if operator.text == "!" => Some(operator.text),
        [object, operator, other] if !is_built_in(object) && other.substitutes() => {
            Some(operator.text)
        }
        _ => None,
    }
}

/// Whether the project has `!` as a command, or another operator as a method.
fn defines_operator(file: &File<'_>, operator: &str) -> bool {
    if operator != "!" {
        let definition = format!("method {operator} ");
        return file.any_script_with("method", |text| text.contains(&definition));
    }
    let imports = |line: &str| {
        line.contains("tcl::mathop")
            && ["namespace import", "namespace path"].iter().any(|it| line.contains(it))
    };
    file.defines_command(operator) || file.any_script_with("mathop", |it| it.lines().any(imports))
}

/// How sure it is that a command was meant as an expression.
fn as_expression(command: &Command<'_>) -> Option<Severity> {
    match command.words {
        [first, ..] if first.text.starts_with('!') => {
            let next = first.text[1..].bytes().next();
            next.is_none_or(|next| matches!(next, b'$' | b'[' | b'(')).then_some(RULE.severity)
        }
        [left, operator, right, rest @ ..] if is_value(left) => {
            let is_symbol = !operator.text.starts_with(char::is_alphabetic);
            let operator =
                Operator::spelt(operator.text).filter(|operator| !operator.orders_text())?;
            let is_membership = matches!(operator, Operator::In | Operator::NotIn);
            // An object may have a method called `==`, but hardly to compare itself with a literal.
            match operator.level() {
                level if level.is_logical() => Some(RULE.severity),
                level if !level.compares() => None,
                _ if is_built_in(left) || !right.substitutes() && !is_membership => {
                    Some(RULE.severity)
                }
                _ if !rest.is_empty() || is_membership => None,
                _ => Some(if is_symbol { Severity::Warning } else { Severity::Note }),
            }
        }
        _ => None,
    }
}

/// `[llength $list > 1]`, where the comparison has become further arguments.
fn late_bracket(
    word: &Word<'_>,
    command: &Command<'_>,
    can_move: impl Fn() -> bool,
) -> Option<Diagnostic> {
    let count = match (command.name, command.literal(1).unwrap_or_default()) {
        ("eof", _) => 2,
        ("string", "tolower" | "toupper" | "trim") => 3,
        ("lindex" | "lsearch", _) => command.words.len().max(5) - 2,
        ("string", "compare" | "equal" | "match" | "first") => command.words.len().max(6) - 2,
        _ => {
            let (first, counts) = built_in_counts(command)?;
            (counts.start() == counts.end()).then_some(first + counts.start())?
        }
    };
    let [last, operator, _, rest @ ..] = command.words.get(count - 1..)? else { return None };
    let level = Operator::spelt(operator.text)?.level();
    let is_option = |word: &Word<'_>| {
        word.text.strip_prefix('-').is_some_and(|name| name.starts_with(char::is_alphabetic))
    };
    // Where an option comes just before, the operator is needed as an argument.
    let is_certain = !command.words[count - 2..count].iter().any(is_option)
        && last.text != "--"
        && command.words.iter().all(|word| !word.expands);
    ((level.compares() || level.is_logical()) && is_certain).then(|| {
        let end = word.span().end;
        let edits = [Edit::insert(last.span().end, "]"), Edit::delete(Span::new(end - 1, end))];
        Diagnostic::new(&RULE, word.span(), "the bracket closes after the comparison")
            .label(operator.span(), format!("this is an argument of `{}`", command.name))
            .help("close the bracket before the operator")
            .fix((level.compares() && rest.is_empty() && can_move()).then(|| Fix::repair(edits)))
    })
}

fn is_value(word: &Word<'_>) -> bool {
    matches!(word.parts, [Part::Variable(_) | Part::Command(_)])
}

/// Whether a word is the result of a command that gives no object.
fn is_built_in(word: &Word<'_>) -> bool {
    word.sole_command()
        .is_some_and(|command| matches!(command.name, "llength" | "string" | "info" | "lsearch"))
}
