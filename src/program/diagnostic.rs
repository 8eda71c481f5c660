//! Errors and warnings about a program, as data.

use std::fmt;
use std::sync::Arc;

use crate::syntax::{Location, Source, SyntaxError};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    Warning,
    Error,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Diagnostic {
    pub severity: Severity,
    /// One word for programs to test, such as `syntax` or `singleton`.
    pub kind: &'static str,
    pub message: String,
    pub location: Option<Location>,
    /// What to try.
    pub help: Option<String>,
}

impl Diagnostic {
    pub fn error(kind: &'static str, message: impl Into<String>) -> Diagnostic {
        Diagnostic {
            severity: Severity::Error,
            kind,
            message: message.into(),
            location: None,
            help: None,
        }
    }

    pub fn warning(kind: &'static str, message: impl Into<String>) -> Diagnostic {
        Diagnostic {
            severity: Severity::Warning,
            ..Diagnostic::error(kind, message)
        }
    }

    pub fn syntax(SyntaxError { message, span }: SyntaxError, source: &Arc<Source>) -> Diagnostic {
        let help = (message.contains("is missing") || message.starts_with("a dot"))
            .then(|| super::library::missing_import(&source.text, span.start as usize))
            .flatten();
        let (error, source) = (
            Diagnostic::error("syntax", format!("syntax error: {message}")),
            source.clone(),
        );
        Diagnostic { help, ..error }.at(Location { source, span })
    }

    pub fn at(self, location: impl Into<Option<Location>>) -> Diagnostic {
        Diagnostic {
            location: location.into(),
            ..self
        }
    }

    pub fn with_help(self, help: impl Into<String>) -> Diagnostic {
        Diagnostic {
            help: Some(help.into()),
            ..self
        }
    }

    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }
}

/// `file:line:column: message`
impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if let Some(location) = &self.location {
            write!(f, "{location}: ")?;
        }
        f.write_str(&self.message)
    }
}
