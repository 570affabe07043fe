//! `Module`, and what its database offers.

use std::fmt::Debug;
use std::hash::Hash;
use std::path::{Path, PathBuf};

use linter_plugin::ast::{
    Decorator, Expr, ExprCall, ExprName, ExprRef, ModModule, PythonVersion, StmtClassDef,
    StmtFunctionDef,
};
use linter_plugin::names::{Binding, Head, Paths, Scope, Symbol};
use linter_plugin::types::{Call, Class, Function, Shape, Type, WrittenUnion};
use linter_plugin::{File, Module, TextRange};

use crate::assertions::{PlainData, implements, is};

fn module<'db>() {
    implements!(Module<'db>: Copy + Debug + Eq + Hash);
    let _: fn(Module<'db>, &ExprName) -> Vec<Binding<'db>> = Module::bindings;
    let _: fn(Module<'db>, &StmtClassDef) -> Option<Class<'db>> = Module::class;
    let _: fn(Module<'db>, &str) -> Option<Class<'db>> = Module::class_named;
    let _: fn(Module<'db>) -> &'db _ = Module::db;
    let _: fn(Module<'db>, &Expr) -> Vec<Binding<'db>> = Module::definitions;
    let _: fn(Module<'db>, &Expr) -> Option<Vec<Binding<'db>>> = Module::definitions_by_name;
    let _: fn(Module<'db>) -> File = Module::file;
    let _: for<'ast> fn(Module<'db>, &'ast [Decorator], &str) -> Option<&'ast Decorator> =
        Module::find_decorator;
    let _: fn(Module<'db>, &Expr) -> Option<Vec<Shape<'db>>> = Module::forecast;
    let _: fn(Module<'db>, &Expr) -> Option<Vec<Shape<'db>>> = Module::forecast_here;
    let _: fn(Module<'db>, &Expr) -> Option<Vec<Shape<'db>>> = Module::forecast_items;
    let _: fn(Module<'db>, &StmtFunctionDef) -> Option<Function<'db>> = Module::function;
    let _: fn(Module<'db>) -> Scope<'db> = Module::global_scope;
    let _: fn(Module<'db>, &Expr) -> Vec<Head<'db>> = Module::heads;
    let _: fn(Module<'db>) -> bool = Module::is_first_party;
    let _: fn(Module<'db>, TextRange) -> bool = Module::is_reachable;
    let _: fn(Module<'db>) -> bool = Module::is_standard_library;
    let _: fn(Module<'db>) -> bool = Module::is_stub;
    let _: fn(Module<'db>) -> bool = Module::is_stub_beside_source;
    let _: fn(Module<'db>) -> _ = Module::line_index;
    let _: fn(Module<'db>, &Expr, &str) -> bool = Module::may_be_instance_of;
    let _: fn(Module<'db>, &Expr) -> bool = Module::may_be_narrowed;
    let _: fn(Module<'db>) -> Option<&'db str> = Module::name;
    let _: fn(&'db _, File) -> Module<'db> = Module::new;
    let _: fn(Module<'db>, &ExprName) -> Option<Binding<'db>> = Module::only_binding;
    let _: fn(Module<'db>) -> _ = Module::parsed;
    let _: fn(Module<'db>) -> &'db _ = Module::path;
    let _: fn(Module<'db>) -> Paths<'db> = Module::paths;
    let _: fn(Module<'db>) -> PythonVersion = Module::python_version;
    let _: fn(Module<'db>, &Expr) -> Option<String> = Module::qualified_name;
    let _: fn(Module<'db>, &Expr, &str) -> bool = Module::refers_to;
    let _: fn(Module<'db>, &Expr, &[&str]) -> bool = Module::refers_to_any;
    let _: fn(Module<'db>, &Expr) -> Vec<Symbol<'db>> = Module::resolve;
    let _: for<'ast> fn(Module<'db>, &'ast ExprCall) -> Option<Call<'ast, 'db>> =
        Module::resolve_call;
    let _: fn(Module<'db>, TextRange) -> Scope<'db> = Module::scope_at;
    let _: fn(Module<'db>) -> _ = Module::source;
    let _: fn(Module<'db>, &str) -> Vec<Symbol<'db>> = Module::symbols_named;
    let _: fn(Module<'db>, &Expr) -> Type<'db> = Module::value_type;
    let _: fn(Module<'db>, &Expr) -> Option<WrittenUnion<'db>> = Module::written_union;
    let _: fn(Module<'db>, &Expr) -> Vec<WrittenUnion<'db>> = Module::written_unions;

    fn may_be<'db>(module: Module<'db>, expr: &Expr, test: impl FnMut(Shape<'db>) -> bool) -> bool {
        Module::may_be(module, expr, test)
    }
    fn may_be_here<'db>(
        module: Module<'db>,
        expr: &Expr,
        test: impl FnMut(Shape<'db>) -> bool,
    ) -> bool {
        Module::may_be_here(module, expr, test)
    }
    fn scope_of<'db, 'ast>(
        module: Module<'db>,
        expr: impl Into<ExprRef<'ast>>,
    ) -> Option<Scope<'db>> {
        Module::scope_of(module, expr)
    }
    fn scopes<'db>(module: Module<'db>) -> impl Iterator<Item = Scope<'db>> {
        Module::scopes(module)
    }
    fn type_of<'db, 'ast>(module: Module<'db>, expr: impl Into<ExprRef<'ast>>) -> Type<'db> {
        Module::type_of(module, expr)
    }
}

/// A plugin cannot name these types, but it can use their values.
fn unnamed_results(module: Module<'_>) {
    is::<Module<'_>>(Module::new(module.db(), module.file()));
    is::<&str>(module.source().as_str());
    is::<&ModModule>(module.parsed().syntax());
    is::<usize>(module.line_index().line_count());
    is::<Option<&Path>>(
        module
            .path()
            .as_system_path()
            .map(|path| path.as_std_path()),
    );
    is::<&str>(module.file().path(module.db()).as_str());
}

fn database(module: Module<'_>) {
    let db = module.db();
    is::<&[File]>(db.project_files());
    let _ = db.program_settings();

    let project = db.project().clone();
    has_value_traits(&project);
    has_value_traits(&project.environment);
    has_value_traits(&project.runtime_evaluated);
    is::<PathBuf>(project.root);
    is::<PathBuf>(project.scope);
    is::<Vec<PathBuf>>(project.import_roots);
    is::<PythonVersion>(project.python_version);
    is::<Vec<PathBuf>>(project.environment.site_packages);
    is::<Option<PathBuf>>(project.environment.standard_library);
    is::<Option<PythonVersion>>(project.environment.version);
    is::<Vec<String>>(project.runtime_evaluated.base_classes);
    is::<Vec<String>>(project.runtime_evaluated.decorators);
    is::<Vec<String>>(project.runtime_evaluated.functions);

    fn has_value_traits(_: &(impl Clone + Debug + Eq + Hash + PlainData)) {}
}
