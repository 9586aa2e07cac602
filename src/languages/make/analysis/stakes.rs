//! What depends on a line: whether make ever reads it, and whether its test need work.

use super::{Analysis, Comparison, MOST_GUARDS, Tested, is_switch_word, occurrences};
use crate::languages::make::eval::{self, Release};
use crate::languages::make::syntax::{
    Expression, Form, Function, Kind, Line, Operator, Part, trim,
};
use crate::text::source::Span;

impl<'a> Analysis<'a> {
    /// Whether a test that always takes its one branch does what it would if it worked. It was to
    /// skip an empty value that the branch bears, or to guard a `?=`.
    pub fn need_not_work(&self, tested: Tested<'a>) -> bool {
        let written = tested.test.span.of(self.text);
        let is_tested = |name: &str| occurrences(name, written) > 0;
        let seeks_value = match (&tested.test.form, tested.test.is_negated) {
            (Form::Equal { .. }, true) => {
                tested.test.operands().any(|it| matches!(it.literal(), Some("" | "\"\"")))
            }
            (Form::Defined(name), false) => {
                name.literal().is_some_and(|it| self.usage(it).is_some())
            }
            (Form::Defined(_), true) => {
                let is_default = |line: &Line| {
                    let default = line.assignment().filter(|it| it.operator == Operator::IfUnset);
                    default.and_then(|it| it.name.literal()).is_some_and(is_tested)
                };
                return !written.contains(' ') && self.is_whole_branch(tested, is_default);
            }
            _ => false,
        };
        seeks_value && self.bears_empty(tested, is_tested)
    }

    /// Whether all that a test decides comes to nothing when the wanted variables are empty.
    pub fn bears_empty(&self, tested: Tested<'_>, is_wanted: impl Fn(&str) -> bool) -> bool {
        let vanishes = |text: &Expression| {
            !text.parts.is_empty() && text.parts.iter().all(|it| vanishes(it, &is_wanted))
        };
        self.is_whole_branch(tested, |line| match &line.kind {
            Kind::Assignment(it) => {
                it.operator == Operator::Append && vanishes(&it.value.expression)
            }
            Kind::Include(files) => vanishes(files),
            Kind::Expansion(text) => {
                text.call().is_some_and(|it| it.function == Function::Foreach) && vanishes(text)
            }
            Kind::Recipe(command) => loops_over(command, &is_wanted),
            Kind::Rule(rule) => rule.recipe.parts.is_empty() && vanishes(&rule.prerequisites),
            _ => false,
        })
    }

    /// Whether a conditional holds nothing but comments and other such conditionals.
    pub fn is_hollow(&self, tested: Tested<'_>) -> bool {
        self.is_whole_branch(tested, |line| line.directive().is_some())
    }

    pub fn is_whole_branch(&self, tested: Tested<'_>, is_such: impl Fn(&Line) -> bool) -> bool {
        let body = self.makefile.lines.get(tested.index + 1..tested.directive.next);
        let mut body = body.into_iter().flatten().filter(|it| !matches!(it.kind, Kind::Blank));
        self.is_lone(tested) && body.next().is_some_and(&is_such) && body.all(is_such)
    }

    /// Whether a line stands in a block that `ifeq (0,1)` or its like comments out.
    pub fn is_commented_out(&self, line: &Line) -> bool {
        self.makefile.guards(line).any(|(guard, must_hold)| {
            let comparison = guard.directive().and_then(|it| Comparison::of(it.test.as_ref()?));
            comparison.is_some_and(|it| {
                let words = it.left.literal().zip(it.right.literal());
                words.is_some_and(|(left, right)| {
                    [left, right].iter().all(|it| is_switch_word(it))
                        && ((left == right) != it.test.is_negated) != must_hold
                })
            })
        })
    }

