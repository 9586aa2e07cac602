//! What the rules know about a file.

pub(super) mod bracing;
pub(super) mod calls;
pub(super) mod fingerprint;
mod gaps;
pub(super) mod locals;
mod purpose;
mod routines;
mod slips;

use std::cell::OnceCell;

use rustc_hash::{FxHashMap, FxHashSet};

pub(super) use self::gaps::is_placeholder;
use super::builtins::number::Dialect;
use super::eval::{self, Facts, Failure, Mode, Observation};
use super::outline::Surroundings;
use crate::project::typos::Proofreader;
use crate::text::limits::Searches;

use super::syntax::parts::{Parts, Site};
use super::syntax::{
    Command, Fault, Form, Level, Link, Node, NodeKind, Quoting, Store, Tree, Word,
    parse_expression, place_of, tail, trimmed,
};
use crate::frontend::diagnostic::{Diagnostic, Edit, Fix};
use crate::frontend::settings::Settings;
use crate::frontend::verdict::Verdict;
use crate::text::source::Span;

pub(in crate::languages::tcl) struct File<'a> {
    pub text: &'a str,
    pub tree: &'a Tree<'a>,
    pub settings: &'a Settings,
    pub parts: Parts<'a>,
    surroundings: &'a Surroundings<'a>,
    exact: OnceCell<Facts>,
    logic: OnceCell<Facts>,
    nodes_by_span: OnceCell<FxHashMap<Span, &'a Node<'a>>>,
    unbraced_faults: OnceCell<Vec<Fault>>,
    reads: OnceCell<FxHashSet<(usize, &'a str)>>,
    writes: OnceCell<FxHashMap<(usize, &'a str), Span>>,
    written_names: OnceCell<FxHashSet<&'a str>>,
    pub searches: Searches,
    elements: OnceCell<FxHashMap<(&'a str, &'a str), usize>>,
    proofreader: OnceCell<Proofreader<'a>>,
    shared_names: OnceCell<FxHashSet<&'a str>>,
    tested: OnceCell<FxHashMap<Span, Option<&'a Node<'a>>>>,
    sorted_conditions: OnceCell<Vec<(&'a Command<'a>, &'a Word<'a>)>>,
    patterns: OnceCell<FxHashMap<Span, (usize, &'a [Word<'a>])>>,
    open_classes: OnceCell<Vec<Span>>,
    has_test_cases: OnceCell<bool>,
    formulas: OnceCell<bracing::Formulas<'a>>,
}

impl<'a> File<'a> {
    pub fn new(
        text: &'a str,
        tree: &'a Tree<'a>,
        settings: &'a Settings,
        surroundings: &'a Surroundings<'a>,
    ) -> Self {
        Self {
            text,
            tree,
            settings,
            surroundings,
            parts: Parts::of_live_code(&tree.root),
            exact: OnceCell::new(),
            logic: OnceCell::new(),
            nodes_by_span: OnceCell::new(),
            unbraced_faults: OnceCell::new(),
            reads: OnceCell::new(),
            writes: OnceCell::new(),
            written_names: OnceCell::new(),
            searches: Searches::of(text),
            elements: OnceCell::new(),
            proofreader: OnceCell::new(),
            shared_names: OnceCell::new(),
            tested: OnceCell::new(),
            sorted_conditions: OnceCell::new(),
            patterns: OnceCell::new(),
            open_classes: OnceCell::new(),
            has_test_cases: OnceCell::new(),
            formulas: OnceCell::new(),
        }
    }

    pub fn exact(&self) -> &Facts {
        self.exact.get_or_init(|| eval::evaluate(self.text, self.tree, self.settings, Mode::Exact))
    }

    pub fn logic(&self) -> &Facts {
        self.logic.get_or_init(|| eval::evaluate(self.text, self.tree, self.settings, Mode::Logic))
    }

