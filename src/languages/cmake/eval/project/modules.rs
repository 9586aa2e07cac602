//! CMake's own modules and their commands.

use super::unread::Errand;
use crate::frontend::verdict::Verdict;
use crate::languages::cmake::builtins::module_commands::{
    CHECK_STATE, CTEST_PREFIXES, Effect, INSTALL_FOLDERS, Module, OUTPUT_KEYWORDS, module,
};
use crate::languages::cmake::builtins::origins::is_install_folder;
use crate::languages::cmake::builtins::outputs::Reach;
use crate::languages::cmake::builtins::policy::Policy;
use crate::languages::cmake::builtins::text::{is_off, split_arguments};
use crate::languages::cmake::eval::Evaluator;
use crate::languages::cmake::eval::expand::Word;
use crate::languages::cmake::eval::store::Scope;
use crate::languages::cmake::eval::value::{Origin, Value};
use crate::text::source::Source;

impl<'a> Evaluator<'a> {
    pub(super) fn is_known_module(&mut self, name: &str) -> bool {
        module(name).is_some()
            || name.starts_with("Find")
            || self.installed_module(&format!("{name}.cmake")).is_some()
    }

    pub(super) fn include_cmakes_module(&mut self, name: &str) -> bool {
        let known = module(name);
        let is_worth_reading = matches!(known, None | Some(Module::Helpers | Module::InstallDirs));
        let errand =
            || Errand::of_module(name.trim_start_matches("Find").trim_start_matches("CMake"));
        if name == "FindPkgConfig" && self.find_pkg_config() {
            return true;
        }
        if is_worth_reading && let Some(path) = self.installed_module(&format!("{name}.cmake")) {
            return self.on_errand(errand(), |this| this.run_listing(&path, true));
        }
        self.configure().unread.has_commands = true;
        match known {
            None => self.run_unread_package(Some(errand())),
            Some(Module::Commands | Module::Helpers) => {}
            Some(Module::Writes(prefixes)) => self.run_module_that_writes(prefixes),
            Some(Module::InstallDirs) => self.set_install_folders(),
            Some(Module::CTest) => {
                self.configure_file(&["".into(), "DartConfiguration.tcl".into()].map(Word::Known));
                self.option("BUILD_TESTING", &["".into(), "ON".into()].map(Word::Known));
                self.run_module_that_writes(&CTEST_PREFIXES);
            }
        }
        true
    }

    fn set_install_folders(&mut self) {
        let prefix = self.store.read("CMAKE_INSTALL_PREFIX");
        let is_special = |case: Option<&str>| {
            case.is_none_or(|prefix| matches!(prefix.trim_end_matches('/'), "" | "/usr"))
        };
        let is_ordinary = !prefix.may_be_other && !prefix.cases().any(is_special);
        let mut settled = Vec::new();
        for (name, defaults) in INSTALL_FOLDERS.into_iter().filter(|_| is_ordinary) {
            if self.store.read(name).only() == Some(None) {
                self.set_cache(name, &self.any_of(defaults), Some("PATH"), false);
            }
            settled.extend((!self.store.read(name).may_be_unset).then_some(name));
        }
        self.forget_cached(move |name| {
            name.strip_prefix("CMAKE_").is_some_and(is_install_folder) && !settled.contains(&name)
        });
    }

