//! What the rules get: the tree, the evaluator's facts, and each condition as it is written.

pub(super) mod accesses;
mod declared_kin;
pub(super) mod generators;
mod intent;
pub(super) mod lone_names;
mod made_up_names;
mod nesting;
mod order;
mod sole_spellings;
pub(super) mod spelling;
pub(super) mod unset_names;
mod vicinity;

use std::cell::OnceCell;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::builtins::modules::is_package_result;
use super::builtins::origins::is_from_toolchain;
use super::builtins::text::{constant_truth, is_off, is_on};
use super::builtins::variables::{is_call_argument, is_cmakes_own, is_identifier};
use super::eval::{Condition, Facts, Loop, Origin, Seen};
use super::outline::Surroundings;
use super::syntax::shape::{Class, Keyword, Node, Operator, Shape, Term, keyword};
use super::syntax::{Argument, Block, Command, CommandId, File, Quoting, Tree, each_block};
use crate::text::source::Span;

pub(super) struct Analysis<'a> {
    pub file: &'a File<'a>,
    pub facts: &'a Facts<'a>,
    pub surroundings: &'a Surroundings<'a>,
    pub blocks: Vec<&'a Block>,
    /// In the order of the file.
    pub tests: Vec<Test<'a>>,
    names: accesses::Shared<'a>,
    /// The offsets at which each variable is safely tested for having a value.
    value_checks: OnceCell<FxHashMap<&'a str, Vec<usize>>>,
    index: nesting::Index<'a>,
}

/// The condition of an `if`, `elseif` or `while`, with each argument taken for one token.
pub(super) struct Test<'a> {
    pub id: CommandId,
    pub command: &'a Command,
    pub block: &'a Block,
    pub span: Span,
    pub facts: &'a Condition<'a>,
    pub keywords: Vec<Keyword>,
    pub shape: Shape,
    pub words: Vec<Word<'a>>,
}

