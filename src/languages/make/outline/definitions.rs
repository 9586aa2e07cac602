//! What a makefile defines, in the detail that the Make rules need of the files around one.

use rustc_hash::{FxHashMap, FxHashSet};

use super::names::{assigned_by_eval, assigned_name, may_hold_quote};
use crate::languages::make::syntax::{
    Assignment, Expression, Form, Kind, Makefile, Operator, Part, trim, words,
};
use crate::project::kconfig::USUAL_PREFIX;

/// What a file defines, for its own rules and for those of its relatives.
#[derive(Default)]
pub(in crate::languages::make) struct Definitions {
    /// The names that are assigned outside recipes and for every target, in templates too.
    pub global: FxHashSet<Box<str>>,
    /// The names whose value may hold a quote.
    pub quoted: FxHashSet<Box<str>>,
    /// The single words that each name is set to.
    pub words: FxHashMap<Box<str>, Vec<Box<str>>>,
    /// The names that are compared with `1`.
    pub compared_with_one: FxHashSet<Box<str>>,
    /// The names that are set to references with blanks between them, each with those references.
    pub joined: FxHashMap<Box<str>, Vec<Box<str>>>,
    /// The names that are given a literal word outside any conditional.
    pub filled: FxHashSet<Box<str>>,
    /// The literal start and end of each computed name that is assigned.
    patterns: FxHashSet<(Box<str>, Box<str>)>,
    /// Whether it passes `-R` to make, which removes the built-in variables.
    pub drops_built_ins: bool,
    /// Whether it includes a Kconfig file, whose strings keep their quotes.
    pub reads_kconfig: bool,
    /// Whether it has `.ONESHELL`, or a `SHELL` that is no shell.
    pub has_other_recipes: bool,
}

impl Definitions {
    pub fn of(makefile: &Makefile) -> Self {
        let mut definitions = Self::default();
        for line in &makefile.lines {
            match &line.kind {
                Kind::Assignment(assignment) => {
                    definitions.add(assignment);
                    let is_filled = line.depth == 0 && assignment.value.expression.has_words();
                    definitions
                        .filled
                        .extend(assignment.name.literal().filter(|_| is_filled).map(Box::from));
                }
                Kind::Export(names) => {
                    definitions.global.extend(names.texts().flat_map(words).map(Box::from))
                }
                Kind::Directive(directive) => {
                    if let Some(Form::Equal { left, right, .. }) =
                        directive.test.as_ref().map(|it| &it.form)
                    {
                        let sides = [(left, right), (right, left)].into_iter();
                        let names = sides.filter_map(|(side, other)| {
                            side.variable().filter(|_| other.literal() == Some("1"))
                        });
                        definitions.compared_with_one.extend(names.map(Box::from));
                    }
                }
                Kind::Rule(rule) => {
                    definitions.has_other_recipes |= rule.targets.literal() == Some(".ONESHELL");
                }
                Kind::Include(files) => {
                    let is_kconfig =
                        |name: &str| name.ends_with(".config") || name.ends_with("auto.conf");
                    definitions.reads_kconfig |= files.texts().flat_map(words).any(is_kconfig);
                }
                _ => {}
            }
            if let Some(it) = line.assignment().filter(|it| it.name.literal() == Some("SHELL")) {
                definitions.has_other_recipes |= !it.value.text.contains("sh");
            }
            line.each_expression(|expression, is_kept| {
                let is_recipe = is_kept && line.assignment().is_none();
                if !is_recipe {
                    definitions
                        .global
                        .extend(assigned_by_eval(expression).map(|(name, _)| name.into()));
                }
            });
        }
        definitions
    }

    fn add(&mut self, assignment: &Assignment) {
        let value = &assignment.value;
        if assignment.is_define {
            self.global.extend(value.text.lines().filter_map(assigned_name).map(Box::from));
        }
        let Some(name) = assignment.name.literal() else {
            let (head, tail) = (assignment.name.leading_text(), assignment.name.trailing_text());
            if head.len() + tail.len() > 0 {
                self.patterns.insert((head.into(), tail.into()));
            }
            return;
        };
        if !self.global.contains(name) {
            self.global.insert(name.into());
        }
        if assignment.operator != Operator::Append {
            let word = value.expression.literal().map(trim).filter(|it| words(it).count() == 1);
            word.inspect(|word| self.words.entry(name.into()).or_default().push((*word).into()));
            if let Some(parts) = joined_variables(&value.expression) {
                self.joined
                    .entry(name.into())
                    .or_default()
                    .extend(parts.into_iter().map(Box::from));
            }
        }
        let runs_program = assignment.operator == Operator::Shell;
        // Kconfig writes its strings with their quotes.
        let copies_symbol = value.expression.variable().is_some_and(|it| it.contains(USUAL_PREFIX));
        if may_hold_quote(&value.expression) || runs_program || copies_symbol {
            self.quoted.insert(name.into());
        }
        let drops = |word: &str| {
            word == "--no-builtin-variables" || (!word.starts_with("--") && word.contains('R'))
        };
        self.drops_built_ins |= name.ends_with("MAKEFLAGS") && words(&value.text).any(drops);
    }

    /// Adds what another file defines.
    pub fn absorb(&mut self, other: &Self) {
        self.global.extend(other.global.iter().cloned());
        self.quoted.extend(other.quoted.iter().cloned());
        self.compared_with_one.extend(other.compared_with_one.iter().cloned());
        self.filled.extend(other.filled.iter().cloned());
        self.patterns.extend(other.patterns.iter().cloned());
        for (own, others) in [(&mut self.words, &other.words), (&mut self.joined, &other.joined)] {
            for (name, values) in others {
                own.entry(name.clone()).or_default().extend_from_slice(values);
            }
        }
        self.drops_built_ins |= other.drops_built_ins;
        self.reads_kconfig |= other.reads_kconfig;
        self.has_other_recipes |= other.has_other_recipes;
    }

    pub fn may_define(&self, name: &str) -> bool {
        self.global.contains(name)
            || self
                .patterns
                .iter()
                .any(|(head, tail)| name.starts_with(&**head) && name.ends_with(&**tail))
    }
}

/// The variables of a value that is two or more references, with blanks between them.
fn joined_variables(value: &Expression) -> Option<Vec<&str>> {
    if value.parts.len() < 3 || value.has_words() || value.texts().next().is_none() {
        return None;
    }
    let references = value.parts.iter().filter(|part| part.text().is_none());
    let names = references.map(|part| match part {
        Part::Reference(reference) => reference.variable(),
        _ => None,
    });
    names.collect::<Option<Vec<_>>>().filter(|names| names.len() > 1)
}
