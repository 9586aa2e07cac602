//! Finds the blanks that are layout, and the line that each line is placed by.

use crate::frontend::layout::{BodyId, Hold, Kind, LineId, Place, Plan, Sort};
use crate::languages::tcl::syntax::{
    Block, Command, Form, Node, Part, Quoting, Role, Runs, Tree, Word, tail,
};
use crate::text::columns::columns;
use crate::text::source::Span;

const DEFAULT_WIDTH: u8 = 4;

pub(super) fn plan<'t>(text: &'t str, tree: &Tree<'_>) -> Plan<'t> {
    let mut plan = Plan::new(text, tree.comments.iter().copied());
    (plan.default_width, plan.hold_when_off) = (DEFAULT_WIDTH, Hold::Fixed);
    // What starts no line is placed by the margin.
    let current = plan.anchor(0, Place::In(Plan::FILE));
    plan[current].hold = Hold::Ignored;
    let mut planner = Planner { text, comments: &tree.comments, plan, current, body: Plan::FILE };
    planner.block(&tree.root, Place::In(Plan::FILE));
    planner.plan
}

struct Planner<'t, 'c> {
    text: &'t str,
    comments: &'c [Span],
    plan: Plan<'t>,
    /// The line by which a command that starts here places its bodies.
    current: LineId,
    /// The body that holds the current command.
    body: BodyId,
}

impl Planner<'_, '_> {
    fn block(&mut self, block: &Block<'_>, place: Place) {
        let mut end = block.span.start;
        for command in block.commands {
            let start = start_of(&command.words[0]);
            self.between(Span::new(end, start), place, Sort::Comment);
            // A `;` before `proc` hides it from `auto_mkindex`. Its line stays, and its body is placed
            // by the line above, be that a comment.
            let follows_comment = || Span::new(end, start).of(self.text).contains('#');
            if !self.line(start, place) && follows_comment() {
                self.current = self.plan.anchor(start, place);
            }
            self.command(command);
            end = command.span().end;
        }
        let rest = self.text[block.span.end..].trim_start_matches(['}', ' ', '\t']);
        let may_head_arm = rest.starts_with("else") && !block.commands.is_empty();
        let sort = if may_head_arm { Sort::Heading } else { Sort::Comment };
        self.between(Span::new(end, block.span.end), place, sort);
    }

    /// Lays out the comments and the line endings between two commands.
    fn between(&mut self, span: Span, place: Place, sort: Sort) {
        let first = self.comments.partition_point(|comment| comment.start < span.start);
        let (mut start, mut in_remark) = (span.start, false);
        for comment in self.comments[first..].iter().take_while(|comment| comment.start < span.end)
        {
            let gap = Span::new(start, comment.start);
            self.plan.trim_lines(gap);
            in_remark &= gap.of(self.text).matches('\n').count() == 1;
            let sort = if in_remark { Sort::Remark } else { sort };
            in_remark |= self.plan.line(comment.start, place, sort).is_none();
            let kept = comment.of(self.text).trim_end_matches([' ', '\t']);
            let ends_line = comment.end < span.end || comment.end == self.text.len();
            // A backslash with a blank after it does not take the next line along.
            if ends_line && !kept.ends_with(['\\', '\n', '\r']) {
                self.plan.trim(Span::new(comment.start + kept.len(), comment.end));
            }
            start = comment.end;
        }
        self.plan.trim_lines(Span::new(start, span.end));
    }

    fn command(&mut self, command: &Command<'_>) {
        let own = self.current;
        let mut base = own;
        for (index, word) in command.words.iter().enumerate() {
            let starts_line = index > 0 && self.line(start_of(word), Place::Following(own));
            // A body belongs to the line of its brace, or of the option or keyword before it.
            let leads = matches!(word.role, Role::Script(_) | Role::List(_))
                || word.text.starts_with('-')
                || is_keyword(word);
            if starts_line {
                base = if leads { self.current } else { own };
            }
            let line = self.current;
            self.word(word, base, self.kind_of_body(command, word));
            if command.name != "set" || self.plan.column(line) > 0 {
                self.hold_by_data(word, line);
            }
            self.current = line;
        }
        if matches!(command.form, Form::If(_)) {
            self.space_keywords(command);
        }
        self.current = own;
    }

    fn kind_of_body(&self, command: &Command<'_>, word: &Word<'_>) -> Kind {
        match (&word.role, &command.form) {
            (Role::List(_), Form::Switch(_)) => Kind::SwitchArms,
            (Role::Script(body), _) if body.runs == Runs::Here && !holds_definitions(command) => {
                self.plan.kind_of_branch(self.body, word.inner_span())
            }
            (Role::Script(_), _) if holds_definitions(command) => Kind::Namespace,
            _ => Kind::Block,
        }
    }

