//! Text that may be nothing but blanks for the way it is built, whatever the values in it.

use super::Analysis;
use crate::languages::make::syntax::{Expression, Function, Operator, Part, words};

impl Analysis<'_> {
    /// Where the blanks come from, if text that is tested for emptiness may hold only those.
    pub fn source_of_blanks(&self, text: &Expression) -> Option<String> {
        const ROUNDS: &str = "`foreach` puts a blank between its rounds, even when they are empty";
        let Some(name) = text.variable() else {
            return joins_empty_rounds(text).then(|| ROUNDS.into());
        };
        match self.usage(name).map_or(&[][..], |usage| &usage.assignments) {
            [] if !self.is_local(name) && !self.is_external(name) => self.joined_elsewhere(name),
            [line] => {
                let assignment = line.assignment().filter(|it| it.operator != Operator::Shell)?;
                joins_empty_rounds(&assignment.value.expression).then(|| ROUNDS.into())
            }
            _ => None,
        }
    }

    /// A variable that a makefile around this one joins from others, none of which has words.
    fn joined_elsewhere(&self, name: &str) -> Option<String> {
        let parts = self.definitions().find_map(|it| it.joined.get(name))?;
        let is_filled = |name: &str| self.definitions().any(|it| it.filled.contains(name));
        if is_filled(name) || parts.iter().any(|part| is_filled(part)) {
            return None;
        }
        let first = parts.iter().min()?;
        Some(format!("another makefile joins `$({first})` and more with blanks to give `{name}`"))
    }
}

fn joins_empty_rounds(text: &Expression) -> bool {
    use Function::{Filter, FilterOut, Findstring, Foreach, If, Wildcard};
    let call = text.call().filter(|call| call.function == Foreach);
    let Some([_, list, body]) = call.map(|it| it.arguments.as_slice()) else { return false };
    let may_be_empty = |part: &Part| match part {
        Part::Text(text, _) => words(text).next().is_none(),
        Part::Reference(reference) => reference.variable().is_none() && reference.name.has_words(),
        Part::Call(call) if call.function == If => {
            call.arguments.len() == 2 || call.arguments.iter().any(|it| it.parts.is_empty())
        }
        Part::Call(call) => matches!(call.function, Filter | FilterOut | Findstring | Wildcard),
        _ => false,
    };
    list.literal().is_none_or(|it| words(it).count() > 1) && body.parts.iter().all(may_be_empty)
}
