//! What is known about the variables that CMake itself defines.

use crate::frontend::settings::Version;

pub(in crate::languages::cmake) const PLATFORMS: &[&str] = &[
    "AIX",
    "ANDROID",
    "APPLE",
    "BEOS",
    "BORLAND",
    "BSD",
    "CYGWIN",
    "EMSCRIPTEN",
    "GHSMULTI",
    "HAIKU",
    "IOS",
    "LINUX",
    "MINGW",
    "MSVC",
    "MSYS",
    "QNXNTO",
    "UNIX",
    "WASI",
    "WATCOM",
    "WIN32",
    "WINCE",
    "WINDOWS_PHONE",
    "WINDOWS_STORE",
    "XCODE",
];

/// Whether the name says which platform or toolchain is in use, as `MSVC` does.
pub(in crate::languages::cmake) fn is_platform(name: &str) -> bool {
    PLATFORMS.contains(&name)
}

/// The first CMake that sets a switch, for those that are younger than many a project's minimum.
pub(in crate::languages::cmake) fn defined_since(name: &str) -> Option<Version> {
    match name {
        "PROJECT_IS_TOP_LEVEL" => Some(Version(3, 21)),
        "LINUX" | "BSD" | "CMAKE_HOST_LINUX" | "CMAKE_HOST_BSD" => Some(Version(3, 25)),
        _ => None,
    }
}

/// CMake's variable for a platform that goes by this name elsewhere.
pub(in crate::languages::cmake) fn platform_variable(name: &str) -> Option<&'static str> {
    match name {
        "WINDOWS" | "WIN_32" | "_WIN32" | "__WIN32__" => Some("WIN32"),
        "MAC" | "MACOS" | "MACOSX" | "OSX" | "DARWIN" | "__APPLE__" => Some("APPLE"),
        "MINGW32" | "__MINGW32__" => Some("MINGW"),
        "_MSC_VER" => Some("MSVC"),
        "__ANDROID__" => Some("ANDROID"),
        "__CYGWIN__" => Some("CYGWIN"),
        _ => None,
    }
}

/// The platform variable that CMake sets whenever it sets this one.
pub(in crate::languages::cmake) fn broader_platform(name: &str) -> Option<&'static str> {
    match name {
        "APPLE" | "ANDROID" | "CYGWIN" => Some("UNIX"),
        "IOS" => Some("APPLE"),
        "MSVC" | "MINGW" => Some("WIN32"),
        "CMAKE_HOST_APPLE" => Some("CMAKE_HOST_UNIX"),
        _ => None,
    }
}

/// Whether CMake sets only one of two platform variables for any target.
pub(in crate::languages::cmake) fn are_exclusive(one: &str, other: &str) -> bool {
    let excludes = |one: &str, other: &str| match one {
        "WIN32" | "MINGW" => {
            matches!(other, "APPLE" | "IOS" | "LINUX" | "UNIX") && (one, other) != ("MINGW", "UNIX")
        }
        "MSVC" => matches!(other, "APPLE" | "IOS" | "LINUX" | "UNIX" | "MINGW" | "CYGWIN"),
        "APPLE" | "IOS" => matches!(other, "LINUX" | "ANDROID" | "CYGWIN" | "EMSCRIPTEN"),
        _ => false,
    };
    excludes(one, other) || excludes(other, one)
}

/// How the variables that `project(NAME)` sets go on after `NAME_`.
pub(in crate::languages::cmake) const PROJECT_PROPERTIES: &[&str] = &[
    "VERSION",
    "SOURCE_DIR",
    "BINARY_DIR",
    "IS_TOP_LEVEL",
    "DESCRIPTION",
    "HOMEPAGE_URL",
    "COMPAT_VERSION",
    "SPDX_LICENSE",
];

/// Whether CMake may define or read the name without being told to.
pub(in crate::languages::cmake) fn is_cmakes_own(name: &str) -> bool {
    let prefixes = ["CMAKE_", "_CMAKE_", "CPACK_", "CTEST_", "PROJECT_", "MSVC", "XCODE_"];
    prefixes.iter().any(|prefix| name.starts_with(prefix))
        || is_platform(name)
        || matches!(
            name,
            "BUILD_SHARED_LIBS"
                | "BUILD_TESTING"
                | "EXECUTABLE_OUTPUT_PATH"
                | "LIBRARY_OUTPUT_PATH"
        )
}

/// Whether `project()` runs the file that the variable names.
pub(in crate::languages::cmake) fn names_project_hook(name: &str) -> bool {
    name == "CMAKE_TOOLCHAIN_FILE"
        || name.starts_with("CMAKE_USER_MAKE_RULES_OVERRIDE")
        || name.strip_prefix("CMAKE_PROJECT").is_some_and(|rest| rest.contains("_INCLUDE"))
}

/// Whether `-D`, the cache or another file could be expected to define such a name. CMake allows
/// any, but taking `2` or `/usr` for a possible variable would leave nothing to fold.
pub(in crate::languages::cmake) fn could_come_from_outside(name: &str) -> bool {
    let is_word = || {
        name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
            && super::text::constant_truth(name).is_none()
    };
    // A project such as `3D-Viewer` names variables after itself.
    let may_start = |first: char| match first {
        '0'..='9' => name.contains('_') || is_word(),
        _ => first.is_ascii_alphabetic() || first == '_',
    };
    name.starts_with(may_start)
        && name
            .bytes()
            .all(|byte| is_name_byte(byte) || matches!(byte, b':' | b'@') || !byte.is_ascii())
}

pub(in crate::languages::cmake) fn is_identifier(text: &str) -> bool {
    text.starts_with(|first: char| first.is_ascii_alphabetic() || first == '_')
        && text.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
}

