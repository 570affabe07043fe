//! `facts`.

use std::fmt::{Debug, Display};
use std::hash::Hash;

use linter_plugin::ast::{Expr, ExprLambda, Operator, StmtClassDef, StmtFunctionDef, StmtRef};
use linter_plugin::facts::{
    Body, Evidence, Facts, Origin, Probe, Role, Surface, TypeVariable, View, dependencies,
    imported, importers, is_ambient, missing_packages, surface,
};
use linter_plugin::types::{Class, Function, Type};
use linter_plugin::{File, Module, Ranged, TextRange, TextSize};

use crate::assertions::{PlainData, implements, is};

fn body(body: Body) {
    implements!(Body: Copy + Debug + Eq + PlainData);
    let Body { range, digest } = body;
    is::<TextRange>(range);
    is::<u64>(digest);
}

fn evidence<Node: Ranged, Text: Into<String>>(evidence: Evidence) {
    implements!(Evidence: Clone + Debug + Eq + PlainData);
    let Evidence {
        sentence,
        file,
        range,
    } = evidence;
    is::<String>(sentence);
    is::<File>(file);
    is::<TextRange>(range);
    let _: fn(File, Node, Text) -> Evidence = Evidence::new;

    fn so(evidence: Evidence, consequence: impl Display) -> Evidence {
        Evidence::so(evidence, consequence)
    }
}

