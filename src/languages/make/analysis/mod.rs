//! What the rules can ask about one file. Each answer is worked out when it is first needed.

mod blanks;
pub(super) mod commands;
mod indentation;
pub(super) mod late_assignments;
pub(super) mod neighbours;
mod repository;
mod shortcuts;
pub(super) mod spelling;
mod stakes;
pub(super) mod symbols;

use std::cell::{OnceCell, RefCell};
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::eval::{self, Case, Facts, Outcome, Subject, World};
use super::outline::definitions::Definitions;
use super::outline::household::Household;
use super::outline::names::{self, Usage, Usages};
use super::syntax::{
    Assignment, Call, Directive, Expression, Form, Function, Kind, Line, Makefile, Operator, Part,
    Reference, Role, Test, trim,
};
use crate::frontend::Script;
use crate::project::model::Model;
use crate::project::typos::Proofreader;
use crate::text::limits::Searches;
use crate::text::source::Span;

/// The most tests around a line that are looked at, which keeps one question short.
const MOST_GUARDS: usize = 32;

pub(in crate::languages::make) struct Analysis<'a> {
    pub script: Script<'a>,
    pub text: &'a str,
    pub makefile: &'a Makefile,
    pub tests: Vec<Tested<'a>>,
    pub calls: Vec<(&'a Line, &'a Call)>,
    pub references: Vec<(&'a Line, &'a Reference)>,
    pub searches: Searches,
    given_values: RefCell<FxHashMap<String, FxHashSet<&'a str>>>,
    is_self_contained: OnceCell<bool>,
    indent_width: OnceCell<usize>,
    verdicts: OnceCell<Facts>,
    defaults: OnceCell<Facts>,
    usages: OnceCell<Usages<'a>>,
    tested_names: OnceCell<Vec<symbols::TestedName<'a>>>,
    households: OnceCell<Vec<Arc<Household>>>,
    model: OnceCell<Option<Model<'a>>>,
    proofreader: OnceCell<Proofreader<'a>>,
    own_definitions: OnceCell<Definitions>,
    reach: OnceCell<shortcuts::Reach>,
}

/// A directive with a test.
#[derive(Clone, Copy)]
pub(in crate::languages::make) struct Tested<'a> {
    pub index: usize,
    pub line: &'a Line,
    pub directive: &'a Directive,
    pub test: &'a Test,
}

/// An `ifeq` or `ifneq`.
#[derive(Clone, Copy)]
pub(in crate::languages::make) struct Comparison<'a> {
    pub test: &'a Test,
    pub left: &'a Expression,
    pub right: &'a Expression,
    pub is_quoted: bool,
}

impl<'a> Analysis<'a> {
    pub fn new(script: Script<'a>, makefile: &'a Makefile) -> Self {
        let mut analysis = Self {
            script,
            text: &script.source.text,
            makefile,
            tests: Vec::new(),
            calls: Vec::new(),
            references: Vec::new(),
            indent_width: OnceCell::new(),
            verdicts: OnceCell::new(),
            defaults: OnceCell::new(),
            usages: OnceCell::new(),
            tested_names: OnceCell::new(),
            households: OnceCell::new(),
            searches: Searches::of(&script.source.text),
            given_values: RefCell::default(),
            is_self_contained: OnceCell::new(),
            model: OnceCell::new(),
            proofreader: OnceCell::new(),
            own_definitions: OnceCell::new(),
            reach: OnceCell::new(),
        };
        for (index, line) in makefile.lines.iter().enumerate() {
            if let Some(directive) = line.directive() {
                let tested = |test| Tested { index, line, directive, test };
                analysis.tests.extend(directive.test.as_ref().map(tested));
            }
            if analysis.is_foreign_text(line) {
                continue;
            }
            line.each_expression(|expression, _| {
                expression.walk(&mut |part| match part {
                    Part::Call(call) => analysis.calls.push((line, call)),
                    Part::Reference(reference) => analysis.references.push((line, reference)),
                    _ => {}
                });
            });
        }
        analysis
    }

