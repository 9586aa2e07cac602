//! Deciding what each logical line is, in the order in which make decides it.

use std::cell::Cell;
use std::rc::Rc;

use super::blocks::Block;
use super::expression::Reader;
use super::special::has_special_names;
use super::statement::split_assignment;
use super::text::{Text, logical_line};
use super::{
    Assignment, Context, Directive, Expression, Fault, Function, Kind, Line, Makefile, Part, Role,
    Template, is_blank, words,
};
use crate::frontend::Refusal;
use crate::text::limits;
use crate::text::source::Span;

/// The character that starts a recipe line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::languages::make) enum Prefix {
    Known(u8),
    Unknown,
}

impl Prefix {
    pub const TAB: Self = Self::Known(b'\t');
}

/// Says which recipe prefix the files of an `include` line leave behind, if they set one.
type IncludedPrefix<'a> = &'a dyn Fn(&Expression) -> Option<Prefix>;

pub(super) struct Parser<'a> {
    pub source: &'a str,
    pub makefile: Makefile,
    pub blocks: Vec<Block>,
    pub context: Context,
    /// Whether make pairs the directives otherwise than we do, for a reason that a rule reports.
    pub is_misread: bool,
    pub too_deep: &'a Cell<Option<Span>>,
    included_prefix: IncludedPrefix<'a>,
    pub prefix: Prefix,
    pub position: usize,
    /// Whether the text holds any name that changes how make reads.
    pub has_special_names: bool,
    pub is_prefix_overridden: bool,
    /// The word that ends the here-document that the current recipe has begun.
    here_document: Option<String>,
    /// The `if`s of the shell's that the lines of the current recipe have left open.
    shell_ifs: usize,
}

pub(in crate::languages::make) fn parse(
    source: &str,
    prefix: Prefix,
    included_prefix: IncludedPrefix<'_>,
) -> Result<Makefile, Refusal> {
    let too_deep = Cell::new(None);
    let mut parser = Parser {
        source,
        makefile: Makefile::default(),
        blocks: Vec::new(),
        context: Context::CLOSED,
        is_misread: false,
        too_deep: &too_deep,
        included_prefix,
        prefix,
        position: 0,
        has_special_names: has_special_names(source),
        is_prefix_overridden: false,
        here_document: None,
        shell_ifs: 0,
    };
    parser.use_prefix(prefix, 0);
    // Make drops the rest of a line after a NUL.
    if let Some(offset) = memchr::memchr(0, source.as_bytes()) {
        let line_start = source[..offset].rfind('\n').unwrap_or(0);
        parser.doubt(0);
        parser.freeze(line_start);
    }
    while let Some(span) = parser.next_line() {
        parser.line(span);
        if let Some(span) = too_deep.get() {
            let cause = format!("conditionals or references nest deeper than {}", limits::NESTING);
            return Err(Refusal { span, cause });
        }
    }
    parser.close_blocks();
    Ok(parser.makefile)
}

/// Parses text without asking what its includes do.
pub(in crate::languages::make) fn parse_alone(
    source: &str,
    prefix: Prefix,
) -> Result<Makefile, Refusal> {
    parse(source, prefix, &|_| None)
}

/// Parses a variable's value that came from no file.
pub(in crate::languages::make) fn parse_template(source: &str) -> Rc<Template> {
    let text = Text::joined(source, Span::new(0, source.len()));
    Reader { text: &text, too_deep: &Cell::new(None) }.template(0..text.len())
}