/// One argument of a condition or of a `foreach`.
pub(super) struct Word<'a> {
    pub index: usize,
    pub span: Span,
    pub role: Role,
    pub is_quoted: bool,
    /// As written, without its quotes.
    pub content: &'a str,
    /// Its text, when it holds no reference.
    pub literal: Option<&'a str>,
    /// The `name` of a sole `${name}`.
    pub reference: Option<&'a str>,
    pub seen: Option<&'a Seen>,
    is_bare_name: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    /// An operator, or a word that no operator takes.
    Other,
    Truth,
    /// An operand that CMake looks up when it is bare, and what stands on the other side.
    Compared(&'static Operator, Term),
    Regex,
    /// The operand of `DEFINED`.
    Name,
    /// The right side of `IN_LIST`.
    ListName,
    /// The operand of `EXISTS`, `TARGET` and the like, which is never looked up.
    Subject(&'static Operator),
}

impl<'a> Analysis<'a> {
    pub fn new(
        tree: &'a Tree<'a>,
        facts: &'a Facts<'a>,
        surroundings: &'a Surroundings<'a>,
    ) -> Self {
        let mut blocks = Vec::new();
        each_block(&tree.body, &mut |block| blocks.push(block));
        let arms =
            blocks.iter().flat_map(|&block| block.arms().map(move |arm| (block, arm.header)));
        let mut tests: Vec<_> = arms
            .filter_map(|(block, id)| Test::new(&tree.file, block, id, facts.conditions.get(&id)?))
            .collect();
        tests.sort_by_key(|test| test.id);
        Self {
            file: &tree.file,
            facts,
            surroundings,
            blocks,
            tests,
            names: accesses::Shared::default(),
            value_checks: OnceCell::new(),
            index: nesting::Index::default(),
        }
    }

    /// Every word of every condition that an operator takes or that stands alone.
    pub fn operands(&self) -> impl Iterator<Item = (&Test<'a>, &Word<'a>)> {
        self.tests.iter().flat_map(|test| {
            test.words.iter().filter(|word| word.role != Role::Other).map(move |word| (test, word))
        })
    }

    /// Each `foreach` with its words.
    pub fn loops(&self) -> impl Iterator<Item = (&'a Loop<'a>, Vec<Word<'a>>)> {
        self.facts.loops.iter().map(|each| {
            (each, Word::all(self.file, &self.file.commands[each.block.first.header], &each.seen))
        })
    }

    pub fn text(&self, span: Span) -> &'a str {
        span.of(self.file.text)
    }

    /// Whether a condition within the offsets asks if the variable has a value.
    pub fn checks_for_a_value(&self, name: &str, within: Range<usize>) -> bool {
        let checks = self.value_checks.get_or_init(|| {
            let mut checks = FxHashMap::<_, Vec<_>>::default();
            for (test, word) in self.operands().filter(|(_, word)| !word.is_unquoted_expansion()) {
                let is_check = matches!(word.role, Role::Truth | Role::Name)
                    || test.comparison(word).is_some_and(|(_, other)| other.literal == Some(""));
                if let Some(name) = word.variable().filter(|_| is_check) {
                    checks.entry(name).or_default().push(word.span.start);
                }
            }
            checks
        });
        checks.get(name).is_some_and(|offsets| {
            let first = offsets.partition_point(|&offset| offset < within.start);
            offsets.get(first).is_some_and(|offset| within.contains(offset))
        })
    }

    /// Whether only the user could have given the variable a value, so that it is unset by default.
    pub fn is_unset_by_default(&self, name: &str, seen: &Seen) -> bool {
        seen.value.origin == Origin::CommandLine
            && seen.value.may_be_unset
            && is_identifier(name)
            && !is_call_argument(name)
            && !is_from_toolchain(name)
            && self.surroundings.nothing_sets(name)
    }

    /// Whether `${name}` is seen to give a value, where the name of a variable is wanted.
    pub fn expands_to_value(&self, word: &Word<'_>) -> bool {
        let is_result = |name: &str| is_package_result(name) || name.ends_with("_VERSION_STRING");
        let (Some(name), Some(Seen { value, .. })) = (word.reference, word.seen) else {
            let computed = word.content.strip_prefix("${").and_then(|it| it.strip_suffix('}'));
            return computed.is_some_and(|name| name.contains("${") && is_result(name));
        };
        let could_be_name = |text: &str| is_identifier(text) && self.surroundings.may_set(text);
        if value.texts.iter().any(|known| {
            !known.text.is_empty()
                && !is_identifier(&known.text)
                && !known.text.contains(['{', '-', ';'])
        }) {
            return true;
        }
        match value.origin {
            Origin::Path | Origin::Found | Origin::Switch => true,
            _ if suggests_a_name(name) || value.origin == Origin::Parameter => false,
            _ if value.texts.iter().any(|known| known.text.split(';').any(could_be_name)) => false,
            Origin::CommandLine | Origin::CacheEntry => true,
            Origin::Outside => is_cmakes_own(name) || is_result(name),
            Origin::List => !is_call_argument(name),
            _ => value.only().is_some_and(|text| {
                text.is_some_and(|text| !text.is_empty() && !text.contains('{'))
            }),
        }
    }
}

/// Whether a variable's own name says that it holds the name of another.
pub(super) fn suggests_a_name(name: &str) -> bool {
    let name = name.to_ascii_lowercase();
    name.contains("var")
        || name.contains("listname")
        || name.ends_with("name") && !is_cmakes_own(&name.to_ascii_uppercase())
        || name.ends_with("lists")
        || name.ends_with("key")
}

/// Whether a variable's own name says that it holds a path or options, and so no single word.
pub(super) fn suggests_a_path(name: &str) -> bool {
    let name = name.to_ascii_uppercase();
    ["PATH", "DIR", "DIRS", "ROOT", "HOME", "BASE", "PREFIX", "FILE", "SDK", "FLAGS", "TEMP", "TMP"]
        .iter()
        .any(|end| name.ends_with(end))
}

