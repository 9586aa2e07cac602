//! The grammar of `expr`. It takes what Tcl 8.6 or Tcl 9 takes, and notes what only Tcl 9 does.

use super::parser::Parser;
use super::{Level, Operator, Quoting, Role, Word};
use crate::languages::tcl::builtins::number::{self, Dialect, Reading};
use crate::text::source::Span;

pub(in crate::languages::tcl) struct Expression<'a> {
    pub root: Result<Node<'a>, Fault>,
    /// The comments, operators and numbers that Tcl 8.6 rejects.
    pub needs_tcl_9: Vec<Span>,
}

#[derive(Clone, Copy, Debug)]
pub(in crate::languages::tcl) struct Fault {
    pub span: Span,
    pub kind: FaultKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::languages::tcl) enum FaultKind {
    Bareword,
    SingleEquals,
    Empty,
    NoOperand,
    NoOperator,
    UnclosedParenthesis,
    StrayParenthesis,
    NoColon,
    InvalidCharacter,
    /// An operand has a syntax error, which is reported as such.
    BrokenWord,
}

impl FaultKind {
    pub fn cause(self) -> &'static str {
        match self {
            Self::Bareword => "this word has neither `$` nor quotes",
            Self::SingleEquals => "`=` is no operator",
            Self::Empty => "the expression is empty",
            Self::NoOperand => "an operand is missing here",
            Self::NoOperator => "an operator is missing before this",
            Self::UnclosedParenthesis => "this `(` is never closed",
            Self::StrayParenthesis => "this `)` closes nothing",
            Self::NoColon => "this `?` has no `:`",
            Self::InvalidCharacter => "this character cannot stand here in an expression",
            Self::BrokenWord => "this operand is not closed",
        }
    }
}

pub(in crate::languages::tcl) struct Node<'a> {
    pub span: Span,
    pub kind: NodeKind<'a>,
}

