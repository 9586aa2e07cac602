//! The grammar of `switch`, whose arms are a list and not a script.

use super::parser::Parser;
use super::{Command, ErrorKind, Form, Part, Quoting, Role, Word, is_space};
use crate::languages::tcl::builtins::commands::abbreviates;
use crate::text::source::Span;

pub(in crate::languages::tcl) struct Switch {
    /// The word that is matched.
    pub subject: usize,
    pub matching: Matching,
    /// What was meant as comments among the arms, each with its number of words.
    pub comments: Vec<(Span, usize)>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::languages::tcl) enum Matching {
    Exact,
    Glob,
    /// By a regular expression, without regard to case, or by options that are not known.
    Other,
}

impl Switch {
    /// Patterns and bodies in turn.
    pub fn arms<'w, 'a>(&self, command: &'w Command<'a>) -> &'w [Word<'a>] {
        match &command.words[self.subject + 1..] {
            [Word { role: Role::List(items), .. }] => items,
            [_] => &[],
            items => items,
        }
    }
}

impl<'a> Parser<'a> {
    pub(super) fn switch(&mut self, words: &mut [Word<'a>]) -> Form {
        let Some((subject, matching)) = options(words) else { return Form::Plain };
        let mut switch = Switch { subject, matching, comments: Vec::new() };
        match &mut words[subject + 1..] {
            [list] => {
                let Some(mut items) = self.list(list) else { return Form::Plain };
                if self.listed_arms(&mut items, &mut switch.comments) {
                    list.role = Role::List(Box::new(items));
                }
            }
            items if items.len() % 2 == 0 => {
                items.iter_mut().skip(1).step_by(2).for_each(|body| self.arm(body))
            }
            _ => return Form::Plain,
        }
        Form::Switch(Box::new(switch))
    }

    /// Reads the bodies, unless patterns and bodies are out of step.
    fn listed_arms(&mut self, items: &mut [Word<'a>], comments: &mut Vec<(Span, usize)>) -> bool {
        let (mut next, mut bodies) = (0, Vec::new());
        while next < items.len() {
            let length = self.comment_length(&items[next..]);
            if length > 0 {
                comments.push((items[next].span().to(items[next + length - 1].span()), length));
                next += length;
            } else {
                bodies.push(next + 1);
                next += 2;
            }
        }
        self.comments.extend(comments.iter().map(|&(span, _)| span));
        if comments.iter().any(|(_, length)| length % 2 == 1) {
            self.faults += 1;
            return false;
        }
        if let Some(last) = items.last().filter(|_| next > items.len()) {
            self.error(last.start, ErrorKind::PatternWithoutBody);
            return false;
        }
        bodies.into_iter().for_each(|body| self.arm(&mut items[body]));
        true
    }

    /// How many of these items make up a comment. `#` may also be a real pattern.
    fn comment_length(&self, items: &[Word<'a>]) -> usize {
        if !items[0].text.trim_start_matches(';').starts_with('#') {
            return 0;
        }
        let ends_line =
            |pair: &[Word<'_>]| self.text[pair[0].span().end..pair[1].start].contains(['\n', '\r']);
        let is_arm = match items {
            [_, body, ..] if body.quoting == Quoting::Braced => !ends_line(items),
            [_, dash, _, after, ..] if dash.text == "-" => {
                ends_line(&items[1..]) || after.text == "-" || after.quoting == Quoting::Braced
            }
            _ => false,
        };
        if is_arm {
            0
        } else {
            items.windows(2).position(ends_line).map_or(items.len(), |last| last + 1)
        }
    }

    fn arm(&mut self, body: &mut Word<'a>) {
        if body.literal() != Some("-") {
            self.inline(body);
        }
    }

    /// The items of a word in braces, if it is a well-formed list.
    pub(super) fn list(&mut self, word: &Word<'a>) -> Option<Vec<Word<'a>>> {
        if word.quoting != Quoting::Braced || word.is_broken {
            return None;
        }
        self.within(word.inner_span(), |parser| {
            let mut items = Vec::new();
            parser.skip_white_space();
            while parser.peek().is_some() {
                items.push(parser.item()?);
                parser.skip_white_space();
            }
            Some(items)
        })
    }

    fn item(&mut self) -> Option<Word<'a>> {
        let (item, excess) = match self.peek()? {
            b'{' => (self.braced(), ErrorKind::TextAfterBrace),
            _ => (self.unbraced_item()?, ErrorKind::TextAfterQuote),
        };
        if !self.at_item_end() {
            self.error(self.at, excess);
        }
        (!item.is_broken).then_some(item)
    }

    fn unbraced_item(&mut self) -> Option<Word<'a>> {
        let (start, is_quoted) = (self.at, self.peek() == Some(b'"'));
        self.at += usize::from(is_quoted);
        loop {
            match self.peek() {
                None if is_quoted => {
                    self.error(start, ErrorKind::UnclosedQuote);
                    return None;
                }
                Some(b'"') if is_quoted => break self.at += 1,
                _ if !is_quoted && self.at_item_end() => break,
                Some(b'\\') => self.skip_escape(),
                _ => self.at += 1,
            }
        }
        let quoting = if is_quoted { Quoting::Quoted } else { Quoting::Bare };
        let mut item = self.word_from(start, quoting, &[]);
        if item.text.contains('\\') {
            item.parts = self.only_part(Part::Text(item.inner()));
        }
        Some(item)
    }

    fn at_item_end(&self) -> bool {
        self.peek().is_none_or(is_space) || self.at_continuation()
    }
}

/// The subject's index, and how it is matched. The last two words are never options.
fn options(words: &[Word<'_>]) -> Option<(usize, Matching)> {
    let (mut next, mut matching) = (1, Matching::Exact);
    while next + 2 < words.len() {
        let Some(option) = words[next].literal().filter(|text| text.starts_with('-')) else {
            break;
        };
        next += 1;
        match option {
            "--" => break,
            _ if abbreviates(option, "-exact") => {}
            _ if abbreviates(option, "-glob") && matching == Matching::Exact => {
                matching = Matching::Glob
            }
            _ if abbreviates(option, "-matchvar") || abbreviates(option, "-indexvar") => {
                (next, matching) = (next + 1, Matching::Other)
            }
            _ => matching = Matching::Other,
        }
    }
    let has_ended = words[next.min(words.len()) - 1].text == "--";
    (next + 1 < words.len() && (has_ended || !may_start_with_option(&words[next..])))
        .then_some((next, matching))
}

/// Whether words that read as a subject and its arms also read so after a computed option.
fn may_start_with_option(words: &[Word<'_>]) -> bool {
    const OPTIONS: [&str; 6] = ["-exact", "-glob", "-regexp", "-nocase", "-matchvar", "-indexvar"];
    let may_be_option = |word: &Word<'_>| {
        word.literal().is_none_or(|text| OPTIONS.iter().any(|option| abbreviates(text, option)))
    };
    match words {
        [_, second, ..] if second.text == "--" => true,
        [first, ..] if first.literal().is_some() => false,
        [_, _, _] => true,
        [_, second, third, ..] => {
            may_be_option(second) && third.quoting != Quoting::Braced && third.text != "-"
        }
        _ => false,
    }
}
