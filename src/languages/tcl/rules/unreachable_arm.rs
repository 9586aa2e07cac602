//! An arm of `switch` that is never chosen.

use rustc_hash::FxHashMap;

use super::{File, wants_harmless};
use crate::frontend::diagnostic::{Diagnostic, merged};
use crate::frontend::rule::{Rule, Severity};
use crate::languages::tcl::analysis::fingerprint::adds_nothing;
use crate::languages::tcl::analysis::locals::is_plain;
use crate::languages::tcl::eval::glob_match;
use crate::languages::tcl::syntax::{Command, Form, Matching, Quoting, Switch, Word, line_before};

/// The most wildcard patterns that each later pattern is tried against.
const MOST_WILDCARDS: usize = 32;

pub(super) static RULE: Rule = Rule {
    name: "tcl/unreachable-arm",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/tcl/unreachable-arm.md"),
};

pub(super) fn check(file: &File<'_>, findings: &mut Vec<Diagnostic>) {
    let wants_all = wants_harmless(file);
    for command in &file.parts.controls {
        if let Form::Switch(switch) = &command.form {
            check_arms(file.text, command, switch, wants_all, findings);
        }
    }
}

fn check_arms(
    text: &str,
    command: &Command<'_>,
    switch: &Switch,
    wants_all: bool,
    findings: &mut Vec<Diagnostic>,
) {
    let arms = switch.arms(command);
    let is_comment = |pattern: &Word<'_>| {
        let after = switch.comments.partition_point(|(span, _)| span.start <= pattern.start);
        matches!(pattern.text, "#" | ";#")
            || switch.comments[..after].last().is_some_and(|(span, _)| span.contains(pattern.start))
    };
    let has_default = arms.len() >= 2 && matches!(arms[arms.len() - 2].inner(), "default" | "*");
    let (mut earlier, mut wildcards, mut body) = (FxHashMap::default(), Vec::new(), 0);
    let scripts: Vec<_> = arms
        .chunks_exact(2)
        .filter(|arm| !is_comment(&arm[0]))
        .filter(|arm| arm[1].text != "-")
        .map(|arm| arm[1].inner())
        .collect();
    let (mut variables, mut shadowed, mut globs) = (Vec::new(), Vec::new(), Vec::new());
    // The names of some languages end in marks, as `set!`, `null?` and `let*` do.
    let is_marked_name = |word: &str| word.strip_suffix('!').is_some_and(is_plain);
    let mut has_starred_value =
        arms.iter().step_by(2).filter_map(Word::literal).any(is_marked_name);
    for (index, arm) in arms.chunks_exact(2).enumerate().filter(|(_, arm)| !is_comment(&arm[0])) {
        let (span, own_body) = (arm[0].span(), body);
        let shares_body = arm[1].text == "-" || index > 0 && arms[2 * index - 1].text == "-";
        body += usize::from(arm[1].text != "-");
        let Some(pattern) = arm[0].literal() else { continue };
        if pattern == "default" && 2 * index + 2 == arms.len() {
            continue;
        }
        let (first, first_body) = *earlier.entry(pattern).or_insert((span, own_body));
        let wider = wildcards.iter().find(|&&(wildcard, _, wider_body)| {
            wider_body != own_body && covers(wildcard, pattern)
        });
        let winner = match wider {
            _ if first != span => Some((first, first_body, "this pattern repeats an earlier one")),
            Some(&(_, span, body)) => {
                Some((span, body, "an earlier pattern matches all that this one does"))
            }
            None => None,
        };
        if let Some((winner, winning_body, message)) = winner {
            let [live, dead] =
                [winning_body, own_body].map(|it| scripts.get(it).map_or("", |it| *it));
            // In a table of what was observed, two named things may give the same readings.
            let is_collision = pattern.contains(' ')
                && title(live).zip(title(dead)).is_some_and(|(one, other)| one != other);
            // A repeat loses no code where other patterns lead to its body too.
            let is_idle = is_collision || adds_nothing(dead, live) || first != span && shares_body;
            // An empty twin may be a stub that was to get a pattern of its own.
            let is_stub = first != span && !shares_body && dead.trim_ascii().is_empty();
            if !is_idle || is_stub || wants_all {
                let finding = Diagnostic::new(&RULE, span, message)
                    .severity(if is_idle { Severity::Note } else { RULE.severity })
                    .label(winner, "this one is always chosen")
                    .note("`switch` takes the first arm that matches");
                shadowed.push((is_idle, finding));
            }
        } else if arm[0].text == "default"
            && !has_default
            && !shares_body
            && is_fallback(&command.words[switch.subject], &arm[1])
        {
            findings.push(
                Diagnostic::new(&RULE, span, "`default` is special only in the last arm")
                    .severity(Severity::Note)
                    .note("here it matches the word `default` and nothing else"),
            );
        } else if stands_for_default(arm[0].text)
            && 2 * index + 2 == arms.len()
            && !shares_body
            && !earlier.contains_key("if")
            && !earlier.contains_key("then")
        {
            findings.push(
                Diagnostic::new(&RULE, span, format!("this matches only the word `{pattern}`"))
                    .help("write `default`"),
            );
        } else if switch.matching == Matching::Exact && is_glob(pattern) {
            has_starred_value =
                has_starred_value || globs.len() < MOST_WILDCARDS && is_value(text, pattern);
            globs.push(
                Diagnostic::new(&RULE, span, "without `-glob`, this `*` is a plain character")
                    .help("write `switch -glob --`"),
            );
        } else if is_variable(&arm[0]) && !is_astray(text, arm) {
            variables.push(
                Diagnostic::new(
                    &RULE,
                    span,
                    "a variable is not substituted in the arms of `switch`",
                )
                .note(format!("this matches the text `{pattern}` itself"))
                .help("use `if`, or give the arms as separate words, without braces around them"),
            );
        }
        if switch.matching == Matching::Glob
            && pattern.contains('*')
            && wildcards.len() < MOST_WILDCARDS
        {
            wildcards.push((pattern, span, own_body));
        }
    }
    if !has_starred_value {
        findings.extend(merged(globs.into_iter().map(|it| ((), it)), |_| "so is this one".into()));
    }
    findings.extend(merged(shadowed, |_| "this arm is dead too".into()));
    findings.extend(merged(variables.into_iter().map(|it| ((), it)), |_| "nor is this one".into()));
}

