//! A config file with additions that are not written yet.

use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use ruff_linter::fs::relativize_path;
use toml::Value;

use crate::document::Document;
use crate::file_names::{LINTER_TOML, PYPROJECT, RUFF_TOMLS};
use crate::{Error, insertion};

/// The file that holds a folder's settings that Ruff does not read. [`crate::Overrides::draft`]
/// tries it out.
#[derive(Clone, Debug)]
pub struct Draft {
    pub path: PathBuf,
    /// None if the file is new.
    pub original: Option<Vec<u8>>,
    pub bytes: Vec<u8>,
}

impl Draft {
    /// The config of ours that `folder` has, or else one in the style of its Ruff config.
    pub fn open(folder: &Path) -> Result<Self, Error> {
        let has = |name: &str| folder.join(name).is_file();
        if !has(LINTER_TOML) && has(PYPROJECT) {
            let pyproject = Self::read(folder.join(PYPROJECT))?;
            let has_our_table = (pyproject.document())
                .is_ok_and(|document| document.get(&["tool", "linter"]).is_some());
            if has_our_table || !RUFF_TOMLS.into_iter().any(has) {
                return Ok(pyproject);
            }
        }
        Self::read(folder.join(LINTER_TOML))
    }

    pub fn is_changed(&self) -> bool {
        self.original.as_deref().unwrap_or_default() != self.bytes
    }

    /// The text before and after the additions.
    pub fn texts(&self) -> [String; 2] {
        [self.original.as_deref().unwrap_or_default(), &self.bytes]
            .map(|bytes| UTF_8.decode(bytes).0.into_owned())
    }

    /// Adds to a list such as `extend-select`.
    pub fn add_selectors(&mut self, name: &str, selectors: Vec<String>) -> Result<(), Error> {
        // The key in `lint` would hide its older form outside that table.
        let document = self.document()?;
        let has = |keys: &[&str]| document.get(&[self.section(), keys].concat()).is_some();
        if has(&[name]) && !has(&["lint", name]) {
            self.add(&[name], &selectors.into())
        } else {
            self.add(&["lint", name], &selectors.into())
        }
    }

    /// `path` is absolute.
    pub fn set_baseline(&mut self, path: &Path) -> Result<(), Error> {
        let relative = (self.path.parent()).and_then(|folder| pathdiff::diff_paths(path, folder));
        let name = relative.as_deref().unwrap_or(path).to_string_lossy();
        let portable = name.replace(std::path::MAIN_SEPARATOR, "/");
        self.add(&["baseline"], &portable.into())
    }

    fn read(path: PathBuf) -> Result<Self, Error> {
        let original = match fs::read(&path) {
            Ok(bytes) => Some(bytes),
            Err(error) if error.kind() == ErrorKind::NotFound => None,
            Err(error) => {
                let path = relativize_path(&path);
                return Err(Error::new(format!("cannot read `{path}`: {error}")));
            }
        };
        Ok(Self {
            path,
            bytes: original.clone().unwrap_or_default(),
            original,
        })
    }

    fn document(&self) -> Result<Document, Error> {
        Document::from_bytes(&relativize_path(&self.path), &self.bytes)
    }

    fn section(&self) -> &'static [&'static str] {
        if self.path.ends_with(PYPROJECT) {
            &["tool", "linter"]
        } else {
            &[]
        }
    }

    fn add(&mut self, keys: &[&str], value: &Value) -> Result<(), Error> {
        let label = self.document()?.label;
        let keys = [self.section(), keys].concat();
        let (encoding, mark) = Encoding::for_bom(&self.bytes).unwrap_or((UTF_8, 0));
        let (text, _) = encoding.decode_without_bom_handling(&self.bytes[mark..]);
        let text = insertion::add(&text, &keys, value).ok_or_else(|| {
            let key = keys.join(".");
            Error::at(
                label,
                format!("cannot add `{key} = {value}`; add it by hand"),
            )
        })?;
        self.bytes.truncate(mark);
        // `encoding_rs` does not write UTF-16.
        if encoding == UTF_16LE {
            (self.bytes).extend(text.encode_utf16().flat_map(u16::to_le_bytes));
        } else if encoding == UTF_16BE {
            (self.bytes).extend(text.encode_utf16().flat_map(u16::to_be_bytes));
        } else {
            self.bytes.extend(text.bytes());
        }
        Ok(())
    }
}
