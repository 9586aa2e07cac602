//! Assignments, and which of them beats which.

use std::rc::Rc;

use super::symbols::{Key, Shape};
use super::value::Value;
use super::variables::{Body, Definition, Forgetting, Origin, Slot};
use super::{Evaluator, World};
use crate::languages::make::builtins::variables::{POSIX_DEFAULTS, holds_options, is_volatile};
use crate::languages::make::syntax::{
    Assignment, Expression, Function, Makefile, Operator, Part, Template, is_space, parse_template,
    trim, words,
};
use crate::text::source::Span;

/// One assignment's share of a variable's text. Appending adds a chunk and copies nothing.
pub(super) struct Chunk {
    pub previous: Option<usize>,
    pub joint: Joint,
    pub content: Content,
    /// Whether this chunk or an earlier one holds a reference that is still to be expanded.
    pub has_references: bool,
}

/// What stands between a chunk and the one before it.
#[derive(Clone, Copy)]
pub(super) enum Joint {
    Space(Span),
    /// A space, unless one of the two is empty.
    Unknown,
}

#[derive(Clone)]
pub(super) enum Content {
    Expanded(Rc<Value>),
    /// Text to expand at each use, the `eval` or `include` that it came from, and its file's base.
    Kept(Rc<Template>, Option<Span>, usize),
}

