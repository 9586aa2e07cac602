//! `project()` and `enable_language()`: what CMake says about itself, the system and the compilers.

use std::cmp::Ordering;
use std::path::Path;

use super::load::spelt;
use super::unread::Errand;
use super::{after, known_or_not};
use crate::frontend::settings::Version;
use crate::frontend::world::Platform;
use crate::languages::cmake::builtins::origins::{
    describes_platform, is_for_other_systems, is_set_behind_the_scenes, is_steady,
};
use crate::languages::cmake::builtins::outputs::Reach;
use crate::languages::cmake::builtins::policy::OLDEST_SUPPORTED;
use crate::languages::cmake::builtins::text::{compare_versions, split_arguments};
use crate::languages::cmake::builtins::variables::is_platform;
use crate::languages::cmake::eval::Evaluator;
use crate::languages::cmake::eval::expand::Word;
use crate::languages::cmake::eval::store::Scope;
use crate::languages::cmake::eval::value::{Origin, Value};

const VERSION_PARTS: [&str; 5] =
    ["VERSION", "VERSION_MAJOR", "VERSION_MINOR", "VERSION_PATCH", "VERSION_TWEAK"];
/// The keywords of `project()` that take one value, beside `VERSION`.
const REMARKS: [&str; 4] = ["DESCRIPTION", "HOMEPAGE_URL", "COMPAT_VERSION", "SPDX_LICENSE"];

/// How CMake names the files of a build for Linux.
const LINUX_FILES: [(&str, &str); 6] = [
    ("CMAKE_DL_LIBS", "dl"),
    ("CMAKE_EXECUTABLE_SUFFIX", ""),
    ("CMAKE_SHARED_LIBRARY_PREFIX", "lib"),
    ("CMAKE_SHARED_LIBRARY_SUFFIX", ".so"),
    ("CMAKE_STATIC_LIBRARY_PREFIX", "lib"),
    ("CMAKE_STATIC_LIBRARY_SUFFIX", ".a"),
];

/// The system's name and the compiler's id.
fn names(platform: Platform) -> (&'static str, &'static str) {
    let compiler = match platform {
        Platform::LinuxGcc => "GNU",
        Platform::MacosClang => "AppleClang",
        Platform::WindowsMsvc => "MSVC",
    };
    (platform.system_name(), compiler)
}

/// The flags that a system has, if it is one that is known.
fn flags(system: &str) -> Option<&'static [&'static str]> {
    match system {
        "Linux" => Some(&["UNIX", "LINUX"]),
        "Darwin" => Some(&["UNIX", "APPLE"]),
        "Windows" => Some(&["WIN32"]),
        _ => None,
    }
}

impl<'a> Evaluator<'a> {
    /// Sets what is there before the first command.
    pub(super) fn describe_cmake(&mut self) {
        let setup = self.setup();
        let version = setup.build.as_ref().map(|build| build.version.as_str());
        let version = version.or(setup.entry("CMAKE_VERSION"));
        let value = known_or_not(version);
        self.configure().version_symbol = version.is_none().then_some(value.symbol);
        self.store.set_local("CMAKE_VERSION", value);
        let mut numbers = version.into_iter().flat_map(|version| version.split(['.', '-']));
        for part in ["MAJOR", "MINOR", "PATCH"] {
            self.store.set_local(&format!("CMAKE_{part}_VERSION"), known_or_not(numbers.next()));
        }
        self.state("CMAKE_FILES_DIRECTORY", Some("/CMakeFiles"));
        let host = match &setup.build {
            Some(build) => build.host.as_deref(),
            None => setup.platform.map(|platform| names(platform).0),
        };
        self.state_value("CMAKE_HOST_SYSTEM_NAME", known_or_not(host));
        self.describe_system(host, "CMAKE_HOST_");
        if host == Some("Linux") && setup.entry("CMAKE_GENERATOR").is_none() {
            self.state_value(
                "CMAKE_GENERATOR",
                self.any_of(&["Unix Makefiles", "Ninja"]).with(|it| it.place = None),
            );
        }
        self.describe_system(host, "");
    }

