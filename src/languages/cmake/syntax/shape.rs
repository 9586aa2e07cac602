//! How CMake groups the tokens of a condition.
//!
//! There is no grammar. Five levels (parentheses, unary tests, binary tests, `NOT`, and `AND` with
//! `OR`) each sweep the token list from left to right until it stops shrinking. A sweep moves on
//! after each reduction, so a chain pairs up: `a AND b AND c OR d` is `(a AND b) AND (c OR d)`.

use std::ops::Range;

use crate::frontend::settings::Version;
use crate::languages::cmake::builtins::policy::Policy;
use crate::text::limits;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::languages::cmake) enum Class {
    Open,
    Close,
    /// `EXISTS` and the other tests of one path.
    PathTest,
    Defined,
    /// `TARGET` and the other tests of whether something by a name exists.
    Existence,
    Numeric,
    Text,
    Version,
    Path,
    Matches,
    InList,
    NewerThan,
    Not,
    Junction,
}

#[derive(Debug, PartialEq, Eq)]
pub(in crate::languages::cmake) struct Operator {
    pub word: &'static str,
    pub class: Class,
    /// The first CMake that has it.
    pub since: Version,
    /// The policy that must be NEW for the word to be an operator.
    pub policy: Option<Policy>,
}

const fn always(word: &'static str, class: Class) -> Operator {
    since(word, class, Version(2, 0))
}

const fn since(word: &'static str, class: Class, since: Version) -> Operator {
    Operator { word, class, since, policy: None }
}

pub(in crate::languages::cmake) static OPERATORS: [Operator; 39] = [
    always("NOT", Class::Not),
    always("AND", Class::Junction),
    always("OR", Class::Junction),
    always("(", Class::Open),
    always(")", Class::Close),
    always("STREQUAL", Class::Text),
    always("DEFINED", Class::Defined),
    always("MATCHES", Class::Matches),
    always("EXISTS", Class::PathTest),
    always("IS_DIRECTORY", Class::PathTest),
    always("IS_SYMLINK", Class::PathTest),
    always("IS_ABSOLUTE", Class::PathTest),
    since("IS_READABLE", Class::PathTest, Version(3, 29)),
    since("IS_WRITABLE", Class::PathTest, Version(3, 29)),
    since("IS_EXECUTABLE", Class::PathTest, Version(3, 29)),
    always("TARGET", Class::Existence),
    always("COMMAND", Class::Existence),
    always("POLICY", Class::Existence),
    Operator { policy: Some(Policy::Test), ..since("TEST", Class::Existence, Version(3, 4)) },
    since("DIAGNOSTIC", Class::Existence, Version(4, 4)),
    since("RULE", Class::Existence, Version(4, 5)),
    always("EQUAL", Class::Numeric),
    always("LESS", Class::Numeric),
    always("GREATER", Class::Numeric),
    since("LESS_EQUAL", Class::Numeric, Version(3, 7)),
    since("GREATER_EQUAL", Class::Numeric, Version(3, 7)),
    always("STRLESS", Class::Text),
    always("STRGREATER", Class::Text),
    since("STRLESS_EQUAL", Class::Text, Version(3, 7)),
    since("STRGREATER_EQUAL", Class::Text, Version(3, 7)),
    always("VERSION_EQUAL", Class::Version),
    always("VERSION_LESS", Class::Version),
    always("VERSION_GREATER", Class::Version),
    since("VERSION_LESS_EQUAL", Class::Version, Version(3, 7)),
    since("VERSION_GREATER_EQUAL", Class::Version, Version(3, 7)),
    always("IS_NEWER_THAN", Class::NewerThan),
    Operator { policy: Some(Policy::InList), ..since("IN_LIST", Class::InList, Version(3, 3)) },
    Operator {
        policy: Some(Policy::PathEqual),
        ..since("PATH_EQUAL", Class::Path, Version(3, 24))
    },
    Operator {
        policy: Some(Policy::PathIsPrefix),
        ..since("PATH_IS_PREFIX", Class::Path, Version(4, 5))
    },
];

/// The operator that a token spells, if any.
pub(in crate::languages::cmake) type Keyword = Option<&'static Operator>;

