//! Colour, where the output takes it.

use std::fmt::{self, Display};

use anstyle::{AnsiColor, Style};

use crate::frontend::rule::Severity;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Paint {
    pub is_coloured: bool,
}

impl Paint {
    pub fn bold(self, text: impl Display) -> impl Display {
        self.styled(Style::new().bold(), text)
    }

    pub fn dim(self, text: impl Display) -> impl Display {
        self.styled(Style::new().dimmed(), text)
    }

    pub fn colour(self, colour: AnsiColor, text: impl Display) -> impl Display {
        self.styled(colour.on_default(), text)
    }

    pub fn severity(self, severity: Severity, text: impl Display) -> impl Display {
        let colour = match severity {
            Severity::Error => AnsiColor::Red,
            Severity::Warning => AnsiColor::Yellow,
            Severity::Note => AnsiColor::Green,
        };
        self.styled(colour.on_default().bold(), text)
    }

    pub fn styled(self, style: Style, text: impl Display) -> impl Display {
        let style = if self.is_coloured { style } else { Style::new() };
        fmt::from_fn(move |formatter| write!(formatter, "{style}{text}{style:#}"))
    }
}
