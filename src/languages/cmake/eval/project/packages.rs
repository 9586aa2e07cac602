//! `find_package()`, and the searches for one file.

use std::path::{Path, PathBuf};

use super::load::{Found, spelt};
use super::unread::Errand;
use super::{has_keyword, texts};
use crate::frontend::settings::Version;
use crate::languages::cmake::builtins::module_commands::{is_retired_package, is_tidy_package};
use crate::languages::cmake::builtins::outputs::Reach;
use crate::languages::cmake::builtins::text::{is_off, is_on};
use crate::languages::cmake::eval::Evaluator;
use crate::languages::cmake::eval::expand::Word;
use crate::languages::cmake::eval::store::Scope;
use crate::languages::cmake::eval::value::{Origin, Value};

/// The keywords with which `find_package()` may still use a `Find` module.
const MODULE_KEYWORDS: [&str; 9] = [
    "EXACT",
    "QUIET",
    "MODULE",
    "REQUIRED",
    "OPTIONAL",
    "COMPONENTS",
    "OPTIONAL_COMPONENTS",
    "GLOBAL",
    "NO_POLICY_SCOPE",
];

/// A call of `find_package()`, all of whose words are known.
struct Request<'w> {
    name: &'w str,
    words: &'w [&'w str],
    version: Option<&'w str>,
    /// Each with whether it is required.
    components: Vec<(&'w str, bool)>,
    wants_config: bool,
}