    /// Text in braces that is not known to be a script cannot move, since its blanks may matter.
    /// So the line that opens it stays too, as long as the closing brace lines up with it.
    fn hold_by_data(&mut self, word: &Word<'_>, line: LineId) {
        let is_data = match &word.role {
            Role::Data => true,
            Role::Script(body) => body.runs == Runs::Never,
            _ => false,
        };
        if !is_data || word.quoting != Quoting::Braced {
            return;
        }
        let Some((_, last_line)) = word.inner().rsplit_once('\n') else { return };
        if blanks_at_end(last_line.as_bytes()) == last_line.len()
            && columns(last_line) == self.plan.column(line)
        {
            self.plan.fix(line);
        }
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
                self.plan.replace(gap, " ");
            }
        }
    }

    /// `kind` is that of the body, if the word is one.
    fn word(&mut self, word: &Word<'_>, base: LineId, kind: Kind) {
        let inner = word.inner_span();
        match &word.role {
            _ if word.quoting == Quoting::Quoted => return,
            _ if word.quoting == Quoting::Bare => return self.parts(word.parts),
            Role::Script(script) if script.runs != Runs::Never => {
                self.inside(base, kind, inner, |planner, place| {
                    planner.block(&script.block, place)
                });
            }
            Role::List(items) => {
                self.inside(base, kind, inner, |planner, place| planner.list(items, inner, place));
            }
            _ => match word.expression() {
                Some(root) => {
                    self.current = base;
                    self.node(root, inner, base);
                }
                None => return,
            },
        }
        self.line(inner.end, Place::Level(base));
    }

    fn inside(
        &mut self,
        base: LineId,
        kind: Kind,
        span: Span,
        visit: impl FnOnce(&mut Self, Place),
    ) {
        let body = self.plan.body(Some(base), kind, span);
        let outer = std::mem::replace(&mut self.body, body);
        self.current = base;
        visit(self, Place::In(body));
        self.body = outer;
    }

    fn list(&mut self, items: &[Word<'_>], span: Span, place: Place) {
        let mut end = span.start;
        let mut follows_pattern = false;
        for item in items {
            self.plan.trim_lines(Span::new(end, item.start));
            // A body below its pattern may stand to the right of it.
            let hangs = follows_pattern && item.body().is_some();
            let starts_line =
                self.line(item.start, if hangs { Place::Following(self.current) } else { place });
            follows_pattern = starts_line && item.body().is_none();
            let line = self.current;
            self.word(item, line, Kind::Block);
            (self.current, end) = (line, item.span().end);
        }
        self.plan.trim_lines(Span::new(end, span.end));
    }

    /// Lays out a node and the operators and parentheses around it, which together fill `span`.
    fn node(&mut self, node: &Node<'_>, span: Span, base: LineId) {
        let mut end = span.start;
        let mut operands = Vec::new();
        collect_words(node, &mut operands);
        for word in operands {
            self.hanging_lines(Span::new(end, word.start), word.start, base);
            let line = self.current;
            self.word(word, line, Kind::Block);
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
    fn hanging_lines(&mut self, span: Span, last: usize, base: LineId) {
        for (offset, _) in span.of(self.text).match_indices('\n') {
            let line = &self.text[span.start + offset + 1..];
            let code = line.trim_start_matches([' ', '\t']);
            let start = self.text.len() - code.len();
            if start <= last && !code.starts_with(['\n', '\r']) {
                let place = if code.starts_with(')') { Place::Following } else { Place::Hanging };
                self.line(start, place(base));
            }
        }
    }

    fn parts(&mut self, parts: &[Part<'_>]) {
        let line = self.current;
        for part in parts {
            if let Part::Command(block) = part {
                self.block(block, Place::Following(line));
                self.line(block.span.end, Place::Following(line));
                self.current = line;
            }
        }
    }

    /// Places the line whose first character is at `offset`, and says whether there is one.
    fn line(&mut self, offset: usize, place: Place) -> bool {
        let line = self.plan.line(offset, place, Sort::Statement);
        self.current = line.unwrap_or(self.current);
        line.is_some()
    }
}

/// Whether the command's body is that of a namespace or a class.
fn holds_definitions(command: &Command<'_>) -> bool {
    matches!(
        tail(command.name),
        "namespace" | "class" | "define" | "type" | "widget" | "widgetadaptor"
    )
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