    /// The conditions of the commands that are well formed.
    pub fn conditions(&self) -> impl Iterator<Item = (&'a Command<'a>, &'a Word<'a>)> {
        let commands =
            self.parts.controls.iter().copied().filter(
                |command| !matches!(&command.form, Form::If(chain) if chain.fault.is_some()),
            );
        commands.flat_map(|command| command.conditions().map(move |(_, word)| (command, word)))
    }

    pub fn condition_span(&self, word: &Word<'_>) -> Span {
        trimmed(word.inner_span(), self.text)
    }

    /// The operations with one operator, each with its left operand.
    pub fn binaries(&self) -> impl Iterator<Item = (&'a Node<'a>, &'a Node<'a>, &'a Link<'a>)> {
        self.parts
            .nodes
            .iter()
            .filter_map(|&(node, _)| node.binary().map(|(left, link)| (node, left, link)))
    }

    pub fn node_at(&self, span: Span) -> Option<&'a Node<'a>> {
        let index = || self.parts.nodes.iter().map(|&(node, _)| (node.span, node)).collect();
        self.nodes_by_span.get_or_init(index).get(&span).copied()
    }

    /// The expressions that cannot be parsed, but for those that a template has yet to fill in.
    pub fn faults(&self) -> impl Iterator<Item = (&Site<'a>, Fault)> {
        let faults = self
            .parts
            .expressions
            .iter()
            .filter_map(|site| Some((site, *site.expression.root.as_ref().err()?)));
        faults.filter(|(site, fault)| {
            let rest = self.text[fault.span.start..].trim_start_matches('$');
            !(rest.starts_with(['@', '%']) && is_placeholder(site.word.text))
        })
    }

    /// The first fault in the text of each unbraced expression. Most may be mended by what is
    /// substituted, as in `expr $a $operator $b`.
    pub fn unbraced_faults(&self) -> &[Fault] {
        let fault = |words: &[Word<'a>]| {
            let span = match words {
                [word] => word.inner_span(),
                _ if words.iter().any(|word| word.quoting != Quoting::Bare || word.expands) => {
                    return None;
                }
                _ => words.first()?.span().to(words.last()?.span()),
            };
            let text = Some(span.of(self.text)).filter(|text| !text.contains('\\'))?;
            let store = Store::for_text(text);
            let fault = parse_expression(text, self.settings, &store).ok()?.root.err()?;
            Some(Fault {
                span: Span::new(span.start + fault.span.start, span.start + fault.span.end),
                ..fault
            })
        };
        self.unbraced_faults.get_or_init(|| {
            let conditions = self.conditions().filter(|(_, word)| word.substitutes());
            let arguments = self.parts.unbraced.iter().map(|command| &command.words[1..]);
            conditions
                .map(|(_, word)| std::slice::from_ref(word))
                .chain(arguments)
                .filter_map(fault)
                .collect()
        })
    }

    /// What only Tcl 9 accepts, unless the file is for Tcl 9.
    pub fn needs_tcl_9(&self) -> impl Iterator<Item = Span> {
        let spans = self.parts.expressions.iter().flat_map(|site| &site.expression.needs_tcl_9);
        spans.copied().filter(|_| self.exact().dialect != Dialect::Nine)
    }

    /// Whether the procedure or the script around an expression has a variable of this name.
    pub fn has_variable(&self, scope: usize, name: &str) -> bool {
        self.reads_variable(scope, name) || self.writes_variable(scope, name)
    }

    pub fn reads_variable(&self, scope: usize, name: &str) -> bool {
        self.reads
            .get_or_init(|| self.parts.reads.iter().copied().collect())
            .contains(&(scope, name))
    }

    pub fn writes_variable(&self, scope: usize, name: &str) -> bool {
        self.first_write(scope, name).is_some()
    }

    fn first_write(&self, scope: usize, name: &str) -> Option<Span> {
        let index = || {
            let mut first = FxHashMap::default();
            first.reserve(self.parts.writes.len());
            for &(scope, name) in &self.parts.writes {
                let place = place_of(name, self.text);
                let known: &mut Span = first.entry((scope, tail(name))).or_insert(place);
                *known = place.min(*known);
            }
            first
        };
        self.writes.get_or_init(index).get(&(scope, name)).copied()
    }

