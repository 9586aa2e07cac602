//! `condlint server`. The features are tested through real clients, in tests/editors; here are the
//! protocol's corners.

mod editor;

use serde_json::{Value, json};

use self::editor::{Editor, position};
use crate::support::{BINARY, Ran, Scratch, checkout};

const BUGGY: &str = "if(ENV{CI})\nendif()\n";
const ENV_RULE: &str = "cmake/env-always-false";

fn codes(diagnostics: &[Value]) -> Vec<&str> {
    diagnostics.iter().filter_map(|diagnostic| diagnostic["code"].as_str()).collect()
}

#[test]
#[ignore = "needs pytest-lsp"]
fn pytest_lsp_gets_every_feature_in_every_language() {
    let scratch = Scratch::new();
    let mut pytest = scratch.command("pytest");
    pytest.args(["-q", "-p", "no:cacheprovider"]).arg(checkout("tests/editors/test_features.py"));
    Ran::of(pytest.env("CONDLINT", BINARY).env("PYTHONDONTWRITEBYTECODE", "1"), b"").exits(0);
}

#[test]
#[ignore = "needs Neovim"]
fn neovim_gets_a_finding_applies_its_fix_and_formats() {
    let project = Scratch::new();
    project.write(
        "caf\u{e9} [1]/CMakeLists.txt",
        "if(\"\u{1F600}\" STREQUAL A OR ENV{CI})\r\nmessage(a)\r\nendif()\r\n",
    );
    let mut neovim = project.command("nvim");
    neovim.args(["--headless", "--clean", "-n", "caf\u{e9} [1]/CMakeLists.txt", "-S"]);
    neovim.arg(checkout("tests/editors/neovim.lua")).env("CONDLINT", BINARY);
    for folder in ["XDG_CACHE_HOME", "XDG_DATA_HOME", "XDG_STATE_HOME"] {
        neovim.env(folder, project.path("home"));
    }
    Ran::of(&mut neovim, b"").exits(0);
    let mended = "if(\"\u{1F600}\" STREQUAL A OR DEFINED ENV{CI})\r\n  message(a)\r\nendif()\r\n";
    assert_eq!(project.read("caf\u{e9} [1]/CMakeLists.txt"), mended.as_bytes());
}

#[test]
fn columns_are_utf16_unless_the_client_offers_utf8() {
    let project = Scratch::new();
    let text = "\u{FEFF}if(\"\u{1F600}\" STREQUAL A OR ENV{CI})\r\nendif()\r\n";
    for (offered, column) in [(json!(null), 23), (json!(["utf-8", "utf-16"]), 27)] {
        let capabilities = json!({ "general": { "positionEncodings": offered } });
        let mut editor = Editor::with(&project, json!({ "capabilities": capabilities }));
        assert_eq!(editor.open("a b%.cmake", text)[0]["range"]["start"], position(0, column));
        let range = json!({ "start": position(0, column), "end": position(0, column) });
        editor.change("a b%.cmake", json!({ "range": range, "text": "DEFINED " }));
        assert_eq!(editor.diagnostics("a b%.cmake"), [json!(null); 0]);
    }
    assert_eq!(crate::support::entries(project.root()).len(), 0);
}

#[test]
fn the_server_outlives_what_it_cannot_understand() {
    let project = Scratch::new();
    let mut editor = Editor::start(&project);
    editor.open("a.cmake", BUGGY);
    let malformed: [&[u8]; 6] = [
        b"Content-Length: 5\r\n\r\n{nope",
        b"Content-Length: 2\r\n\r\n\xFF\xFE",
        b"Content-Length: 2\r\n\r\n[]",
        b"Content-Length: 99999999999999999\r\n\r\n",
        b"Content-Length: 3\r\n\r\n{\"longer\": 1}",
        b"nonsense\r\n\r\n",
    ];
    for bytes in malformed {
        editor.write(bytes);
        editor.notice("window/logMessage");
    }
    editor.change(
        "a.cmake",
        json!({ "range": { "start": position(9, 0), "end": position(9, 1) }, "text": "x" }),
    );
    assert!(editor.notice("window/logMessage")["message"].as_str().unwrap().contains("outside"));
    let hover = |editor: &Editor, name, line| json!({ "textDocument": editor.document(name), "position": position(line, 4) });
    let refused = [
        ("no/such", json!({}), -32601),
        ("textDocument/hover", json!({ "position": 1 }), -32602),
        ("textDocument/hover", hover(&editor, "a.cmake", 99), -32602),
        ("textDocument/hover", hover(&editor, "closed.cmake", 0), -32602),
        ("initialize", json!({}), -32600),
    ];
    for (method, params, code) in refused {
        assert_eq!(editor.request(method, params)["error"]["code"], code, "{method}");
    }
    assert_eq!(editor.open("deep.cmake", &"if(A)\n".repeat(9999)), [json!(null); 0]);
    let answer = editor.request("textDocument/hover", hover(&editor, "a.cmake", 0));
    assert!(answer["result"]["contents"]["value"].as_str().unwrap().contains(ENV_RULE));
}

