//! The text that make keeps for later: recipes and recursive variables.

use super::variables::{Definition, Origin};
use super::{Evaluator, World, is_automatic};
use crate::languages::make::builtins::variables::holds_options;
use crate::languages::make::syntax::{
    Expression, Function, Kind, Line, Part, parse_template, words,
};
use crate::text::source::Span;

impl<'a> Evaluator<'a> {
    /// Judges the conditional calls in recipes and in recursive variables. Make expands those at
    /// any later time, so they see only the variables that nothing ever changes.
    pub(super) fn run_kept_text(&mut self) {
        let makefile = self.makefile;
        let mut kept = Vec::new();
        for line in self.facts.reached.iter().map(|&index| &makefile.lines[index]) {
            line.each_expression(|expression, is_kept| {
                if is_kept && expression.calls(Function::is_conditional) {
                    kept.push((line, expression));
                }
            });
        }
        if kept.is_empty() {
            return;
        }
        self.forget_what_changes();
        for (line, expression) in kept {
            let start = self.variables.checkpoint();
            self.within_budget(line, |this| this.expand(expression));
            self.variables.restore(start);
        }
    }

    fn forget_what_changes(&mut self) {
        let has_halted = std::mem::take(&mut self.variables.path.is_halted);
        self.is_late = true;
        let changing = match self.world {
            World::Closed if has_halted || !self.is_late_text_plain() => None,
            World::Closed | World::Defaults => self.changing_names(),
            World::Open | World::Steady => None,
        };
        let Some(names) = changing else { return self.variables.forget_all() };
        for name in names {
            let slot = self.variables.get(name);
            let unknown = Definition::unknown(Origin::Unknown);
            self.variables.set(name, slot.definitions.iter().copied().chain([unknown]));
        }
    }

    /// Whether `changing_names` sees every way in which a variable may change after the reading.
    fn is_late_text_plain(&self) -> bool {
        let text = self.script.source.text.as_str();
        let is_plain_line = |line: &Line| {
            let mut is_plain = !line.assignment().is_some_and(|it| {
                it.name.literal().is_some_and(holds_options) && it.value.text.contains(['=', '$'])
            });
            line.each_expression(|expression, _| is_plain &= calls_only_by_name(expression));
            is_plain
        };
        // In a recipe, make expands what looks like a comment.
        let is_plain_comment = |comment: &Span| {
            let line = &self.makefile.lines[self.makefile.index_at(comment.start)];
            let may_be_recipe = line.is_prefixed || matches!(line.kind, Kind::Rule(_));
            !may_be_recipe || is_inert(comment.of(text))
        };
        self.target_names.is_some()
            && self.facts.included.is_empty()
            && !text.contains(".SECONDEXPANSION")
            && self.script.settings.defines.iter().all(|(_, value)| is_inert(value))
            && self.makefile.lines.iter().all(is_plain_line)
            && self.makefile.comments.iter().all(is_plain_comment)
    }

    /// The variables that do not hold one value throughout, if they can all be named.
    fn changing_names(&self) -> Option<Vec<&'a str>> {
        let mut names = Vec::new();
        let mut is_complete = self.makefile.doubt.is_none();
        let is_given = |name: &Expression| {
            self.script.settings.defines.iter().any(|(given, _)| name.literal() == Some(given))
        };
        for line in &self.makefile.lines {
            match (&line.kind, line.assignment()) {
                (Kind::Assignment(_), _) if self.world == World::Defaults => {}
                (_, Some(assignment)) if !assignment.is_override && is_given(&assignment.name) => {}
                (_, Some(assignment)) => names.push(&assignment.name),
                (Kind::Export(exported), _) if self.world == World::Closed => names.push(exported),
                (Kind::Include(_) | Kind::Load(_), _) => is_complete = false,
                _ => {}
            }
            line.each_expression(|expression, _| {
                expression.walk(&mut |part| {
                    let Part::Call(call) = part else { return };
                    match call.function {
                        Function::Foreach | Function::Let => names.push(&call.arguments[0]),
                        Function::Eval => is_complete = false,
                        _ => {}
                    }
                });
            });
        }
        let names: Vec<&str> = names.into_iter().map(Expression::literal).collect::<Option<_>>()?;
        is_complete.then(|| names.into_iter().flat_map(words).collect())
    }

    /// Whether make or a `call` may bind this name by the time that kept text is expanded.
    pub(super) fn is_bound_late(&self, name: &str) -> bool {
        self.is_late && (is_automatic(name) || name.parse::<u32>().is_ok())
    }
}

/// Whether expanding text can neither bind nor assign a variable by itself.
fn is_inert(text: &str) -> bool {
    use Function::{Foreach, Let, Shell, Wildcard};
    !parse_template(text).expression.calls(|function| {
        matches!(function, Foreach | Let)
            || !(function.is_pure() || matches!(function, Shell | Wildcard))
    })
}

/// Whether every `call` names a variable, and so runs only text that stands in the file.
fn calls_only_by_name(text: &Expression) -> bool {
    let mut is_plain = true;
    text.walk(&mut |part| match part {
        Part::Call(call) if call.function == Function::Call => {
            let name = call.arguments[0].literal().and_then(|name| words(name).next());
            is_plain &= name.is_some_and(|name| Function::named(name).is_none());
        }
        Part::Call(call) => is_plain &= call.function != Function::Guile,
        _ => {}
    });
    is_plain
}
