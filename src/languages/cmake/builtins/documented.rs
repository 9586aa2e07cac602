//! The names of the variables that CMake and its common modules use.

use std::sync::LazyLock;

/// Sorted, with `*` in the place of a language.
static NAMES: LazyLock<Vec<&str>> =
    LazyLock::new(|| include_str!("variables.txt").lines().collect());

/// A name, and its parts around the `*`.
type Split = (&'static str, Option<(&'static str, &'static str)>);
static SPLIT_NAMES: LazyLock<Vec<Split>> =
    LazyLock::new(|| documented().map(|name| (name, name.split_once('*'))).collect());

const LANGUAGES: [&str; 13] = [
    "ASM", "C", "CSharp", "CUDA", "CXX", "Fortran", "HIP", "ISPC", "Java", "OBJC", "OBJCXX", "RC",
    "Swift",
];

pub(in crate::languages::cmake) fn documented() -> impl Iterator<Item = &'static str> {
    NAMES.iter().copied()
}

pub(in crate::languages::cmake) fn is_documented(name: &str) -> bool {
    let is_listed = |name: &str| NAMES.binary_search(&name).is_ok();
    is_listed(name) || for_any_language(name).is_some_and(|(general, _)| is_listed(&general))
}

/// The names, for every language, that pass a test of their likeness to this one.
pub(in crate::languages::cmake) fn documented_like(
    name: &str,
    is_like: &dyn Fn(&str, &str) -> bool,
) -> Vec<String> {
    let resembles = |start: &&str| {
        let pairs = start.bytes().zip(name.bytes());
        pairs.filter(|(own, theirs)| own.eq_ignore_ascii_case(theirs)).count() >= 3
    };
    if !["CMAKE_", "PROJECT_", "BUILD_", "MSVC_"].iter().any(resembles) {
        return Vec::new();
    }
    let (general, mut found) = (for_any_language(name), Vec::new());
    for &(listed, for_languages) in SPLIT_NAMES.iter() {
        match (for_languages, &general) {
            (None, _) => found.extend(is_like(name, listed).then(|| listed.to_owned())),
            (Some(_), Some((general, language))) => {
                found.extend(is_like(general, listed).then(|| listed.replace('*', language)))
            }
            (Some((start, end)), None) if name.starts_with(start) && name.ends_with(end) => {
                let names = LANGUAGES.iter().map(|language| listed.replace('*', language));
                found.extend(names.filter(|other| is_like(name, other)));
            }
            (Some(_), None) => {}
        }
    }
    found
}

/// The name with `*` in the place of its language, and that language.
fn for_any_language(name: &str) -> Option<(String, &str)> {
    let language = name.split('_').find(|word| LANGUAGES.contains(word))?;
    let words: Vec<_> = name.split('_').map(|it| if it == language { "*" } else { it }).collect();
    Some((words.join("_"), language))
}

#[cfg(test)]
mod tests {
    use super::{NAMES, is_documented};

    #[test]
    fn a_name_is_found_for_each_language() {
        assert!(NAMES.is_sorted());
        assert!(is_documented("CMAKE_Fortran_FLAGS") && is_documented("CMAKE_BUILD_TYPE"));
        assert!(!is_documented("CMAKE_Fortan_FLAGS"));
    }
}
