//! The lines that are not conditionals: assignments, rules and the other directives.

use std::ops::Range;
use std::rc::Rc;

use compact_str::CompactString;

use super::Kind;
use super::expression::{Expression, Reader};
use super::text::{Text, find_outside_references, is_blank, is_space, trailing_backslashes};

#[derive(Debug)]
pub(in crate::languages::make) struct Assignment {
    pub name: Expression,
    pub operator: Operator,
    pub value: Rc<Template>,
    pub is_override: bool,
    pub is_exported: bool,
    /// Whether the value is the body of a `define`.
    pub is_define: bool,
}

/// Text that may be kept and expanded later.
#[derive(Debug, Default)]
pub(in crate::languages::make) struct Template {
    pub expression: Expression,
    /// What `$(value)` gives.
    pub text: CompactString,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::languages::make) enum Operator {
    /// `=`
    Recursive,
    /// `:=` and `::=`
    Simple,
    /// `:::=`
    Escaped,
    /// `?=`
    IfUnset,
    /// `+=`
    Append,
    /// `!=`
    Shell,
    /// `undefine`
    Undefine,
}

#[derive(Debug)]
pub(in crate::languages::make) struct RuleLine {
    pub targets: Expression,
    pub prerequisites: Expression,
    /// What follows a `;`.
    pub recipe: Expression,
    /// A target-specific assignment, which stands in place of the two above.
    pub assignment: Option<Assignment>,
}

impl Reader<'_> {
    /// Reads an assignment with its modifiers. A `define` comes back with the text after its
    /// operator for a value.
    pub(super) fn assignment(self, mut start: usize) -> Option<Assignment> {
        let (text, end) = (self.text, self.text.len());
        let (mut is_override, mut is_exported, mut is_define) = (false, false, false);
        let (name, operator, value) = loop {
            if let Some(found) = split_assignment(text, start) {
                break found;
            }
            let word = text.word(start);
            start = text.skip_space(start + word.len());
            let name_end = text.trimmed_outside_references(start..end).end;
            let rest = start..text.as_str().trim_end_matches(is_blank).len().max(name_end);
            match word {
                "override" => is_override = true,
                "export" => is_exported = true,
                "private" => {}
                "undefine" => break (rest, Operator::Undefine, end),
                "define" => {
                    is_define = true;
                    let plain = (rest, Operator::Recursive, end);
                    break split_assignment(text, start).unwrap_or(plain);
                }
                _ => return None,
            }
        };
        let value = self.template(text.skip_space(value)..end);
        Some(Assignment {
            name: self.expression(name),
            operator,
            value,
            is_override,
            is_exported,
            is_define,
        })
    }

    pub(super) fn template(self, range: Range<usize>) -> Rc<Template> {
        let raw = &self.text.as_str()[range.clone()];
        let expression = self.expression(range);
        let text = match expression.parts.as_slice() {
            [super::Part::Text(text, _)] if text.len() == raw.len() => text.clone(),
            _ => raw.into(),
        };
        Rc::new(Template { expression, text })
    }

    /// Reads a directive that takes a list of words.
    pub(super) fn word_directive(self, start: usize) -> Option<Kind> {
        let word = self.text.word(start);
        let kind = match word {
            "export" | "unexport" => Kind::Export,
            "include" | "-include" | "sinclude" => Kind::Include,
            "load" | "-load" => Kind::Load,
            "vpath" => Kind::Vpath,
            _ => return None,
        };
        let words = self.text.trimmed_outside_references(start + word.len()..self.text.len());
        Some(kind(self.expression(words)))
    }

    /// Reads what is left when a line is neither an assignment nor a directive.
    pub(super) fn rule(self, start: usize) -> Kind {
        let (line, end) = (self.text.as_str(), self.text.len());
        let semicolon = find_unescaped(line, start, b';').unwrap_or(end);
        let Some(colon) = find_unescaped(&line[..semicolon], start, b':') else {
            let expression =
                self.expression(self.text.trimmed_outside_references(start..semicolon));
            return match expression.literal() {
                Some(_) => Kind::Junk,
                None => Kind::Expansion(expression),
            };
        };
        let after = self.text.skip_space(colon + 1 + usize::from(line[colon..].starts_with("::")));
        let assignment = self.assignment(after).filter(|assignment| {
            let name_end = assignment.name.span.end;
            !assignment.is_define
                && assignment.operator != Operator::Undefine
                && name_end <= self.text.offset(semicolon)
        });
        let mut rule = RuleLine {
            targets: self.expression(self.text.trimmed(start..colon)),
            prerequisites: Expression::default(),
            recipe: Expression::default(),
            assignment,
        };
        if rule.assignment.is_none() {
            rule.prerequisites = self.expression(after..semicolon);
            rule.recipe = self.expression((semicolon + 1).min(end)..end);
        }
        Kind::Rule(Box::new(rule))
    }
}

/// Finds an assignment's name, its operator and the index after that.
pub(super) fn split_assignment(
    text: &Text<'_>,
    start: usize,
) -> Option<(Range<usize>, Operator, usize)> {
    const OPERATORS: [(&str, Operator); 7] = [
        ("=", Operator::Recursive),
        (":=", Operator::Simple),
        ("+=", Operator::Append),
        ("?=", Operator::IfUnset),
        ("!=", Operator::Shell),
        ("::=", Operator::Simple),
        (":::=", Operator::Escaped),
    ];
    let line = text.as_str();
    let is_stop = |byte| matches!(byte, b'=' | b':' | b'+' | b'?' | b'!' | b' ' | b'\t' | b'#');
    let mut from = start;
    loop {
        let name_end = find_outside_references(line, from, is_stop)?;
        let rest = &line[name_end..];
        let is_spaced = rest.starts_with(is_blank);
        let rest = rest.trim_start_matches(is_space);
        if let Some((word, operator)) = OPERATORS.iter().find(|(word, _)| rest.starts_with(word)) {
            return Some((start..name_end, *operator, line.len() - rest.len() + word.len()));
        }
        if is_spaced || rest.starts_with([':', '#']) {
            return None;
        }
        from = name_end + 1;
    }
}

fn find_unescaped(line: &str, mut from: usize, wanted: u8) -> Option<usize> {
    loop {
        let found = find_outside_references(line, from, |byte| byte == wanted)?;
        if trailing_backslashes(&line[..found]).is_multiple_of(2) {
            return Some(found);
        }
        from = found + 1;
    }
}
