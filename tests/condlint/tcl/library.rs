//! Formats a copy of Tcl's own library, and runs Tcl on that copy.

use std::fs;
use std::path::Path;

use super::{interpreters, run_in};
use crate::support::{Ran, Scratch, files_under};

const EXERCISE: &str = r#"
tcl::tm::path remove {*}[tcl::tm::path list]
tcl::tm::path add {*}[glob -types d [file join [info library] modules *]]
package require http
package require msgcat
package require opt

foreach seconds {0 86399 951782400 1700000000 -1000000000} {
    foreach locale {en_US de fr ja} {
        puts [clock format $seconds -gmt 1 -locale $locale -format {%c|%A %B %j %U %V %G|%EY}]
    }
    puts [clock add $seconds 1 month 3 days -gmt 1]
    puts [clock format $seconds -timezone EST5EDT4,M3.2.0,M11.1.0]
}
puts [clock scan {2024-02-29 12:30} -format {%Y-%m-%d %H:%M} -gmt 1]
puts [clock scan {next monday} -base 0 -gmt 1]
puts [catch {clock scan never -format %Y -gmt 1} message]$message

puts [http::formatQuery name {a b&c} path /x/y]
puts [http::CharsetToEncoding ISO-8859-2]
puts [http::config -urlencoding]
foreach url {{http://host/a b} http://host/%zz gopher://host/} {
    puts [catch {http::geturl $url} message]$message
}

msgcat::mclocale de_CH
msgcat::mcmset de {Yes Ja {%d files} {%d Dateien}}
puts [list [msgcat::mc Yes] [msgcat::mc {%d files} 3] [msgcat::mcpreferences]]

tcl::OptProc greet {{-loud} {name world {whom to greet}}} {list $loud $name}
puts [greet -loud you]
array set sizes {small 1 large 20}
parray sizes
puts [tcl_endOfWord {two words} 0]

puts stderr [info body msgcat::mc][info body http::geturl][info body parray]
"#;

fn copy(scratch: &Scratch, from: &Path, to: &str) {
    for file in files_under(from).into_iter().filter(|file| file.is_file()) {
        let relative = file.strip_prefix(from).unwrap();
        scratch.write(Path::new(to).join(relative), fs::read(&file).unwrap());
    }
}

#[test]
#[ignore = "needs tclsh"]
fn the_formatted_library_does_the_same() {
    interpreters().iter().for_each(|tclsh| compare_library(tclsh));
}

fn compare_library(tclsh: &str) {
    let scratch = Scratch::new();
    let ask = "puts [info library]\n\
        foreach name {http msgcat} {
            puts [lindex [package ifneeded $name [package require $name]] end]
        }";
    let places = run_in(tclsh, &scratch, ask).exits(0).stdout;
    let mut places = places.lines().map(Path::new);
    copy(&scratch, places.next().unwrap(), "library");
    for (index, module) in places.enumerate() {
        let folder = Path::new("library/modules").join(index.to_string());
        scratch.write(folder.join(module.file_name().unwrap()), fs::read(module).unwrap());
    }
    scratch.write("exercise.txt", EXERCISE);
    let exercise = || {
        let mut command = scratch.command(tclsh);
        Ran::of(command.env("TCL_LIBRARY", scratch.path("library")).arg("exercise.txt"), b"")
            .exits(0)
    };

    let before = exercise();
    scratch.write("condlint.toml", "[tcl]\nindent = 3\n");
    scratch.run(&["format", "library"]).exits(0);
    let after = exercise();
    assert_eq!(before.stdout, after.stdout);
    assert_ne!(before.stderr, after.stderr, "the procedures that ran are not the formatted ones");
    scratch.run(&["format", "--check", "library"]).exits(0);
}
