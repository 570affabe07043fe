//! `linter linter`: the families of rules.

use std::io::{self, Write};

use itertools::Itertools;
use linter_engine::Rules;
use serde::Serialize;

use crate::args::InfoFormat;
use crate::streams;

#[derive(Serialize)]
struct Family {
    /// Several are joined by `/`.
    prefix: String,
    name: String,
}

pub(crate) fn run(format: InfoFormat, rules: &Rules) -> io::Result<()> {
    let mut families = Vec::new();
    for (name, members) in &rules
        .all()
        .map(|it| rules.describe(it))
        .chunk_by(|it| it.source.clone())
    {
        let letters = |code: String| code.trim_end_matches(char::is_numeric).to_owned();
        let prefix = members
            .map(|rule| letters(rule.code))
            .sorted()
            .dedup()
            .join("/");
        families.push(Family { prefix, name });
    }
    let mut out = streams::stdout();
    match format {
        InfoFormat::Text => {
            for Family { prefix, name } in &families {
                writeln!(out, "{prefix:>5} {name}")?;
            }
        }
        InfoFormat::Json => writeln!(out, "{}", serde_json::to_string_pretty(&families)?)?,
    }
    out.flush()
}
