//! What the rules know about a file.

use std::cell::OnceCell;

use rustc_hash::FxHashMap;

use crate::diagnostic::{Diagnostic, Edit, Fix};
use crate::settings::Settings;
use crate::source::Span;
use crate::tcl::eval::{self, Facts, Failure, Mode, Observation, Purity, purity};
use crate::tcl::fold;
use crate::tcl::number::Dialect;
use crate::tcl::outline::{Outline, Site};
use crate::tcl::syntax::{Command, Fault, Form, Link, Node, NodeKind, Part, Tree, Word};
use crate::verdict::Verdict;

pub(in crate::tcl) struct File<'a> {
    pub text: &'a str,
    pub tree: &'a Tree<'a>,
    pub settings: &'a Settings,
    pub outline: Outline<'a>,
    exact: OnceCell<Facts>,
    logic: OnceCell<Facts>,
    nodes_by_span: OnceCell<FxHashMap<Span, &'a Node<'a>>>,
}

impl<'a> File<'a> {
    pub fn new(text: &'a str, tree: &'a Tree<'a>, settings: &'a Settings) -> Self {
        let outline = Outline::of_live_code(&tree.root);
        let (exact, logic, nodes_by_span) = Default::default();
        Self { text, tree, settings, outline, exact, logic, nodes_by_span }
    }

    pub fn exact(&self) -> &Facts {
        self.exact.get_or_init(|| eval::evaluate(self.text, self.tree, self.settings, Mode::Exact))
    }

    pub fn logic(&self) -> &Facts {
        self.logic.get_or_init(|| eval::evaluate(self.text, self.tree, self.settings, Mode::Logic))
    }

    /// The conditions of the commands that are well formed.
    pub fn conditions(&self) -> impl Iterator<Item = (&'a Command<'a>, &'a Word<'a>)> {
        let is_sound = |command: &&Command<'_>| !matches!(&command.form, Form::If(chain) if chain.fault.is_some());
        let commands = self.outline.controls.iter().copied().filter(is_sound);
        commands.flat_map(|command| command.conditions().map(move |(_, word)| (command, word)))
    }

    pub fn condition_span(&self, word: &Word<'_>) -> Span {
        fold::trimmed(word.inner_span(), self.text)
    }

    /// The operations with one operator, each with its left operand.
    pub fn binaries(&self) -> impl Iterator<Item = (&'a Node<'a>, &'a Node<'a>, &'a Link<'a>)> {
        self.outline
            .nodes
            .iter()
            .filter_map(|&(node, _)| node.binary().map(|(left, link)| (node, left, link)))
    }

    pub fn node_at(&self, span: Span) -> Option<&'a Node<'a>> {
        let index = || self.outline.nodes.iter().map(|&(node, _)| (node.span, node)).collect();
        self.nodes_by_span.get_or_init(index).get(&span).copied()
    }

    /// The expressions that cannot be parsed, but for those that a template has yet to fill in.
    pub fn faults(&self) -> impl Iterator<Item = (&Site<'a>, Fault)> {
        let faults = self
            .outline
            .expressions
            .iter()
            .filter_map(|site| Some((site, *site.expression.root.as_ref().err()?)));
        faults.filter(|(site, fault)| {
            !(matches!(fault.span.of(self.text), "@" | "%")
                && super::is_placeholder(site.word.text))
        })
    }

    /// What only Tcl 9 accepts, unless the file is for Tcl 9.
    pub fn needs_tcl_9(&self) -> impl Iterator<Item = Span> {
        let spans = self.outline.expressions.iter().flat_map(|site| &site.expression.needs_tcl_9);
        spans.copied().filter(|_| self.exact().dialect != Dialect::Nine)
    }

    /// Whether a variable of this name is read near an expression.
    pub fn is_read_in(&self, site: &Site<'_>, name: &str) -> bool {
        const NEARBY_BYTES: usize = 2048;
        let start = site.scope.max(site.word.start.saturating_sub(NEARBY_BYTES));
        let nearby = &self.text[self.text.floor_char_boundary(start)
            ..self.text.floor_char_boundary(site.word.start + NEARBY_BYTES)];
        let mut names = nearby.split('$').skip(1).filter_map(|rest| rest.strip_prefix(name));
        names
            .any(|rest| !rest.starts_with(|next: char| next.is_ascii_alphanumeric() || next == '_'))
    }

