//! `fold --platform` and `--why` on a project of several makefiles.

use serde_json::Value;

use crate::support::{Ran, Scratch};

/// The first line of a test's branch prints `@FILE:LINE`, so a real run shows which tests held.
const FILES: [(&str, &str); 5] = [
    (
        "Makefile",
        "ROOT := $(dir $(lastword $(MAKEFILE_LIST)))
SYSTEM := $(shell sh -c 'uname -s 2>/dev/null || echo not')
-include local.mk
include $(ROOT)mk/$(shell uname | tr A-Z a-z).mk $(wildcard parts/*/part.mk)
ifeq ($(SYSTEM) $(LIBS),Linux -lrt -lz)
$(info @Makefile:5)
endif
ifeq ($(origin CC)$(OS)$(MAKECMDGOALS),default)
$(info @Makefile:8)
endif
PROBE := $(shell echo maybe)
ifeq ($(PROBE),yes)
$(info @Makefile:12)
endif
-include made.mk
ifdef MADE
$(info @Makefile:16)
endif
all: ; @:
made.mk: ; @:
.DEFAULT_GOAL = all
",
    ),
    ("mk/linux.mk", "LIBS := -lrt\n"),
    ("mk/darwin.mk", "ifdef ANY\nendif\n"),
    (
        "parts/zip/part.mk",
        "ifneq ($(ZIP),no)
$(info @parts/zip/part.mk:1)
LIBS += -lz
endif
ifeq ($(lastword $(MAKEFILE_LIST)),parts/zip/part.mk)
$(info @parts/zip/part.mk:5)
endif
",
    ),
    (".git/HEAD", ""),
];

fn project() -> Scratch {
    let scratch = Scratch::new();
    for (name, text) in FILES {
        scratch.write(name, text);
    }
    scratch
}

fn fold(scratch: &Scratch, platform: &str, more: &[&str]) -> Vec<Value> {
    let fold = ["fold", "--platform", platform, "--output-format", "json"];
    scratch.run(&[&fold, more].concat()).rows()
}

fn column<'a>(rows: &'a [Value], name: &str) -> Vec<&'a str> {
    rows.iter().map(|row| row[name].as_str().unwrap()).collect()
}

#[test]
fn includes_are_followed_and_the_machine_stays_unknown() {
    let scratch = project();
    let rows = fold(&scratch, "linux-gcc", &[]);
    let verdicts = ["true", "true", "unknown", "unknown", "unknown", "true", "true"];
    assert_eq!(column(&rows, "verdict"), verdicts);
    assert_eq!(rows[2]["waits_for"][0], "PROBE");
    assert_eq!(rows[3]["waits_for"][1], "whatever Makefile:15 sets");
    assert_eq!(fold(&scratch, "linux-gcc", &["parts/zip/part.mk"]), rows[5..]);
    assert_eq!(fold(&scratch, "linux-gcc", &["-D", "ZIP=no"])[0]["verdict"], "false");
    assert_eq!(fold(&scratch, "macos-clang", &["mk/darwin.mk"])[0]["verdict"], "false");
}

#[test]
fn windows_has_its_variable_and_no_uname() {
    let scratch = Scratch::new();
    scratch
        .write("Makefile", "ifeq ($(OS),Windows_NT)\nendif\nifeq ($(shell uname),Linux)\nendif\n");
    assert_eq!(column(&fold(&scratch, "windows-msvc", &[]), "verdict"), ["true", "unknown"]);
}

#[test]
fn why_lists_the_assignments_of_every_file() {
    let rows = fold(&project(), "linux-gcc", &["-D", "ZIP=no", "--why", "LIBS"]);
    assert_eq!(column(&rows, "path"), ["mk/linux.mk", "parts/zip/part.mk"]);
    assert_eq!((&rows[0]["runs"], &rows[0]["value"]), (&true.into(), &"\"-lrt\"".into()));
    assert_eq!(rows[1]["runs"], false);
    assert_eq!(rows[1]["conditions"][0]["reasons"][0], "ZIP is \"no\", from -D");
}

#[test]
fn files_that_include_each_other_end() {
    let scratch = Scratch::new();
    scratch
        .write("Makefile", "include a.mk\nifdef X\nendif\n")
        .write("a.mk", "include a.mk a.mk\n");
    assert_eq!(column(&fold(&scratch, "linux-gcc", &[]), "verdict"), ["unknown"]);
}

#[test]
#[ignore = "needs make"]
#[cfg(target_os = "linux")]
fn verdicts_hold_in_a_real_run() {
    for program in super::makes() {
        for define in ["ZIP=yes", "ZIP=no"] {
            let scratch = project();
            let rows = fold(&scratch, "linux-gcc", &["-D", define]);
            let mut command = scratch.command(&program);
            command.env_clear().env("PATH", std::env::var_os("PATH").unwrap()).arg(define);
            let printed = Ran::of(&mut command, b"").exits(0).stdout;
            let decided: Vec<_> = rows.iter().filter(|row| row["verdict"] != "unknown").collect();
            assert_eq!(decided.len(), 4);
            for row in decided {
                let mark = format!("@{}:{}\n", row["path"].as_str().unwrap(), row["line"]);
                assert_eq!(printed.contains(&mark), row["verdict"] == "true", "{row}");
            }
        }
    }
}
