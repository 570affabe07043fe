//! `types`.

use std::fmt::{Debug, Display};
use std::hash::Hash;

use linter_plugin::ast::{Expr, StmtClassDef, StmtFunctionDef};
use linter_plugin::names::{Binding, Scope, Syntax};
use linter_plugin::types::{
    Call, Class, EnumMember, Function, Hashability, Kind, Literal, MatchedArgument, Member,
    Parameter, ParameterKind, Shape, Type, WrittenUnion, inference_requests, sharing_forecasts,
};
use linter_plugin::{FileRange, Module, Ranged, TextRange};

use crate::assertions::{PlainData, implements, is};

fn call<'ast, 'db>(call: Call<'ast, 'db>) {
    let Call {
        function,
        arguments,
    } = call;
    is::<Option<Function<'db>>>(function);
    is::<Vec<MatchedArgument<'ast, 'db>>>(arguments);
}

fn class<'db>() {
    implements!(Class<'db>: Copy + Debug + Eq + Hash);
    let _: fn(Class<'db>) -> Vec<Type<'db>> = Class::base_types;
    let _: fn(Class<'db>) -> Binding<'db> = Class::binding;
    let _: fn(Class<'db>) -> Scope<'db> = Class::body;
    let _: fn(Class<'db>) -> Vec<EnumMember<'db>> = Class::enum_members;
    let _: fn(Class<'db>) -> bool = Class::has_custom_equality;
    let _: fn(Class<'db>, &str) -> bool = Class::has_decorator;
    let _: fn(Class<'db>, Class<'db>) -> bool = Class::has_members_of;
    let _: fn(Class<'db>) -> bool = Class::has_unknown_base;
    let _: fn(Class<'db>, &str) -> Option<Member<'db>> = Class::inherited_member;
    let _: fn(Class<'db>, &str) -> bool = Class::inherits_from;
    let _: fn(Class<'db>) -> Type<'db> = Class::instance;
    let _: fn(Class<'db>, &str) -> Option<Member<'db>> = Class::instance_member;
    let _: fn(Class<'db>, &str) -> bool = Class::is;
    let _: fn(Class<'db>) -> bool = Class::is_enum;
    let _: fn(Class<'db>) -> bool = Class::is_final;
    let _: fn(Class<'db>) -> bool = Class::is_named_tuple;
    let _: fn(Class<'db>) -> bool = Class::is_protocol;
    let _: fn(Class<'db>) -> bool = Class::is_runtime_checkable;
    let _: fn(Class<'db>, Class<'db>) -> bool = Class::is_subclass_of;
    let _: fn(Class<'db>) -> bool = Class::is_typed_dict;
    let _: fn(Class<'db>, &str) -> Option<Member<'db>> = Class::member;
    let _: fn(Class<'db>) -> Option<Type<'db>> = Class::metaclass;
    let _: fn(Class<'db>) -> Module<'db> = Class::module;
    let _: fn(Class<'db>) -> &'db str = Class::name;
    let _: fn(Class<'db>, &str) -> Option<Member<'db>> = Class::own_member;
    let _: fn(Class<'db>) -> FileRange = Class::place;
    let _: fn(Class<'db>) -> Vec<(&'db str, Member<'db>)> = Class::protocol_members;
    let _: fn(Class<'db>) -> Syntax<StmtClassDef> = Class::syntax;
    let _: fn(Class<'db>) -> Vec<String> = Class::type_parameters;

    fn bases<'db>(class: Class<'db>) -> impl Iterator<Item = Class<'db>> {
        Class::bases(class)
    }
    fn mro<'db>(class: Class<'db>) -> impl Iterator<Item = Class<'db>> {
        Class::mro(class)
    }
}

fn enum_member<'db>(enum_member: EnumMember<'db>) {
    implements!(EnumMember<'db>: Clone + Debug);
    let EnumMember { binding, value } = enum_member;
    is::<Binding<'db>>(binding);
    is::<Type<'db>>(value);
}

fn function<'db>() {
    implements!(Function<'db>: Copy + Debug + PartialEq);
    let _: fn(Function<'db>) -> Binding<'db> = Function::binding;
    let _: fn(Function<'db>) -> Scope<'db> = Function::body;
    let _: fn(Function<'db>) -> Option<Class<'db>> = Function::class;
    let _: fn(Function<'db>) -> Option<Type<'db>> = Function::declared_return_type;
    let _: fn(Function<'db>, &str) -> bool = Function::has_decorator;
    let _: fn(Function<'db>, &str) -> bool = Function::is;
    let _: fn(Function<'db>) -> bool = Function::is_abstract;
    let _: fn(Function<'db>) -> bool = Function::is_async;
    let _: fn(Function<'db>) -> bool = Function::is_generator;
    let _: fn(Function<'db>) -> bool = Function::is_overload;
    let _: fn(Function<'db>) -> bool = Function::is_plain;
    let _: fn(Function<'db>) -> bool = Function::is_property;
    let _: fn(Function<'db>) -> Module<'db> = Function::module;
    let _: fn(Function<'db>) -> &'db str = Function::name;
    let _: fn(Function<'db>) -> usize = Function::opaque_decorators;
    let _: fn(Function<'db>) -> Vec<Function<'db>> = Function::overloads;
    let _: fn(Function<'db>) -> Vec<Parameter<'db>> = Function::parameters;
    let _: fn(Function<'db>) -> FileRange = Function::place;
    let _: fn(Function<'db>, fn(Function<'_>) -> bool) -> bool = Function::signature_passes;
    let _: fn(Function<'db>) -> Syntax<StmtFunctionDef> = Function::syntax;
}

fn hashability<'db>(hashability: Hashability<'db>) {
    implements!(Hashability<'db>: Clone + Debug);
    match hashability {
        Hashability::Hashable => {}
        Hashability::Doubtful(value) => is::<Type<'db>>(value),
        Hashability::Unhashable { culprit, cause } => {
            is::<(Type<'db>, Binding<'db>)>((culprit, cause))
        }
    }
}

fn kind<'db>(kind: Kind<'db>) {
    implements!(Kind<'db>: Clone + PartialEq);
    match kind {
        Kind::Unknown | Kind::Never | Kind::None => {}
        Kind::Literal(value) => is::<Literal<'db>>(value),
        Kind::Instance { class, arguments } => {
            is::<(Class<'db>, Vec<Type<'db>>)>((class, arguments))
        }
        Kind::Tuple { items, variable } => is::<(Vec<Type<'db>>, bool)>((items, variable)),
        Kind::ClassObject { instance, exact } => is::<(Type<'db>, bool)>((instance, exact)),
        Kind::Function { function, bound } => is::<(Function<'db>, bool)>((function, bound)),
        Kind::Callable { returns } => is::<Type<'db>>(returns),
        Kind::Module(value) => is::<String>(value),
        Kind::Union(value) => is::<Vec<Type<'db>>>(value),
        Kind::Intersection(value) => is::<Vec<Type<'db>>>(value),
        Kind::Variable { name, bound } => is::<(String, Type<'db>)>((name, bound)),
        Kind::NewType { binding, base } => is::<(Binding<'db>, Type<'db>)>((binding, base)),
    }
}

fn literal<'db>(literal: Literal<'db>) {
    implements!(Literal<'db>: Clone + Debug + Display + Eq + Hash);
    match literal {
        Literal::Bool(value) => is::<bool>(value),
        Literal::Int(value) => is::<i64>(value),
        Literal::Str(value) => is::<String>(value),
        Literal::Bytes(value) => is::<Vec<u8>>(value),
        Literal::Enum(first, second) => is::<(Class<'db>, String)>((first, second)),
    }
}

fn matched_argument<'ast, 'db>(matched_argument: MatchedArgument<'ast, 'db>) {
    let MatchedArgument {
        value,
        parameter,
        expected,
    } = matched_argument;
    is::<&'ast Expr>(value);
    is::<String>(parameter);
    is::<Type<'db>>(expected);
}

fn member<'db>(member: Member<'db>) {
    implements!(Member<'db>: Clone + Debug);
    let Member { class, bindings } = member;
    is::<Class<'db>>(class);
    is::<Vec<Binding<'db>>>(bindings);
    let _: fn(&Member<'db>) -> Option<Type<'db>> = Member::declared_type;
    let _: fn(&Member<'db>) -> Option<Function<'db>> = Member::function;
    let _: fn(&Member<'db>) -> bool = Member::is_method;
    let _: fn(&Member<'db>) -> Option<FileRange> = Member::place;

    fn functions<'db>(member: &Member<'db>) -> impl Iterator<Item = Function<'db>> {
        Member::functions(member)
    }
}

fn parameter<'db>(parameter: Parameter<'db>) {
    implements!(Parameter<'db>: Clone + Debug);
    let Parameter {
        name,
        kind,
        declared_type,
        has_default,
        place,
    } = parameter;
    is::<String>(name);
    is::<ParameterKind>(kind);
    is::<Option<Type<'db>>>(declared_type);
    is::<bool>(has_default);
    is::<FileRange>(place);
}

fn parameter_kind(parameter_kind: ParameterKind) {
    implements!(ParameterKind: Copy + Debug + Eq + PlainData);
    match parameter_kind {
        ParameterKind::PositionalOnly
        | ParameterKind::Ordinary
        | ParameterKind::Variadic
        | ParameterKind::KeywordOnly
        | ParameterKind::KeywordVariadic => {}
    }
}

fn shape<'db>(shape: Shape<'db>) {
    implements!(Shape<'db>: Copy + Debug + PartialEq);
    match shape {
        Shape::Untyped | Shape::None => {}
        Shape::Instance(value) => is::<Class<'db>>(value),
        Shape::Class(value) => is::<Class<'db>>(value),
        Shape::Function(value) => is::<Function<'db>>(value),
        Shape::Coroutine(value) => is::<Function<'db>>(value),
    }
    let _: fn(Shape<'db>, &str) -> bool = Shape::is_instance_of;
    let _: fn(Shape<'db>) -> bool = Shape::is_scalar;
}

fn ty<'db>() {
    implements!(Type<'db>: Clone + Debug + Display + PartialEq);
    let _: fn(&Type<'db>) -> Vec<Type<'db>> = Type::alternatives;
    let _: fn(&Type<'db>, &str, usize) -> Option<Type<'db>> = Type::argument_as;
    let _: fn(&Type<'db>) -> Option<Class<'db>> = Type::as_class_object;
    let _: fn(&Type<'db>) -> Option<Function<'db>> = Type::as_function;
    let _: for<'s> fn(&'s Type<'db>) -> Option<&'s Literal<'db>> = Type::as_literal;
    let _: fn(&Type<'db>, &str) -> Option<Type<'db>> = Type::attribute_type;
    let _: fn(&Type<'db>) -> Option<Class<'db>> = Type::class;
    let _: fn(&Type<'db>, &str) -> bool = Type::has_standard_member;
    let _: fn(&Type<'db>) -> Hashability<'db> = Type::hashability;
    let _: fn(&Type<'db>, &Type<'db>) -> bool = Type::is_assignable_to;
    let _: fn(&Type<'db>) -> bool = Type::is_callable;
    let _: fn(&Type<'db>) -> bool = Type::is_fully_known;
    let _: fn(&Type<'db>, &str) -> bool = Type::is_instance_of;
    let _: fn(&Type<'db>) -> bool = Type::is_never;
    let _: fn(&Type<'db>) -> bool = Type::is_none;
    let _: fn(&Type<'db>, &Type<'db>) -> bool = Type::is_subtype_of;
    let _: fn(&Type<'db>) -> bool = Type::is_unknown;
    let _: fn(&Type<'db>) -> Option<Type<'db>> = Type::item_type;
    let _: for<'s> fn(&'s Type<'db>) -> &'s Kind<'db> = Type::kind;
    let _: fn(&Type<'db>) -> bool = Type::may_be_none;
    let _: fn(&Type<'db>, &str) -> Option<Member<'db>> = Type::member;
    let _: for<'s> fn(&'s Type<'db>) -> &'s [Type<'db>] = Type::members;
    let _: fn(&Type<'db>, &str) -> Option<Type<'db>> = Type::method_result;
    let _: fn(Module<'db>, Kind<'db>) -> Type<'db> = Type::new;
    let _: fn(&Type<'db>, &Type<'db>) -> bool = Type::overlaps;
    let _: for<'s> fn(&'s Type<'db>) -> &'s [Type<'db>] = Type::parts;
    let _: fn(&Type<'db>, Class<'db>, &Type<'db>) -> Type<'db> = Type::specialize;
    let _: fn(&Type<'db>) -> Option<Vec<Type<'db>>> = Type::tuple_items;
    let _: fn(Module<'db>) -> Type<'db> = Type::unknown;
    let _: fn(&Type<'db>) -> Type<'db> = Type::widened;
    let _: fn(&Type<'db>) -> Type<'db> = Type::without_none;

    fn all<'db>(ty: &Type<'db>, test: impl FnMut(&Type<'db>) -> bool) -> bool {
        Type::all(ty, test)
    }
    fn filter<'db>(ty: &Type<'db>, keep: impl FnMut(&&Type<'db>) -> bool) -> Type<'db> {
        Type::filter(ty, keep)
    }
    fn union<'db>(module: Module<'db>, members: impl IntoIterator<Item = Type<'db>>) -> Type<'db> {
        Type::union(module, members)
    }
}

fn written_union<'db>() {
    implements!(WrittenUnion<'db>: Ranged);
    let _: fn(&WrittenUnion<'db>) -> Vec<(TextRange, Type<'db>)> = WrittenUnion::members;
    let _: fn(&WrittenUnion<'db>, &[TextRange]) -> Option<String> = WrittenUnion::without;
}

fn functions() {
    let _: fn() -> u64 = inference_requests;

    fn call_sharing_forecasts<R>(work: impl FnOnce() -> R) -> R {
        sharing_forecasts(work)
    }
}
