//! A variable that is read just where `info exists` has not made sure of it.

use super::File;
use crate::frontend::diagnostic::Diagnostic;
use crate::frontend::rule::{Rule, Severity};
use crate::languages::tcl::eval::{Purity, purity};
use crate::languages::tcl::syntax::{Form, Level, Node, NodeKind, Part, Word};
use crate::text::source::Span;

pub(super) static RULE: Rule = Rule {
    name: "tcl/inverted-exists",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/tcl/inverted-exists.md"),
};

pub(super) fn check(file: &File<'_>, findings: &mut Vec<Diagnostic>) {
    let unset = |name: &Word<'_>, read: Span| {
        Diagnostic::new(&RULE, read, format!("`{}` is read only when it is not set", name.inner()))
            .label(name.span(), "this has found no such variable")
            .note("Tcl stops with \"no such variable\"")
    };
    for &(node, _) in &file.parts.nodes {
        let Some(level) = node.level().filter(|it| it.is_logical()) else { continue };
        for (index, operand) in node.children().take(LONGEST_CHAIN).enumerate() {
            let Some((name, asks_for_set)) = probe(operand) else { continue };
            let read_in = |node| Reads::of(file, name).in_node(node).err();
            if asks_for_set == (level == Level::Or) {
                let help = if asks_for_set { "was `&&` meant?" } else { "was `||` meant?" };
                let read = node.children().nth(index + 1).and_then(read_in).flatten();
                findings.extend(read.map(|read| unset(name, read).help(help)));
            } else if let Some(read) =
                node.children().take(index).find_map(|it| read_in(it).flatten())
            {
                let message = format!("`{}` is read before it is known to be set", name.inner());
                findings.push(
                    Diagnostic::new(&RULE, read, message)
                        .severity(Severity::Note)
                        .label(name.span(), "this comes too late")
                        .help("put `info exists` first"),
                );
            }
        }
    }
    for (command, word) in file.conditions() {
        let Form::If(chain) = &command.form else { continue };
        let Some((name, asks_for_set)) = word.expression().and_then(probe) else { continue };
        let own = chain.clauses.partition_point(|it| command.words[it.body].start < word.start);
        let Some(clause) = chain.clauses.get(own + usize::from(asks_for_set)) else { continue };
        let reads = Reads::of(file, name);
        let read = match clause.condition {
            Some(next) if asks_for_set => {
                command.words[next].expression().map(|it| reads.in_node(it))
            }
            _ => (command.words[clause.body].body().and_then(|it| it.block.commands.first()))
                .map(|first| first.words.iter().try_for_each(|word| reads.in_word(word))),
        };
        findings.extend(read.and_then(Result::err).flatten().map(|read| unset(name, read)));
    }
}

/// The most operands of one `&&` or `||` that are compared with each other.
const LONGEST_CHAIN: usize = 16;

/// The name that `info exists` is given, and whether the node is true if that is set.
fn probe<'n, 'a>(node: &'n Node<'a>) -> Option<(&'n Word<'a>, bool)> {
    match &node.without_parentheses().kind {
        NodeKind::Unary(b'!', operand) => probe(operand).map(|(name, is_set)| (name, !is_set)),
        NodeKind::Word(word) => Some((word.sole_command()?.probed_variable()?, true)),
        _ => None,
    }
}

/// Looks for a read of one variable, in the order in which Tcl evaluates.
struct Reads<'a> {
    text: &'a str,
    name: &'a str,
}

/// The search ends at the read, or without one where the rest may not run or may find it set.
type Search = Result<(), Option<Span>>;

impl<'a> Reads<'a> {
    fn of(file: &File<'a>, name: &Word<'a>) -> Self {
        Self { text: file.text, name: name.inner() }
    }

    fn in_node(&self, node: &Node<'_>) -> Search {
        if let NodeKind::Word(word) = &node.kind {
            return self.in_word(word);
        }
        let is_lazy =
            matches!(node.kind, NodeKind::Choice(_)) || node.level().is_some_and(Level::is_logical);
        node.children().try_for_each(|child| {
            self.in_node(child)?;
            if is_lazy { Err(None) } else { Ok(()) }
        })
    }

    fn in_word(&self, word: &Word<'_>) -> Search {
        word.parts.iter().try_for_each(|part| match part {
            Part::Text(_) => Ok(()),
            Part::Variable(variable) => {
                let is_it =
                    variable.name == self.name || variable.span.of(self.text)[1..] == *self.name;
                if is_it { Err(Some(variable.span)) } else { Ok(()) }
            }
            Part::Command(block) => block.commands.iter().try_for_each(|command| {
                command.words.iter().try_for_each(|word| self.in_word(word))?;
                if matches!(purity(command), Purity::Pure | Purity::Asks) {
                    Ok(())
                } else {
                    Err(None)
                }
            }),
        })
    }
}
