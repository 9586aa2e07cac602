//! A call with too few arguments, or an `$(if)` or `$(filter)` with too many.

use crate::frontend::diagnostic::Diagnostic;
use crate::frontend::rule::{Rule, Severity};
use crate::languages::make::analysis::{Analysis, is_identifier};
use crate::languages::make::syntax::{Call, Expression, Function, is_space, trim, words};

pub(super) static RULE: Rule = Rule {
    name: "make/wrong-argument-count",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/make/wrong-argument-count.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    for (_, call) in &analysis.calls {
        let (name, count, least) =
            (call.function.name(), call.arguments.len(), call.function.least_arguments());
        let finding = |message: String| Diagnostic::new(&RULE, call.span, message);
        if count < least {
            let finding = finding(format!("`{name}` needs {least} arguments, but has {count}"))
                .severity(Severity::Error)
                .note("make stops with \"insufficient number of arguments\" when it expands this");
            findings.push(finding.help("separate the arguments with commas"));
        } else if count == 1 && call.function.is_conditional() && call.arguments[0].parts.len() > 1
        {
            let finding = finding(format!("`{name}` has only one argument"))
                .note("it gives that argument back as it is");
            findings.push(finding.help("separate the arguments with commas"));
        } else if has_fourth_argument(call) {
            let finding = finding("`if` takes at most three arguments".into())
                .note("further commas, and what follows them, become part of the third");
            findings.push(
                finding
                    .help("nest another `$(if)`, or write the comma as a variable if it is meant"),
            );
        } else if let Some(option) = option_cut_at_comma(call) {
            let finding = finding(format!("the comma of `{option},` ends this arm of `if`"))
                .note("the rest of the option is what `if` gives when the condition is empty");
            findings.push(finding.help("write the comma as a variable, such as `$(comma)`"));
        } else if has_comma_in_list(call) {
            let finding = finding(format!("`{name}` takes two arguments"))
                .note("further commas become part of the words of the second");
            findings.push(finding.help("separate the words of a list with blanks"));
        }
    }
}

/// `$(if $(MAP),-Wl,-Map=out.map)`, where the compiler's option is nothing without its comma.
fn option_cut_at_comma(call: &Call) -> Option<&str> {
    let [_, arm, rest] = call.arguments.as_slice() else { return None };
    let option = arm.trailing_text().rsplit(is_space).next()?;
    let is_cut = call.function == Function::If && !rest.parts.is_empty();
    (is_cut && matches!(option, "-Wl" | "-Wa" | "-Wp")).then_some(option)
}

/// `$(filter x86,arm,$(CPU))`.
fn has_comma_in_list(call: &Call) -> bool {
    let is_word = |piece: &str| is_identifier(trim(piece));
    matches!(call.function, Function::Filter | Function::FilterOut) && {
        let list = outline(&call.arguments[1]);
        list.contains(',') && list.split(',').all(is_word)
    }
}

/// The text, with a letter in the place of each reference.
fn outline(text: &Expression) -> String {
    text.parts.iter().map(|part| part.text().unwrap_or("x")).collect()
}

/// Whether the last arm of an `$(if)` has a comma that is not plainly text, as that of `-Wl,-z` is.
/// A spare one after `$(error)` is never reached.
fn has_fourth_argument(call: &Call) -> bool {
    let Some(arm) = call.arguments.get(2).filter(|_| call.function == Function::If) else {
        return false;
    };
    let outline = outline(arm);
    let is_spare = trim(&outline) == "x," && arm.calls(|function| function == Function::Error);
    outline.contains(',')
        && !is_spare
        && !trim(&outline).starts_with(',')
        && !outline.contains(['-', '=', '"', '\'', '(', '{'])
        && outline.split(',').all(|piece| words(piece).count() <= 1)
}
