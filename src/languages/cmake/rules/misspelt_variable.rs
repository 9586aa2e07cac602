//! A tested name that nothing sets, one slip away from a name that something does.

use crate::frontend::diagnostic::{Diagnostic, Edit, Fix};
use crate::frontend::rule::{Rule, Severity};
use crate::languages::cmake::analysis::Analysis;
use crate::languages::cmake::builtins::text::constant_truth;
use crate::languages::cmake::builtins::variables::{
    holds_version, is_call_argument, is_cmakes_own, is_compiler_id, is_platform,
};
use crate::languages::cmake::eval::Origin;
use crate::text::source::Span;
use rustc_hash::FxHashMap;

pub(super) static RULE: Rule = Rule {
    name: "cmake/misspelt-variable",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/cmake/misspelt-variable.md"),
};

/// Each name is compared with every other, so only this many of a file are.
const MOST_NAMES: usize = 256;

const WELL_KNOWN: &[&str] = &[
    "CMAKE_BUILD_TYPE",
    "CMAKE_SYSTEM_NAME",
    "CMAKE_SYSTEM_PROCESSOR",
    "CMAKE_CROSSCOMPILING",
    "CMAKE_CXX_COMPILER_ID",
    "CMAKE_C_COMPILER_ID",
    "CMAKE_CXX_COMPILER_VERSION",
    "CMAKE_C_COMPILER_VERSION",
    "CMAKE_CONFIGURATION_TYPES",
    "CMAKE_HOST_SYSTEM_NAME",
    "CMAKE_TOOLCHAIN_FILE",
    "CMAKE_CURRENT_SOURCE_DIR",
    "CMAKE_SOURCE_DIR",
    "PROJECT_SOURCE_DIR",
    "PROJECT_IS_TOP_LEVEL",
    "CMAKE_SIZEOF_VOID_P",
    "CMAKE_VERSION",
    "CMAKE_GENERATOR",
    "BUILD_SHARED_LIBS",
    "BUILD_TESTING",
];

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    let mut in_use = FxHashMap::default();
    for tested in unset_names(analysis) {
        let meant = tested.misspells().filter(|meant| {
            !*in_use
                .entry(tested.name)
                .or_insert_with(|| is_a_word_in_use(analysis, tested.name, meant))
        });
        findings.extend(meant.and_then(|meant| finding(analysis, &RULE, tested, meant)));
    }
}

/// A name that a condition tests and that no file nearby sets.
pub(in crate::languages::cmake) struct UnsetName<'a> {
    pub name: &'a str,
    pub span: Span,
    /// Whether no unknown code has run that could have set it.
    pub is_only_from_user: bool,
    /// The names that are set and that differ from it only in case or in one place, sorted.
    pub similar: Vec<&'a str>,
    /// Those of them that `option()` declares.
    options: Vec<&'a str>,
}

impl<'a> UnsetName<'a> {
    /// Whether it is a misspelling of another name, or that name in another case.
    pub(super) fn is_a_slip(&self) -> bool {
        self.misspells().is_some()
            || self.similar.iter().any(|other| other.eq_ignore_ascii_case(self.name))
    }

    fn misspells(&self) -> Option<&'a str> {
        match self.name {
            "CMAKE_COMPILER_ID" => return Some("CMAKE_CXX_COMPILER_ID"),
            "WINDOWS" if self.is_only_from_user => return Some("WIN32"),
            "MACOS" | "MACOSX" | "OSX" if self.is_only_from_user => return Some("APPLE"),
            // Each language has its own, as in `CMAKE_RC_COMPILER_ID`.
            name if is_compiler_id(name) || holds_version(name) => return None,
            _ => {}
        }
        self.similar.iter().copied().find(|other| {
            // A related name would have to come from a package or a caller.
            let has_no_kin = self.is_only_from_user
                || WELL_KNOWN.contains(other)
                || self.options.contains(other);
            is_typo(self.name, other, has_no_kin)
        })
    }
}