    /// Sets `UNIX` and its kin, with a prefix.
    fn describe_system(&mut self, system: Option<&str>, prefix: &'static str) {
        let Some(flags) = system.and_then(flags) else {
            let is_flag = move |name: &str| {
                name.strip_prefix(prefix).is_some_and(|flag| {
                    is_platform(flag) || flag == "SOLARIS" && !prefix.is_empty()
                })
            };
            return self.forget_unless_given(is_flag);
        };
        for flag in ["UNIX", "APPLE", "WIN32", "LINUX"] {
            let is_set = match flag {
                "LINUX" if flags.contains(&flag) => {
                    self.configure().version.map(|running| running >= Version(3, 25))
                }
                _ => Some(flags.contains(&flag)),
            };
            let is_set = is_set.or(self.is_at_least(Version(3, 25)));
            let [set, unset] = [Some("1"), None].map(|text| Value::exactly(text, None));
            let value = is_set.map_or_else(
                || set.join(&unset),
                |is_set| if is_set { set.clone() } else { unset.clone() },
            );
            self.state_value(&format!("{prefix}{flag}"), value);
        }
    }

    fn forget_unless_given(&mut self, matches: impl Fn(&str) -> bool + 'static) {
        let entries = self.setup().entries.iter().map(|entry| entry.name.as_str());
        let given: rustc_hash::FxHashSet<Box<str>> =
            entries.filter(|name| matches(name)).map(Box::from).collect();
        self.forget_matching(self.store.local(), move |name| {
            matches(name) && !given.contains(name)
        });
    }

    pub(in crate::languages::cmake::eval) fn is_cmake_version(&self, value: &Value) -> bool {
        self.project.as_ref().is_some_and(|project| project.version_symbol == Some(value.symbol))
    }

    /// The least and the most that the running CMake may be beside a version, when the value is `CMAKE_VERSION`.
    pub(in crate::languages::cmake::eval) fn version_orderings(
        &self,
        value: &Value,
        other: &str,
    ) -> Option<[Ordering; 2]> {
        self.is_cmake_version(value).then_some(())?;
        let oldest =
            self.policies().minimum.map_or(OLDEST_SUPPORTED, |it| it.max(OLDEST_SUPPORTED));
        match compare_versions(&oldest.to_string(), other)? {
            Ordering::Greater => Some([Ordering::Greater; 2]),
            Ordering::Equal => Some([Ordering::Equal, Ordering::Greater]),
            Ordering::Less => None,
        }
    }

    pub(super) fn start_project(&mut self, words: &[Word<'a>]) -> bool {
        let Some((name, rest)) = words.split_first() else { return true };
        self.store.blame = None;
        let hook = |ending: &str| {
            let own = name.text().map(|name| format!("CMAKE_PROJECT_{name}_{ending}"));
            [Some(format!("CMAKE_PROJECT_{ending}")), own].into_iter().flatten().collect::<Vec<_>>()
        };
        if !hook("INCLUDE_BEFORE").iter().all(|variable| self.run_hook(variable)) {
            return false;
        }
        self.describe_project(name, rest);
        let takes_value = |word: &Word<'_>| {
            word.text().is_some_and(|it| it == "VERSION" || REMARKS.contains(&it))
        };
        let is_language = |at: &usize| {
            !takes_value(&rest[*at])
                && rest[*at].text() != Some("LANGUAGES")
                && (*at == 0 || !takes_value(&rest[at - 1]))
        };
        let mut languages: Vec<_> =
            (0..rest.len()).filter(is_language).map(|at| rest[at].text()).collect();
        if languages.is_empty() && !super::has_keyword(rest, "LANGUAGES") {
            languages = vec![Some("C"), Some("CXX")];
        }
        self.enable(&languages) && hook("INCLUDE").iter().all(|variable| self.run_hook(variable))
    }