    /// Whether some text asks which make this is.
    pub fn asks_release(&self, text: Span) -> bool {
        ["MAKE_VERSION", ".FEATURES"].iter().any(|name| self.depends_on(text, name))
    }

    /// Whether a test of make's version keeps all of some releases from a line. Where we cannot tell,
    /// the answer is the one given.
    pub fn is_hidden_from(&self, line: &Line, releases: &[Release], if_unknown: bool) -> bool {
        self.makefile.guards(line).any(|(guard, must_hold)| {
            let fails = |release: &Release| {
                let truth = eval::under_release(self.script, self.makefile, guard, release);
                truth.map_or(if_unknown, |it| it != must_hold)
            };
            self.asks_release(guard.span) && releases.iter().all(fails)
        })
    }

    /// Whether the tests around two places keep any run from passing both.
    pub fn exclude_each_other(&self, first: Span, second: Span) -> bool {
        let claims = |place: Span| {
            let line = self.makefile.lines.get(self.makefile.index_at(place.start));
            let guards = line.into_iter().flat_map(|line| self.makefile.guards(line));
            let claims = guards.take(MOST_GUARDS).filter_map(|(it, holds)| Claim::of(it, holds));
            claims.collect::<Vec<_>>()
        };
        let between = |one: Span, other: Span| one.min(other).to(one.max(other));
        let is_steady = |one: &Claim<'_>, other: &Claim<'_>| {
            self.usage(one.name)
                .is_none_or(|it| !it.is_assigned_in(between(one.place, other.place)))
        };
        let (first, second) = (claims(first), claims(second));
        first
            .iter()
            .any(|one| second.iter().any(|other| one.denies(other) && is_steady(one, other)))
    }
}

/// That a variable has a value, or has it not. To be undefined counts as to be empty.
struct Claim<'a> {
    name: &'a str,
    value: &'a str,
    holds: bool,
    place: Span,
}

impl<'a> Claim<'a> {
    fn of(guard: &'a Line, must_hold: bool) -> Option<Self> {
        let test = guard.directive()?.test.as_ref()?;
        let holds = must_hold != test.is_negated;
        let ((name, value), holds) = match &test.form {
            Form::Defined(name) => ((name.literal()?, ""), !holds),
            _ => (Comparison::of(test)?.variable_and_text()?, holds),
        };
        Some(Self { name, value, holds, place: guard.span })
    }

    fn denies(&self, other: &Self) -> bool {
        self.name == other.name
            && match self.value == other.value {
                true => self.holds != other.holds,
                false => self.holds && other.holds,
            }
    }
}

/// Whether a command is the shell's `for` over nothing but such a part.
fn loops_over(command: &Expression, is_wanted: &impl Fn(&str) -> bool) -> bool {
    let [Part::Text(head, _), list, Part::Text(tail, _), ..] = command.parts.as_slice() else {
        return false;
    };
    head.trim_start_matches(['@', '-', '+']).starts_with("for ")
        && head.ends_with(" in ")
        && vanishes(list, is_wanted)
        && trim(tail).starts_with(';')
        && trim(command.trailing_text()).trim_end_matches(';').ends_with("done")
}

/// Whether a part gives nothing for empty variables. A macro is taken to hand its argument on.
fn vanishes(part: &Part, is_wanted: &impl Fn(&str) -> bool) -> bool {
    let all = |text: &Expression| {
        text.parts.iter().any(|it| it.text().is_none())
            && text.parts.iter().all(|it| vanishes(it, is_wanted))
    };
    match part {
        Part::Text(text, _) => trim(text).is_empty(),
        Part::Reference(reference) => reference.variable().is_some_and(is_wanted),
        Part::Call(call) => match call.function {
            Function::Shell | Function::Words | Function::If | Function::Or => false,
            Function::Foreach => call.arguments.get(1).is_some_and(all),
            function => {
                !function.always_expands_to_nothing() && call.arguments.last().is_some_and(all)
            }
        },
        _ => false,
    }
}