    /// Whether a line holds text that is not meant for make: a shell comment, or a `define`
    /// that `$(value)` reads.
    fn is_foreign_text(&self, line: &Line) -> bool {
        match &line.kind {
            Kind::Recipe(command) => {
                command.leading_text().trim_start_matches(['@', ' ']).starts_with('#')
            }
            Kind::Assignment(assignment) if assignment.is_define => assignment
                .name
                .literal()
                .and_then(|name| self.usage(name))
                .is_some_and(|it| it.is_read_raw),
            _ => false,
        }
    }

    pub fn comparisons(&self) -> impl Iterator<Item = Comparison<'a>> {
        self.tests.iter().filter_map(|tested| Comparison::of(tested.test))
    }

    pub fn defines(&self) -> impl Iterator<Item = &'a Assignment> {
        self.makefile.lines.iter().filter_map(Line::assignment).filter(|it| it.is_define)
    }

    /// Each `ifdef` and `ifndef`, with its operand.
    pub fn definedness_tests(&self) -> impl Iterator<Item = (Tested<'a>, &'a Expression)> {
        self.tests.iter().filter_map(|tested| match &tested.test.form {
            Form::Defined(name) => Some((*tested, name)),
            _ => None,
        })
    }

    /// What holds in every run.
    pub fn verdicts(&self) -> &Facts {
        self.verdicts.get_or_init(|| eval::evaluate(self.script, self.makefile, World::Steady))
    }

    /// What can happen with the values that the project itself gives.
    pub fn defaults(&self) -> &Facts {
        self.defaults.get_or_init(|| eval::evaluate(self.script, self.makefile, World::Defaults))
    }

    /// The value of a test that is the same in every run, and how that comes.
    pub fn constant(&self, test: &Test) -> Option<(bool, &Outcome)> {
        if self.is_plainly_open(test) {
            return None;
        }
        let outcome = self.verdicts().of_test(test)?;
        Some((outcome.truth()?, outcome))
    }

    /// What the project's own assignments say about the variable of an `ifdef`.
    pub fn subject(&self, test: &Test) -> Option<&Subject> {
        if self.has_no_own_value(test) {
            return None;
        }
        self.defaults().of_test(test)?.subject.as_ref()
    }

    /// What one operand and the other can be together, with the project's own values.
    pub fn cases(
        &self,
        comparison: Comparison<'_>,
        operand: &Expression,
    ) -> impl Iterator<Item = (&Case, &Case)> + Clone {
        let is_left = std::ptr::eq(operand, comparison.left);
        let test = Some(comparison.test).filter(|it| !self.has_no_own_value(it));
        let outcome = test.and_then(|it| self.defaults().of_test(it));
        let pairs = outcome.into_iter().flat_map(|it| &it.pairs);
        pairs.map(move |(left, right)| if is_left { (left, right) } else { (right, left) })
    }

    /// The text from the end of a directive to the end of its branch.
    pub fn branch(&self, tested: Tested<'_>) -> Span {
        let end = self.makefile.lines.get(tested.directive.next);
        Span::new(tested.line.span.end, end.map_or(self.text.len(), |line| line.span.start))
    }

    /// The text of a directive's branch and of the one after it.
    pub fn both_branches(&self, tested: Tested<'_>) -> Span {
        let next =
            self.makefile.branches(tested.index).nth(1).filter(|(_, it)| it.role == Role::Else);
        let end = next.and_then(|(_, directive)| self.makefile.lines.get(directive.next));
        self.branch(tested).to(end.map_or(self.branch(tested), |line| Span::at(line.span.start)))
    }

    /// Whether a directive's branch only prints a message or stops make.
    pub fn is_safeguard(&self, tested: Tested<'_>) -> bool {
        let body = self.makefile.bodies(tested.index).next().flatten();
        body.is_some_and(|it| it.of(self.text).contains("$(") && self.makefile.only_complains(it))
    }

    /// Whether a negated test starts its branch with `$(error)`, as `ifndef X` does to demand `X`.
    pub fn is_demand(&self, tested: Tested<'_>) -> bool {
        tested.test.is_negated && trim(self.branch(tested).of(self.text)).starts_with("$(error ")
    }

    /// Whether a test has one branch and no `else`.
    pub fn is_lone(&self, tested: Tested<'_>) -> bool {
        let next = self.makefile.lines.get(tested.directive.next).and_then(Line::directive);
        next.is_some_and(|it| it.role == Role::End)
    }

    /// The variable that a test finds unset, and the one that it then sets, if it does no more.
    pub fn default_under(&self, tested: Tested<'a>) -> Option<(&'a str, &'a str)> {
        let unset = match &tested.test.form {
            Form::Defined(name) => name.literal().filter(|_| tested.test.is_negated)?,
            _ => match Comparison::of(tested.test)?.variable_and_text()? {
                (name, "") if !tested.test.is_negated => name,
                _ => return None,
            },
        };
        let (body, Role::End) = self.makefile.lone_line_after(tested.index)? else { return None };
        let assignment = body.assignment().filter(|it| it.operator != Operator::Append)?;
        Some((unset, assignment.name.literal()?))
    }

    /// Whether a test above a place lets a variable through with some word, and gives it another value.
    pub fn replaces_above(&self, name: &str, word: &str, place: Span) -> bool {
        const MOST_MENTIONS: usize = 64;
        let Some(usage) = self.usage(name) else { return false };
        let above = &usage.mentions[..usage.mentions.partition_point(|&it| it < place.start)];
        let mut tests = above.iter().rev().take(MOST_MENTIONS).filter_map(|&it| self.test_at(it));
        tests.any(|tested| {
            let compared = Comparison::of(tested.test).and_then(Comparison::variable_and_text);
            let lets_through =
                |(own, text)| own == name && (text == word) != tested.test.is_negated;
            compared.is_some_and(lets_through) && {
                let branch = self.branch(tested);
                branch.end <= place.start
                    && usage.is_assigned_in(branch)
                    && !branch.of(self.text).split_ascii_whitespace().any(|it| it == word)
            }
        })
    }

    /// The directive whose line holds an offset.
    pub fn test_at(&self, offset: usize) -> Option<Tested<'a>> {
        let index = self.tests.partition_point(|tested| tested.line.span.end < offset);
        self.tests.get(index).copied().filter(|tested| tested.line.span.start <= offset)
    }

    /// The spaces by which the file first indents a branch.
    pub fn indent_width(&self) -> usize {
        let spaces = |line: &Line| {
            let indentation = line.indentation(self.text).of(self.text);
            (!indentation.contains('\t')).then_some(indentation.len())
        };
        let step =
            |pair: &[Line]| spaces(&pair[1])?.checked_sub(spaces(&pair[0])?).filter(|it| *it > 0);
        let openings = self.makefile.lines.windows(2).filter(|pair| pair[1].depth > pair[0].depth);
        *self.indent_width.get_or_init(|| openings.clone().find_map(step).unwrap_or(2))
    }

    pub fn usage(&self, name: &str) -> Option<&Usage<'a>> {
        self.usages.get_or_init(|| names::usages(self.makefile)).get(name)
    }

    /// Each name that the file assigns or reads, in no order.
    pub fn used_names(&self) -> Vec<&str> {
        self.usages.get_or_init(|| names::usages(self.makefile)).keys().copied().collect()
    }

    /// Whether some text reads a variable, be it through others that this file assigns.
    pub fn depends_on(&self, text: Span, name: &str) -> bool {
        /// The most variables that are followed, which keeps one question short.
        const MOST_CARRIERS: usize = 32;
        let mut carriers = vec![name];
        let mut next = 0;
        while let Some(carrier) = carriers.get(next) {
            next += 1;
            let Some(usage) = self.usage(carrier) else { continue };
            if usage.is_mentioned_in(text) {
                return true;
            }
            for &offset in usage.mentions.iter().take(MOST_CARRIERS) {
                let line = &self.makefile.lines[self.makefile.index_at(offset)];
                let assigned = line.assignment().and_then(|it| it.name.literal());
                let is_new =
                    |name: &&str| carriers.len() < MOST_CARRIERS && !carriers.contains(name);
                carriers.extend(assigned.filter(is_new));
            }
        }
        false
    }

    /// Whether a variable gets its value from make, the environment or the user's own word.
    pub fn is_external(&self, name: &str) -> bool {
        const CUSTOMARY: &str = "HOME USER PWD OS TERM LANG TMPDIR DISPLAY CI V O DESTDIR PREFIX \
            CFLAGS CXXFLAGS CPPFLAGS LDFLAGS LDLIBS ASFLAGS FFLAGS LFLAGS YFLAGS ARCH \
            CROSS_COMPILE DEB_BUILD_OPTIONS DEB_BUILD_PROFILES COMSPEC ComSpec MSYSTEM";
        eval::is_built_in(name)
            || CUSTOMARY.as_bytes().split(|&byte| byte == b' ').any(|it| it == name.as_bytes())
            || self.script.settings.external_variables.contains(name)
    }
}