impl Parser<'_> {
    pub(super) fn next_line(&mut self) -> Option<Span> {
        if self.position == self.source.len() {
            return None;
        }
        let (span, next) = logical_line(self.source, self.position);
        self.position = next;
        Some(span)
    }

    fn line(&mut self, span: Span) {
        let Some(first) = span.of(self.source).bytes().next() else { return };
        let is_prefixed = match self.prefix {
            Prefix::Known(prefix) => first == prefix,
            Prefix::Unknown => self.context.may_be(Context::OPEN) && b"\t >|~+".contains(&first),
        };
        let mut line = Line {
            span,
            is_prefixed,
            context: self.context,
            skipped_context: self.skipped_context(),
            depth: self.blocks.len(),
            kind: Kind::Blank,
        };
        let mut text = Text::joined(self.source, span);
        let comment = text.remove_comment();
        let reader = Reader { text: &text, too_deep: self.too_deep };
        let start = text.skip_space(0);
        self.makefile.comments.extend(comment.map(|start| Span::new(start, span.end)));
        if self.makefile.is_posix && !is_prefixed && span.of(self.source).contains('\n') {
            self.doubt(span.start);
        }
        if start == text.len() {
            return self.makefile.lines.push(line);
        }
        let may_be_recipe = is_prefixed && !self.context.is_closed();
        if let Some(directive) = self.directive(reader, start, &line) {
            return self.add_directive(line, directive);
        }
        line.kind = if may_be_recipe && self.context == Context::OPEN {
            self.recipe(reader, start, &line)
        } else if let Some(mut assignment) = reader.assignment(start) {
            self.complete_assignment(&mut assignment, &mut line);
            Kind::Assignment(assignment)
        } else if let Some(kind) = reader.word_directive(start) {
            kind
        } else if may_be_recipe {
            self.recipe(reader, start, &line)
        } else if is_prefixed {
            Kind::Junk
        } else {
            reader.rule(start)
        };
        if matches!(line.kind, Kind::Junk | Kind::Expansion(_))
            && let Some(directive) = reader.misspelt_directive(start)
            && (directive.role == Role::If || line.depth > 0)
        {
            return self.add_directive(line, directive);
        }
        self.note_statement(&line, text.span(text.trimmed(start..text.len())));
        self.context = self.context.after(&line);
        self.makefile.lines.push(line);
    }

    fn directive(&self, reader: Reader<'_>, start: usize, line: &Line) -> Option<Directive> {
        let is_data =
            self.here_document.is_some() && line.is_prefixed && line.context == Context::OPEN;
        if is_data || !matches!(reader.text.as_str().as_bytes()[start], b'i' | b'e') {
            return None;
        }
        let directive = reader.glued_directive(start).or_else(|| {
            split_assignment(reader.text, start).is_none().then(|| reader.directive(start))?
        })?;
        if !line.is_prefixed || line.context.is_closed() || directive.role == Role::If {
            return Some(directive);
        }
        let is_the_shells = line.depth == 0
            || directive.trailing.is_some()
            || directive.misspelling.is_some()
            || (self.shell_ifs > 0 && directive.test.is_none());
        (!is_the_shells).then_some(directive)
    }

    fn recipe(&mut self, reader: Reader<'_>, start: usize, line: &Line) -> Kind {
        let command = &reader.text.as_str()[start..];
        if command.contains("if") || self.shell_ifs > 0 {
            self.count_shell_ifs(command);
        }
        self.here_document = match self.here_document.take() {
            Some(end) => (words(command).next() != Some(&end)).then_some(end),
            None => here_document_end(command),
        };
        // Where no rule is open, as when it skips the rule's own line, make obeys these words.
        let all_paths = line.context.or(line.skipped_context);
        if all_paths != Context::OPEN
            && matches!(
                reader.text.word(start),
                "else" | "endif" | "define" | "ifeq" | "ifneq" | "ifdef" | "ifndef"
            )
        {
            self.doubt(line.span.start);
        }
        let from = if self.prefix == Prefix::TAB || start > 0 { start } else { 1 };
        Kind::Recipe(reader.expression(from..reader.text.len()))
    }

    fn count_shell_ifs(&mut self, commands: &str) {
        let commands = commands.trim_start_matches(['@', '-', '+', '>', ' ']);
        for command in commands.split([';', '&', '|']) {
            let is_lead = |word: &&str| matches!(*word, "then" | "else" | "do" | "{" | "");
            match words(command).map(|word| word.trim_matches(['(', ')'])).find(|it| !is_lead(it)) {
                Some("if") => self.shell_ifs += 1,
                Some("fi" | "endif") => self.shell_ifs = self.shell_ifs.saturating_sub(1),
                _ => {}
            }
        }
    }

    fn complete_assignment(&mut self, assignment: &mut Assignment, line: &mut Line) {
        if assignment.is_define {
            if line.is_prefixed && !line.context.or(line.skipped_context).is_closed() {
                self.doubt(line.span.start);
            }
            self.define_body(assignment, line);
        }
        if assignment.name.parts.is_empty() {
            let may_be_recipe = line.is_prefixed && !line.context.is_closed();
            if !may_be_recipe {
                let cause = "this assignment names no variable".into();
                self.fault(line.span, cause, "empty variable name", line.depth == 0);
            }
        }
    }

    /// Records what a line that is no conditional means for the lines after it, and its faults.
    fn note_statement(&mut self, line: &Line, code: Span) {
        self.note_special_names(line);
        match &line.kind {
            Kind::Include(files) => {
                if let Some(prefix) = (self.included_prefix)(files) {
                    self.set_prefix(prefix, line);
                }
            }
            Kind::Rule(rule) => {
                (self.shell_ifs, self.here_document) = (0, None);
                if rule.targets.has_words()
                    && rule.assignment.as_ref().is_some_and(|it| it.name.parts.is_empty())
                {
                    self.fault(
                        code,
                        "this assignment names no variable".into(),
                        "empty variable name",
                        line.depth == 0,
                    );
                }
            }
            Kind::Junk | Kind::Expansion(_) => self.note_stray_line(line, code),
            _ => {}
        }
        let is_define = line.assignment().is_some_and(|assignment| assignment.is_define);
        // Make drops the rest of a rule that turns out to have no targets.
        let may_be_dropped = matches!(&line.kind, Kind::Rule(rule) if !rule.targets.has_words());
        let is_read = line.depth == 0 && !line.is_prefixed && !may_be_dropped;
        line.each_expression(|expression, is_kept| {
            // The body of a `define` may be another language's text, to be read with `$(value)`.
            if !(is_define && is_kept) {
                self.note_unterminated(expression, is_read && !is_kept);
            }
        });
    }

    pub(super) fn note_unterminated(&mut self, expression: &Expression, is_certain: bool) {
        if let Some(Part::Unterminated(span)) = expression.parts.last() {
            let opener = span.of(self.source);
            let name = words(&self.source[span.end..]).next().unwrap_or_default();
            let complaint = match Function::named(name) {
                Some(_) => "unterminated call to function",
                None => "unterminated variable reference",
            };
            // Only parentheses keep a comma from ending the first operand of a comparison.
            let rest = self.source[expression.span.end..].lines().next().unwrap_or_default();
            let cause =
                match opener == "${" && rest.trim_start().starts_with(',') && rest.contains('}') {
                    true => "the comma inside these braces ends the operand; write `$(...)`".into(),
                    false => format!("this `{opener}` is never closed"),
                };
            self.fault(*span, cause, complaint, is_certain);
        }
    }

    fn note_stray_line(&mut self, line: &Line, code: Span) {
        if self.prefix == Prefix::Unknown {
            return;
        }
        let is_junk = matches!(line.kind, Kind::Junk);
        let is_certain = is_junk && line.depth == 0;
        let has_words = matches!(&line.kind, Kind::Expansion(text) if text.has_words());
        let is_indented = line.span.of(self.source).starts_with(is_blank);
        if line.is_prefixed {
            let cause = "this line starts like a recipe line, but no rule is open".into();
            self.fault(code, cause, "recipe commences before first target", is_certain);
        } else if is_indented && line.context == Context::OPEN && (is_junk || has_words) {
            let prefix = if self.prefix == Prefix::TAB { "a tab" } else { "the recipe prefix" };
            let cause = format!("this recipe line does not start with {prefix}");
            self.fault(code, cause, "missing separator", is_certain);
        } else if is_certain {
            // Inside a branch, free text is an old way to stop make with a message.
            let cause = "this line is no rule, assignment or directive".into();
            self.fault(code, cause, "missing separator", true);
        }
    }

    pub(super) fn freeze(&mut self, offset: usize) {
        self.makefile.frozen = Some(self.makefile.frozen.unwrap_or(offset).min(offset));
    }

    pub(super) fn doubt(&mut self, offset: usize) {
        self.makefile.doubt = Some(self.makefile.doubt.unwrap_or(offset).min(offset));
    }

    pub(super) fn fault(
        &mut self,
        span: Span,
        cause: String,
        complaint: &'static str,
        is_certain: bool,
    ) {
        self.makefile.faults.push(Fault { span, cause, complaint, related: None, is_certain });
    }
}

/// The word that ends the here-document which a command opens for the lines after it.
fn here_document_end(command: &str) -> Option<String> {
    let (before, rest) = command.split_once("<<")?;
    let rest = rest.trim_start_matches(['-', ' ', '\'', '"', '\\']);
    let end = rest.split(|it: char| !it.is_ascii_alphanumeric() && it != '_').next()?;
    let is_quoted = ['\'', '"'].iter().any(|quote| before.matches(*quote).count() % 2 == 1);
    let is_word = end.starts_with(|first: char| !first.is_ascii_digit());
    (is_word && !is_quoted && !before.contains("((")).then(|| end.into())
}
