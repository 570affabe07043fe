//! The text that ty shows for a type is read without a panic, and a string in it as it was written.
#![no_main]

use std::sync::{LazyLock, Mutex};

use linter_plugin::ast::PythonVersion;
use linter_source::Database;

static DATABASE: LazyLock<Mutex<Database>> =
    LazyLock::new(|| Mutex::new(Database::in_memory(&[("a.py", "")], PythonVersion::PY312)));

libfuzzer_sys::fuzz_target!(|text: &str| {
    let escaped: String = text
        .chars()
        .map(|it| format!("\\U{:08x}", u32::from(it)))
        .collect();
    let source = format!(
        "from typing import *\n\
         def f(a: '{escaped}', b: tuple[Literal['{escaped}'], int]):\n    a\n    b\n    ('{escaped}', 1)\n"
    );
    let db = &mut *DATABASE.lock().unwrap();
    db.set_text("a.py", &source);
    let module = linter_semantic::Module::at(&db, "a.py").unwrap();
    let parsed = module.parsed();
    let Some(function) = parsed
        .suite()
        .last()
        .and_then(|it| it.as_function_def_stmt())
    else {
        return;
    };
    let values = function.body.iter().filter_map(|it| it.as_expr_stmt());
    let types: Vec<_> = values.map(|it| module.type_of(&*it.value)).collect();
    assert!(!types[0].to_string().is_empty());
    assert!(types[1].overlaps(&types[2]));
});
