//! `fold` over a whole project: `-B`, `--preset`, `--platform` and `--why`.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::{Value, json};

use super::{cmakes, copy_of, verdicts};
use crate::support::{Ran, Scratch};

const PROJECT: &str = "fixtures/cmake/worlds";
const LINUX: [&str; 2] = ["--platform", "linux-gcc"];

/// Runs cmake, and gives the outcomes of the project's conditions by path and line.
fn trace(
    scratch: &Scratch,
    cmake: &str,
    arguments: &[&str],
) -> BTreeMap<(String, u64), BTreeSet<bool>> {
    let flags = ["--trace-format=json-v1", "--trace-redirect=trace.json"];
    Ran::of(scratch.command(cmake).args(arguments).args(flags), b"").exits(0);
    let text = String::from_utf8(scratch.read("trace.json")).unwrap();
    let steps: Vec<Value> = text.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    let root = format!("{}/", scratch.root().canonicalize().unwrap().display());
    let mut outcomes = BTreeMap::<_, BTreeSet<_>>::new();
    for pair in steps.windows(2).filter(|pair| pair[0]["cmd"] == "if" || pair[0]["cmd"] == "elseif")
    {
        let path = pair[0]["file"].as_str().unwrap().strip_prefix(&root);
        let Some(path) = path.filter(|path| !path.starts_with("out/")) else { continue };
        let line = pair[0]["line"].as_u64().unwrap();
        let is_taken = pair[1]["file"] == pair[0]["file"] && pair[1]["line"] == line + 1;
        outcomes.entry((path.to_owned(), line)).or_default().insert(is_taken);
    }
    outcomes
}

/// Asserts that no verdict contradicts a run, and that so many percent of the steady ones are given.
#[track_caller]
fn assert_agrees(
    scratch: &Scratch,
    world: &[&str],
    cmake: &str,
    configure: &[&str],
    percent: usize,
) {
    let folded = verdicts(scratch, world);
    let outcomes = trace(scratch, cmake, configure);
    let mut undecided = Vec::new();
    for (place, seen) in &outcomes {
        let verdict = &folded[place];
        let agrees = seen.iter().all(|outcome| outcome.to_string() == *verdict);
        assert!(
            agrees || verdict == "unknown",
            "{cmake} {world:?}: {place:?} is {verdict}, not {seen:?}"
        );
        undecided.extend((seen.len() == 1 && !agrees).then_some(place));
    }
    assert!(outcomes.len() > 15);
    assert!(
        undecided.len() * 100 <= outcomes.len() * (100 - percent),
        "{cmake} {world:?}: {undecided:?}"
    );
}

#[test]
#[cfg(target_os = "linux")]
#[ignore = "needs cmake and gcc"]
fn each_world_agrees_with_a_real_configure() {
    for cmake in cmakes() {
        let scratch = copy_of(PROJECT);
        let fresh = ["-S", ".", "-B", "out/plain", "-DCMAKE_C_COMPILER=gcc"];
        assert_agrees(&scratch, &LINUX, &cmake, &fresh, 70);
        assert_agrees(&scratch, &LINUX, &cmake, &["out/plain"], 70);
        assert_agrees(&scratch, &["-B", "out/plain"], &cmake, &["out/plain"], 100);
        let changed = ["-DWITH_TOOLS=ON", "-DWITH_TLS=OFF"];
        let (world, configure) =
            ([&["-B", "out/plain"], &changed[..]], [&changed[..], &["out/plain"]]);
        assert_agrees(&scratch, &world.concat(), &cmake, &configure.concat(), 100);

        let preset = ["--preset", "tools"];
        assert_agrees(&scratch, &preset, &cmake, &preset, 40);
        assert_agrees(&scratch, &[preset, LINUX].concat(), &cmake, &preset, 70);
    }
}

#[test]
fn each_platform_has_the_stated_verdicts() {
    let scratch = copy_of(PROJECT);
    for platform in ["linux-gcc", "macos-clang", "windows-msvc"] {
        let marker = format!("# {}: ", platform.split('-').next().unwrap());
        let mut stated = 0;
        for ((path, line), verdict) in verdicts(&scratch, &["--platform", platform]) {
            let text = String::from_utf8(scratch.read(&path)).unwrap();
            let above: Vec<_> = text.lines().take(line as usize - 1).map(str::trim).collect();
            let mut comments = above.iter().rev().take_while(|line| line.starts_with('#'));
            if let Some(expected) = comments.find_map(|comment| comment.strip_prefix(&marker)) {
                assert_eq!(expected.split(' ').next(), Some(&*verdict), "{platform} {path}:{line}");
                stated += 1;
            }
        }
        assert!(stated >= 3);
    }
}

