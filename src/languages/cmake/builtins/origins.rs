//! Who gives CMake's own variables their values during a configure.

use super::variables::{is_compiler_id, is_platform, names_project_hook};

/// Whether the name says which system or compiler is in use. It is unset until that is known.
pub(in crate::languages::cmake) fn describes_platform(name: &str) -> bool {
    let Some(rest) = name.strip_prefix("CMAKE_") else {
        return is_platform(name) || name.starts_with("MSVC") || name.starts_with("XCODE_");
    };
    is_compiler_id(name)
        || ["_COMPILER_LOADED", "_COMPILER_VERSION"].iter().any(|end| rest.ends_with(end))
        || rest.starts_with("COMPILER_IS_")
        || matches!(
            rest,
            "SYSTEM"
                | "SYSTEM_NAME"
                | "SYSTEM_VERSION"
                | "SYSTEM_PROCESSOR"
                | "SYSTEM_LOADED"
                | "CROSSCOMPILING"
                | "SIZEOF_VOID_P"
                | "CL_64"
                | "HOST_APPLE"
                | "HOST_UNIX"
                | "HOST_WIN32"
                | "HOST_SOLARIS"
        )
}

/// Whether the name steers which files CMake loads, and how.
fn steers_loading(name: &str) -> bool {
    let starts = ["POLICY_", "DISABLE_FIND_PACKAGE_", "REQUIRE_FIND_PACKAGE_", "FIND_PACKAGE_"];
    names_project_hook(name)
        || name.strip_prefix("CMAKE_").is_some_and(|rest| {
            rest == "MODULE_PATH" || starts.iter().any(|start| rest.starts_with(start))
        })
}

/// Whether the name says where the configure is, and what runs it.
fn describes_run(name: &str) -> bool {
    let Some(rest) = name.strip_prefix("CMAKE_") else { return name.starts_with("PROJECT_") };
    rest.starts_with("CURRENT_")
        || matches!(
            rest,
            "SOURCE_DIR"
                | "BINARY_DIR"
                | "PARENT_LIST_FILE"
                | "PROJECT_NAME"
                | "ROOT"
                | "GENERATOR"
                | "HOST_SYSTEM_NAME"
                | "VERSION"
                | "MAJOR_VERSION"
                | "MINOR_VERSION"
                | "PATCH_VERSION"
        )
}

/// Whether code that is not read is taken to leave the variable alone.
pub(in crate::languages::cmake) fn is_steady(name: &str) -> bool {
    describes_platform(name)
        || describes_run(name)
        || steers_loading(name)
        || name.starts_with('\0')
}

/// Whether CMake may set the name by itself, to a value that depends on its version or the machine.
pub(in crate::languages::cmake) fn is_set_behind_the_scenes(name: &str) -> bool {
    let Some(rest) = name.trim_start_matches('_').strip_prefix("CMAKE_") else { return false };
    !(describes_platform(name)
        || steers_loading(name)
        || is_for_other_systems(name)
        || rest.starts_with("MATCH_")
        || is_left_to_the_project(rest))
}

/// Whether CMake leaves the name unset when it builds for Linux.
pub(in crate::languages::cmake) fn is_for_other_systems(name: &str) -> bool {
    ["CMAKE_OSX_", "CMAKE_VS_", "CMAKE_XCODE_", "CMAKE_ANDROID_", "CMAKE_SYSROOT", "CMAKE_MACOSX_"]
        .iter()
        .any(|start| name.starts_with(start))
}

/// Whether the toolchain file of an SDK or of a package manager gives the name its value.
pub(in crate::languages::cmake) fn is_from_toolchain(name: &str) -> bool {
    ["ANDROID_", "EMSCRIPTEN_", "OHOS_", "VCPKG_"].iter().any(|start| name.starts_with(start))
}

/// Whether the core of CMake only reads the variable `CMAKE_` + `rest`.
fn is_left_to_the_project(rest: &str) -> bool {
    let starts =
        ["REQUIRED_", "INTERPROCEDURAL_OPTIMIZATION", "UNITY_BUILD", "HAVE_", "THREAD_", "USE_"];
    let is_installation = rest
        .strip_prefix("INSTALL_")
        .is_some_and(|part| !matches!(part, "SO_NO_EXE" | "NAME_TOOL" | "DEFAULT_COMPONENT_NAME"));
    let ends = [
        "_OUTPUT_DIRECTORY",
        "_POSTFIX",
        "_STANDARD",
        "_STANDARD_REQUIRED",
        "_VISIBILITY_PRESET",
        "_COMPILER_TARGET",
        "_CLANG_TIDY",
        "_COMPILER_LAUNCHER",
    ];
    starts.iter().any(|start| rest.starts_with(start))
        || ends.iter().any(|end| rest.ends_with(end))
        || is_installation
        || matches!(
            rest,
            "AUTOMOC"
                | "AUTORCC"
                | "AUTOUIC"
                | "BUILD_RPATH"
                | "BUILD_WITH_INSTALL_RPATH"
                | "BUILD_TYPE"
                | "COMPILE_WARNING_AS_ERROR"
                | "CROSSCOMPILING_EMULATOR"
                | "FOLDER"
                | "INCLUDE_CURRENT_DIR"
                | "CONFIGURATION_TYPES"
                | "C_EXTENSIONS"
                | "CXX_EXTENSIONS"
                | "EXTRA_INCLUDE_FILES"
                | "MSVC_RUNTIME_LIBRARY"
                | "POSITION_INDEPENDENT_CODE"
                | "PREFIX_PATH"
                | "SCRIPT_MODE_FILE"
                | "SKIP_BUILD_RPATH"
                | "VISIBILITY_INLINES_HIDDEN"
        )
}

/// Whether `CMAKE_` + `rest` is one of the folders of GNUInstallDirs.
pub(in crate::languages::cmake) fn is_install_folder(rest: &str) -> bool {
    rest.starts_with("INSTALL_") && rest.ends_with("DIR") && !rest.ends_with("_DIR")
}
