//! A block that was copied from the one before it, and was changed in only one of its halves.

use super::source::Span;

/// Nobody copies a longer block to change a word.
const MOST_BYTES: usize = 512;

#[derive(Clone, Copy)]
pub(crate) struct Block {
    pub test: Span,
    pub body: Span,
    /// Whether it is an `elseif`. One that repeats a test is dead, which other rules say.
    pub is_later_arm: bool,
}

/// A name that the copy has kept, and the one that has taken its place in the copy's other half.
pub(crate) struct Leftover<'a> {
    pub span: Span,
    pub kept: &'a str,
    pub meant: &'a str,
}

/// What `copy` has kept, if the two blocks differ in nothing but words, and `original` tests a
/// variable and then uses it.
pub(crate) fn leftover(text: &str, original: Block, copy: Block) -> Option<Leftover<'_>> {
    let tests = aligned(text, original.test, copy.test)?;
    let bodies = aligned(text, original.body, copy.body)?;
    let is_variable = |pair: &&Pair<'_>| pair.is_variable(text);
    let mut changed = tests.iter().filter(|pair| pair.old != pair.new);
    let (stale, renamed) = match changed.next() {
        Some(renamed) if changed.all(|it| (it.old, it.new) == (renamed.old, renamed.new)) => {
            let is_kept = |it: &&Pair<'_>| it.old == renamed.old && it.new == renamed.old;
            // A misspelling of a word of the body is a slip of another kind.
            let is_meant = |word: &str| {
                word == renamed.new
                    || word != renamed.old
                        && word.len() >= 8
                        && strsim::osa_distance(word, renamed.new) == 1
            };
            let is_unused = !bodies.iter().any(|it| is_meant(it.new))
                && tests.iter().all(|it| it.new != renamed.old);
            let stale = bodies.iter().filter(is_variable).find(is_kept).filter(|_| is_unused)?;
            // The arms of one chain are the ways in which a variable gets its value.
            if copy.is_later_arm && stale.is_set(text) {
                return None;
            }
            (stale, renamed)
        }
        Some(_) => return None,
        None if copy.is_later_arm => return None,
        None => {
            bodies.iter().filter(is_variable).filter(|it| it.old != it.new).find_map(|renamed| {
                let is_gone = bodies.iter().all(|it| it.new != renamed.old)
                    && tests.iter().all(|it| it.new != renamed.new);
                Some((tests.iter().find(|it| is_gone && it.old == renamed.old)?, renamed))
            })?
        }
    };
    let in_test = if copy.test.contains(stale.span.start) { stale } else { renamed };
    let (kept, meant) = (renamed.old, renamed.new);
    // `text` and `text_left` are rather two values, or a value and its saved copy.
    let are_two_names = !kept.contains(meant)
        && !meant.contains(kept)
        && [kept, meant].iter().all(|it| it.starts_with(|first: char| !first.is_ascii_digit()));
    (are_two_names && in_test.is_tested(text, copy.test)).then_some(Leftover {
        span: stale.span,
        kept,
        meant,
    })
}

/// A word of the original, and the one in its place in the copy.
struct Pair<'a> {
    old: &'a str,
    new: &'a str,
    /// That of the copy's.
    span: Span,
}

impl Pair<'_> {
    /// Whether the word can only be a variable: it has several parts, it follows `set`, or a `$` leads
    /// up to it, as in `${name}`, `$(name)` and `$array(name)`.
    fn is_variable(&self, text: &str) -> bool {
        self.old.trim_matches('_').contains('_')
            || self.is_set(text)
            || ends_in_reference(&text[..self.span.start])
    }

    fn is_set(&self, text: &str) -> bool {
        text[..self.span.start].trim_end_matches([' ', '(']).ends_with("set")
    }

    /// Whether a test asks for the variable of this name, and does not compare with the word.
    fn is_tested(&self, text: &str, test: Span) -> bool {
        const ASKERS: [&str; 8] =
            ["NOT", "AND", "OR", "DEFINED", "ifdef", "ifndef", "exists", "exist"];
        let before = &text[test.start..self.span.start];
        let asker = before.rsplit_once(' ').map(|(start, _)| start.trim_ascii_end());
        asker.is_none_or(|it| ASKERS.iter().any(|word| it.ends_with(word)))
            && !before.ends_with(['"', '-'])
            || ends_in_reference(before)
    }
}

fn ends_in_reference(text: &str) -> bool {
    text.trim_end_matches(|it| is_in_word(it) || matches!(it, '{' | '(' | ':')).ends_with('$')
}

/// `None` unless the two texts have the same marks between their words, blanks aside.
fn aligned(text: &str, original: Span, copy: Span) -> Option<Vec<Pair<'_>>> {
    if [original, copy].iter().any(|it| it.end - it.start > MOST_BYTES) {
        return None;
    }
    let (mut old, mut new, mut pairs) = (original.of(text), copy.of(text), Vec::new());
    loop {
        match (next_token(&mut old), next_token(&mut new)) {
            ("", "") => return Some(pairs),
            (one, other) if one.starts_with(is_in_word) && other.starts_with(is_in_word) => {
                let end = copy.end - new.len();
                pairs.push(Pair { old: one, new: other, span: Span::new(end - other.len(), end) });
            }
            (one, other) if one == other => {}
            _ => return None,
        }
    }
}

/// Takes a word or one mark off the start of a text.
fn next_token<'a>(text: &mut &'a str) -> &'a str {
    let rest = text.trim_ascii_start();
    let word = rest.len() - rest.trim_start_matches(is_in_word).len();
    let token;
    (token, *text) = rest.split_at(word.max(rest.chars().next().map_or(0, char::len_utf8)));
    token
}

fn is_in_word(letter: char) -> bool {
    letter.is_ascii_alphanumeric() || letter == '_'
}
