//! The variables that targets and recipes set, after make has decided every directive.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Analysis, is_identifier, occurrences};
use crate::languages::make::outline::names::{assigned_by_eval, assigned_name};
use crate::languages::make::syntax::{
    Expression, Function, Kind, Line, Operator, Part, trim, words,
};
use crate::text::source::Span;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::languages::make) enum Setter {
    Target,
    Eval,
    Shell,
}

#[derive(Default)]
pub(in crate::languages::make) struct LateAssignments<'a> {
    /// The first that sets each name.
    first: FxHashMap<&'a str, (Span, Setter)>,
    target_values: FxHashSet<(&'a str, &'a str)>,
    /// The offset of each rule line, in order.
    rules: Vec<usize>,
    /// The names on the command line of a sub-make, which reads the file again with them set.
    passed_on: FxHashSet<&'a str>,
    exported: FxHashSet<&'a str>,
    exports_all: bool,
    has_sub_make: bool,
    /// The offset of the first line that may assign variables out of sight.
    first_hidden: Option<usize>,
}

impl<'a> LateAssignments<'a> {
    pub fn of(analysis: &Analysis<'a>) -> Self {
        let mut late = Self { has_sub_make: analysis.usage("MAKE").is_some(), ..Self::default() };
        for line in &analysis.makefile.lines {
            let assignment = line.assignment().filter(|it| it.is_exported);
            late.exported.extend(assignment.and_then(|it| it.name.literal()));
            match &line.kind {
                Kind::Recipe(recipe) => late.add_recipe(analysis, recipe),
                Kind::Rule(rule) => {
                    late.exports_all |= rule.targets.literal() == Some(".EXPORT_ALL_VARIABLES");
                    late.add_rule(line);
                    late.add_recipe(analysis, &rule.recipe);
                }
                Kind::Export(names) => {
                    late.exports_all |= names.parts.is_empty();
                    late.exported.extend(names.texts().flat_map(words));
                }
                Kind::Expansion(text) if !may_assign(text) => {}
                Kind::Include(_) | Kind::Expansion(_) => {
                    late.first_hidden.get_or_insert(line.span.start);
                }
                _ => {}
            }
        }
        late
    }

    fn add_rule(&mut self, line: &'a Line) {
        self.rules.push(line.span.start);
        if let Some(assignment) = line.assignment()
            && matches!(assignment.operator, Operator::Recursive | Operator::Simple)
            && let Some(name) = assignment.name.literal()
        {
            self.first.entry(name).or_insert((line.span, Setter::Target));
            self.target_values.insert((name, trim(&assignment.value.text)));
        }
    }

    fn add_recipe(&mut self, analysis: &Analysis<'a>, recipe: &'a Expression) {
        for (name, span) in assigned_by_eval(recipe) {
            self.first.entry(name).or_insert((span, Setter::Eval));
        }
        if runs_make(recipe) {
            let arguments = recipe.texts().flat_map(words).map(|it| it.trim_start_matches('@'));
            self.passed_on.extend(arguments.filter_map(assigned_name));
            self.has_sub_make = true;
            return;
        }
        let command = recipe.leading_text().trim_start_matches(['@', '-']);
        // `V=$(V) ./run` only hands make's own variable to a program.
        let is_new = |name: &&str| occurrences(name, recipe.span.of(analysis.text)) == 1;
        if let Some(name) = assigned_name(command).filter(|it| is_identifier(it)).filter(is_new) {
            self.first.entry(name).or_insert((recipe.span, Setter::Shell));
        }
    }

    /// The late assignment that the author of a directive at this offset may have counted on.
    pub fn before(&self, name: &str, offset: usize) -> Option<(Span, Setter)> {
        let &(place, setter) = self.first.get(name).filter(|_| !self.is_passed_on(name))?;
        let rule_of = |offset| self.rules.partition_point(|&rule| rule <= offset);
        let is_counted_on = match setter {
            Setter::Target => true,
            // `ifndef X` around a recipe's `$(eval X = ...)` gives a default, and works.
            Setter::Eval => place.start < offset,
            Setter::Shell => place.start < offset && rule_of(place.start) == rule_of(offset),
        };
        is_counted_on.then_some((place, setter))
    }

    pub fn gives_a_target(&self, name: &str, value: &str) -> bool {
        self.target_values.contains(&(name, value))
    }

    /// Whether a make above, or a line above this offset, may have set a variable out of sight.
    pub fn may_come_from_elsewhere(&self, name: &str, offset: usize) -> bool {
        self.is_passed_on(name)
            || self.is_exported(name)
            || self.first.contains_key(name)
            || self.first_hidden.is_some_and(|hidden| hidden < offset)
    }

    fn is_passed_on(&self, name: &str) -> bool {
        self.passed_on.contains(name) || (self.has_sub_make && self.is_exported(name))
    }

    pub fn is_exported(&self, name: &str) -> bool {
        self.exports_all || self.exported.contains(name)
    }
}

fn may_assign(text: &Expression) -> bool {
    use Function::{Error, Info, Warning};
    !text.call().is_some_and(|call| matches!(call.function, Error | Info | Warning))
}

fn runs_make(recipe: &Expression) -> bool {
    recipe.parts.iter().any(|part| match part {
        Part::Reference(reference) => reference.variable() == Some("MAKE"),
        part => part
            .text()
            .is_some_and(|text| words(text).any(|word| word.trim_start_matches('@') == "make")),
    })
}
