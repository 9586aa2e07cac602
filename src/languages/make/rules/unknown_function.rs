//! `$(not X)` and other calls of a function that make does not have.

use crate::frontend::diagnostic::{Diagnostic, Edit, Fix, merged};
use crate::frontend::rule::{Rule, Severity};
use crate::frontend::settings::Version;
use crate::languages::make::analysis::{Analysis, occurrences};
use crate::languages::make::outline::is_top;
use crate::languages::make::syntax::{
    Function, Kind, Line, Part, Reference, is_space, trim, words,
};
use crate::text::source::Span;
use crate::text::spelling::closest;

pub(super) static RULE: Rule = Rule {
    name: "make/unknown-function",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/make/unknown-function.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    // A loaded object can add any function.
    if analysis.makefile.lines.iter().any(|line| matches!(line.kind, Kind::Load(_))) {
        return;
    }
    let mut found = Vec::new();
    // The last call that was reported. Those inside it are text of the same slip.
    let mut outer = ("", Span::default());
    for (line, reference) in &analysis.references {
        findings.extend(command_without_shell(analysis, line, reference));
        let Some((name, separator)) = called_name(reference) else { continue };
        if is_extension(name) && !analysis.is_assigned(name) || is_remark(analysis, reference) {
            continue;
        }
        let span = Span::new(reference.name.span.start, reference.name.span.start + name.len());
        let finding = |message: String| {
            Diagnostic::new(&RULE, span, message)
                .note("make looks for a variable of that whole name, and finds nothing")
        };
        if separator == ',' {
            let blank = Edit::replace(Span::new(span.end, span.end + 1), " ");
            let finding = finding(format!("a blank must follow `{name}`, not a comma"));
            // With too few commas left, the first one ends an empty argument.
            let commas: usize = reference.name.texts().map(|text| text.matches(',').count()).sum();
            let is_enough = Function::named(name).is_some_and(|it| commas >= it.least_arguments());
            let fix = is_enough.then(|| Fix::repair([blank]));
            // A message that every run would print is a trace, which nobody has missed.
            let is_trace = matches!(name, "info" | "warning")
                && line.depth == 0
                && matches!(line.kind, Kind::Expansion(_));
            let finding = finding.help(format!("write `$({name} ...)`")).fix(fix);
            match is_trace || is_never_read(analysis, line) {
                true => found.push((("", true), finding.severity(Severity::Note))),
                false => findings.push(finding),
            }
            continue;
        }
        let finding = finding(format!("make has no function `{name}`"));
        let finding = match (name, closest(name, Function::NAMES.iter().copied())) {
            _ if analysis.is_assigned(name) => finding.help(format!("write `$(call {name},...)`")),
            ("warn", _) => finding.help("did you mean `warning`?"),
            ("not", _) => finding.help("write `$(if X,,yes)`"),
            ("eq" | "ifeq" | "equal", _) => finding.help("write `$(filter A,B)`"),
            (_, Some(meant)) if name.len() > 3 => finding.help(format!("did you mean `{meant}`?")),
            _ if matches!(line.kind, Kind::Recipe(_)) => {
                finding.help("for the shell's `$(...)`, write `$$(...)`")
            }
            _ => finding.help("to run a program, write `$(shell ...)`"),
        };
        if !outer.1.contains(span.start) {
            outer = (name, reference.span);
        }
        let is_idle = is_never_read(analysis, line);
        let severity = if is_idle { Severity::Note } else { RULE.severity };
        found.push(((outer.0, is_idle), finding.severity(severity)));
    }
    findings.extend(merged(found, |later| later.message.clone()));
    if let Some(version) = analysis.script.settings.make_version.filter(|it| *it < Version(4, 4)) {
        for (_, call) in analysis.calls.iter().filter(|(_, call)| call.function.is_new_in_4_4()) {
            let message = format!("make {version} has no function `{}`", call.function.name());
            findings.push(
                Diagnostic::new(&RULE, call.keyword(), message)
                    .note("before 4.4 the call expands to nothing"),
            );
        }
    }
}

