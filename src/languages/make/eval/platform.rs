//! What a chosen platform and the project's own files answer, where nothing is run.

use super::Evaluator;
use super::value::Value;
use crate::frontend::world::Platform;
use crate::languages::make::syntax::{Function, is_space, trim, words};
use crate::project::normalize;
use crate::project::outline::Pattern;

impl Evaluator<'_> {
    /// What a command prints, if it is `pwd` or a plain form of `uname`.
    pub(super) fn known_output(&mut self, command: &Value) -> Option<Value> {
        let build = self.build.as_mut()?;
        let output = match command.known().map(trim) {
            Some("pwd") => build.folder.as_ref().and_then(|folder| folder.to_str().map(Into::into)),
            command => command.and_then(|command| uname(command, build.platform)),
        };
        if output.is_none() && may_write(command.known_parts()) {
            let names =
                command.known_parts().split(|it| is_space(it) || "/<>|&;()='\"".contains(it));
            build.named.extend(names.map(str::to_owned));
        }
        output.map(Value::text)
    }

    /// `$(wildcard)`, `$(realpath)` and `$(abspath)` of names in the project.
    pub(super) fn known_paths(&mut self, function: Function, names: &Value) -> Option<Value> {
        let mut found = Vec::new();
        for name in words(names.known()?) {
            let (build, files) = (self.build.as_ref()?, &*self.script.project.files);
            let path = match function {
                Function::Wildcard => {
                    found.extend(self.matching_files(name)?);
                    continue;
                }
                Function::Abspath => Some(normalize(&build.folder.as_ref()?.join(name))),
                _ => Some(build.locate(files, name)?).filter(|path| files.exists(path)),
            };
            if let Some(path) = path {
                found.push(path.to_str()?.into());
            }
        }
        Some(Value::text(found.join(" ")))
    }

    /// The names that a pattern stands for. Of the wildcards, only `*` is known.
    pub(super) fn matching_files(&mut self, pattern: &str) -> Option<Vec<String>> {
        let files = &*self.script.project.files;
        if pattern.contains(['?', '[']) {
            return None;
        }
        let mut names = vec![String::new()];
        for part in pattern.split_inclusive('/') {
            if !part.contains('*') {
                names.iter_mut().for_each(|name| name.push_str(part));
                continue;
            }
            let stem = part.trim_end_matches('/');
            let (wanted, slash) =
                (Pattern(stem.split('*').map(Box::from).collect()), &part[stem.len()..]);
            for head in std::mem::take(&mut names) {
                let folder = self.build.as_ref()?.locate(files, &format!("{head}."))?;
                let entries = [
                    files.folders(&folder),
                    if slash.is_empty() { files.list(&folder) } else { Vec::new() },
                ]
                .concat();
                self.spend(entries.len() + 1).then_some(())?;
                for entry in &entries {
                    let name = entry.file_name()?.to_str()?;
                    if wanted.matches(name) && (stem.starts_with('.') || !name.starts_with('.')) {
                        names.push(format!("{head}{name}{slash}"));
                    }
                }
            }
        }
        if !pattern.rsplit('/').next()?.contains('*') {
            let build = self.build.as_ref()?;
            let paths: Vec<_> =
                names.iter().map(|name| build.locate(files, name)).collect::<Option<_>>()?;
            let mut paths = paths.iter();
            let is_there = |path: &std::path::Path| {
                if pattern.ends_with('/') { files.is_folder(path) } else { files.exists(path) }
            };
            names.retain(|_| paths.next().is_some_and(|path| is_there(path.as_path())));
        }
        names.sort_unstable();
        Some(names)
    }
}

/// Whether a command is more than one call of a program that only reads.
fn may_write(command: &str) -> bool {
    const READERS: &str =
        "basename cat cut dirname find git grep head ls pwd readlink realpath tail test wc which";
    let command = command.replace("2>/dev/null", "").replace("2> /dev/null", "");
    command.contains(['>', ';', '&', '|'])
        || !words(&command).next().is_some_and(|program| words(READERS).any(|it| it == program))
}

/// The system's name, as `uname -s` prints it with the usual guards and filters around it.
fn uname(command: &str, platform: Platform) -> Option<String> {
    let quoted = |quote| command.strip_prefix("sh -c ")?.strip_prefix(quote)?.strip_suffix(quote);
    let command = ['\'', '"'].into_iter().find_map(quoted).unwrap_or(command);
    // What follows `||` runs only where there is no `uname`.
    let (command, fallback) = command.split_once("||").unwrap_or((command, ""));
    let (command, filter) = command.split_once('|').unwrap_or((command, ""));
    let arguments =
        words(command).filter(|word| !matches!(*word, "2>/dev/null" | "2>" | "/dev/null" | "2>&1"));
    if !matches!(arguments.collect::<Vec<_>>()[..], ["uname"] | ["uname", "-s"])
        || fallback.contains([';', '|', '&'])
    {
        return None;
    }
    let name = match platform {
        Platform::LinuxGcc => "Linux",
        Platform::MacosClang => "Darwin",
        Platform::WindowsMsvc => return None,
    };
    let filter: Vec<&str> =
        words(filter).map(|word| word.trim_matches(['\'', '"', '[', ']'])).collect();
    match filter[..] {
        [] => Some(name.into()),
        ["tr", "A-Z", "a-z"] | ["tr", ":upper:", ":lower:"] => Some(name.to_ascii_lowercase()),
        ["tr", "a-z", "A-Z"] | ["tr", ":lower:", ":upper:"] => Some(name.to_ascii_uppercase()),
        _ => None,
    }
}