/// Whether a variable's own name says that it is on or off.
pub(super) fn suggests_a_switch(name: &str) -> bool {
    let words =
        ["USE", "WITH", "WITHOUT", "ENABLE", "ENABLED", "DISABLE", "NO", "SKIP", "FORCE", "IS"];
    name.split('_').any(|part| words.iter().any(|word| part.eq_ignore_ascii_case(word)))
}

impl<'a> Test<'a> {
    fn new(
        file: &'a File<'a>,
        block: &'a Block,
        id: CommandId,
        facts: &'a Condition<'a>,
    ) -> Option<Self> {
        let command = Some(&file.commands[id]).filter(|command| !command.is_broken)?;
        let mut words = Word::all(file, command, &facts.seen);
        let keywords: Vec<_> = words.iter().map(|word| word.bare().and_then(keyword)).collect();
        let shape = Shape::of(&keywords);
        for (term, role) in shape
            .nodes
            .iter()
            .flat_map(roles)
            .flatten()
            .chain(shape.root.map(|root| (root, Role::Truth)))
        {
            if let Term::Token(index) = term {
                words[index].role = role;
            }
        }
        Some(Self {
            id,
            command,
            block,
            span: file.arguments_span(command),
            facts,
            keywords,
            shape,
            words,
        })
    }

    pub fn word(&self, term: Term) -> Option<&Word<'a>> {
        match term {
            Term::Token(index) => self.words.get(index),
            Term::Node(_) => None,
        }
    }

    pub fn span_of(&self, term: Term) -> Span {
        let tokens = self.shape.tokens(term);
        self.words[tokens.start].span.to(self.words[tokens.end - 1].span)
    }

    /// The operator of a comparison and the word on its other side.
    pub fn comparison(&self, word: &Word<'_>) -> Option<(&'static Operator, &Word<'a>)> {
        match word.role {
            Role::Compared(operator, other) => Some((operator, self.word(other)?)),
            _ => None,
        }
    }

    /// The words near this one. Rules that compare words with each other look no further, which
    /// keeps a very long condition linear.
    pub fn neighbours(&self, word: &Word<'_>) -> impl Iterator<Item = &Word<'a>> {
        const REACH: usize = 32;
        let index = word.index;
        self.words
            .iter()
            .take(index + REACH)
            .skip(index.saturating_sub(REACH))
            .filter(move |other| other.index != index)
    }

    /// Whether the word is one of a row of alternatives, of which another is this variable.
    pub fn has_alternative(&self, word: &Word<'_>, name: &str) -> bool {
        let is_it = |other: &Word<'_>| other.role == Role::Truth && other.bare() == Some(name);
        self.neighbours(word).any(is_it)
            && self.neighbours(word).all(|other| !matches!(other.bare(), Some("AND" | "NOT")))
    }

    pub fn follows_not(&self, word: &Word<'_>) -> bool {
        word.index
            .checked_sub(1)
            .and_then(|before| self.keywords[before])
            .is_some_and(|operator| operator.class == Class::Not)
    }

    /// Whether a variable can be written bare here: it is no operator, no constant, and no
    /// parameter of a macro.
    pub fn can_name(&self, name: &str) -> bool {
        let is_pasted = |parameters: &Vec<_>| parameters.contains(&name) || is_call_argument(name);
        keyword(name).is_none()
            && constant_truth(name).is_none()
            && !self.facts.macro_parameters.as_ref().is_some_and(is_pasted)
    }

    /// Whether the condition fails or changes its meaning when this word turns into others.
    pub fn breaks_with(&self, word: &Word<'_>, replacement: &[Keyword]) -> bool {
        if self.shape.fault.is_some() {
            return false;
        }
        if self.words.len() > 256 {
            return matches!(word.role, Role::Compared(..)) && replacement.len() != 1;
        }
        let keywords =
            [&self.keywords[..word.index], replacement, &self.keywords[word.index + 1..]].concat();
        // A `NOT` without its operand takes the operand's place, which happens to work for `""`.
        let is_misread = replacement.is_empty()
            && self.follows_not(word)
            && self.comparison(word).is_none_or(|(_, other)| other.literal != Some(""));
        is_misread || Shape::of(&keywords).fault.is_some()
    }
}

