//! Where a file reaches into the interpreter: it replaces a command, puts a trace on something, or
//! makes one variable of two. None of that is modelled. It is noticed, so that the parser and the
//! evaluator can give up on what it could touch.

use rustc_hash::FxHashSet;

use super::parser::Context;
use super::parts::Parts;
use super::{Block, Role, Word, has, tail};
use crate::languages::tcl::builtins::commands::{self, abbreviates, is_known};
use crate::text::source::Span;

/// Stands for a namespace that is computed, or that is the caller's.
pub(super) const ANY_NAMESPACE: &str = "$";

#[derive(Default)]
pub(in crate::languages::tcl) struct Reach<'a> {
    /// The variables, without namespace, whose use may run a trace or change another variable.
    pub hooked: FxHashSet<&'a str>,
    /// Whether that may be so of any variable.
    pub hooks_anything: bool,
    /// The built-in commands that may not do what they are known to.
    doubted: FxHashSet<&'a str>,
}

impl Reach<'_> {
    pub fn doubts(&self, command: &str) -> bool {
        !self.doubted.is_empty() && self.doubted.contains(command)
    }
}

/// Collects the [`Reach`] of a file while it is parsed.
#[derive(Default)]
pub(super) struct Watch<'a> {
    reach: Reach<'a>,
    /// The namespace and the name of each built-in command that the file defines anew.
    shadowed: FxHashSet<(&'a str, &'a str)>,
    /// The importing namespace, the exporting one, and the pattern.
    imports: Vec<(&'a str, &'a str, &'a str)>,
    /// The commands that the file defines, without namespace.
    defined: FxHashSet<&'a str>,
    /// The namespaces with a built-in command's name that the file defines commands in.
    filled: FxHashSet<&'a str>,
    defines_computed_name: bool,
    traced: Vec<&'a str>,
    /// The names by which procedures know variables of other frames.
    aliases: FxHashSet<&'a str>,
    /// Where the commands start that were noted.
    noted: FxHashSet<usize>,
}