/// Whether some words are a whole condition, with an operator that other lists hardly hold.
pub(in crate::languages::cmake) fn is_a_condition(words: impl Iterator<Item = Keyword>) -> bool {
    const LONGEST: usize = 64;
    let keywords: Vec<_> = words.take(LONGEST).collect();
    let joins =
        |operator: &Operator| operator.class.is_binary() || operator.class == Class::Junction;
    let is_telling = |operator: &&Operator| {
        joins(operator) || matches!(operator.word, "NOT" | "DEFINED" | "EXISTS")
    };
    (2..LONGEST).contains(&keywords.len())
        && !keywords[0].is_some_and(joins)
        && keywords.iter().flatten().any(is_telling)
        && Shape::of(&keywords).fault.is_none()
}

/// Whether a text would be such a condition, if its blanks split it.
pub(in crate::languages::cmake) fn spells_a_condition(text: &str) -> bool {
    text.contains(' ') && is_a_condition(text.split_ascii_whitespace().map(keyword))
}

pub(in crate::languages::cmake) fn keyword(word: &str) -> Keyword {
    OPERATORS.iter().find(|operator| operator.word == word)
}

impl Class {
    pub fn is_unary(self) -> bool {
        matches!(self, Self::PathTest | Self::Defined | Self::Existence)
    }

    pub fn is_binary(self) -> bool {
        matches!(
            self,
            Self::Numeric
                | Self::Text
                | Self::Version
                | Self::Path
                | Self::Matches
                | Self::InList
                | Self::NewerThan
        )
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::languages::cmake) enum Term {
    Token(usize),
    Node(usize),
}

/// One reduction. A group's operator is its `(`, and its content is on the right.
#[derive(Debug)]
pub(in crate::languages::cmake) struct Node {
    pub operator: &'static Operator,
    /// The operator's token.
    pub at: usize,
    pub left: Option<Term>,
    pub right: Option<Term>,
    pub tokens: Range<usize>,
}

#[derive(Debug, Default)]
pub(in crate::languages::cmake) struct Shape {
    /// In the order in which CMake reduces them.
    pub nodes: Vec<Node>,
    /// `None` for a condition without tokens or with a fault.
    pub root: Option<Term>,
    pub fault: Option<Fault>,
}

#[derive(Debug)]
pub(in crate::languages::cmake) struct Fault {
    /// What was left when nothing more could be reduced; empty for a `(` without its `)`.
    pub leftovers: Vec<Term>,
    /// Whether a later group hides the error, as it does in CMake 3.
    pub is_erased: bool,
}

impl Shape {
    pub fn of(keywords: &[Keyword]) -> Self {
        let mut shape = Self::default();
        shape.root = shape.reduce(keywords, 0..keywords.len(), 0).filter(|_| shape.fault.is_none());
        shape
    }

    /// The tokens that a term covers.
    pub fn tokens(&self, term: Term) -> Range<usize> {
        match term {
            Term::Token(index) => index..index + 1,
            Term::Node(index) => self.nodes[index].tokens.clone(),
        }
    }

    pub fn node(&self, term: Term) -> Option<&Node> {
        match term {
            Term::Token(_) => None,
            Term::Node(index) => self.nodes.get(index),
        }
    }

    /// The operands and the junctions of an `AND` or `OR` chain without parentheses, in order.
    pub fn chain<'a>(
        &'a self,
        term: Term,
        operands: &mut Vec<Term>,
        junctions: &mut Vec<&'a Node>,
    ) {
        match self.node(term) {
            Some(node @ Node { left: Some(left), right: Some(right), .. })
                if node.operator.class == Class::Junction =>
            {
                self.chain(*left, operands, junctions);
                junctions.push(node);
                self.chain(*right, operands, junctions);
            }
            _ => operands.push(term),
        }
    }

    /// The whole condition and the content of each group.
    pub fn tops(&self) -> impl Iterator<Item = Term> {
        let groups = self.nodes.iter().filter(|node| node.operator.class == Class::Open);
        groups.filter_map(|group| group.right).chain(self.root)
    }

