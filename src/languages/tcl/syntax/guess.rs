//! Scripts in the arguments of commands whose grammar is not known. They are linted, and never
//! laid out, since a guess may be wrong.

use rustc_hash::FxHashSet;

use super::parser::{Callees, Context, Parser};
use super::reach::ANY_NAMESPACE;
use super::{Block, Command, Form, Quoting, Role, Runs, Word};
use crate::frontend::settings::TclArgument;
use crate::languages::tcl::builtins::commands::{is_known, is_topic_of_grammar};

impl<'a> Parser<'a> {
    /// Reads the braced arguments that plainly are scripts, or that a procedure is known to run.
    pub(super) fn guess_roles(
        &mut self,
        name: &str,
        words: &mut [Word<'a>],
        callees: &dyn Callees,
    ) {
        let variable = words.get(1).and_then(Word::literal);
        let has_fixed_places = words.iter().all(|word| !word.expands);
        for (index, word) in words.iter_mut().skip(1).enumerate() {
            if word.quoting != Quoting::Braced
                || !matches!(word.role, Role::Data)
                || word.literal().is_none()
            {
                continue;
            }
            // Such a text is rewritten before it runs.
            if has_sigil(word.inner()) {
                continue;
            }
            let is_tested = has_test(word.inner());
            if is_tested && self.may_run_argument(name, variable) && self.guess(word) {
                continue;
            }
            // Asking the project is dear, so it is done only where a rule could have something to say.
            if name.is_empty()
                || is_known(name)
                || !has_fixed_places
                || !(is_tested || may_be_code(word.inner()))
            {
                continue;
            }
            match callees.role(name, index) {
                TclArgument::Value => continue,
                TclArgument::Script => self.script(word, Runs::AsBinding, self.guessed_context()),
                TclArgument::Expression => self.expression_word(word),
            }
            self.guessed.push(word.span());
        }
    }

    /// The other built-in commands take data, which is often a template for a script.
    fn may_run_argument(&self, name: &str, first: Option<&str>) -> bool {
        match name {
            "set" => first.is_some_and(|name| {
                self.run_variables.get_or_init(|| run_variables(self.text)).contains(name)
            }),
            "test" => !first.is_some_and(is_topic_of_grammar),
            "after" | "bind" | "body" | "class" | "eval" | "namespace" | "package" | "time"
            | "trace" | "uplevel" => true,
            _ => !is_known(name),
        }
    }

    /// Reads a word as a script, and says whether it plainly is one.
    fn guess(&mut self, word: &mut Word<'a>) -> bool {
        let mark = self.mark();
        self.script(word, Runs::AsBinding, self.guessed_context());
        // One error is a slip in a script. More are the mark of another language.
        let is_script = self.errors.len() <= mark.errors + 1
            && word.body().is_some_and(|body| is_code(&body.block));
        if is_script {
            self.guessed.push(word.span());
        } else {
            self.rewind(mark);
            word.role = Role::Data;
        }
        is_script
    }

    /// Such a script may be a callback of Tk, or a test of a script that is wrong on purpose.
    fn guessed_context(&self) -> Context<'a> {
        Context {
            namespace: ANY_NAMESPACE,
            in_binding: true,
            in_test: true,
            in_procedure: true,
            ..self.code_context()
        }
    }
}

/// Whether a text has a test that is written as only Tcl writes one.
fn has_test(text: &str) -> bool {
    memchr::memchr2_iter(b'{', b'[', text.as_bytes()).any(|opener| {
        let gap = text[..opener].trim_end_matches('!');
        let before = gap.trim_end_matches([' ', '\t']);
        let starts_command = |keyword: &&str| {
            let above =
                before.strip_suffix(*keyword).map(|rest| rest.trim_end_matches([' ', '\t']));
            above.is_some_and(|above| above.is_empty() || above.ends_with(['\n', '{', ';', '[']))
        };
        let is_counting = || text[opener + 1..].trim_ascii_start().starts_with("set ");
        before.len() < gap.len()
            && (["if", "while"].iter().any(starts_command)
                || before.ends_with("[expr")
                || starts_command(&"for") && is_counting())
    })
}

/// Whether a text names a variable as `$@name`, which Tcl itself takes for plain text.
fn has_sigil(text: &str) -> bool {
    memchr::memchr_iter(b'@', text.as_bytes())
        .any(|at| text[..at].ends_with('$') && text[at + 1..].starts_with(char::is_alphabetic))
}

/// Whether a text has an operator as a comparison does, or a command with a grammar.
fn may_be_code(text: &str) -> bool {
    let has_any = |parts: &[&str]| parts.iter().any(|part| text.contains(part));
    text.contains(['$', '['])
        && (has_any(&["if ", "switch ", "expr "])
            || text.trim_ascii_start().starts_with(['$', '[', '!', '('])
                && has_any(&["= ", " < ", " > ", " eq ", " ne ", "&&", "||"]))
}

/// Prose, markup and other languages can be split into commands too, but few of those look right.
fn is_code(block: &Block<'_>) -> bool {
    let is_name = |command: &Command<'_>| {
        let word = &command.words[0];
        let is_plain = |byte: u8| byte.is_ascii_alphanumeric() || b"_:.-".contains(&byte);
        let is_foreign = matches!(command.name, "fi" | "done" | "esac" | "end" | "endif" | "then");
        word.substitutes() && word.text.starts_with(['$', '['])
            || matches!(command.form, Form::Misshapen)
            || word.text.bytes().all(is_plain) && !is_foreign && !word.text.ends_with([':', '.'])
    };
    let is_prose = |command: &&Command<'_>| {
        let is_word = |word: &Word<'_>| {
            word.text
                .trim_end_matches([',', '.', ':'])
                .bytes()
                .all(|byte| byte.is_ascii_alphabetic())
        };
        !is_known(command.name)
            && (command.words.len() > 4
                || command.words.len() > 2
                    && command.words[command.words.len() - 1].text.ends_with(['.', ':', ',']))
            && command.words.iter().all(is_word)
    };
    // A dictionary may have `proc` or `for` among its keys.
    let is_dictionary = block.commands.iter().all(|command| command.words.len() == 2)
        && block.commands.iter().any(|command| matches!(command.form, Form::Misshapen));
    !is_dictionary
        && block.commands.iter().all(is_name)
        && block.commands.iter().filter(is_prose).count() * 4 < block.commands.len()
}

/// The variables that a file does nothing with but run them as they are, as in `eval $script`.
fn run_variables(text: &str) -> FxHashSet<&str> {
    let (mut run, mut used) = (FxHashSet::default(), FxHashSet::default());
    for line in text.lines().filter(|line| line.contains('$')) {
        let has_any = |commands: &[&str]| commands.iter().any(|command| line.contains(command));
        let runs = has_any(&["eval ", "uplevel ", "catch $", "proc "])
            && !has_any(&["subst", "map", "format"]);
        let names = line.split([' ', '\t', ']', '}']).filter_map(|word| word.strip_prefix('$'));
        if runs { &mut run } else { &mut used }.extend(names);
    }
    &run - &used
}
