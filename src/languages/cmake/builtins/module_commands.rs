//! What CMake's common modules and their commands write, so that `fold` need not read them.

/// What a command of a module does to variables.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::languages::cmake) enum Effect {
    /// Caches a result under the argument at this index, unless that name is defined.
    Check(usize),
    TypeSize,
    DependentOption,
    PkgConfig,
    StandardArgs,
    CheckState,
    /// Writes the variable that its first argument names.
    First,
    /// Writes only the variables that follow one of [`OUTPUT_KEYWORDS`].
    Quiet,
    /// As `Quiet`, and creates targets.
    Targets,
}

pub(in crate::languages::cmake) const OUTPUT_KEYWORDS: [&str; 5] =
    ["RESULT", "OUTPUT", "OUTPUT_VARIABLE", "VAR", "TEST_LIST"];

/// What `cmake_push_check_state()` and its kin change.
pub(in crate::languages::cmake) const CHECK_STATE: [&str; 8] = [
    "CMAKE_EXTRA_INCLUDE_FILES",
    "CMAKE_REQUIRED_DEFINITIONS",
    "CMAKE_REQUIRED_FLAGS",
    "CMAKE_REQUIRED_INCLUDES",
    "CMAKE_REQUIRED_LIBRARIES",
    "CMAKE_REQUIRED_LINK_DIRECTORIES",
    "CMAKE_REQUIRED_LINK_OPTIONS",
    "CMAKE_REQUIRED_QUIET",
];

pub(in crate::languages::cmake) fn effect(lower_name: &str) -> Option<Effect> {
    Some(match lower_name {
        "check_type_size" => Effect::TypeSize,
        "cmake_dependent_option" => Effect::DependentOption,
        "pkg_check_modules" | "pkg_search_module" => Effect::PkgConfig,
        "find_package_handle_standard_args" => Effect::StandardArgs,
        "cmake_push_check_state" | "cmake_pop_check_state" | "cmake_reset_check_state" => {
            Effect::CheckState
        }
        "check_compiler_flag_common_patterns"
        | "pkg_get_variable"
        | "processorcount"
        | "test_big_endian" => Effect::First,
        "externalproject_add" | "externalproject_add_step" | "externalproject_add_steptargets" => {
            Effect::Targets
        }
        "add_feature_info"
        | "check_ipo_supported"
        | "check_pie_supported"
        | "cmake_print_properties"
        | "cmake_print_variables"
        | "configure_package_config_file"
        | "cpack_add_component"
        | "cpack_add_component_group"
        | "cpack_add_install_type"
        | "feature_summary"
        | "fetchcontent_declare"
        | "find_package_message"
        | "generate_export_header"
        | "gtest_add_tests"
        | "gtest_discover_tests"
        | "set_package_properties"
        | "write_basic_config_version_file"
        | "write_basic_package_version_file" => Effect::Quiet,
        _ => Effect::Check(result_position(lower_name.strip_prefix("check_")?)?),
    })
}

fn result_position(check: &str) -> Option<usize> {
    let is_generic = |check| matches!(check, "compiler_flag" | "source_compiles" | "source_runs");
    match check {
        "include_file"
        | "include_file_cxx"
        | "include_files"
        | "function_exists"
        | "variable_exists"
        | "cxx_accepts_flag"
        | "fortran_function_exists" => Some(1),
        "symbol_exists" | "cxx_symbol_exists" | "linker_flag" => Some(2),
        "library_exists" | "struct_has_member" => Some(3),
        "prototype_definition" => Some(4),
        _ if is_generic(check) => Some(2),
        _ => {
            let (language, check) = check.split_once('_')?;
            let is_language = matches!(language, "c" | "cxx" | "objc" | "objcxx" | "fortran");
            (is_language && is_generic(check)).then_some(1)
        }
    }
}

/// What including a module does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::languages::cmake) enum Module {
    /// It only defines commands.
    Commands,
    /// The same, but they are worth following where the module is installed.
    Helpers,
    /// It writes the variables that start so.
    Writes(&'static [&'static str]),
    InstallDirs,
    CTest,
}