#[test]
fn it_ends_with_its_input_or_when_told() {
    let project = Scratch::new();
    assert_eq!(project.run(&["server"]).exits(0).stdout, "");
    project
        .pipe(&["server", "--stdio"], "Content-Length: 17\r\n\r\n{\"method\":\"exit\"}")
        .exits(1);
    let mut editor = Editor::start(&project);
    editor.request("shutdown", json!(null));
    assert_eq!(editor.request("shutdown", json!(null))["error"]["code"], -32600);
    editor.notify("exit", json!(null));
    assert_eq!(editor.status(), Some(0));
}

#[test]
fn half_typed_text_gives_one_syntax_error() {
    let project = Scratch::new();
    let mut editor = Editor::start(&project);
    let cases = [
        (
            "a.cmake",
            "if(A\nmessage(\"a\")\nelse()\nendif()\nendif()\nif(ENV{CI})\n",
            "cmake/syntax-error",
        ),
        ("a.mk", "ifeq ($(A),\nendif\nendif\nelse\n", "make/syntax-error"),
        ("a.tcl", "proc a {} {\n    if {$a = 1} {\n        puts \"a\n}\n", "tcl/syntax-error"),
    ];
    for (name, text, rule) in cases {
        assert_eq!(codes(&editor.open(name, text)), [rule]);
    }
}

#[test]
fn the_configuration_and_its_baseline_hold_and_a_change_to_them_refreshes() {
    let project = Scratch::new();
    project.write("a.cmake", BUGGY).run(&["--write-baseline", "old.json"]).exits(0);
    let mut editor = Editor::start(&project);
    assert_eq!(codes(&editor.open("a.cmake", BUGGY)), [ENV_RULE]);
    let configure = |editor: &mut Editor, text: &str| {
        project.write("condlint.toml", text);
        let change = json!({ "uri": editor.document("condlint.toml")["uri"], "type": 2 });
        editor.notify("workspace/didChangeWatchedFiles", json!({ "changes": [change] }));
        codes(&editor.diagnostics("a.cmake")).len()
    };
    for silencing in ["baseline = 'old.json'", "exclude = ['a.*']", "ignore = ['cmake']"] {
        assert_eq!((configure(&mut editor, silencing), configure(&mut editor, "")), (0, 1));
    }
    configure(&mut editor, "exlude = []");
    let shown = editor.notice("window/showMessage");
    assert!(shown["message"].as_str().unwrap().contains("condlint.toml:1:1: unknown key"));
}

#[test]
fn text_without_a_file_has_the_editor_s_language_and_each_folder_its_configuration() {
    let project = Scratch::new();
    project.write("one/condlint.toml", "ignore = ['cmake']").write("two/Makefile.am", "");
    let mut editor = Editor::start(&project);
    assert_eq!(
        (editor.open("one/a.cmake", BUGGY).len(), codes(&editor.open("two/a.cmake", BUGGY)).len()),
        (0, 1)
    );
    for (uri, language, text, count) in [
        (json!("untitled:Untitled-1"), "cmake", BUGGY, 1),
        (editor.document("two/Makefile.am")["uri"].clone(), "makefile", "if A\nendif\n", 0),
    ] {
        let item = json!({ "uri": uri, "languageId": language, "version": 1, "text": text });
        editor.notify("textDocument/didOpen", json!({ "textDocument": item }));
        assert_eq!(codes(&editor.published(&uri)).len(), count);
    }
}

