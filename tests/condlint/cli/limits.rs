//! Scripts that are meant to exhaust time, memory or the stack.

use super::BUGGY;
use crate::support::{Ran, Scratch};

const DEPTH: usize = 100_000;

fn nested(open: &str, inside: &str, close: &str) -> String {
    open.repeat(DEPTH) + inside + &close.repeat(DEPTH)
}

/// Runs with a gigabyte of address space. The time limit only keeps a hang from stalling the tests.
fn bounded(name: &str, script: &str, arguments: &str) -> Ran {
    let project = Scratch::new();
    project.write(name, script);
    project.shell(&format!("ulimit -v 1000000; exec timeout 300 $0 {arguments} {name}"))
}

#[test]
fn deep_nesting_is_refused() {
    let scripts = [
        ("a.cmake", nested("if(A)\n", "", "endif()\n")),
        ("a.cmake", format!("if({})\nendif()\n", nested("(", "A", ")"))),
        ("a.mk", nested("ifdef A\n", "", "endif\n")),
        ("a.tcl", nested("if {$a} {\n", "", "}\n")),
        ("a.tcl", format!("set a {}\n", nested("[list ", "", "]"))),
    ];
    for (name, script) in scripts {
        for command in ["check", "format", "fold"] {
            bounded(name, &script, command).exits(2).says(&format!("error: {name}:")).says("256");
        }
    }
}

#[test]
fn deep_values_end_without_a_crash() {
    let scripts = [
        ("a.cmake", format!("if({})\nendif()\n", nested("${", "A", "}"))),
        ("a.cmake", format!("if({})\nendif()\n", nested("NOT ", "A", ""))),
        ("a.cmake", format!("math(EXPR a \"{}\")\n", nested("(", "1", ")"))),
        ("a.cmake", format!("if(a MATCHES \"{}\")\nendif()\n", nested("(", "a", ")"))),
        ("a.mk", format!("ifeq ({},a)\nendif\n", nested("$(strip ", "a", ")"))),
        ("a.tcl", format!("if {{{}}} {{}}\n", nested("(", "1", ")"))),
        ("a.tcl", format!("if {{{}}} {{}}\n", nested("!", "1", ""))),
        ("a.tcl", format!("if {{{}}} {{}}\n", nested("$a + ", "1", ""))),
    ];
    for (name, script) in scripts {
        for command in ["check --select all", "format", "fold --closed"] {
            let ran = bounded(name, &script, command);
            let is_orderly = (0..=2).contains(&ran.code) && !ran.stderr.contains("bug in condlint");
            assert!(is_orderly, "{command} on {}: {} {}", &script[..40], ran.code, ran.stderr);
        }
    }
}

#[test]
fn past_a_budget_the_verdict_is_unknown() {
    let doubling =
        |first: &str, step: &str, test: &str| format!("{first}\n{}{test}\n", step.repeat(200));
    let scripts = [
        ("a.cmake", "set(n 0)\nforeach(i RANGE 2000000000)\nmath(EXPR n \"${n} + ${i} % 7\")\nendforeach()\nif(n EQUAL 5)\nendif()\n".into()),
        ("a.cmake", doubling("set(a xx)", "set(a \"${a}${a}\")\n", "string(LENGTH \"${a}\" n)\nif(n EQUAL 5)\nendif()")),
        ("a.mk", doubling("override a := x y", "override a := $(a) $(a)\n", "ifeq ($(words $(a)),5)\nendif")),
        ("a.tcl", doubling("set a xx", "append a $a\n", "if {[string length $a] == 5} {}")),
        ("a.tcl", "set n 0\nfor {set i 0} {$i < 2000000000} {incr i} {incr n $i}\nif {$n == 5} {}\n".into()),
    ];
    for (name, script) in scripts {
        let rows = bounded(name, &script, "fold --closed --output-format json").exits(0).rows();
        assert_eq!(rows.last().unwrap()["verdict"], "unknown", "{}", &script[..40]);
    }
}

#[test]
fn recursion_and_explosions_end() {
    let a = "a".repeat(60);
    let laughs: String = (0..60).map(|n| format!("v{n} = $(v{0})$(v{0})\n", n + 1)).collect();
    let scripts = [
        ("a.cmake", "macro(m)\nm()\nm()\nendmacro()\nm()\nif(A)\nendif()\n".into()),
        ("a.cmake", "function(f)\nf()\nf()\nendfunction()\nf()\nif(A)\nendif()\n".into()),
        (
            "a.cmake",
            "include(a.cmake)\ninclude(${CMAKE_CURRENT_LIST_FILE})\nif(A)\nendif()\n".into(),
        ),
        ("a.cmake", format!("if(\"{a}\" MATCHES \"^(a+)+(a|aa)+(a+)+b\")\nendif()\n")),
        ("a.mk", "a = $(b)\nb = $(a)\nifeq ($(a),1)\nendif\n".into()),
        ("a.mk", "f = $(call f)$(call f)\nifeq ($(call f),1)\nendif\n".into()),
        ("a.mk", "f = $(eval $(value f))\n$(f)\ninclude a.mk a.mk\nifdef A\nendif\n".into()),
        ("a.mk", format!("{laughs}ifeq ($(v0),1)\nendif\n")),
        ("a.tcl", "proc f {} {f; f}\nf\nif {$a} {}\n".into()),
        ("a.tcl", "if {2**2**40 > 1} {}\nif {1 << 2000000000} {}\n".into()),
        ("a.tcl", "if {[string repeat x 2000000000] eq [lrepeat 2000000000 x]} {}\n".into()),
        ("a.tcl", format!("if {{[string match {}b {a}]}} {{}}\n", "*a".repeat(25))),
    ];
    for (name, script) in scripts {
        for command in ["check --select all", "fold --closed"] {
            let ran = bounded(name, &script, command);
            assert!(
                (0..=1).contains(&ran.code),
                "{command} on {script}: {} {}",
                ran.code,
                ran.stderr
            );
        }
    }
}

#[test]
fn a_file_past_the_size_limit_is_refused_unread() {
    let project = Scratch::new();
    project.write("b.cmake", BUGGY);
    std::fs::File::create(project.path("a.cmake")).unwrap().set_len(1 << 32).unwrap();
    project.run(&[]).exits(2).says("a.cmake: the file is larger than the limit").says("1 warning");
}

#[test]
fn little_address_space_means_fewer_threads() {
    let project = Scratch::new();
    for number in 0..32 {
        project.write(format!("{number}.cmake"), BUGGY);
    }
    project.shell("ulimit -v 60000; exec $0 --jobs 32").exits(1).says("Checked 32 files");
}

#[test]
fn running_out_of_memory_is_an_error_that_names_the_file() {
    let project = Scratch::new();
    let script = super::FLAT.repeat(400_000);
    project.write("a.cmake", &script);
    project.shell("ulimit -v 60000; exec $0 format").exits(2).says("a.cmake: out of memory");
    assert!(project.read("a.cmake") == script.as_bytes());
}

#[test]
fn suspects_past_the_searches_are_dropped() {
    let reported = |suspects: usize| {
        let project = Scratch::new();
        let line = |number| format!("if {{[info exists $::env(KILN{number})]}} {{puts a}}\n");
        project.write("a.tcl", (0..suspects).map(line).collect::<String>());
        project.run(&["--output-format", "json"]).exits(1).rows().len()
    };
    assert_eq!(reported(500), 500);
    assert!((64..2000).contains(&reported(2000)));
}