impl<'w> Request<'w> {
    fn read(name: &'w str, words: &'w [&'w str]) -> Self {
        let is_version = |word: &&str| word.starts_with(|first: char| first.is_ascii_digit());
        let version = words.first().copied().filter(is_version);
        let mut request =
            Self { name, words, version, components: Vec::new(), wants_config: false };
        let mut listed = None;
        for &word in &words[usize::from(version.is_some())..] {
            match word {
                "REQUIRED" | "COMPONENTS" => listed = Some(true),
                "OPTIONAL_COMPONENTS" => listed = Some(false),
                _ if MODULE_KEYWORDS.contains(&word) => listed = None,
                _ if is_config_keyword(word) => (request.wants_config, listed) = (true, None),
                _ => request.components.extend(listed.map(|is_required| (word, is_required))),
            }
        }
        request
    }

    fn has(&self, keyword: &str) -> bool {
        self.words.contains(&keyword)
    }

    /// The variables through which the package learns of the request. `None` is not known.
    fn variables(&self, is_required: bool) -> Vec<(String, Option<String>)> {
        let digit = |is_set: bool| Some(u8::from(is_set).to_string());
        let names: Vec<_> = self.components.iter().map(|(name, _)| *name).collect();
        let mut all = vec![("COMPONENTS".to_owned(), Some(names.join(";")))];
        all.extend(is_required.then(|| ("REQUIRED".into(), digit(true))));
        all.extend(self.has("QUIET").then(|| ("QUIETLY".into(), digit(true))));
        all.extend(
            self.components.iter().map(|(name, is)| (format!("REQUIRED_{name}"), digit(*is))),
        );
        if let Some(version) = self.version {
            let numbers: Option<Vec<u32>> =
                version.split('.').map(|part| part.parse().ok()).collect();
            let numbers = numbers.filter(|numbers| numbers.len() <= 4);
            let number = |at: usize| Some(numbers.as_ref()?.get(at).unwrap_or(&0).to_string());
            let whole = numbers.as_ref().map(|_| version.to_owned());
            let parts = [
                ("", whole),
                ("_MAJOR", number(0)),
                ("_MINOR", number(1)),
                ("_PATCH", number(2)),
                ("_TWEAK", number(3)),
                ("_COUNT", numbers.as_ref().map(|numbers| numbers.len().to_string())),
                ("_EXACT", digit(self.has("EXACT"))),
                ("_COMPLETE", None),
            ];
            let range = ["_RANGE", "_RANGE_MIN", "_RANGE_MAX", "_MIN", "_MAX"];
            let range = range.into_iter().filter(|_| numbers.is_none()).map(|part| (part, None));
            all.extend(
                parts.into_iter().chain(range).map(|(part, text)| (format!("VERSION{part}"), text)),
            );
        }
        let named =
            all.into_iter().map(|(part, text)| (format!("{}_FIND_{part}", self.name), text));
        named.chain([("CMAKE_FIND_PACKAGE_NAME".into(), Some(self.name.into()))]).collect()
    }
}

fn is_config_keyword(word: &str) -> bool {
    word.starts_with("NO_") && word != "NO_POLICY_SCOPE"
        || word.ends_with("CMAKE_FIND_ROOT_PATH")
        || matches!(
            word,
            "CONFIG"
                | "NAMES"
                | "CONFIGS"
                | "HINTS"
                | "PATHS"
                | "PATH_SUFFIXES"
                | "CMAKE_FIND_ROOT_PATH_BOTH"
        )
}

impl<'a> Evaluator<'a> {
    pub(super) fn find_package(&mut self, words: &[Word<'a>]) -> bool {
        let Some(name) = words.first().and_then(Word::text) else {
            self.run_unknown_code();
            return true;
        };
        let is_disabled = self.switch(&format!("CMAKE_DISABLE_FIND_PACKAGE_{name}"));
        let prefers_config = self.switch("CMAKE_FIND_PACKAGE_PREFER_CONFIG");
        match (texts(&words[1..]), is_disabled) {
            (_, Some(true)) => true,
            (Some(words), Some(false)) if prefers_config == Some(false) => {
                self.search_package(&Request::read(name, &words))
            }
            (known, _) => {
                let mut ways = self.find_module(&format!("Find{name}.cmake"));
                ways.retain(|found| matches!(found, Found::At(_)));
                ways.push(Found::Unsure);
                let is_required = is_disabled == Some(false) && has_keyword(words, "REQUIRED");
                self.either(&ways, |this, found| match (found, &known) {
                    (Found::At(_), Some(words)) => {
                        this.load_package(&Request::read(name, words), found)
                    }
                    (Found::At(module), None) => this.run_for_any_request(name, module),
                    _ => {
                        this.find_unread_package(name, is_required, false);
                        true
                    }
                })
            }
        }
    }

    fn run_for_any_request(&mut self, name: &str, module: &Path) -> bool {
        self.forget_prefixed(&format!("{name}_FIND_"));
        self.asking(&Request::read(name, &[]), false, |this| {
            this.forget(&format!("{name}_FIND_COMPONENTS"), Origin::Plain);
            this.run_listing(module, true)
        })
    }

    fn switch(&mut self, name: &str) -> Option<bool> {
        Some(self.store.read(name).only()?.is_some_and(is_on))
    }

    fn search_package(&mut self, request: &Request<'_>) -> bool {
        let ways = match request.wants_config {
            true => vec![Found::Elsewhere],
            false => self.find_module(&format!("Find{}.cmake", request.name)),
        };
        self.either(&ways, |this, found| this.load_package(request, found))
    }

    fn load_package(&mut self, request: &Request<'_>, found: &Found) -> bool {
        let name = request.name;
        let is_required = request.has("REQUIRED")
            || self.switch(&format!("CMAKE_REQUIRE_FIND_PACKAGE_{name}")) == Some(true);
        let (file_name, has_scope) = (format!("Find{name}.cmake"), !request.has("NO_POLICY_SCOPE"));
        if let Found::At(path) = found {
            return self.asking(request, is_required, |this| this.run_listing(path, has_scope));
        }
        let installed = self.installed_module(&file_name).filter(|_| !request.wants_config);
        let is_retired =
            is_retired_package(name) && self.is_at_least(Version(3, 27)) != Some(false);
        let has_modules = self.setup().build.as_ref().is_some_and(|build| build.modules.is_some());
        if matches!(found, Found::Elsewhere) && !self.is_redirected(name) {
            if name == "PkgConfig" && request.version.is_none() && self.find_pkg_config() {
                return true;
            }
            match installed {
                Some(path) if !is_retired => {
                    return self.run_installed(request, is_required, &path);
                }
                None if (has_modules || request.wants_config)
                    && let Some(config) = self.known_config(request, is_required) =>
                {
                    return self.run_config(request, is_required, config.as_deref());
                }
                _ => {}
            }
        }
        let is_by_module =
            *found == Found::Elsewhere && !request.wants_config && !self.is_redirected(name);
        self.find_unread_package(name, is_required, is_by_module);
        if !has_scope {
            self.forget_policies();
        }
        true
    }

    /// Whether FetchContent stands in for the package.
    fn is_redirected(&mut self, name: &str) -> bool {
        let folder = self.setup().entry("CMAKE_FIND_PACKAGE_REDIRECTS_DIR");
        folder.is_some_and(|folder| self.config_in(Path::new(folder), name).is_some())
    }

    fn config_in(&self, folder: &Path, name: &str) -> Option<PathBuf> {
        let file_names =
            [format!("{name}Config.cmake"), format!("{}-config.cmake", name.to_ascii_lowercase())];
        file_names
            .into_iter()
            .map(|file_name| folder.join(file_name))
            .find(|path| self.is_file(path))
    }

    /// Runs a package's file with the variables that tell it what is asked.
    fn asking(
        &mut self,
        request: &Request<'_>,
        is_required: bool,
        run: impl FnOnce(&mut Self) -> bool,
    ) -> bool {
        let mut saved = Vec::new();
        for (name, text) in request.variables(is_required) {
            saved.push((self.store.get(&name, self.store.local()), name.clone()));
            let value = text.map_or_else(
                || Value::unknown(Origin::Plain, Some(self.here)),
                |text| Value::exactly(Some(&text), Some(self.here)),
            );
            self.store.set_local(&name, value);
        }
        let goes_on = run(self);
        saved.into_iter().rev().for_each(|(value, name)| self.store.set_local(&name, value));
        goes_on
    }

    fn run_installed(&mut self, request: &Request<'_>, is_required: bool, module: &Path) -> bool {
        self.on_errand(Errand::of_module(request.name), |this| {
            this.asking(request, is_required, |this| {
                let goes_on = this.run_listing(module, true);
                this.settle_by_record(request.name, is_required);
                goes_on
            })
        })
    }

    /// The package's file by its `_DIR`, or `Some(None)` if the cache says that there is none.
    fn known_config(
        &mut self,
        request: &Request<'_>,
        is_required: bool,
    ) -> Option<Option<PathBuf>> {
        let entry = format!("{}_DIR", request.name);
        let folder = self.text_of(&entry)?;
        if request.has("MODULE") || self.configure().untyped_entries.contains(entry.as_str()) {
            return None;
        }
        if is_off(&folder) {
            let setup = self.setup();
            return (setup.build.is_some() && setup.entry(&entry) == Some(&folder)).then_some(None);
        }
        // Another call may have asked for another version.
        let suits = request.version.is_none() || is_required;
        let config = self.config_in(Path::new(&folder), request.name).filter(|_| suits)?;
        (self.is_in_sight(&config) && self.is_as_on_disk(&config)).then_some(Some(config))
    }

    fn run_config(
        &mut self,
        request: &Request<'_>,
        is_required: bool,
        config: Option<&Path>,
    ) -> bool {
        let (name, here) = (request.name, Some(self.here));
        let [found, missing] = ["1", "0"].map(|text| Value::exactly(Some(text), here));
        let result = format!("{name}_FOUND");
        let mut value = missing.clone();
        if let Some(config) = config {
            self.store.set_local(&result, Value::exactly(None, here));
            for part in ["", "_MAJOR", "_MINOR", "_PATCH", "_TWEAK", "_COUNT"] {
                self.forget(&format!("{name}_VERSION{part}"), Origin::Plain);
            }
            let has_scope = !request.has("NO_POLICY_SCOPE");
            let goes_on = self.on_errand(Errand::of_package(name), |this| {
                this.asking(request, is_required, |this| this.run_listing(config, has_scope))
            });
            if !goes_on {
                return false;
            }
            let verdict = self.store.read(&result);
            let refuses = |case: Option<&str>| case.is_some_and(|text| !is_on(text));
            value = match verdict.only() {
                Some(case) if refuses(case) => missing,
                _ if is_required || !verdict.may_be_other && !verdict.cases().any(refuses) => found,
                _ => found.join(&missing),
            };
        }
        self.store.set_local(&result, value);
        self.store.set_local(
            &format!("{name}_CONFIG"),
            Value::exactly(config.map(spelt).as_deref(), here),
        );
        for part in ["CONSIDERED_CONFIGS", "CONSIDERED_VERSIONS"] {
            self.forget(&format!("{name}_{part}"), Origin::Plain);
        }
        true
    }

    fn find_unread_package(&mut self, name: &str, is_required: bool, is_by_module: bool) {
        let errand = if is_by_module { Errand::of_module } else { Errand::of_package };
        self.run_unread_package(Some(errand(name)));
        if is_required && is_by_module && is_tidy_package(name) && !name.starts_with("Python") {
            self.set_found(name, &self.any_true());
        } else if is_required {
            self.store.set_local(&format!("{name}_FOUND"), self.any_true());
        }
    }

    /// One of the ways in which packages say that they were found.
    fn any_true(&self) -> Value {
        self.any_of(&["TRUE", "1", "ON", "YES"])
    }

    /// Whether the cache records that the package has met the request that is under way. CMake
    /// notes that as `[...][cfound components: A B ][vFOUND(ASKED)]`.
    fn is_recorded_as_found(&mut self, name: &str) -> bool {
        let Some(record) = self.setup().entry(&format!("FIND_PACKAGE_MESSAGE_DETAILS_{name}"))
        else {
            return false;
        };
        let [version, components, is_exact] =
            ["VERSION", "COMPONENTS", "VERSION_EXACT"].map(|part| {
                let value = self.store.read(&format!("{name}_FIND_{part}"));
                value.only().map(|text| text.unwrap_or_default().to_owned())
            });
        let found = record.split_once("found components:").map_or("", |(_, rest)| rest);
        let found = found.split("missing components:").next().unwrap_or_default();
        let has = |component: &str| found.split([' ', ']']).any(|word| word == component);
        is_exact.is_some_and(|text| !is_on(&text))
            && version.is_some_and(|it| it.is_empty() || record.ends_with(&format!("({it})]")))
            && components.is_some_and(|list| list.split_terminator(';').all(has))
    }

    /// A module may have asked a program. The cache tells whether it said "Found" then.
    pub(super) fn settle_by_record(&mut self, name: &str, is_required: bool) {
        let result = format!("{name}_FOUND");
        if self.store.read(&result).only().is_some() {
            return;
        }
        let is_recorded = self.is_recorded_as_found(name);
        let components = self.text_of(&format!("{name}_FIND_COMPONENTS")).filter(|_| is_recorded);
        let parts = components.iter().flat_map(|list| list.split_terminator(';'));
        let results = [format!("{}_FOUND", name.to_ascii_uppercase()), result];
        let results = results.into_iter().filter(|_| is_required || is_recorded);
        for name in results.chain(parts.map(|part| format!("{name}_{part}_FOUND"))) {
            if self.store.read(&name).only().is_none() {
                self.store.set_local(&name, self.any_true());
            }
        }
    }

    /// `find_library()` and its kin, which do nothing when they have a result.
    pub(super) fn find_file(&mut self, words: &[Word<'a>]) -> bool {
        // A validator has run in the configure that left the entry, and runs no differently now.
        let has_validator = has_keyword(words, "VALIDATOR");
        let is_plain = |name: &&str| !has_validator || self.setup().entry(name).is_some();
        let Some(name) = words.first().and_then(Word::text).filter(is_plain) else {
            self.forget_outputs("find_file", words);
            return true;
        };
        let has_type = self.configure().declare(name);
        let (value, cached) = (self.store.read(name), self.setup().entry(name));
        let is_variable = self.store.get(name, self.store.local()).only() != Some(None);
        let is_settled = match value.only() {
            Some(Some(text)) if is_variable || !has_type => text.starts_with('/') && !is_off(text),
            // A search that has failed fails again.
            Some(Some(text)) => cached == Some(text) || !is_off(text),
            _ => false,
        };
        self.store.blame = None;
        if is_settled && is_variable && self.store.get(name, Scope::Cache).may_be_unset {
            self.store.set(name, Scope::Cache, Value::unknown(Origin::Found, Some(self.here)));
        } else if !is_settled {
            let reach = if has_keyword(words, "NO_CACHE") { Reach::Local } else { Reach::Cache };
            self.forget_reaching(name, reach, Origin::Found);
        }
        true
    }
}
