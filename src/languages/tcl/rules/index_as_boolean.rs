//! The result of a search, tested as if it were true or false.

use std::cell::OnceCell;

use super::File;
use crate::frontend::diagnostic::{Diagnostic, Edit, Fix};
use crate::frontend::rule::{Rule, Severity};
use crate::languages::tcl::eval::gives_position;
use crate::languages::tcl::syntax::{Command, NodeKind, Word};

pub(super) static RULE: Rule = Rule {
    name: "tcl/index-as-boolean",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/tcl/index-as-boolean.md"),
};

pub(super) fn check(file: &File<'_>, findings: &mut Vec<Diagnostic>) {
    findings.extend(missed_firsts(file));
    let knows_idiom = OnceCell::new();
    for (node, asker) in file.truth_operands() {
        let command = node.without_parentheses().word().and_then(|it| source(file, it));
        let Some(command) = command.filter(|command| gives_position(command)) else { continue };
        let is_negated = asker.is_some_and(|asker| matches!(asker.kind, NodeKind::Unary(..)));
        // `![string first $prefix $text]` is an old way to ask how a text starts. Who writes it knows
        // what the command gives without the `!`, too.
        let severity = match command.literal(1) {
            Some("first") if is_negated || *knows_idiom.get_or_init(|| has_idiom(file.text)) => {
                continue;
            }
            Some("first") => match doubt_of_search(file, command) {
                Some(severity) => severity,
                None => continue,
            },
            _ => RULE.severity,
        };
        let fix = match asker.filter(|_| is_negated) {
            Some(asker) => Edit::replace(asker.span, format!("({} < 0)", node.span.of(file.text))),
            None => Edit::insert(node.span.end, " >= 0"),
        };
        findings.push(
            Diagnostic::new(&RULE, node.span, "a position is tested as if it meant \"found\"")
                .severity(severity)
                .note("-1, for no match, is true; 0, for a match at the start, is false")
                .help("compare it: `>= 0` for found, `== 0` for found at the start")
                .fix((severity == RULE.severity).then(|| Fix::repair([fix]))),
        );
    }
}

/// The command whose result a word has: its own, or the one that a `set` in it or just above stores.
fn source<'w, 'a>(file: &File<'a>, word: &'w Word<'a>) -> Option<&'w Command<'a>> {
    let stored = |command: &'w Command<'a>| match (command.name, command.words) {
        ("set", [_, name, value]) => Some((name.text, value.sole_command()?)),
        _ => None,
    };
    if let Some(command) = word.sole_command() {
        return Some(stored(command).map_or(command, |(_, search)| search));
    }
    let name = word.sole_variable()?;
    let (test, condition) = file.condition_around(word.start)?;
    let (_, search) = stored(file.parts.command_before(test)?).filter(|it| it.0 == name)?;
    // Who asks for -1 too tells the first place from the others.
    let is_alone = || {
        test.conditions().all(|(_, it)| {
            it.text.matches(word.text).count() == usize::from(it.start == condition.start)
        })
    };
    (test.name == "if" && search.name == "lsearch" && is_alone()).then_some(search)
}

/// `[lsearch $items $item] > 0`, which takes the first item for one that is not there.
fn missed_firsts(file: &File<'_>) -> impl Iterator<Item = Diagnostic> {
    file.binaries().filter_map(|(node, left, link)| {
        let meant = match (link.span.of(file.text), link.operand.span.of(file.text)) {
            (">", "0") | (">=", "1") => ">= 0",
            ("<=", "0") | ("<", "1") => "< 0",
            _ => return None,
        };
        let search = left.without_parentheses().word()?.sole_command()?;
        (search.name == "lsearch" && gives_position(search) && !skips_first(file, search)).then(
            || {
                Diagnostic::new(&RULE, node.span, "a match in the first item counts as none")
                    .note("`lsearch` gives 0 for the first item, and -1 for no match")
                    .help(format!("write `{meant}`"))
                    .fix(Fix::repair([Edit::replace(link.span.to(link.operand.span), meant)]))
            },
        )
    })
}

/// The first item is left out on purpose where the position is used, or held against the list's
/// length, or the list is gone through.
fn skips_first(file: &File<'_>, search: &Command<'_>) -> bool {
    const REACH: usize = 1024;
    let (text, span) = (file.text, search.span());
    let is_used = file.condition_around(span.start).is_some_and(|(command, test)| {
        let body = command
            .words
            .iter()
            .skip_while(|it| it.start <= test.start)
            .find(|it| it.body().is_some());
        body.is_some_and(|body| body.text.contains(span.of(text)))
    });
    let below = &text[span.end..text.floor_char_boundary(span.end + REACH)];
    let is_used = is_used || below.contains(&format!("{}] < [llength ", span.of(text)));
    let [.., list, item] = search.words else { return is_used };
    let above = &text[text.floor_char_boundary(span.start.saturating_sub(REACH))..span.start];
    is_used
        || item
            .sole_variable()
            .is_some_and(|it| above.contains(&format!("foreach {it} {} ", list.text)))
}

fn has_idiom(text: &str) -> bool {
    text.match_indices("[string first").any(|(at, _)| text[..at].trim_ascii_end().ends_with('!'))
}

/// A true `string first` says that a text does not start so. That may be meant where it skips or
/// rejects the text, and hardly where it leads to the work.
fn doubt_of_search(file: &File<'_>, search: &Command<'_>) -> Option<Severity> {
    let sought = search.words.get(2)?;
    let name = sought.inner().to_ascii_lowercase();
    if name.starts_with(char::is_numeric) || name.contains("prefix") || name == "#" {
        return None;
    }
    let (command, condition) = file.condition_around(sought.start)?;
    let is_failure = ["error", "fail", "fatal"].iter().any(|it| name.contains(it));
    let is_chain =
        command.conditions().filter(|(_, it)| it.text.contains("string first")).count() > 1;
    let leads_to_work = command.name == "if" && !command.leaves_after(condition);
    match sought.literal() {
        _ if is_chain && leads_to_work => Some(RULE.severity),
        Some(_) if is_failure || leads_to_work => Some(RULE.severity),
        Some(_) => Some(Severity::Note),
        None => None,
    }
}
