//! Finds commands that enclose a body though the language knows nothing of it, such as
//! `menu_begin` and `menu_end`, by their names.

use super::plan::{BodyId, Hold, Kind, LineId, Place, Plan, Sort};
use crate::text::source::Span;

const BEGINNINGS: [&str; 7] = ["begin", "start", "push", "open", "enter", "save", "lock"];
const ENDINGS: [&str; 10] =
    ["end", "finish", "stop", "done", "pop", "close", "leave", "exit", "restore", "unlock"];
/// How many lines back the start of a pair is looked for. The bound keeps the search linear.
const REACH: usize = 500;

/// Gives the lines between each pair a body of their own.
pub(super) fn enclose(plan: &mut Plan<'_>) {
    // Where all statements are level, every pair is flat and nothing depends on it.
    let mut columns = vec![None; plan.bodies.len()];
    let mut is_uneven = vec![false; plan.bodies.len()];
    for line in plan.lines.iter().filter(|line| line.sort == Sort::Statement) {
        if let Place::In(body) = line.place {
            let first = *columns[body as usize].get_or_insert(line.column);
            is_uneven[body as usize] |= first != line.column;
        }
    }
    let member = |(id, line): (LineId, &super::plan::Line)| match line.place {
        Place::In(body) if is_uneven[body as usize] => Some((body, id)),
        _ => None,
    };
    let mut members: Vec<(BodyId, LineId)> = (0..).zip(&plan.lines).filter_map(member).collect();
    members.sort_unstable();
    for siblings in members.chunk_by(|left, right| left.0 == right.0) {
        enclose_among(plan, siblings.iter().map(|&(_, id)| id));
    }
}

fn enclose_among(plan: &mut Plan<'_>, siblings: impl Iterator<Item = LineId>) {
    let mut earlier: Vec<(LineId, Name)> = Vec::new();
    for id in siblings {
        let is_command = plan[id].sort == Sort::Statement && plan[id].hold == Hold::Free;
        let name = if is_command { Name::of(plan.code(&plan[id])) } else { Name::default() };
        let candidates = || earlier.iter().enumerate().rev().take(REACH);
        let start = name.ends.then(|| {
            let is_namesake = |other: &Name| !other.ends && other.stem == name.stem;
            let namesake = candidates().find(|(_, (_, other))| {
                is_namesake(other) && (other.begins || !other.stem.is_empty())
            });
            namesake.or_else(|| candidates().find(|(_, (_, other))| other.begins))
        });
        let Some((index, &(start, _))) = start.flatten() else {
            earlier.push((id, name));
            continue;
        };
        let body = plan.body(Some(start), Kind::Pair, Span::default());
        for (inner, _) in earlier.drain(index + 1..) {
            plan[inner].place = Place::In(body);
        }
        earlier[index].1 = Name::default();
        plan[id].place = Place::Level(start);
    }
}

#[derive(Default)]
struct Name {
    /// What is left without the word that begins or ends.
    stem: String,
    begins: bool,
    ends: bool,
}

impl Name {
    fn of(code: &str) -> Self {
        let is_in_name = |letter: char| letter.is_ascii_alphanumeric() || "_:".contains(letter);
        let (written, rest) = code.split_at(code.find(|it| !is_in_name(it)).unwrap_or(code.len()));
        // In Make this is a variable, not a command.
        if written.ends_with(':')
            || rest.trim_start_matches([' ', '\t', '+', ':', '?']).starts_with('=')
        {
            return Self::default();
        }
        let argument = rest.trim_start_matches([' ', '(']);
        let action = ["PUSH", "POP"].into_iter().find(|word| argument.starts_with(word));
        let mut name = Self::default();
        for word in words(written).chain(action) {
            let word = word.to_ascii_lowercase();
            if let Some(rest) = without_any(&word, &BEGINNINGS, &["begin", "start"]) {
                (name.begins, name.stem) = (true, name.stem + rest);
            } else if let Some(rest) = without_any(&word, &ENDINGS, &["end"]) {
                (name.ends, name.stem) = (true, name.stem + rest);
            } else {
                name.stem += &word;
            }
        }
        name
    }
}

/// What is left of a word that is one of `whole`, or starts with one of `prefixes`.
fn without_any<'a>(word: &'a str, whole: &[&str], prefixes: &[&str]) -> Option<&'a str> {
    whole
        .contains(&word)
        .then_some("")
        .or_else(|| prefixes.iter().find_map(|it| word.strip_prefix(it)))
}

/// The parts of a name in snake case or camel case.
fn words(name: &str) -> impl Iterator<Item = &str> {
    let is_one_word =
        |left: &u8, right: &u8| !(left.is_ascii_lowercase() && right.is_ascii_uppercase());
    (name.split(['_', ':']))
        .flat_map(move |part| part.as_bytes().chunk_by(is_one_word))
        .filter_map(|word| std::str::from_utf8(word).ok())
}