impl Evaluator<'_> {
    pub(super) fn define_command_line(&mut self) {
        if self.world == World::Defaults {
            return;
        }
        for (name, text) in &self.script.settings.defines {
            // Beyond ASCII, the characters of a Latin-1 file stand for other bytes than ours.
            let is_comparable = text.is_ascii() || !self.script.source.is_latin1();
            let body = if is_comparable { self.parsed_body(text) } else { Body::Unknown };
            self.variables
                .set(name, [Definition { body, origin: Origin::CommandLine, place: None }]);
            self.programs_assign |= self.keeps_eval && text.contains("eval");
        }
        // `-D X+=1`, `-D $(X)=1` and `-D MAKEFILES=a.mk` do more than to give a name its value.
        let is_plain = |name: &str| {
            !holds_options(name) && !name.contains(|it| is_space(it) || ":+?!$#".contains(it))
        };
        if !self.script.settings.defines.iter().all(|(name, _)| is_plain(name)) {
            self.variables.forget_all();
        }
    }

    pub(super) fn define_posix_defaults(&mut self, makefile: &Makefile) {
        if !makefile.is_posix {
            return;
        }
        self.forget_programs();
        for name in POSIX_DEFAULTS {
            let old = self.variables.get(name).definitions;
            if old.contains(&Definition::UNDEFINED) {
                let default = Definition::unknown(Origin::File);
                self.variables.set(name, old.iter().copied().chain([default]));
            }
        }
    }

    pub(super) fn assign(&mut self, assignment: &Assignment, span: Span) {
        let name = self.expand(&assignment.name);
        let is_bound = |name: &str| self.bindings.iter().any(|(bound, _)| **bound == *name);
        let is_plain_name =
            |name: &&str| !name.is_empty() && trim(name) == *name && !is_bound(name);
        let Some(known) = name.known().filter(is_plain_name) else {
            return self.assign_to_unknown(&name, assignment);
        };
        // Make expands `SHELL` to start a program, and from 4.4 on every exported variable.
        let feeds_programs = assignment.is_exported || matches!(known, "SHELL" | ".SHELLFLAGS");
        self.programs_assign |=
            feeds_programs && assignment.value.expression.calls(|it| it == Function::Eval);
        if known == "MAKEFLAGS" && self.is_modern() != Some(false) {
            self.assign_flags(&assignment.value.text);
        }
        self.assign_to(known, assignment, span);
        self.note_assigned(known, span);
    }

    /// From 4.4 on, `-R` and `NAME=value` in MAKEFLAGS take effect at once.
    fn assign_flags(&mut self, flags: &str) {
        let is_option = |word: &str| self.build.is_some() && word.starts_with('-');
        if words(flags).any(|word| word.contains(['=', '$']) && !is_option(word)) {
            self.variables.forget_all();
        } else if flags.contains('R') || flags.contains("--no-builtin-variables") {
            self.forget_programs();
        }
    }

    fn assign_to(&mut self, known: &str, assignment: &Assignment, span: Span) {
        let origin = if assignment.is_override { Origin::Override } else { Origin::File };
        let place = Some(self.place(span));
        let template = &assignment.value;
        let body = match assignment.operator {
            Operator::Append => return self.append(known, template, origin, span),
            Operator::Recursive | Operator::IfUnset => self.recursive_body(template),
            Operator::Undefine => Body::Undefined,
            Operator::Simple => {
                let value = self.expand(&template.expression);
                self.simple_body(value)
            }
            Operator::Escaped => self.escaped_body(template),
            Operator::Shell => {
                let command = self.expand(&template.expression);
                let output = self.run_program(Function::Shell, vec![command]);
                output.known().map_or(Body::Unknown, |text| self.parsed_body(text))
            }
        };
        let new = match body {
            Body::Undefined => Definition::UNDEFINED,
            Body::Unknown if assignment.is_override => Definition::unknown(Origin::Override),
            Body::Unknown => Definition::unknown(Origin::File),
            Body::Written { .. } => Definition { body, origin, place },
        };
        let slot = self.variables.get(known);
        let mut definitions = Vec::new();
        for &old in slot.definitions.iter() {
            match (assignment.operator, old.body) {
                (Operator::IfUnset, Body::Written { .. }) => definitions.push(old),
                (Operator::IfUnset, Body::Unknown) => definitions.extend([new, old]),
                _ => overwrite(old, new, origin, &mut definitions),
            }
        }
        self.store(known, &slot, definitions);
    }

    /// Writes a variable, unless the assignment had no effect.
    fn store(&mut self, name: &str, old: &Slot, definitions: Vec<Definition>) {
        if old.may_be_unknown() || *old.definitions != *definitions {
            self.variables.set(name, definitions);
        }
    }

    /// A target-specific value is invisible to directives, but its text may be expanded now, once
    /// for each target.
    pub(super) fn assign_to_target(&mut self, assignment: &Assignment) {
        let name = self.maybe_expand(&assignment.name);
        match (name.as_ref().and_then(Value::known), &mut self.target_names) {
            (Some(name), Some(names)) => drop(names.insert(name.into())),
            _ => self.target_names = None,
        }
        self.note_kept(&assignment.value);
        let before = self.variables.path.last_write;
        let was_in_target = std::mem::replace(&mut self.is_in_target, true);
        self.expand_unused(assignment);
        self.is_in_target = was_in_target;
        if self.variables.path.last_write != before {
            self.give_up();
        }
    }

    /// Expands a value, if make does, only for what that does.
    fn expand_unused(&mut self, assignment: &Assignment) {
        if !matches!(assignment.operator, Operator::Recursive | Operator::IfUnset) {
            self.maybe_expand(&assignment.value.expression);
        }
    }

    fn assign_to_unknown(&mut self, name: &Value, assignment: &Assignment) {
        self.expand_unused(assignment);
        self.variables.has_lost_text |= self.note_kept(&assignment.value);
        self.variables.forget(Forgetting {
            head: trim(name.head()).into(),
            tail: trim(name.tail()).into(),
            is_plain: !assignment.is_override,
            stamp: 0,
        });
    }

    /// Expands text that make may or may not expand now.
    pub(super) fn maybe_expand(&mut self, text: &Expression) -> Option<Value> {
        if text.literal().is_some() {
            return Some(self.expand(text));
        }
        let mut values = self.each_of([true, false], |this, is_expanded| match is_expanded {
            true => this.expand(text),
            false => Value::default(),
        });
        (values.len() == 2).then(|| values.swap_remove(0))
    }

    fn append(&mut self, name: &str, template: &Rc<Template>, origin: Origin, span: Span) {
        let mut slot = self.variables.get(name);
        let is_simple =
            |it: &Definition| matches!(it.body, Body::Written { is_recursive: false, .. });
        let mut expanded = None;
        if slot.definitions.iter().all(is_simple) {
            expanded = Some(self.expand(&template.expression));
        } else if slot.definitions.iter().any(is_simple) || slot.may_be_unknown() {
            expanded = self.maybe_expand(&template.expression);
        }
        if self.variables.get(name).stamp != slot.stamp {
            // The text may have changed the variable that it is appended to, even its flavor.
            slot = self.variables.get(name);
            let unknown = Definition::unknown(self.world.outside_origin());
            slot.definitions = slot.definitions.iter().copied().chain([unknown]).collect();
        }
        let place = self.place(span);
        let mut definitions = Vec::new();
        for &old in slot.definitions.iter() {
            let (body, adds_nothing) = self.appended(old.body, template, expanded.as_ref(), place);
            let new = match body {
                Body::Unknown => Definition::unknown(origin),
                _ => Definition { body, origin, place: Some(place) },
            };
            // Appending nothing leaves even the origin as it was.
            if adds_nothing == Some(true) || (adds_nothing.is_none() && old.origin != origin) {
                definitions.push(old);
            }
            if adds_nothing != Some(true) {
                overwrite(old, new, origin, &mut definitions);
            }
        }
        self.store(name, &slot, definitions);
    }

    /// The body after `+=`, and whether the appended text is empty.
    fn appended(
        &mut self,
        old: Body,
        template: &Rc<Template>,
        expanded: Option<&Value>,
        place: Span,
    ) -> (Body, Option<bool>) {
        let (last, is_recursive, was_empty) = match old {
            Body::Undefined => return (self.recursive_body(template), Some(false)),
            Body::Unknown => {
                self.variables.has_lost_text |= self.note_kept(template);
                return (Body::Unknown, None);
            }
            Body::Written { last, is_recursive, is_empty } => (last, is_recursive, is_empty),
        };
        let (content, adds_nothing) = match expanded {
            _ if is_recursive => {
                self.note_kept(template);
                (
                    Content::Kept(Rc::clone(template), self.site, self.base),
                    Some(template.text.is_empty()),
                )
            }
            Some(value) => {
                (Content::Expanded(Rc::new(value.clone())), self.symbols.is_empty(value))
            }
            None => return (Body::Unknown, None),
        };
        if self.is_cut_short(last) {
            (self.keeps_eval, self.variables.has_lost_text) = (true, true);
            return (Body::Unknown, None);
        }
        let is_spaced = was_empty == Some(false) && adds_nothing == Some(false);
        let joint = if is_spaced { Joint::Space(place) } else { Joint::Unknown };
        let last = self.add_chunk((was_empty != Some(true)).then_some(last), joint, content);
        let is_filled = was_empty == Some(false) || adds_nothing == Some(false);
        (Body::Written { last, is_recursive, is_empty: is_filled.then_some(false) }, adds_nothing)
    }

    /// Whether a chunk ends inside a reference, which the next one would go on with.
    fn is_cut_short(&self, chunk: usize) -> bool {
        let Content::Kept(template, ..) = &self.chunks[chunk].content else { return false };
        template.text.ends_with('$')
            || matches!(
                template.expression.parts.last(),
                Some(Part::Unterminated(_) | Part::Garbled)
            )
    }

    pub(super) fn simple_body(&mut self, value: Value) -> Body {
        let is_empty = self.symbols.is_empty(&value);
        let last = self.add_chunk(None, Joint::Unknown, Content::Expanded(Rc::new(value)));
        Body::Written { last, is_recursive: false, is_empty }
    }

    /// The body of recursive text that stands in no file.
    pub(super) fn parsed_body(&mut self, text: &str) -> Body {
        let site = self.site.replace(Span::default());
        let body = self.recursive_body(&parse_template(text.trim_start_matches(is_space)));
        self.site = site;
        body
    }

    fn recursive_body(&mut self, template: &Rc<Template>) -> Body {
        self.note_kept(template);
        let content = Content::Kept(Rc::clone(template), self.site, self.base);
        let last = self.add_chunk(None, Joint::Unknown, content);
        Body::Written { last, is_recursive: true, is_empty: Some(template.text.is_empty()) }
    }

    /// `:::=` expands now, and keeps the result as recursive text with each `$` doubled.
    fn escaped_body(&mut self, template: &Template) -> Body {
        let value = self.expand(&template.expression);
        match (self.is_modern(), value.known()) {
            (Some(true), Some(text)) if !text.contains('\n') => {
                let site = self.place(template.expression.span);
                let outer = self.site.replace(site);
                let body = self.recursive_body(&parse_template(&text.replace('$', "$$")));
                self.site = outer;
                body
            }
            (Some(false), _) => {
                self.halt();
                Body::Unknown
            }
            _ => Body::Unknown,
        }
    }

    /// Notes, and says, whether expanding this text later may assign variables.
    fn note_kept(&mut self, template: &Template) -> bool {
        let calls_unknown = self.world == World::Open;
        let has_effects = template.expression.calls(|function| {
            matches!(function, Function::Eval | Function::Guile)
                || (function == Function::Call && calls_unknown)
        });
        self.keeps_unsteady = self.keeps_unsteady || !is_steady(&template.expression);
        self.keeps_eval |= has_effects;
        has_effects || (self.keeps_eval && template.expression.literal().is_none())
    }

    fn add_chunk(&mut self, previous: Option<usize>, joint: Joint, content: Content) -> usize {
        let has_references = previous.is_some_and(|previous| self.chunks[previous].has_references)
            || matches!(&content, Content::Kept(kept, ..) if kept.expression.literal().is_none());
        self.chunks.push(Chunk { previous, joint, content, has_references });
        self.chunks.len() - 1
    }

    /// Joins a variable's chunks, each turned into a value by `read`.
    pub(super) fn join_chunks(
        &mut self,
        last: usize,
        read: impl Fn(&mut Self, &Template) -> Value,
    ) -> Value {
        let chain: Vec<usize> =
            std::iter::successors(Some(last), |&index| self.chunks[index].previous)
                .take(self.steps_left - self.steps_reserved + 1)
                .collect();
        if !self.spend(chain.len()) {
            return self.give_up();
        }
        let mut value = Value::default();
        for index in chain.into_iter().rev() {
            let Chunk { previous, joint, content, .. } = &self.chunks[index];
            let (joint, content) = (previous.map(|_| *joint), content.clone());
            match joint {
                None => {}
                Some(Joint::Space(place)) => value.push_text(" ", place),
                Some(Joint::Unknown) => {
                    let key =
                        Key { operation: "joint", operands: Vec::new(), stamps: [index as u32; 3] };
                    value.push(&self.symbols.named(key, Shape::Any));
                }
            }
            match content {
                Content::Expanded(part) => self.extend(&mut value, &part),
                Content::Kept(template, site, base) => {
                    let outer = (self.site, self.base);
                    (self.site, self.base) = (site, base);
                    let part = read(self, &template);
                    (self.site, self.base) = outer;
                    self.extend(&mut value, &part);
                }
            }
        }
        value
    }
}

/// Adds what is left of one definition after an assignment of this origin.
fn overwrite(old: Definition, new: Definition, origin: Origin, definitions: &mut Vec<Definition>) {
    match old.origin {
        _ if origin == Origin::Override => definitions.push(new),
        Origin::File | Origin::Default | Origin::Environment => definitions.push(new),
        Origin::CommandLine | Origin::Override => definitions.push(old),
        Origin::Unknown => definitions.extend([new, old]),
    }
}

/// Whether text expands to the same for as long as the variables that it names do.
fn is_steady(text: &Expression) -> bool {
    text.parts.iter().all(|part| match part {
        Part::Text(..) => true,
        Part::Reference(reference) => {
            reference.variable().is_some_and(|name| !is_volatile(name))
                && is_steady(&reference.name)
        }
        Part::Call(call) => call.function.is_pure() && call.arguments.iter().all(is_steady),
        Part::Unterminated(_) | Part::Garbled => false,
    })
}
