//! Breaks long conditions in braces before their top-level `&&` and `||`.

use crate::frontend::layout::{Breaks, line_before};
use crate::languages::tcl::syntax::{Block, Node, NodeKind, Quoting, Role, Runs, Tree, Word};
use crate::text::source::Span;

/// Takes text that is indented already, since the length of a line depends on that.
pub(in crate::languages::tcl) fn long_conditions(
    text: &str,
    tree: &Tree<'_>,
    length: usize,
) -> String {
    let mut breaks = Breaks::new(text, &tree.comments, length);
    block(&tree.root, text, &mut breaks);
    breaks.finish()
}

fn block<'a>(block: &Block<'_>, text: &'a str, breaks: &mut Breaks<'a>) {
    for command in block.commands {
        let mut conditions = command.conditions().map(|(_, word)| word.span()).peekable();
        for word in command.words {
            if conditions.next_if_eq(&word.span()).is_some() {
                condition(word, text, breaks);
            } else {
                bodies(word, text, breaks);
            }
        }
    }
}

fn bodies<'a>(word: &Word<'_>, text: &'a str, breaks: &mut Breaks<'a>) {
    match &word.role {
        _ if word.quoting != Quoting::Braced => {}
        Role::Script(body) if body.runs != Runs::Never => block(&body.block, text, breaks),
        Role::List(items) => items.iter().for_each(|item| bodies(item, text, breaks)),
        _ => {}
    }
}

fn condition<'a>(word: &Word<'_>, text: &'a str, breaks: &mut Breaks<'a>) {
    let Some(root) = word.expression().filter(|_| word.quoting == Quoting::Braced) else { return };
    let mut operators = Vec::new();
    // The lines of an operand are placed by the line on which it starts, which must not change.
    if collect_operators(root, text, &mut operators) {
        operators.sort_unstable();
        breaks.condition(word.span(), &operators, || line_before(text, root.span.start));
    }
}

/// Says whether each operand is on one line.
fn collect_operators(node: &Node<'_>, text: &str, operators: &mut Vec<Span>) -> bool {
    match &node.kind {
        NodeKind::Chain(_, links)
            if links.iter().all(|link| matches!(link.span.of(text), "&&" | "||")) =>
        {
            operators.extend(links.iter().map(|link| link.span));
            node.children().all(|child| collect_operators(child, text, operators))
        }
        NodeKind::Group(_) => true,
        _ => !node.span.of(text).contains('\n'),
    }
}