impl<'a> Tested<'a> {
    /// The variables that the test names or refers to, each with its place.
    pub fn names(self) -> Vec<(&'a str, Span)> {
        let mut names = Vec::new();
        if let Form::Defined(name) = &self.test.form {
            names.extend(name.literal().map(|literal| (literal, name.span)));
        }
        for operand in self.test.operands() {
            operand.walk(&mut |part| {
                if let Part::Reference(reference) = part {
                    names.extend(reference.variable().map(|name| (name, reference.span)));
                }
            });
        }
        names
    }
}

impl<'a> Comparison<'a> {
    pub fn of(test: &'a Test) -> Option<Self> {
        let Form::Equal { left, right, is_quoted } = &test.form else { return None };
        Some(Self { test, left, right, is_quoted: *is_quoted })
    }

    /// Each operand with the other one.
    pub fn sides(self) -> [(&'a Expression, &'a Expression); 2] {
        [(self.left, self.right), (self.right, self.left)]
    }

    /// The variable and the text, if the test is `ifeq ($(NAME),text)` or its mirror image.
    pub fn variable_and_text(self) -> Option<(&'a str, &'a str)> {
        self.sides().into_iter().find_map(|(side, other)| {
            let stripped = side.call().filter(|call| call.function == Function::Strip);
            stripped.map_or(side, |call| &call.arguments[0]).variable().zip(other.literal())
        })
    }

