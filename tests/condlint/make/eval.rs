//! What `eval` shows for each kind of condition.

use crate::support::Scratch;

#[test]
fn each_kind_of_condition_is_reduced() {
    for (condition, step, verdict) in [
        ("( a,a)", r#"make compares " a" with "a""#, "false"),
        ("ifneq ($(X),on)", r#"$(X) is "on ""#, "true"),
        ("ifdef X", r#"X is "on ", from -D"#, "true"),
        ("$(if $(X),,b)", "$(if on ,,b)", "true"),
        ("$(filter off,$(X))", r#"$(filter off,$(X)) is """#, "false"),
        ("ifeq ($(Y),)", "$(Y) is unknown", "unknown"),
        ("$(subst a,b)", "make stops here", "error"),
        ("ifeq (a", "there is no comma", "error"),
    ] {
        let ran = Scratch::new().run(&["eval", "--lang", "make", "-D", "X=on ", condition]);
        assert!(ran.stdout.contains(step), "{condition}:\n{}", ran.stdout);
        assert_eq!(ran.stdout.lines().last(), Some(verdict), "{condition}");
    }
}

#[test]
fn other_text_is_refused() {
    Scratch::new().run(&["eval", "--lang", "make", "ifeq(a,a)"]).exits(2).says("a blank and");
}

/// In each of these make finds `X` set, by a way that the evaluator does not follow.
#[test]
fn what_is_not_followed_gets_no_verdict() {
    const RECIPE: &str = "\t@echo $(if $(X),set)\n";
    for (script, defines) in [
        (format!("all:\n\t@: $(call eval,X := 1)\n{RECIPE}"), &[][..]),
        (format!("all:\n\t@: # $(eval X := 1)\n{RECIPE}"), &[]),
        (format!(".SECONDEXPANSION:\nall: $$(eval X=1)\n{RECIPE}"), &[]),
        (format!("LINE = all: X = 1\n$(LINE)\nall:\n{RECIPE}"), &[]),
        (format!("RULE = a:\nall: a\n{RECIPE}$(RULE) ; @: $(eval X := 1)\n"), &[]),
        (format!("GNUMAKEFLAGS += X=1\nall:\n{RECIPE}"), &[]),
        (format!("all:\n\t@: $(Y)\n{RECIPE}"), &["-D", "Y=$(eval X=1)"]),
        ("SHELL = $(eval X=1)/bin/sh\nY := $(shell :)\nifdef X\nendif\n".into(), &[]),
        ("all: ; @:\n\tX = 1\nifdef X\nendif\n".into(), &["-D", ".RECIPEPREFIX=+"]),
        ("ifdef X\nendif\n".into(), &["-D", "MAKEFILES=sets-x.mk"]),
        ("ifdef X\nendif\n".into(), &["-D", "X:=1"]),
    ] {
        let scratch = Scratch::new();
        scratch.write("Makefile", &script);
        let fold = ["fold", "--closed", "--output-format", "json", "Makefile"];
        let rows = scratch.run(&[&fold, defines].concat()).rows();
        assert!(rows.iter().all(|row| row["verdict"] == "unknown"), "{script}");
    }
}