/// Whether the name is `ARGC`, `ARGV`, `ARGN` or `ARGV0` and so on.
pub(in crate::languages::cmake) fn is_call_argument(name: &str) -> bool {
    matches!(name, "ARGC" | "ARGN")
        || name
            .strip_prefix("ARGV")
            .is_some_and(|digits| digits.bytes().all(|byte| byte.is_ascii_digit()))
}

pub(in crate::languages::cmake) const CAPTURES: [&str; 10] = [
    "CMAKE_MATCH_0",
    "CMAKE_MATCH_1",
    "CMAKE_MATCH_2",
    "CMAKE_MATCH_3",
    "CMAKE_MATCH_4",
    "CMAKE_MATCH_5",
    "CMAKE_MATCH_6",
    "CMAKE_MATCH_7",
    "CMAKE_MATCH_8",
    "CMAKE_MATCH_9",
];
pub(in crate::languages::cmake) const CAPTURE_COUNT: &str = "CMAKE_MATCH_COUNT";

/// Whether the value changes without any command that sets it.
pub(in crate::languages::cmake) fn changes_by_itself(name: &str) -> bool {
    name == "CMAKE_CURRENT_LIST_LINE" || name.starts_with("CMAKE_CURRENT_FUNCTION")
}

/// Whether CMake always gives the variable a path.
pub(in crate::languages::cmake) fn holds_path(name: &str) -> bool {
    let rest = name
        .strip_prefix("CMAKE_CURRENT_")
        .or(name.strip_prefix("CMAKE_"))
        .or(name.strip_prefix("PROJECT_"));
    matches!(
        rest,
        Some("SOURCE_DIR" | "BINARY_DIR" | "LIST_DIR" | "LIST_FILE" | "COMMAND" | "ROOT")
    )
}

/// Whether CMake gives the variable words or flags, and never a number or a truth value.
pub(in crate::languages::cmake) fn holds_text(name: &str) -> bool {
    let is_textual = |word| matches!(word, "FLAGS" | "PREFIX" | "SUFFIX" | "COMPILER");
    holds_path(name)
        || !known_values(name).is_empty()
        || matches!(
            name,
            "PROJECT_NAME"
                | "CMAKE_PROJECT_NAME"
                | "CMAKE_SYSTEM_PROCESSOR"
                | "CMAKE_OSX_ARCHITECTURES"
        )
        || name.starts_with("CMAKE_")
            && name.rsplit('_').next().is_some_and(is_textual)
            && super::documented::is_documented(name)
            && !name.contains("_USE_")
            && !name.contains("_NO_")
}

/// Whether the variable holds a version with several components.
pub(in crate::languages::cmake) fn holds_version(name: &str) -> bool {
    matches!(name, "CMAKE_VERSION" | "CMAKE_MINIMUM_REQUIRED_VERSION")
        || (name.starts_with("CMAKE_") && name.ends_with("_COMPILER_VERSION"))
}

pub(in crate::languages::cmake) fn is_compiler_id(name: &str) -> bool {
    name.starts_with("CMAKE_")
        && (name.ends_with("_COMPILER_ID")
            || name.ends_with("_SIMULATE_ID")
            || name.ends_with("_COMPILER_FRONTEND_VARIANT"))
}

/// Whether the variable has no value until `project()` or `enable_language()` has run.
pub(in crate::languages::cmake) fn is_set_by_project(name: &str) -> bool {
    let by_platform = [
        "CMAKE_SYSTEM_NAME",
        "CMAKE_SYSTEM_PROCESSOR",
        "CMAKE_SIZEOF_VOID_P",
        "CMAKE_CROSSCOMPILING",
        "MSVC",
        "MSVC_VERSION",
        "MINGW",
    ];
    by_platform.contains(&name)
        || is_compiler_id(name)
        || name.starts_with("CMAKE_COMPILER_IS_")
        || (holds_version(name) && name.contains("COMPILER"))
}

/// The values that CMake is known to give a variable. Other systems and compilers exist, so only
/// a near miss of one of these is a fault.
pub(in crate::languages::cmake) fn known_values(name: &str) -> &'static [&'static str] {
    match name {
        "CMAKE_SYSTEM_NAME" | "CMAKE_HOST_SYSTEM_NAME" => &[
            "AIX",
            "Android",
            "CYGWIN",
            "Darwin",
            "DragonFly",
            "Emscripten",
            "FreeBSD",
            "Fuchsia",
            "Generic",
            "GNU",
            "Haiku",
            "HP-UX",
            "iOS",
            "Linux",
            "MSYS",
            "NetBSD",
            "OpenBSD",
            "QNX",
            "SunOS",
            "tvOS",
            "visionOS",
            "WASI",
            "watchOS",
            "Windows",
            "WindowsCE",
            "WindowsPhone",
            "WindowsStore",
        ],
        "CMAKE_GENERATOR" => &[
            "Ninja",
            "Ninja Multi-Config",
            "Unix Makefiles",
            "MinGW Makefiles",
            "MSYS Makefiles",
            "NMake Makefiles",
            "Xcode",
        ],
        "CMAKE_BUILD_TYPE" => &["Debug", "Release", "RelWithDebInfo", "MinSizeRel"],
        _ if is_compiler_id(name) => &[
            "AppleClang",
            "ARMCC",
            "ARMClang",
            "Clang",
            "Cray",
            "Flang",
            "GNU",
            "IAR",
            "Intel",
            "IntelLLVM",
            "MSVC",
            "NVHPC",
            "NVIDIA",
            "PGI",
            "SunPro",
            "XL",
            "XLClang",
        ],
        _ => &[],
    }
}

/// Whether a byte may stand in a `${name}` without an escape.
pub(in crate::languages::cmake) fn is_name_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'/' | b'.' | b'+' | b'-')
}
