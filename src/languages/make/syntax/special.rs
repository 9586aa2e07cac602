//! The lines that change how make reads the later ones.

use super::parser::Parser;
use super::{Assignment, Expression, Function, Kind, Line, Operator, Part, Prefix};

const PREFIX_VARIABLE: &str = ".RECIPEPREFIX";

impl Parser<'_> {
    /// Follows a plain assignment of the recipe prefix, and doubts any other text that names it.
    pub(super) fn note_special_names(&mut self, line: &Line) {
        if !self.has_special_names || matches!(line.kind, Kind::Recipe(_)) {
            return;
        }
        let mut names_prefix = false;
        line.each_expression(|expression, _| {
            self.makefile.is_posix |= may_yield(expression, ".POSIX");
            names_prefix |= may_yield(expression, PREFIX_VARIABLE);
        });
        match &line.kind {
            Kind::Assignment(assignment) if assignment.name.literal() == Some(PREFIX_VARIABLE) => {
                if assignment.is_override || !self.is_prefix_overridden {
                    self.set_prefix(assigned_prefix(assignment), line);
                }
                self.is_prefix_overridden |= assignment.is_override;
                // An `override` in a branch decides whether any later assignment counts.
                if assignment.is_override && line.depth > 0 {
                    self.set_prefix(Prefix::Unknown, line);
                }
            }
            _ if names_prefix => self.set_prefix(Prefix::Unknown, line),
            _ => {}
        }
    }

    pub(super) fn set_prefix(&mut self, prefix: Prefix, line: &Line) {
        let is_sure = line.depth == 0 || prefix == self.prefix;
        self.use_prefix(if is_sure { prefix } else { Prefix::Unknown }, line.span.start);
        self.makefile.prefix = Some(self.prefix);
    }

    pub(super) fn use_prefix(&mut self, prefix: Prefix, offset: usize) {
        self.prefix = prefix;
        if let Prefix::Known(first) = prefix
            && prefix != Prefix::TAB
            && !self.makefile.other_prefixes.contains(&first)
        {
            self.makefile.other_prefixes.push(first);
        }
        if prefix == Prefix::Unknown {
            self.doubt(offset);
            self.is_misread = true;
        }
        if matches!(prefix, Prefix::Unknown | Prefix::Known(b' ')) {
            self.freeze(offset);
        }
    }
}

pub(super) fn has_special_names(source: &str) -> bool {
    let holds = |name: &str| memchr::memmem::find(source.as_bytes(), name.as_bytes()).is_some();
    holds(PREFIX_VARIABLE) || holds(".POSIX")
}

fn assigned_prefix(assignment: &Assignment) -> Prefix {
    let text = &assignment.value.text;
    let is_literal = match assignment.operator {
        Operator::Recursive => true,
        Operator::Simple => !text.starts_with('$'),
        _ => false,
    };
    let first = text.bytes().next().unwrap_or(b'\t');
    if is_literal && first.is_ascii() { Prefix::Known(first) } else { Prefix::Unknown }
}

/// Whether text holds a name other than to read its variable or to print it.
fn may_yield(text: &Expression, name: &str) -> bool {
    use Function::{Error, Flavor, Info, Origin, Value, Warning};
    text.parts.iter().any(|part| match part {
        Part::Text(text, _) => text.contains(name),
        Part::Call(call) => {
            !matches!(call.function, Error | Warning | Info | Origin | Flavor | Value)
                && call.arguments.iter().any(|argument| may_yield(argument, name))
        }
        Part::Reference(_) | Part::Unterminated(_) | Part::Garbled => false,
    })
}
