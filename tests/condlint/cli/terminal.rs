//! What differs on a terminal.

use super::{BUGGY, FLAT};
use crate::support::Scratch;

const ESCAPE: char = '\u{1b}';

/// What a terminal receives from a line of `sh`.
fn on_terminal(project: &Scratch, line: &str) -> String {
    project.shell(&format!("env -u CI TERM=xterm script -qec \"{line}\" /dev/null")).stdout
}

#[test]
fn a_pipe_gets_colour_only_when_asked() {
    let project = Scratch::new();
    project.write("a.cmake", BUGGY);
    let plain = project.run(&[]);
    assert!(!plain.stdout.contains(ESCAPE) && !plain.stderr.contains(ESCAPE));
    assert!(project.run(&["--color", "always"]).stdout.contains(ESCAPE));
    assert!(
        !project.run(&["--color", "always", "--output-format", "json"]).stdout.contains(ESCAPE)
    );
    assert_eq!(project.run(&["--quiet"]).exits(1).stderr, "");
}

#[test]
#[ignore = "needs script"]
fn a_terminal_gets_colour_unless_it_is_turned_off() {
    let project = Scratch::new();
    project.write("a.cmake", BUGGY);
    assert!(on_terminal(&project, "$0").contains(ESCAPE));
    for line in ["NO_COLOR=1 $0", "$0 --color never"] {
        let shown = on_terminal(&project, line);
        assert!(shown.contains("a.cmake:1:4") && !shown.contains(ESCAPE), "{shown}");
    }
}

#[test]
#[ignore = "needs script"]
fn a_diff_on_a_terminal_cannot_drive_it() {
    let project = Scratch::new();
    project.write("a.cmake", format!("# {ESCAPE}[2J\n{FLAT}"));
    let shown = on_terminal(&project, "$0 --diff --color never");
    assert!(shown.contains("# \u{241b}[2J") && !shown.contains(ESCAPE), "{shown}");
    assert!(on_terminal(&project, "$0 --diff").contains("\u{1b}[32m+  message(a)"));
}

#[test]
fn clicolor_force_colours_a_pipe_unless_it_is_zero() {
    let project = Scratch::new();
    project.write("a.cmake", FLAT);
    assert!(project.shell("CLICOLOR_FORCE=1 $0 --diff").stdout.contains(ESCAPE));
    assert!(!project.shell("CLICOLOR_FORCE=0 $0 --diff").exits(1).stdout.contains(ESCAPE));
}
