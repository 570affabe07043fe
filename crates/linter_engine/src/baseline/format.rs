//! The baseline on disk: TOML, sorted, with a line for each finding so that git can merge it.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;

use anyhow::{Context, bail, ensure};
use serde::Deserialize;

use crate::write::{attributes, is_read_only};

const VERSION: u32 = 1;

/// Each file's entries in order, by its path from the baseline's folder, with `/` between names.
pub(super) type Files = BTreeMap<String, Vec<Entry>>;

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Entry {
    pub(super) rule: String,
    #[serde(default)]
    pub(super) scope: String,
    pub(super) hash: String,
}

/// What every version has, so that a newer file is not taken for a damaged one.
#[derive(Deserialize)]
struct Header {
    version: u32,
}

#[derive(Deserialize)]
struct Body {
    files: Files,
}

pub(super) fn parse(bytes: &[u8]) -> anyhow::Result<Files> {
    const DAMAGED: &str = "it is damaged. Restore it, or delete it and run `--update-baseline`";
    if let [0xff, 0xfe, ..] | [0xfe, 0xff, ..] | [b'#', 0, ..] | [0, b'#', ..] = bytes {
        bail!("it is saved as UTF-16. Save it as UTF-8");
    }
    let text = str::from_utf8(bytes)
        .context("it is not UTF-8. Restore it, or save it as UTF-8")?
        .trim_start_matches('\u{feff}');
    let Header { version } = toml::from_str(text).context(DAMAGED)?;
    ensure!(
        version <= VERSION,
        "it has format version {version}, which is newer than this linter's {VERSION}. Upgrade the linter"
    );
    ensure!(version == VERSION, DAMAGED);
    let Body { mut files } = toml::from_str(text).context(DAMAGED)?;
    // A merge may leave lines in any order.
    files.values_mut().for_each(|entries| entries.sort());
    Ok(files)
}

fn render(files: &Files) -> String {
    let mut text = format!(
        "# Findings that `linter check` does not report. `--update-baseline` writes this file.\n\
         version = {VERSION}\n\n[files]\n"
    );
    for (path, entries) in files {
        text += &format!("\n{} = [\n", quoted(path));
        for Entry { rule, scope, hash } in entries {
            let scope = match scope.as_str() {
                "" => String::new(),
                scope => format!(" scope = {},", quoted(scope)),
            };
            text += &format!(
                "  {{ rule = {},{scope} hash = {} }},\n",
                quoted(rule),
                quoted(hash)
            );
        }
        text += "]\n";
    }
    text
}

/// A JSON string is a TOML string on one line, as a key must be, but for the one character.
fn quoted(text: &str) -> String {
    serde_json::Value::from(text)
        .to_string()
        .replace('\x7f', "\\u007f")
}

/// All or nothing. A file that exists keeps its permissions and attributes, and a link stays one.
pub(super) fn save(path: &Path, files: &Files) -> io::Result<()> {
    let path = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    if is_read_only(&path) {
        return Err(io::Error::other("it is read-only"));
    }
    let folder = path.parent().unwrap_or(Path::new("."));
    fs::create_dir_all(folder)?;
    // Made by hand, since a temporary file is private by default.
    let mut file = tempfile::Builder::new().make_in(folder, |path| File::create_new(path))?;
    file.write_all(render(files).as_bytes())?;
    if let Ok(original) = File::open(&path) {
        // In a shared checkout anyone may update it, and then becomes its owner.
        let _ = attributes::keep_owner(file.as_file(), &original);
        attributes::keep_access(file.as_file(), &original)?;
    }
    file.as_file().sync_data()?;
    file.persist(path)?;
    Ok(())
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: proptest::test_runner::RngSeed::Fixed(0),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn any_name_is_read_back(path in "(?s).*", scope in "(?s).*") {
            let entry = Entry { rule: "F401".into(), scope, hash: "0".into() };
            let files = Files::from([(path, vec![entry])]);
            prop_assert_eq!(parse(render(&files).as_bytes()).unwrap(), files);
        }
    }
}
