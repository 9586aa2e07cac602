//! One conditional directive: its keyword, its test, and the ways to misspell it.

use super::expression::{Expression, Reader};
use super::text::{is_blank, trim, words};
use crate::text::source::Span;

#[derive(Debug)]
pub(in crate::languages::make) struct Directive {
    pub role: Role,
    /// The first word, or the misspelt words.
    pub keyword: Span,
    pub test: Option<Test>,
    /// Text at the end that make warns about and ignores.
    pub trailing: Option<Span>,
    pub misspelling: Option<Misspelling>,
    pub reading: Reading,
    /// The index of the line that opens this conditional.
    pub opener: usize,
    /// The index of the line that ends this branch, or the number of lines if none does.
    pub next: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::languages::make) enum Role {
    If,
    Else,
    End,
}

/// What make takes a directive for. Only a leading tab makes this a question.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::languages::make) enum Reading {
    Directive,
    /// A directive, as long as the other lines of its conditional have a tab too.
    DirectiveWithItsKin,
    /// A directive, unless an earlier line expands to a rule.
    LikelyDirective,
    /// Recipe text when some branches are taken, and a directive when others are.
    SometimesRecipe,
    Recipe,
}

#[derive(Clone, Copy, Debug)]
pub(in crate::languages::make) struct Misspelling {
    /// The text to replace.
    pub span: Span,
    /// What was meant, if the rest of the line tells.
    pub meant: Option<&'static str>,
}

#[derive(Debug)]
pub(in crate::languages::make) struct Test {
    pub keyword: Span,
    /// The operands with their brackets or quotes.
    pub span: Span,
    pub is_negated: bool,
    pub form: Form,
}

#[derive(Debug)]
pub(in crate::languages::make) enum Form {
    Equal {
        left: Expression,
        right: Expression,
        is_quoted: bool,
    },
    Defined(Expression),
    /// Operands that make rejects, and why.
    Invalid(&'static str),
    /// The test of a misspelt directive, which make never reads.
    Unread,
}

impl Test {
    pub fn operands(&self) -> impl Iterator<Item = &Expression> {
        let operands = match &self.form {
            Form::Equal { left, right, .. } => [Some(left), Some(right)],
            Form::Defined(name) => [Some(name), None],
            Form::Invalid(_) | Form::Unread => [None, None],
        };
        operands.into_iter().flatten()
    }

    /// The keyword and the operands.
    pub fn whole(&self) -> Span {
        self.keyword.to(self.span)
    }

    /// Whether both sides are literal text, as in the `ifeq (0,1)` that switches a block off.
    /// Text with `$$` or a backquote was meant to be expanded, and does not count.
    pub fn compares_literals(&self) -> bool {
        let is_plain = |text: &str| !text.contains(['$', '`']);
        matches!(self.form, Form::Equal { .. })
            && self.operands().all(|operand| operand.literal().is_some_and(is_plain))
    }
}

pub(in crate::languages::make) const TESTS: [&str; 4] = ["ifeq", "ifneq", "ifdef", "ifndef"];

impl Directive {
    fn new(role: Role, keyword: Span) -> Self {
        Self {
            role,
            keyword,
            test: None,
            trailing: None,
            misspelling: None,
            reading: Reading::Directive,
            opener: 0,
            next: 0,
        }
    }

    pub fn is_plain_else(&self) -> bool {
        self.role == Role::Else && self.test.is_none() && self.trailing.is_none()
    }
}

impl Reader<'_> {
    pub(super) fn directive(self, start: usize) -> Option<Directive> {
        let word = self.text.word(start);
        let role = match word {
            "else" => Role::Else,
            "endif" => Role::End,
            _ if TESTS.contains(&word) => Role::If,
            _ => return None,
        };
        let mut directive = Directive::new(role, self.text.span(start..start + word.len()));
        let mut rest = self.text.skip_space(start + word.len());
        let test_start = if role == Role::If { start } else { rest };
        if role != Role::End && TESTS.contains(&self.text.word(test_start)) {
            let (test, end) = self.test(test_start);
            (directive.test, rest) = (Some(test), end);
        } else if role == Role::Else
            && let Some(misspelt) = self.misspelt_test(rest, rest)
        {
            return Some(Directive { role, keyword: directive.keyword, ..misspelt });
        }
        let trailing = self.text.trimmed(rest..self.text.len());
        directive.trailing = (!trailing.is_empty()).then(|| self.text.span(trailing));
        Some(directive)
    }

    /// Reads a keyword and its operands, and gives the index after them.
    fn test(self, start: usize) -> (Test, usize) {
        let word = self.text.word(start);
        let all = self.text.trimmed(start + word.len()..self.text.len());
        let (form, end) = if word.ends_with("def") {
            let name = self.text.trimmed_outside_references(all.start..self.text.len());
            (Form::Defined(self.expression(name.clone())), name.end)
        } else {
            self.comparison(all.start).unwrap_or_else(|cause| (Form::Invalid(cause), all.end))
        };
        let keyword = self.text.span(start..start + word.len());
        let span = self.text.span(all.start..end);
        (Test { keyword, span, is_negated: word.starts_with("ifn"), form }, end)
    }

