//! A file's layout in no language's terms: its lines, what each is placed by, and the other
//! blanks that may change.

use super::{Choice, House, Origin, Value, format_switch, pairs, place};
use crate::text::columns::columns;
use crate::text::source::Span;

pub(crate) type LineId = u32;
pub(crate) type BodyId = u32;

/// From this many lines of code on, a block at the top is a part of the file.
pub(super) const SECTION_LINES: usize = 20;
/// From this many lines of code on, a body is hardly flat by accident.
pub(super) const LONG_LINES: usize = 12;
/// From this many on, blanks on empty lines may be a habit.
const INDENTED_EMPTY_LINES: usize = 6;
/// From this many on, blanks after code are a habit.
const LINES_WITH_BLANKS: usize = 20;

pub(crate) struct Plan<'a> {
    pub(super) text: &'a str,
    /// The lines whose indentation is layout. Each comes after the line that it is placed by.
    pub(super) lines: Vec<Line>,
    pub(super) bodies: Vec<Body>,
    /// Whether flat blocks are a common style of the language, and one that a few blocks prove.
    pub is_often_flat: bool,
    /// Whether tabs may be mixed with a narrower indent, as in Tcl's own sources.
    pub mixes_tabs: bool,
    pub default_width: u8,
    /// How lines are held where formatting is off.
    pub hold_when_off: Hold,
    /// What lies between a comment that turns formatting off and the next that turns it on.
    off: Vec<Span>,
    edits: Vec<(Span, &'a str)>,
    trailing_blanks: Vec<Span>,
    empty_lines: usize,
    code_lines: usize,
}

