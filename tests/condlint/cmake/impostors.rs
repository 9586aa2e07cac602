//! Files that are named like CMake scripts, and that CMake cannot read.

use crate::support::Scratch;

#[test]
fn templates_generated_files_and_prose_are_skipped() {
    let files = [
        ("KiteConfig.cmake", "@PACKAGE_INIT@\nif(ENV{A})\nendif()\n", "a template"),
        ("kite.in.cmake", "if(ENV{A})\nendif()\n", "a template"),
        ("options.cmake", "#cmakedefine HAVE_KITE\n", "a template"),
        ("kite.pc.cmake", "prefix=/usr\n", "a template"),
        ("cmake_install.cmake", "# Install script for directory: /src\nif(\n", "generated"),
        ("README.cmake", "To build with CMake,\nset the path first.\n", "not a CMake script"),
    ];
    for (name, text, reason) in files {
        let project = Scratch::new();
        project.write(name, text).run(&["--verbose", name]).exits(0).says(reason);
    }
}

#[test]
fn scripts_that_resemble_them_are_linted() {
    let files = [
        ("writes.cmake", "file(WRITE a.h \"\n#cmakedefine A\n@B@\")\nif(ENV{A})\nendif()\n"),
        ("tools.py.cmake", "if(ENV{A})\nendif()\n"),
        ("arm.toolchain.cmake", "set (A\n  b\n"),
        ("broken.cmake", "project(a)\nmessage one\nmessage two\n"),
    ];
    for (name, text) in files {
        Scratch::new().write(name, text).run(&[name]).exits(1).says("Checked 1 file");
    }
}
