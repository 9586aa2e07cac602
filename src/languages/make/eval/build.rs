//! One whole run of make on a chosen platform: what it starts with, and the files that it includes.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::text_functions::filter;
use super::value::Value;
use super::variables::{Definition, Origin};
use super::{Evaluator, Facts, Reading, World};
use crate::frontend::Script;
use crate::frontend::world::Platform;
use crate::languages::make::builtins::variables::built_in_program;
use crate::languages::make::syntax::{Context, Line, Makefile, Prefix, parse_alone, words};
use crate::project::Files;
use crate::text::limits;
use crate::text::source::Source;

/// A project's templates take more steps than its size suggests, and only `fold` pays for them.
const STEPS_FACTOR: usize = 16;
/// The built-in programs that are the same in every release and on every platform.
const PROGRAMS: [&str; 6] = ["AR", "AS", "CC", "CPP", "LD", "RM"];

pub(super) struct Build {
    pub platform: Platform,
    /// Where make is started.
    pub folder: Option<PathBuf>,
    /// What lies outside this folder belongs to the machine.
    root: Option<PathBuf>,
    /// The words of the commands that have been run, each of which may be a file that they write.
    pub named: FxHashSet<String>,
    loaded: FxHashMap<PathBuf, Option<Rc<Included>>>,
    nesting: usize,
    /// The targets and the patterns of the rules that were read.
    targets: FxHashSet<String>,
    /// The optional files that were taken to be absent, as they were written.
    absent: FxHashSet<String>,
    /// Those of them that an earlier pass found a rule for.
    made: FxHashSet<String>,
}

/// A file that a run has read.
pub(in crate::languages::make) struct Included {
    pub path: PathBuf,
    pub source: Source,
    pub makefile: Makefile,
    /// What is added to its offsets, so that no two files of a run share one.
    pub base: usize,
}

/// Evaluates `make` in the folder of a script, and notes each assignment to the watched name.
pub(in crate::languages::make) fn evaluate_build(
    script: Script<'_>,
    makefile: &Makefile,
    platform: Platform,
    watched: Option<&str>,
) -> Facts {
    let mut made = FxHashSet::default();
    loop {
        let mut evaluator = Evaluator::new(script, makefile, World::Closed).watching(watched);
        evaluator.start_build(platform, made.clone());
        evaluator.read_all();
        // A rule further down may make a file that was missing, and make then starts again.
        let count = made.len();
        made.extend(evaluator.build.iter().flat_map(Build::absent_with_rule));
        if made.len() == count {
            return evaluator.facts;
        }
    }
}

impl Build {
    /// The file that a name leads to, if it lies in the project and no command may have written it.
    pub fn locate(&self, files: &dyn Files, name: &str) -> Option<PathBuf> {
        let path = files.real(&self.folder.as_ref()?.join(name));
        let is_written = path.file_name()?.to_str().is_none_or(|name| self.named.contains(name));
        let is_plain = !name.starts_with('~') && !name.contains(['\\', '(']);
        (is_plain && !is_written && path.starts_with(self.root.as_ref()?)).then_some(path)
    }

    pub fn note_targets(&mut self, targets: &Value) {
        let named = targets.whole_words().filter(|target| *target != "%");
        self.targets.extend(named.map(|target| target.trim_start_matches("./").into()));
    }

    fn absent_with_rule(&self) -> Vec<String> {
        let targets = self.targets.iter().map(String::as_str).collect::<Vec<_>>().join(" ");
        let made = filter(&targets, self.absent.iter().map(String::as_str), true);
        words(&made).map(str::to_owned).collect()
    }
}

