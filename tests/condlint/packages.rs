//! Each way to install gives a program that runs outside the checkout.

use std::process::Command;

use crate::support::{Ran, Scratch, checkout};

const BUGGY: &str = "if(ENV{CI})\nendif()\n";

/// An empty folder, beside `source`: a repository with the checkout's files as they are now.
fn beside_source() -> Scratch {
    let scratch = Scratch::new();
    let mut git = Command::new("git");
    git.args(["ls-files", "-z", "--cached", "--others", "--exclude-standard"]);
    let listed = Ran::of(git.current_dir(checkout("")), b"").exits(0).stdout;
    for name in listed.split('\0').filter(|name| checkout(name).is_file()) {
        scratch.write(format!("source/{name}"), std::fs::read(checkout(name)).unwrap());
    }
    shell(&scratch, "cd source && git init -q && git add -A && git commit -qm all && git tag v0.1")
        .exits(0);
    scratch
}

/// The builds share their dependencies and are not optimised, which packaging does not depend on.
fn shell(scratch: &Scratch, line: &str) -> Ran {
    let mut command = scratch.command("sh");
    command.args(["-ec", line]).envs([
        ("CARGO_TARGET_DIR", concat!(env!("CARGO_TARGET_TMPDIR"), "/packages")),
        ("CARGO_PROFILE_RELEASE_OPT_LEVEL", "0"),
        ("CARGO_PROFILE_RELEASE_LTO", "off"),
        ("GIT_AUTHOR_NAME", "test"),
        ("GIT_AUTHOR_EMAIL", "test@example.invalid"),
        ("GIT_COMMITTER_NAME", "test"),
        ("GIT_COMMITTER_EMAIL", "test@example.invalid"),
    ]);
    // Every build leaves its program at the same path, so they take turns.
    static TURN: std::sync::Mutex<()> = std::sync::Mutex::new(());
    let _turn = TURN.lock().unwrap_or_else(std::sync::PoisonError::into_inner);
    Ran::of(command.env("PRE_COMMIT_HOME", scratch.path("cache")), b"")
}

fn assert_works_alone(scratch: &Scratch, program: &str) {
    std::fs::remove_dir_all(scratch.path("source")).unwrap();
    scratch.write("project/a.cmake", BUGGY);
    let run = |arguments: &str| scratch.shell(&format!("{program} {arguments}"));
    assert!(run("project").exits(1).stdout.contains("cmake/env-always-false"));
    assert!(run("explain cmake/env-always-false").exits(0).stdout.contains("## Why"));
    run("--fix --unsafe-fixes project").exits(0);
    assert_eq!(scratch.read("project/a.cmake"), b"if(DEFINED ENV{CI})\nendif()\n");
    let lists = "cmake_minimum_required(VERSION 3.20)\nproject(P NONE)\nif(WIN32)\nendif()\n";
    scratch.write("project/CMakeLists.txt", lists);
    let folded = run("fold --platform linux-gcc --output-format json project/CMakeLists.txt");
    assert_eq!(folded.exits(0).rows()[0]["verdict"], "false");
}

#[test]
#[ignore = "needs git and the registry, and builds the program"]
fn cargo_installs_from_git() {
    let scratch = beside_source();
    shell(
        &scratch,
        "cargo install --locked --git \"file://$PWD/source\" --root installed condlint",
    )
    .exits(0);
    assert_works_alone(&scratch, "installed/bin/condlint");
}

#[test]
#[ignore = "needs git and the registry, and builds the program"]
fn the_packaged_crate_installs() {
    let scratch = beside_source();
    let steps = "(cd source && cargo package --locked --no-verify --target-dir ../out)
        tar xf out/package/condlint-*.crate
        cargo install --locked --path condlint-* --root installed
        rm -r condlint-* out";
    shell(&scratch, steps).exits(0);
    assert_works_alone(&scratch, "installed/bin/condlint");
}

#[test]
#[ignore = "needs git, maturin and Python, and builds the program"]
fn the_wheel_installs() {
    let scratch = beside_source();
    let steps = "(cd source && maturin build --release --locked --out ../wheels)
        python3 -m venv venv
        venv/bin/pip install --no-index wheels/*.whl";
    shell(&scratch, steps).exits(0);
    assert_works_alone(&scratch, "venv/bin/condlint");
}

#[test]
#[ignore = "needs git and pre-commit, and builds the program"]
fn pre_commit_refuses_mends_and_accepts() {
    let scratch = beside_source();
    let configure = |hook: &str| {
        let url = format!("file://{}", scratch.path("source").display());
        let config = format!("repos:\n- repo: {url}\n  rev: v0.1\n  hooks:\n  - {hook}\n");
        scratch.write("project/.pre-commit-config.yaml", config);
    };
    let in_project = |line: &str| shell(&scratch, &format!("cd project; {line}"));
    let commit = || in_project("git add -A; git commit -m change");
    scratch.write("project/condlint.toml", "exclude = [\"vendor/\"]\n");
    scratch.write("project/vendor/old.cmake", BUGGY).write("project/a.cmake", BUGGY);

    configure("id: condlint");
    in_project("git init -q; pre-commit install").exits(0);
    let refused = commit().exits(1).says("a.cmake:1:4");
    assert!(!refused.stderr.contains("old.cmake"));

    configure("{id: condlint-fix, args: [--unsafe-fixes]}");
    commit().exits(1).says("files were modified");
    assert_eq!(scratch.read("project/a.cmake"), b"if(DEFINED ENV{CI})\nendif()\n");
    assert_eq!(scratch.read("project/vendor/old.cmake"), BUGGY.as_bytes());
    commit().exits(0).says("Passed");

    configure("id: condlint-format");
    add_unformatted_files(&scratch);
    // Left to itself, the formatter would take so many flat files for the house style.
    let indented = "[make.style]\nblocks = \"indented\"\n";
    scratch.write("project/condlint.toml", format!("exclude = [\"vendor/\"]\n{indented}"));
    scratch.shell("cd project && $0 format --check").exits(1).says("Would reformat 18 of 19 files");
    commit().exits(1).says("files were modified");
    scratch.shell("cd project && $0 format --check").exits(0);
    commit().exits(0).says("Passed");
}

/// One file for each way in which condlint knows its own.
fn add_unformatted_files(scratch: &Scratch) {
    let kinds = [
        ("CMakeLists.txt b.cmake", "if(A)\nmessage(a)\nendif()\n"),
        (
            "Makefile makefile GNUmakefile Kbuild Makefile.local c.mk c.make c.mak",
            "ifdef A\nX = 1\nendif\n",
        ),
        ("rules", "#!/usr/bin/make -f\nifdef A\nX = 1\nendif\n"),
        ("d.tcl d.tm d.itcl d.exp d.sdc d.xdc", "if {$a} {\nputs a\n}\n"),
        ("tool", "#!/usr/bin/env tclsh\nif {$a} {\nputs a\n}\n"),
    ];
    for (names, script) in kinds {
        for name in names.split(' ') {
            scratch.write(format!("project/src/{name}"), script);
        }
    }
}
