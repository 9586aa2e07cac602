//! A one-letter flag sought in all of `MAKEFLAGS`.

use crate::frontend::diagnostic::{Diagnostic, Edit, Fix};
use crate::frontend::rule::{Rule, Severity};
use crate::languages::make::analysis::Analysis;
use crate::languages::make::eval::RELEASES;
use crate::languages::make::syntax::{Call, Expression, Function, Line, Part, Role, trim};

pub(super) static RULE: Rule = Rule {
    name: "make/flag-in-makeflags",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/make/flag-in-makeflags.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    for (line, call) in &analysis.calls {
        let Some((letter, fault)) = misuse(call) else { continue };
        if is_for_old_make(analysis, line)
            || call.function == Function::Filter
                && (only_adds_flags(analysis, line) || has_right_search(analysis, line))
        {
            continue;
        }
        let mut mended = format!("$(findstring {letter},$(firstword -$(MAKEFLAGS)))");
        // A call around this one hides a comma only inside its own kind of bracket.
        if call.span.of(analysis.text).starts_with("${") {
            mended = mended.replace('(', "{").replace(')', "}");
        }
        // `$(filter -s,...)` gives the dash too, and what it is compared with may rely on that.
        let keeps_result = call.arguments.iter().any(|it| it.literal().map(trim) == Some(letter));
        let message = format!("this search for `-{letter}` {fault}");
        // No long option that make passes on has these letters.
        // Nor does one with any of them often come first.
        let asks_first = call.arguments.iter().any(|it| it.calls(|it| it == Function::Firstword));
        let is_rare = fault.ends_with("long options") && ("BLRkq".contains(letter) || asks_first);
        let finding = Diagnostic::new(&RULE, call.span, message)
            .severity(if is_rare { Severity::Note } else { RULE.severity })
            .note("MAKEFLAGS holds the one-letter flags as one word, and then the long options")
            .help(format!("write `{mended}`"));
        findings.push(
            finding.fix(keeps_result.then(|| Fix::repair([Edit::replace(call.span, mended)]))),
        );
    }
}

/// Whether a test of make's version may keep make 4 from a line. Make 3 lays its flags out otherwise.
fn is_for_old_make(analysis: &Analysis<'_>, line: &Line) -> bool {
    analysis.asks_release(line.span) || analysis.is_hidden_from(line, &RELEASES[1..], true)
}

/// Whether the line looks into the first word as well, so that `filter` is only there for make 3.
fn has_right_search(analysis: &Analysis<'_>, line: &Line) -> bool {
    line.span.of(analysis.text).contains("firstword")
}

/// Whether a miss only adds the flag a second time, which changes nothing.
fn only_adds_flags(analysis: &Analysis<'_>, line: &Line) -> bool {
    let makefile = analysis.makefile;
    let Some((body, Role::End)) = makefile.lone_line_after(makefile.index_at(line.span.start))
    else {
        return false;
    };
    line.directive().is_some()
        && body.assignment().is_some_and(|it| it.name.literal() == Some("MAKEFLAGS"))
}

/// The flag that a call looks for, and how the search goes wrong.
fn misuse(call: &Call) -> Option<(&str, &'static str)> {
    /// The flags without an argument, which make runs together in the first word.
    const LETTERS: &str = "BdeikLnpqrRstw";
    let [sought, within] = call.arguments.as_slice() else { return None };
    let is_flag = |text: &&str| text.len() == 1 && LETTERS.contains(text);
    let first_word = within.call().filter(|call| call.function == Function::Firstword);
    match call.function {
        Function::Findstring if is_makeflags(sought) => {
            let letter = within.literal().map(trim).filter(is_flag)?;
            Some((letter, "has its arguments swapped, and fails beside any other flag"))
        }
        Function::Findstring
            if is_makeflags(first_word.map_or(within, |call| &call.arguments[0])) =>
        {
            Some((sought.literal().filter(is_flag)?, "also finds the letter in long options"))
        }
        Function::Filter if is_makeflags(within) => {
            let letter = sought.literal().map(|text| trim(text).trim_start_matches('-'));
            Some((letter.filter(is_flag)?, "fails beside any other one-letter flag"))
        }
        _ => None,
    }
}

fn is_makeflags(text: &Expression) -> bool {
    let mut parts =
        text.parts.iter().filter(|part| part.text().is_none_or(|text| !trim(text).is_empty()));
    let Some(Part::Reference(first)) = parts.next() else { return false };
    matches!(first.name.literal(), Some("MAKEFLAGS" | "MFLAGS")) && parts.next().is_none()
}
