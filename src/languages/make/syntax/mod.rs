//! A makefile as a list of logical lines, in which each directive links to the next of its
//! conditional.

mod blocks;
mod define;
mod directive;
mod expression;
mod parser;
mod special;
mod statement;
mod text;

pub(super) use self::directive::{Directive, Form, Reading, Role, TESTS, Test};
pub(super) use self::expression::{Call, Expression, Part, Reference};
pub(super) use self::parser::{Prefix, parse, parse_alone, parse_template};
pub(super) use self::statement::{Assignment, Operator, RuleLine, Template};
pub(super) use self::text::{is_blank, is_space, trailing_backslashes, trim, words};
pub(super) use super::builtins::function::Function;
use crate::text::source::Span;

#[derive(Debug, Default)]
pub(super) struct Makefile {
    pub lines: Vec<Line>,
    pub comments: Vec<Span>,
    pub faults: Vec<Fault>,
    pub text_after_endef: Vec<Span>,
    /// From this offset on make may read the text otherwise than we did, so no verdict is given.
    pub doubt: Option<usize>,
    /// From this offset on no indentation is changed: the recipe prefix may be a space, or the
    /// blocks are a guess.
    pub frozen: Option<usize>,
    /// The recipe prefix at the end, if this file or one that it includes sets it.
    pub prefix: Option<Prefix>,
    /// Every recipe prefix that is in force somewhere, but the tab.
    pub other_prefixes: Vec<u8>,
    /// Whether it names the target `.POSIX`.
    pub is_posix: bool,
}

#[derive(Debug)]
pub(super) struct Line {
    /// The line with its continuations and its comment; for a `define`, up to its `endef`.
    pub span: Span,
    /// Whether it starts with the recipe prefix.
    pub is_prefixed: bool,
    /// Whether a rule is open when make reaches the line.
    pub context: Context,
    /// Whether a rule is open when make skips the line.
    pub skipped_context: Context,
    /// The conditionals around it. A directive is not inside its own.
    pub depth: usize,
    pub kind: Kind,
}

#[derive(Debug)]
pub(super) enum Kind {
    /// Nothing, or only a comment.
    Blank,
    Directive(Box<Directive>),
    Assignment(Assignment),
    Rule(Box<RuleLine>),
    Recipe(Expression),
    /// A line that has to expand to a rule or to nothing.
    Expansion(Expression),
    Export(Expression),
    Include(Expression),
    Load(Expression),
    Vpath(Expression),
    /// A line at which make stops unless it skips it.
    Junk,
}

/// The states of make's reader that some path leads to: whether a tab would start a recipe line.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Context(u8);

impl Context {
    pub const CLOSED: Self = Self(1);
    pub const OPEN: Self = Self(2);
    /// Closed, unless the line before expanded to a rule.
    pub const EXPANDED: Self = Self(4);

