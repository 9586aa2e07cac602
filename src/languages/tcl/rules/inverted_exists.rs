//! A variable, a key, a file or a window that is used just where it was not found.

use super::File;
use crate::frontend::diagnostic::Diagnostic;
use crate::frontend::rule::{Rule, Severity};
use crate::languages::tcl::builtins::commands::is_known;
use crate::languages::tcl::eval::{Purity, purity};
use crate::languages::tcl::syntax::{
    Command, Form, Level, Node, NodeKind, Operator, Part, Word, words_at,
};
use crate::text::source::Span;

pub(super) static RULE: Rule = Rule {
    name: "tcl/inverted-exists",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/tcl/inverted-exists.md"),
};

pub(super) fn check(file: &File<'_>, findings: &mut Vec<Diagnostic>) {
    findings.extend(file.parts.controls.iter().filter_map(|it| inverted_default(it)));
    for &(node, _) in &file.parts.nodes {
        let Some(level) = node.level().filter(|it| it.is_logical()) else { continue };
        for (index, operand) in node.children().take(LONGEST_CHAIN).enumerate() {
            let Some((question, asks_for_set)) = probe(operand) else { continue };
            let read_in = |node| Reads::of(file, question).in_node(node).err();
            if asks_for_set == (level == Level::Or) {
                let help = if asks_for_set { "was `&&` meant?" } else { "was `||` meant?" };
                let read = node.children().nth(index + 1).and_then(read_in).flatten();
                findings.extend(read.map(|read| absent(question, read).help(help)));
            } else if let Some(read) =
                node.children().take(index).find_map(|it| read_in(it).flatten())
                && let Some(name) = question.probed_variable()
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
        let Some((question, asks_for_set)) = word.expression().and_then(probe) else { continue };
        let own = chain.clauses.partition_point(|it| command.words[it.body].start < word.start);
        let Some(clause) = chain.clauses.get(own + usize::from(asks_for_set)) else { continue };
        let reads = Reads::of(file, question);
        let read = match clause.condition {
            Some(next) if asks_for_set => {
                command.words[next].expression().map(|it| reads.in_node(it))
            }
            _ => (command.words[clause.body].body().and_then(|it| it.block.commands.first()))
                .map(|first| reads.in_command(first)),
        };
        findings.extend(read.and_then(Result::err).flatten().map(|read| absent(question, read)));
    }
}

/// The most operands of one `&&` or `||` that are compared with each other.
const LONGEST_CHAIN: usize = 16;

fn absent(question: &Command<'_>, read: Span) -> Diagnostic {
    let Some(name) = question.probed_variable() else {
        let subject = question.words[question.words.len() - 1].inner();
        let message = format!("`{subject}` is used only when it does not exist");
        return Diagnostic::new(&RULE, read, message).label(question.span(), "this is false");
    };
    Diagnostic::new(&RULE, read, format!("`{}` is read only when it is not set", name.inner()))
        .label(name.span(), "this has found no such variable")
        .note("Tcl stops with \"no such variable\"")
}

/// `if {$id ne ""} {set id [current_id]}`, which replaces a given value and keeps an empty one.
fn inverted_default(command: &Command<'_>) -> Option<Diagnostic> {
    let ("if", [_, test, body]) = (command.name, command.words) else { return None };
    let root = test.expression()?;
    let (left, link) = root.binary()?;
    let name = left.word()?.sole_variable()?;
    let [only] = body.body()?.block.commands else { return None };
    let ("set", [_, target, value]) = (only.name, only.words) else { return None };
    let is_inverted = matches!(link.operator, Operator::NotEqual | Operator::TextNotEqual)
        && link.operand.literal() == Some("")
        && target.text == name
        && value.sole_command().is_some_and(|it| !is_known(it.name) && !it.name.is_empty())
        && words_at(value.text, name).all(|at| !value.text[..at].ends_with(['$', '{', ':', '@']));
    is_inverted.then(|| {
        Diagnostic::new(
            &RULE,
            root.span,
            format!("`{name}` gets its default only when it has a value"),
        )
        .severity(Severity::Note)
        .help("was `eq \"\"` meant?")
    })
}

/// The command that asks whether something exists, and whether the node is true if it does.
fn probe<'n, 'a>(node: &'n Node<'a>) -> Option<(&'n Command<'a>, bool)> {
    match &node.without_parentheses().kind {
        NodeKind::Unary(b'!', operand) => probe(operand).map(|(it, exists)| (it, !exists)),
        NodeKind::Word(word) => {
            let command = word.sole_command().filter(|it| it.words.len() > 2)?;
            let asks = matches!(command.name, "dict" | "file" | "winfo")
                && command.literal(1) == Some("exists");
            (asks || command.probed_variable().is_some()).then_some((command, true))
        }
        _ => None,
    }
}

/// Whether a command has no use without what a question asks for.
fn needs(command: &Command<'_>, question: &Command<'_>) -> bool {
    let subject = match (question.name, command.name, command.literal(1).unwrap_or_default()) {
        ("dict", "dict", "get") | ("file", "file", "size" | "mtime") => &command.words[2..],
        ("file", "source" | "cd" | "open", _) | ("winfo", "focus" | "raise", _) => {
            &command.words[1..]
        }
        _ => return false,
    };
    let mode = usize::from(command.name == "open" && command.literal(2) == Some("r"));
    let asked = question.words[2..].iter().map(Word::inner);
    subject[..subject.len() - mode].iter().map(Word::inner).eq(asked)
}

/// Looks for a use of what a question asks for, in the order in which Tcl evaluates.
struct Reads<'a> {
    text: &'a str,
    question: &'a Command<'a>,
}

/// The search ends at the read, or without one where the rest may not run or may find it set.
type Search = Result<(), Option<Span>>;

impl<'a> Reads<'a> {
    fn of(file: &File<'a>, question: &'a Command<'a>) -> Self {
        Self { text: file.text, question }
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

    fn in_command(&self, command: &Command<'_>) -> Search {
        command.words.iter().try_for_each(|word| self.in_word(word))?;
        if needs(command, self.question) { Err(Some(command.span())) } else { Ok(()) }
    }

    fn in_word(&self, word: &Word<'_>) -> Search {
        word.parts.iter().try_for_each(|part| match part {
            Part::Text(_) => Ok(()),
            Part::Variable(variable) => {
                let is_it = self.question.probed_variable().map(Word::inner).is_some_and(|name| {
                    variable.name == name || variable.span.of(self.text)[1..] == *name
                });
                if is_it { Err(Some(variable.span)) } else { Ok(()) }
            }
            Part::Command(block) => block.commands.iter().try_for_each(|command| {
                self.in_command(command)?;
                if matches!(purity(command), Purity::Pure | Purity::Asks) {
                    Ok(())
                } else {
                    Err(None)
                }
            }),
        })
    }
}
