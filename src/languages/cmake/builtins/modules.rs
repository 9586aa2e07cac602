//! What the commands of CMake's own modules write.

/// The position of the argument that names the cached result of a `check_...()` command.
pub(in crate::languages::cmake) fn cached_result(lower_name: &str) -> Option<usize> {
    let check = lower_name.strip_prefix("check_")?;
    let of_one_language = ["c_", "cxx_", "objc_", "objcxx_", "fortran_"]
        .iter()
        .find_map(|language| check.strip_prefix(language));
    match (of_one_language, check) {
        (Some("compiler_flag" | "source_compiles" | "source_runs" | "function_exists"), _)
        | (_, "include_file" | "include_files" | "include_file_cxx")
        | (_, "function_exists" | "variable_exists" | "type_size") => Some(1),
        (Some("symbol_exists"), _)
        | (_, "symbol_exists" | "compiler_flag" | "linker_flag")
        | (_, "source_compiles" | "source_runs") => Some(2),
        (_, "library_exists" | "struct_has_member") => Some(3),
        _ => None,
    }
}

/// What `find_package(Name)` tells its module, in variables that start with `Name_FIND_`.
pub(in crate::languages::cmake) const REQUESTS: [&str; 6] =
    ["REQUIRED", "QUIETLY", "COMPONENTS", "VERSION", "VERSION_EXACT", "VERSION_MAJOR"];

/// Whether the name ends as those do that packages set, or that users set to point at one.
pub(in crate::languages::cmake) fn is_package_result(name: &str) -> bool {
    let name = name.trim_end_matches("_DEBUG").trim_end_matches("_RELEASE");
    let last = name.rsplit('_').next().unwrap_or_default();
    matches!(last, "ROOT" | "DIR" | "DIRS" | "LIBRARY" | "LIBRARIES" | "VERSION" | "EXECUTABLE")
}

/// Whether the command asks pkg-config, and names its results after its first argument.
pub(in crate::languages::cmake) fn asks_pkg_config(lower_name: &str) -> bool {
    matches!(lower_name, "pkg_check_modules" | "pkg_search_module")
}

/// Whether an argument of `find_package()` may make one of the [`REQUESTS`].
pub(in crate::languages::cmake) fn makes_request(argument: &str, request: &str) -> bool {
    let is_version = argument.starts_with(|first: char| first.is_ascii_digit());
    argument.contains('$')
        || match request {
            "QUIETLY" => argument == "QUIET",
            "REQUIRED" => argument == request,
            "COMPONENTS" => {
                !is_version && !matches!(argument, "QUIET" | "REQUIRED" | "EXACT" | "MODULE")
            }
            _ => is_version,
        }
}

/// A package's result, as the package and the rest: `Boost` and `_VERSION`.
pub(in crate::languages::cmake) fn split_result(name: &str) -> Option<(&str, &str)> {
    ["_FOUND", "_VERSION", "_LIBRARY", "_LIBRARIES", "_INCLUDE_DIR", "_INCLUDE_DIRS", "_EXECUTABLE"]
        .into_iter()
        .find_map(|end| Some((name.strip_suffix(end)?, end)))
}

/// How CMake's own module spells the package in its paths and libraries, where it has one spelling.
pub(in crate::languages::cmake) fn spelling_of_results(package: &str) -> Option<String> {
    match package {
        "Boost" | "CUDAToolkit" | "Iconv" | "Intl" | "OpenCL" | "Python2" | "Python3"
        | "Vulkan" => Some(package.into()),
        "BZip2" | "Curses" | "Doxygen" | "Freetype" | "Git" | "LibLZMA" | "LibXml2" | "OpenAL"
        | "OpenGL" | "OpenSSL" | "Perl" => Some(package.to_ascii_uppercase()),
        _ => None,
    }
}

/// The one module of CMake that adds an underscore to its package's name, and its results' prefix.
pub(in crate::languages::cmake) const PKG_CONFIG: (&str, &str) = ("PkgConfig", "PKG_CONFIG");

/// The package whose results start with a word.
pub(in crate::languages::cmake) fn package_of_results(start: &str) -> &str {
    if start == PKG_CONFIG.1 { PKG_CONFIG.0 } else { start }
}

/// The folder of GNUInstallDirs that a name such as `CMAKE_INSTALL_INCDIR` shortens or misspells.
pub(in crate::languages::cmake) fn meant_install_folder(
    name: &str,
    is_near: fn(&str, &str) -> bool,
) -> Option<String> {
    const FOLDERS: [&str; 16] = [
        "BIN",
        "DATA",
        "DATAROOT",
        "DOC",
        "INCLUDE",
        "INFO",
        "LIB",
        "LIBEXEC",
        "LOCALE",
        "LOCALSTATE",
        "MAN",
        "OLDINCLUDE",
        "RUNSTATE",
        "SBIN",
        "SHAREDSTATE",
        "SYSCONF",
    ];
    let rest = name.strip_prefix("CMAKE_INSTALL_")?;
    let (full, rest) = rest.strip_prefix("FULL_").map_or(("", rest), |rest| ("FULL_", rest));
    let stem = rest.strip_suffix("DIR").or(rest.strip_suffix("DIRS"))?.replace('_', "");
    let is_slip = |folder: &&str| {
        stem.len() >= 3 && folder.starts_with(&stem)
            || stem.strip_suffix('S') == Some(folder)
            || stem.len() >= 5 && is_near(&stem, folder)
    };
    let folder =
        FOLDERS.into_iter().find(|it| *it == stem).or(FOLDERS.into_iter().find(is_slip))?;
    Some(format!("CMAKE_INSTALL_{full}{folder}DIR")).filter(|meant| meant != name)
}

/// Whether `find_package()` hands a variable to the module of this package.
pub(in crate::languages::cmake) fn is_request_for(package: &str, name: &str) -> bool {
    let request = name.strip_prefix(package).and_then(|it| it.strip_prefix("_FIND_"));
    matches!(request, Some("COMPONENTS" | "QUIETLY" | "REQUIRED" | "VERSION" | "VERSION_EXACT"))
}
