//! Imports that a test runner finds by their names.

use ruff_python_ast::helpers::map_callable;
use ruff_python_ast::{Expr, StmtFunctionDef};
use ruff_text_size::{Ranged, TextRange};

use super::bindings::{Kind, bindings};
use super::importers::may_import;
use super::origin::Step;
use super::syntax::{find_expression, string_value};
use super::words::{STAR_IMPORT, has_word};
use super::{Evidence, Facts, View};

const FIXTURE_MAKERS: &[&str] = &[
    "pytest.fixture",
    "pytest.yield_fixture",
    "pytest_asyncio.fixture",
    "_pytest.fixtures.fixture",
];

const MODULE_HOOKS: &[&str] = &[
    "load_tests",
    "pytestmark",
    "pytest_generate_tests",
    "setUpModule",
    "setup_function",
    "setup_module",
    "tearDownModule",
    "teardown_function",
    "teardown_module",
];

struct Fixture {
    /// What tests call it, if that is not the name that it is imported by.
    name: Option<String>,
    is_automatic: bool,
    requests: Vec<String>,
}

impl<'db> Facts<'db> {
    /// Whether pytest or unittest picks up the global `name`, which is imported at `range`.
    pub fn found_by_test_runner(self, name: &str, range: TextRange) -> Option<Evidence> {
        let file_name = self.module.path().as_system_path()?.file_stem()?;
        let is_conftest = file_name == "conftest";
        let is_test = is_test_file(file_name);
        let is_conftest = is_conftest || (!is_test && self.is_offered_to_tests());
        if !(is_conftest || is_test) || !self.is_global(range) {
            return None;
        }
        let is_hook = if is_conftest {
            name.starts_with("pytest_") && self.import_at(range)?.member.is_some()
        } else {
            MODULE_HOOKS.contains(&name)
        };
        if is_hook {
            return Some(self.evidence(
                range,
                format!("the test runner looks for `{name}` in this module"),
            ));
        }
        let step = self.imported_definition(name, range)?;
        if let Some(fixture) = fixture(step) {
            let name = fixture.name.as_deref().unwrap_or(name);
            return if is_conftest || fixture.is_automatic {
                Some(step.evidence(format!(
                    "`{name}` is a pytest fixture, which this import makes available"
                )))
            } else {
                Some(self.evidence(
                    self.request_for(name)?,
                    format!("`{name}` is a pytest fixture, which is asked for by name"),
                ))
            };
        }
        let has_tests = |class: Step| {
            let body = bindings(class.module.db(), class.module.file()).body_of(class.binding);
            body.is_some_and(|it| it.names.keys().any(|it| it.starts_with("test")))
        };
        let is_collected = match step.binding.kind {
            Kind::Function(_) => name.starts_with("test"),
            Kind::Class(_) => {
                let ancestors = step.class(|it| Some(step.facts().ancestors(it, View::RunTime)))?;
                let is_case = name.starts_with("Test")
                    || ancestors.iter().any(|it| it.is("unittest.TestCase"));
                is_case
                    && ancestors
                        .iter()
                        .filter_map(|it| it.defined())
                        .chain([step])
                        .any(has_tests)
            }
            _ => false,
        };
        (is_test && is_collected && step.module.is_first_party()).then(|| {
            step.evidence(format!(
                "`{name}` is a test, which this import makes the runner collect"
            ))
        })
    }

    /// Whether a test module may take all of this module's names, or load it as a plugin.
    fn is_offered_to_tests(self) -> bool {
        let db = self.module.db();
        may_import(db, self.module.file()).iter().any(|&file| {
            let stem = file.path(db).as_system_path().and_then(|it| it.file_stem());
            let is_run = stem.is_some_and(|it| is_test_file(it) || it == "conftest");
            is_run && (has_word(db, file, STAR_IMPORT) || has_word(db, file, "pytest_plugins"))
        })
    }

    fn imported_definition(self, name: &str, range: TextRange) -> Option<Step<'db>> {
        let globals = bindings(self.module.db(), self.module.file()).globals();
        let binding = globals
            .get(name)
            .iter()
            .find(|it| it.range.contains_range(range))?;
        self.origins_at(name, binding.from, View::RunTime)
            .iter()
            .find_map(|it| it.defined())
    }

    /// A parameter or string in this module that asks for the fixture, or an imported one that does.
    fn request_for(self, name: &str) -> Option<TextRange> {
        let table = bindings(self.module.db(), self.module.file());
        let parameters = table
            .all()
            .filter(|it| it.0 == name && it.1.kind == Kind::Parameter);
        let by_parameter = parameters.map(|it| it.1.range).min_by_key(Ranged::start);
        let by_string = || {
            find_expression(self.module.parsed().suite(), |it| {
                (string_value(it)? == name).then(|| it.range())
            })
        };
        let by_import = || {
            let mut imports = table.imports.iter().filter(|it| it.member.is_some());
            let requests = |it: Step| {
                fixture(it)
                    .map(|it| it.requests)
                    .or_else(|| it.function(|it| Some(parameter_names(it))))
                    .unwrap_or_default()
            };
            let import = imports.find(|it| {
                self.imported_definition(&it.bound, it.range)
                    .is_some_and(|it| requests(it).iter().any(|it| it == name))
            });
            import.map(Ranged::range)
        };
        by_parameter.or_else(by_string).or_else(by_import)
    }
}

fn is_test_file(stem: &str) -> bool {
    stem.starts_with("test") || stem.ends_with("_test")
}

fn fixture(step: Step<'_>) -> Option<Fixture> {
    let read = |maker: &Expr, requests| {
        step.facts().really(map_callable(maker), FIXTURE_MAKERS)?;
        let option = |name| Some(&maker.as_call_expr()?.arguments.find_keyword(name)?.value);
        Some(Fixture {
            name: option("name").and_then(string_value).map(str::to_owned),
            is_automatic: option("autouse")
                .is_some_and(|it| it.as_boolean_literal_expr().is_none_or(|it| it.value)),
            requests,
        })
    };
    let decorated = |function: &StmtFunctionDef| {
        function
            .decorator_list
            .iter()
            .find_map(|it| read(&it.expression, parameter_names(function)))
    };
    let made = |value: &Expr| {
        read(value, Vec::new()).or_else(|| read(&value.as_call_expr()?.func, Vec::new()))
    };
    step.function(decorated).or_else(|| step.value(made))
}

fn parameter_names(function: &StmtFunctionDef) -> Vec<String> {
    function
        .parameters
        .iter()
        .map(|it| it.name().to_string())
        .collect()
}
