//! The variables that CMake itself leaves without a value in many a configure.

use crate::languages::cmake::analysis::{Analysis, Role, Test, Word};
use crate::languages::cmake::builtins::variables::is_platform;

/// Settings that have a value only if the user gives one.
const OPTIONAL: [&str; 12] = [
    "BUILD_SHARED_LIBS",
    "CMAKE_CONFIGURATION_TYPES",
    "CMAKE_CXX_FLAGS",
    "CMAKE_CXX_STANDARD",
    "CMAKE_C_FLAGS",
    "CMAKE_C_STANDARD",
    "CMAKE_GENERATOR_PLATFORM",
    "CMAKE_GENERATOR_TOOLSET",
    "CMAKE_OSX_ARCHITECTURES",
    "CMAKE_PREFIX_PATH",
    "CMAKE_TOOLCHAIN_FILE",
    "MSVC_VERSION",
];

/// When the variable of an expansion is empty.
pub(super) fn when(
    analysis: &Analysis<'_>,
    test: &Test<'_>,
    word: &Word<'_>,
) -> Option<&'static str> {
    let (name, surroundings) = (word.reference?, analysis.surroundings);
    if analysis.last_check(name, test.id).is_some() {
        return Some("where the check fails");
    }
    if name == "CMAKE_BUILD_TYPE" && surroundings.may_set_itself(name) {
        return (test.facts.is_unguarded
            && surroundings.searches.grant_one()
            && is_default_for_one_configuration(analysis))
        .then_some("under a generator of several configurations");
    }
    word.value().filter(|it| it.is_from_outside() && !analysis.is_checked_around(name, test.id))?;
    let is_flag = is_platform(name) || name.starts_with("CMAKE_COMPILER_IS_GNU");
    // Under a guard, a toolchain or a generator may be known to give a setting.
    let always_runs = || {
        test.facts.is_unguarded
            && surroundings.always_runs()
            && analysis.order().definition(test.id).is_none()
    };
    match name {
        // A project may give `LINUX` a value on every platform, but hardly `WIN32`.
        "WIN32" | "APPLE" | "UNIX" | "MSVC" if word.role == Role::Truth => {
            Some("on other platforms")
        }
        _ if is_flag && word.role == Role::Truth => {
            (!surroundings.may_set_itself(name)).then_some("on other platforms")
        }
        // Whatever loads a module may have loaded the one with the default before.
        "CMAKE_BUILD_TYPE" => (surroundings.always_runs()
            || !surroundings.is_named_by_another_file(name, |used| used.is_shared))
        .then_some("by default"),
        _ => (OPTIONAL.contains(&name) && always_runs() && !surroundings.may_set_itself(name))
            .then_some("by default"),
    }
}

/// Whether the project gives the build type its default only after a look at the generator.
fn is_default_for_one_configuration(analysis: &Analysis<'_>) -> bool {
    const NAME: &str = "CMAKE_BUILD_TYPE";
    let asks_generator = |line: &str| {
        line.contains("NOT CMAKE_BUILD_TYPE")
            && (line.contains("NOT CMAKE_CONFIGURATION_TYPES") || line.contains("MULTI_CONFIG"))
    };
    let surroundings = analysis.surroundings;
    let mut setters = surroundings.files_that_name(NAME, |it| it.is_assigned).take(8).peekable();
    let is_own = analysis.accesses().writes(NAME).is_none_or(|all| !all.is_empty());
    (is_own || setters.peek().is_some())
        && (!is_own || analysis.file.text.lines().any(asks_generator))
        && setters.all(|path| surroundings.has_line(path, asks_generator))
}
