//! Text with `$(...)` references and function calls in it.

use std::cell::Cell;
use std::ops::Range;

use compact_str::CompactString;

use super::text::{Text, closing_bracket, is_space, trim};
use crate::languages::make::builtins::function::Function;
use crate::text::limits;
use crate::text::source::Span;

#[derive(Debug, Default)]
pub(in crate::languages::make) struct Expression {
    pub parts: Vec<Part>,
    pub span: Span,
}

#[derive(Debug)]
pub(in crate::languages::make) enum Part {
    Text(CompactString, Span),
    Reference(Reference),
    Call(Call),
    /// A `$(` without its `)`, at which make stops.
    Unterminated(Span),
    /// A reference that make cuts in a way that we do not follow, such as inside a character.
    Garbled,
}

#[derive(Debug)]
pub(in crate::languages::make) struct Reference {
    /// Everything between the brackets, a `:from=to` substitution included.
    pub name: Expression,
    pub span: Span,
}

#[derive(Debug)]
pub(in crate::languages::make) struct Call {
    pub function: Function,
    /// Conditions are stripped, as make strips them before it expands them.
    pub arguments: Vec<Expression>,
    pub span: Span,
}

impl Expression {
    /// The text, if there is no reference in it.
    pub fn literal(&self) -> Option<&str> {
        match self.parts.as_slice() {
            [] => Some(""),
            [Part::Text(text, _)] => Some(text),
            _ => None,
        }
    }

    /// The literal text before the first reference.
    pub fn leading_text(&self) -> &str {
        self.parts.first().and_then(Part::text).unwrap_or_default()
    }

    /// The literal text after the last reference.
    pub fn trailing_text(&self) -> &str {
        self.parts.last().and_then(Part::text).unwrap_or_default()
    }

    /// The pieces of literal text outside all references.
    pub fn texts(&self) -> impl Iterator<Item = &str> {
        self.parts.iter().filter_map(Part::text)
    }

    /// Whether it is a call that gives one word at most, perhaps between blanks.
    pub fn picks_one_word(&self) -> bool {
        use Function::{Firstword, Lastword, Word, Words};
        let mut parts =
            self.parts.iter().filter(|it| it.text().is_none_or(|it| !trim(it).is_empty()));
        let is_pick = |part: &Part| match part {
            Part::Call(call) => matches!(call.function, Firstword | Lastword | Word | Words),
            _ => false,
        };
        parts.next().is_some_and(is_pick) && parts.next().is_none()
    }

    /// Whether there is more than white space outside the references.
    pub fn has_words(&self) -> bool {
        self.texts().any(|text| !trim(text).is_empty())
    }

    /// The variable's name, if the whole is one plain reference.
    pub fn variable(&self) -> Option<&str> {
        match self.parts.as_slice() {
            [Part::Reference(reference)] => reference.name.literal(),
            _ => None,
        }
    }

    /// The call, if the whole is one.
    pub fn call(&self) -> Option<&Call> {
        match self.parts.as_slice() {
            [Part::Call(call)] => Some(call),
            _ => None,
        }
    }

    /// Visits every part at every depth, outer ones first.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Part)) {
        for part in &self.parts {
            visit(part);
            match part {
                Part::Reference(reference) => reference.name.walk(visit),
                Part::Call(call) => call.arguments.iter().for_each(|argument| argument.walk(visit)),
                Part::Text(..) | Part::Unterminated(_) | Part::Garbled => {}
            }
        }
    }

    /// Whether a wanted function is called at any depth.
    pub fn calls(&self, is_wanted: impl Fn(Function) -> bool) -> bool {
        let mut found = false;
        self.walk(&mut |part| {
            found |= matches!(part, Part::Call(call) if is_wanted(call.function))
        });
        found
    }
}

impl Part {
    pub fn text(&self) -> Option<&str> {
        match self {
            Self::Text(text, _) => Some(text),
            _ => None,
        }
    }
}

impl Reference {
    /// The variable that is read, unless its name is computed.
    pub fn variable(&self) -> Option<&str> {
        let text = self.name.leading_text();
        let substituted = text.bytes().position(|byte| byte == b':').map(|end| &text[..end]);
        substituted.or(self.name.literal())
    }

    /// Whether it is written `$X`, without brackets.
    pub fn is_bare(&self) -> bool {
        self.name.span.end == self.span.end
    }
}

impl Call {
    /// The arguments that are tested for emptiness. The last of `or` or `and` is only a result.
    pub fn conditions(&self) -> &[Expression] {
        match self.function {
            Function::If if self.arguments.len() > 1 => &self.arguments[..1],
            Function::Or | Function::And => &self.arguments[..self.arguments.len() - 1],
            _ => &[],
        }
    }

    /// The function's name, after the `$(`.
    pub fn keyword(&self) -> Span {
        let start = self.span.start + 2;
        Span::new(start, start + self.function.name().len())
    }
}

/// Reads expressions out of one logical line.
#[derive(Clone, Copy)]
pub(super) struct Reader<'a> {
    pub text: &'a Text<'a>,
    /// Where references nest past the limit.
    pub too_deep: &'a Cell<Option<Span>>,
}

