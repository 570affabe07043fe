//! A page to link to for each rule that has no web site: a Markdown file in the user's cache.

use std::collections::HashMap;
use std::fs;

use anyhow::Context;
use linter_config::{RuleId, user_cache_folder};
use linter_engine::{RuleDocs, Rules};
use url::Url;

#[derive(Default)]
pub(super) struct RulePages(HashMap<RuleId, Option<Url>>);

impl RulePages {
    pub(super) fn link(&mut self, rules: &Rules, rule: RuleId) -> Option<Url> {
        let link = self.0.entry(rule).or_insert_with(|| {
            let docs = rules.describe(rule);
            match &docs.url {
                Some(url) => Url::parse(url).ok(),
                None => write(&docs)
                    .inspect_err(|error| {
                        log::warn!("cannot write the page of {}: {error:#}", docs.code)
                    })
                    .ok(),
            }
        });
        link.clone()
    }
}

fn write(docs: &RuleDocs) -> anyhow::Result<Url> {
    let cache = user_cache_folder().context("the user has no cache folder")?;
    let folder = cache.join("rules").join(env!("CARGO_PKG_VERSION"));
    let path = folder.join(format!("{}.md", docs.name));
    let page = docs.to_markdown() + "\n";
    if !fs::read_to_string(&path).is_ok_and(|old| old == page) {
        fs::create_dir_all(&folder)?;
        fs::write(&path, page)?;
    }
    Url::from_file_path(&path)
        .ok()
        .context("its path is not absolute")
}
