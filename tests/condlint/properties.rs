//! No input causes a panic, formatting is stable, and fixes converge. The seed is fixed;
//! `PROPTEST_RNG_SEED` and `PROPTEST_CASES` search further.

#[path = "../fuzz/invariants.rs"]
mod invariants;

use condlint::Language;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngSeed, TestRunner};

use crate::support::{checkout, files_under};

/// Pieces of the three syntaxes, and the bytes that decoding cares about.
const TOKENS: &str = "(|)|{|}|[|]|[[|]]|#[[|\"|'|\\|\\\n|\n|\r|\r\n|\t| |#|;|,|:|=|:=|$|${|$(|$$|\0|\
    \u{e9}|\u{FEFF}|\u{1F600}|if|else|endif|if(|endif()|else()|NOT|AND|ENV{|foreach(|ifeq (|ifdef |\
    define |endef|if {|} else {|expr|&&|0|1|# condlint: off\n|# condlint: on\n|# condlint: ignore[all]\n";

#[test]
fn cmake() {
    hold(Language::CMake, "cmake");
}

#[test]
fn make() {
    hold(Language::Make, "make");
}

#[test]
fn tcl() {
    hold(Language::Tcl, "tcl");
}

fn hold(language: Language, folder: &str) {
    let mut config =
        Config { failure_persistence: None, max_shrink_iters: 300, ..Config::default() };
    if config.rng_seed == RngSeed::Random {
        config.rng_seed = RngSeed::Fixed(1);
    }
    let noise = prop::collection::vec(any::<u8>(), 0..200);
    let soup =
        prop::collection::vec(token(), 0..40).prop_map(|tokens| tokens.concat().into_bytes());
    let scripts = prop_oneof![1 => noise, 2 => soup, 5 => mutated_fixture(folder)];
    let outcome = TestRunner::new(config).run(&scripts.prop_map(Script), |Script(bytes)| {
        invariants::assert_all(&bytes, language);
        Ok(())
    });
    outcome.unwrap_or_else(|failure| panic!("{failure}"));
}

/// Bytes that a failure shows as a string.
struct Script(Vec<u8>);

impl std::fmt::Debug for Script {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "b\"{}\"", self.0.escape_ascii())
    }
}

fn token() -> impl Strategy<Value = &'static str> {
    select(TOKENS.split('|').collect::<Vec<_>>())
}

/// A fixture in which a few stretches are replaced by a token, by nothing, or by another stretch.
fn mutated_fixture(folder: &str) -> impl Strategy<Value = Vec<u8>> + use<> {
    let mut paths = files_under(&checkout(&format!("fixtures/{folder}")));
    paths.retain(|path| path.extension().is_none_or(|suffix| suffix != "snap" && suffix != "json"));
    let mut fixtures: Vec<_> = paths.iter().map(|path| std::fs::read(path).unwrap()).collect();
    fixtures.retain(|bytes| bytes.len() < 8 << 10);
    let edit = (any::<Index>(), 0..8_usize, prop::option::weighted(0.7, token()), any::<Index>());
    (select(fixtures), prop::collection::vec(edit, 0..4)).prop_map(|(mut bytes, edits)| {
        for (place, length, token, other) in edits {
            let stretch = |index: Index, length: usize| {
                let start = index.index(bytes.len() + 1);
                start..(start + length).min(bytes.len())
            };
            let copied = &bytes[stretch(other, other.index(40))];
            let replacement = token.map_or(copied, str::as_bytes).to_vec();
            bytes.splice(stretch(place, length.saturating_sub(3)), replacement);
        }
        bytes
    })
}
