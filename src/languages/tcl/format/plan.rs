//! Finds the blanks that are layout, and the line that each line is placed by.

use crate::languages::tcl::syntax::{
    Block, Command, Form, Node, Part, Quoting, Role, Runs, Tree, Word,
};
use crate::text::source::Span;

pub(super) struct Plan {
    /// The lines whose indentation is layout. Each comes after its anchor.
    pub lines: Vec<Line>,
    /// Other runs of blanks, with the tabs and the spaces that replace each.
    pub gaps: Vec<(Span, usize, usize)>,
}

pub(super) struct Line {
    pub indentation: Span,
    /// The line that this one is placed by; `None` is the left margin.
    pub anchor: Anchor,
    pub placement: Placement,
    /// Whether it goes on with a comment that starts after code.
    pub continues_remark: bool,
}

type Anchor = Option<usize>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Placement {
    Level,
    /// One level deeper.
    Deeper,
    /// As far to the right of the anchor as it was.
    Following,
    /// The same, but one level deeper if it was not to the right at all.
    Hanging,
}

pub(super) fn plan(text: &str, tree: &Tree<'_>) -> Plan {
    let plan = Plan { lines: Vec::new(), gaps: Vec::new() };
    let mut planner = Planner { text, comments: &tree.comments, plan, current: None };
    planner.block(&tree.root, None, Placement::Level);
    planner.plan
}

struct Planner<'t> {
    text: &'t str,
    comments: &'t [Span],
    plan: Plan,
    /// The line by which a command that starts here places its bodies.
    current: Anchor,
}