    pub fn or(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub fn may_be(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    pub fn is_closed(self) -> bool {
        !self.may_be(Self::OPEN.or(Self::EXPANDED))
    }

    /// The context after a line that make has read in this one.
    pub fn after(self, line: &Line) -> Self {
        match &line.kind {
            Kind::Blank | Kind::Directive(_) | Kind::Recipe(_) | Kind::Junk => self,
            _ if line.is_prefixed => self,
            Kind::Rule(rule) if rule.assignment.is_none() => Self::OPEN,
            // The targets may expand to nothing, or to a rule that takes the rest for its recipe.
            Kind::Rule(rule) if rule.targets.literal().is_none_or(str::is_empty) => Self::EXPANDED,
            Kind::Expansion(expression) if !expands_to_nothing(expression) => Self::EXPANDED,
            _ => Self::CLOSED,
        }
    }
}

fn expands_to_nothing(expression: &Expression) -> bool {
    expression.parts.iter().all(|part| match part {
        Part::Text(text, _) => trim(text).is_empty(),
        Part::Call(call) => match call.function {
            Function::If => call.arguments.iter().skip(1).all(expands_to_nothing),
            Function::Foreach => call.arguments.iter().skip(2).all(expands_to_nothing),
            function => function.always_expands_to_nothing(),
        },
        _ => false,
    })
}

/// Something that make rejects.
#[derive(Debug)]
pub(super) struct Fault {
    pub span: Span,
    pub cause: String,
    /// What make says.
    pub complaint: &'static str,
    /// Another place that explains it.
    pub related: Option<(Span, &'static str)>,
    /// Whether make stops at it in every run, and not only when a branch is taken or a value used.
    pub is_certain: bool,
}

impl Fault {
    /// Whether the directives do not pair up.
    pub fn is_imbalance(&self) -> bool {
        self.complaint.ends_with("'endif'") || self.complaint.contains("'else'")
    }
}

impl Makefile {
    pub fn directives(&self) -> impl Iterator<Item = (&Line, &Directive)> {
        self.lines.iter().filter_map(|line| Some((line, line.directive()?)))
    }

    /// The index of the line that holds an offset.
    pub fn index_at(&self, offset: usize) -> usize {
        self.lines.partition_point(|line| line.span.end < offset)
    }

    /// Whether make may read this line otherwise than we did.
    pub fn is_in_doubt(&self, line: &Line) -> bool {
        self.doubt.is_some_and(|doubt| doubt < line.span.end)
    }

    pub fn is_frozen(&self, line: &Line) -> bool {
        self.frozen.is_some_and(|frozen| frozen <= line.span.start)
    }

    /// Whether the file holds nothing but assignments, which read the same under any recipe prefix.
    pub fn only_assigns(&self) -> bool {
        let is_eval = |function| function == Function::Eval;
        self.faults.is_empty()
            && self.lines.iter().all(|line| match &line.kind {
                Kind::Blank => true,
                Kind::Assignment(it) => !it.is_define && !it.value.expression.calls(is_eval),
                _ => false,
            })
    }

    /// The directives of one conditional, from this line on.
    pub fn branches(&self, index: usize) -> impl Iterator<Item = (&Line, &Directive)> {
        let at =
            |index: usize| self.lines.get(index).and_then(|line| Some((line, line.directive()?)));
        std::iter::successors(at(index), move |(_, directive)| {
            (directive.role != Role::End).then(|| at(directive.next))?
        })
    }

    /// The lines above the one at an offset, nearest first, up to a bound.
    pub fn lines_above(&self, offset: usize) -> impl Iterator<Item = &Line> {
        /// The most lines that are searched, which keeps one question short.
        const FARTHEST: usize = 2048;
        self.lines[..self.index_at(offset)].iter().rev().take(FARTHEST)
    }

    /// The directives above a line that decide whether it is read, innermost first, each with
    /// whether its test must hold.
    pub fn guards(&self, line: &Line) -> impl Iterator<Item = (&Line, bool)> {
        let is_else = line.directive().is_some_and(|it| it.role == Role::Else);
        let (mut depth, mut must_hold) = (line.depth + usize::from(is_else), !is_else);
        let guards = self.lines_above(line.span.start).map_while(move |above| {
            (depth > 0).then(|| {
                let role = above.directive().filter(|_| above.depth < depth)?.role;
                let guard = (role != Role::End).then_some((above, must_hold))?;
                must_hold = role == Role::If;
                depth -= usize::from(must_hold);
                Some(guard)
            })
        });
        guards.flatten()
    }

    /// The bodies of one conditional from this line on, with `None` for an empty one.
    pub fn bodies(&self, index: usize) -> impl Iterator<Item = Option<Span>> {
        let branches = self.branches(index).filter(|(_, directive)| directive.role != Role::End);
        branches.map(|(line, directive)| {
            let last = &self.lines[directive.next - 1];
            (last.span.end > line.span.end).then(|| Span::new(line.span.end + 1, last.span.end))
        })
    }

    /// The one line between this line and a directive, with the role of that directive.
    pub fn lone_line_after(&self, index: usize) -> Option<(&Line, Role)> {
        let [body, next, ..] = &self.lines[index + 1..] else { return None };
        Some((body, next.directive()?.role))
    }

    /// Whether a body does nothing but print messages or stop make.
    pub fn only_complains(&self, body: Span) -> bool {
        let is_message = |call: &Call| {
            matches!(call.function, Function::Error | Function::Warning | Function::Info)
        };
        let lines = self.lines[self.index_at(body.start)..].iter();
        lines.take_while(|line| line.span.start < body.end).all(|line| match &line.kind {
            Kind::Expansion(text) | Kind::Recipe(text) => text.call().is_some_and(is_message),
            kind => matches!(kind, Kind::Blank),
        })
    }

    /// The first thing that makes make stop, or misread the blocks, in every run.
    pub fn first_error(&self) -> Option<(Span, &str)> {
        let faults = self.faults.iter().filter(|fault| fault.is_certain);
        let misspelt = self.directives().filter_map(|(line, directive)| {
            directive.misspelling.filter(|_| line.depth == 0 && directive.role != Role::Else)?;
            Some((directive.keyword, "this directive is misspelt"))
        });
        faults.map(|fault| (fault.span, fault.cause.as_str())).chain(misspelt).min()
    }
}

impl Line {
    pub fn directive(&self) -> Option<&Directive> {
        match &self.kind {
            Kind::Directive(directive) => Some(directive),
            _ => None,
        }
    }

    /// The global or target-specific assignment on this line.
    pub fn assignment(&self) -> Option<&Assignment> {
        match &self.kind {
            Kind::Assignment(assignment) => Some(assignment),
            Kind::Rule(rule) => rule.assignment.as_ref(),
            _ => None,
        }
    }

    /// Visits each expression, with whether make may keep it to expand later.
    pub fn each_expression<'a>(&'a self, mut visit: impl FnMut(&'a Expression, bool)) {
        if let Some(assignment) = self.assignment() {
            let is_kept = matches!(
                assignment.operator,
                Operator::Recursive | Operator::IfUnset | Operator::Append
            );
            visit(&assignment.name, false);
            visit(&assignment.value.expression, is_kept);
        }
        match &self.kind {
            Kind::Blank | Kind::Junk | Kind::Assignment(_) => {}
            Kind::Directive(directive) => {
                directive.test.iter().flat_map(Test::operands).for_each(|side| visit(side, false));
            }
            Kind::Rule(rule) => {
                visit(&rule.targets, false);
                visit(&rule.prerequisites, false);
                visit(&rule.recipe, true);
            }
            Kind::Recipe(expression) => visit(expression, true),
            Kind::Expansion(expression)
            | Kind::Export(expression)
            | Kind::Include(expression)
            | Kind::Load(expression)
            | Kind::Vpath(expression) => visit(expression, false),
        }
    }

    /// The blanks before the line's first word.
    pub fn indentation(&self, source: &str) -> Span {
        let rest = self.span.of(source).trim_start_matches(is_blank);
        Span::new(self.span.start, self.span.end - rest.len())
    }
}