    pub(super) fn enable_languages_in_project(&mut self, words: &[Word<'a>]) -> bool {
        self.store.blame = None;
        let languages = words.iter().map(Word::text).filter(|word| *word != Some("OPTIONAL"));
        self.enable(&languages.collect::<Vec<_>>())
    }

    /// Runs the files that a variable names.
    fn run_hook(&mut self, variable: &str) -> bool {
        let files = self.store.read(variable);
        let Some(files) = files.only() else {
            self.run_unknown_code();
            return true;
        };
        split_arguments(files.unwrap_or_default())
            .all(|file| self.include_named(&file, false, true))
    }

    fn describe_project(&mut self, name: &Word<'a>, rest: &[Word<'a>]) {
        let (directory, here) = (self.directory(), Some(self.here));
        let is_top = self.configure().directories.len() == 1;
        let placed = |text: Option<&str>| known_or_not(text).with(|value| value.place = here);
        let top_level = match self.is_at_least(Version(3, 21)) {
            Some(true) => placed(Some(if is_top { "ON" } else { "OFF" })),
            Some(false) => Value::exactly(None, here),
            None => {
                placed(Some(if is_top { "ON" } else { "OFF" })).join(&Value::exactly(None, here))
            }
        };
        self.store.set_local("PROJECT_NAME", placed(name.text()));
        if is_top {
            name.text().into_iter().for_each(|name| self.configure().declare_project(name));
            self.store.set_local("CMAKE_PROJECT_NAME", placed(name.text()));
        }
        let folders = [
            ("SOURCE_DIR", placed(Some(&spelt(&directory.source)))),
            ("BINARY_DIR", placed(directory.binary.as_deref())),
            ("IS_TOP_LEVEL", top_level),
        ];
        for (part, value) in folders {
            self.store.set_local(&format!("PROJECT_{part}"), value.clone());
            let Some(name) = name.text().map(|name| format!("{name}_{part}")) else {
                self.forget_between("", &format!("_{part}"), Reach::Cache);
                continue;
            };
            self.configure().declare(&name);
            self.store.set(&name, Scope::Cache, value);
            if self.store.get(&name, self.store.local()).only() != Some(None) {
                self.forget(&name, Origin::Plain);
            }
        }
        let prefixes = [Some("PROJECT"), name.text(), is_top.then_some("CMAKE_PROJECT")];
        for prefix in prefixes.into_iter().flatten() {
            self.describe_version(prefix, after(rest, "VERSION"));
            REMARKS
                .iter()
                .for_each(|remark| self.forget(&format!("{prefix}_{remark}"), Origin::Plain));
        }
    }

    fn describe_version(&mut self, prefix: &str, version: Option<&Word<'a>>) {
        // A policy decides about leading zeros.
        let is_plain =
            |number: &str| number.parse::<u32>().is_ok_and(|it| it.to_string() == number);
        let known = version.and_then(Word::text).filter(|text| text.split('.').all(is_plain));
        for (index, part) in VERSION_PARTS.iter().enumerate() {
            let name = format!("{prefix}_{part}");
            self.configure().declare(&name);
            match known {
                Some(whole) => {
                    let number = |at| whole.split('.').nth(at).unwrap_or_default();
                    let text = index.checked_sub(1).map_or(whole, number);
                    self.store.set_local(&name, Value::exactly(Some(text), Some(self.here)));
                }
                // Without a version, those of an earlier project are emptied or, lately, defined.
                None if version.is_none()
                    && self.store.read(&name).only() == Some(None)
                    && self.is_at_least(Version(4, 1)) == Some(false) => {}
                None => self.forget(&name, Origin::Plain),
            }
        }
    }

    fn enable(&mut self, languages: &[Option<&str>]) -> bool {
        let is_new =
            |this: &mut Self, part: &str| this.text_of(&format!("CMAKE_{part}_LOADED")).is_none();
        let needs_system = is_new(self, "SYSTEM");
        let new: Vec<_> = languages
            .iter()
            .filter(|language| {
                language
                    .is_none_or(|name| name != "NONE" && is_new(self, &format!("{name}_COMPILER")))
            })
            .collect();
        self.store.blame = None;
        if needs_system || !new.is_empty() {
            self.forget_unless_given(|name| is_set_behind_the_scenes(name) && !is_steady(name));
            self.forget_captures();
        }
        if needs_system
            && !(self.load_system() && self.run_hook("CMAKE_PROJECT_TOP_LEVEL_INCLUDES"))
        {
            return false;
        }
        new.into_iter().all(|language| match language {
            Some(language) => self.load_compiler(language),
            None => {
                self.forget_unless_given(|name| {
                    describes_platform(name) && name.contains("COMPILER")
                        || name.starts_with("MSVC")
                });
                true
            }
        })
    }

