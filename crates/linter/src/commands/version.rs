//! `linter version`

use std::io::{self, Write};

use serde_json::json;

use crate::args::InfoFormat;
use crate::{PROGRAM, VERSION, streams};

pub(crate) fn run(format: InfoFormat) -> io::Result<()> {
    let mut out = streams::stdout();
    match format {
        InfoFormat::Text => writeln!(out, "{PROGRAM} {VERSION}")?,
        InfoFormat::Json => {
            let versions = json!({ "version": VERSION, "ruff_version": ruff_linter::VERSION });
            writeln!(out, "{versions:#}")?;
        }
    }
    out.flush()
}
