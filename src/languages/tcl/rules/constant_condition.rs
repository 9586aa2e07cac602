//! A condition, or a part of one, whose own logic makes it always true or always false.

use super::{File, wants_harmless};
use crate::frontend::diagnostic::Diagnostic;
use crate::frontend::rule::{Rule, Severity};
use crate::languages::tcl::eval::{Purity, purity};
use crate::languages::tcl::syntax::parts::Site;
use crate::languages::tcl::syntax::{
    Form, Level, Node, NodeKind, Operator, Quoting, Word, split_element,
};

pub(super) static RULE: Rule = Rule {
    name: "tcl/constant-condition",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/tcl/constant-condition.md"),
};

pub(super) fn check(file: &File<'_>, findings: &mut Vec<Diagnostic>) {
    let mut settled = file.logic().settled.clone();
    for site in file.parts.expressions.iter().filter(|site| site.is_condition()) {
        let Some((holds, seen)) = file.decided(file.logic(), site.word) else { continue };
        let Some(root) = site.word.expression().filter(|_| seen.guards.is_empty()) else {
            continue;
        };
        match intent(file, site, root) {
            Intent::Switch => {}
            // Any number makes a loop endless.
            Intent::Literal
                if holds && site.command.name == "while" && root.literal().is_some() => {}
            // A test may well try out an expression.
            Intent::Literal if file.has_test_cases() => {}
            // Plain texts are what a generator has filled in.
            Intent::Literal if is_filled_in(root) && !wants_harmless(file) => {}
            Intent::Literal => findings.push(
                Diagnostic::new(&RULE, root.span, format!("this is always {holds}"))
                    .severity(Severity::Note)
                    .note("all of its operands are written out"),
            ),
            Intent::Test => settled.push((root.span, holds)),
        }
    }
    settled.sort_by_key(|&(span, _)| (span.start, std::cmp::Reverse(span.end)));
    let mut reported = 0;
    for (span, holds) in settled {
        if span.start < reported {
            continue;
        }
        reported = span.end;
        // To make sure that a parameter exists is needless, and harmless.
        let text = span.of(file.text);
        let (probe, other) = if holds { ("[info exists ", '|') } else { ("![info exists ", '&') };
        if text.starts_with(probe) && text.ends_with(']') && !text.contains(['$', other]) {
            continue;
        }
        let level =
            file.node_at(span).and_then(|node| Some((node.without_parentheses().level()?, node)));
        let finding = Diagnostic::new(&RULE, span, format!("this is always {holds}"));
        findings.push(match level {
            Some((Level::Or, node))
                if node.children().any(|operand| operand.literal().is_some()) =>
            {
                finding.help(super::SEPARATE_TESTS)
            }
            // `$flag || !$flag` switches a test off, and shows what it was.
            Some((Level::Or, node)) if is_either_way(file, node) => {
                finding.severity(Severity::Note)
            }
            Some((Level::Or, _)) if holds => {
                finding.note("every value passes one of the tests").help("was `&&` meant?")
            }
            Some((Level::And, _)) if !holds => {
                finding.note("no value passes all of the tests").help("was `||` meant?")
            }
            Some((Level::And | Level::Or, _)) => finding,
            // A length is often checked as if it came from `gets`, to be safe.
            Some((_, node))
                if holds
                    && is_idle_bound(file, node)
                    && (text.starts_with('$') || text.starts_with("[string length")) =>
            {
                continue;
            }
            Some((_, node)) if !holds && is_idle_fallback(file, node) => continue,
            Some((_, node)) if has_braced_formula(node) => finding
                .note("an operand in braces is text, and is not worked out")
                .help("write parentheses for the braces"),
            Some((_, node)) if holds && is_idle_bound(file, node) => finding
                .severity(Severity::Note)
                .note("it is never negative")
                .help("was `> 0` meant?"),
            _ if !span.of(file.text).contains('$') => {
                finding.note("it reads no variable").help("is a `$` missing?")
            }
            _ => finding.note("no value of its operands gives another result"),
        });
    }
}

/// Whether a test is `... >= 0`, and is not the first of several branches that it hides.
fn is_idle_bound(file: &File<'_>, node: &Node<'_>) -> bool {
    let is_bound = node.without_parentheses().binary().is_some_and(|(_, link)| {
        matches!(
            (link.span.of(file.text), link.operand.span.of(file.text)),
            (">=", "0") | (">", "-1")
        )
    });
    is_bound
        && file.condition_around(node.span.start).is_some_and(
            |(command, test)| {
                matches!(&command.form, Form::If(chain) if chain.clauses.len() == 1 || command.words[1].start != test.start)
})
}

