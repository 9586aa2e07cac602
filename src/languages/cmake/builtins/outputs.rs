//! Which variables each built-in command writes.

use smallvec::SmallVec;

/// An argument as far as it is known, before a run or during one.
#[derive(Clone, Copy)]
pub(in crate::languages::cmake) struct Slot<'a> {
    pub text: Option<&'a str>,
    /// Whether it may turn into any number of arguments, which moves all that follow.
    pub is_plural: bool,
}

/// Where an assignment lands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(in crate::languages::cmake) enum Reach {
    Local,
    Parent,
    /// The cache entry, and perhaps the variable too.
    Cache,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::languages::cmake) enum Output {
    /// The variable that the argument at this index names.
    Argument(usize, Reach),
    /// Variables whose names start with the argument at this index.
    Prefix(usize),
    Named(&'static str),
    /// `CMAKE_MATCH_0` and the rest.
    Captures,
    /// A variable of this scope whose name cannot be told.
    Unnamed,
    /// The command runs other code, which may write anything anywhere.
    Anything,
}

/// Whether a command writes no variable whatever its arguments are.
pub(in crate::languages::cmake) fn is_inert(builtin: &str) -> bool {
    match builtin {
        "add_subdirectory" => false,
        "message"
        | "configure_file"
        | "set_target_properties"
        | "set_source_files_properties"
        | "set_directory_properties"
        | "set_tests_properties"
        | "define_property"
        | "export"
        | "source_group"
        | "remove_definitions"
        | "make_directory"
        | "write_file"
        | "else"
        | "break"
        | "continue"
        | "function"
        | "macro"
        | "block" => true,
        _ => {
            let starts = |prefix: &str| builtin.starts_with(prefix);
            starts("add_")
                || starts("target_")
                || starts("install")
                || starts("link_")
                || starts("include_")
                || starts("end")
        }
    }
}

pub(in crate::languages::cmake) fn outputs(
    builtin: &str,
    slots: &[Slot<'_>],
) -> SmallVec<[Output; 2]> {
    let mut list = Outputs { slots, found: SmallVec::new() };
    let mode = slots.first().and_then(|slot| slot.text);
    match builtin {
        _ if is_inert(builtin) => {}
        "set" | "unset" => list.assignment(),
        "list" => list.list(mode),
        "string" => list.string(mode),
        "file" => list.file(mode),
        "cmake_path" => list.path(mode),
        "math" => list.at(1),
        "if" | "elseif" | "while" => {
            if slots.iter().any(|slot| slot.is_plural || slot.text == Some("MATCHES")) {
                list.found.push(Output::Captures);
            }
        }
        "foreach" => {
            let names = slots.iter().position(|slot| slot.text == Some("IN")).unwrap_or(1);
            (0..names).for_each(|index| list.at(index));
            if names == 1 && list.has("ZIP_LISTS") {
                list.found.push(Output::Prefix(0));
            }
        }
        "return" => (1..slots.len()).for_each(|index| list.reaching(index, Reach::Parent)),
        "option" | "find_file" | "find_library" | "find_path" | "find_program" | "site_name" => {
            list.reaching(0, Reach::Cache);
            if list.has("VALIDATOR") {
                list.found.push(Output::Anything);
            }
        }
        "mark_as_advanced" => (0..slots.len()).for_each(|index| list.reaching(index, Reach::Cache)),
        "get_filename_component" => {
            let reach = if list.has("CACHE") { Reach::Cache } else { Reach::Local };
            let arguments = slots.iter().position(|slot| slot.text == Some("PROGRAM_ARGS"));
            list.reaching(0, reach);
            arguments.into_iter().for_each(|keyword| list.reaching(keyword + 1, reach));
        }
        "separate_arguments" | "build_command" | "create_test_sourcelist" => list.at(0),
        "aux_source_directory" | "get_test_property" => list.last(),
        _ if builtin.starts_with("get_") && builtin.ends_with("_property") => list.at(0),
        "cmake_parse_arguments" => list.found.push(Output::Prefix(if mode == Some("PARSE_ARGV") {
            2
        } else {
            usize::from(mode == Some("PARSE_ARGN"))
        })),
        "execute_process" => {
            list.after_keywords(|word| word.ends_with("_VARIABLE") && !word.starts_with("ECHO_"))
        }
        "exec_program" => {
            list.after_keywords(|word| matches!(word, "OUTPUT_VARIABLE" | "RETURN_VALUE"))
        }
        "try_compile" | "try_run" => {
            (0..=usize::from(builtin == "try_run"))
                .for_each(|index| list.reaching(index, Reach::Cache));
            list.after_keywords(|word| word.ends_with("_VARIABLE") || word == "COPY_FILE_ERROR");
        }
        "cmake_host_system_information" => {
            list.after_keywords(|word| matches!(word, "RESULT" | "ERROR_VARIABLE"));
            if slots.iter().skip(2).any(|slot| slot.text.is_none_or(|key| key == "DISTRIB_INFO")) {
                list.found.push(Output::Prefix(1));
            }
        }
        "cmake_minimum_required" => {
            list.found.push(Output::Named("CMAKE_MINIMUM_REQUIRED_VERSION"))
        }
        "enable_testing" => list.found.push(Output::Named("CMAKE_TESTING_ENABLED")),
        "cmake_policy" if mode.is_none_or(|mode| mode.starts_with("GET")) => list.at(2),
        "set_property" if mode.is_none_or(|mode| mode == "CACHE") => {
            let property =
                slots.iter().position(|slot| slot.text == Some("PROPERTY")).unwrap_or(slots.len());
            if slots.get(property + 1).and_then(|slot| slot.text).is_none_or(|name| name == "VALUE")
            {
                (usize::from(mode.is_some())..property)
                    .for_each(|index| list.reaching(index, Reach::Cache));
            }
        }
        "cmake_policy" | "set_property" => {}
        _ => list.found.push(Output::Anything),
    }
    list.found
}

/// Whether a keyword in any place makes the next argument an output.
pub(in crate::languages::cmake) fn has_output_keywords(builtin: &str, mode: Option<&str>) -> bool {
    match builtin {
        "execute_process" | "exec_program" | "try_compile" | "try_run" | "cmake_path" => true,
        "list" => mode == Some("TRANSFORM"),
        "file" => matches!(mode, Some("DOWNLOAD" | "UPLOAD" | "LOCK")),
        _ => false,
    }
}

struct Outputs<'a> {
    slots: &'a [Slot<'a>],
    found: SmallVec<[Output; 2]>,
}

