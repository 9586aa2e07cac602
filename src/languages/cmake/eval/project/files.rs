//! What a configure learns from files and paths.

use std::path::{Path, PathBuf};

use super::load::spelt;
use super::texts;
use crate::languages::cmake::builtins::regex::Regex;
use crate::languages::cmake::builtins::text::{
    NEW_BUILD_FOLDER, holds_new_build_folder, is_on, is_tidy_path,
};
use crate::languages::cmake::eval::Evaluator;
use crate::languages::cmake::eval::expand::Word;
use crate::languages::cmake::eval::store::Scope;
use crate::languages::cmake::eval::value::Value;
use crate::project::normalize;

impl<'a> Evaluator<'a> {
    /// Whether the disk tells about a path: the machine's files count only in a configured build.
    pub(super) fn is_in_sight(&mut self, path: &Path) -> bool {
        let setup = self.setup();
        path.is_absolute() && (setup.build.is_some() || path.starts_with(setup.source()))
    }

    /// Whether a script is to be read from the disk. One that the configure writes is there only
    /// in a configured build, and only in its last form.
    pub(super) fn is_as_on_disk(&mut self, path: &Path) -> bool {
        let writes = self.configure().touched.get(path).copied();
        match self.setup().build {
            Some(_) => writes.is_none_or(|writes| writes <= 1),
            None => {
                let is_installed =
                    |start| path.starts_with(start) && !self.setup().source().starts_with(start);
                writes.is_none() && !["/usr", "/opt", "/etc"].into_iter().any(is_installed)
            }
        }
    }

    pub(super) fn file_exists(&mut self, path: &Path) -> Option<bool> {
        if !self.is_in_sight(path) || self.is_touched(path) {
            return None;
        }
        self.spend(8);
        let exists = self.script.project.files.exists(path);
        // A program may have made it, as `git submodule update` does.
        let may_be_new = self.setup().build.is_none() && self.configure().has_run_programs;
        (exists || !may_be_new).then_some(exists)
    }

