//! Running lines: everything but the tests and the assignments.

use std::ops::Range;

use super::value::Value;
use super::variables::{Body, Definition, Forgetting};
use super::{Evaluator, Outcome, World};
use crate::frontend::verdict::Verdict;
use crate::languages::make::outline;
use crate::languages::make::syntax::{
    Context, Expression, Kind, Line, Makefile, Part, Prefix, parse_alone, words,
};
use crate::text::limits;
use crate::text::source::Span;

/// The most files and bytes that the rules read through the includes of one script. Without a
/// bound, many modules that include one large file would cost the product of the two.
const MOST_INCLUDED: usize = 64;
const MOST_INCLUDED_BYTES: usize = 128 << 10;

struct Size(usize);

impl Evaluator<'_> {
    pub(super) fn run(&mut self, makefile: &Makefile, lines: Range<usize>) {
        let mut index = lines.start;
        while index < lines.end && !self.is_halted() {
            let line = &makefile.lines[index];
            if line.directive().is_some() {
                index = self.conditional(makefile, index);
                continue;
            }
            self.note_reached(index);
            match line.kind {
                Kind::Blank => {}
                Kind::Recipe(_) => self.note_recipe(index),
                _ => self.within_budget(line, |this| this.line(line)),
            }
            index += 1;
        }
    }

    fn note_recipe(&mut self, index: usize) {
        if self.is_in_script() && self.variables.path.context.may_be(Context::CLOSED) {
            self.facts.recipes_without_rule.push(index);
        }
    }

    pub(super) fn note_reached(&mut self, index: usize) {
        if self.is_in_script() {
            self.facts.reached.push(index);
        }
    }

    fn is_in_script(&self) -> bool {
        self.is_in_own_line() && self.reading.file.is_none()
    }

    /// Runs the work of one line with half of the steps that are left, so that one runaway
    /// expansion does not blind us to the rest of the file.
    pub(super) fn within_budget<T>(&mut self, line: &Line, work: impl FnOnce(&mut Self) -> T) -> T {
        if !self.is_in_own_line() {
            return work(self);
        }
        (self.steps_reserved, self.has_given_up) = (self.steps_left / 2, false);
        self.expects_effects = matches!(line.kind, Kind::Expansion(_));
        self.reads.clear();
        self.unknowns.clear();
        self.variables.line = self.place(line.span);
        let result = work(self);
        if self.has_given_up || self.is_in_doubt(line) {
            self.blur_calls(line);
        }
        result
    }

    /// Takes back what was found about the calls of a line that we did not follow to its end.
    fn blur_calls(&mut self, line: &Line) {
        line.each_expression(|expression, _| {
            expression.walk(&mut |part| {
                if let Part::Call(call) = part
                    && call.function.is_conditional()
                {
                    self.record(call.span, Outcome::new(Verdict::Unknown));
                }
            });
        });
    }

    fn line(&mut self, line: &Line) {
        let context = self.variables.path.context;
        if !line.is_prefixed || context.is_closed() {
            self.statement(line);
        } else if context != Context::OPEN {
            self.each_of([false, true], |this, is_recipe| {
                if !is_recipe {
                    this.statement(line);
                }
                Value::default()
            });
        }
        self.variables.path.context = context.after(line);
    }

    fn statement(&mut self, line: &Line) {
        match &line.kind {
            Kind::Blank | Kind::Recipe(_) | Kind::Directive(_) => {}
            Kind::Assignment(assignment) => self.assign(assignment, line.span),
            Kind::Rule(rule) => {
                // Make drops the rest of a rule that turns out to have no targets.
                let targets = self.expand(&rule.targets);
                if let Some(build) = self.build.as_mut().filter(|_| rule.assignment.is_none()) {
                    build.note_targets(&targets);
                }
                if targets.known_parts().contains(':') && rule.targets.literal().is_none() {
                    self.note_expanded_rule();
                }
                match targets.has_words() {
                    true => drop(self.expand(&rule.prerequisites)),
                    false => drop(self.maybe_expand(&rule.prerequisites)),
                }
                if let Some(assignment) = &rule.assignment {
                    self.assign_to_target(assignment);
                }
            }
            Kind::Expansion(text) => {
                if self.expand(text).known().is_none_or(|text| words(text).next().is_some()) {
                    self.note_expanded_rule();
                }
            }
            Kind::Vpath(text) => drop(self.expand(text)),
            Kind::Export(names) => self.export(names),
            Kind::Include(files) => self.include(files, line),
            Kind::Load(files) => {
                self.expand(files);
                self.variables.forget_all();
            }
            // In a fragment this may be a recipe line, under a prefix that its includer chose.
            Kind::Junk if self.world != World::Closed => {}
            Kind::Junk => drop(self.halt()),
        }
    }

    /// A rule that comes out of a value may give its target any variable.
    fn note_expanded_rule(&mut self) {
        if self.world.gives_verdicts() {
            self.target_names = None;
        }
    }

    /// `export` and `unexport` define each name that is unset, as empty.
    fn export(&mut self, names: &Expression) {
        let value = self.expand(names);

        // Make 4.4 takes `unexport X = 1` for an assignment, and 4.3 for three names.
        let Some(text) = value.known().filter(|text| !text.contains('=')) else {
            return self.variables.forget(Forgetting { is_plain: true, ..Forgetting::default() });
        };
        for name in words(text) {
            let slot = self.variables.get(name);
            if slot
                .definitions
                .iter()
                .all(|definition| matches!(definition.body, Body::Written { .. }))
            {
                continue;
            }
            let empty =
                Definition { body: self.simple_body(Value::default()), ..Definition::UNDEFINED };
            let fill = |old: &Definition| if old.body == Body::Undefined { empty } else { *old };
            self.variables.set(name, slot.definitions.iter().map(fill));
        }
    }

    fn include(&mut self, files: &Expression, line: &Line) {
        let value = self.expand(files);
        if self.build.is_some() {
            return self.follow_include(&value, line);
        }
        let Some(names) = value.known() else { return self.variables.forget_all() };
        for name in words(names) {
            // Make may look in other folders, or remake the file first, so no verdict rests on it.
            if self.world != World::Defaults || self.read_included(name, line.span).is_none() {
                self.variables.forget_all();
            }
        }
    }

    fn read_included(&mut self, name: &str, span: Span) -> Option<()> {
        if self.included.len() > MOST_INCLUDED || self.depth >= limits::INCLUDE_DEPTH {
            return None;
        }
        let path = outline::find_included(self.script, name)?;
        if self.included.contains(&path) {
            return None;
        }
        self.included.push(path.clone());
        let (project, mut source) = (self.script.project, None);
        let size = project.fact(&path, || {
            source = project.files.read(&path);
            Size(source.as_ref().map_or(0, |source| source.text.len()))
        });
        self.included_bytes =
            Some(self.included_bytes + size.0).filter(|&bytes| bytes <= MOST_INCLUDED_BYTES)?;
        let source = source.or_else(|| project.files.read(&path))?;
        self.steps_left += source.text.len();
        self.run_text(&source.text, span)
    }

    /// Reads the text of an `eval` or of an included file. Gives `None` if we cannot follow it.
    pub(super) fn run_text(&mut self, text: &str, span: Span) -> Option<()> {
        let makefile = parse_alone(text, Prefix::TAB).ok()?;
        let has_own_prefix = makefile.prefix.is_some() || !self.makefile.other_prefixes.is_empty();
        if makefile.doubt.is_some() || makefile.first_error().is_some() || has_own_prefix {
            return None;
        }
        let site = self.place(span);
        let outer = self.site.replace(site);
        let context = std::mem::replace(&mut self.variables.path.context, Context::CLOSED);
        self.depth += 1;
        self.define_posix_defaults(&makefile);
        self.run(&makefile, 0..makefile.lines.len());
        self.depth -= 1;
        (self.site, self.variables.path.context) = (outer, context);
        Some(())
    }
}