    pub fn sets_anywhere(&self, name: &str) -> bool {
        let index = || self.parts.writes.iter().map(|&(_, name)| tail(name)).collect();
        self.written_names.get_or_init(index).contains(name)
    }

    /// The innermost `if`, `elseif` or loop whose condition holds an offset.
    pub fn condition_around(&self, offset: usize) -> Option<(&'a Command<'a>, &'a Word<'a>)> {
        let sorted = self.sorted_conditions.get_or_init(|| {
            let mut conditions: Vec<_> = self.conditions().collect();
            conditions.sort_unstable_by_key(|(_, word)| word.start);
            conditions
        });
        let before = &sorted[..sorted.partition_point(|(_, word)| word.start <= offset)];
        before.last().copied().filter(|(_, word)| word.span().contains(offset))
    }

    /// The start of the `switch` that has a pattern, and its patterns and bodies from that one on.
    pub fn switch_with_pattern(&self, pattern: Span) -> Option<(usize, &'a [Word<'a>])> {
        let index = || {
            let mut patterns = FxHashMap::default();
            for &command in &self.parts.controls {
                let Form::Switch(switch) = &command.form else { continue };
                let (start, arms) = (command.span().start, switch.arms(command));
                let each = (0..arms.len()).step_by(2);
                patterns.extend(each.map(|at| (arms[at].span(), (start, &arms[at..]))));
            }
            patterns
        };
        self.patterns.get_or_init(index).get(&pattern).copied()
    }

    /// The operands whose truth is asked for, each with the operation that asks.
    pub fn truth_operands(&self) -> impl Iterator<Item = (&'a Node<'a>, Option<&'a Node<'a>>)> {
        let roots = self.conditions().filter_map(|(_, word)| Some((word.expression()?, None)));
        roots.chain(self.parts.nodes.iter().flat_map(|&(node, _)| {
            let tested = match node.kind {
                NodeKind::Unary(b'!', _) | NodeKind::Choice(_) => 1,
                _ if node.level().is_some_and(Level::is_logical) => usize::MAX,
                _ => 0,
            };
            node.children().take(tested).map(move |operand| (operand, Some(node)))
        }))
    }

    /// Whether only the truth of a node counts, and if so the operation that asks for it.
    pub fn asker_of(&self, node: Span) -> Option<Option<&'a Node<'a>>> {
        let index = || {
            let operands = self.truth_operands();
            operands.map(|(node, asker)| (node.without_parentheses().span, asker)).collect()
        };
        self.tested.get_or_init(index).get(&node).copied()
    }

    /// The conditions that the file's own values decide, and their logic alone does not.
    pub fn decided_by_values(&self, word: &Word<'_>) -> Option<(bool, &Observation)> {
        self.decided(self.exact(), word).filter(|(_, seen)| {
            !seen.values.is_empty() && self.decided(self.logic(), word).is_none()
        })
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
            !is_placeholder(failure.span.of(self.text))
                && !seen.values.iter().any(|(_, value)| is_placeholder(value))
        })
    }

    /// Adds the assignments and the tests that a verdict rests on.
    pub fn with_reasons(&self, finding: Diagnostic, seen: &Observation) -> Diagnostic {
        seen.reasons(self.text).fold(finding, |finding, (span, reason)| match span {
            Some(span) => finding.label(span, reason),
            None => finding.note(reason),
        })
    }

    /// The repair that makes one command of two that only white space separates.
    pub fn joining(&self, first: &Command<'_>, second: &Command<'_>) -> Option<Fix> {
        let gap = Span::new(first.span().end, second.span().start);
        gap.of(self.text).trim_ascii().is_empty().then(|| Fix::repair([Edit::replace(gap, " ")]))
    }
}