impl Evaluator<'_> {
    fn start_build(&mut self, platform: Platform, made: FxHashSet<String>) {
        let folder = self.script.path.and_then(Path::parent);
        let root = folder.map(|folder| {
            self.script.project.versioned_root(folder).unwrap_or_else(|| folder.into())
        });
        self.steps_left *= STEPS_FACTOR;
        for name in PROGRAMS {
            let body = self.parsed_body(built_in_program(name).unwrap_or_default());
            self.variables.set(name, [Definition { body, origin: Origin::Default, place: None }]);
        }
        self.variables.set("MAKECMDGOALS", [Definition::UNDEFINED]);
        self.set_text("MAKELEVEL", Value::text("0"), Origin::Environment);
        if platform == Platform::WindowsMsvc {
            self.set_text("OS", Value::text("Windows_NT"), Origin::Environment);
        }
        // Every login has these, with values that belong to the machine.
        for name in ["HOME", "USER", "PWD"] {
            self.variables.set(name, [Definition::unknown(Origin::File)]);
        }
        if let Some(folder) = folder.and_then(Path::to_str) {
            self.set_text("CURDIR", Value::text(folder), Origin::File);
            self.set_text("PWD", Value::text(folder), Origin::Environment);
        }
        if let Some(name) = self.script.path.and_then(|path| path.file_name()?.to_str()) {
            self.set_text("MAKEFILE_LIST", Value::text(name), Origin::File);
        }
        self.build = Some(Build {
            platform,
            folder: folder.map(Path::to_path_buf),
            root,
            named: FxHashSet::default(),
            loaded: FxHashMap::default(),
            nesting: 0,
            targets: FxHashSet::default(),
            absent: FxHashSet::default(),
            made,
        });
    }

    pub(super) fn set_text(&mut self, name: &str, text: Value, origin: Origin) {
        let body = self.simple_body(text);
        self.variables.set(name, [Definition { body, origin, place: None }]);
    }

    /// `.POSIX` and `-R` change or remove the built-in programs, at once or later by the release.
    pub(super) fn forget_programs(&mut self) {
        for name in PROGRAMS {
            let old = self.variables.get(name).definitions;
            if old.iter().any(|definition| definition.origin == Origin::Default) {
                let unknown = Definition::unknown(Origin::File);
                self.variables.set(name, old.iter().copied().chain([unknown]));
            }
        }
    }

    /// Reads the files of an `include` line into the run.
    pub(super) fn follow_include(&mut self, names: &Value, line: &Line) {
        let is_own = self.is_in_own_line();
        let is_optional = is_own && !line.span.of(self.text()).trim_start().starts_with("include");
        let is_sure = !(is_own && self.is_in_doubt(line));
        let cases = self.symbols.cases_of(names);
        self.each_of(cases, |this, case| {
            let names = case.known().filter(|_| is_sure);
            if names.is_none() {
                this.variables.forget_all();
            }
            for name in names.into_iter().flat_map(words) {
                if this.follow_name(name, is_optional).is_none() {
                    this.variables.forget_all();
                }
            }
            Value::default()
        });
    }

    fn follow_name(&mut self, pattern: &str, is_optional: bool) -> Option<()> {
        let names = self.matching_files(pattern)?;
        if names.is_empty() {
            let (build, name) = (self.build.as_mut()?, pattern.trim_start_matches("./"));
            build.absent.insert(name.into());
            return (is_optional && !build.made.contains(name)).then_some(());
        }
        names.iter().try_for_each(|name| self.follow_file(name))
    }

    fn follow_file(&mut self, name: &str) -> Option<()> {
        let file = self.load(name)?;
        let is_too_deep = self.build.as_ref()?.nesting >= limits::INCLUDE_DEPTH;
        if is_too_deep || !self.spend(file.makefile.lines.len() + 1) {
            return None;
        }
        let mut list = self.read("MAKEFILE_LIST");
        list.push(&Value::text(format!(" {}", name.trim_start_matches("./"))));
        self.set_text("MAKEFILE_LIST", list, Origin::File);
        self.define_posix_defaults(&file.makefile);

        let reading = Reading { file: Some(Rc::clone(&file)), frames: self.frames.len() };
        let outer = std::mem::replace(&mut self.reading, reading);
        let (site, base) = (self.site.take(), std::mem::replace(&mut self.base, file.base));
        let context = std::mem::replace(&mut self.variables.path.context, Context::CLOSED);
        let reserved = self.steps_reserved;
        self.build.as_mut()?.nesting += 1;
        self.run(&file.makefile, 0..file.makefile.lines.len());
        self.build.as_mut()?.nesting -= 1;
        self.steps_reserved = reserved.min(self.steps_left);
        (self.reading, self.site, self.base) = (outer, site, base);
        self.variables.path.context = context;
        file.makefile.doubt.is_none().then_some(())
    }

    fn load(&mut self, name: &str) -> Option<Rc<Included>> {
        let build = self.build.as_mut()?;
        let path = build.locate(&*self.script.project.files, name)?;
        if let Some(loaded) = build.loaded.get(&path) {
            return loaded.clone();
        }
        let last_end = self.facts.included.last().map(|last| last.base + last.source.text.len());
        let base = last_end.unwrap_or(self.script.source.text.len()) + 1;
        // Only the first file's own rows are shown, so a run that reads it again is not followed.
        let is_readable =
            self.makefile.other_prefixes.is_empty() && self.script.path != Some(&path);
        let source = is_readable.then(|| self.script.project.files.read(&path)).flatten();
        let file = source.and_then(|source| {
            let makefile = parse_alone(&source.text, Prefix::TAB).ok()?;
            let is_plain = makefile.prefix.is_none() && makefile.first_error().is_none();
            is_plain.then(|| Rc::new(Included { path: path.clone(), source, makefile, base }))
        });
        if let Some(file) = &file {
            self.steps_left += STEPS_FACTOR * file.source.text.len();
            self.facts.included.push(Rc::clone(file));
        }
        build.loaded.insert(path, file.clone());
        file
    }
}
