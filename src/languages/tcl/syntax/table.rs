//! Which arguments of which commands are scripts or expressions.

use super::parser::{Context, Parser, Purpose, Vocabulary};
use super::reach::{ANY_NAMESPACE, namespace_named, namespace_of};
use super::{Form, Quoting, Role, Runs, Word, trim};
use crate::frontend::settings::TclArgument;
use crate::languages::tcl::builtins::commands::is_topic_of_grammar;

impl<'a> Parser<'a> {
    pub(super) fn assign_roles(&mut self, name: &'a str, words: &mut [Word<'a>]) -> Form {
        if words.iter().any(|word| word.expands) {
            return Form::Plain;
        }
        if self.context.vocabulary == Vocabulary::Patterns {
            self.expect_actions(words);
            return Form::Plain;
        }
        if let Some(roles) = self.configured(name) {
            self.configured_roles(roles, &mut words[1..]);
            return Form::Plain;
        }
        if self.context.vocabulary == Vocabulary::Class && self.class_member(words) {
            return Form::Plain;
        }
        if self.is_misshapen(name, words) {
            self.faults += 1;
            return Form::Misshapen;
        }
        match (name, &mut *words) {
            ("if" | "elseif" | "else", _) => return self.conditional(words),
            ("switch", _) => return self.switch(words),
            ("while", [_, test, body]) => {
                self.expression_word(test);
                self.inline(body);
                return Form::Loop { condition: 1 };
            }
            ("for", [_, start, test, next, body]) => {
                self.inline(start);
                self.expression_word(test);
                self.inline(next);
                self.inline(body);
                return Form::Loop { condition: 2 };
            }
            _ => self.plain_roles(name, words),
        }
        Form::Plain
    }

    fn is_misshapen(&self, name: &str, words: &[Word<'a>]) -> bool {
        match (name, words.len()) {
            ("while", count) => count != 3,
            ("for", count) => count != 5,
            ("switch", count) => {
                let is_option = |word: &Word<'_>| word.text.starts_with('-') && word.text != "--";
                // `switch -- {...}` has lost its value, and matches the `--` instead.
                count < 3
                    || words[count - 2].text == "--" && words[1..count - 2].iter().all(is_option)
            }
            // In an itcl class a procedure may be declared without its body.
            // And Yosys has a pass of this name, which takes only options.
            ("proc", _) if words[1..].iter().all(|word| word.text.starts_with('-')) => false,
            ("proc", count) => count < 4 && self.context.vocabulary == Vocabulary::Commands,
            ("foreach" | "lmap", count) => count < 4 || count % 2 == 1,
            _ => words[0].glued_keyword().is_some(),
        }
    }

    fn plain_roles(&mut self, name: &'a str, words: &mut [Word<'a>]) {
        let code = self.code_context();
        let elsewhere = Context { in_procedure: false, ..code };
        let in_caller = Context { namespace: ANY_NAMESPACE, ..elsewhere };
        let subcommand = words.get(1).and_then(Word::literal).unwrap_or_default();
        match (name, subcommand, &mut *words) {
            ("expr", _, [_, expression]) => self.expression_word(expression),
            ("foreach" | "lmap", _, [_, _, _, .., body]) => self.inline(body),
            ("foreach_in_collection", _, [_, _, _, body])
            | ("dict" | "array", "for" | "map", [_, _, _, _, body])
            | ("dict", "with" | "update", [_, _, _, .., body]) => self.inline(body),
            ("dict", "filter", [_, _, _, kind, _, body]) if kind.text == "script" => {
                self.inline(body)
            }
            // A test may catch the error of a script that is wrong on purpose.
            ("catch", _, [_, body, ..]) if self.context.in_test => {
                self.possible_script(body, Runs::Here, code)
            }
            // A lone expression whose error is caught is there to try the interpreter.
            ("catch", _, [_, body, ..]) if trim(body.inner()).starts_with("expr ") => {
                self.possible_script(body, Runs::Here, code)
            }
            ("catch", _, [_, body, ..]) => self.inline(body),
            ("try", _, [_, body, handlers @ ..]) => {
                self.inline(body);
                self.handlers(handlers);
            }
            ("proc", _, [_, name, _, body]) => {
                let namespace = namespace_of(name.inner(), code.namespace);
                let is_member = self.context.vocabulary == Vocabulary::Class;
                let runs = if is_member { Runs::Elsewhere } else { Runs::AsProcedure };
                self.script(body, runs, Context { namespace, in_procedure: true, ..code });
            }
            ("namespace", "eval", [_, _, name, body]) => self.script(
                body,
                Runs::Elsewhere,
                Context { namespace: namespace_named(name.inner()), in_procedure: false, ..code },
            ),
            ("namespace", "import", [_, _, patterns @ ..]) => {
                self.imports_itcl |= patterns.iter().any(|word| word.text.contains("itcl::"));
            }
            ("apply", _, [_, lambda, ..]) => self.lambda(lambda),
            ("eval", _, [_, body]) | ("time", _, [_, body] | [_, body, _]) => {
                self.braced_script(body, Runs::Here, code)
            }
            ("after", "cancel" | "info", _) => {}
            ("after", _, [_, _, body]) => self.timer(body, elsewhere),
            ("uplevel", _, [_, body]) => self.braced_script(body, Runs::Elsewhere, in_caller),
            ("uplevel", _, [_, level, body]) if is_level(level) => {
                self.braced_script(body, Runs::Elsewhere, in_caller)
            }
            ("bind", _, [_, _, event, body]) if event.text.starts_with('<') => {
                self.braced_script(body, Runs::AsBinding, Context { in_binding: true, ..elsewhere })
            }
            ("test" | "tcltest::test", _, [_, title, _, options @ ..]) => {
                if !is_topic_of_grammar(title.inner()) {
                    self.test(options)
                }
            }
            (
                "expect" | "expect_before" | "expect_after" | "expect_background" | "expect_user"
                | "expect_tty",
                _,
                [_, arguments @ ..],
            ) => self.expect(arguments),
            _ => self.object_system(name, subcommand, words),
        }
    }

    fn timer(&mut self, body: &mut Word<'a>, context: Context<'a>) {
        let may_be_sought = *self.cancels_by_text.get_or_init(|| {
            let mut arguments = self.text.split("after cancel").skip(1).map(str::trim_ascii_start);
            arguments.any(|argument| argument.starts_with(['{', '"', '\\']))
        });
        if may_be_sought {
            self.guessed.push(body.span());
        }
        if !may_be_sought || !matches!(self.purpose, Purpose::Rewrite) {
            self.braced_script(body, Runs::Elsewhere, context);
        }
    }

    /// The commands of TclOO, snit and itcl that stand outside a class's body.
    fn object_system(&mut self, name: &str, subcommand: &str, words: &mut [Word<'a>]) {
        let code = self.procedure_context();
        let name = match name {
            "class" if self.imports_itcl => "itcl::class",
            "body" if self.imports_itcl => "itcl::body",
            "configbody" if self.imports_itcl => "itcl::configbody",
            name => name,
        };
        match (name, subcommand, words) {
            (
                "oo::class" | "oo::abstract" | "oo::configurable" | "oo::singleton",
                "create",
                [_, _, name, body],
            )
            | (
                "oo::define"
                | "oo::objdefine"
                | "snit::type"
                | "snit::widget"
                | "snit::widgetadaptor"
                | "itcl::class"
                | "itcl::type"
                | "itcl::widget"
                | "itcl::extendedclass",
                _,
                [_, name, body],
            ) if body.quoting == Quoting::Braced => {
                let (vocabulary, namespace) = (Vocabulary::Class, namespace_named(name.inner()));
                self.script(body, Runs::Elsewhere, Context { vocabulary, namespace, ..code });
            }
            ("oo::define" | "oo::objdefine", _, [_, _, member @ ..]) => {
                self.class_member(member);
            }
            ("snit::method" | "snit::typemethod", _, [_, _, _, _, body])
            | ("itcl::body", _, [_, _, _, body])
            | ("itcl::configbody", _, [_, _, body]) => self.script(body, Runs::Elsewhere, code),
            _ => {}
        }
    }

    /// Reads a definition in a class, and says whether it was one.
    fn class_member(&mut self, words: &mut [Word<'a>]) -> bool {
        let code = self.procedure_context();
        let Some((keyword, rest)) = words.split_first_mut() else { return false };
        match (keyword.text, rest) {
            ("public" | "protected" | "private" | "self", [body])
                if body.quoting == Quoting::Braced =>
            {
                self.script(body, Runs::Elsewhere, self.context)
            }
            ("public" | "protected" | "private" | "self", [keyword, name, _, body])
                if keyword.text == "proc" =>
            {
                self.watch.define(name.inner(), code.namespace);
                self.script(body, Runs::Elsewhere, code);
            }
            ("public" | "protected" | "private" | "self", member @ [_, _, ..])
                if !matches!(member[0].text, "public" | "protected" | "private" | "self") =>
            {
                return self.class_member(member);
            }
            ("method" | "typemethod" | "classmethod" | "onconfigure", [_, _, .., body])
            | ("constructor" | "oncget", [_, .., body])
            | ("destructor" | "typeconstructor" | "initialize" | "initialise", [body]) => {
                // An itcl method's body may instead be `@name`, which is a harmless command here.
                self.script(body, Runs::Elsewhere, code)
            }
            _ => return false,
        }
        true
    }

    pub(super) fn configured(&self, name: &str) -> Option<&'a [TclArgument]> {
        let commands = &self.settings.tcl_commands;
        if commands.is_empty() {
            return None;
        }
        commands.get(name).or_else(|| commands.get(&format!("::{name}"))).map(Vec::as_slice)
    }

    fn configured_roles(&mut self, roles: &[TclArgument], arguments: &mut [Word<'a>]) {
        for (role, word) in roles.iter().zip(arguments) {
            match role {
                TclArgument::Value => {}
                TclArgument::Script => self.script(word, Runs::Elsewhere, self.same_context()),
                TclArgument::Expression => self.expression_word(word),
            }
        }
    }

    /// The clauses of `try`. Each ends in a script.
    fn handlers(&mut self, words: &mut [Word<'a>]) {
        let mut next = 0;
        while let Some(keyword) = words.get(next) {
            next += match keyword.text {
                "finally" => 2,
                "on" | "trap" => 4,
                _ => return,
            };
            words.get_mut(next - 1).into_iter().for_each(|body| self.inline(body));
        }
    }

    /// The arguments of tcltest's `test` after the description, in either of its two forms.
    fn test(&mut self, words: &mut [Word<'a>]) {
        let context = Context { in_test: true, ..self.code_context() };
        if !words.first().is_some_and(|word| word.text.starts_with('-')) {
            // Only the layout tells this form from any other command that is called `test`.
            if let [body, _] | [_, body, _] = words
                && body.text.starts_with("{\n")
            {
                self.possible_script(body, Runs::Elsewhere, context);
            }
            return;
        }
        let may_fail = words.iter().any(|word| word.text == "-returnCodes");
        for pair in words.chunks_exact_mut(2) {
            match pair[0].text {
                "-body" if may_fail => self.possible_script(&mut pair[1], Runs::Elsewhere, context),
                "-setup" | "-body" | "-cleanup" => {
                    self.script(&mut pair[1], Runs::Elsewhere, context)
                }
                _ => {}
            }
        }
    }

    fn expect(&mut self, words: &mut [Word<'a>]) {
        // Expect takes a lone argument for patterns and actions if it starts with a line ending.
        match words {
            [block] if block.inner().trim_start_matches([' ', '\t', '\r']).starts_with('\n') => {
                let context = Context { vocabulary: Vocabulary::Patterns, ..self.context };
                self.script(block, Runs::Here, context);
            }
            _ => self.expect_actions(words),
        }
    }

    fn expect_actions(&mut self, words: &mut [Word<'a>]) {
        let mut next = 0;
        while let Some(word) = words.get(next) {
            let (length, has_action) = match word.text {
                "-i" | "-timeout" => (2, false),
                "-re" | "-regexp" | "-ex" | "-exact" | "-gl" | "-glob" | "--" => (3, true),
                flag if flag.starts_with('-') => (1, false),
                _ => (2, true),
            };
            next += length;
            let action = words.get_mut(next - 1).filter(|_| has_action);
            if let Some(action) = action.filter(|action| action.quoting == Quoting::Braced) {
                self.script(action, Runs::Here, self.code_context());
            }
        }
    }

    fn lambda(&mut self, word: &mut Word<'a>) {
        let mark = self.mark();
        let Some(mut items) = self.list(word) else { return self.rewind(mark) };
        let namespace = items.get(2).map_or("", |name| namespace_named(name.inner()));
        if let [_, body] | [_, body, _] = &mut items[..] {
            self.script(body, Runs::AsProcedure, Context { namespace, ..self.procedure_context() });
            word.role = Role::List(Box::new(items));
        }
    }

    pub(super) fn inline(&mut self, word: &mut Word<'a>) {
        self.script(word, Runs::Here, self.same_context());
    }

    fn braced_script(&mut self, word: &mut Word<'a>, runs: Runs, context: Context<'a>) {
        if word.quoting == Quoting::Braced {
            self.possible_script(word, runs, context);
        }
    }

    fn procedure_context(&self) -> Context<'a> {
        Context { in_procedure: true, ..self.code_context() }
    }
}

fn is_level(word: &Word<'_>) -> bool {
    word.literal().is_some_and(|text| text.trim_start_matches('#').parse::<u32>().is_ok())
}