/// `$($(CC) --version)`, where the program's name is a variable.
fn command_without_shell(
    analysis: &Analysis<'_>,
    line: &Line,
    reference: &Reference,
) -> Option<Diagnostic> {
    let [Part::Reference(program), Part::Text(text, _), ..] = reference.name.parts.as_slice()
    else {
        return None;
    };
    let has_option = text.starts_with(is_space) && trim(text).starts_with('-');
    // The variable may hold the name of a function, for `eval` to call.
    let is_stored = line.assignment().is_some_and(|it| it.is_define);
    let program = program.span.of(analysis.text);
    (has_option && !is_stored).then(|| {
        Diagnostic::new(&RULE, reference.name.span, format!("make does not run `{program}` here"))
            .note("make looks for a variable of that whole name, and finds nothing")
            .help(match line.kind {
                Kind::Recipe(_) => "for the shell's `$(...)`, write `$$(...)`",
                _ => "to run a program, write `$(shell ...)`",
            })
    })
}

/// Whether a line sets a variable that nothing reads, in a makefile that stands alone.
fn is_never_read(analysis: &Analysis<'_>, line: &Line) -> bool {
    let Some(name) = line.assignment().and_then(|it| it.name.literal()) else { return false };
    let lines = || analysis.makefile.lines.iter();
    let exports_all = |line: &Line| {
        matches!(line.span.of(analysis.text).trim_ascii(), "export" | ".EXPORT_ALL_VARIABLES:")
    };
    let stands_alone = analysis.script.path.is_some_and(is_top) || analysis.text.starts_with("#!");
    stands_alone
        && analysis.usage(name).is_some_and(|it| it.assignments.len() == 1)
        && occurrences(name, analysis.text) == 1
        && line.span.of(analysis.text).trim_ascii_start().starts_with(name)
        && !analysis.is_external(name)
        && lines().any(|it| matches!(it.kind, Kind::Recipe(_)))
        && !lines().any(|it| matches!(it.kind, Kind::Include(_)) || exports_all(it))
        && !analysis.is_written_in_relative(name)
}

/// Whether a reference is a sentence, or stands in a comment of a `define`.
fn is_remark(analysis: &Analysis<'_>, reference: &Reference) -> bool {
    let is_sentence = reference.name.literal().is_some_and(|text| {
        matches!(text.as_bytes(), [b'A'..=b'Z', b'a'..=b'z', ..])
            && words(text).count() >= 3
            && text.bytes().all(|it| it.is_ascii_alphabetic() || b" ,.".contains(&it))
    });
    let before = &analysis.text.as_bytes()[..reference.span.start];
    let start = memchr::memrchr(b'\n', before).map_or(0, |it| it + 1);
    is_sentence || before[start..].trim_ascii_start().starts_with(b"# ")
}

/// Whether a name is spelt `TOOL_function`, as the programs that read makefiles name their own.
fn is_extension(name: &str) -> bool {
    name.split_once('_').is_some_and(|(tool, function)| {
        tool.bytes().all(|byte| byte.is_ascii_uppercase())
            && function.starts_with(|first: char| first.is_ascii_lowercase())
    })
}

/// An unset variable with a long name is a known way to write a comment inside a line.
pub(super) fn marks_a_remark(word: &str) -> bool {
    words("comment rem note todo fixme ignore doc").any(|it| word.eq_ignore_ascii_case(it))
}

/// The first word of a reference that is written like a call, and the character after it.
fn called_name(reference: &Reference) -> Option<(&str, char)> {
    let text = reference.name.leading_text();
    let end = text.find(|it: char| !it.is_ascii_alphanumeric() && !"-_".contains(it))?;
    let (name, rest) = text.split_at(end);
    let separator = rest.chars().next()?;
    let is_call = match separator {
        ',' => Function::named(name).is_some(),
        _ => {
            is_space(separator)
                && !trim(rest).starts_with(':')
                && (!trim(rest).is_empty() || reference.name.parts.len() > 1)
        }
    };
    let is_name = name.starts_with(|it: char| it.is_ascii_alphabetic()) && !marks_a_remark(name);
    (is_call && is_name).then_some((name, separator))
}