    /// Runs a command whose result follows from the files, and says whether it was one.
    pub(super) fn compute_in_project(&mut self, builtin: &str, words: &[Word<'a>]) -> bool {
        if builtin == "file" {
            self.note_changed_files(words);
        }
        if matches!(builtin, "set" | "list") {
            return false;
        }
        let Some(words) = texts(words) else { return false };
        let (output, text) = match (builtin, &words[..]) {
            ("get_property", [output, "CACHE", name, "PROPERTY", "TYPE"]) => {
                let is_typed = !self.configure().untyped_entries.contains(name)
                    && !self.store.get(name, Scope::Cache).may_be_unset;
                let types = ["BOOL", "FILEPATH", "PATH", "STRING", "INTERNAL", "STATIC"];
                return is_typed
                    .then(|| self.store.set_local(output, self.any_of(&types)))
                    .is_some();
            }
            ("file", ["READ", path, output]) => {
                (output, self.contents(path).filter(|text| !text.contains('\r')))
            }
            ("file", ["STRINGS", path, output, options @ ..]) => {
                self.forget_captures();
                (output, self.strings(path, options))
            }
            ("file", ["GLOB", output, arguments @ ..]) => (output, self.glob(arguments)),
            ("file", ["TO_CMAKE_PATH", path, output])
                if is_tidy_path(path) && !path.contains(':') =>
            {
                (output, Some((*path).to_owned()))
            }
            ("get_filename_component", [output, path, part]) => {
                (output, self.path_part(path, part))
            }
            ("get_property", [output, "GLOBAL", "PROPERTY", "GENERATOR_IS_MULTI_CONFIG"])
            | ("get_cmake_property", [output, "GENERATOR_IS_MULTI_CONFIG"]) => {
                (output, (!self.may_have_several_configurations()).then(|| "0".into()))
            }
            ("get_directory_property", [output, "PARENT_DIRECTORY"]) => {
                let parent = self.configure().directories.iter().rev().nth(1);
                (output, Some(parent.map_or_else(String::new, |parent| spelt(&parent.source))))
            }
            _ => return false,
        };
        text.map(|text| self.store.set_local(output, Value::exactly(Some(&text), Some(self.here))))
            .is_some()
    }

    fn contents(&mut self, path: &str) -> Option<String> {
        let path = self.in_source(path);
        if let Some(text) = self.written_text(&path) {
            return Some(text);
        }
        self.file_exists(&path).filter(|_| self.steps_left > 0)?;
        let source = self.script.project.files.read(&path).filter(|source| !source.is_latin1())?;
        self.spend(source.text.len() / 64);
        // CMake keeps a byte-order mark.
        (!source.encode().starts_with("\u{FEFF}".as_bytes())).then_some(source.text)
    }

    /// `file(STRINGS)`, which ends a string at every character that is not plain.
    fn strings(&mut self, path: &str, options: &[&str]) -> Option<String> {
        let (mut regex, mut limit) = (None, usize::MAX);
        for option in options.chunks(2) {
            match *option {
                ["REGEX", pattern] => regex = Some(Regex::new(pattern).ok()?),
                ["LIMIT_COUNT", count] => limit = count.parse().ok().filter(|count| *count > 0)?,
                _ => return None,
            }
        }
        // A file in one of the hexadecimal formats is converted first.
        let is_readable =
            |text: &String| !text.starts_with([':', 'S']) && !holds_new_build_folder(text);
        let text = self.contents(path).filter(is_readable)?.replace('\r', "");
        let is_plain = |letter: char| matches!(letter, ' '..='~' | '\t' | '\n');
        let pieces =
            text.split(|letter| !is_plain(letter)).flat_map(|part| part.split_inclusive('\n'));
        let (mut found, mut spent) = (Vec::new(), 0);
        for piece in pieces.map(|piece| piece.trim_end_matches('\n')) {
            let is_wanted = match &regex {
                Some(regex) => regex.find(piece, 0, &mut spent).ok()?.is_some(),
                None => true,
            };
            found.extend(is_wanted.then(|| piece.replace(';', "\\;")));
            if found.len() == limit || spent / 64 > self.steps_left {
                break;
            }
        }
        self.spend(spent / 64);
        (self.steps_left > 0).then(|| found.join(";"))
    }

    /// `file(GLOB)`. Versions differ in whether they sort the matches of several patterns as one.
    fn glob(&mut self, mut arguments: &[&str]) -> Option<String> {
        let (mut base, mut lists_folders) = (None, true);
        let patterns = loop {
            arguments = match arguments {
                ["RELATIVE", folder, rest @ ..] => {
                    base = Some(Path::new(*folder)).filter(|folder| folder.is_absolute());
                    base.and(Some(rest))?
                }
                ["LIST_DIRECTORIES", switch, rest @ ..] => {
                    lists_folders = is_on(switch);
                    rest
                }
                ["CONFIGURE_DEPENDS", rest @ ..] => rest,
                patterns => break patterns,
            };
        };
        let mut found = Vec::new();
        for pattern in patterns {
            for path in self.matches_of(pattern, lists_folders)? {
                found.push(spelt(base.map_or(Some(&*path), |base| path.strip_prefix(base).ok())?));
            }
        }
        found.is_sorted_by(|left, right| left < right).then(|| found.join(";"))
    }

    /// What a pattern finds that has one `*`, in its last part.
    fn matches_of(&mut self, pattern: &str, lists_folders: bool) -> Option<Vec<PathBuf>> {
        let path = self.directory().source.join(pattern);
        let (folder, (start, end)) = (path.parent()?, path.file_name()?.to_str()?.split_once('*')?);
        let is_plain =
            normalize(folder) == folder && spelt(&path).matches(['*', '?', '[']).count() == 1;
        let matches = |name: &str| name.strip_prefix(start).is_some_and(|rest| rest.ends_with(end));
        let touched = self.configure().touched.keys();
        let mut changed = touched.filter_map(|path| path.strip_prefix(folder).ok()?.iter().next());
        let has_changed = changed.any(|name| matches(&name.to_string_lossy()));
        self.file_exists(folder).filter(|_| is_plain && !has_changed && self.steps_left > 0)?;
        let files = &self.script.project.files;
        let mut entries = files.list(folder);
        entries.extend(lists_folders.then(|| files.folders(folder)).into_iter().flatten());
        self.spend(entries.len() + self.project.as_ref()?.touched.len() / 8);
        entries.retain(|path| path.file_name().is_some_and(|it| matches(&it.to_string_lossy())));
        if entries.is_empty() {
            // A program may fill the folder.
            self.file_exists(&folder.join("*"))?;
        }
        entries.sort_unstable_by(|left, right| left.as_os_str().cmp(right.as_os_str()));
        Some(entries)
    }

    /// `get_filename_component()`.
    fn path_part(&mut self, path: &str, part: &str) -> Option<String> {
        let is_absolute = matches!(part, "ABSOLUTE" | "REALPATH");
        let tidy = if is_absolute && path.len() > 1 { path.trim_end_matches('/') } else { path };
        let asks_about_build_folder = holds_new_build_folder(path)
            && (path.contains("..") || !is_absolute && path.ends_with(NEW_BUILD_FOLDER));
        if !is_tidy_path(tidy) || path.contains([';', ':']) || asks_about_build_folder {
            return None;
        }
        let (folder, name) = path.rsplit_once('/').unwrap_or(("", path));
        let (first_dot, last_dot) = (name.find('.'), name.rfind('.'));
        Some(match part {
            "DIRECTORY" | "PATH" if folder.is_empty() && path.starts_with('/') => "/".into(),
            "DIRECTORY" | "PATH" => folder.into(),
            "NAME" => name.into(),
            "ABSOLUTE" => spelt(&self.in_source(path)),
            "REALPATH" if path == NEW_BUILD_FOLDER => path.into(),
            "REALPATH" if !path.contains("..") => {
                let path = self.in_source(path);
                self.file_exists(&path)?;
                spelt(&self.script.project.files.real(&path))
            }
            _ if first_dot == Some(0) => return None,
            "NAME_WE" => name[..first_dot.unwrap_or(name.len())].into(),
            "NAME_WLE" => name[..last_dot.unwrap_or(name.len())].into(),
            "EXT" => name[first_dot.unwrap_or(name.len())..].into(),
            "LAST_EXT" => name[last_dot.unwrap_or(name.len())..].into(),
            _ => return None,
        })
    }
}