impl Planner<'_> {
    fn block(&mut self, block: &Block<'_>, anchor: Anchor, placement: Placement) {
        let mut end = block.span.start;
        for command in &block.commands {
            let start = start_of(&command.words[0]);
            self.between(Span::new(end, start), anchor, placement);
            self.line(start, anchor, placement);
            self.command(command);
            end = command.span().end;
        }
        self.between(Span::new(end, block.span.end), anchor, placement);
    }

    /// Lays out the comments and the line endings between two commands.
    fn between(&mut self, span: Span, anchor: Anchor, placement: Placement) {
        let first = self.comments.partition_point(|comment| comment.start < span.start);
        let (mut start, mut in_remark) = (span.start, false);
        for comment in self.comments[first..].iter().take_while(|comment| comment.start < span.end)
        {
            self.trim_lines(Span::new(start, comment.start));
            if self.line(comment.start, anchor, placement) {
                in_remark &=
                    Span::new(start, comment.start).of(self.text).matches('\n').count() == 1;
                if let Some(line) = self.plan.lines.last_mut() {
                    line.continues_remark = in_remark;
                }
            } else {
                in_remark = true;
            }
            let kept = comment.of(self.text).trim_end_matches([' ', '\t']);
            let ends_line = comment.end < span.end || comment.end == self.text.len();
            // A backslash with a blank after it does not take the next line along.
            if ends_line && !kept.ends_with(['\\', '\n', '\r']) {
                self.gap(Span::new(comment.start + kept.len(), comment.end), 0);
            }
            start = comment.end;
        }
        self.trim_lines(Span::new(start, span.end));
    }

    fn trim_lines(&mut self, span: Span) {
        let bytes = span.of(self.text).as_bytes();
        let ends = bytes.iter().enumerate().filter(|(_, byte)| matches!(byte, b'\n' | b'\r'));
        let file_end = (span.end == self.text.len()).then_some(bytes.len());
        for end in ends.map(|(end, _)| end).chain(file_end) {
            self.gap(
                Span::new(span.start + end - blanks_at_end(&bytes[..end]), span.start + end),
                0,
            );
        }
    }

    fn command(&mut self, command: &Command<'_>) {
        let own = self.current;
        let mut base = own;
        for (index, word) in command.words.iter().enumerate() {
            let starts_line = index > 0 && self.line(start_of(word), own, Placement::Following);
            // A body belongs to the line of its brace, or of the option or keyword before it.
            let leads = matches!(word.role, Role::Script(_) | Role::List(_))
                || word.text.starts_with('-')
                || is_keyword(word);
            if starts_line {
                base = if leads { self.current } else { own };
            }
            let line = self.current;
            self.word(word, base);
            self.current = line;
        }
        if matches!(command.form, Form::If(_)) {
            self.space_keywords(command);
        }
        self.current = own;
    }

    /// One blank stands on each side of `elseif` and `else`, and before a body of several lines.
    fn space_keywords(&mut self, command: &Command<'_>) {
        for (index, pair) in command.words.windows(2).enumerate() {
            let gap = Span::new(pair[0].span().end, pair[1].start);
            let opens_block = command.words[index + 1..].iter().take(2).any(|word| {
                matches!(word.role, Role::Script(_))
                    && word.inner().trim_start_matches([' ', '\t', '\r']).starts_with('\n')
            });
            let is_blank = blanks_at_end(gap.of(self.text).as_bytes()) == gap.end - gap.start;
            if is_blank
                && (opens_block || pair.iter().any(|word| is_keyword(word) && word.text != "then"))
            {
                self.gap(gap, 1);
            }
        }
    }

    fn word(&mut self, word: &Word<'_>, base: Anchor) {
        let inner = word.inner_span();
        match &word.role {
            _ if word.quoting == Quoting::Quoted => return,
            _ if word.quoting == Quoting::Bare => return self.parts(&word.parts),
            Role::Script(body) if body.runs != Runs::Never => {
                self.current = base;
                self.block(&body.block, base, Placement::Deeper);
            }
            Role::List(items) => self.list(items, inner, base),
            _ => match word.expression() {
                Some(root) => {
                    self.current = base;
                    self.node(root, inner, base);
                }
                None => return,
            },
        }
        self.line(inner.end, base, Placement::Level);
    }

    fn list(&mut self, items: &[Word<'_>], span: Span, base: Anchor) {
        let mut end = span.start;
        self.current = base;
        for item in items {
            self.trim_lines(Span::new(end, item.start));
            self.line(item.start, base, Placement::Deeper);
            let line = self.current;
            self.word(item, line);
            (self.current, end) = (line, item.span().end);
        }
        self.trim_lines(Span::new(end, span.end));
    }

    /// Lays out a node and the operators and parentheses around it, which together fill `span`.
    fn node(&mut self, node: &Node<'_>, span: Span, base: Anchor) {
        let mut end = span.start;
        let mut operands = Vec::new();
        collect_words(node, &mut operands);
        for word in operands {
            self.hanging_lines(Span::new(end, word.start), word.start, base);
            let line = self.current;
            self.word(word, line);
            (self.current, end) = (line, word.span().end);
        }
        let rest = Span::new(end, span.end).of(self.text).trim_ascii_end();
        self.hanging_lines(
            Span::new(end, end + rest.len()),
            end + rest.len().saturating_sub(1),
            base,
        );
    }

    /// Places the lines that start in `span` and have some text no later than `last`.
    fn hanging_lines(&mut self, span: Span, last: usize, base: Anchor) {
        for (offset, _) in span.of(self.text).match_indices('\n') {
            let line = &self.text[span.start + offset + 1..];
            let code = line.trim_start_matches([' ', '\t']);
            let start = self.text.len() - code.len();
            if start <= last && !code.starts_with(['\n', '\r']) {
                let placement =
                    if code.starts_with(')') { Placement::Following } else { Placement::Hanging };
                self.line(start, base, placement);
            }
        }
    }

    fn parts(&mut self, parts: &[Part<'_>]) {
        let line = self.current;
        for part in parts {
            if let Part::Command(block) = part {
                self.block(block, line, Placement::Following);
                self.line(block.span.end, line, Placement::Following);
                self.current = line;
            }
        }
    }

    /// Places the line whose first character is at `offset`, and says whether there is one.
    fn line(&mut self, offset: usize, anchor: Anchor, placement: Placement) -> bool {
        let before = &self.text.as_bytes()[..offset];
        let start = offset - blanks_at_end(before);
        let starts_line = start == 0 || before[start - 1] == b'\n';
        if starts_line {
            self.current = Some(self.plan.lines.len());
            let indentation = Span::new(start, offset);
            self.plan.lines.push(Line { indentation, anchor, placement, continues_remark: false });
        }
        starts_line
    }

    fn gap(&mut self, span: Span, spaces: usize) {
        if span.end - span.start != spaces || span.of(self.text) == "\t" {
            self.plan.gaps.push((span, 0, spaces));
        }
    }
}

fn collect_words<'n, 'a>(node: &'n Node<'a>, words: &mut Vec<&'n Word<'a>>) {
    words.extend(node.word());
    node.children().for_each(|child| collect_words(child, words));
}

fn start_of(word: &Word<'_>) -> usize {
    word.start - if word.expands { "{*}".len() } else { 0 }
}

fn is_keyword(word: &Word<'_>) -> bool {
    matches!(word.text, "then" | "else" | "elseif" | "on" | "trap" | "finally")
}

fn blanks_at_end(bytes: &[u8]) -> usize {
    bytes.iter().rev().take_while(|&&byte| byte == b' ' || byte == b'\t').count()
}