    /// What the test comes to when its operands are never equal.
    pub fn when_unequal(self) -> bool {
        self.test.is_negated
    }
}

/// How often a name stands in text as a whole word.
pub(in crate::languages::make) fn occurrences(name: &str, text: &str) -> usize {
    let is_in_name = |character: char| character.is_ascii_alphanumeric() || character == '_';
    let is_whole = |&start: &usize| {
        !text[..start].ends_with(is_in_name) && !text[start + name.len()..].starts_with(is_in_name)
    };
    let starts = memchr::memmem::find_iter(text.as_bytes(), name);
    starts.filter(|&start| text.is_char_boundary(start)).filter(is_whole).count()
}

/// Whether the parentheses in text pair up.
pub(in crate::languages::make) fn is_balanced(text: &str) -> bool {
    let depth = text.bytes().try_fold(0_usize, |depth, byte| match byte {
        b'(' => Some(depth + 1),
        b')' => depth.checked_sub(1),
        _ => Some(depth),
    });
    depth == Some(0)
}

/// Whether text is letters, digits and underscores, and does not start with a digit.
pub(in crate::languages::make) fn is_identifier(text: &str) -> bool {
    text.starts_with(|first: char| !first.is_ascii_digit())
        && text.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
}

/// Whether text is a word for "no", which to make is as true as any other.
pub(in crate::languages::make) fn means_no(text: &str) -> bool {
    ["0", "n", "no", "off", "false"].iter().any(|word| text.eq_ignore_ascii_case(word))
}

/// Whether text is a number or a word for "yes" or "no", as a switch in the source is written.
pub(in crate::languages::make) fn is_switch_word(text: &str) -> bool {
    let means_yes = ["y", "yes", "on", "true"].iter().any(|word| text.eq_ignore_ascii_case(word));
    means_yes || means_no(text) || text.bytes().all(|byte| byte.is_ascii_digit())
}
