//! Breaks long conditions before their top-level `AND` and `OR`.

use crate::frontend::layout::{Breaks, line_before};
use crate::languages::cmake::syntax::lex;
use crate::text::source::Span;

/// Takes text that is indented already, since the length of a line depends on that.
pub(super) fn long_conditions(text: &str, length: usize) -> String {
    let file = lex(text);
    let mut breaks = Breaks::new(text, &file.comments, length);
    for command in &file.commands {
        let arguments = file.arguments(command);
        let ("if" | "elseif" | "while", [first, ..]) = (command.builtin, arguments) else {
            continue;
        };
        let mut depth = 0_usize;
        let mut operators: Vec<Span> = Vec::new();
        for (index, &argument) in arguments.iter().enumerate() {
            match file.raw(argument) {
                "(" => depth += 1,
                ")" => depth = depth.saturating_sub(1),
                "AND" | "OR" if depth == 0 && (1..arguments.len() - 1).contains(&index) => {
                    operators.push(argument.span);
                }
                _ => {}
            }
        }
        breaks.condition(command.span(), &operators, || line_before(text, first.span.start));
    }
    breaks.finish()
}
