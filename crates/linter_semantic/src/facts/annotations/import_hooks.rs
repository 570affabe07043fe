//! Checkers that an import hook puts on every function and class of a package.

use ruff_python_ast::Expr;
use ruff_text_size::Ranged;

use crate::facts::flow::{Act, Effect, Part, Reader, Role};
use crate::facts::syntax::{each_expression, each_part, last_name, string_value};
use crate::facts::words::files_with;
use crate::{Db, Module};
use linter_source::Unbilled;

const HOOKS: &[(&str, &str)] = &[
    ("beartype", "beartype_this_package"),
    ("beartype", "beartype_package"),
    ("beartype", "beartype_packages"),
    ("typeguard", "install_import_hook"),
];

/// The hook that checks `module`, if one does.
pub(super) fn hook_on<'db>(module: Module<'db>) -> Option<&'db Effect> {
    let covers = |package: &str| {
        let rest = module.name().and_then(|it| it.strip_prefix(package));
        rest.is_some_and(|it| it.is_empty() || it.starts_with('.'))
    };
    hooks(module.db())
        .iter()
        .find(|it| covers(&it.0))
        .map(|it| &it.1)
}

/// Each with the package that it covers.
#[salsa::tracked(returns(deref))]
fn hooks(db: &dyn Db) -> Vec<(String, Effect)> {
    let _unbilled = Unbilled::start();
    let mut found = Vec::new();
    for &(package, hook) in HOOKS {
        for file in files_with(db, hook) {
            let module = Module::new(db, file);
            let parsed = module.parsed();
            each_expression(parsed.suite(), |expr: &Expr| {
                let Some(call) = expr
                    .as_call_expr()
                    .filter(|it| last_name(&it.func) == Some(hook))
                else {
                    return;
                };
                let mut covered: Vec<&str> = Vec::new();
                match call.arguments.args.first() {
                    Some(names) => each_part(names, |it| covered.extend(string_value(it))),
                    None => covered.extend(module.name()),
                }
                let effect = Effect {
                    act: Act::Evaluates(Reader {
                        package,
                        role: Role::Checker,
                    }),
                    part: Part::default(),
                    is_sure: false,
                    file,
                    range: call.range(),
                };
                found.extend(
                    covered
                        .into_iter()
                        .map(|it| (it.to_owned(), effect.clone())),
                );
            });
        }
    }
    found
}
