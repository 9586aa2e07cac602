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
    let last = name.rsplit('_').next().unwrap_or_default();
    matches!(last, "ROOT" | "DIR" | "DIRS" | "LIBRARY" | "LIBRARIES" | "VERSION" | "EXECUTABLE")
}

/// Whether the command asks pkg-config, and names its results after its first argument.
pub(in crate::languages::cmake) fn asks_pkg_config(lower_name: &str) -> bool {
    matches!(lower_name, "pkg_check_modules" | "pkg_search_module")
}