#[test]
fn a_file_has_the_same_verdicts_alone() {
    let scratch = copy_of(PROJECT);
    let all = verdicts(&scratch, &LINUX);
    let alone = verdicts(&scratch, &[LINUX[0], LINUX[1], "lib/CMakeLists.txt"]);
    assert!(alone.len() == 5 && alone.iter().all(|(place, verdict)| all[place] == *verdict));
}

fn json_rows(scratch: &Scratch, arguments: &[&str]) -> Vec<Value> {
    scratch.run(&[&["fold", "--output-format", "json"], arguments].concat()).exits(0).rows()
}

#[test]
fn why_lists_each_assignment_with_its_conditions() {
    let scratch = copy_of(PROJECT);
    let rows = json_rows(&scratch, &[LINUX[0], LINUX[1], "--why", "WITH_KEYCHAIN"]);
    assert_eq!((rows.len(), &rows[0]["value"]), (1, &json!("\"OFF\"")));
    assert!(
        rows[0]["conditions"][0]["reasons"].as_array().unwrap().contains(&json!("APPLE is unset"))
    );

    let rows = json_rows(&scratch, &[LINUX[0], LINUX[1], "-DWITH_TLS=1", "--why", "WITH_TLS"]);
    let outline: Vec<_> = rows.iter().map(|row| json!([row["path"], row["runs"]])).collect();
    assert_eq!(
        json!(outline),
        json!([[null, true], ["CMakeLists.txt", true], ["tools/CMakeLists.txt", false]])
    );
    assert_eq!(rows[2]["conditions"][0]["condition"], "if(WITH_TOOLS)");
}

#[test]
fn an_unknown_waits_for_its_cause_and_a_define_settles_that() {
    let scratch = Scratch::new();
    let script = "cmake_minimum_required(VERSION 3.20)\nproject(p C)\ninclude(CheckIncludeFile)\n\
                  check_include_file(z.h HAVE_Z_H)\nif(HAVE_Z_H)\nset(packer z)\nendif()\n\
                  set(copy \"${packer}\")\nif(copy)\nendif()\n";
    scratch.write("CMakeLists.txt", script);
    assert_eq!(json_rows(&scratch, &LINUX)[1]["waits_for"], json!(["HAVE_Z_H"]));
    assert_eq!(json_rows(&scratch, &[LINUX[0], LINUX[1], "-DHAVE_Z_H=1"])[1]["verdict"], "true");
}

#[test]
fn the_name_of_a_new_build_folder_and_a_text_that_varies_are_unknown() {
    for (start, test) in [
        ("", "CMAKE_CURRENT_BINARY_DIR MATCHES \"build\""),
        ("", "CMAKE_SOURCE_DIR MATCHES \"^${CMAKE_BINARY_DIR}\""),
        ("get_filename_component(x ${CMAKE_BINARY_DIR} NAME)", "x STREQUAL \"out\""),
        (
            "get_filename_component(x ${CMAKE_BINARY_DIR}/.. ABSOLUTE)",
            "x STREQUAL CMAKE_SOURCE_DIR",
        ),
        ("string(FIND ${CMAKE_BINARY_DIR} \" \" x)", "x EQUAL -1"),
        ("file(WRITE a 1)\nfile(APPEND a $ENV{B})\nfile(READ a x)", "x EQUAL 1"),
        ("file(WRITE a 1)\nconfigure_file(b ${CMAKE_SOURCE_DIR}/a)\nfile(READ a x)", "x EQUAL 1"),
    ] {
        let scratch = Scratch::new();
        let script =
            format!("cmake_minimum_required(VERSION 3.20)\n{start}\nif({test})\nendif()\n");
        scratch.write("CMakeLists.txt", script);
        assert_eq!(json_rows(&scratch, &LINUX)[0]["verdict"], "unknown", "{start} {test}");
    }
}

/// A project with one option, and a build folder for it whose cache `spoil` has changed.
fn configured(spoil: impl Fn(String) -> Vec<u8>) -> Scratch {
    let scratch = Scratch::new();
    let root = scratch.root().display().to_string();
    let cache = format!(
        "CMAKE_HOME_DIRECTORY:INTERNAL={root}/source\nCMAKE_CACHEFILE_DIR:INTERNAL={root}/build\n\
         CMAKE_CACHE_MAJOR_VERSION:INTERNAL=3\nCMAKE_CACHE_MINOR_VERSION:INTERNAL=25\n\
         CMAKE_CACHE_PATCH_VERSION:INTERNAL=1\n//A comment\nGREETING:STRING='grüß '\n"
    );
    scratch
        .write("source/CMakeLists.txt", "cmake_minimum_required(VERSION 3.20)\nproject(p NONE)\nif(GREETING STREQUAL \"grüß \")\nendif()\n")
        .write("build/CMakeCache.txt", spoil(cache))
        .write("build/CMakeFiles/TargetDirectories.txt", "")
        .write("build/CMakeFiles/3.25.1/CMakeSystem.cmake", "set(CMAKE_SYSTEM_LOADED 1)\n");
    scratch
}

