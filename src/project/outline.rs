//! What one script gives to the model, in no language's terms.

use crate::text::source::{Source, Span};

/// How a language's scripts are found and outlined.
pub(crate) trait Outliner: Sync {
    /// Tells this language's facts from those of the others.
    fn language(&self) -> &'static str;

    /// Whether a file of this name is a script of this language.
    fn claims(&self, file_name: &str) -> bool;

    /// The names of the files that stand at the top of a project, which mark it where no version
    /// control does.
    fn top_names(&self) -> &'static [&'static str];

    /// The file names, without folders, that a text may load. A file of such a name gives facts
    /// although [`Outliner::claims`] does not know it. Every script is asked, so this must not
    /// parse.
    fn loaded_names(&self, _text: &str) -> Vec<String> {
        Vec::new()
    }

    /// `None` for a text that cannot be parsed. It asks nothing of the project, so it cannot go
    /// round in a circle.
    fn outline(&self, source: &Source) -> Option<Outline>;
}

#[derive(Default)]
pub(crate) struct Outline {
    /// In the order of the text.
    pub mentions: Vec<Mention>,
    /// The names that are set and are only partly literal.
    pub computed: Vec<Pattern>,
    pub definitions: Vec<Definition>,
}

impl Outline {
    pub fn mentions_of<'a>(&'a self, name: &'a str) -> impl Iterator<Item = &'a Mention> {
        self.mentions.iter().filter(move |mention| &*mention.name == name)
    }
}

/// One place where a name stands.
#[derive(Clone, Debug)]
pub(crate) struct Mention {
    pub name: Box<str>,
    pub span: Span,
    pub role: Role,
    pub scope: Scope,
    /// What it is set to, or compared with, where that is literal.
    pub value: Option<Box<str>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Set,
    /// Given to a command that may set it.
    Passed,
    Read,
    /// The name of a command, where it is called.
    Called,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Scope {
    /// Other scripts may see it.
    Shared,
    /// Only the body that starts at this offset sees it: a parameter, or a local variable.
    Body(usize),
}

/// A function, macro, `define` or `proc`.
#[derive(Clone, Debug)]
pub(crate) struct Definition {
    /// In lower case where the language ignores case, as in each [`Role::Called`] mention.
    pub name: Box<str>,
    /// Of the name.
    pub span: Span,
}

/// A computed name: literal parts, with unknown text between each two. `${prefix}_FOUND` has the
/// parts `""` and `"_FOUND"`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Pattern(pub Vec<Box<str>>);

impl Pattern {
    pub fn matches(&self, name: &str) -> bool {
        let [first, middle @ .., last] = &self.0[..] else {
            return self.0.first().is_some_and(|only| &**only == name);
        };
        let rest = name.strip_prefix(&**first).and_then(|rest| rest.strip_suffix(&**last));
        let after = |rest: &'_ str, part: &str| Some(rest.find(part)? + part.len());
        rest.is_some_and(|rest| {
            let advance = |start: usize, part: &str| Some(start + after(&rest[start..], part)?);
            middle.iter().map(AsRef::as_ref).try_fold(0, advance).is_some()
        })
    }
}

#[cfg(test)]
mod tests {
    use super::Pattern;

    #[test]
    fn a_pattern_matches_its_parts_in_order() {
        let matches = |pattern: &str, name| {
            Pattern(pattern.split('*').map(Box::from).collect()).matches(name)
        };
        assert!(
            matches("*_FOUND", "ZIP_FOUND") && matches("A_*_B_*", "A_x_B_y") && matches("A", "A")
        );
        assert!(
            !matches("AB*BA", "ABA") && !matches("*_B_*_C_*", "x_C_y_B_z") && !matches("A", "AB")
        );
    }
}