pub(in crate::languages::cmake) const CTEST_PREFIXES: [&str; 7] =
    ["CTEST_", "DART_", "MEMORYCHECK_", "COVERAGE_COMMAND", "BUILDNAME", "SITE", "CMAKE_TESTING_"];

/// How the names of CTest's targets start.
pub(in crate::languages::cmake) const CTEST_TARGETS: [&str; 3] =
    ["Continuous", "Experimental", "Nightly"];

pub(in crate::languages::cmake) fn module(name: &str) -> Option<Module> {
    Some(match name {
        "CMakeDependentOption"
        | "CMakePackageConfigHelpers"
        | "CMakeParseArguments"
        | "CMakePrintHelpers"
        | "CMakePushCheckState"
        | "CPackComponent"
        | "CheckIPOSupported"
        | "CheckLanguage"
        | "CheckPIESupported"
        | "ExternalProject"
        | "FeatureSummary"
        | "FetchContent"
        | "FindPackageMessage"
        | "GenerateExportHeader"
        | "GoogleTest"
        | "ProcessorCount"
        | "TestBigEndian"
        | "TestCXXAcceptsFlag"
        | "WriteBasicConfigVersionFile" => Module::Commands,
        "CMakeFindDependencyMacro"
        | "FindPackageHandleStandardArgs"
        | "SelectLibraryConfigurations" => Module::Helpers,
        "CPack" => Module::Writes(&["CPACK_"]),
        "InstallRequiredSystemLibraries" => Module::Writes(&["CMAKE_INSTALL_SYSTEM_"]),
        "GNUInstallDirs" => Module::InstallDirs,
        "CTest" => Module::CTest,
        _ if is_check_module(name) => Module::Commands,
        _ => return None,
    })
}

/// Whether the module is named after a check, as `CheckIncludeFile` after `check_include_file`.
fn is_check_module(name: &str) -> bool {
    let name = name.replace("OBJCXX", "Objcxx").replace("OBJC", "Objc").replace("CXX", "Cxx");
    let mut command = String::new();
    for letter in name.chars() {
        command.extend((letter.is_ascii_uppercase() && !command.is_empty()).then_some('_'));
        command.push(letter.to_ascii_lowercase());
    }
    matches!(effect(&command), Some(Effect::Check(_) | Effect::TypeSize))
}

/// Whether a policy can make CMake pass over its own `Find` module for this package.
pub(in crate::languages::cmake) fn is_retired_package(name: &str) -> bool {
    matches!(name, "Boost" | "CABLE" | "CUDA" | "Dart" | "GCCXML" | "PythonInterp" | "PythonLibs")
}

/// Whether CMake's `Find` module for this package keeps to its own names and to [`SHARED_STARTS`],
/// and creates only targets with a `::`.
pub(in crate::languages::cmake) fn is_tidy_package(name: &str) -> bool {
    const NAMES: &str = "ALSA BISON BZip2 Backtrace Doxygen EXPAT FLEX Fontconfig Freetype GIF \
        Gettext Git GnuTLS Iconv Intl JPEG LibArchive LibLZMA LibXml2 LibXslt OpenGL OpenMP \
        OpenSSL PNG Perl PkgConfig Python Python2 Python3 PythonInterp PythonLibs SQLite3 SWIG \
        Threads ZLIB";
    NAMES.split_ascii_whitespace().any(|tidy| tidy == name)
}

/// How the names of what those packages depend on start, in any case.
pub(in crate::languages::cmake) const SHARED_STARTS: [&str; 6] =
    ["CMAKE_", "PKG", "THREADS_", "ZLIB_", "PC_", "FL_"];

/// The folders of GNUInstallDirs that are alike in every version, under an ordinary prefix.
pub(in crate::languages::cmake) const INSTALL_FOLDERS: [(&str, &[&str]); 5] = [
    ("CMAKE_INSTALL_BINDIR", &["bin"]),
    ("CMAKE_INSTALL_SBINDIR", &["sbin"]),
    ("CMAKE_INSTALL_LIBDIR", &["lib", "lib64"]),
    ("CMAKE_INSTALL_INCLUDEDIR", &["include"]),
    ("CMAKE_INSTALL_DATAROOTDIR", &["share"]),
];