/// As it is, with CRLF, with a byte-order mark, and with a stray byte in a comment.
const SPOILERS: [fn(String) -> Vec<u8>; 4] = [
    String::into_bytes,
    |text| text.replace('\n', "\r\n").into_bytes(),
    |text| format!("\u{FEFF}{text}").into_bytes(),
    |text| {
        let (before, after) = text.split_once("comment").unwrap();
        [before.as_bytes(), b"\xFF", after.as_bytes()].concat()
    },
];

#[test]
fn caches_and_presets_read_the_same_in_any_encoding() {
    let presets = "{\"version\": 3,\n\"configurePresets\": [{\"name\": \"a\", \"description\": \"A comment\",\n\
                   \"cacheVariables\": {\"GREETING\": \"grüß \"}}]}\n";
    for spoil in SPOILERS {
        let scratch = configured(spoil);
        scratch.write("source/CMakePresets.json", spoil(presets.into()));
        assert_eq!(json_rows(&scratch, &["-B", "build", "source"])[0]["verdict"], "true");
        assert_eq!(json_rows(&scratch, &["--preset", "a", "source"])[0]["verdict"], "true");
    }
}

#[test]
fn a_build_folder_that_cannot_be_used_is_an_error() {
    let scratch = configured(String::into_bytes);
    let fold = |build, source| scratch.run(&["fold", "-B", build, source]).exits(2);
    fold("nowhere", "source").says("nowhere: there is no such build folder");
    fold("source", "source").says("it has no CMakeCache.txt");
    scratch
        .write("other/CMakeLists.txt", "")
        .write("copy/CMakeCache.txt", scratch.read("build/CMakeCache.txt"));
    fold("build", "other").says("it is a build of other sources");
    fold("copy", "source").says("moved or copied");
    std::fs::remove_file(scratch.path("build/CMakeFiles/TargetDirectories.txt")).unwrap();
    fold("build", "source").says("its configure has not finished");
}

#[test]
fn a_preset_that_cannot_be_used_is_an_error() {
    let scratch = copy_of(PROJECT);
    let fold = |name| scratch.run(&["fold", "--preset", name]).exits(2);
    fold("loud").says("there is no configure preset `loud`; it has plain, tools");
    let user = |presets: &str| {
        scratch.write("CMakeUserPresets.json", format!("{{\"configurePresets\":\n[{presets}]}}"))
    };
    user(r#"{"name": "a", "inherits": "b"}, {"name": "b", "inherits": "a"}"#);
    fold("a").says("inherits without end");
    user(r#"{"name": "a", "inherits": "gone"}"#);
    fold("a").says("`gone`, which does not exist");
    user("{oops}");
    fold("a").says("CMakeUserPresets.json:2:");
}

#[test]
fn endless_and_unreadable_loads_end_in_unknown() {
    for load in [
        "include(CMakeLists.txt)\ninclude(CMakeLists.txt)",
        "include($ENV{FILE})",
        "add_subdirectory(gone)",
    ] {
        let scratch = Scratch::new();
        scratch.write(
            "CMakeLists.txt",
            format!("option(FAST \"\" ON)\nset(a 1)\n{load}\nif(a)\nendif()\n"),
        );
        assert_eq!(json_rows(&scratch, &LINUX)[0]["verdict"], "unknown", "{load}");
    }
}

#[test]
fn a_module_that_unread_code_could_load_again_has_no_verdict() {
    for (load, verdict) in [("", "true"), ("include($ENV{FILE})", "unknown")] {
        let scratch = Scratch::new();
        scratch
            .write("CMakeLists.txt", format!("set(fast ON)\ninclude(mode.cmake)\n{load}\n"))
            .write("mode.cmake", "if(fast)\nendif()\n");
        assert_eq!(json_rows(&scratch, &LINUX)[0]["verdict"], verdict, "{load}");
    }
}

#[test]
fn a_file_that_ctest_writes_anew_is_not_read_from_the_disk() {
    let scratch = configured(String::into_bytes);
    let script = "include(CTest)\nfile(READ ${CMAKE_BINARY_DIR}/DartConfiguration.tcl text)\n\
                  if(text STREQUAL \"edited\")\nendif()\n";
    scratch.write("source/CMakeLists.txt", script).write("build/DartConfiguration.tcl", "edited");
    assert_eq!(json_rows(&scratch, &["-B", "build", "source"])[0]["verdict"], "unknown");
}
