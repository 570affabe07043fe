//! `cargo xtask new-rule`: a typing rule that builds and passes its tests, to be made into yours.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, ensure};
use itertools::Itertools;
use linter_engine::Rules;

const TEMPLATE: &str = include_str!("new_rule/rule.rs.txt");
const FIXTURE: &str = include_str!("new_rule/fixture.py.txt");
const SOURCES: &str = "crates/linter_typing/src";
const FIXTURES: &str = "resources/fixtures/typing";

#[derive(clap::Args)]
pub(crate) struct Args {
    /// `TA` and three digits, of which the first is the group: `TA610`
    code: String,
    /// The offending pattern, in kebab case: `missing-await`
    name: String,
}

pub(crate) fn run(args: &Args, repository: &Path) -> anyhow::Result<()> {
    let Args { code, name } = args;
    let digits = code.strip_prefix("TA").unwrap_or_default();
    ensure!(
        digits.len() == 3 && digits.bytes().all(|it| it.is_ascii_digit()),
        "`{code}` is not `TA` and three digits"
    );
    let is_word = |it: &str| !it.is_empty() && it.bytes().all(|it| it.is_ascii_lowercase());
    ensure!(
        name.split('-').all(is_word),
        "`{name}` is not small letters with dashes between words"
    );
    let rules = Rules::new(vec![linter_typing::plugin()])?;
    for key in [code, name] {
        ensure!(rules.catalog().find(key).is_none(), "`{key}` is taken");
    }

    let (list, text) = group(&repository.join(SOURCES), &digits[..1])?;
    let module = name.replace('-', "_");
    let words = name.split('-');
    let structure = words.map(|it| it[..1].to_uppercase() + &it[1..]).join("");
    let source = Path::new(SOURCES).join(&list).join(format!("{module}.rs"));
    let fixture = Path::new(FIXTURES).join(format!("{name}.py"));
    for path in [&source, &fixture] {
        let exists = repository.join(path).exists();
        ensure!(!exists, "{} exists already", path.display());
    }
    let listed = with_rule(&text, &module, &structure).context("the group has no list of rules")?;
    let rule =
        (TEMPLATE.replace("$CODE", code).replace("$NAME", name)).replace("$TYPE", &structure);
    fs::write(repository.join(&source), rule)?;
    fs::write(repository.join(&fixture), FIXTURE)?;
    fs::write(
        repository.join(SOURCES).join(list).with_extension("rs"),
        listed,
    )?;
    eprintln!(
        "Edit {} and {}. Then:\n  RULE={code} INSTA_UPDATE=always cargo test typing_\n  cargo xtask generate",
        source.display(),
        fixture.display()
    );
    Ok(())
}

/// The folder of the rules whose digits start with `hundred`, and the text of its list.
fn group(sources: &Path, hundred: &str) -> anyhow::Result<(PathBuf, String)> {
    let heading = format!("//! TA{hundred}xx");
    let found = fs::read_dir(sources)?.flatten().find_map(|folder| {
        let text = fs::read_to_string(folder.path().with_extension("rs")).ok()?;
        (folder.path().is_dir() && text.starts_with(&heading))
            .then(|| (folder.file_name().into(), text))
    });
    found.with_context(|| format!("no group's module starts with `{heading}`"))
}

/// The modules stay in the order that rustfmt wants, and the new rule goes last.
fn with_rule(list: &str, module: &str, structure: &str) -> Option<String> {
    let declaration = format!("mod {module};");
    let entry = format!("        Box::new({module}::{structure}),");
    let mut lines = list.lines().collect_vec();
    let last_rule = lines
        .iter()
        .rposition(|it| it.starts_with("        Box::new("))?;
    lines.insert(last_rule + 1, &entry);
    let modules = lines
        .iter()
        .positions(|it| it.starts_with("mod "))
        .collect_vec();
    let later = modules.iter().find(|&&at| lines[at] > declaration.as_str());
    lines.insert(later.copied().unwrap_or(modules.last()? + 1), &declaration);
    Some(lines.join("\n") + "\n")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn add(repository: &Path, code: &str, name: &str) -> anyhow::Result<()> {
        let (code, name) = (code.to_owned(), name.to_owned());
        run(&Args { code, name }, repository)
    }

    #[test]
    fn a_rule_gets_a_file_a_fixture_and_a_place_in_its_group() {
        let folder = tempfile::tempdir().unwrap();
        let root = folder.path();
        crate::folders::copy(
            &crate::folders::repository().join(SOURCES),
            &root.join(SOURCES),
        )
        .unwrap();
        fs::create_dir_all(root.join(FIXTURES)).unwrap();
        add(root, "TA699", "odd-thing").unwrap();

        let read = |path| fs::read_to_string(root.join(SOURCES).join(path)).unwrap();
        let list = read("values.rs");
        assert!(list.contains("mod odd_thing;\nmod optional_in_fstring;"));
        assert!(list.contains("Box::new(odd_thing::OddThing),\n    ]"));
        assert!(read("values/odd_thing.rs").contains("code: \"TA699\""));
        assert!(root.join(FIXTURES).join("odd-thing.py").exists());

        for (code, name, fault) in [
            ("TA698", "odd-thing", "exists already"),
            ("TA501", "other", "`TA501` is taken"),
            ("TA698", "unused-import", "`unused-import` is taken"),
            ("TA901", "other", "no group"),
            ("X1", "other", "three digits"),
            ("TA698", "Other", "small letters"),
        ] {
            let error = add(root, code, name).unwrap_err().to_string();
            assert!(error.contains(fault), "{error}");
        }
    }
}
