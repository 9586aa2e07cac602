//! What the rules can ask about other files. The households are a few files, and cheap. A question
//! to the model may read the whole repository, so it comes last.

use std::path::Path;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::symbols::unquotes_itself;
use super::{Analysis, occurrences};
use crate::languages::make::outline::definitions::Definitions;
use crate::languages::make::outline::household::{self, Household};
use crate::languages::make::outline::{Makefiles, is_top};
use crate::languages::make::syntax::Kind;
use crate::project::model::Model;
use crate::project::typos::Proofreader;
use crate::text::source::Span;

impl<'a> Analysis<'a> {
    pub fn households(&self) -> &[Arc<Household>] {
        self.households.get_or_init(|| Household::around(self.script, self.makefile))
    }

    pub fn model(&self) -> Option<&Model<'a>> {
        self.model.get_or_init(|| self.script.model(&Makefiles)).as_ref()
    }

    pub fn proofreader(&self) -> &Proofreader<'a> {
        self.proofreader.get_or_init(|| Proofreader::new(self.text, self.model().cloned(), true))
    }

    /// What this file defines, and then, if the caller goes on, what each of its households does.
    pub fn definitions(&self) -> impl Iterator<Item = &Definitions> {
        let others = move || self.households().iter().map(|it| it.definitions(self.script.project));
        let own = self.own_definitions.get_or_init(|| Definitions::of(self.makefile));
        std::iter::once(own).chain(std::iter::once_with(others).flatten())
    }

    /// What each other makefile of the repository that has a word defines.
    pub fn definitions_anywhere(&self, word: &str) -> impl Iterator<Item = Arc<Definitions>> {
        let paths = self.model().map(|model| model.scripts_with(word));
        paths.into_iter().flatten().map(|path| household::definitions(self.script.project, path))
    }

    /// Whether this file or its households assign a variable of this name.
    pub fn is_assigned(&self, name: &str) -> bool {
        self.definitions().any(|definitions| definitions.global.contains(name))
    }

    /// Whether a fragment may be read after `.ONESHELL`, which some other file of the repository has.
    pub fn may_follow_one_shell(&self) -> bool {
        self.script.path.is_some_and(|path| !is_top(path)) && self.is_written_elsewhere("ONESHELL")
    }

    /// Whether the repository has the makefile that make starts with, and all that it includes.
    /// Otherwise a framework that we do not see may set any variable.
    pub fn is_self_contained(&self) -> bool {
        let Some(path) = self.script.path.filter(|_| self.model().is_some()) else { return false };
        *self.is_self_contained.get_or_init(|| {
            (is_top(path) || self.households().iter().any(|it| it.files.contains(path)))
                && household::finds_its_includes(self.script, self.makefile)
                && self.households().iter().all(|it| it.is_whole)
        })
    }

    /// Whether this file assigns a variable or binds it in a loop.
    pub fn is_local(&self, name: &str) -> bool {
        self.usage(name).is_some_and(|it| it.is_bound || !it.assignments.is_empty())
    }

    /// Whether any makefile of the repository may set a variable.
    pub fn may_be_set(&self, name: &str) -> bool {
        self.is_local(name)
            || self.definitions().any(|definitions| definitions.may_define(name))
            || self.model().is_some_and(|model| model.may_set(name))
    }

    /// Whether another file of the households holds this name, be it in a comment or a recipe.
    pub fn is_written_in_relative(&self, name: &str) -> bool {
        let files = self.households().iter().flat_map(|household| &household.files);
        let mut others = files.filter(|file| Some(file.as_path()) != self.script.path);
        others.any(|path| self.text_of(path).is_some_and(|text| occurrences(name, &text) > 0))
    }

    /// Whether any other file of the repository holds a name.
    pub fn is_written_elsewhere(&self, name: &str) -> bool {
        let Some(model) = self.model() else { return self.is_written_in_relative(name) };
        let holds = |path| self.text_of(path).is_none_or(|text| occurrences(name, &text) > 0);
        model.scripts_with(name).any(holds) || model.other_files_with(name).into_iter().any(holds)
    }

    /// Whether an `include` of a computed name, between an assignment and a test, may give another
    /// value.
    pub fn may_be_reassigned(&self, name: &str, assignment: Span, test: Span) -> bool {
        let above = self.makefile.lines_above(test.start);
        let mut between = above.take_while(|it| it.span.start > assignment.start);
        between.any(|line| matches!(&line.kind, Kind::Include(files) if files.literal().is_none()))
            && self.definitions_anywhere(name).any(|it| it.global.contains(name))
    }

    /// Whether another file suggests that a variable is set out of sight. A test in a CMake script
    /// or a C file does not, since a slip may have been copied there.
    pub fn may_come_from_outside(&self, name: &str) -> bool {
        let Some(model) = self.model() else { return self.is_written_in_relative(name) };
        let suggests = |path: &Path| {
            let is_code =
                path.extension().is_some_and(|it| it == "cmake" || it == "c" || it == "h")
                    || path.ends_with("CMakeLists.txt");
            self.text_of(path).is_none_or(|text| match is_code {
                true => given_values(name, &text).next().is_some(),
                false => occurrences(name, &text) > 0,
            })
        };
        model.scripts_with(name).any(suggests)
            || model.other_files_with(name).into_iter().any(suggests)
    }

    /// Whether any text gives a variable a value, as a command line, a default configuration or
    /// a header does, or a document tells of it.
    pub fn is_given_anywhere(&self, name: &str) -> bool {
        self.is_given(name, |_| true) || self.is_documented(name)
    }

    /// Whether makefiles take the quotes off a variable, and no text gives it a value otherwise.
    pub fn is_only_unquoted(&self, name: &str) -> bool {
        let Some(model) = self.model() else { return false };
        let gives = |line: &&str| given_values(name, line).next().is_some();
        let verdicts = |text: &str| {
            text.lines().filter(gives).map(|line| unquotes_itself(name, line)).collect::<Vec<_>>()
        };
        let of_file = |path| self.text_of(path).map_or(vec![false], |text| verdicts(&text));
        let mut lines =
            verdicts(self.text).into_iter().chain(model.scripts_with(name).flat_map(of_file));
        lines.next() == Some(true)
            && lines.all(|it| it)
            && !self.is_documented(name)
            && model.other_files_with(name).into_iter().all(|path| of_file(path).is_empty())
    }

    /// The documents are few, and often spare a search of the whole repository.
    fn is_documented(&self, name: &str) -> bool {
        struct DocumentedNames(FxHashSet<Box<str>>);
        let Some(model) = self.model() else { return false };
        let names = self.script.project.fact(model.root(), || {
            let mut names = FxHashSet::default();
            for text in
                model.files().iter().filter(|it| is_document(it)).filter_map(|it| self.text_of(it))
            {
                let words = text.split(|it: char| !it.is_ascii_alphanumeric() && it != '_');
                names.extend(words.filter(|word| word.contains('_')).map(Box::from));
            }
            DocumentedNames(names)
        });
        names.0.contains(name)
    }

    /// Whether a template of the repository has the gap `@NAME@`.
    pub fn is_filled_by_configure(&self, name: &str) -> bool {
        let gap = format!("@{name}@");
        let has_gap = |path: &Path| self.text_of(path).is_some_and(|text| text.contains(&gap));
        self.model().is_some_and(|model| {
            model.scripts_with(name).any(has_gap)
                || model.other_files_with(name).into_iter().any(has_gap)
        })
    }

    /// Whether any text has `NAME=value`, or gives a value that it works out.
    pub fn is_given_value(&self, name: &str, value: &str) -> bool {
        let is_passed_on = |word: &str| word.trim_matches(['$', '(', ')', '{', '}', '"']) == name;
        self.is_given(name, |it| it == value || it.starts_with('$') && !is_passed_on(it))
    }

    /// Whether any text has `NAME=` before a word that is wanted.
    pub fn is_given(&self, name: &str, is_wanted: impl Fn(&str) -> bool) -> bool {
        let gives = |text: &str| given_values(name, text).any(&is_wanted);
        let file_gives = |path: &Path| self.text_of(path).is_none_or(|text| gives(&text));
        let mut known = self.given_values.borrow_mut();
        let own =
            known.entry(name.to_owned()).or_insert_with(|| given_values(name, self.text).collect());
        own.iter().any(|it| is_wanted(it))
            || self.model().is_some_and(|model| {
                model.scripts_with(name).any(file_gives)
                    || model.other_files_with(name).into_iter().any(file_gives)
            })
    }

    pub fn text_of(&self, path: &Path) -> Option<String> {
        Some(self.script.project.files.read(path)?.text)
    }
}