pub(super) fn unset_names<'t, 'a>(analysis: &'t Analysis<'a>) -> &'t [UnsetName<'a>] {
    analysis.unset_names.get_or_init(|| {
        let (facts, surroundings) = (analysis.facts, analysis.surroundings);
        let mut similar = FxHashMap::default();
        let is_set = |name: &str| {
            facts.computed_names.contains(name)
                || facts
                    .open_prefixes
                    .iter()
                    .any(|prefix| !prefix.is_empty() && name.starts_with(prefix.as_str()))
                || surroundings.may_set_itself(name)
        };
        let unset = analysis.operands().filter_map(|(test, word)| {
            let value = word.value().filter(|value| value.is_from_outside())?;
            let is_right_side = word.literal.is_some()
                && test.comparison(word).is_some_and(|(_, other)| other.index < word.index);
            let name = word.variable().filter(|name| {
                name.len() > 3
                    && !is_right_side
                    && !is_call_argument(name)
                    && constant_truth(name).is_none()
            })?;
            if !similar.contains_key(name) && similar.len() < MOST_NAMES {
                let assigned = surroundings
                    .names()
                    .flat_map(|names| &names.assigned)
                    .map(AsRef::as_ref)
                    .chain(facts.computed_names.iter().map(AsRef::as_ref))
                    .chain(WELL_KNOWN.iter().copied());
                let is_unset = !WELL_KNOWN.contains(&name) && !is_platform(name) && !is_set(name);
                let mut near: Vec<&str> = if is_unset {
                    assigned
                        .filter(|other| {
                            is_near(name, other)
                                && (!is_cmakes_own(name) || WELL_KNOWN.contains(other))
                        })
                        .collect()
                } else {
                    Vec::new()
                };
                near.sort_unstable();
                similar.insert(name, is_unset.then_some(near));
            }
            let similar = similar.get(name)?.clone()?;
            let is_option =
                |other: &&str| surroundings.names().any(|names| names.options.contains(*other));
            Some(UnsetName {
                name,
                options: similar.iter().copied().filter(is_option).collect(),
                span: word.span,
                is_only_from_user: value.origin == Origin::CommandLine,
                similar,
            })
        });
        unset.collect()
    })
}

/// Reports the name, once the whole project is seen not to set it.
pub(super) fn finding(
    analysis: &Analysis<'_>,
    rule: &'static Rule,
    tested: &UnsetName<'_>,
    meant: &str,
) -> Option<Diagnostic> {
    let name = Some(tested.name).filter(|name| !analysis.surroundings.anything_sets(name))?;
    let mended = analysis.text(tested.span).replacen(name, meant, 1);
    Some(
        Diagnostic::new(rule, tested.span, format!("nothing sets `{name}`; was `{meant}` meant?"))
            .help(format!(
                "write `{meant}`, or list `{name}` among the external variables in condlint.toml"
            ))
            .fix(Fix::repair([Edit::replace(tested.span, mended)])),
    )
}

/// Whether one letter of a word is changed, and the file has that word outside this name too.
fn is_a_word_in_use(analysis: &Analysis<'_>, name: &str, meant: &str) -> bool {
    let Some((at, [_], [_])) = difference(name, meant) else { return false };
    let start = name[..at].rfind('_').map_or(0, |before| before + 1);
    let word = name[start..].split('_').next().unwrap_or_default();
    let text = analysis.file.text;
    text.to_ascii_lowercase().matches(&word.to_ascii_lowercase()).count()
        > text.matches(name).count()
}

fn is_near(name: &str, other: &str) -> bool {
    name.len().abs_diff(other.len()) <= 1
        && (name.eq_ignore_ascii_case(other) || difference(name, other).is_some())
}

/// Where two names differ and what each has there, if that is one character or a swap of two.
fn difference<'t>(name: &'t str, other: &'t str) -> Option<(usize, &'t [u8], &'t [u8])> {
    let start = name.bytes().zip(other.bytes()).take_while(|(own, theirs)| own == theirs).count();
    let (name, other) = (&name.as_bytes()[start..], &other.as_bytes()[start..]);
    let end =
        name.iter().rev().zip(other.iter().rev()).take_while(|(own, theirs)| own == theirs).count();
    let (own, theirs) = (&name[..name.len() - end], &other[..other.len() - end]);
    (matches!((own, theirs), ([] | [_], [_]) | ([_], []))
        || matches!((own, theirs), ([a, b], [c, d]) if a == d && b == c))
    .then_some((start, own, theirs))
}

/// Whether the difference looks like a slip, and not like that between two related names, such
/// as `GTK2` and `GTK3`, `_X` and `X`, or `SSL` and `SDL`. `DIR` and `DIRS` are related too, unless
/// the other name is known to have no kin.
fn is_typo(name: &str, other: &str, has_no_kin: bool) -> bool {
    let Some((at, own, theirs)) =
        difference(name, other).filter(|_| name.len() >= 6 && !name.eq_ignore_ascii_case(other))
    else {
        return false;
    };
    let longer = if name.len() > other.len() { name } else { other }.as_bytes();
    let is_letter = |byte: &&u8| byte.is_ascii_alphabetic();
    let (before, after) = (
        longer[..at].iter().rev().take_while(is_letter).count(),
        longer[at..].iter().take_while(is_letter).count(),
    );
    let is_swap = own.len() == 2;
    let is_ending = after == 1 && matches!(longer[at], b's' | b'S' | b'd' | b'D');
    let is_in_long_word = before + after >= 5 && !is_ending;
    let is_dropped_or_added = has_no_kin && own.len() != theirs.len() && before + after >= 4;
    let is_inner = at > 0
        && longer[at - 1].is_ascii_alphabetic()
        && longer.get(at + 1).is_some_and(u8::is_ascii_alphabetic);
    if has_no_kin && is_inner && [own, theirs].concat() == b"_" {
        return true;
    }
    own.iter().chain(theirs).all(u8::is_ascii_alphabetic)
        && (is_swap || (before > 0 && (is_in_long_word || is_dropped_or_added)))
}
