//! The names of the commands that CMake itself provides.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::policy::OLDEST_SUPPORTED;
use crate::frontend::settings::Version;

const NAMES: &str = "
    add_compile_definitions add_compile_options add_custom_command add_custom_rule
    add_custom_target add_definitions add_dependencies add_executable add_library
    add_link_options add_subdirectory add_test aux_source_directory block break
    build_command build_name cmake_diagnostic cmake_file_api cmake_host_system_information
    cmake_instrumentation cmake_language cmake_minimum_required cmake_parse_arguments
    cmake_path cmake_pkg_config cmake_policy configure_file continue create_test_sourcelist
    ctest_build ctest_configure ctest_coverage ctest_empty_binary_directory ctest_memcheck
    ctest_read_custom_files ctest_run_script ctest_sleep ctest_start ctest_submit ctest_test
    ctest_update ctest_upload define_property discover_tests else elseif enable_language
    enable_testing endblock endforeach endfunction endif endmacro endwhile exec_program
    execute_process export export_library_dependencies file find_file find_library
    find_package find_path find_program fltk_wrap_ui foreach function get_cmake_property
    get_directory_property get_filename_component get_property get_source_file_property
    get_target_property get_test_property if include include_directories
    include_external_msproject include_guard include_regular_expression install
    install_files install_programs install_targets link_directories link_libraries list
    load_cache load_command macro make_directory mark_as_advanced math message option
    output_required_files project qt_wrap_cpp qt_wrap_ui remove remove_definitions return
    separate_arguments set set_directory_properties set_property set_source_files_properties
    set_target_properties set_tests_properties site_name source_group string subdir_depends
    subdirs target_compile_definitions target_compile_features target_compile_options
    target_include_directories target_link_directories target_link_libraries
    target_link_options target_precompile_headers target_sources try_compile try_run unset
    use_mangled_mesa utility_source variable_requires variable_watch while write_file";

static BUILTINS: LazyLock<FxHashMap<&[u8], &str>> =
    LazyLock::new(|| NAMES.split_ascii_whitespace().map(|name| (name.as_bytes(), name)).collect());

/// The lower-case name of the built-in command that `name` calls, in whatever case it is written.
pub(in crate::languages::cmake) fn builtin(name: &str) -> Option<&'static str> {
    if !name.bytes().any(|byte| byte.is_ascii_uppercase()) {
        return BUILTINS.get(name.as_bytes()).copied();
    }
    let mut buffer = [0; 32];
    let lower = buffer.get_mut(..name.len())?;
    lower.copy_from_slice(name.as_bytes());
    lower.make_ascii_lowercase();
    BUILTINS.get(&*lower).copied()
}

/// The version from which on every CMake has a built-in command, if that is known.
pub(in crate::languages::cmake) fn available_since(builtin: &str) -> Option<Version> {
    Some(match builtin {
        "include_guard" => Version(3, 10),
        "add_compile_definitions" => Version(3, 12),
        "add_link_options" | "target_link_directories" | "target_link_options" => Version(3, 13),
        "target_precompile_headers" => Version(3, 16),
        "cmake_language" => Version(3, 18),
        "cmake_path" => Version(3, 20),
        "block" | "endblock" => Version(3, 25),
        "cmake_file_api" => Version(3, 27),
        "cmake_pkg_config" => Version(3, 31),
        "add_custom_rule" | "cmake_diagnostic" | "cmake_instrumentation" | "discover_tests" => {
            return None;
        }
        // Only CTest has these.
        _ if builtin.starts_with("ctest_") => return None,
        _ => OLDEST_SUPPORTED,
    })
}