    fn reduce(&mut self, keywords: &[Keyword], tokens: Range<usize>, depth: usize) -> Option<Term> {
        if let Some(fault) = &mut self.fault {
            fault.is_erased = true;
        }
        let mut terms = self.reduce_groups(keywords, tokens, depth)?;
        for level in [unary, binary, negation, junction] {
            while terms.len() > 1 && self.sweep(keywords, &mut terms, level) {}
        }
        if terms.len() > 1 {
            self.fault = Some(Fault { leftovers: terms, is_erased: false });
            return None;
        }
        terms.pop()
    }

    fn reduce_groups(
        &mut self,
        keywords: &[Keyword],
        tokens: Range<usize>,
        depth: usize,
    ) -> Option<Vec<Term>> {
        let mut terms = Vec::with_capacity(tokens.len());
        let mut at = tokens.start;
        while at < tokens.end {
            let Some(operator) = keywords[at].filter(|operator| operator.class == Class::Open)
            else {
                terms.push(Term::Token(at));
                at += 1;
                continue;
            };
            let mut open = 0;
            let close = (at..tokens.end).find(|&index| {
                open += i32::from(is(keywords[index], Class::Open))
                    - i32::from(is(keywords[index], Class::Close));
                open == 0
            });
            let Some(close) = close.filter(|_| depth <= limits::NESTING) else {
                self.fault = Some(Fault { leftovers: Vec::new(), is_erased: close.is_some() });
                return None;
            };
            let right = self.reduce(keywords, at + 1..close, depth + 1);
            terms.push(self.push(Node { operator, at, left: None, right, tokens: at..close + 1 }));
            at = close + 1;
        }
        Some(terms)
    }

    /// One pass from left to right. `level` looks at the next terms, and answers with the place
    /// of the operator among them and how many it takes.
    fn sweep(
        &mut self,
        keywords: &[Keyword],
        terms: &mut Vec<Term>,
        level: fn(&[Keyword]) -> Option<(usize, usize)>,
    ) -> bool {
        let (mut read, mut written) = (0, 0);
        while read < terms.len() {
            let window = &terms[read..terms.len().min(read + 3)];
            let spelt: [Keyword; 3] = std::array::from_fn(|index| match window.get(index) {
                Some(Term::Token(token)) => keywords[*token],
                _ => None,
            });
            let (mut term, mut taken) = (window[0], 1);
            if let Some((place, count)) = level(&spelt[..window.len()])
                && let Some(operator) = spelt[place]
            {
                let (first, last) = (window[0], window[count - 1]);
                let tokens = self.tokens(first).start..self.tokens(last).end;
                let at = self.tokens(window[place]).start;
                (term, taken) = (
                    self.push(Node {
                        operator,
                        at,
                        left: (place == 1).then_some(first),
                        right: Some(last),
                        tokens,
                    }),
                    count,
                );
            }
            terms[written] = term;
            written += 1;
            read += taken;
        }
        terms.truncate(written);
        written < read
    }

    fn push(&mut self, node: Node) -> Term {
        self.nodes.push(node);
        Term::Node(self.nodes.len() - 1)
    }
}

fn is(keyword: Keyword, class: Class) -> bool {
    keyword.is_some_and(|operator| operator.class == class)
}

fn unary(next: &[Keyword]) -> Option<(usize, usize)> {
    (next.len() >= 2 && next[0]?.class.is_unary()).then_some((0, 2))
}

fn binary(next: &[Keyword]) -> Option<(usize, usize)> {
    // A `MATCHES` whose left side has vanished is forgiven, and is false.
    if next.len() >= 2 && is(next[0], Class::Matches) {
        return Some((0, 2));
    }
    (next.len() == 3 && next[1]?.class.is_binary()).then_some((1, 3))
}

fn negation(next: &[Keyword]) -> Option<(usize, usize)> {
    (next.len() >= 2 && is(next[0], Class::Not)).then_some((0, 2))
}

fn junction(next: &[Keyword]) -> Option<(usize, usize)> {
    (next.len() == 3 && is(next[1], Class::Junction)).then_some((1, 3))
}
