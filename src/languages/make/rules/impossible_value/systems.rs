//! Comparisons with the name of a system, in a spelling that `uname` or Windows does not give.

use super::{RULE, may_be_given};
use crate::frontend::diagnostic::Diagnostic;
use crate::languages::make::analysis::spelling::is_slip_of;
use crate::languages::make::analysis::symbols::unstripped;
use crate::languages::make::analysis::{Analysis, Comparison, occurrences};
use crate::languages::make::syntax::{Expression, Function, Operator, trim, words};

const SYSTEMS: &str = "Linux Darwin FreeBSD NetBSD OpenBSD DragonFly SunOS Haiku";
/// What `uname` prints on Windows goes on with a version, as in `MINGW64_NT-10.0`.
const STARTS_OF_SYSTEMS: &str =
    "CYGWIN CYGWIN_NT MINGW MINGW32 MINGW64 MINGW32_NT MINGW64_NT MSYS MSYS_NT";
/// Variables that bash has and does not export.
const OF_BASH: &str = "UID EUID OSTYPE";
const WINDOWS: &str = "Windows_NT";

/// The system that a word stands for, as `uname` spells it.
fn system_of(text: &str) -> Option<&'static str> {
    let is_meant = |system: &&str| system.eq_ignore_ascii_case(text) || is_slip_of(text, system);
    let is_apples = words("macOS MacOSX OSX").any(|it| it.eq_ignore_ascii_case(text));
    words(SYSTEMS).find(is_meant).or(is_apples.then_some("Darwin"))
}

/// A variable that is compared with what `uname` prints, though nothing has run that for it.
pub(super) fn never_asked(
    analysis: &Analysis<'_>,
    comparison: Comparison<'_>,
) -> Option<Diagnostic> {
    let (name, text) = comparison.variable_and_text()?;
    let is_told_of = || {
        analysis.usage(name).is_none_or(|it| it.mentions.len() < occurrences(name, analysis.text))
            && name != "OS"
    };
    let is_for_windows = name == "OS"
        && text != WINDOWS
        && (words("Windows Windows_NT WindowsNT Windows-NT WinNT Win32")
            .any(|it| it.eq_ignore_ascii_case(text))
            || is_slip_of(text, WINDOWS))
        && !accepts_windows_too(analysis, comparison);
    let is_of_bash = !text.is_empty() && words(OF_BASH).any(|it| it == name);
    // A file that asks for Windows' own value does not expect an unseen one to set the variable.
    let is_of_windows = || name == "OS" && analysis.text.contains(WINDOWS);
    let is_unset = (is_for_windows || is_of_bash || words(SYSTEMS).any(|it| it == text))
        && !analysis.is_local(name)
        && !analysis.is_assigned(name)
        && analysis.searches.grant_one()
        && !analysis.script.settings.external_variables.contains(name)
        && (is_of_windows() || analysis.is_self_contained())
        && !is_told_of()
        && match analysis.model().filter(|_| is_of_windows()) {
            Some(model) => !model.sets(name),
            None => !analysis.may_be_set(name),
        }
        && !analysis.is_given(name, |_| true);
    is_unset.then(|| {
        let message = format!("nothing in the project sets `{name}`, so it is never `{text}`");
        let finding = Diagnostic::new(&RULE, comparison.test.span, message);
        match () {
            () if is_for_windows => finding.help(format!("Windows itself sets it to `{WINDOWS}`")),
            () if is_of_bash => finding
                .note("bash has this variable, and does not export it")
                .help("ask `$(shell uname)` or `$(shell id -u)`"),
            () => finding.note("make does not find out the system by itself").help(format!(
                "set `{name} := $(shell uname -s)` above, or test the variable that has it"
            )),
        }
    })
}

/// Whether the lines around a test have the true spelling as well, and so accept both.
fn accepts_windows_too(analysis: &Analysis<'_>, comparison: Comparison<'_>) -> bool {
    const NEARBY: usize = 8;
    let makefile = analysis.makefile;
    let index = makefile.index_at(comparison.test.span.start);
    let mut lines = makefile.lines.iter().skip(index.saturating_sub(NEARBY)).take(2 * NEARBY);
    lines.any(|line| occurrences(WINDOWS, line.span.of(analysis.text)) > 0)
}

/// A system's name sought in the machine's, or in small letters.
pub(super) fn not_from_uname(
    analysis: &Analysis<'_>,
    output: &Expression,
    word: &Expression,
) -> Option<Diagnostic> {
    let (search, output, word) = match output.call().map(|it| (it.function, &it.arguments[..])) {
        Some((it @ (Function::Findstring | Function::Filter), [word, output])) => {
            (Some(it), output, word)
        }
        _ => (None, output, word),
    };
    let text = trim(word.literal()?);
    let takes_a_part = search == Some(Function::Findstring);
    let start = words(STARTS_OF_SYSTEMS).find(|it| it.eq_ignore_ascii_case(text));
    let system = system_of(text)
        .filter(|it| !takes_a_part || *it == text || !it.contains(text))
        .or(start.filter(|_| !takes_a_part))?;
    let name = unstripped(output).variable();
    let value = match name {
        Some(name) => {
            let [line] = analysis.usage(name)?.assignments[..] else { return None };
            &line.assignment().filter(|it| it.operator != Operator::Append)?.value.expression
        }
        None => output,
    };
    let call = unstripped(value).call().filter(|it| it.function == Function::Shell)?;
    let (message, help) = match trim(call.arguments[0].literal()?) {
        "uname -m" | "uname -p" => (
            format!("`uname` gives the processor here, which is never `{text}`"),
            "test `uname -s`".into(),
        ),
        "uname -a" if search.is_none() => (
            format!("`uname -a` prints a whole line, which is never just `{text}`"),
            "test `uname -s`".into(),
        ),
        "uname" | "uname -s" if start.is_some() => (
            format!("`uname` prints a version after `{system}`, so it is never `{text}`"),
            format!("search for `{system}` with `$(findstring)`"),
        ),
        "uname" | "uname -s" if system != text => (
            format!("`uname` prints `{system}`, and never `{text}`"),
            format!("compare it with `{system}`"),
        ),
        _ => return None,
    };
    let is_handled = name.is_some_and(|name| may_be_given(analysis, name, text));
    // A file that tests the same value for both spellings accepts both.
    let accepts_both = || {
        let subject = name.unwrap_or("shell uname");
        !analysis.searches.grant_one()
            || analysis.text.lines().any(|it| occurrences(system, it) > 0 && it.contains(subject))
    };
    (!is_handled && (system == text || start.is_some() || !accepts_both()))
        .then(|| Diagnostic::new(&RULE, word.span, message).help(help))
}
