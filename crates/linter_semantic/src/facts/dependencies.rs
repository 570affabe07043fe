//! What a project's packaging files declare: its dependencies and its entry points.

use ruff_db::files::{File, system_path_to_file};
use ruff_db::source::source_text;
use ruff_db::system::SystemPath;
use ruff_python_ast::Expr;
use ruff_text_size::{TextLen, TextRange, TextSize};
use toml::{Table, Value};

use super::bindings::bindings;
use super::syntax::{find_expression, string_value};
use super::words::files_with;
use super::{Evidence, Facts, View};
use crate::{Db, Module};

impl Facts<'_> {
    /// Whether this module cannot count on the top-level package `name` being installed: the project
    /// neither requires it on every Python nor imports it unconditionally. `place` is where it is wanted.
    pub fn undeclared(self, name: &str, place: TextRange) -> Option<Evidence> {
        let db = self.module.db();
        let wanted = normalized(name);
        let imports_it = |file: File| {
            let mut imports = bindings(db, file).imports.iter();
            !file.is_stub(db)
                && imports.any(|it| {
                    it.module.name == name && it.runs_on_import() && it.branch.block.is_none()
                })
        };
        // What the tests import says nothing of what the users of the project have.
        let ships =
            |file: &File| !may_be_test(Module::new(db, *file)) || is_surely_test(self.module);
        if requirements(db).contains(&wanted)
            || imports_it(self.module.file())
            || files_with(db, name).filter(ships).any(imports_it)
        {
            return None;
        }
        Some(self.evidence(place, format!("the project does not depend on `{name}`")))
    }

    /// A script or plugin in the packaging files that is this module's `name`.
    pub(super) fn entry_point(self, name: &str) -> Option<Evidence> {
        let db = self.module.db();
        let target = format!("{}:{name}", self.module.name()?);
        ["pyproject.toml", "setup.cfg", "setup.py"]
            .iter()
            .find_map(|manifest| {
                let file = packaging_file(db, manifest)?;
                let text = source_text(db, file);
                let is_part = |it: char| it.is_alphanumeric() || it == '_';
                let (at, _) = text.match_indices(&target).find(|(at, _)| {
                    !text[..*at].ends_with(|it| is_part(it) || it == '.')
                        && !text[at + target.len()..].starts_with(is_part)
                })?;
                let range = TextRange::at(TextSize::try_from(at).ok()?, target.text_len());
                Some(Evidence::new(
                    file,
                    range,
                    format!("an entry point names `{target}`"),
                ))
            })
    }
}

fn may_be_test(module: Module<'_>) -> bool {
    path_parts(module).any(|it| {
        it.trim_start_matches('_').starts_with("test")
            || matches!(it, "conftest.py" | "docs" | "examples")
    })
}

/// Not `click/testing.py` or `django/test/`, which users import.
fn is_surely_test(module: Module<'_>) -> bool {
    matches!(
        path_parts(module).next(),
        Some("test" | "docs" | "examples")
    ) || path_parts(module).any(|it| matches!(it, "tests" | "conftest.py"))
}

/// Below the project's root.
fn path_parts(module: Module<'_>) -> impl Iterator<Item = &str> {
    let root = &module.db().project().root;
    let path = module
        .path()
        .as_system_path()
        .and_then(|it| it.as_std_path().strip_prefix(root).ok());
    path.into_iter().flatten().filter_map(|it| it.to_str())
}

fn packaging_file(db: &dyn Db, name: &str) -> Option<File> {
    system_path_to_file(
        db,
        SystemPath::from_std_path(&db.project().root)?.join(name),
    )
    .ok()
}

/// The normalized names of what installing the project always installs.
#[salsa::tracked(returns(deref))]
fn requirements(db: &dyn Db) -> Vec<String> {
    let text = |name| {
        packaging_file(db, name)
            .map(|it| source_text(db, it).to_string())
            .unwrap_or_default()
    };
    let mut lines = in_pyproject(&text("pyproject.toml")).unwrap_or_default();
    lines.extend(in_setup_cfg(&text("setup.cfg")));
    lines.extend(
        packaging_file(db, "setup.py")
            .and_then(|it| in_setup_py(Module::new(db, it)))
            .into_iter()
            .flatten(),
    );
    for list in [
        "requirements.txt",
        "requirements.in",
        "requirements/base.txt",
    ] {
        lines.extend(text(list).lines().map(str::to_owned));
    }
    let unconditional = lines
        .iter()
        .filter_map(|it| it.split('#').next())
        .filter(|it| !it.contains(';'));
    let names = unconditional.filter_map(|it| {
        it.trim()
            .split(|it: char| !it.is_alphanumeric() && !"-_.".contains(it))
            .next()
    });
    names.map(normalized).collect()
}

fn normalized(name: &str) -> String {
    name.to_lowercase().replace(['-', '.'], "_")
}

fn in_pyproject(text: &str) -> Option<Vec<String>> {
    let table = Value::Table(text.parse::<Table>().ok()?);
    let at = |path: &str| {
        path.split('.')
            .try_fold(&table, |value, key| value.get(key))
    };
    let listed = ["project.dependencies", "tool.flit.metadata.requires"]
        .into_iter()
        .filter_map(|it| at(it)?.as_array());
    let listed = listed.flatten().filter_map(Value::as_str);
    let poetry = at("tool.poetry.dependencies")
        .and_then(Value::as_table)
        .into_iter()
        .flatten();
    let always = poetry.filter(|(_, it)| {
        ["python", "markers", "optional"]
            .iter()
            .all(|key| it.get(key).is_none())
    });
    Some(
        listed
            .chain(always.map(|it| it.0.as_str()))
            .map(str::to_owned)
            .collect(),
    )
}

fn in_setup_cfg(text: &str) -> Vec<String> {
    let mut lines = text
        .lines()
        .skip_while(|it| !it.starts_with("install_requires"));
    let first = lines
        .next()
        .and_then(|it| it.split_once('='))
        .map(|it| it.1);
    let rest = lines.take_while(|it| it.is_empty() || it.starts_with(char::is_whitespace));
    first.into_iter().chain(rest).map(str::to_owned).collect()
}

fn in_setup_py(module: Module<'_>) -> Option<Vec<String>> {
    find_expression(module.parsed().suite(), |expr| {
        let given = &expr
            .as_call_expr()?
            .arguments
            .find_keyword("install_requires")?
            .value;
        let strings = |list: &Expr| {
            Some(
                list.as_list_expr()?
                    .iter()
                    .filter_map(string_value)
                    .map(str::to_owned)
                    .collect(),
            )
        };
        let named = Facts::of(module).definitions(given, View::RunTime);
        strings(given).or_else(|| named.last()?.value(strings))
    })
}