/// Whether a test is `$count eq ""`, and all that it leads to is a default or a way out.
fn is_idle_fallback(file: &File<'_>, node: &Node<'_>) -> bool {
    let Some((left, link)) = node.without_parentheses().binary() else { return false };
    let variable = left.word().and_then(Word::sole_variable);
    variable.filter(|_| link.operand.literal() == Some("")).is_some_and(|name| {
        file.condition_around(node.span.start).is_some_and(|(command, test)| {
            let body = command.words.last().map_or("", Word::inner).trim_ascii();
            command.words.len() == 3
                && (body == "return" || body.starts_with(&format!("set {name} ")))
                && test.expression().is_some_and(|root| root.span == node.span)
        })
    })
}

fn is_either_way(file: &File<'_>, node: &Node<'_>) -> bool {
    node.without_parentheses().binary().is_some_and(|(left, link)| {
        link.operand.span.of(file.text).strip_prefix('!') == Some(left.span.of(file.text))
    })
}

fn is_filled_in(root: &Node<'_>) -> bool {
    let is_text = |word: &Word<'_>| word.quoting == Quoting::Quoted && word.parts.is_empty();
    root.binary().is_some() && root.children().all(|it| it.word().is_some_and(is_text))
}

/// Whether an operand is like `{$last - 1}`.
fn has_braced_formula(node: &Node<'_>) -> bool {
    let mut words = node.without_parentheses().children().filter_map(Node::word);
    words.any(|word| {
        word.quoting == Quoting::Braced
            && word.text.contains('$')
            && word.inner().trim_ascii().contains(' ')
    })
}

/// What a constant expression looks like, from the most deliberate to the least.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Intent {
    /// A `0` or a `1` that its author has set, or text for a template to replace.
    Switch,
    Literal,
    Test,
}

fn intent(file: &File<'_>, site: &Site<'_>, node: &Node<'_>) -> Intent {
    let operands = node.children().map(|operand| intent(file, site, operand));
    match &node.kind {
        NodeKind::Number(text) if !matches!(*text, "0" | "1") => Intent::Literal,
        NodeKind::Number(_) | NodeKind::Boolean(_) => Intent::Switch,
        NodeKind::Word(word) if crate::languages::tcl::analysis::is_placeholder(word.text) => {
            Intent::Switch
        }
        NodeKind::Word(word) => {
            let is_written_out = match word.sole_command() {
                Some(command) => {
                    purity(command) == Purity::Pure
                        && command.words.iter().all(|word| !word.substitutes())
                }
                None => !word.substitutes(),
            };
            if is_written_out && !lacks_dollar(file, site, word) {
                Intent::Literal
            } else {
                Intent::Test
            }
        }
        NodeKind::Group(_) | NodeKind::Unary(..) => operands.max().unwrap_or(Intent::Test),
        _ if node.level().is_some_and(Level::is_logical) => {
            let (least, most) = operands
                .fold((Intent::Test, Intent::Switch), |(least, most), next| {
                    (least.min(next), most.max(next))
                });
            if least == Intent::Switch { least } else { most }
        }
        _ if crate::languages::tcl::analysis::is_placeholder(node.span.of(file.text)) => {
            Intent::Switch
        }
        _ if node.children().filter_map(Node::word).any(is_wildcard) => Intent::Switch,
        // An empty list is there to be filled.
        NodeKind::Chain(_, links)
            if matches!(links[0].operator, Operator::In | Operator::NotIn)
                && links[0].operand.literal().is_some_and(|it| it.trim_ascii().is_empty()) =>
        {
            Intent::Switch
        }
        NodeKind::Chain(..) => operands.max().unwrap_or(Intent::Test),
        _ => operands.fold(Intent::Literal, Intent::max),
    }
}

/// Whether a word is like `{%v}`, which its caller replaces as Tk does in a binding.
fn is_wildcard(word: &Word<'_>) -> bool {
    matches!(word.inner().as_bytes(), [b'%', letter] if letter.is_ascii_alphabetic())
}

/// Whether an operand, or an argument of its command, is only text where a variable was meant.
fn lacks_dollar(file: &File<'_>, site: &Site<'_>, word: &Word<'_>) -> bool {
    let texts =
        word.sole_command().map_or(std::slice::from_ref(word), |command| &command.words[1..]);
    texts.iter().map(Word::inner).any(|text| {
        text.starts_with('$')
            || !text.is_empty() && file.has_variable(site.scope, split_element(text).0)
    })
}