    fn comparison(self, start: usize) -> Result<(Form, usize), &'static str> {
        let line = self.text.as_str();
        // A comma opens the operands as well as a parenthesis does.
        let is_quoted = !line[start..].starts_with(['(', ',']);
        let (left, right) = if is_quoted {
            let quoted = |start: usize, missing| -> Result<_, &'static str> {
                let quote =
                    line[start..].chars().next().filter(|quote| matches!(quote, '"' | '\''));
                let quote = quote.ok_or(missing)?;
                let length = line[start + 1..].find(quote).ok_or("a quote is never closed")?;
                Ok(start + 1..start + 1 + length)
            };
            let left = quoted(start, "the operands need parentheses or quotes")?;
            let second = self.text.skip_space(left.end + 1);
            let missing = "a blank and a second quoted operand must follow the first";
            // Make takes a `)` here for the end of an empty operand.
            let is_empty = line[second..].starts_with(')');
            (left, if is_empty { second..second } else { quoted(second, missing)? })
        } else {
            let comma = find_unnested(line, start + 1, b',')
                .ok_or("there is no comma between the two operands")?;
            let second = self.text.skip_space(comma + 1);
            let close = find_unnested(line, second, b')').ok_or("the closing `)` is missing")?;
            (start + 1..line[..comma].trim_end_matches(is_blank).len(), second..close)
        };
        let end = right.end + 1;
        let (left, right) = (self.expression(left), self.expression(right));
        Ok((Form::Equal { left, right, is_quoted }, end))
    }

    /// Reads a keyword that runs into its operands, as in `ifeq(a,b)`.
    pub(super) fn glued_directive(self, start: usize) -> Option<Directive> {
        let rest = &self.text.as_str()[start..];
        let is_glued = |test| {
            rest.strip_prefix(test).is_some_and(|rest: &str| rest.starts_with(['(', '"', '\'']))
        };
        (rest.starts_with("if") && TESTS.into_iter().any(is_glued))
            .then(|| self.misspelt_test(start, start))?
    }

    /// Reads a line that make rejects as the directive that it resembles.
    pub(super) fn misspelt_directive(self, start: usize) -> Option<Directive> {
        let rest = trim(&self.text.as_str()[start..]);
        let word = leading_letters(rest).to_ascii_lowercase();
        let bare = rest.trim_end_matches([';', '(', ')', ' ']).to_ascii_lowercase();
        let lone = match bare.as_str() {
            "else" => Some((Role::Else, "else")),
            "endif" | "end if" | "endifeq" | "endifneq" | "endifdef" => Some((Role::End, "endif")),
            _ => None,
        };
        if let Some((role, meant)) = lone {
            let span = self.text.span(start..start + rest.len());
            let misspelling = Some(Misspelling { span, meant: Some(meant) });
            return Some(Directive { misspelling, ..Directive::new(role, span) });
        }
        let Some(prefix) = ["else", "els", "el"].into_iter().find(|head| word.starts_with(head))
        else {
            // Prose in a branch that is switched off may well start with "if".
            let operands = trim(&rest[word.len()..]);
            let is_prose =
                word == "if" && !operands.starts_with(['(', '$']) && words(operands).count() > 1;
            return if is_prose { None } else { self.misspelt_test(start, start) };
        };
        let mut directive = self.misspelt_test(start, start + prefix.len())?;
        directive.role = Role::Else;
        Some(directive)
    }

    /// Reads a word like `if` at `start`, as the tail of a misspelt keyword that begins at `from`.
    fn misspelt_test(self, from: usize, start: usize) -> Option<Directive> {
        let rest = &self.text.as_str()[start..];
        let word = leading_letters(rest).to_ascii_lowercase();
        let operands = self.text.trimmed(start + word.len()..self.text.len());
        let text = &self.text.as_str()[operands.clone()];
        let is_pair = text.starts_with('(') && self.comparison(operands.start).is_ok();
        // `if 1` tests no variable, and a lone `if NAME` may be meant for Automake.
        let is_name = leading_letters(text) == text
            && !text.starts_with(|first: char| first.is_ascii_digit())
            && !["true", "false"].contains(&text.to_ascii_lowercase().as_str())
            && self.text.skip_space(0) < start;
        let meant = match word.as_str() {
            _ if text.is_empty() => return None,
            "if" if is_pair => Some("else ifeq "),
            "if" if is_name => Some("else ifdef "),
            "if" => None,
            "ifeq" | "ifequal" => Some("else ifeq "),
            "ifneq" | "ifne" | "ifnoteq" => Some("else ifneq "),
            "ifdef" | "ifdefined" => Some("else ifdef "),
            "ifndef" | "ifnotdef" | "ifundef" => Some("else ifndef "),
            _ => return None,
        };
        let meant = meant.map(|meant| if from == start { &meant["else ".len()..] } else { meant });
        let keyword = self.text.span(from..start + word.len());
        let span = self.text.span(operands);
        let test = Some(Test { keyword, span, is_negated: false, form: Form::Unread });
        let misspelling = Some(Misspelling { span: Span::new(keyword.start, span.start), meant });
        Some(Directive { test, misspelling, ..Directive::new(Role::If, keyword) })
    }
}

fn leading_letters(text: &str) -> &str {
    &text[..text.bytes().take_while(|byte| byte.is_ascii_alphanumeric() || *byte == b'_').count()]
}

/// The first wanted byte outside parentheses. Braces do not nest here, as they do not in make.
fn find_unnested(line: &str, from: usize, wanted: u8) -> Option<usize> {
    let mut depth = 0_isize;
    let found = line.as_bytes()[from..].iter().position(|&byte| {
        let is_found = byte == wanted && depth <= 0;
        depth += isize::from(byte == b'(') - isize::from(byte == b')');
        is_found
    });
    found.map(|length| from + length)
}
