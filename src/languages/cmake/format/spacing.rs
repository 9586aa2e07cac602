//! All that is not indentation: the blank before `(`, empty lines, and the case of commands.

use crate::frontend::layout::{Choice, ENOUGH, House, Plan, Value, Votes};
use crate::languages::cmake::syntax::{Command, File, lex};
use crate::text::source::Span;

/// The groups of commands that take a blank before `(` alike.
const BLANKS: [Choice; 7] = [
    Choice::BlankAfterIf,
    Choice::BlankAfterEndif,
    Choice::BlankAfterForeach,
    Choice::BlankAfterEndforeach,
    Choice::BlankAfterFunction,
    Choice::BlankAfterEndfunction,
    Choice::BlankAfterCommand,
];
/// So many single empty lines, and no run of them, show that a file wants none.
const SINGLE_LINES: usize = 5;

pub(super) struct Spacing<'a> {
    text: &'a str,
    /// The value of each of [`BLANKS`].
    blanks: [Value; BLANKS.len()],
    single_empty_lines: usize,
    /// The empty lines that follow an empty line.
    surplus: Vec<Span>,
}

impl<'a> Spacing<'a> {
    pub fn new(file: &File<'a>, plan: &Plan<'_>, house: &mut House<'_>) -> Self {
        let mut votes: [Votes; BLANKS.len()] = Default::default();
        for command in file.commands.iter().filter(|command| !plan.is_off(command.name.start)) {
            let has_blank = command.name.end < command.parentheses.start;
            votes[group(command)].add(if has_blank { Value::Other } else { Value::Usual }, 1);
        }
        let mut blanks = [Value::Usual; BLANKS.len()];
        for (index, mut votes) in
            votes.into_iter().enumerate().filter(|(_, votes)| !votes.is_empty())
        {
            // Beside `if (`, a lone `foreach (` is no slip.
            if blanks[0] != Value::Usual && votes.count(Value::Usual) == 0 {
                votes.add(Value::Other, ENOUGH);
            }
            blanks[index] = house.choose(BLANKS[index], votes, Value::Usual).value;
        }
        Self { text: file.text, blanks, single_empty_lines: 0, surplus: Vec::new() }
    }

    /// Sets the blank before a command's `(`, and gives the columns that the line gains.
    pub fn before_parenthesis(&self, command: &Command, plan: &mut Plan<'_>) -> i16 {
        let gap = Span::new(command.name.end, command.parentheses.start);
        let length = i16::try_from(gap.end - gap.start).unwrap_or(i16::MAX);
        let (blank, gain) = match self.blanks[group(command)] {
            _ if plan.is_off(gap.start) => return 0,
            Value::Usual if length > 0 => ("", -length),
            Value::Other if length == 0 => (" ", 1),
            _ => return 0,
        };
        plan.replace(gap, blank);
        gain
    }

    /// Notes the line ends between two tokens.
    pub fn between(&mut self, gap: Span, plan: &mut Plan<'_>) {
        let text = gap.of(self.text);
        let Some(last) = text.bytes().rposition(|byte| byte == b'\n') else { return };
        let lines = Span::new(gap.start, gap.start + last + 1);
        if gap.start == 0 {
            return plan.replace(lines, "");
        }
        plan.trim_lines(lines);
        // Two line ends leave one empty line.
        match text.bytes().enumerate().filter(|&(_, byte)| byte == b'\n').nth(1) {
            Some((second, _)) if second == last => self.single_empty_lines += 1,
            Some((second, _)) if !plan.is_off(gap.start) => {
                self.surplus.push(Span::new(gap.start + second + 1, lines.end));
            }
            _ => {}
        }
    }

    /// Settles the empty lines, and ends the file. `rest` is what follows its last token.
    pub fn finish(self, rest: Span, plan: &mut Plan<'_>, house: &mut House<'_>) {
        let mut votes = Votes::default();
        if !self.surplus.is_empty() {
            votes.add(Value::Keep, self.surplus.len());
        } else if self.single_empty_lines >= SINGLE_LINES {
            votes.add(Value::Usual, self.single_empty_lines / SINGLE_LINES);
        }
        if !votes.is_empty()
            && house.choose(Choice::BlankLines, votes, Value::Usual).value == Value::Usual
        {
            self.surplus.into_iter().for_each(|lines| plan.replace(lines, ""));
        }
        let kept = rest.of(self.text).find('\n').map(|end| rest.start + end + 1);
        match kept {
            _ if rest.start == 0 => plan.replace(rest, ""),
            Some(end) => {
                plan.trim_lines(Span::new(rest.start, end));
                plan.replace(Span::new(end, rest.end), "");
            }
            None => {
                plan.trim_lines(rest);
                plan.end_last_line(house);
            }
        }
    }
}

/// The index in [`BLANKS`] of a command's group.
fn group(command: &Command) -> usize {
    match command.builtin {
        "if" | "elseif" => 0,
        "else" | "endif" => 1,
        "foreach" | "while" => 2,
        "endforeach" | "endwhile" => 3,
        "function" | "macro" => 4,
        "endfunction" | "endmacro" => 5,
        _ => 6,
    }
}

/// The text with its built-in commands in lower case, which is the usual one, or in upper case.
pub(super) fn with_case(mut text: String, case: Value) -> String {
    let file = lex(&text);
    let plan = Plan::new(&text, file.comments.iter().copied());
    let is_wanted =
        |command: &&Command| !command.builtin.is_empty() && !plan.is_off(command.name.start);
    let names: Vec<Span> =
        file.commands.iter().filter(is_wanted).map(|command| command.name).collect();
    for name in names {
        let name = &mut text[name.start..name.end];
        if case == Value::Usual { name.make_ascii_lowercase() } else { name.make_ascii_uppercase() }
    }
    text
}
