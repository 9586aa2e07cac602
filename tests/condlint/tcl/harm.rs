//! Scripts that `format` and the fixes must leave as they are.

use crate::support::Scratch;

#[track_caller]
fn is_left_alone(name: &str, text: &str, arguments: &[&str]) {
    let scratch = Scratch::new();
    scratch.write(name, text);
    let ran = scratch.run(arguments);
    assert_ne!(ran.code, 2, "{text}\n{}", ran.stderr);
    assert_eq!(String::from_utf8_lossy(&scratch.read(name)), text);
}

#[test]
fn what_may_be_data_is_not_formatted() {
    for text in [
        "after 0 {\nputs a\n}\nafter cancel {\nputs a\n}\n",
        "puts a\nexit\n    data\n",
        "proc main {} {read [open [info script]]; exit}\nmain\n    data\n",
        "namespace eval a {proc test args {}}\nnamespace import a::*\ntest t T {\none\n  two\n} x\n",
        "namespace eval a {proc time args {}}\nnamespace path a\ntime {\none\n  two\n}\n",
        "proc expect_user args {}\nexpect_user a {\none\n  two\n}\n",
        "switch -regexp -match m \"# a\" {\n    # {puts \"one\n          two\"}\n}\n",
        "switch $mode \"#\" {\n    # {puts \"one\n          two\"}\n}\n",
        "with_lock {\nif {$a} {\nputs a\n}\n}\n",
    ] {
        is_left_alone("a.tcl", text, &["format"]);
    }
}

#[test]
fn a_file_that_only_has_the_suffix_is_not_formatted() {
    for (name, text) in [
        ("a.exp", "#!/usr/bin/env python3\nfor x in [1, 2]:\n    print(x)\n"),
        ("a.tcl", "#!/bin/sh\nfor x in 1 2; do\n    echo $x\ndone\n"),
        ("a.exp", "Usage: tool\n\nCommands:\n    set KEY VAL  write a value\n"),
        ("a.tm", "KPL/MK\n\\begindata\n   KERNELS = (\n      a.bsp\n   )\n"),
    ] {
        is_left_alone(name, text, &["format"]);
    }
}

#[test]
fn a_fix_that_could_change_the_script_is_not_safe() {
    for text in [
        "proc f {{t {1 > 2}}} {}\nset t 0\ninfo default f t t\nif $t {puts a}\n",
        "if 1=={a} {puts a}\n",
        "render {if {$a == \"b\"} {puts a}}\n",
        "exit\nif {$a == \"b\"} {puts a}\n",
    ] {
        is_left_alone("a.tcl", text, &["--fix", "--no-format", "--select", "all"]);
    }
}

#[test]
fn a_harmless_condition_is_braced_on_request() {
    let scratch = Scratch::new();
    scratch.write("a.tcl", "if ![info exists a] {}\n");
    assert!(scratch.places(&[]).is_empty());
    scratch.run(&["--fix", "--extend-select", "unbraced-expr"]).exits(0);
    assert_eq!(scratch.read("a.tcl"), b"if {![info exists a]} {}\n");
}

#[test]
fn a_slip_with_two_readings_is_not_repaired() {
    for text in [
        "set file a\nif {$kind eq file} {}\n",
        "set LIMIT 3\nproc f {n} {if {$n == LIMIT} {}}\n",
        "puts [expr {($a == true) + 1}]\n",
        "if \"{$name} eq {root}\" {}\n",
        "set test {$size > 1}\nif ${test} {}\n",
        "proc check {test} {if !($test) {error no}}\n",
        "if {($flags & 0xF0) == \"0x10\"} {}\n",
        "if {[string equal -length 2 >= $text]} {}\n",
        "if {![llength $items > 1]} {}\n",
        "if {$month == 08} {}\n",
        "if {$ready & $count == 0} {}\n",
        "if {$count == 1 | $ready} {}\n",
        "if {$x > 1 < 5} {}\n",
        "while {$line = [gets $file]} {}\n",
        "if {$a =!$b} {}\n",
        "puts {a}b\n",
    ] {
        is_left_alone(
            "a.tcl",
            text,
            &["--fix", "--unsafe-fixes", "--no-format", "--extend-select", "unbraced-expr"],
        );
    }
}

#[test]
fn a_repair_takes_the_one_plausible_reading() {
    for (before, after) in [
        ("$key eq key", "$key eq \"key\""),
        ("$key =! 1", "$key != 1"),
        ("$key eq 08", "$key eq \"08\""),
    ] {
        let scratch = Scratch::new();
        scratch.write("a.tcl", format!("foreach key $keys {{if {{{before}}} {{}}}}\n"));
        scratch.run(&["--fix", "--unsafe-fixes"]).exits(0);
        assert_eq!(
            scratch.read("a.tcl"),
            format!("foreach key $keys {{if {{{after}}} {{}}}}\n").as_bytes()
        );
    }
}
