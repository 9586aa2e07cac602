//! Names that authors take for CMake's own, and that CMake does not have.

use super::accesses::Tested;
use super::spelling::is_in_one_case;
use super::unset_names::Slip;
use super::{Analysis, Role};
use crate::languages::cmake::builtins::variables::{is_platform, platform_variable};

pub(super) fn slip(
    analysis: &Analysis<'_>,
    tested: &Tested<'_, '_>,
    is_only_from_user: bool,
) -> Option<Slip> {
    let name = tested.name;
    let is_other_compiler = |rest: &str| {
        rest == "GNU"
            || ["CLANG", "MSVC", "INTEL", "ICC", "GCC"].iter().any(|it| rest.starts_with(it))
    };
    match name {
        "CMAKE_COMPILER_ID" => Some(Slip::Letters("CMAKE_CXX_COMPILER_ID".into())),
        // Only GCC has such a variable.
        _ if name.strip_prefix("CMAKE_COMPILER_IS_").is_some_and(is_other_compiler) => {
            Some(Slip::Renamed(Some("CMAKE_CXX_COMPILER_ID".into())))
        }
        _ if let Some((start, _)) = name.split_once("_COMPILER_IS_")
            && matches!(start, "CMAKE_C" | "CMAKE_CXX") =>
        {
            Some(Slip::Renamed(Some(format!("{start}_COMPILER_ID"))))
        }
        "CMAKE_COMPILER_IS_MINGW" => Some(Slip::Renamed(Some("MINGW".into()))),
        "CMAKE_PROJECT_DIR" => Some(Slip::Letters("PROJECT_SOURCE_DIR".into())),
        // FindPython sets it in another case, and the older modules not at all.
        "PYTHON_FOUND"
            if ["PythonInterp", "PythonLibs"]
                .iter()
                .any(|it| analysis.surroundings.uses(it).any(|it| it.is_package)) =>
        {
            Some(Slip::Renamed(Some("PYTHONINTERP_FOUND".into())))
        }
        "WIN64" | "_WIN64" | "MINGW64" | "MSVC64"
            if analysis.surroundings.runs_in_a_configure() =>
        {
            Some(Slip::Renamed(Some("CMAKE_SIZEOF_VOID_P".into())))
        }
        "CMAKE_TOOLCHAIN" | "CMAKE_TOOL_CHAIN" => {
            Some(Slip::Letters("CMAKE_TOOLCHAIN_FILE".into()))
        }
        "CMAKE_REQUIRED_VERSION" | "CMAKE_MINIMUM_VERSION" => {
            Some(Slip::Letters("CMAKE_MINIMUM_REQUIRED_VERSION".into()))
        }
        "CMAKE_CC_COMPILER_ID" => Some(Slip::Letters("CMAKE_C_COMPILER_ID".into())),
        // No compiler after Visual Studio 2015 has a variable of its own.
        "MSVC15" | "MSVC16" | "MSVC17" => Some(Slip::Renamed(Some("MSVC_VERSION".into()))),
        "ARG0" | "ARG1" | "ARG2" | "ARG3" | "ARG4"
            if analysis.order().definition(tested.command).is_some() =>
        {
            Some(Slip::Letters(name.replace("ARG", "ARGV")))
        }
        "CMAKE_BUILD_SHARED_LIBS"
        | "CMAKE_BUILD_TESTING"
        | "CMAKE_WIN32"
        | "CMAKE_APPLE"
        | "CMAKE_UNIX"
        | "CMAKE_MSVC" => Some(Slip::Letters(name["CMAKE_".len()..].into())),
        _ if is_only_from_user && platform_variable(name).is_some() => {
            platform_variable(name).map(|meant| Slip::Letters(meant.into()))
        }
        _ if tested.operand.is_some_and(|(_, word)| {
            is_only_from_user || !is_in_one_case(name) || word.role == Role::Truth
        }) =>
        {
            Some(name.to_ascii_uppercase()).filter(|upper| is_platform(upper)).map(Slip::Case)
        }
        _ => None,
    }
}
