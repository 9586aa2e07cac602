//! What a CMake script gives to the project model.

use super::file::{Setting, each_command};
use super::names::{is_shared, pattern};
use super::reach::LISTS_FILE;
use super::reads::each_read;
use super::writes::{Write, each_write};
use crate::languages::cmake::builtins::variables::is_identifier;
use crate::languages::cmake::syntax::{Argument, Command, File, lex};
use crate::project::outline::{Definition, Mention, Outline, Outliner, Role, Scope};
use crate::text::source::{Source, Span};

pub(in crate::languages::cmake) struct CMakeOutliner;

impl Outliner for CMakeOutliner {
    fn language(&self) -> &'static str {
        "cmake"
    }

    /// A template is not linted, but the script that it becomes sets variables like any other.
    fn claims(&self, file_name: &str) -> bool {
        let name = file_name.strip_suffix(".in").unwrap_or(file_name);
        name == LISTS_FILE || name.ends_with(".cmake")
    }

    fn top_names(&self) -> &'static [&'static str] {
        &[LISTS_FILE]
    }

    fn outline(&self, source: &Source) -> Option<Outline> {
        let file = Some(lex(&source.text)).filter(|file| file.errors.is_empty())?;
        let mut outline = Outline::default();
        each_command(&file, |command, setting| add(&mut outline, &file, command, setting));
        outline.mentions.sort_by_key(|mention| mention.span);
        outline.mentions.shrink_to_fit();
        Some(outline)
    }
}

fn add(outline: &mut Outline, file: &File<'_>, command: &Command, setting: Setting) {
    let arguments = file.arguments(command);
    let body = setting.definition.map_or(0, |header| file.commands[header].name.start);
    let mention = |name: &str, span, role| Mention {
        name: name.into(),
        span,
        role,
        scope: Scope::Shared,
        value: None,
    };
    each_write(file, command, |argument, write| {
        let Some(name) = file.literal(argument).filter(|name| !name.is_empty()) else {
            return outline
                .computed
                .extend(pattern(file, argument).filter(|_| write.gives_value()));
        };
        let role = match write {
            Write::Pass if !is_identifier(name) => return,
            _ if write.gives_value() => Role::Set,
            _ => Role::Passed,
        };
        let value = arguments.get(1).filter(|_| command.builtin == "set");
        outline.mentions.push(Mention {
            scope: if is_shared(file, write, setting) { Scope::Shared } else { Scope::Body(body) },
            value: value.and_then(|&value| file.literal(value)).map(Box::from),
            ..mention(name, content_span(file, argument), role)
        });
    });
    each_read(file, command, |name, span| outline.mentions.push(mention(name, span, Role::Read)));
    match (command.builtin, arguments.first()) {
        ("", _) => {
            outline.mentions.push(mention(&file.lower_name(command), command.name, Role::Called))
        }
        ("function" | "macro", Some(&name)) => outline.definitions.push(Definition {
            name: file.content(name).to_ascii_lowercase().into(),
            span: content_span(file, name),
        }),
        _ => {}
    }
}

fn content_span(file: &File<'_>, argument: Argument) -> Span {
    let content = file.content(argument);
    let start = argument.span.start + file.raw(argument).find(content).unwrap_or_default();
    Span::new(start, start + content.len())
}
