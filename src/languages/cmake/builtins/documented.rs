//! The names of the variables that CMake and its common modules use.

use std::sync::LazyLock;

/// Sorted, with `*` in the place of a language.
static NAMES: LazyLock<Vec<&str>> =
    LazyLock::new(|| include_str!("variables.txt").lines().collect());

const LANGUAGES: [&str; 14] = [
    "ASM", "C", "CSharp", "CUDA", "CXX", "Fortran", "HIP", "ISPC", "Java", "OBJC", "OBJCXX", "RC",
    "Swift", "ASM_NASM",
];

pub(in crate::languages::cmake) fn documented() -> impl Iterator<Item = &'static str> {
    NAMES.iter().copied()
}

pub(in crate::languages::cmake) fn is_documented(name: &str) -> bool {
    let is_listed = |name: &str| NAMES.binary_search(&name).is_ok();
    is_listed(name)
        || LANGUAGES.iter().any(|language| {
            name.match_indices(language).any(|(start, _)| {
                is_listed(&format!("{}*{}", &name[..start], &name[start + language.len()..]))
            })
        })
}

/// The names, for every language, that start like this one and are about as long.
pub(in crate::languages::cmake) fn documented_names(like: &str) -> impl Iterator<Item = String> {
    let (like, length) = (like.as_bytes(), like.len());
    let is_alike = move |name: &&&str| {
        let is_same = |own: Option<&u8>, theirs: Option<&u8>| {
            own.map(u8::to_ascii_uppercase) == theirs.copied()
        };
        (0..4).filter(|&at| is_same(like.get(at), name.as_bytes().get(at))).count() >= 2
    };
    NAMES.iter().filter(is_alike).flat_map(move |name| {
        let languages = if name.contains('*') { &LANGUAGES[..] } else { &["*"] };
        let fits = move |it: &&&str| (name.len() + it.len() - 1).abs_diff(length) <= 1;
        languages.iter().filter(fits).map(|language| name.replace('*', language))
    })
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
