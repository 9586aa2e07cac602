//! Splits text into names, arguments and comments exactly where CMake does.

use memchr::{memchr, memchr2, memmem};

use super::{Command, File, Quoting, SyntaxError};
use crate::frontend::diagnostic::Edit;
use crate::languages::cmake::builtins::commands::builtin;
use crate::text::limits;
use crate::text::source::Span;

pub(in crate::languages::cmake) fn lex(text: &str) -> File<'_> {
    let file = File {
        text,
        commands: Vec::with_capacity(text.len() / 64),
        arguments: Vec::with_capacity(text.len() / 24),
        comments: Vec::new(),
        errors: Vec::new(),
        too_deep: None,
    };
    let mut lexer = Lexer { bytes: text.as_bytes(), at: 0, file, unclosed_commands: 0 };
    lexer.top_level();
    lexer.file
}

/// Each unclosed command sends the lexer to the end of the file and back. After this many the
/// rest is given up, which keeps the time linear.
const MOST_RESTARTS: usize = 16;

struct Lexer<'a> {
    bytes: &'a [u8],
    at: usize,
    file: File<'a>,
    unclosed_commands: usize,
}

impl Lexer<'_> {
    fn top_level(&mut self) {
        let mut line_is_fresh = true;
        while let Some(&byte) = self.bytes.get(self.at) {
            match byte {
                b'\n' => {
                    self.at += 1;
                    line_is_fresh = true;
                }
                b' ' | b'\t' | b'\r' => self.at = self.skip(self.at + 1, |byte| byte == b' '),
                b'#' => {
                    self.comment();
                    line_is_fresh = false;
                }
                _ if byte.is_ascii_alphabetic() || byte == b'_' => {
                    self.command(line_is_fresh);
                    line_is_fresh = false;
                }
                b')' => self.reject_line(self.at, "this `)` closes nothing"),
                _ => self.reject_line(self.at, "expected a command name or a comment"),
            }
        }
    }

    fn command(&mut self, line_is_fresh: bool) {
        let start = self.at;
        let mut name = self.identifier();
        let mut keyword = builtin(name.of(self.file.text)).unwrap_or_default();
        if self.bytes.get(self.at) != Some(&b'(') {
            let second = self.identifier();
            let joined = [name.of(self.file.text), second.of(self.file.text)].concat();
            match builtin(&joined).filter(|_| self.bytes.get(self.at) == Some(&b'(')) {
                Some(meant) => {
                    (name, keyword) = (name.to(second), meant);
                    let error = SyntaxError::new(name, format!("`{meant}` is one word"));
                    self.file
                        .errors
                        .push(SyntaxError { repair: Some(Edit::replace(name, joined)), ..error });
                }
                None => {
                    let name = name.of(self.file.text);
                    return self.reject_line(
                        start,
                        format!("expected `(` after `{name}` on the same line"),
                    );
                }
            }
        }
        if !line_is_fresh {
            self.file
                .errors
                .push(SyntaxError::new(name, "a command must start on a line of its own"));
        }
        let (open, first_argument, errors) =
            (self.at, self.file.arguments.len(), self.file.errors.len());
        self.at += 1;
        if !self.arguments() {
            self.recover_unclosed(name, open, first_argument, errors);
        }
        self.file.commands.push(Command {
            name,
            builtin: keyword,
            parentheses: Span::new(open, self.at),
            arguments: first_argument..self.file.arguments.len(),
            is_broken: self.file.errors.len() > errors,
        });
    }

    /// Reads a name and the blanks after it.
    fn identifier(&mut self) -> Span {
        let start = self.at;
        let end = self.skip(start, |byte| byte.is_ascii_alphanumeric() || byte == b'_');
        self.at = self.skip(end, |byte| matches!(byte, b' ' | b'\t' | b'\r'));
        Span::new(start, end)
    }

    /// Reads through the closing parenthesis, and says whether there was one.
    fn arguments(&mut self) -> bool {
        let mut depth = 0;
        // What touches the next token on its left, if anything does.
        let mut touching = None;
        while let Some(&byte) = self.bytes.get(self.at) {
            let start = self.at;
            let quoting = match byte {
                b' ' | b'\t' | b'\r' | b'\n' => {
                    self.at = self.skip(self.at + 1, |byte| byte == b' ');
                    touching = None;
                    continue;
                }
                b'#' => {
                    self.comment();
                    touching = Some(Quoting::Bracket);
                    continue;
                }
                b')' if depth == 0 => {
                    self.at += 1;
                    return true;
                }
                b'(' | b')' => {
                    self.at += 1;
                    let span = Span::new(start, self.at);
                    depth = if byte == b'(' { depth + 1 } else { depth - 1 };
                    if depth > limits::NESTING {
                        self.file.too_deep.get_or_insert(span);
                    }
                    self.file.add_argument(span, Quoting::Unquoted);
                    touching = (byte == b')').then_some(Quoting::Unquoted);
                    continue;
                }
                b'"' => self.quoted(),
                b'[' if self.bracket(start) => Quoting::Bracket,
                _ => self.unquoted(),
            };
            let span = Span::new(start, self.at);
            if touching.is_some_and(|left| left == Quoting::Bracket || quoting == Quoting::Bracket)
            {
                let error = SyntaxError::new(
                    span,
                    "a blank must separate an argument from a bracket argument or bracket comment",
                );
                self.file
                    .errors
                    .push(SyntaxError { repair: Some(Edit::insert(start, " ")), ..error });
            }
            self.file.add_argument(span, quoting);
            touching = Some(quoting);
        }
        false
    }

    /// Reports a command that runs to the end of the file, and resumes at the next line that
    /// looks like a command, so that the rest is still read.
    fn recover_unclosed(&mut self, name: Span, open: usize, first_argument: usize, errors: usize) {
        self.unclosed_commands += 1;
        let unclosed_text = self
            .file
            .errors
            .drain(errors..)
            .next_back()
            .filter(|error| error.cause.contains("never closed"));
        let mut resume = self.bytes.len();
        if self.unclosed_commands <= MOST_RESTARTS {
            let lines = memchr::memchr_iter(b'\n', &self.bytes[open..]).map(|offset| open + offset);
            resume = lines
                .into_iter()
                .find(|&newline| self.starts_command(newline + 1))
                .unwrap_or(resume);
        }
        // A string that runs over the next command is likelier the fault than the last quote is.
        let runaway = self.file.arguments[first_argument..].iter().find(|argument| {
            argument.quoting != Quoting::Unquoted && argument.span.contains(resume)
        });
        let error = match (unclosed_text, runaway) {
            (Some(error), Some(runaway)) => {
                SyntaxError::new(Span::new(runaway.span.start, runaway.span.start + 1), error.cause)
            }
            (Some(error), None) if error.span.start < resume => error,
            _ => SyntaxError::new(
                Span::new(name.start, open + 1),
                format!("the `(` of `{}` is never closed", name.of(self.file.text)),
            ),
        };
        self.file.errors.push(error);
        self.file.arguments.truncate(first_argument);
        self.file
            .comments
            .truncate(self.file.comments.partition_point(|comment| comment.start < resume));
        self.file.too_deep = self.file.too_deep.filter(|span| span.start < resume);
        self.at = resume;
    }

    fn starts_command(&self, line: usize) -> bool {
        let start = self.skip(line, |byte| matches!(byte, b' ' | b'\t'));
        let end = self.skip(start, |byte| byte.is_ascii_alphanumeric() || byte == b'_');
        let is_builtin = builtin(Span::new(start, end).of(self.file.text)).is_some();
        let open =
            if is_builtin { self.skip(end, |byte| matches!(byte, b' ' | b'\t')) } else { end };
        end > start && self.bytes.get(open) == Some(&b'(')
    }

    fn quoted(&mut self) -> Quoting {
        let start = self.at;
        self.at += 1;
        while let Some(offset) =
            self.bytes.get(self.at..).and_then(|rest| memchr2(b'"', b'\\', rest))
        {
            self.at += offset + 1;
            if self.bytes[self.at - 1] == b'"' {
                return Quoting::Quoted;
            }
            self.at += 1;
        }
        self.at = self.bytes.len();
        self.file
            .errors
            .push(SyntaxError::new(Span::new(start, start + 1), "this quote is never closed"));
        Quoting::Quoted
    }

    /// Reads `[=[ ... ]=]` if one starts at `start`.
    fn bracket(&mut self, start: usize) -> bool {
        if self.bytes.get(start) != Some(&b'[') {
            return false;
        }
        let second = self.skip(start + 1, |byte| byte == b'=');
        if self.bytes.get(second) != Some(&b'[') {
            return false;
        }
        let closer = [b"]", &self.bytes[start + 1..second], b"]"].concat();
        match memmem::find(&self.bytes[second..], &closer) {
            Some(offset) => self.at = second + offset + closer.len(),
            None => {
                self.at = self.bytes.len();
                self.file.errors.push(SyntaxError::new(
                    Span::new(start, second + 1),
                    "this bracket is never closed",
                ));
            }
        }
        true
    }

    /// Reads an unquoted argument, with the legacy forms `-DA="b c"` and `a$(X)b`.
    fn unquoted(&mut self) -> Quoting {
        let start = self.at;
        loop {
            self.at = self.skip(self.at, |byte| IS_PLAIN[usize::from(byte)]);
            if matches!(self.bytes.get(self.at), Some(b' ' | b')' | b'\n')) {
                break;
            }
            match self.unquoted_piece(self.at).or_else(|| self.legacy_quote(self.at)) {
                Some(end) => self.at = end,
                None => break,
            }
        }
        if self.at == start {
            self.at += 1;
            let cause = "a backslash cannot continue a line outside quotes; arguments may span \
                         lines without it";
            let span = Span::new(start, self.at);
            self.file.errors.push(SyntaxError {
                repair: Some(Edit::delete(span)),
                ..SyntaxError::new(span, cause)
            });
        }
        Quoting::Unquoted
    }

    /// The end of the character, escape or `$(NAME)` at `at`, if an unquoted argument may hold it.
    fn unquoted_piece(&self, at: usize) -> Option<usize> {
        match self.bytes.get(at..)? {
            [b'$', b'(', ..] => {
                let end = self.skip(at + 2, |byte| byte.is_ascii_alphanumeric() || byte == b'_');
                Some(if self.bytes.get(end) == Some(&b')') { end + 1 } else { at + 1 })
            }
            [b'\\'] | [b'\\', b'\n', ..] | [b'\\', b'\r', b'\n', ..] => None,
            [b'\\', ..] => Some(at + 2),
            [byte, ..] if *byte == b'$' || IS_PLAIN[usize::from(*byte)] => Some(at + 1),
            _ => None,
        }
    }

    fn legacy_quote(&self, start: usize) -> Option<usize> {
        if self.bytes.get(start) != Some(&b'"') {
            return None;
        }
        let mut at = start + 1;
        loop {
            at = match self.bytes.get(at)? {
                b'"' => return Some(at + 1),
                b' ' | b'\t' => at + 1,
                _ => self.unquoted_piece(at)?,
            };
        }
    }

    fn comment(&mut self) {
        let start = self.at;
        if !self.bracket(start + 1) {
            self.at = self.line_end(start);
        }
        self.file.comments.push(Span::new(start, self.at));
    }

    fn reject_line(&mut self, start: usize, cause: impl Into<String>) {
        self.at = self.line_end(start).max(start + 1);
        let span = Span::new(start, self.at);
        // A run of stray lines is one slip, such as a `)` that came too early.
        let follows_error = self.file.errors.last().is_some_and(|last| {
            self.file
                .commands
                .last()
                .is_none_or(|command| command.parentheses.end <= last.span.start)
        });
        if !follows_error {
            self.file.errors.push(SyntaxError::new(span, cause));
        }
    }

    /// Where the line's LF or CRLF starts.
    fn line_end(&self, from: usize) -> usize {
        match memchr(b'\n', &self.bytes[from..]) {
            Some(offset) if offset > 0 && self.bytes[from + offset - 1] == b'\r' => {
                from + offset - 1
            }
            Some(offset) => from + offset,
            None => self.bytes.len(),
        }
    }

    fn skip(&self, from: usize, accepts: impl Fn(u8) -> bool) -> usize {
        let rest = self.bytes.get(from..).unwrap_or_default();
        from + rest.iter().position(|&byte| !accepts(byte)).unwrap_or(rest.len())
    }
}

/// The bytes that continue an unquoted argument whatever follows them.
static IS_PLAIN: [bool; 256] = {
    let special = b" \t\r\n()#\\\"$";
    let mut table = [true; 256];
    let mut index = 0;
    while index < special.len() {
        table[special[index] as usize] = false;
        index += 1;
    }
    table
};
