//! Why a command failed, and what to do about it.

use std::path::Path;
use std::process::ExitCode;

use serde::Serialize;

pub(crate) type Result<T> = std::result::Result<T, Failure>;

#[derive(Debug, Serialize)]
pub(crate) struct Failure {
    pub(crate) code: String,
    pub(crate) detail: String,
    pub(crate) hint: Option<String>,
}

/// The reader of our output has seen enough, which is no failure.
const CLOSED_PIPE: &str = "closed_pipe";
const USAGE: &str = "usage";
const GATE: &str = "fail_on";

impl Failure {
    pub(crate) fn new(code: &str, detail: impl Into<String>) -> Self {
        Self { code: code.into(), detail: detail.into(), hint: None }
    }

    pub(crate) fn usage(detail: impl Into<String>) -> Self {
        Self::new(USAGE, detail)
    }

    /// A `--fail-on` threshold was met.
    pub(crate) fn gate(why: String) -> Self {
        Self::new(GATE, format!("{why}, which meets --fail-on"))
    }

    pub(crate) fn hint(self, hint: impl Into<String>) -> Self {
        Self { hint: Some(hint.into()), ..self }
    }

    /// Names the file on each line of the message.
    pub(crate) fn in_file(self, file: &Path) -> Self {
        let name = if file == Path::new("-") {
            "standard input".into()
        } else {
            file.display().to_string()
        };
        let lines: Vec<_> = self.detail.lines().map(|line| format!("{name}: {line}")).collect();
        Self { detail: lines.join("\n"), ..self }
    }

    pub(crate) fn is_closed_pipe(&self) -> bool {
        self.code == CLOSED_PIPE
    }

    pub(crate) fn exit_code(&self) -> ExitCode {
        match self.code.as_str() {
            USAGE => ExitCode::from(2),
            GATE => ExitCode::from(3),
            _ => ExitCode::FAILURE,
        }
    }
}

impl From<ludus_engine::Error> for Failure {
    fn from(error: ludus_engine::Error) -> Self {
        Self {
            code: error.code().into(),
            detail: error.to_string(),
            hint: error.hint().map(str::to_owned),
        }
    }
}

impl From<std::io::Error> for Failure {
    fn from(error: std::io::Error) -> Self {
        Self::new(
            if error.kind() == std::io::ErrorKind::BrokenPipe { CLOSED_PIPE } else { "io" },
            error.to_string(),
        )
    }
}

impl From<serde_json::Error> for Failure {
    fn from(error: serde_json::Error) -> Self {
        Self::new("bad_json", format!("unexpected JSON: {error}"))
            .hint("The server may run another version of Ludus.")
    }
}