pub(crate) struct Line {
    pub(super) indentation: Span,
    pub(super) column: usize,
    pub(super) place: Place,
    pub sort: Sort,
    pub hold: Hold,
    /// Whether a tab before it is harmless.
    pub takes_tabs: bool,
    /// The columns that a following line moves on top of what its anchor does.
    pub nudge: i16,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Place {
    In(BodyId),
    /// Level with a line, as the end of a block is with its start.
    Level(LineId),
    /// As far to the right of a line as it was.
    Following(LineId),
    /// The same, but one level deeper if it was not to the right at all.
    Hanging(LineId),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Sort {
    Statement,
    RuleHead,
    /// It stays in column 1 if it is there, since it belongs to something that cannot move.
    Moored,
    Comment,
    /// A comment that may go on with one that starts after code.
    Remark,
    /// A comment before an `else`, which may be about the arm that follows.
    Heading,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Hold {
    Free,
    /// It stays, and what it holds is placed by where it is.
    Fixed,
    /// It stays, and what it holds is placed by where it would belong.
    Ignored,
}

pub(super) struct Body {
    /// The line that opens it. The file itself has none.
    pub anchor: Option<LineId>,
    pub kind: Kind,
    /// Counted only where it matters, and up to [`SECTION_LINES`]. An include guard is long.
    pub code_lines: u8,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    File,
    Block,
    /// A conditional or a loop around all of the file, or a long part of it.
    Guard,
    /// An `else` that holds nothing but the next conditional.
    Ladder,
    Namespace,
    SwitchArms,
    /// The conditionals in a conditional of Make, which may stand apart from its statements.
    Nested,
    /// What lies between a command that begins something and the one that ends it.
    Pair,
}

impl Kind {
    /// Whether what it holds is at the top of the file, to a reader.
    pub(super) fn is_top(self) -> bool {
        matches!(self, Self::File | Self::Guard | Self::Namespace)
    }
}

impl<'a> Plan<'a> {
    pub const FILE: BodyId = 0;

    pub fn new(text: &'a str, comments: impl IntoIterator<Item = Span>) -> Self {
        let (mut off, mut start) = (Vec::new(), None);
        for comment in comments {
            match format_switch(comment.of(text)) {
                Some(false) => drop(start.get_or_insert(comment.end)),
                Some(true) => off.extend(start.take().map(|start| Span::new(start, comment.end))),
                None => {}
            }
        }
        off.extend(start.map(|start| Span::new(start, usize::MAX)));
        Self {
            text,
            lines: Vec::new(),
            bodies: vec![Body { anchor: None, kind: Kind::File, code_lines: 0 }],
            is_often_flat: false,
            mixes_tabs: true,
            default_width: 2,
            hold_when_off: Hold::Ignored,
            off,
            edits: Vec::new(),
            trailing_blanks: Vec::new(),
            empty_lines: 0,
            code_lines: code_lines(text, 2 * SECTION_LINES),
        }
    }

    pub fn is_off(&self, offset: usize) -> bool {
        let earlier = &self.off[..self.off.partition_point(|span| span.start <= offset)];
        earlier.last().is_some_and(|span| span.contains(offset))
    }

    /// Places the line whose first character is at `offset`, if there is one.
    pub fn line(&mut self, offset: usize, place: Place, sort: Sort) -> Option<LineId> {
        let start = self.text[..offset].trim_end_matches([' ', '\t']).len();
        let starts_line = start == 0 || self.text.as_bytes()[start - 1] == b'\n';
        starts_line.then(|| self.push(Span::new(start, offset), place, sort))
    }

    /// The same, but what does not start a line gets one that never moves, to place others by.
    pub fn anchor(&mut self, offset: usize, place: Place) -> LineId {
        self.line(offset, place, Sort::Statement).unwrap_or_else(|| {
            let id = self.push(Span::at(offset), place, Sort::Statement);
            self[id].hold = Hold::Ignored;
            id
        })
    }

    fn push(&mut self, indentation: Span, place: Place, sort: Sort) -> LineId {
        let hold = if self.is_off(indentation.start) { self.hold_when_off } else { Hold::Free };
        let column = columns(indentation.of(self.text));
        self.lines.push(Line {
            indentation,
            column,
            place,
            sort,
            hold,
            takes_tabs: true,
            nudge: 0,
        });
        (self.lines.len() - 1) as LineId
    }

    /// The column at which a line starts now.
    pub fn column(&self, line: LineId) -> usize {
        self[line].column
    }

    /// Keeps a line where it is, and with it those that it goes on from.
    pub fn fix(&mut self, mut line: LineId) {
        while self[line].hold == Hold::Free {
            self[line].hold = Hold::Fixed;
            if let Place::Following(earlier) | Place::Hanging(earlier) = self[line].place {
                line = earlier;
            }
        }
    }

    /// Adds a body that fills `inside`.
    pub fn body(&mut self, anchor: Option<LineId>, kind: Kind, inside: Span) -> BodyId {
        let code_lines = match kind {
            Kind::Block | Kind::Nested | Kind::Pair => 0,
            Kind::Guard
                if anchor.is_some_and(|line| {
                    is_include_guard(self.code(&self[line]), inside.of(self.text))
                }) =>
            {
                LONG_LINES.max(code_lines(inside.of(self.text), SECTION_LINES)) as u8
            }
            _ => code_lines(inside.of(self.text), SECTION_LINES) as u8,
        };
        self.bodies.push(Body { anchor, kind, code_lines });
        (self.bodies.len() - 1) as BodyId
    }

    /// Whether the branch that fills `inside` is a guard or an ordinary block.
    pub fn kind_of_branch(&self, outer: BodyId, inside: Span) -> Kind {
        if !self.bodies[outer as usize].kind.is_top() {
            return Kind::Block;
        }
        let lines = code_lines(inside.of(self.text), SECTION_LINES);
        // The block's own first and last line are not in the way.
        let outside = self.code_lines.saturating_sub(lines + 2);
        let is_most = lines > 1 && outside <= (lines / 3).min(2);
        if lines == SECTION_LINES || is_most { Kind::Guard } else { Kind::Block }
    }

    /// Replaces blanks that are not indentation.
    pub fn replace(&mut self, span: Span, text: &'a str) {
        if span.of(self.text) != text && !self.is_off(span.start) {
            self.edits.push((span, text));
        }
    }

    /// Notes the blanks at the end of each line that ends in `span`.
    pub fn trim_lines(&mut self, span: Span) {
        let gap = span.of(self.text);
        let ends = gap.bytes().enumerate().filter(|(_, byte)| matches!(byte, b'\n' | b'\r'));
        let file_end = (span.end == self.text.len()).then_some(gap.len());
        for end in ends.map(|(end, _)| end).chain(file_end) {
            let kept = gap[..end].trim_end_matches([' ', '\t']);
            self.empty_lines += usize::from(kept.ends_with('\n'));
            self.trim(Span::new(span.start + kept.len(), span.start + end));
        }
    }

    /// Notes blanks at the end of a line.
    pub fn trim(&mut self, blanks: Span) {
        if blanks.start < blanks.end && !self.is_off(blanks.start) {
            self.trailing_blanks.push(blanks);
        }
    }

    /// Ends the last line, which has no line ending.
    pub fn end_last_line(&mut self, house: &mut House<'_>) {
        if house.configured(Choice::FinalNewline, Value::Usual) == Value::Usual {
            self.replace(Span::at(self.text.len()), "\n");
        }
    }

    /// The text as the house lays it out.
    pub fn finish(mut self, house: &mut House<'_>) -> String {
        self.settle_trailing_blanks(house);
        pairs::enclose(&mut self);
        let moves = place::moves(&self, house);
        self.edits.sort_by_key(|(span, _)| (span.start, std::cmp::Reverse(span.end)));
        let mut formatted = String::with_capacity(self.text.len() + self.text.len() / 16);
        let (mut edits, mut copied) = (self.edits.iter().copied().peekable(), 0);
        let mut replace = |span: Span, text: &str| {
            // Blanks on a line that is deleted whole are gone already.
            if span.start >= copied {
                formatted.push_str(&self.text[copied..span.start]);
                formatted.push_str(text);
                copied = span.end;
            }
        };
        for (span, indentation) in moves {
            while let Some((span, text)) = edits.next_if(|(edit, _)| edit.start < span.start) {
                replace(span, text);
            }
            replace(span, &indentation);
        }
        edits.for_each(|(span, text)| replace(span, text));
        formatted + &self.text[copied..]
    }

    /// Many an editor indents empty lines, and many an author leaves blanks after code all along.
    fn settle_trailing_blanks(&mut self, house: &mut House<'_>) {
        let (indented, after_code): (Vec<Span>, Vec<Span>) = (self.trailing_blanks.iter())
            .partition(|blanks| self.text[..blanks.start].ends_with('\n'));
        let indents_empty_lines =
            indented.len() >= INDENTED_EMPTY_LINES && 4 * indented.len() >= self.empty_lines;
        let leaves_blanks = after_code.len() >= LINES_WITH_BLANKS
            && house.style.get(Choice::TrailingBlanks).is_none();
        for (choice, places, is_habit) in [
            (Choice::BlanksOnEmptyLines, indented, indents_empty_lines),
            (Choice::TrailingBlanks, after_code, leaves_blanks),
        ] {
            let learnt = if is_habit { Value::Keep } else { Value::Usual };
            let (value, origin) = house.fixed(choice).unwrap_or((learnt, Origin::File));
            if !places.is_empty() && house.apply(choice, value, origin).value == Value::Usual {
                self.edits.extend(places.into_iter().map(|blanks| (blanks, "")));
            }
        }
    }

    /// The text from the first word of a line on.
    pub(super) fn code(&self, line: &Line) -> &'a str {
        let rest = &self.text[line.indentation.end..];
        &rest[..memchr::memchr(b'\n', rest.as_bytes()).unwrap_or(rest.len())]
    }

    pub(super) fn has_tab(&self, line: &Line) -> bool {
        line.indentation.of(self.text).contains('\t')
    }
}

impl std::ops::Index<LineId> for Plan<'_> {
    type Output = Line;

    fn index(&self, id: LineId) -> &Line {
        &self.lines[id as usize]
    }
}

impl std::ops::IndexMut<LineId> for Plan<'_> {
    fn index_mut(&mut self, id: LineId) -> &mut Line {
        &mut self.lines[id as usize]
    }
}

/// Whether a body starts by naming what its condition tests, and then goes on with other things.
fn is_include_guard(condition: &str, body: &str) -> bool {
    let names = |line| {
        let words =
            str::split(line, |letter: char| !letter.is_ascii_alphanumeric() && letter != '_');
        words.filter(|word| word.contains('_'))
    };
    let mut lines = body.lines().filter(is_code);
    let first = lines.next().unwrap_or_default();
    let is_tested = |name| names(first).take(2).any(|other| other == name);
    let is_negated = ["NOT ", "ifndef", "![info exists"].iter().any(|it| condition.contains(it));
    is_negated && lines.nth(1).is_some() && names(condition).any(is_tested)
}

/// The lines of code, counted up to `most`.
fn code_lines(text: &str, most: usize) -> usize {
    text.lines().filter(is_code).take(most).count()
}

fn is_code(line: &&str) -> bool {
    !matches!(line.trim_ascii_start().as_bytes(), [] | [b'#', ..])
}