impl Reader<'_> {
    pub fn expression(self, range: Range<usize>) -> Expression {
        self.nested(range, 0)
    }

    fn nested(self, range: Range<usize>, depth: usize) -> Expression {
        let span = self.text.span(range.clone());
        if depth > limits::NESTING {
            self.too_deep.set(self.too_deep.get().or(Some(span)));
            return Expression { parts: vec![Part::Garbled], span };
        }
        let source = &self.text.as_str()[..range.end];
        let bytes = source.as_bytes();
        let mut parts = Vec::new();
        let (mut literal_start, mut from) = (range.start, range.start);
        while let Some(found) = memchr::memchr(b'$', &bytes[from..]) {
            let dollar = from + found;
            let Some(next) = source[dollar + 1..].chars().next() else { break };
            from = dollar + 1 + next.len_utf8();
            if next == '$' {
                continue;
            }
            self.push_text(&mut parts, literal_start..dollar, range.end);
            let (part, end) = match next {
                '(' | '{' => self.bracketed(source, dollar, depth),
                _ if !next.is_ascii() => (Part::Garbled, from),
                _ => (self.reference(dollar + 1..from, dollar..from, depth), from),
            };
            if parts.is_empty() && end == range.end {
                parts.reserve_exact(1);
            }
            parts.push(part);
            (literal_start, from) = (end, end);
        }
        self.push_text(&mut parts, literal_start..range.end, range.end);
        Expression { parts, span }
    }

    fn push_text(self, parts: &mut Vec<Part>, range: Range<usize>, end: usize) {
        let raw = &self.text.as_str()[range.clone()];
        if raw.is_empty() {
            return;
        }
        let text = if memchr::memchr(b'$', raw.as_bytes()).is_some() {
            raw.replace("$$", "$").into()
        } else {
            raw.into()
        };
        if parts.is_empty() && range.end == end {
            // Most values are one piece of text, and a vector's first growth would hold four.
            parts.reserve_exact(1);
        }
        parts.push(Part::Text(text, self.text.span(range)));
    }

    /// Reads `$(...)` or `${...}`, and gives the index after it.
    fn bracketed(self, source: &str, dollar: usize, depth: usize) -> (Part, usize) {
        let bytes = source.as_bytes();
        let inside = dollar + 2;
        let unterminated = || (Part::Unterminated(self.text.span(dollar..inside)), source.len());
        let name_length = bytes[inside..]
            .iter()
            .take_while(|byte| byte.is_ascii_lowercase() || **byte == b'-')
            .count();
        let (name, rest) = source[inside..].split_at(name_length);
        if let Some(function) = rest.starts_with(is_space).then(|| Function::named(name)).flatten()
        {
            let Some(close) = closing_bracket(bytes, dollar + 1) else { return unterminated() };
            let start = self.text.skip_space(inside + name_length);
            let arguments = self.arguments(function, bytes[dollar + 1], start..close, depth);
            let span = self.text.span(dollar..close + 1);
            return (Part::Call(Call { function, arguments, span }), close + 1);
        }
        let closer = if bytes[dollar + 1] == b'(' { b')' } else { b'}' };
        let stop = memchr::memchr2(closer, b'$', &bytes[inside..]).map(|length| inside + length);
        // Make counts brackets only in a name that has a reference before its first closer.
        let close = match stop {
            Some(close) if bytes[close] == closer && close > inside && depth < limits::NESTING => {
                return (self.plain_reference(inside..close, dollar..close + 1), close + 1);
            }
            Some(close) if bytes[close] == closer => stop,
            Some(inner) if bytes[inner..].contains(&closer) => closing_bracket(bytes, dollar + 1),
            _ => return unterminated(),
        };
        match close {
            Some(close) => (self.reference(inside..close, dollar..close + 1, depth), close + 1),
            None => (Part::Garbled, source.len()),
        }
    }

    /// A reference whose name is one piece of text, as most are.
    fn plain_reference(self, name: Range<usize>, whole: Range<usize>) -> Part {
        let span = self.text.span(name.clone());
        let parts = vec![Part::Text(self.text.as_str()[name].into(), span)];
        Part::Reference(Reference { name: Expression { parts, span }, span: self.text.span(whole) })
    }

    fn reference(self, name: Range<usize>, whole: Range<usize>, depth: usize) -> Part {
        Part::Reference(Reference {
            name: self.nested(name, depth + 1),
            span: self.text.span(whole),
        })
    }

    fn arguments(
        self,
        function: Function,
        opener: u8,
        range: Range<usize>,
        depth: usize,
    ) -> Vec<Expression> {
        let bytes = &self.text.as_str().as_bytes()[..range.end];
        let mut arguments = Vec::new();
        let (mut start, mut index) = (range.start, range.start);
        loop {
            let is_last = arguments.len() + 1 == function.most_arguments();
            if is_last {
                index = range.end;
            }
            match bytes.get(index) {
                Some(&byte) if byte == opener => {
                    index = closing_bracket(bytes, index).map_or(range.end, |close| close + 1);
                }
                Some(b',') | None => {
                    let is_stripped = function.is_conditional()
                        && (function != Function::If || arguments.is_empty());
                    let argument =
                        if is_stripped { self.text.trimmed(start..index) } else { start..index };
                    arguments.push(self.nested(argument, depth + 1));
                    if index == range.end {
                        return arguments;
                    }
                    index += 1;
                    start = index;
                }
                Some(_) => index += 1,
            }
        }
    }
}