    fn run_platform_file(&mut self, path: &Path) -> bool {
        self.on_errand(Errand::of_package("CMakeSystem"), |this| this.run_listing(path, true))
    }

    fn load_system(&mut self) -> bool {
        let setup = self.setup();
        if let Some(build) = &setup.build {
            // It includes the toolchain file.
            if !self.run_platform_file(&build.platform_files.join("CMakeSystem.cmake")) {
                return false;
            }
        } else {
            if !self.run_hook("CMAKE_TOOLCHAIN_FILE") {
                return false;
            }
            let is_native = self.store.read("CMAKE_SYSTEM_NAME").only() == Some(None);
            let system = setup.platform.map(|platform| names(platform).0);
            if is_native {
                self.state_value("CMAKE_SYSTEM_NAME", known_or_not(system));
            }
            self.state_value("CMAKE_CROSSCOMPILING", known_or_not(is_native.then_some("FALSE")));
            for name in ["CMAKE_SYSTEM", "CMAKE_SYSTEM_VERSION", "CMAKE_SYSTEM_PROCESSOR"] {
                self.state_value(name, known_or_not(None));
            }
            self.state("CMAKE_SYSTEM_LOADED", Some("1"));
            if setup.entry("CMAKE_INSTALL_PREFIX").is_none() {
                self.forget("CMAKE_INSTALL_PREFIX_INITIALIZED_TO_DEFAULT", Origin::Plain);
            }
        }
        let system = self.text_of("CMAKE_SYSTEM_NAME");
        self.store.blame = None;
        self.describe_system(system.as_deref(), "");
        if system.as_deref() == Some("Linux") {
            LINUX_FILES.into_iter().for_each(|(name, text)| self.state(name, Some(text)));
        } else {
            self.forget_unless_given(is_for_other_systems);
        }
        let host = self.text_of("CMAKE_HOST_SYSTEM_NAME");
        let is_plain_unix = host == system && matches!(host.as_deref(), Some("Linux" | "Darwin"));
        let prefix = known_or_not(is_plain_unix.then_some("/usr/local"));
        self.store.blame = None;
        self.set_cache("CMAKE_INSTALL_PREFIX", &prefix, Some("PATH"), false);
        if self.may_have_generator(|name| name == "Xcode", &["Darwin"]) {
            self.forget_unless_given(|name| name.starts_with("XCODE"));
        }
        if setup.build.is_none() && self.may_have_several_configurations() {
            self.store.set(
                "CMAKE_CONFIGURATION_TYPES",
                Scope::Cache,
                Value::unknown(Origin::Plain, Some(self.here)),
            );
        }
        true
    }

    pub(super) fn may_have_several_configurations(&mut self) -> bool {
        let has_several = |name: &str| {
            ["Xcode", "Visual Studio", "Multi-Config"].iter().any(|it| name.contains(it))
        };
        self.may_have_generator(has_several, &["Windows"])
    }

    /// Whether the generator may be of a kind that is the default, or exists, only on some hosts.
    fn may_have_generator(&mut self, is_of_kind: impl Fn(&str) -> bool, hosts: &[&str]) -> bool {
        let host = self.store.read("CMAKE_HOST_SYSTEM_NAME");
        let by_host = || host.only().flatten().is_none_or(|host| hosts.contains(&host));
        self.setup().entry("CMAKE_GENERATOR").map_or_else(by_host, is_of_kind)
    }

