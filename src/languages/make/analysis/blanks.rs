//! Text that may be nothing but blanks for the way it is built, whatever the values in it.

use std::path::Path;

use super::Analysis;
use crate::languages::make::syntax::{Expression, Function, Line, Operator, Part, trim, words};
use crate::project::outline::Pattern;
use crate::text::source::Span;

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

    /// Whether a blank stands in an assignment beside a search for files that the repository has.
    pub fn joins_found_files(&self, blank: Span) -> bool {
        let Some(line) = self.makefile.lines.get(self.makefile.index_at(blank.start)) else {
            return false;
        };
        let parts = line.assignment().into_iter().flat_map(|it| &it.value.expression.parts);
        let mut searches = parts.filter_map(|part| {
            let Part::Call(call) = part else { return None };
            let is_choice = call.function == Function::If && call.arguments.len() == 2;
            let search = if is_choice { call.arguments[0].call()? } else { call };
            (search.function == Function::Wildcard).then(|| &search.arguments[0])
        });
        searches.any(|it| self.has_file_like(it))
    }

    /// Whether a blank stands in an assignment that only some paths make, beside a variable that the
    /// file has given words. A test for emptiness then asks whether that path was taken.
    pub fn joins_flags_on_one_path(&self, blank: Span) -> bool {
        let line = self.makefile.lines.get(self.makefile.index_at(blank.start));
        let assignment = line.filter(|it| it.depth > 0).and_then(Line::assignment);
        let has_words = |part: &Part| {
            let Part::Reference(reference) = part else { return false };
            let usage = reference.variable().and_then(|name| self.usage(name));
            let earlier = usage.into_iter().flat_map(|it| &it.assignments);
            let mut values = earlier
                .take_while(|it| it.span.start < blank.start)
                .filter_map(|it| it.assignment());
            values.any(|it| it.operator != Operator::Append && it.value.expression.has_words())
        };
        assignment.is_some_and(|it| it.value.expression.parts.iter().any(has_words))
    }

    /// A reference at the start of the pattern is taken for the makefile's folder.
    fn has_file_like(&self, pattern: &Expression) -> bool {
        let text = match pattern.parts.as_slice() {
            [Part::Text(text, _)] => Some(&**text),
            [Part::Reference(_), Part::Text(text, _)] => text.strip_prefix('/'),
            _ => None,
        };
        let folder = self.script.path.and_then(Path::parent);
        let (Some(text), Some(folder), Some(model)) = (text, folder, self.model()) else {
            return false;
        };
        let pattern = Pattern(trim(text).split('*').map(Box::from).collect());
        let depth = text.matches('/').count();
        let below = model.files().iter().filter_map(|it| it.strip_prefix(folder).ok()?.to_str());
        below.filter(|it| it.matches('/').count() == depth).any(|it| pattern.matches(it))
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
    list.literal().is_none_or(|it| words(it).count() > 1)
        && !list.picks_one_word()
        && body.parts.iter().all(may_be_empty)
}