fn stands_for_default(pattern: &str) -> bool {
    matches!(pattern, "else" | "otherwise" | "default:")
        || pattern.starts_with("d")
            && pattern.ends_with(['t', 'l'])
            && strsim::osa_distance(pattern, "default") == 1
}

/// Whether a pattern is a word with a `*` at an end. A type of C, such as `char*`, is none, nor is a
/// designation that runs from a digit to a capital, such as `6-31G*`.
fn is_glob(pattern: &str) -> bool {
    const TYPES: &str = "char void int long short float double bytes obj interp string";
    let word = pattern.trim_matches('*');
    word.len() < pattern.len()
        && !pattern.contains("**")
        && word.bytes().filter(u8::is_ascii_alphanumeric).count() > 1
        && word.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"_-.".contains(&byte))
        && !(word.starts_with(|it: char| it.is_ascii_digit())
            && word.ends_with(|it: char| it.is_ascii_uppercase()))
        && !TYPES.split(' ').any(|it| word.to_ascii_lowercase().ends_with(it))
}

/// Whether a file has a word with its `*` where nothing takes it for a pattern, as in a list of the
/// starred names of TeX, or in a table of two columns.
fn is_value(text: &str, word: &str) -> bool {
    const MOST_PLACES: usize = 16;
    const MATCHERS: [&str; 9] =
        ["match", "glob", "regexp", "regsub", "lsearch", "info ", "array ", "switch", "#"];
    text.match_indices(word).take(MOST_PLACES).any(|(at, _)| {
        let before = line_before(text, at);
        let after = text[at + word.len()..].trim_start_matches(['"', ' ', '\t']);
        let is_arm = after.starts_with(['{', '-']) && !before.starts_with("proc ");
        let ends_a_row =
            after.starts_with(['\n', '\r']) && before.split_ascii_whitespace().count() == 1;
        !is_arm
            && (before.ends_with(['"', ':']) || ends_a_row)
            && !MATCHERS.iter().any(|it| before.contains(it))
    })
}

/// The comment on the line that opens a body.
fn title(body: &str) -> Option<&str> {
    body.lines().next()?.trim_start_matches([' ', '\t', ';']).strip_prefix('#')
}

/// Whether a body is one for any value: it does nothing, complains, or uses the value.
fn is_fallback(subject: &Word<'_>, body: &Word<'_>) -> bool {
    const SIGNS: &str = "error unknown invalid usage unsupported unexpected illegal other";
    let text = body.inner().to_ascii_lowercase();
    text.trim_ascii().is_empty()
        || body.text.contains(subject.inner())
        || SIGNS.split(' ').any(|sign| text.contains(sign))
}

/// Whether a glob matches every text that another does. Only a `*` can stand for a wildcard.
fn covers(wide: &str, narrow: &str) -> bool {
    wide == "*"
        || wide.len() + narrow.len() <= 256
            && !wide.contains('?')
            && !narrow.contains(['[', '\\'])
            && glob_match(wide, narrow) == Some(true)
}

/// Whether a pattern and its body are rather the end of one command and the start of the next,
/// which a misplaced brace has put among the arms.
fn is_astray(text: &str, arm: &[Word<'_>]) -> bool {
    arm[1].quoting == Quoting::Bare
        && arm[1].text != "-"
        && text[arm[0].span().end..arm[1].start].contains('\n')
}

fn is_variable(pattern: &Word<'_>) -> bool {
    let name = pattern.inner().strip_prefix('$').unwrap_or_default();
    pattern.quoting != Quoting::Braced
        && name
            .starts_with(|first: char| first.is_ascii_alphabetic() || first == ':' || first == '{')
}
