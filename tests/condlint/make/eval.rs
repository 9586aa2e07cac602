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
