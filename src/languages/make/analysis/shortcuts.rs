//! The tests that the evaluator can say nothing about. Most files have no others, and are spared it.

use super::{Analysis, MOST_GUARDS, is_identifier};
use crate::languages::make::eval::{built_in_program, is_built_in};
use crate::languages::make::syntax::{Expression, Form, Function, Kind, Role, Test, is_space};

/// How far a file's statements may reach beyond the names that they plainly assign.
pub(super) struct Reach {
    /// Whether it may assign a name that it does not spell out.
    assigns_unseen: bool,
    /// Whether it may give a value that the command line cannot beat.
    overrides: bool,
}

impl Analysis<'_> {
    /// Whether a test asks about one variable that the user is free to set, and that no test around
    /// it has asked about.
    pub(super) fn is_plainly_open(&self, test: &Test) -> bool {
        let Some(name) = self.sole_name(test).filter(|_| !self.reach().overrides) else {
            return false;
        };
        self.test_at(test.keyword.start).is_some_and(|tested| {
            let guards = self.makefile.guards(tested.line).map(|(guard, _)| guard);
            let others = guards.take_while(|it| !it.span.of(self.text).contains(name));
            // All the guards have been seen if the last opens an outermost conditional.
            let last = others.take(MOST_GUARDS).last().unwrap_or(tested.line);
            last.depth == 0 && last.directive().is_some_and(|it| it.role == Role::If)
        })
    }

    /// Whether a test asks about one variable, to which neither this file nor one that it includes
    /// gives a value.
    pub(super) fn has_no_own_value(&self, test: &Test) -> bool {
        self.sole_name(test)
            .is_some_and(|name| !self.reach().assigns_unseen && !self.is_local(name))
    }

    /// Whether the project's own values may make a condition of a call blank, or a word for "no".
    pub fn may_be_misleading(&self, condition: &Expression) -> bool {
        use Function::{Filter, FilterOut, Firstword, Sort, Strip, Wildcard};
        match (condition.variable(), condition.call()) {
            (Some(name), _) if self.is_plain(name) => {
                self.reach().assigns_unseen || self.is_local(name)
            }
            (_, Some(call)) => {
                !matches!(call.function, Filter | FilterOut | Firstword | Sort | Strip | Wildcard)
            }
            _ => true,
        }
    }

    /// The variable of `ifdef NAME` or `ifeq ($(NAME),word)`.
    fn sole_name<'t>(&self, test: &'t Test) -> Option<&'t str> {
        let name = match &test.form {
            Form::Defined(name) => name.literal()?,
            Form::Equal { left, right, .. } => {
                [(left, right), (right, left)].into_iter().find_map(|(side, other)| {
                    side.variable()
                        .filter(|_| other.literal().is_some_and(|it| !it.contains(is_space)))
                })?
            }
            _ => return None,
        };
        self.is_plain(name).then_some(name)
    }

    /// Whether only assignments and the user can give a variable its value.
    fn is_plain(&self, name: &str) -> bool {
        is_identifier(name)
            && !is_built_in(name)
            && built_in_program(name).is_none()
            && self.script.settings.defines.is_empty()
            && !self.makefile.is_posix
    }

    fn reach(&self) -> &Reach {
        self.reach.get_or_init(|| {
            let evaluates = self.calls.iter().any(|(_, call)| call.function == Function::Eval);
            let mut reach = Reach { assigns_unseen: evaluates, overrides: evaluates };
            for line in &self.makefile.lines {
                let assignment = line.assignment();
                reach.overrides |= assignment.is_some_and(|it| it.is_override);
                reach.assigns_unseen |= matches!(line.kind, Kind::Include(_))
                    || assignment.is_some_and(|it| may_spell_any_name(&it.name));
            }
            reach
        })
    }
}

/// A name such as `objects-$(CONFIG_USB)` is no identifier, whatever the value in it.
fn may_spell_any_name(name: &Expression) -> bool {
    name.literal().is_none() && name.texts().all(|it| !it.contains(['-', '.', '/']))
}
