//! Asks about the expressions that a test marks with `probe(...)`.

use linter_index::syntax::each_expression;
use linter_semantic::Module;
use linter_source::Database;
use ruff_python_ast::{Expr, PythonVersion};

/// What `ask` says of each argument of `probe` in `main.py`, the first of `files`.
pub(crate) fn probe<T>(
    files: &[(&str, &str)],
    ask: impl for<'db> FnOnce(Module<'db>, &[&Expr]) -> T,
) -> T {
    let db = Database::in_memory(files, PythonVersion::PY312);
    let file = ruff_db::files::system_path_to_file(&db, "/project/main.py");
    let module = Module::new(&db, file.expect("the project has a main.py"));
    let parsed = module.parsed();
    assert!(parsed.has_no_syntax_errors(), "{:?}", parsed.errors());
    let mut probed = Vec::new();
    each_expression(parsed.suite(), |expr| {
        if let Expr::Call(call) = expr
            && call.func.as_name_expr().is_some_and(|it| it.id == "probe")
        {
            probed.extend(&call.arguments.args);
        }
    });
    ask(module, &probed)
}

/// A module that probes one parameter for each annotation.
pub(crate) fn annotated(prelude: &str, annotations: &[impl AsRef<str>]) -> String {
    let functions = (annotations.iter().enumerate())
        .map(|(at, it)| format!("def f{at}(x: {}):\n    probe(x)\n", it.as_ref()));
    format!("{prelude}\n{}", functions.collect::<String>())
}
