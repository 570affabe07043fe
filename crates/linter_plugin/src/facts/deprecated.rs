//! What serves the guards and the cache, and was reachable in release 0.1.0. It stays callable.

#![allow(deprecated, missing_docs)]

use linter_facts::{Evidence, Origin, Probe, Role, TypeVariable, View};
use linter_index::{Definition, Scope};
use linter_semantic::Module;
use linter_semantic::types::{Class, Function, Type};
use linter_source::source::digest;
use linter_source::{Db, File};
use ruff_python_ast::{Expr, ExprLambda, Operator, StmtClassDef, StmtFunctionDef, StmtRef};
use ruff_text_size::{TextRange, TextSize};

use super::questions::Facts;

macro_rules! forward {
    ($db:lifetime; $($name:ident($($parameter:ident: $type:ty),*) -> $result:ty;)*) => {
        impl<$db> Facts<$db> {$(
            #[doc(hidden)]
            #[deprecated = "this serves the built-in guards, and changes with them"]
            pub fn $name(self, $($parameter: $type),*) -> $result {
                self.0.$name($($parameter),*)
            }
        )*}
    };
}

forward! {
    'db;
    alias_looked_into(name: TextRange) -> Option<Evidence>;
    annotation_needed_as_object(range: TextRange) -> Option<Evidence>;
    annotation_taken_apart(range: TextRange, probes: &[Probe]) -> Option<Evidence>;
    annotations_needed_as_objects() -> Option<Evidence>;
    awaited_as_callback(function: &StmtFunctionDef) -> Option<Evidence>;
    builds_comparison(operand: &Expr) -> Option<Evidence>;
    changes_in_place(operand: &Expr, operator: Operator) -> Option<Evidence>;
    computed_from(arguments: &Expr) -> Option<Evidence>;
    contradicts_variance(class: &StmtClassDef, variable: &TypeVariable<'_>) -> Option<Evidence>;
    counts_on_submodule(range: TextRange, leaving: &[TextRange]) -> Option<Evidence>;
    elementwise_by_name(operand: &Expr) -> Option<Evidence>;
    enforced_annotation(range: TextRange) -> Option<Evidence>;
    equal_with_other_hash(operand: &Expr) -> Option<Evidence>;
    equals_without_identity(operand: &Expr, other: &Expr) -> Option<Evidence>;
    evaluated_annotation(range: TextRange) -> Option<Evidence>;
    exported(name: &str) -> Option<Evidence>;
    fields_needed_as_objects(name: TextRange) -> Option<Evidence>;
    formatted_enum(class: Class<'db>) -> Option<Evidence>;
    forward_reference_to(name: &str) -> Option<Evidence>;
    found_by_test_runner(name: &str, range: TextRange) -> Option<Evidence>;
    function_needs_python(function: &StmtFunctionDef) -> Option<Evidence>;
    generated_enum_value(class: Class<'db>) -> Option<Evidence>;
    hides_builtin(name: &str, range: TextRange) -> Option<Evidence>;
    import_effect(range: TextRange, leaving: &[TextRange]) -> Option<Evidence>;
    in_evaluated_text(name: &str) -> Option<Evidence>;
    in_quoted_type(name: &str) -> Option<Evidence>;
    in_type_comment(name: &str) -> Option<Evidence>;
    inequality_of_its_own(operand: &Expr) -> Option<Evidence>;
    is_evaluated(range: TextRange) -> bool;
    is_ever_evaluated(range: TextRange) -> bool;
    is_global(range: TextRange) -> bool;
    is_probe(range: TextRange) -> Option<Evidence>;
    joined_with_non_type(name: &str, bound_at: TextRange) -> Option<Evidence>;
    lambda_needs_python(lambda: &ExprLambda) -> Option<Evidence>;
    lent_to_annotations(name: &str) -> Option<Evidence>;
    looked_up_dynamically(name: &str, range: TextRange) -> Option<Evidence>;
    looked_up_from_outside(name: &str) -> Option<Evidence>;
    made_by_class(value: &Expr) -> Option<String>;
    marks_field(name: &str) -> Option<Evidence>;
    metaclass(class: &StmtClassDef) -> Option<Evidence>;
    method_evidence(other: Function<'db>, sentence: &str) -> Evidence;
    model_field(assignment: StmtRef<'_>) -> Option<Evidence>;
    name_used_as(name: &str, bound_at: TextRange, roles: &[Role]) -> Option<Evidence>;
    ordered_annotation(range: TextRange) -> Option<Evidence>;
    origins(expr: &Expr, view: View) -> Vec<Origin<'db>>;
    origins_at(dotted: &str, offset: TextSize, view: View) -> Vec<Origin<'db>>;
    read_by_convention(name: &str, range: TextRange) -> Option<Evidence>;
    really(expr: &Expr, qualified: &[&str]) -> Option<Origin<'db>>;
    rebound(name: &str, statement: TextRange) -> Option<Evidence>;
    relabelled(name: &str) -> Option<Evidence>;
    stands_for_keys(kind: &Type<'db>, is_loop: bool) -> bool;
    stringifies_annotations() -> bool;
    subscripted(name: &str, bound_at: TextRange) -> Option<Evidence>;
    takes_as_value(subscripted: &Expr, text: &Expr) -> Option<Evidence>;
    tests_for_backport(name: &str) -> Option<Evidence>;
    unbound(name: &str, offset: TextSize) -> Option<Evidence>;
    unhashable(operand: &Expr) -> Option<Evidence>;
    union_fails(union: &Expr, place: TextRange) -> Option<Evidence>;
    used_as(name: &str, range: TextRange, roles: &[Role]) -> Option<Evidence>;
    uses_of_import(range: TextRange) -> Vec<TextRange>;
    operand_of(operand: &Expr, trouble: &str, is_odd: impl Fn(Class<'db>, &Type<'db>) -> bool) -> Option<Evidence>;
}

impl<'db> Facts<'db> {
    #[doc(hidden)]
    #[deprecated = "this serves the built-in guards, and changes with them"]
    pub fn type_variables<'a>(
        self,
        types: impl IntoIterator<Item = &'a Expr>,
    ) -> Vec<TypeVariable<'db>> {
        self.0.type_variables(types)
    }
}

/// A module as its importers see it.
#[deprecated = "this served the cache"]
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Surface {
    /// A hash of the code outside [`Self::private`].
    pub digest: u64,
    /// The bodies of functions in which an edit changes no type in any other module, in order.
    pub private: Vec<Body>,
}

#[deprecated = "this served the cache"]
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Body {
    pub range: TextRange,
    /// A hash of its text.
    pub digest: u64,
}

impl Surface {
    /// The index of the private body that holds all of `range`.
    pub fn body_around(&self, range: TextRange) -> Option<usize> {
        self.private
            .iter()
            .position(|body| body.range.contains_range(range))
    }
}

#[deprecated = "this served the cache"]
pub fn surface(module: Module<'_>) -> &Surface {
    linter_index::query!(
        fn surface_of(db: &dyn Db, file: File) -> Surface {
            let file = Module::new(db, file).indexed();
            let text = file.source();
            let body = |range| Body {
                range,
                digest: digest(text.as_str()[range].as_bytes()),
            };
            Surface {
                digest: file.fingerprint().interface ^ file.fingerprint().attribute_bodies,
                private: file.private_bodies().into_iter().map(body).collect(),
            }
        }
    );
    surface_of(module.db(), module.file())
}

/// Every file on disk that an import in `module` may load, or take types from.
#[deprecated = "this served the cache"]
pub fn dependencies(module: Module<'_>) -> Vec<File> {
    module.indexed().dependencies()
}

/// Whether `module` stands in for one that every module uses with no import, such as `builtins`.
#[deprecated = "this served the cache"]
pub fn is_ambient(module: Module<'_>) -> bool {
    module.indexed().is_ambient()
}

/// The first-party files that import `module`, or take its names from modules that pass them on.
#[deprecated = "this served the recheck of fixes"]
pub fn importers(module: Module<'_>) -> Vec<File> {
    let file = module.indexed();
    let globals = file
        .globals()
        .into_iter()
        .flat_map(Scope::definitions)
        .map(Definition::name);
    file.dependents(&globals.chain(["*"]).map(Into::into).collect::<Vec<_>>())
}

/// The first-party files that `module` imports itself.
#[deprecated = "this served the recheck of fixes"]
pub fn imported(module: Module<'_>) -> impl Iterator<Item = File> {
    module.indexed().first_party_dependencies().into_iter()
}

/// The packages that `module` needs, and that cannot be found.
#[deprecated = "this serves the advice on the environment"]
pub fn missing_packages(module: Module<'_>) -> Vec<String> {
    linter_facts::missing_packages(module)
}