    fn run_module_that_writes(&mut self, prefixes: &'static [&'static str]) {
        self.configure().unread.may_load_files = true;
        let is_written = |name: &str| prefixes.iter().any(|prefix| name.starts_with(prefix));
        // CPack caches only its choice of generators.
        let is_cached = |name: &str| {
            name.strip_prefix("CPACK_")
                .is_none_or(|it| it.starts_with("BINARY_") || it.starts_with("SOURCE_"))
        };
        self.forget_matching(self.store.local(), is_written);
        self.forget_cached(move |name| is_written(name) && is_cached(name));
    }

    /// Forgets variables, and their cache entries unless an earlier configure has left those.
    fn forget_cached(&mut self, matches: impl Fn(&str) -> bool + Clone + 'static) {
        if self.setup().build.is_none() {
            self.forget_matching(Scope::Cache, matches.clone());
        }
        self.forget_matching(self.store.local(), matches);
    }

    pub(super) fn run_module_command(&mut self, effect: Effect, words: &[Word<'a>]) -> bool {
        if effect == Effect::DependentOption {
            return self.dependent_option(words);
        }
        self.store.blame = None;
        match (effect, words) {
            (Effect::Check(position), _) if position < words.len() => {
                // After a list that is not known, the result may stand further on.
                let is_shifted = words[..position].iter().any(|word| matches!(word, Word::Many(_)));
                let end = if is_shifted { words.len() } else { position + 1 };
                words[position..end].iter().for_each(|result| self.check(result, ""));
            }
            (Effect::Check(_), [.., result]) => self.check(result, ""),
            (Effect::TypeSize, [_, result, ..]) => self.check(result, "HAVE_"),
            (Effect::PkgConfig, [Word::Known(prefix), rest @ ..]) => self.pkg_config(prefix, rest),
            (Effect::StandardArgs, [Word::Known(name), ..]) => self.standard_args(name),
            (Effect::First, [output, ..]) => self.forget_named_reaching(output, Reach::Cache),
            (Effect::CheckState, _) => {
                CHECK_STATE.into_iter().for_each(|name| self.forget(name, Origin::Plain))
            }
            (Effect::Quiet | Effect::Targets, _) => {
                self.configure().unread.has_targets |= effect == Effect::Targets;
                let is_keyword =
                    |word: &Word<'_>| word.text().is_some_and(|it| OUTPUT_KEYWORDS.contains(&it));
                let outputs = words.windows(2).filter(|pair| is_keyword(&pair[0]));
                outputs.for_each(|pair| self.forget_named(&pair[1]));
            }
            _ => self.run_unread_package(Some(Errand::of_call("", words))),
        }
        true
    }

    /// A check runs only while `marker` + its result's name is not defined.
    fn check(&mut self, result: &Word<'a>, marker: &str) {
        let name = match result {
            Word::Known(name) => &**name,
            Word::One(name) | Word::Many(name) => {
                if !marker.is_empty() {
                    self.forget_new_entry(name, marker);
                }
                return self.forget_new_entry(name, "");
            }
        };
        let marked = format!("{marker}{name}");
        self.configure().declare(&marked);
        self.configure().declare(name);
        let earlier = self.store.read(&marked);
        if !earlier.may_be_unset && earlier.only() != Some(Some(name)) {
            return;
        }
        for name in [name, &marked] {
            self.store.set(name, Scope::Cache, Value::some_text(Origin::Plain, Some(self.here)));
            let variable = self.store.get(name, self.store.local());
            if variable.only() != Some(None) {
                self.forget(name, Origin::Plain);
            }
        }
        for ending in ["_EXITCODE", "_COMPILED", "_CODE", "_KEYS"] {
            self.forget(&format!("{name}{ending}"), Origin::Plain);
        }
    }

    /// `cmake_dependent_option(name help default conditions otherwise)`.
    fn dependent_option(&mut self, words: &[Word<'a>]) -> bool {
        let [Word::Known(name), _, _, conditions, otherwise] = words else {
            words
                .first()
                .into_iter()
                .for_each(|name| self.forget_named_reaching(name, Reach::Cache));
            return true;
        };
        self.configure().declare_option(name);
        let ways = match conditions.text().and_then(|list| self.all_hold(list)) {
            Some(is_available) => &[is_available][..],
            None => &[true, false],
        };
        self.either(ways, |this, is_available| {
            if *is_available {
                this.option(name, &words[1..3]);
            }
            let value = this.store.read(name);
            if value.only() != Some(None) {
                let kept = if value.may_be_unset { value } else { this.as_text(&value) };
                this.set_cache(name, &kept, Some("INTERNAL"), true);
            }
            if !is_available {
                let value = this.joined(std::slice::from_ref(otherwise));
                let is_vanishing = value.cases().any(|case| case == Some(""));
                let value = if is_vanishing {
                    Value::unknown(Origin::Plain, Some(this.here))
                } else {
                    value
                };
                this.store.set_local(name, value);
            }
            true
        })
    }

    /// Whether each condition of a list holds.
    fn all_hold(&mut self, list: &str) -> Option<bool> {
        // Until CMP0127 a condition is only split at its blanks.
        let is_plain = |word: &str| {
            matches!(word, "(" | ")") || !word.contains(['(', ')', '"', '$', '\\', '#', '['])
        };
        if !list.split([' ', ';']).all(is_plain) && !self.is_new(Policy::DependentOptionSyntax)? {
            return None;
        }
        let conditions: Vec<_> = split_arguments(list).collect();
        let test = match &conditions[..] {
            [] => return Some(true),
            [only] => only.to_string(),
            _ => format!("({})", conditions.join(") AND (")),
        };
        let source =
            self.configure().library.sources.alloc(Source::plain(format!("if({test})\nendif()")));
        let unit = self.parse_unit(source).filter(|unit| unit.tree.file.commands.len() == 2)?;
        self.spend(64 + test.len());
        let (caller, substitution) = (self.switch_to(unit), self.substitution.take());
        let (verdict, _) = self.condition(0);
        self.switch_to(caller);
        self.substitution = substitution;
        matches!(verdict, Verdict::True | Verdict::False).then_some(verdict == Verdict::True)
    }

    /// `find_package_handle_standard_args()`, where it cannot be read.
    fn standard_args(&mut self, package: &str) {
        let is_required =
            self.text_of(&format!("{package}_FIND_REQUIRED")).is_some_and(|text| !is_off(&text));
        let [found, missing] =
            ["TRUE", "FALSE"].map(|text| Value::exactly(Some(text), Some(self.here)));
        let value = if is_required { found } else { found.join(&missing) };
        self.store.blame = None;
        self.set_found(package, &value);
    }

    pub(super) fn set_found(&mut self, package: &str, value: &Value) {
        self.store.set_local(&format!("{}_FOUND", package.to_ascii_uppercase()), value.clone());
        self.store.set_local(&format!("{package}_FOUND"), value.clone());
    }

    /// Answers for FindPkgConfig from the cache, since the module itself asks the program.
    pub(super) fn find_pkg_config(&mut self) -> bool {
        let program =
            self.setup().build.as_ref().and_then(|_| self.text_of("PKG_CONFIG_EXECUTABLE"));
        let Some(program) = program else { return false };
        let found = if is_off(&program) { "FALSE" } else { "TRUE" };
        self.configure().unread.has_commands = true;
        for name in ["PKG_CONFIG_FOUND", "PKGCONFIG_FOUND", "PkgConfig_FOUND"] {
            self.store.set_local(name, Value::exactly(Some(found), Some(self.here)));
        }
        self.forget("PKG_CONFIG_VERSION_STRING", Origin::Plain);
        self.forget("PkgConfig_VERSION", Origin::Plain);
        true
    }

    /// `pkg_check_modules()`, all of whose results are cached.
    fn pkg_config(&mut self, prefix: &str, arguments: &[Word<'a>]) {
        self.configure().unread.has_imported_targets |=
            super::has_keyword(arguments, "IMPORTED_TARGET");
        let found = format!("{prefix}_FOUND");
        let asked = self.text_of(&format!("__pkg_config_arguments_{prefix}"));
        let is_same_question = match (asked, super::texts(arguments)) {
            (Some(asked), Some(words)) => asked.split(';').all(|word| words.contains(&word)),
            (asked, _) => asked.is_none(),
        };
        let is_answered = is_same_question
            && self.text_of(&format!("__pkg_config_checked_{prefix}")).is_some()
            && self.store.get(&found, self.store.local()).only() == Some(None);
        self.store.blame = None;
        if is_answered {
            return self.forget(&format!("{prefix}_LINK_LIBRARIES"), Origin::Plain);
        }
        let (start, own) = (format!("{prefix}_"), self.configure().own.clone());
        for scope in [Scope::Cache, self.store.local()] {
            let (start, own) = (start.clone(), own.clone());
            self.forget_matching(scope, move |name| {
                name.starts_with(&start)
                    && !name.contains("_FIND_")
                    && !own.borrow().is_option(name)
            });
        }
    }

    /// Before CMP0102 this creates an entry, which the next run finds to be empty.
    pub(super) fn mark_as_advanced(&mut self, words: &[Word<'a>]) -> bool {
        if self.is_new(Policy::AdvancedNeedsEntry) == Some(true) {
            return true;
        }
        for name in
            words.iter().filter_map(Word::text).filter(|name| !matches!(*name, "CLEAR" | "FORCE"))
        {
            let entry = self.store.get(name, Scope::Cache);
            if entry.may_be_unset && !entry.may_be_other {
                self.store.set(
                    name,
                    Scope::Cache,
                    entry.join(&Value::exactly(Some(""), Some(self.here))),
                );
            }
        }
        true
    }
}