pub(in crate::languages::tcl) enum NodeKind<'a> {
    Number(&'a str),
    Boolean(&'a str),
    /// A variable, a command, or text in quotes or braces.
    Word(Word<'a>),
    Group(Box<Node<'a>>),
    /// One of `-`, `+`, `~` and `!`.
    Unary(u8, Box<Node<'a>>),
    /// Operands joined by operators of one level. It is flat, so length adds no depth.
    Chain(Box<Node<'a>>, Vec<Link<'a>>),
    Choice(Box<[Node<'a>; 3]>),
    Call(&'a str, Vec<Node<'a>>),
}

pub(in crate::languages::tcl) struct Link<'a> {
    pub operator: Operator,
    /// The operator's place.
    pub span: Span,
    pub operand: Node<'a>,
}

impl<'a> Node<'a> {
    pub fn children(&self) -> impl Iterator<Item = &Node<'a>> {
        let (nodes, links): (&[Node<'a>], &[Link<'a>]) = match &self.kind {
            NodeKind::Group(inner) | NodeKind::Unary(_, inner) => {
                (std::slice::from_ref(inner), &[])
            }
            NodeKind::Chain(first, links) => (std::slice::from_ref(first), links),
            NodeKind::Choice(nodes) => (&nodes[..], &[]),
            NodeKind::Call(_, arguments) => (arguments, &[]),
            _ => (&[], &[]),
        };
        nodes.iter().chain(links.iter().map(|link| &link.operand))
    }

    pub fn without_parentheses(&self) -> &Self {
        match &self.kind {
            NodeKind::Group(inner) => inner.without_parentheses(),
            _ => self,
        }
    }

    /// The level of a chain's operators.
    pub fn level(&self) -> Option<Level> {
        match &self.kind {
            NodeKind::Chain(_, links) => links.first().map(|link| link.operator.level()),
            _ => None,
        }
    }

    /// The operands and the operator of a chain that has just one.
    pub fn binary(&self) -> Option<(&Self, &Link<'a>)> {
        match &self.kind {
            NodeKind::Chain(left, links) if links.len() == 1 => Some((left, &links[0])),
            _ => None,
        }
    }

    pub fn word(&self) -> Option<&Word<'a>> {
        match &self.kind {
            NodeKind::Word(word) => Some(word),
            _ => None,
        }
    }

    /// The value of an operand that is written out.
    pub fn literal(&self) -> Option<&'a str> {
        match &self.without_parentheses().kind {
            NodeKind::Number(text) | NodeKind::Boolean(text) => Some(text),
            NodeKind::Word(word) => word.literal(),
            _ => None,
        }
    }
}

impl<'a> Parser<'a> {
    pub(super) fn expression_word(&mut self, word: &mut Word<'a>) {
        // Tk replaces the `%` sequences of a binding before Tcl sees the expression.
        if word.literal().is_some_and(|text| !(self.context.in_binding && text.contains('%'))) {
            let expression = self.within(word.inner_span(), Self::expression);
            word.role = Role::Expression(Box::new(expression));
        }
    }

    pub(super) fn expression(&mut self) -> Expression<'a> {
        let mut reader = Reader { parser: self, needs_tcl_9: Vec::new() };
        let root = reader.whole();
        let needs_tcl_9 = reader.needs_tcl_9;
        self.faults += usize::from(root.is_err());
        self.tests += needs_tcl_9.len();
        Expression { root, needs_tcl_9 }
    }
}

struct Reader<'p, 'a> {
    parser: &'p mut Parser<'a>,
    needs_tcl_9: Vec<Span>,
}

type Read<'a> = Result<Node<'a>, Fault>;

impl<'a> Reader<'_, 'a> {
    fn whole(&mut self) -> Read<'a> {
        let span = Span::new(self.parser.at, self.parser.bytes.len());
        if self.next().is_none() {
            return Err(Fault { span, kind: FaultKind::Empty });
        }
        let root = self.choice()?;
        match self.next() {
            None => Ok(root),
            Some(_) => Err(self.unexpected()),
        }
    }

    fn choice(&mut self) -> Read<'a> {
        let test = self.chain(None)?;
        if self.next() != Some(b'?') {
            return Ok(test);
        }
        let mark = self.take(1);
        let yes = self.nested(Self::choice)?;
        match self.next() {
            Some(b':') => drop(self.take(1)),
            None | Some(b')' | b',') => return Err(Fault { span: mark, kind: FaultKind::NoColon }),
            Some(_) => return Err(self.unexpected()),
        }
        let no = self.nested(Self::choice)?;
        Ok(Node { span: test.span.to(no.span), kind: NodeKind::Choice(Box::new([test, yes, no])) })
    }

    /// Reads operands joined by operators that bind tighter than `above`.
    fn chain(&mut self, above: Option<Level>) -> Read<'a> {
        let mut left = self.operand()?;
        while let Some(level) = self.level().filter(|&level| Some(level) > above) {
            self.parser.tests += usize::from(level.compares() || level.is_logical());
            let (mut links, mut whole) = (Vec::with_capacity(1), left.span);
            while let Some((operator, length)) =
                self.operator().filter(|found| found.0.level() == level)
            {
                let span = self.take(length);
                if operator.orders_text() {
                    self.needs_tcl_9.push(span);
                }
                let operand = match level {
                    Level::Power => self.nested(|reader| reader.chain(Some(Level::Product)))?,
                    _ => self.chain(Some(level))?,
                };
                whole = whole.to(operand.span);
                links.push(Link { operator, span, operand });
            }
            left = Node { span: whole, kind: NodeKind::Chain(Box::new(left), links) };
        }
        Ok(left)
    }

    fn level(&mut self) -> Option<Level> {
        self.operator().map(|(operator, _)| operator.level())
    }

    fn operator(&mut self) -> Option<(Operator, usize)> {
        self.next()?;
        operator_at(self.rest())
    }

    fn operand(&mut self) -> Read<'a> {
        let next = self.next();
        let (start, errors) = (self.parser.at, self.parser.errors.len());
        let kind = match next {
            Some(b'!') if self.rest().starts_with("!=") => {
                return Err(self.fault(2, FaultKind::NoOperand));
            }
            Some(sign @ (b'-' | b'+' | b'~' | b'!')) => {
                let span = self.take(1);
                let operand = self.nested(Self::operand)?;
                return Ok(Node {
                    span: span.to(operand.span),
                    kind: NodeKind::Unary(sign, operand.into()),
                });
            }
            Some(b'(') => {
                let opener = self.take(1);
                let inner = self.nested(Self::choice)?;
                self.close(opener)?;
                NodeKind::Group(Box::new(inner))
            }
            Some(b'"') => NodeKind::Word(self.parser.quoted()),
            Some(b'{') => NodeKind::Word(self.parser.braced()),
            Some(b'$' | b'[') => {
                let part = self.parser.substitution();
                let part = part.ok_or_else(|| self.fault(1, FaultKind::InvalidCharacter))?;
                NodeKind::Word(self.parser.word_from(
                    start,
                    Quoting::Bare,
                    self.parser.only_part(part),
                ))
            }
            Some(b'=') if !self.rest().starts_with("==") => return Err(self.unexpected()),
            None | Some(b')' | b',' | b'?' | b':') => {
                return Err(self.fault(1, FaultKind::NoOperand));
            }
            Some(_) => match operator_at(self.rest()).filter(|(found, _)| !found.orders_text()) {
                Some((_, length)) => return Err(self.fault(length, FaultKind::NoOperand)),
                None => self.bare_operand()?,
            },
        };
        let span = Span::new(start, self.parser.at);
        if self.parser.errors.len() > errors {
            return Err(Fault { span, kind: FaultKind::BrokenWord });
        }
        Ok(Node { span, kind })
    }

    /// Reads a number, a boolean or a call.
    fn bare_operand(&mut self) -> Result<NodeKind<'a>, Fault> {
        let rest = self.rest();
        let (digits, after) = rest.split_at(number::prefix_length(rest));
        let is_whole = bareword(after).is_empty() || bareword(digits) != digits;
        if !digits.is_empty() && (is_whole || operator_at(after).is_some()) {
            let span = self.take(digits.len());
            if digits.len() > 1 && Dialect::Eight.read(digits) == Reading::Text {
                self.needs_tcl_9.push(span);
            }
            return Ok(NodeKind::Number(digits));
        }
        let name = bareword(rest);
        if name.is_empty() {
            return Err(self.fault(1, FaultKind::InvalidCharacter));
        }
        let (span, noted) = (self.take(name.len()), self.needs_tcl_9.len());
        if self.next() == Some(b'(') {
            return Ok(NodeKind::Call(name, self.nested(Self::arguments)?));
        }
        self.parser.at = span.end;
        self.needs_tcl_9.truncate(noted);
        match number::boolean_word(name) {
            Some(_) => Ok(NodeKind::Boolean(name)),
            None => Err(Fault { span, kind: FaultKind::Bareword }),
        }
    }

    fn arguments(&mut self) -> Result<Vec<Node<'a>>, Fault> {
        if self.next().is_none() {
            return Err(self.fault(0, FaultKind::NoOperand));
        }
        let (opener, mut arguments) = (self.take(1), Vec::new());
        if self.next() != Some(b')') {
            arguments.push(self.choice()?);
            while self.next() == Some(b',') {
                self.take(1);
                arguments.push(self.choice()?);
            }
        }
        self.close(opener)?;
        Ok(arguments)
    }

    fn close(&mut self, opener: Span) -> Result<Span, Fault> {
        match self.next() {
            Some(b')') => Ok(self.take(1)),
            None => Err(Fault { span: opener, kind: FaultKind::UnclosedParenthesis }),
            Some(_) => Err(self.unexpected()),
        }
    }

    /// The fault of what stands where an operator should.
    fn unexpected(&self) -> Fault {
        let word = bareword(self.rest());
        match self.parser.peek() {
            Some(b')') => self.fault(1, FaultKind::StrayParenthesis),
            Some(b'=') => self.fault(1, FaultKind::SingleEquals),
            Some(b'$' | b'[' | b'"' | b'{' | b'(' | b'!' | b'~') => {
                self.fault(1, FaultKind::NoOperator)
            }
            _ if word.is_empty() => self.fault(1, FaultKind::InvalidCharacter),
            _ => self.fault(word.len(), FaultKind::NoOperator),
        }
    }

    fn fault(&self, length: usize, kind: FaultKind) -> Fault {
        let end = self.parser.at + self.rest().ceil_char_boundary(length);
        Fault { span: Span::new(self.parser.at, end), kind }
    }

    fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> T) -> T {
        self.parser.descend();
        let result = read(self);
        self.parser.ascend();
        result
    }

    /// The first byte after any white space and comments.
    fn next(&mut self) -> Option<u8> {
        self.parser.skip_white_space();
        while self.parser.peek() == Some(b'#') {
            let comment = self.take(self.rest().find('\n').unwrap_or(self.rest().len()));
            self.needs_tcl_9.push(comment);
            self.parser.skip_white_space();
        }
        self.parser.peek()
    }

    fn take(&mut self, length: usize) -> Span {
        self.parser.at += length;
        Span::new(self.parser.at - length, self.parser.at)
    }

    fn rest(&self) -> &'a str {
        &self.parser.text[self.parser.at..self.parser.bytes.len()]
    }
}

/// The operator that starts a text, and its length. No letter may follow one made of letters.
fn operator_at(text: &str) -> Option<(Operator, usize)> {
    if text.bytes().take(3).filter(u8::is_ascii_alphabetic).count() == 3 {
        return None;
    }
    [2, 1].into_iter().find_map(|length| Some((Operator::spelt(text.get(..length)?)?, length)))
}

fn bareword(text: &str) -> &str {
    &text[..text.bytes().take_while(|&byte| byte.is_ascii_alphanumeric() || byte == b'_').count()]
}
