//! How a variable gets its value: each command that sets it, and the conditions around that.

use rustc_hash::FxHashSet;

use crate::frontend::Script;
use crate::frontend::verdict::{Assignment, Gate, Place, Verdict};
use crate::languages::tcl::builtins::platform;
use crate::languages::tcl::eval::{self, Story};
use crate::languages::tcl::syntax::parts::Parts;
use crate::languages::tcl::syntax::{
    Block, Command, Form, Runs, Tree, Word, split_element, tail, targets,
};
use crate::text::source::Span;

pub(in crate::languages::tcl) fn assignments(
    script: Script<'_>,
    tree: &Tree<'_>,
    name: &str,
) -> Vec<Assignment> {
    let (text, settings) = (script.source.text.as_str(), script.settings);
    let (array, index) = split_element(name);
    let (facts, story) = eval::tell(text, tree, settings, Story::about(Some(tail(array))));
    let parts = Parts::of_everything(&tree.root);
    let place = |offset| Place {
        path: script.path.map(Into::into),
        line: script.source.position(offset).line,
    };
    let first_line = |span: Span| span.of(text).lines().next().unwrap_or_default().to_owned();

    let mut sure = FxHashSet::default();
    note_sure(&tree.root, &|start| story.reached.contains(&start), &mut sure);
    let mut setters: Vec<_> =
        parts.commands().filter(|command| sets(command, tail(array), index)).collect();
    setters.sort_unstable_by_key(|command| command.span());
    let assignment = |setter: &Command<'_>| {
        let start = setter.span().start;
        let around = parts.controls.iter().filter(|control| control.span().contains(start));
        let gate = |(keyword, condition): (Span, &Word<'_>)| {
            let seen = facts
                .conditions
                .get(&condition.start)
                .filter(|seen| seen.verdict != Verdict::Unknown);
            Gate {
                place: place(keyword.start),
                condition: first_line(keyword.to(condition.span())),
                verdict: facts.verdict(condition),
                reasons: seen
                    .into_iter()
                    .flat_map(|seen| seen.values.iter().map(|(_, value)| value.clone()))
                    .collect(),
            }
        };
        let tests = around
            .flat_map(|control| control.conditions())
            .filter(|(_, word)| word.span().end <= start);
        let gates: Vec<_> = tests.map(gate).collect();
        let is_sure =
            gates.iter().all(|gate| matches!(gate.verdict, Verdict::True | Verdict::False))
                && sure.contains(&start);
        let is_reached = story.reached.contains(&start);
        let value = match story.values.get(&start) {
            _ if setter.name == "unset" => "unset".into(),
            Some(Some(value)) => value.clone(),
            _ => "not known".into(),
        };
        Assignment {
            place: Some(place(start)),
            statement: first_line(setter.span()),
            runs: (is_sure || !is_reached).then_some(is_reached),
            value: is_reached.then_some(value),
            gates,
        }
    };
    let given =
        settings.world.platform.filter(|_| tail(array) == "tcl_platform").and_then(|platform| {
            let (_, text) =
                platform::elements(platform).into_iter().find(|&(key, _)| Some(key) == index)?;
            Some(Assignment::from_outside(format!("--platform {}", platform.name()), text))
        });
    let outside = given.into_iter().chain(Assignment::from_flags(&settings.defines, name));
    outside.chain(setters.into_iter().map(assignment)).collect()
}

/// Whether a command may set or unset a variable, or that element of it.
fn sets(command: &Command<'_>, variable: &str, element: Option<&str>) -> bool {
    let is_it = |written: &str| {
        let (name, index) = split_element(written);
        let differs = index
            .zip(element)
            .is_some_and(|(one, other)| one != other && !one.contains(['$', '[']));
        tail(name) == variable && !differs
    };
    let names =
        |word: &Word<'_>| is_it(word.inner()) || word.inner().split_ascii_whitespace().any(is_it);
    match command.name {
        "global" | "upvar" | "namespace" => false,
        "variable" if command.words.len() == 2 => false,
        "unset" => command.words[1..].iter().any(names),
        _ => targets::named(command).any(names),
    }
}

/// Notes the commands that run if the `if` commands around them let them, and says whether the
/// script surely goes on after the block.
fn note_sure(
    block: &Block<'_>,
    is_reached: &dyn Fn(usize) -> bool,
    sure: &mut FxHashSet<usize>,
) -> bool {
    for command in block.commands.iter().filter(|command| is_reached(command.span().start)) {
        sure.insert(command.span().start);
        let mut bodies =
            command.words.iter().filter_map(Word::body).filter(|body| body.runs == Runs::Here);
        let leaves = |inner: &Command<'_>| {
            matches!(inner.name, "return" | "exit" | "error") && is_reached(inner.span().start)
        };
        let goes_on = match command.form {
            Form::If(_) => bodies.all(|body| note_sure(&body.block, is_reached, sure)),
            _ => !leaves(command) && !Parts::of_one_command(command).commands().any(leaves),
        };
        if !goes_on {
            return false;
        }
    }
    true
}
