//! Which variables a file names, and in what ways.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::languages::make::syntax::{
    Assignment, Expression, Form, Function, Kind, Line, Makefile, Operator, Part, is_space, trim,
    words,
};
use crate::text::source::Span;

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
        if may_hold_quote(&value.expression) || runs_program {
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

/// Whether text is a `subst` that takes out every quote.
fn removes_quotes(expression: &Expression) -> bool {
    expression.call().is_some_and(|call| match (call.function, call.arguments.as_slice()) {
        (Function::Strip, [inner]) => removes_quotes(inner),
        (Function::Subst, [from, to, _]) => from.literal() == Some("\"") && to.parts.is_empty(),
        _ => false,
    })
}

/// Whether text has a quote in it, or runs a program that may print one.
pub(in crate::languages::make) fn may_hold_quote(expression: &Expression) -> bool {
    if removes_quotes(expression) {
        return false;
    }
    const PLAIN_PROGRAMS: &str =
        "uname arch id whoami hostname which command getconf nproc pwd basename dirname expr test";
    const PLAIN_IN_GIT: [&str; 4] = ["rev-parse", "describe", "branch", "symbolic-ref"];
    let mut found = false;
    expression.walk(&mut |part| match part {
        Part::Text(text, _) => found |= text.contains(['"', '\'']),
        Part::Call(call) if matches!(call.function, Function::Shell | Function::File) => {
            let mut command = words(call.arguments[0].leading_text());
            found |= match command.next().unwrap_or_default() {
                "git" => !command.next().is_some_and(|word| PLAIN_IN_GIT.contains(&word)),
                program => !words(PLAIN_PROGRAMS).any(|plain| plain == program),
            };
        }
        _ => {}
    });
    found
}

/// Whether a name has no small letters, as those of variables seldom have.
pub(in crate::languages::make) fn is_shouted(name: &str) -> bool {
    name.len() > 1 && !name.contains(|letter: char| letter.is_ascii_lowercase())
}

/// The name that a line of text starts by assigning.
pub(in crate::languages::make) fn assigned_name(line: &str) -> Option<&str> {
    let (before, _) = line.split_once('=')?;
    let mut names = words(before.trim_end_matches([':', '+', '?', '!']))
        .skip_while(|word| matches!(*word, "override" | "export" | "private"));
    names.next().filter(|name| names.next().is_none() && !name.contains(['$', ':']))
}

/// The literal names that `$(eval NAME = ...)` assigns, each with its call.
pub(in crate::languages::make) fn assigned_by_eval(
    expression: &Expression,
) -> impl Iterator<Item = (&str, Span)> {
    let mut found = Vec::new();
    expression.walk(&mut |part| {
        if let Part::Call(call) = part
            && call.function == Function::Eval
        {
            found.extend(
                assigned_name(call.arguments[0].leading_text()).map(|name| (name, call.span)),
            );
        }
    });
    found.into_iter()
}

/// How one file uses one name.
#[derive(Default)]
pub(in crate::languages::make) struct Usage<'a> {
    /// The offsets of its references and `ifdef`s, in order.
    pub mentions: Vec<usize>,
    /// How many of those are in the test of a directive.
    pub tests: usize,
    /// The lines that assign it, globally or for a target.
    pub assignments: Vec<&'a Line>,
    /// Whether `foreach` or `let` binds it.
    pub is_bound: bool,
    /// Whether its value is used as the name of another variable.
    pub holds_name: bool,
    /// Whether `$(value)` reads it, so that its text may be anything.
    pub is_read_raw: bool,
    /// Whether its expansion is the whole text of an `$(eval)`.
    pub is_evaluated: bool,
}

impl Usage<'_> {
    pub fn is_mentioned_in(&self, span: Span) -> bool {
        let first = self.mentions.partition_point(|&offset| offset < span.start);
        self.mentions.get(first).is_some_and(|&offset| offset < span.end)
    }

    pub fn is_assigned_in(&self, span: Span) -> bool {
        let first = self.assignments.partition_point(|line| line.span.start < span.start);
        self.assignments.get(first).is_some_and(|line| line.span.start < span.end)
    }
}

pub(in crate::languages::make) type Usages<'a> = FxHashMap<&'a str, Usage<'a>>;

pub(in crate::languages::make) fn usages(makefile: &Makefile) -> Usages<'_> {
    let mut usages = Usages::default();
    for line in &makefile.lines {
        let test = line.directive().and_then(|directive| directive.test.as_ref());
        if let Some(Form::Defined(name)) = test.map(|test| &test.form)
            && let Some(literal) = name.literal()
        {
            mention(&mut usages, literal, name.span, true);
        }
        if let Some(assignment) = line.assignment() {
            match assignment.name.literal() {
                Some(name) => usages.entry(name).or_default().assignments.push(line),
                None => note_name(&mut usages, &assignment.name),
            }
        }
        line.each_expression(|expression, _| {
            expression.walk(&mut |part| note_part(&mut usages, part, test.is_some()));
        });
    }
    usages
}

fn note_part<'a>(usages: &mut Usages<'a>, part: &'a Part, is_test: bool) {
    match part {
        Part::Reference(reference) => match reference.variable() {
            Some(name) => mention(usages, name, reference.span, is_test),
            None => note_name(usages, &reference.name),
        },
        Part::Call(call) => {
            let first = &call.arguments[0];
            if call.function == Function::Call {
                // As in `$(call add_define,DEBUG)`, which reads the variable by its name.
                for argument in &call.arguments[1..] {
                    let name = argument.literal().map(trim).filter(|name| is_shouted(name));
                    name.inspect(|name| mention(usages, name, call.span, false));
                }
            }
            match (call.function, first.literal()) {
                (Function::Foreach | Function::Let, Some(names)) => {
                    words(names).for_each(|name| usages.entry(name).or_default().is_bound = true);
                }
                (Function::Value, Some(name)) => usages.entry(name).or_default().is_read_raw = true,
                (Function::Call | Function::Origin | Function::Flavor, Some(name)) => {
                    mention(usages, trim(name), call.span, is_test);
                }
                (Function::Value | Function::Call | Function::Origin | Function::Flavor, None) => {
                    note_name(usages, first);
                }
                (Function::Eval, _) => {
                    if let Some(name) = sole_variable(first, is_space) {
                        usages.entry(name).or_default().is_evaluated = true;
                    }
                }
                _ => {}
            }
        }
        _ => {}
    }
}

/// The variable that text expands, if it is one reference or `call` and otherwise filler.
pub(in crate::languages::make) fn sole_variable(
    text: &Expression,
    is_filler: fn(char) -> bool,
) -> Option<&str> {
    let is_filler = |text: &str| text.chars().all(is_filler);
    let mut parts = text.parts.iter().filter(|part| !part.text().is_some_and(is_filler));
    match parts.next().filter(|_| parts.next().is_none())? {
        Part::Reference(reference) => reference.variable(),
        Part::Call(call) if call.function == Function::Call => {
            call.arguments[0].literal().map(trim)
        }
        _ => None,
    }
}

fn mention<'a>(usages: &mut Usages<'a>, name: &'a str, span: Span, is_test: bool) {
    let usage = usages.entry(name).or_default();
    usage.mentions.push(span.start);
    usage.tests += usize::from(is_test);
}

fn note_name<'a>(usages: &mut Usages<'a>, name: &'a Expression) {
    if let Some(holder) = name.variable() {
        usages.entry(holder).or_default().holds_name = true;
    }
}