    /// The value of a condition that always has the same one.
    pub fn decided<'f>(
        &self,
        facts: &'f Facts,
        word: &Word<'_>,
    ) -> Option<(bool, &'f Observation)> {
        let seen = facts.conditions.get(&word.start)?;
        matches!(seen.verdict, Verdict::True | Verdict::False)
            .then_some((seen.verdict == Verdict::True, seen))
    }

    /// The conditions that always raise an error, but for those that a template has yet to fill in.
    pub fn failures(&self) -> impl Iterator<Item = (&Observation, &Failure)> {
        let seen = self.exact().conditions.values().filter(|seen| seen.verdict == Verdict::Error);
        let failures = seen.filter_map(|seen| Some((seen, seen.failure.as_ref()?)));
        failures.filter(|(seen, failure)| {
            !super::is_placeholder(failure.span.of(self.text))
                && !seen.values.iter().any(|(_, value)| super::is_placeholder(value))
        })
    }

    /// Adds the assignments and the tests that a verdict rests on.
    pub fn with_reasons(&self, finding: Diagnostic, seen: &Observation) -> Diagnostic {
        fold::reasons(seen, self.text).fold(finding, |finding, (span, reason)| match span {
            Some(span) => finding.label(span, reason),
            None => finding.note(reason),
        })
    }

    /// The repair that makes one command of two that only white space separates.
    pub fn joining(&self, first: &Command<'_>, second: &Command<'_>) -> Option<Fix> {
        let gap = Span::new(first.span().end, second.span().start);
        gap.of(self.text).trim_ascii().is_empty().then(|| Fix::repair([Edit::replace(gap, " ")]))
    }

    /// The tokens of an expression, which are equal for two that differ only in layout. One that
    /// is known to change something has none.
    pub fn fingerprint(&self, node: &Node<'a>) -> Option<Vec<&'a str>> {
        let mut tokens = Vec::new();
        self.add_tokens(node.without_parentheses(), &mut tokens).then_some(tokens)
    }

    fn add_tokens(&self, node: &Node<'a>, tokens: &mut Vec<&'a str>) -> bool {
        let node = node.without_parentheses();
        tokens.push("(");
        match &node.kind {
            NodeKind::Call("rand" | "srand", _) => return false,
            NodeKind::Word(word) if changes_something(&word.parts) => return false,
            NodeKind::Word(word) => tokens.push(word.text),
            NodeKind::Number(text) | NodeKind::Boolean(text) | NodeKind::Call(text, _) => {
                tokens.push(text)
            }
            NodeKind::Unary(..) => tokens.push(&self.text[node.span.start..=node.span.start]),
            NodeKind::Chain(_, links) => {
                tokens.extend(links.iter().map(|link| link.span.of(self.text)))
            }
            NodeKind::Group(_) | NodeKind::Choice(_) => {}
        }
        let is_steady = node.children().all(|child| self.add_tokens(child, tokens));
        tokens.push(")");
        is_steady
    }
}

/// A command that is not known counts as a question if it has arguments, as `[isOpen $door]`
/// does and `[nextToken]` does not.
fn changes_something(parts: &[Part<'_>]) -> bool {
    let changes = |command: &Command<'_>| {
        let is_question = match purity(command) {
            Purity::Pure | Purity::Asks => true,
            Purity::Acts | Purity::Writes => false,
            Purity::Unknown => {
                command.words.len() > 1
                    && !matches!(command.name, "catch" | "expr" | "eval" | "uplevel")
            }
        };
        !is_question || command.words.iter().any(|word| changes_something(&word.parts))
    };
    parts.iter().any(|part| match part {
        Part::Text(_) => false,
        Part::Variable(variable) => variable.index.as_deref().is_some_and(changes_something),
        Part::Command(block) => block.commands.iter().any(changes),
    })
}
