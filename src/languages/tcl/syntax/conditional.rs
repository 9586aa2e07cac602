//! The grammar of `if`.

use super::parser::Parser;
use super::{Form, Operator, Quoting, Role, Runs, Word, closing_brace, trim};

/// An `if`, or an `elseif` or `else` that a line ending has cut off from one.
pub(in crate::languages::tcl) struct If {
    pub clauses: Vec<Clause>,
    /// The first fault, and the word that has it.
    pub fault: Option<(usize, IfFault)>,
}

pub(in crate::languages::tcl) struct Clause {
    /// The body itself when `else` is left out.
    pub keyword: usize,
    pub condition: Option<usize>,
    pub body: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::languages::tcl) enum IfFault {
    /// Nothing follows the word, where a condition must.
    NoCondition,
    /// No body follows the word.
    NoBody,
    /// The word is the `else` of `else if`.
    ElseIf,
    /// The word is `elsif` or the like.
    MisspeltElseif,
    /// The word is an operator, so the condition is split over several words.
    SplitCondition,
    /// The word is a command such as `return`, and its arguments follow without braces around them.
    SplitBody,
    /// The word starts what was meant as a comment.
    Comment,
    /// The word follows the last body.
    ExtraWord,
}

impl<'a> Parser<'a> {
    pub(super) fn conditional(&mut self, words: &mut [Word<'a>]) -> Form {
        let Some(chain) = clauses(words) else { return Form::Plain };
        self.faults += usize::from(chain.fault.is_some());
        let mut is_settled = false;
        for clause in &chain.clauses {
            let constant = clause.condition.and_then(|test| switch_position(&words[test]));
            if let Some(test) = clause.condition {
                self.expression_word(&mut words[test]);
            }
            let (body, context) = (&mut words[clause.body], self.same_context());
            if constant == Some(false) {
                let mark = self.mark();
                self.possible_script(body, Runs::Never, context);
                self.rewind(mark);
            } else if is_settled {
                self.possible_script(body, Runs::Here, context);
            } else {
                self.inline(body);
            }
            is_settled |= constant == Some(true);
        }
        if let Some((_, IfFault::SplitCondition)) = chain.fault {
            words.iter_mut().for_each(|word| word.role = Role::Data);
        }
        Form::If(Box::new(chain))
    }
}

/// The value of a condition that only switches a body on or off.
fn switch_position(condition: &Word<'_>) -> Option<bool> {
    match trim(condition.literal()?) {
        "0" | "(0)" | "false" | "no" | "off" | "FALSE" | "False" => Some(false),
        "1" | "true" => Some(true),
        _ => None,
    }
}

/// `None` when a computed word may be a keyword, so that the shape is not known.
fn clauses(words: &[Word<'_>]) -> Option<If> {
    let literal = |index: usize| words.get(index).and_then(Word::literal);
    let mut chain = If { clauses: Vec::with_capacity(words.len().div_ceil(3)), fault: None };
    let mut keyword = 0;
    while keyword < words.len() {
        let is_last = keyword + 1 == words.len();
        let mut blame = |word, fault| chain.fault = chain.fault.or(Some((word, fault)));
        let (condition, mut body) = match literal(keyword) {
            Some("else") if literal(keyword + 1) == Some("if") && keyword + 2 < words.len() => {
                blame(keyword, IfFault::ElseIf);
                (Some(keyword + 2), keyword + 3)
            }
            Some("else") => (None, keyword + 1),
            Some("elseif") => (Some(keyword + 1), keyword + 2),
            _ if keyword == 0 => (Some(1), 2),
            Some("elsif" | "elif" | "elseIf" | "elsei" | "esleif") if !is_last => {
                blame(keyword, IfFault::MisspeltElseif);
                (Some(keyword + 1), keyword + 2)
            }
            None if !is_last && !words[keyword].text.starts_with('#') => return None,
            _ if is_last && !words[keyword].text.starts_with('#') => (None, keyword),
            _ => {
                blame(keyword, excess(&words[keyword]));
                break;
            }
        };
        if condition.is_some() && literal(body) == Some("then") {
            body += 1;
        }
        let fault = match words.get(body) {
            None if condition == Some(words.len()) => Some((body - 2, IfFault::NoCondition)),
            None => Some((body - 1, IfFault::NoBody)),
            Some(word) if is_operator(word) && body + 1 < words.len() => {
                Some((body, IfFault::SplitCondition))
            }
            Some(word) if matches!(word.text, "else" | "elseif") => {
                Some((body - 1, IfFault::NoBody))
            }
            Some(word) if word.text.starts_with('#') => Some((body, IfFault::Comment)),
            Some(word) if words.get(body + 1).is_some_and(|next| is_argument_of(word, next)) => {
                Some((body, IfFault::SplitBody))
            }
            Some(word) if word.substitutes() && body + 2 == words.len() => return None,
            Some(_) => None,
        };
        if let Some((word, fault)) = fault {
            blame(word, fault);
            break;
        }
        if let Some(extra) = words.get(body + 1).filter(|_| condition.is_none()) {
            blame(body + 1, excess(extra));
        }
        chain.clauses.push(Clause { keyword, condition, body });
        keyword = if condition.is_some() { body + 1 } else { words.len() };
    }
    Some(chain)
}

fn is_operator(word: &Word<'_>) -> bool {
    word.quoting == Quoting::Bare && Operator::spelt(word.text).is_some()
}

fn is_argument_of(body: &Word<'_>, next: &Word<'_>) -> bool {
    matches!(body.text, "return" | "exit" | "puts" | "error" | "set" | "incr")
        && next.quoting != Quoting::Braced
        && !matches!(next.text, "else" | "elseif" | "break" | "continue")
        && !next.text.starts_with('#')
}

fn excess(word: &Word<'_>) -> IfFault {
    if word.text.starts_with('#') { IfFault::Comment } else { IfFault::ExtraWord }
}

/// The expression in a condition as it is copied from a script, with its keyword or its braces.
pub(in crate::languages::tcl) fn pasted_condition(text: &str) -> &str {
    let line = trim(text);
    let after = |keyword| {
        trim(line.trim_start_matches('}'))
            .strip_prefix(keyword)
            .filter(|rest| rest.starts_with([' ', '\t', '{']))
    };
    let header = ["if", "elseif", "while"].into_iter().find_map(after).map(trim);
    let word = header.unwrap_or(line);
    let braced = word
        .strip_prefix('{')
        .and_then(|rest| Some(rest.split_at(closing_brace(rest.as_bytes())?)));
    match (braced, header) {
        (Some((inner, "}")), _) | (Some((inner, _)), Some(_)) => trim(inner),
        (_, Some(header)) => {
            let word = trim(trim(header.trim_end_matches('{')).trim_end_matches(" then"));
            word.strip_prefix('"')
                .and_then(|rest| rest.strip_suffix('"'))
                .filter(|inner| !inner.contains('"'))
                .unwrap_or(word)
        }
        _ => text,
    }
}