fn facts<'db, Node: Ranged, Text: Into<String>>() {
    implements!(Facts<'db>: Copy + Debug);
    let _: fn(Facts<'db>, TextRange) -> Option<Evidence> = Facts::alias_looked_into;
    let _: fn(Facts<'db>, TextRange) -> Option<Evidence> = Facts::annotation_needed_as_object;
    let _: fn(Facts<'db>, TextRange, &[Probe]) -> Option<Evidence> = Facts::annotation_taken_apart;
    let _: fn(Facts<'db>) -> Option<Evidence> = Facts::annotations_needed_as_objects;
    let _: fn(Facts<'db>, &StmtFunctionDef) -> Option<Evidence> = Facts::awaited_as_callback;
    let _: fn(Facts<'db>, &Expr) -> Option<Evidence> = Facts::builds_comparison;
    let _: fn(Facts<'db>, &Expr, Operator) -> Option<Evidence> = Facts::changes_in_place;
    let _: fn(Facts<'db>, &Expr) -> Option<Evidence> = Facts::computed_from;
    let _: fn(Facts<'db>, &StmtClassDef, &TypeVariable<'_>) -> Option<Evidence> =
        Facts::contradicts_variance;
    let _: fn(Facts<'db>, TextRange, &[TextRange]) -> Option<Evidence> = Facts::counts_on_submodule;
    let _: fn(Facts<'db>, &str) -> Option<Evidence> = Facts::cycle_through;
    let _: fn(Facts<'db>, TextRange) -> Option<Evidence> = Facts::cycle_through_import;
    let _: fn(Facts<'db>, &Expr) -> Option<Evidence> = Facts::elementwise_by_name;
    let _: fn(Facts<'db>, TextRange) -> Option<Evidence> = Facts::enforced_annotation;
    let _: fn(Facts<'db>, &Expr) -> Option<Evidence> = Facts::equal_with_other_hash;
    let _: fn(Facts<'db>, &Expr, &Expr) -> Option<Evidence> = Facts::equals_without_identity;
    let _: fn(Facts<'db>, TextRange) -> Option<Evidence> = Facts::evaluated_annotation;
    let _: fn(Facts<'db>, Node, Text) -> Evidence = Facts::evidence;
    let _: fn(Facts<'db>, &str) -> Option<Evidence> = Facts::exported;
    let _: fn(Facts<'db>, TextRange) -> Option<Evidence> = Facts::fails_to_import;
    let _: fn(Facts<'db>, TextRange) -> Option<Evidence> = Facts::fields_needed_as_objects;
    let _: fn(Facts<'db>, Class<'db>) -> Option<Evidence> = Facts::formatted_enum;
    let _: fn(Facts<'db>, &str) -> Option<Evidence> = Facts::forward_reference_to;
    let _: fn(Facts<'db>, &str, TextRange) -> Option<Evidence> = Facts::found_by_test_runner;
    let _: fn(Facts<'db>, &StmtFunctionDef) -> Option<Evidence> = Facts::function_needs_python;
    let _: fn(Facts<'db>, Class<'db>) -> Option<Evidence> = Facts::generated_enum_value;
    let _: fn(Facts<'db>, &str, TextRange) -> Option<Evidence> = Facts::hides_builtin;
    let _: fn(Facts<'db>, TextRange, &[TextRange]) -> Option<Evidence> = Facts::import_effect;
    let _: fn(Facts<'db>, &str) -> Option<Evidence> = Facts::in_evaluated_text;
    let _: fn(Facts<'db>, &str) -> Option<Evidence> = Facts::in_quoted_type;
    let _: fn(Facts<'db>, &str) -> Option<Evidence> = Facts::in_type_comment;
    let _: fn(Facts<'db>, &Expr) -> Option<Evidence> = Facts::inequality_of_its_own;
    let _: fn(Facts<'db>, TextRange) -> bool = Facts::is_evaluated;
    let _: fn(Facts<'db>, TextRange) -> bool = Facts::is_ever_evaluated;
    let _: fn(Facts<'db>, TextRange) -> bool = Facts::is_global;
    let _: fn(Facts<'db>, TextRange) -> Option<Evidence> = Facts::is_probe;
    let _: fn(Facts<'db>, &str, TextRange) -> Option<Evidence> = Facts::joined_with_non_type;
    let _: fn(Facts<'db>, &ExprLambda) -> Option<Evidence> = Facts::lambda_needs_python;
    let _: fn(Facts<'db>, &str) -> Option<Evidence> = Facts::lent_to_annotations;
    let _: fn(Facts<'db>, &str, TextRange) -> Option<Evidence> = Facts::looked_up_dynamically;
    let _: fn(Facts<'db>, &str) -> Option<Evidence> = Facts::looked_up_from_outside;
    let _: fn(Facts<'db>, &Expr) -> Option<String> = Facts::made_by_class;
    let _: fn(Facts<'db>, &str) -> Option<Evidence> = Facts::marks_field;
    let _: fn(Facts<'db>, &StmtClassDef) -> Option<Evidence> = Facts::metaclass;
    let _: fn(Facts<'db>, Function<'db>, &str) -> Evidence = Facts::method_evidence;
    let _: fn(Facts<'db>, TextRange) -> Option<(TextRange, Evidence)> = Facts::missed_at_run_time;
    let _: fn(Facts<'db>, StmtRef<'_>) -> Option<Evidence> = Facts::model_field;
    let _: fn(Facts<'db>) -> Module<'db> = Facts::module;
    let _: fn(Facts<'db>, &str, TextRange, &[Role]) -> Option<Evidence> = Facts::name_used_as;
    let _: fn(Module<'db>) -> Facts<'db> = Facts::of;
    let _: fn(Facts<'db>, TextRange) -> Option<Evidence> = Facts::ordered_annotation;
    let _: fn(Facts<'db>, &Expr, View) -> Vec<Origin<'db>> = Facts::origins;
    let _: fn(Facts<'db>, &str, TextSize, View) -> Vec<Origin<'db>> = Facts::origins_at;
    let _: fn(Facts<'db>, Function<'db>) -> Vec<Function<'db>> = Facts::overriders;
    let _: fn(Facts<'db>, TextRange) -> Option<Evidence> = Facts::read_annotation;
    let _: fn(Facts<'db>, &str, TextRange) -> Option<Evidence> = Facts::read_by_convention;
    let _: fn(Facts<'db>, &StmtFunctionDef) -> Option<Evidence> = Facts::read_return_annotation;
    let _: fn(Facts<'db>, &Expr, &[&str]) -> Option<Origin<'db>> = Facts::really;
    let _: fn(Facts<'db>, &str, TextRange) -> Option<Evidence> = Facts::rebound;
    let _: fn(Facts<'db>, &str) -> Option<Evidence> = Facts::relabelled;
    let _: fn(Facts<'db>, &Type<'db>, bool) -> bool = Facts::stands_for_keys;
    let _: fn(Facts<'db>) -> bool = Facts::stringifies_annotations;
    let _: fn(Facts<'db>, Class<'db>) -> Vec<Class<'db>> = Facts::subclasses;
    let _: fn(Facts<'db>, &str, TextRange) -> Option<Evidence> = Facts::subscripted;
    let _: fn(Facts<'db>, &Expr, &Expr) -> Option<Evidence> = Facts::takes_as_value;
    let _: fn(Facts<'db>, &str) -> Option<Evidence> = Facts::tests_for_backport;
    let _: fn(Facts<'db>, &str, TextSize) -> Option<Evidence> = Facts::unbound;
    let _: fn(Facts<'db>, &str, TextRange) -> Option<Evidence> = Facts::undeclared;
    let _: fn(Facts<'db>, &Expr) -> Option<Evidence> = Facts::unhashable;
    let _: fn(Facts<'db>, &Expr, TextRange) -> Option<Evidence> = Facts::union_fails;
    let _: fn(Facts<'db>, &str, TextRange, &[Role]) -> Option<Evidence> = Facts::used_as;
    let _: fn(Facts<'db>, &str, View) -> Option<Evidence> = Facts::used_elsewhere;
    let _: fn(Facts<'db>, TextRange) -> Vec<TextRange> = Facts::uses_of_import;

    fn operand_of<'db>(
        facts: Facts<'db>,
        operand: &Expr,
        trouble: &str,
        is_odd: impl Fn(Class<'db>, &Type<'db>) -> bool,
    ) -> Option<Evidence> {
        Facts::operand_of(facts, operand, trouble, is_odd)
    }
    fn overridden<'db>(
        facts: Facts<'db>,
        method: Function<'db>,
    ) -> impl Iterator<Item = Function<'db>> {
        Facts::overridden(facts, method)
    }
    fn type_variables<'db, 'a>(
        facts: Facts<'db>,
        types: impl IntoIterator<Item = &'a Expr>,
    ) -> Vec<TypeVariable<'db>> {
        Facts::type_variables(facts, types)
    }
}

fn origin<'db, Text: Into<String>>() {
    implements!(Origin<'db>: Clone + Debug + Default);
    let _: fn(&Origin<'db>) -> Option<(Module<'db>, TextRange)> = Origin::definition;
    let _: fn(&Origin<'db>, Text) -> Option<Evidence> = Origin::evidence;
    let _: fn(&Origin<'db>, &str) -> bool = Origin::is;

    fn names<'s>(origin: &'s Origin<'_>) -> impl DoubleEndedIterator<Item = &'s str> {
        Origin::names(origin)
    }
}

fn probe(probe: Probe) {
    implements!(Probe: Copy + Debug + Eq + Hash + PlainData);
    match probe {
        Probe::Origin
        | Probe::Arguments
        | Probe::Position
        | Probe::OldUnion
        | Probe::OldAlias
        | Probe::ForwardReference
        | Probe::ClassTest
        | Probe::Value
        | Probe::Text
        | Probe::StringTest
        | Probe::Listing
        | Probe::Return
        | Probe::RequiredKeys => {}
    }
}

fn role(role: Role) {
    implements!(Role: Copy + Debug + Eq + PlainData);
    match role {
        Role::Class | Role::Tested | Role::TakenApart | Role::Identity | Role::Passed => {}
    }
}

fn surface_type(surface: Surface) {
    implements!(Surface: Clone + Debug + Eq + PlainData);
    let Surface { digest, private } = surface;
    is::<u64>(digest);
    is::<Vec<Body>>(private);
    let _: fn(&Surface, TextRange) -> Option<usize> = Surface::body_around;
}

fn type_variable<'db, Text: Into<String>>(type_variable: TypeVariable<'db>) {
    implements!(TypeVariable<'db>: Clone + Debug);
    let TypeVariable { name, range, .. } = type_variable;
    is::<String>(name);
    is::<TextRange>(range);
    let _: fn(&TypeVariable<'db>, Text) -> Evidence = TypeVariable::evidence;
    let _: fn(&TypeVariable<'db>) -> Option<Evidence> = TypeVariable::identified;
    let _: fn(&TypeVariable<'db>) -> Option<Evidence> = TypeVariable::loses_bound;
    let _: fn(&TypeVariable<'db>) -> Option<Evidence> = TypeVariable::unreadable;
}

fn view(view: View) {
    implements!(View: Copy + Debug + Eq + PlainData);
    match view {
        View::Checker | View::Declared | View::RunTime => {}
    }
}

fn functions() {
    let _: fn(Module<'_>) -> Vec<File> = dependencies;
    let _: fn(Module<'_>) -> Vec<File> = importers;
    let _: fn(Module<'_>) -> bool = is_ambient;
    let _: fn(Module<'_>) -> Vec<String> = missing_packages;
    let _: fn(Module<'_>) -> &Surface = surface;

    fn call_imported(module: Module<'_>) -> impl Iterator<Item = File> {
        imported(module)
    }
}
