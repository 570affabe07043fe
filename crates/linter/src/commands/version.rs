//! `linter version`

use std::io::{self, Write};

use serde_json::json;

use crate::args::InfoFormat;
use crate::{PROGRAM, VERSION, streams};

/// ty's crates are published with Ruff, between two releases of ty, and do not know a version of ty.
/// So this is the last release before them, and then their own version.
const TY_VERSION: &str = "0.0.73+crates.0.0.10";

pub(crate) fn run(format: InfoFormat) -> io::Result<()> {
    let mut out = streams::stdout();
    let ruff = ruff_linter::VERSION;
    match format {
        InfoFormat::Text => writeln!(out, "{PROGRAM} {VERSION}\nruff {ruff}\nty {TY_VERSION}")?,
        InfoFormat::Json => {
            let versions =
                json!({ "version": VERSION, "ruff_version": ruff, "ty_version": TY_VERSION });
            writeln!(out, "{versions:#}")?;
        }
    }
    out.flush()
}
