//! Path patterns, written as in .gitignore.

use std::path::{Path, PathBuf};

use ignore::gitignore::{Gitignore, GitignoreBuilder};

use crate::report::text;
use crate::workspace::paths;

const WILDCARDS: [char; 5] = ['*', '?', '[', '{', '\\'];

#[derive(Default)]
pub(crate) struct Patterns(Option<(PathBuf, Gitignore)>);

/// The index of a pattern, and what is wrong with it.
pub(crate) type Complaint = (usize, String);

impl Patterns {
    /// Patterns that are relative to a folder, which is given by its real path.
    pub fn new(root: &Path, patterns: &[impl AsRef<str>]) -> Result<Self, Complaint> {
        if patterns.is_empty() {
            return Ok(Self(None));
        }
        let mut builder = GitignoreBuilder::new(".");
        builder.allow_unclosed_class(false);
        for (index, pattern) in patterns.iter().map(AsRef::as_ref).enumerate() {
            let (sign, body) = pattern.split_at(usize::from(pattern.starts_with('!')));
            let anchored = body.strip_prefix('.').filter(|rest| rest.starts_with('/'));
            for body in
                [anchored.unwrap_or(body)].into_iter().chain(from_root(root, body).as_deref())
            {
                let added = builder.add_line(None, &format!("{sign}{body}"));
                added.map_err(|error| (index, error.to_string()))?;
            }
        }
        let matcher = builder.build().map_err(|error| (0, error.to_string()))?;
        Ok(Self(Some((root.to_path_buf(), matcher))))
    }

    /// Whether an absolute path itself matches.
    pub fn matches(&self, path: &Path, is_folder: bool) -> bool {
        self.verdict(path, is_folder) == Some(true)
    }

    /// Whether a file matches, or lies in a folder that does.
    pub fn covers(&self, file: &Path) -> bool {
        let mut ancestors = file.ancestors().enumerate();
        self.0.is_some()
            && ancestors.find_map(|(up, path)| self.verdict(path, up > 0)) == Some(true)
    }

    /// Outside of the root, a pattern may start at any folder.
    fn verdict(&self, path: &Path, is_folder: bool) -> Option<bool> {
        let (root, matcher) = self.0.as_ref().filter(|(root, _)| !root.starts_with(path))?;
        let judge = |name: &Path| {
            let found = matcher.matched(name, is_folder);
            (!found.is_none()).then(|| found.is_ignore())
        };
        if let Ok(inside) = path.strip_prefix(root) {
            return judge(inside);
        }
        let mut tails = path.ancestors().skip(1).filter_map(|start| path.strip_prefix(start).ok());
        tails.find_map(judge).or_else(|| judge(&paths::relative(root, path)))
    }

    /// The patterns with `!` that can bring nothing back from the ones before them.
    pub fn idle_negations(&self, patterns: &[impl AsRef<str>]) -> Vec<Complaint> {
        let Some((root, _)) = &self.0 else { return Vec::new() };
        let patterns: Vec<&str> = patterns.iter().map(AsRef::as_ref).collect();
        let complaint = |(index, pattern): (usize, &&str)| {
            let body = pattern.strip_prefix('!')?.trim_end_matches('/');
            let literal = body.split(WILDCARDS).next().unwrap_or_default();
            let mut folders = literal.match_indices('/').map(|(end, _)| &literal[..end]);
            let is_excluded =
                |folder: &&str| self.matches(&root.join(folder.trim_matches('/')), true);
            let why = match folders.find(is_excluded) {
                Some(folder) => {
                    format!("all of `{folder}` is excluded; exclude `{folder}/*` instead")
                }
                None if patterns[..index].iter().any(|earlier| may_overlap(earlier, body)) => {
                    return None;
                }
                None => "no pattern before it matches that name, and nothing comes back from an \
                         excluded folder"
                    .into(),
            };
            Some((index, format!("`{pattern}` has no effect: {why}")))
        };
        patterns.iter().enumerate().filter_map(complaint).collect()
    }
}

/// An absolute path, or one that leaves the root and comes back, as a pattern from the root.
fn from_root(root: &Path, pattern: &str) -> Option<String> {
    let is_absolute = Path::new(pattern).is_absolute();
    let is_path = pattern.starts_with("../")
        || is_absolute && !root.join(pattern.trim_start_matches('/')).exists();
    let real = is_path.then(|| paths::real(&root.join(pattern)))?;
    Some(format!("/{}", text::exact_path(real.strip_prefix(root).ok()?)))
}

/// Whether two patterns may match the same name.
fn may_overlap(positive: &str, other: &str) -> bool {
    let [first, second] = [positive, other]
        .map(|pattern| pattern.trim_end_matches('/').rsplit('/').next().unwrap_or_default());
    let matches = |pattern: &str, name: &str| {
        let root = Path::new("/");
        Patterns::new(root, &[pattern]).is_ok_and(|set| set.matches(&root.join(name), true))
    };
    !positive.starts_with('!')
        && match (first.contains(WILDCARDS), second.contains(WILDCARDS)) {
            (false, false) => first == second,
            (false, true) => matches(second, first),
            (true, false) => matches(first, second),
            (true, true) => true,
        }
}
