//! What a command of `$(shell)` can print, where its text tells.

use crate::languages::make::syntax::{Expression, Part};

/// Stands in a command's text for what make puts in.
const UNKNOWN: char = '\0';

/// One command of a list or a pipeline.
pub(in crate::languages::make) struct Step {
    /// What joins it to the one before: `;`, `&&`, `||` or `|`.
    pub joint: &'static str,
    /// With their quotes.
    pub words: Vec<String>,
}

pub(in crate::languages::make) struct Output {
    /// What its `echo`s print.
    pub words: Vec<String>,
    /// Whether it prints an exit status or a count.
    pub has_status: bool,
    pub may_be_empty: bool,
}

enum Prints {
    Nothing,
    Word(String),
    Status,
}

/// `None` for a command with groups or substitutions.
pub(in crate::languages::make) fn steps(command: &Expression) -> Option<Vec<Step>> {
    let piece = |part: &Part| part.text().map_or(UNKNOWN.into(), str::to_owned);
    let text: String = command.parts.iter().map(piece).collect();
    let (mut steps, mut word) = (vec![Step { joint: ";", words: Vec::new() }], String::new());
    let (mut quote, mut letters) = (None, text.chars().chain([' ']).peekable());
    while let Some(letter) = letters.next() {
        let joint = match letter {
            '`' => return None,
            '\\' => {
                word.extend([letter].into_iter().chain(letters.next()));
                continue;
            }
            _ if quote.is_some() || matches!(letter, '"' | '\'') => {
                quote = if quote == Some(letter) { None } else { quote.or(Some(letter)) };
                word.push(letter);
                continue;
            }
            '(' | '{' | '#' => return None,
            ';' => Some(";"),
            '&' if letters.next_if_eq(&'&').is_some() => Some("&&"),
            '|' => Some(if letters.next_if_eq(&'|').is_some() { "||" } else { "|" }),
            _ if letter.is_whitespace() => None,
            _ => {
                word.push(letter);
                continue;
            }
        };
        let ended = Some(std::mem::take(&mut word)).filter(|it| !it.is_empty());
        steps.last_mut()?.words.extend(ended);
        steps.extend(joint.map(|joint| Step { joint, words: Vec::new() }));
    }
    steps.retain(|step| !step.words.is_empty());
    quote.is_none().then_some(steps)
}

/// `None` if a step may print anything.
pub(in crate::languages::make) fn output(command: &Expression) -> Option<Output> {
    let steps = steps(command)?;
    let is_piped = |index: usize| steps.get(index + 1).is_some_and(|next| next.joint == "|");
    let ends = steps.iter().enumerate().filter(|(index, _)| !is_piped(*index));
    let ends = ends.map(|(_, step)| Some((step, step.prints()?))).collect::<Option<Vec<_>>>()?;
    let speaks = |(_, prints): &(_, Prints)| !matches!(prints, Prints::Nothing);
    let starts = |(step, _): &(&Step, _), keyword| step.words[0] == keyword;
    let is_sure = match &ends[..] {
        [.., one, other, last] if starts(last, "fi") => {
            ends.len() == 4
                && starts(one, "then")
                && starts(other, "else")
                && speaks(one)
                && speaks(other)
        }
        [.., one, other] if other.0.joint == "||" => speaks(one) && speaks(other),
        [.., last] => (last.0.joint == ";" || ends.len() == 1) && speaks(last),
        [] => return None,
    };
    let has_status = ends.iter().any(|(_, prints)| matches!(prints, Prints::Status));
    let word = |(_, prints)| if let Prints::Word(word) = prints { Some(word) } else { None };
    Some(Output {
        words: ends.into_iter().filter_map(word).collect(),
        has_status,
        may_be_empty: !is_sure,
    })
}

impl Step {
    /// The program and its arguments.
    pub fn call(&self) -> &[String] {
        let is_keyword =
            |it: &&String| matches!(it.as_str(), "if" | "then" | "elif" | "else" | "fi" | "!");
        &self.words[self.words.iter().take_while(is_keyword).count()..]
    }

    fn prints(&self) -> Option<Prints> {
        let Some((program, arguments)) = self.call().split_first() else {
            return Some(Prints::Nothing);
        };
        let has = |is_wanted: fn(&str) -> bool| arguments.iter().any(|it| is_wanted(it));
        // Only the first redirection counts: `2>&1 >/dev/null` keeps the errors.
        match arguments.iter().find(|it| {
            it.trim_start_matches(['1', '2']).starts_with('>')
                && (!it.starts_with('2') || it.contains('&'))
        }) {
            Some(first) if first.starts_with('2') => return None,
            Some(_) => return Some(Prints::Nothing),
            None => {}
        }
        let is_silent = match program.as_str() {
            "test" | "[" | "true" | "false" => true,
            // A count is a number, as a status is.
            "grep" | "egrep" | "fgrep" if self.joint == "|" && has(|it| it == "-c") => {
                return Some(Prints::Status);
            }
            "wc" if self.joint == "|" && arguments.len() == 1 => return Some(Prints::Status),
            "grep" | "egrep" | "fgrep" => {
                has(|it| it.starts_with('-') && it.len() < 5 && it.contains('q'))
            }
            "cmp" => has(|it| it == "-s"),
            "echo" => return echoed(arguments),
            _ if program == "pkg-config" || program.starts_with(UNKNOWN) => {
                let asks = |it: &str| it == "--exists" || it.starts_with("--atleast-version");
                has(asks) && arguments.iter().filter(|it| it.starts_with("--")).count() == 1
            }
            _ => false,
        };
        // What make puts in at the end may be more of the list.
        let is_open = program != "[" && arguments.len() > 4 && has(|it| it == "\0");
        (is_silent && !is_open).then_some(Prints::Nothing)
    }
}

fn echoed(arguments: &[String]) -> Option<Prints> {
    let [word] = arguments else { return None };
    match word.trim_matches(['"', '\'']) {
        "" => Some(Prints::Nothing),
        "$?" => Some(Prints::Status),
        word if word.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_') => {
            Some(Prints::Word(word.into()))
        }
        _ => None,
    }
}