impl Outputs<'_> {
    fn assignment(&mut self) {
        let last = self.slots.last().filter(|_| self.slots.len() > 1);
        if last.is_some_and(|slot| slot.text == Some("PARENT_SCOPE")) {
            return self.reaching(0, Reach::Parent);
        }
        let is_cache = self.slots.iter().skip(1).any(|slot| slot.text == Some("CACHE"))
            || self.text(0).is_some_and(|name| name.starts_with("CACHE{"));
        self.reaching(0, if is_cache { Reach::Cache } else { Reach::Local });
        // An expansion in last place may bring the keyword with it.
        if last.is_some_and(|slot| slot.is_plural) {
            self.reaching(0, Reach::Parent);
        }
    }

    fn list(&mut self, mode: Option<&str>) {
        match mode {
            None => self.found.push(Output::Unnamed),
            Some("LENGTH" | "GET" | "JOIN" | "SUBLIST" | "FIND") => self.last(),
            Some("POP_BACK" | "POP_FRONT") => {
                (1..self.slots.len()).for_each(|index| self.reaching(index, Reach::Local))
            }
            Some("TRANSFORM" | "FILTER" | "SORT")
                if ["APPLY", "PREDICATE", "COMPARATOR"].iter().any(|word| self.has(word)) =>
            {
                self.found.push(Output::Anything)
            }
            Some("TRANSFORM") => {
                self.output_variable_or(1);
                self.found.push(Output::Captures);
            }
            Some(
                "APPEND" | "PREPEND" | "INSERT" | "FILTER" | "SORT" | "REVERSE" | "REMOVE_AT"
                | "REMOVE_ITEM" | "REMOVE_DUPLICATES",
            ) => self.at(1),
            Some(_) => self.found.push(Output::Anything),
        }
    }

    fn string(&mut self, mode: Option<&str>) {
        match mode.unwrap_or_default() {
            "APPEND" | "PREPEND" | "CONCAT" | "TIMESTAMP" | "UUID" | "MD5" => self.at(1),
            hash if hash.starts_with("SHA") => self.at(1),
            "JOIN" | "CONFIGURE" => self.at(2),
            "REPLACE" => self.at(3),
            "FIND" if self.text(self.slots.len() - 1) == Some("REVERSE") => self.at(3),
            "FIND" | "TOLOWER" | "TOUPPER" | "LENGTH" | "STRIP" | "SUBSTRING" | "REPEAT"
            | "GENEX_STRIP" | "COMPARE" | "ASCII" | "HEX" | "MAKE_C_IDENTIFIER" | "RANDOM" => {
                self.last()
            }
            "JSON" => {
                self.at(1);
                self.after_each(|word| word == "ERROR_VARIABLE");
            }
            "REGEX" => {
                match self.text(1) {
                    Some("MATCH" | "MATCHALL") => self.at(3),
                    Some("REPLACE") => self.at(4),
                    Some("QUOTE") => return self.at(2),
                    _ => self.found.push(Output::Unnamed),
                }
                self.found.push(Output::Captures);
            }
            _ => self.found.push(Output::Unnamed),
        }
    }

    fn file(&mut self, mode: Option<&str>) {
        match mode.unwrap_or_default() {
            "GLOB" | "GLOB_RECURSE" | "RELATIVE_PATH" | "DIFFERENT" => self.at(1),
            "READ" | "TIMESTAMP" | "REAL_PATH" => self.at(2),
            "SIZE" | "READ_SYMLINK" | "TO_CMAKE_PATH" | "TO_NATIVE_PATH" | "MD5" => self.last(),
            hash if hash.starts_with("SHA") => self.last(),
            "STRINGS" => {
                self.at(2);
                self.found.push(Output::Captures);
            }
            "WRITE" | "APPEND" | "TOUCH" | "TOUCH_NOCREATE" | "GENERATE" | "CONFIGURE"
            | "REMOVE" | "REMOVE_RECURSE" | "COPY" | "CHMOD" | "CHMOD_RECURSE"
            | "ARCHIVE_CREATE" | "ARCHIVE_EXTRACT" => {}
            "MAKE_DIRECTORY" | "RENAME" | "COPY_FILE" | "CREATE_LINK" | "LOCK" | "DOWNLOAD"
            | "UPLOAD" => {
                self.after_keywords(|word| {
                    matches!(word, "RESULT" | "RESULT_VARIABLE" | "STATUS" | "LOG")
                });
            }
            _ => {
                self.after_each(|word| {
                    word.ends_with("_VAR")
                        || word.ends_with("_PREFIX")
                        || matches!(word, "CAPTURE_ERROR" | "RPATH" | "RUNPATH" | "ARCHITECTURES")
                });
                self.found.push(Output::Unnamed);
            }
        }
    }

    fn path(&mut self, mode: Option<&str>) {
        match mode {
            None => self.found.push(Output::Unnamed),
            Some("CONVERT") => self.at(3),
            Some("IS_PREFIX" | "NATIVE_PATH")
                if self.text(self.slots.len() - 1) == Some("NORMALIZE") =>
            {
                self.reaching(self.slots.len() - 2, Reach::Local)
            }
            Some("GET" | "COMPARE" | "HASH" | "NATIVE_PATH") => self.last(),
            Some(query) if query.starts_with("HAS_") || query.starts_with("IS_") => self.last(),
            Some(
                "SET" | "APPEND" | "APPEND_STRING" | "REMOVE_FILENAME" | "REPLACE_FILENAME"
                | "REMOVE_EXTENSION" | "REPLACE_EXTENSION" | "NORMAL_PATH" | "RELATIVE_PATH"
                | "ABSOLUTE_PATH",
            ) => self.output_variable_or(1),
            Some(_) => self.found.push(Output::Unnamed),
        }
    }

    fn output_variable_or(&mut self, index: usize) {
        if !self.has("OUTPUT_VARIABLE") {
            self.at(index);
        }
        self.after_keywords(|word| word == "OUTPUT_VARIABLE");
    }

    /// The output at a fixed position. After a plural argument, any later one may stand there.
    fn at(&mut self, index: usize) {
        let Some(plural) = self.slots.iter().take(index).position(|slot| slot.is_plural) else {
            return self.reaching(index, Reach::Local);
        };
        self.found.push(Output::Unnamed);
        let known = (plural..self.slots.len().min(index + 2))
            .filter(|&index| self.slots[index].text.is_some());
        self.found.extend(known.map(|index| Output::Argument(index, Reach::Local)));
    }

    fn last(&mut self) {
        self.reaching(self.slots.len().saturating_sub(1), Reach::Local);
    }

    /// The outputs that follow keywords, which a plural argument may hold too.
    fn after_keywords(&mut self, is_keyword: impl Fn(&str) -> bool) {
        self.after_each(is_keyword);
        if self.slots.iter().any(|slot| slot.is_plural) {
            self.found.push(Output::Unnamed);
        }
    }

    fn after_each(&mut self, is_keyword: impl Fn(&str) -> bool) {
        for index in 0..self.slots.len() {
            if self.text(index).is_some_and(&is_keyword) {
                self.reaching(index + 1, Reach::Local);
            }
        }
    }

    fn reaching(&mut self, index: usize, reach: Reach) {
        if index < self.slots.len() {
            self.found.push(Output::Argument(index, reach));
        }
    }

    fn text(&self, index: usize) -> Option<&str> {
        self.slots.get(index)?.text
    }

    fn has(&self, keyword: &str) -> bool {
        self.slots.iter().any(|slot| slot.text == Some(keyword))
    }
}

/// Whether CMake works a property out when asked, so that it is there even when it is empty.
pub(in crate::languages::cmake) fn is_computed_property(scope: &str, name: &str) -> bool {
    const OF_DIRECTORIES: &str = "BUILDSYSTEM_TARGETS COMPILE_DEFINITIONS COMPILE_OPTIONS \
        IMPORTED_TARGETS INCLUDE_DIRECTORIES LINK_DIRECTORIES LINK_OPTIONS PARENT_DIRECTORY \
        SUBDIRECTORIES TESTS";
    match scope {
        "DIRECTORY" => OF_DIRECTORIES.split(' ').any(|it| it == name),
        "GLOBAL" => name == "ENABLED_LANGUAGES",
        _ => false,
    }
}
