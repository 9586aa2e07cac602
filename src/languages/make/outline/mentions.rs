//! Where a makefile sets, reads and calls its names, in the model's terms.

use super::names::{assigned_by_eval, is_shouted};
use crate::languages::make::syntax::{
    Assignment, Call, Expression, Form, Function, Kind, Line, Makefile, Operator, Part, trim, words,
};
use crate::project::outline::{Definition, Mention, Outline, Pattern, Role, Scope};
use crate::text::source::Span;

struct Gatherer<'a> {
    text: &'a str,
    outline: Outline,
    /// The variables of each `foreach` and `let` of the line, with the call.
    bound: Vec<(&'a str, Span)>,
}

pub(super) fn outline(text: &str, makefile: &Makefile) -> Outline {
    let mut gatherer = Gatherer { text, outline: Outline::default(), bound: Vec::new() };
    makefile.lines.iter().for_each(|line| gatherer.line(line));
    gatherer.outline.mentions.sort_unstable_by_key(|mention| mention.span);
    gatherer.outline
}

impl<'a> Gatherer<'a> {
    fn line(&mut self, line: &'a Line) {
        if let Some(assignment) = line.assignment() {
            self.assignment(assignment);
        }
        match &line.kind {
            Kind::Export(names) => {
                names
                    .texts()
                    .flat_map(words)
                    .for_each(|name| self.add(name, names.span, Role::Passed, None));
            }
            Kind::Directive(directive) => {
                if let Some(Form::Defined(name)) = directive.test.as_ref().map(|test| &test.form) {
                    name.literal()
                        .inspect(|literal| self.add(literal, name.span, Role::Read, None));
                }
            }
            _ => {}
        }
        self.bound.clear();
        line.each_expression(|expression, _| {
            for (name, span) in assigned_by_eval(expression) {
                self.add(name, span, Role::Set, None);
            }
            expression.walk(&mut |part| match part {
                Part::Reference(reference) => {
                    reference
                        .variable()
                        .inspect(|name| self.add(name, reference.name.span, Role::Read, None));
                }
                Part::Call(call) => self.call(call),
                _ => {}
            });
        });
    }

    fn assignment(&mut self, assignment: &Assignment) {
        let (span, value) = (assignment.name.span, &assignment.value.expression);
        if assignment.is_define {
            self.template(value.span);
        }
        let Some(name) = assignment.name.literal() else {
            return self.outline.computed.extend(pattern(span.of(self.text)));
        };
        let is_whole = !assignment.is_define
            && !matches!(assignment.operator, Operator::Append | Operator::Shell);
        self.add(name, span, Role::Set, value.literal().filter(|_| is_whole).map(trim));
        if assignment.is_define {
            self.outline.definitions.push(Definition { name: name.into(), span });
        }
    }

    /// Notes what the lines of a text would assign, were it given to `eval`.
    fn template(&mut self, body: Span) {
        let mut start = body.start;
        for line in body.of(self.text).split_inclusive('\n') {
            let span = Span::new(start, start + line.len());
            start = span.end;
            let Some((before, _)) = line.split_once('=') else { continue };
            let name = trim(before.trim_end_matches([':', '+', '?', '!']));
            let name = ["override ", "export "]
                .iter()
                .fold(name, |it, word| it.strip_prefix(word).unwrap_or(it));
            if name.contains('$') {
                self.outline.computed.extend(pattern(name));
            } else if words(name).count() == 1 {
                self.add(name, span, Role::Set, None);
            }
        }
    }

    fn call(&mut self, call: &'a Call) {
        let [first, rest @ ..] = call.arguments.as_slice() else { return };
        let name = first.literal().map(trim);
        match (call.function, name) {
            (Function::Foreach | Function::Let, Some(names)) => {
                for name in words(names) {
                    self.bound.push((name, call.span));
                    self.add(name, first.span, Role::Set, None);
                }
            }
            (Function::Value | Function::Origin | Function::Flavor, Some(name)) => {
                self.add(name, first.span, Role::Read, None);
            }
            (Function::Call, _) => {
                name.inspect(|name| self.add(name, first.span, Role::Called, None));
                rest.iter().for_each(|argument| self.argument(argument));
            }
            (Function::Eval, _) if first.leading_text().split_once('=').is_none() => {
                self.template(first.span)
            }
            _ => {}
        }
    }

    /// As in `$(call default,DEBUG,0)`, which may set the variable.
    fn argument(&mut self, argument: &Expression) {
        for name in argument.literal().into_iter().flat_map(words).filter(|it| is_shouted(it)) {
            self.add(name, argument.span, Role::Passed, None);
        }
    }

    /// `around` is text in which the name stands.
    fn add(&mut self, name: &str, around: Span, role: Role, value: Option<&str>) {
        if name.is_empty() {
            return;
        }
        let start = around.of(self.text).find(name).map(|offset| around.start + offset);
        let span = start.map_or(around, |start| Span::new(start, start + name.len()));
        // Calls are met outermost first, so those that have ended are the last.
        while self.bound.pop_if(|(_, call)| call.end <= span.start).is_some() {}
        let binder = self.bound.iter().rev().find(|(bound, _)| *bound == name);
        let scope = binder.map_or(Scope::Shared, |(_, call)| Scope::Body(call.start));
        self.outline.mentions.push(Mention {
            name: name.into(),
            span,
            role,
            scope,
            value: value.map(Box::from),
        });
    }
}

/// The literal parts of a name with references. `None` if it has a blank, and so is no name.
fn pattern(name: &str) -> Option<Pattern> {
    let (mut parts, mut depth) = (vec![String::new()], 0_usize);
    let mut characters = name.chars().peekable();
    while let Some(character) = characters.next() {
        match character {
            '(' | '{' => depth += 1,
            ')' | '}' => depth = depth.checked_sub(1)?,
            _ if depth > 0 => {}
            '$' => {
                characters.next_if(|next| !matches!(next, '$' | '(' | '{'));
                parts.push(String::new());
            }
            ' ' | '\t' => return None,
            _ => parts.last_mut()?.push(character),
        }
    }
    let says_something = depth == 0 && parts.iter().any(|part| part.len() > 1);
    says_something.then(|| Pattern(parts.into_iter().map(Box::from).collect()))
}

#[cfg(test)]
mod tests {
    use crate::languages::make::syntax::{Prefix, parse_alone};
    use crate::project::outline::{Role, Scope};

    const TEXT: &str = "DIR := parts\nLIST := $(wildcard top/$(DIR)/*.mk)\ninclude $(LIST)\n\
        define part\n$(1)_SIZE ?= 2\nPARTS += $(1)\nendef\n$(foreach p,a,$(call part,$(p),WIDE))\n";

    #[test]
    fn an_outline_has_names_values_and_defines() {
        let outline = super::outline(TEXT, &parse_alone(TEXT, Prefix::TAB).unwrap());
        assert!(outline.mentions.iter().all(|it| it.span.of(TEXT) == &*it.name));
        let roles = |name| outline.mentions_of(name).map(|it| it.role).collect::<Vec<_>>();
        assert_eq!(roles("part"), [Role::Set, Role::Called]);
        assert_eq!([roles("PARTS"), roles("WIDE")], [[Role::Set], [Role::Passed]]);
        assert_eq!(roles("p"), [Role::Set, Role::Read]);
        assert!(outline.mentions_of("p").all(|it| it.scope != Scope::Shared));
        assert_eq!(outline.mentions[0].value.as_deref(), Some("parts"));
        assert_eq!(&*outline.definitions[0].name, "part");
        assert!(outline.computed[0].matches("DOOR_SIZE"));
    }
}