impl<'a> Watch<'a> {
    pub fn command(&mut self, name: &str, words: &[Word<'a>], context: Context<'a>) {
        let reaches = match name {
            "proc" | "rename" | "upvar" | "trace" | "namespace" | "interp" | "chan" => true,
            "coroutine" | "snit::type" | "itcl::class" => true,
            _ => words.get(1).is_some_and(|word| word.text == "create") && name != "dict",
        };
        if reaches {
            let text = |word: &Word<'a>| if word.expands { "$*" } else { word.inner() };
            self.noted.insert(words[0].start);
            self.note(name, &words[1..].iter().map(text).collect::<Vec<_>>(), context);
        }
    }

    fn note(&mut self, name: &str, arguments: &[&'a str], context: Context<'a>) {
        let is = |word, subcommand| abbreviates(word, subcommand);
        match (name, arguments) {
            ("proc" | "coroutine" | "snit::type" | "itcl::class", [new, ..]) => {
                self.define(new, context.namespace)
            }
            ("rename", [old, new]) => {
                self.define(new, context.namespace);
                self.define(if is_computed(old) { "" } else { old }, context.namespace);
            }
            ("rename", ["$*", ..]) => self.defines_computed_name = true,
            ("upvar", _) => self.link(arguments, 1 + arguments.len() % 2, context),
            ("trace", _) => self.trace(arguments),
            ("namespace", [action, rest @ ..]) => self.namespace(action, rest, context),
            ("interp", ["alias", _, new, _, _, ..]) => self.define(new, ""),
            ("interp", [action, _, .., command]) if is(action, "hide") || is(action, "expose") => {
                self.doubt(command)
            }
            ("chan", [action, ..]) if is(action, "create") || is(action, "push") => {
                self.reach.doubted.extend(commands::ON_CHANNELS)
            }
            (_, ["create", object, ..]) if !is_computed(object) => self.doubt(object),
            _ => {}
        }
    }

    pub fn define(&mut self, name: &'a str, current: &'a str) {
        let (namespace, command) = (namespace_of(name, current), tail(name));
        self.defined.insert(command);
        if is_known(command) {
            self.shadowed.extend([(namespace, command), (ANY_NAMESPACE, command)]);
        }
        if namespace == ANY_NAMESPACE || is_computed(command) {
            self.doubt(command);
        }
        self.filled.extend(is_known(namespace).then_some(namespace));
    }

    /// Doubts each built-in command that a name may be.
    fn doubt(&mut self, name: &'a str) {
        let name = tail(name);
        let Some(first) = name.find(['$', '[', '\\']) else {
            return self.reach.doubted.extend(is_known(name).then_some(name));
        };
        let end = name
            .rsplit_once(['}', ']', ')'])
            .map_or("", |(_, end)| if is_computed(end) { "" } else { end });
        match (&name[..first], end) {
            ("", "") => self.defines_computed_name = true,
            (start, end) => {
                let fits = |known: &&&str| known.starts_with(start) && known.ends_with(end);
                self.reach.doubted.extend(commands::KNOWN.iter().filter(fits));
            }
        }
    }

    fn namespace(&mut self, action: &str, arguments: &[&'a str], context: Context<'a>) {
        let here = context.namespace;
        match arguments {
            _ if abbreviates(action, "upvar") => self.link(arguments, 2, context),
            patterns if abbreviates(action, "import") => {
                for pattern in patterns.iter().filter(|pattern| !pattern.starts_with('-')) {
                    let from = namespace_of(pattern, ANY_NAMESPACE);
                    if is_known(tail(pattern)) && !matches!(from, "tcltest" | "itcl") {
                        self.define(tail(pattern), here);
                    }
                    self.imports.push((here, from, tail(pattern)));
                }
            }
            [path] if abbreviates(action, "path") => {
                let import = |item| (here, namespace_named(item), "*");
                self.imports.extend(path.split_ascii_whitespace().map(import));
            }
            [step, options @ ..] if abbreviates(action, "ensemble") => {
                let named = options.windows(2).find(|pair| abbreviates(pair[0], "-command"));
                match (options, named) {
                    ([name, _, _, ..], _) if abbreviates(step, "configure") => self.doubt(name),
                    _ if !abbreviates(step, "create") => {}
                    (_, Some(pair)) => self.define(pair[1], here),
                    (_, None) => self.doubt(here),
                }
            }
            _ => {}
        }
    }

    /// Notes the names that `upvar` gives, of which `first` is the index of the first.
    fn link(&mut self, arguments: &[&'a str], first: usize, context: Context<'a>) {
        self.reach.hooks_anything |= arguments.contains(&"$*");
        for &name in arguments.iter().skip(first).step_by(2) {
            // A procedure's own links end with its call, and the evaluator follows them.
            if context.in_procedure && !name.contains("::") {
                self.aliases.insert(if is_computed(name) { "$" } else { name });
            } else {
                self.hook(name);
            }
        }
    }

    fn trace(&mut self, arguments: &[&'a str]) {
        let is = |word, name| abbreviates(word, name);
        match *arguments {
            [action, name, ..] if is(action, "variable") => self.trace_variable(name),
            [action, kind, name, ..] if is(action, "add") && is(kind, "variable") => {
                self.trace_variable(name)
            }
            [action, kind, ..] if is(action, "add") && is(kind, "command") => {}
            [action, kind, name, moments, ..] if is(action, "add") && is(kind, "execution") => {
                self.doubt(name);
                if moments.contains("step") || is_computed(moments) {
                    self.reach.doubted.extend(commands::KNOWN);
                }
            }
            [action, ..] if is(action, "add") || action == "$*" => self.reach.hooks_anything = true,
            [action, _, _, _, ..] if is_computed(action) => self.reach.hooks_anything = true,
            _ => {}
        }
    }

    fn trace_variable(&mut self, name: &'a str) {
        let array = name.split('(').next().unwrap_or(name);
        self.traced.push(array);
        self.hook(array);
    }

    fn hook(&mut self, name: &'a str) {
        self.reach.hooks_anything |= is_computed(tail(name));
        self.reach.hooked.insert(tail(name));
    }

    /// The built-in commands that another stands in for, each with the namespace in which it does.
    pub fn shadowed(&self) -> FxHashSet<(&'a str, &'a str)> {
        let mut shadowed = self.shadowed.clone();
        for &(into, from, pattern) in self.imports.iter().filter(|_| !self.shadowed.is_empty()) {
            let start = pattern.split(['*', '?', '[', '$']).next().unwrap_or_default();
            for name in commands::KNOWN.iter().filter(|name| name.starts_with(start)) {
                if shadowed.contains(&(from, name)) && (start != pattern || *name == pattern) {
                    shadowed.insert((into, name));
                }
            }
        }
        shadowed
    }

    pub fn finish(mut self, text: &'a str, root: &Block<'a>, comments: &[Span]) -> Reach<'a> {
        self.note_built_commands(text, comments);
        if self.defines_computed_name {
            self.doubt_names_in_data(root);
        }
        // `string length` is the command `::tcl::string::length`.
        let ensembles = self.filled.iter().filter(|name| has(text, &format!("tcl::{name}")));
        self.reach.doubted.extend(ensembles);
        // A trace that is put on an alias stays on the variable behind it.
        let is_alias = |name| self.aliases.contains(name) || self.aliases.contains("$");
        self.reach.hooks_anything |= self.traced.iter().any(is_alias);
        self.reach
    }

    /// Notes the commands that a script builds as data, as in `uplevel [list upvar 0 a b]`.
    fn note_built_commands(&mut self, text: &'a str, comments: &[Span]) {
        const MOST_BYTES: usize = 256;
        let context = Context { namespace: ANY_NAMESPACE, ..Context::default() };
        for name in ["proc", "rename", "upvar", "trace"] {
            for start in memchr::memmem::find_iter(text.as_bytes(), &format!("{name} ")) {
                let before = text[..start].trim_end_matches(':');
                let comment = &comments[..comments.partition_point(|span| span.start <= start)];
                if self.noted.contains(&start)
                    || self.noted.contains(&before.len())
                    || !before.ends_with([' ', '\t', '\n', '{', '"', '[', ';'])
                    || before.strip_suffix("file ").is_some_and(starts_command)
                    || comment.last().is_some_and(|comment| comment.contains(start))
                {
                    continue;
                }
                let rest = &text[start + name.len()..text.floor_char_boundary(start + MOST_BYTES)];
                let words = rest.split(['\n', ';']).next().unwrap_or(rest).split_ascii_whitespace();
                let words: Vec<_> =
                    words.map(|word| word.trim_end_matches([']', '"', '}'])).collect();
                match (name, &words[..]) {
                    // Where such a command ends is not known, nor therefore which word is which.
                    ("upvar", [_, names @ ..]) => names.iter().for_each(|name| self.hook(name)),
                    ("proc" | "rename", _) => {
                        let count = if name == "proc" { 1 } else { 2 };
                        words.iter().take(count).for_each(|name| self.doubt(name))
                    }
                    _ => self.note(name, &words, context),
                }
            }
        }
    }

    /// A computed name is taken to be one that the file stores, loops over or passes on.
    fn doubt_names_in_data(&mut self, root: &Block<'a>) {
        for command in Parts::of_blocks_alone(root).commands() {
            let values = match command.name {
                "set" | "lappend" | "foreach" | "lmap" | "array" | "dict" => command.words.get(2..),
                "list" | "lassign" => command.words.get(1..),
                name if self.defined.contains(tail(name)) => command.words.get(1..),
                _ => None,
            };
            let data = values.into_iter().flatten().filter(|word| matches!(word.role, Role::Data));
            for list in data.filter_map(Word::literal).filter(|list| !is_computed(list)) {
                let items = list.split_ascii_whitespace().map(tail);
                self.reach.doubted.extend(items.filter_map(commands::known));
            }
        }
    }
}

/// The last part of the namespace that holds the command of this name.
pub(super) fn namespace_of<'a>(name: &'a str, current: &'a str) -> &'a str {
    match name.strip_suffix(tail(name)).unwrap_or_default() {
        "" if is_computed(name) => ANY_NAMESPACE,
        "" => current,
        qualifier => namespace_named(qualifier),
    }
}

/// The last part of a namespace's name.
pub(super) fn namespace_named(name: &str) -> &str {
    let last = tail(name.trim_end_matches(':'));
    if is_computed(last) { ANY_NAMESPACE } else { last }
}

/// Whether a command starts after this text, as `file rename` does, which renames none.
fn starts_command(before: &str) -> bool {
    before.trim_end_matches([' ', '\t']).ends_with(['\n', '{', '[', ';'])
}

fn is_computed(text: &str) -> bool {
    text.contains(['$', '[', ']', '\\'])
}