fn roles(node: &Node) -> [Option<(Term, Role)>; 2] {
    let operator = node.operator;
    let compared =
        |other: Option<Term>| other.map_or(Role::Other, |other| Role::Compared(operator, other));
    let (left, right) = match operator.class {
        Class::Open | Class::Close | Class::Not | Class::Junction => (Role::Truth, Role::Truth),
        Class::Defined => (Role::Other, Role::Name),
        Class::PathTest | Class::Existence | Class::NewerThan => {
            (Role::Subject(operator), Role::Subject(operator))
        }
        Class::Matches => (compared(node.right), Role::Regex),
        Class::InList => (compared(node.right), Role::ListName),
        Class::Numeric | Class::Text | Class::Version | Class::Path => {
            (compared(node.right), compared(node.left))
        }
    };
    [node.left.map(|term| (term, left)), node.right.map(|term| (term, right))]
}

impl<'a> Word<'a> {
    fn all(file: &File<'a>, command: &Command, seen: &'a [Option<Seen>]) -> Vec<Self> {
        let word = |(index, &argument): (usize, &Argument)| Self {
            index,
            span: argument.span,
            role: Role::Other,
            is_quoted: argument.quoting != Quoting::Unquoted,
            content: file.content(argument),
            literal: file.literal(argument),
            reference: file.sole_reference(argument),
            seen: seen.get(index).and_then(Option::as_ref),
            is_bare_name: file.bare(argument).is_some_and(is_identifier),
        };
        file.arguments(command).iter().enumerate().map(word).collect()
    }

    /// Its text, when it is a literal without quotes.
    pub fn bare(&self) -> Option<&'a str> {
        self.literal.filter(|_| !self.is_quoted)
    }

    pub fn is_unquoted_expansion(&self) -> bool {
        !self.is_quoted
            && self.literal.is_none()
            && (self.reference.is_some()
                || ["${", "$ENV{", "$CACHE{"].iter().any(|opener| self.content.contains(opener)))
    }

    /// The `X` of a sole `$ENV{X}`.
    pub fn environment_reference(&self) -> Option<&'a str> {
        self.content
            .strip_prefix("$ENV{")?
            .strip_suffix('}')
            .filter(|name| !name.contains(['$', '}']))
    }

    /// The variable whose value the condition gets from this word.
    pub fn variable(&self) -> Option<&'a str> {
        let is_looked_up =
            matches!(self.role, Role::Truth | Role::Compared(..) | Role::Name | Role::ListName);
        self.reference.or(self.literal.filter(|_| is_looked_up && self.is_bare_name))
    }

    /// What is known of [`Word::variable`], or of what the word expands to.
    pub fn value(&self) -> Option<&'a super::eval::Value> {
        self.seen.filter(|_| !(self.is_quoted && self.literal.is_some())).map(|seen| &seen.value)
    }

    /// Whether its variable is an option, or is seen to hold nothing but on and off.
    pub fn is_switch(&self) -> bool {
        self.value().is_some_and(|value| {
            let is_constant = |text: &str| !text.is_empty() && (is_on(text) || is_off(text));
            value.origin == Origin::Switch
                || (!value.texts.is_empty()
                    && value.texts.iter().all(|known| is_constant(&known.text)))
        })
    }

    /// Whether a literal word is the name of a variable that has been set here.
    pub fn names_a_set_variable(&self) -> bool {
        self.literal.is_some()
            && self.seen.is_some_and(|seen| {
                !seen.value.is_from_outside()
                    && seen.value.origin != Origin::EndedLoop
                    && seen.value.only() != Some(None)
            })
    }
}