#[test]
fn outdated_changes_are_skipped() {
    let project = Scratch::new();
    let mut editor = Editor::start(&project);
    editor.open("a.cmake", &"if(A)\nendif()\n".repeat(500));
    let range = json!({ "start": position(0, 0), "end": position(0, 0) });
    let changes: Vec<_> = (0..200).map(|_| json!({ "range": range, "text": "\n" })).collect();
    let last = changes.into_iter().map(|change| editor.change("a.cmake", change)).last().unwrap();
    let versions = std::iter::repeat_with(|| {
        editor.notice("textDocument/publishDiagnostics")["version"].clone()
    });
    assert!(versions.take_while(|version| *version != last).count() < 199);
}

#[test]
fn in_a_long_text_dead_branches_move_with_an_edit_and_are_worked_out_at_a_pause() {
    let project = Scratch::new();
    let mut editor = Editor::start(&project);
    let dead_lines = |all: Vec<Value>| -> Vec<Value> {
        let hints = all.iter().filter(|it| it["tags"] == json!([1]));
        hints.map(|it| it["range"]["start"]["line"].clone()).collect()
    };
    let text = format!("if(0)\n  message(a)\nendif()\n{}", "message(b)\n".repeat(600));
    assert_eq!(dead_lines(editor.open("a.cmake", &text)), [1]);
    let range = json!({ "start": position(0, 3), "end": position(0, 4) });
    editor.change("a.cmake", json!({ "range": range, "text": "\nA" }));
    assert_eq!(dead_lines(editor.diagnostics("a.cmake")), [2]);
    assert!(dead_lines(editor.diagnostics("a.cmake")).is_empty());
}

#[test]
fn unsaved_text_of_one_script_changes_the_findings_of_another() {
    let project = Scratch::new();
    let defaults = "WITH_DOCUMENTS ?= 1\n$(info $(WITH_DOCUMENTS))\n";
    project.write(".git/HEAD", "").write("config.mk", defaults);
    let mut editor = Editor::start(&project);
    editor.open("config.mk", defaults);
    let found = editor.open("Makefile", "include config.mk\nifdef WITH_DOCUMNETS\nendif\n");
    assert_eq!(codes(&found), ["make/misspelt-variable"]);
    for (added, count) in [("WITH_DOCUMNETS = 1\n", 0), ("", 1)] {
        editor.change("config.mk", json!({ "text": format!("{defaults}{added}") }));
        assert_eq!(codes(&editor.diagnostics("Makefile")).len(), count);
    }
}

#[test]
fn a_suppression_goes_where_it_works_and_does_no_harm() {
    let project = Scratch::new();
    let mut editor = Editor::start(&project);
    let cases = [
        (
            "a.cmake",
            "if(A)\r\n  if(B\r\n     OR ENV{CI})\r\n  endif()\r\nendif()\r\n",
            1,
            "  # condlint: ignore[",
            "]\r\n",
        ),
        ("a.mk", "all:\n\techo \\\n\t  $(if 0,a,b)\n", 1, "# condlint: ignore[", "]\n"),
        (
            "a.tcl",
            "#!/bin/tclsh\nswitch $a {\n    b {}\n    b {}\n}\n",
            1,
            "# condlint: ignore-file[",
            "]\n",
        ),
    ];
    for (name, text, line, start, end) in cases {
        let found = editor.open(name, text).remove(0);
        let document = editor.document(name);
        let params = json!({ "textDocument": document, "range": found["range"], "context": { "diagnostics": [] } });
        let actions = editor.request("textDocument/codeAction", params)["result"].take();
        let mut actions = actions.as_array().unwrap().iter();
        let action =
            actions.find(|it| it["title"].as_str().unwrap().starts_with("Ignore")).unwrap();
        let edit = &action["edit"]["changes"][document["uri"].as_str().unwrap()][0];
        assert_eq!(edit["range"]["start"], position(line, 0));
        assert_eq!(edit["newText"], format!("{start}{}{end}", found["code"].as_str().unwrap()));
    }
}