    fn load_compiler(&mut self, language: &str) -> bool {
        let setup = self.setup();
        let system = self.text_of("CMAKE_SYSTEM_NAME");
        let file = setup
            .build
            .as_ref()
            .map(|build| build.platform_files.join(format!("CMake{language}Compiler.cmake")));
        let platform =
            setup.platform.map(names).filter(|(name, _)| Some(*name) == system.as_deref());
        self.store.blame = None;
        match (file.filter(|file| self.is_file(file)), platform) {
            (Some(file), _) if !self.run_platform_file(&file) => return false,
            (Some(_), _) => {}
            (None, Some((_, id))) if matches!(language, "C" | "CXX") => {
                self.describe_compiler(language, id)
            }
            (None, _) => {
                let start = format!("CMAKE_{language}_");
                self.forget_unless_given(move |name| {
                    describes_platform(name)
                        && (name.starts_with(&start) || name.starts_with("CMAKE_COMPILER_IS_"))
                });
            }
        }
        self.state(&format!("CMAKE_{language}_COMPILER_LOADED"), Some("1"));
        if self.text_of("CMAKE_SIZEOF_VOID_P").is_none() {
            self.state_value("CMAKE_SIZEOF_VOID_P", Value::unknown(Origin::Plain, None));
        }
        let id = self.text_of(&format!("CMAKE_{language}_COMPILER_ID"));
        self.store.blame = None;
        if !matches!(system.as_deref(), Some("Linux" | "Darwin")) {
            self.describe_windows_compiler(id.as_deref() == Some("MSVC"));
        }
        if setup.build.is_none() {
            self.default_build_type();
        }
        let rules = [
            "CMAKE_USER_MAKE_RULES_OVERRIDE".into(),
            format!("CMAKE_USER_MAKE_RULES_OVERRIDE_{language}"),
        ];
        rules.iter().all(|variable: &String| self.run_hook(variable))
    }

    fn describe_compiler(&mut self, language: &str, id: &str) {
        let name = |part: &str| format!("CMAKE_{language}_{part}");
        self.state(&name("COMPILER_ID"), Some(id));
        self.state(&name("SIMULATE_ID"), Some(""));
        self.state_value(&name("COMPILER_VERSION"), known_or_not(None));
        // Older versions leave it empty, or unset.
        let variants = [None, Some(""), Some(if id == "MSVC" { id } else { "GNU" })];
        let [unset, empty, variant] = variants.map(|text| Value::exactly(text, None));
        self.state_value(&name("COMPILER_FRONTEND_VARIANT"), unset.join(&empty).join(&variant));
        let flag =
            if language == "C" { "CMAKE_COMPILER_IS_GNUCC" } else { "CMAKE_COMPILER_IS_GNUCXX" };
        self.state(flag, (id == "GNU").then_some("1"));
    }

    fn describe_windows_compiler(&mut self, is_msvc: bool) {
        let is_other = |name: &str| {
            matches!(name, "MINGW" | "BORLAND" | "WATCOM" | "MSYS" | "CMAKE_COMPILER_IS_MINGW")
        };
        let was_msvc = self.text_of("MSVC").is_some();
        self.store.blame = None;
        if !was_msvc {
            self.forget_unless_given(move |name| {
                name.starts_with("MSVC") || name == "CMAKE_CL_64" || !is_msvc && is_other(name)
            });
        }
        if is_msvc {
            self.state("MSVC", Some("1"));
        }
    }

    /// Enabling a language caches an empty build type, but for some generators on Windows.
    fn default_build_type(&mut self) {
        let has_own = |name: &str| !name.contains("Unix Makefiles") && name != "Ninja";
        let is_windows = self.store.read("WIN32").only() != Some(None);
        if is_windows || self.may_have_generator(has_own, &[]) {
            if self.store.get("CMAKE_BUILD_TYPE", Scope::Cache).may_be_unset {
                self.store.set(
                    "CMAKE_BUILD_TYPE",
                    Scope::Cache,
                    Value::unknown(Origin::Plain, Some(self.here)),
                );
            }
        } else {
            self.set_cache(
                "CMAKE_BUILD_TYPE",
                &Value::exactly(Some(""), Some(self.here)),
                Some("STRING"),
                false,
            );
        }
    }
}