fn is_document(path: &Path) -> bool {
    const SUFFIXES: [&str; 4] = ["md", "rst", "adoc", "txt"];
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let has_suffix = name.rsplit_once('.').is_some_and(|(_, it)| SUFFIXES.contains(&it));
    name.starts_with("README") || (has_suffix && name != "CMakeLists.txt")
}

/// The word after each `NAME=`, `NAME: ` or `define NAME` of a text.
fn given_values<'t>(name: &str, text: &'t str) -> impl Iterator<Item = &'t str> {
    let is_in_name = |character: char| character.is_ascii_alphanumeric() || character == '_';
    memchr::memmem::find_iter(text.as_bytes(), name).into_owned().filter_map(move |start| {
        let (before, after) = (text.get(..start)?, text.get(start + name.len()..)?);
        if before.ends_with(is_in_name) && !before.ends_with("-D") || after.starts_with(is_in_name)
        {
            return None;
        }
        let (before, after) =
            (before.trim_end_matches([' ', '\t']), after.trim_start_matches([' ', '\t']));
        let is_defined = before.ends_with("define") || before.ends_with("set(");
        let assigned = after
            .trim_start_matches([':', '?', '+'])
            .strip_prefix('=')
            .filter(|it| !it.starts_with('='));
        let value = assigned.or(after.strip_prefix(": ")).or(is_defined.then_some(after))?;
        let value = value.trim_start_matches([' ', '\t', '"', '\'', '<']);
        value.split(|it: char| !is_in_name(it) && it != '$' && it != '-').next()
    })
}
