//! What the body of a function asks of one of its parameters.

use linter_plugin::facts::syntax::each_expression;
use linter_plugin::names::Scope;
use linter_plugin::prelude::*;

use super::declarable::without_variables;
use super::proposal::Proposal;

/// The methods of `Sequence` and `Mapping`, none of which changes its object.
const READING_METHODS: &[&str] = &["index", "count", "get", "keys", "values", "items"];

#[derive(Default)]
pub(super) struct Needs<'db> {
    /// The attributes that it must have, special methods included.
    members: Vec<String>,
    /// The abstract classes that the functions it is passed to ask for.
    interfaces: Vec<Class<'db>>,
    /// Whether it may be changed, or get to code that we do not follow.
    escapes: bool,
    /// Above one, an iterator would not do.
    loops: usize,
    /// The declared types that it is stored in or passed to.
    pub(super) declared: Vec<Proposal<'db>>,
    /// The classes that `isinstance` tests it for.
    pub(super) tested: Vec<Type<'db>>,
    /// Whether its kinds of value are told apart in another way, such as `hasattr`.
    pub(super) is_probed: bool,
    pub(super) is_compared_to_none: bool,
    /// Whether it stands behind `*` or `**`.
    pub(super) is_unpacked: bool,
    /// What takes its place where it is `None`: the `"-"` of `sep or "-"`.
    pub(super) fallbacks: Vec<Type<'db>>,
    /// What the body assigns to it otherwise.
    pub(super) assigned: Vec<Type<'db>>,
}

impl<'db> Needs<'db> {
    pub(super) fn of(from: Module<'db>, function: Function<'db>, name: &str) -> Self {
        let mut needs = Self::default();
        needs.add(from, function, name);
        needs
    }

    pub(super) fn add(&mut self, from: Module<'db>, function: Function<'db>, name: &str) {
        let (module, syntax) = (function.module().with_types_like(from), function.syntax());
        let bindings = function.body().bindings(name);
        let Some((&parameter, others)) = bindings.split_first() else {
            return;
        };
        let paths = module.paths();
        for other in others {
            self.escapes = true;
            let Some(value) = other.value() else { continue };
            let around = paths.ancestors(other.range());
            let test = around.iter().find_map(|it| it.stmt_if());
            let of = module.type_of(&*value);
            if test.is_some_and(|it| is_absence_test(&it.test, name)) {
                self.fallbacks.push(of);
            } else {
                self.assigned.push(of);
            }
        }
        each_expression(&syntax.body, |expr| {
            let Some(read) = expr
                .as_name_expr()
                .filter(|it| it.id == name && it.ctx.is_load())
            else {
                return;
            };
            if !module.bindings(read).contains(&parameter) {
                return;
            }
            let mut around = paths.ancestors(read.range);
            around.retain(|it| {
                it.range() != read.range || it.is_comprehension() || it.is_stmt_expr()
            });
            self.loops += paths.loops_repeating(read.range).len();
            self.read(module, expr, name, &around);
        });
    }

    /// `value` reads the parameter, and `around` are the nodes around it.
    fn read(&mut self, module: Module<'db>, value: &Expr, name: &str, around: &[AnyNodeRef<'_>]) {
        let is_value = |it: &Expr| it.range() == value.range();
        self.is_unpacked |= match around.first() {
            Some(AnyNodeRef::Keyword(it)) => it.arg.is_none(),
            parent => parent.is_some_and(|it| it.is_expr_starred()),
        };
        match *around {
            [AnyNodeRef::ExprAttribute(it), ..] => {
                self.escapes |= !READING_METHODS.contains(&it.attr.as_str());
                if it.ctx.is_load() {
                    self.members.push(it.attr.to_string());
                }
            }
            [AnyNodeRef::ExprSubscript(it), ref outer @ ..] if is_value(&it.value) => {
                self.need("__getitem__");
                // The slice of a `Sequence` is no list.
                let is_looped = matches!(
                    outer,
                    [AnyNodeRef::StmtFor(_) | AnyNodeRef::Comprehension(_), ..]
                );
                self.escapes |= !it.ctx.is_load() || (it.slice.is_slice_expr() && !is_looped);
            }
            [AnyNodeRef::StmtFor(it), ..] if is_value(&it.iter) && !it.is_async => self.iterate(),
            [AnyNodeRef::Comprehension(it), ..] if is_value(&it.iter) && !it.is_async => {
                self.iterate()
            }
            [
                AnyNodeRef::ExprStarred(_) | AnyNodeRef::ExprYieldFrom(_),
                ..,
            ] => self.iterate(),
            [AnyNodeRef::Keyword(it), ..] if it.arg.is_none() => self.need("keys"),
            [AnyNodeRef::ExprCompare(it), ..] => match (&*it.ops, &*it.comparators) {
                ([op], [other])
                    if other.is_none_literal_expr() && (op.is_is() || op.is_is_not()) =>
                {
                    self.is_compared_to_none = true;
                }
                ([op], [other]) if is_value(other) && (op.is_in() || op.is_not_in()) => {
                    self.need("__contains__");
                }
                ([op], _) if op.is_is() || op.is_is_not() => self.is_probed = true,
                _ => self.escapes = true,
            },
            [AnyNodeRef::ExprIf(it), ..] if is_value(&it.test) => self.loops += 2,
            [AnyNodeRef::ExprIf(it), ref outer @ ..] => {
                if is_about(&it.test, name) {
                    let other = if is_value(&it.body) {
                        &it.orelse
                    } else {
                        &it.body
                    };
                    self.fallbacks.push(module.type_of(&**other));
                }
                self.store(module, it.range, outer);
            }
            [AnyNodeRef::ExprBoolOp(it), ref outer @ ..] => match (&*it.values, outer) {
                (
                    _,
                    [
                        AnyNodeRef::StmtIf(_)
                        | AnyNodeRef::ElifElseClause(_)
                        | AnyNodeRef::StmtWhile(_),
                        ..,
                    ],
                ) => {
                    self.loops += 2;
                }
                ([first, other], _) if it.op.is_or() && is_value(first) => {
                    self.fallbacks.push(module.type_of(other));
                    self.store(module, it.range, outer);
                }
                _ => self.escapes = true,
            },
            // An iterator is always true, so a truth test asks for a collection.
            [
                AnyNodeRef::StmtIf(_)
                | AnyNodeRef::ElifElseClause(_)
                | AnyNodeRef::StmtWhile(_)
                | AnyNodeRef::StmtAssert(_),
                ..,
            ] => {
                self.loops += 2;
            }
            [AnyNodeRef::ExprUnaryOp(it), ..] if it.op.is_not() => self.loops += 2,
            [AnyNodeRef::Arguments(_), AnyNodeRef::ExprCall(call), ..]
            | [AnyNodeRef::Keyword(_), _, AnyNodeRef::ExprCall(call), ..] => {
                self.pass(module, value, call)
            }
            [AnyNodeRef::ExprCall(_), ..] => {
                self.escapes = true;
                self.need("__call__");
            }
            [AnyNodeRef::StmtMatch(_), ..] => self.is_probed = true,
            _ => self.store(module, value.range(), around),
        }
    }

    fn need(&mut self, member: &str) {
        self.members.push(member.to_owned());
    }

    fn iterate(&mut self) {
        self.loops += 1;
        self.need("__iter__");
    }

    fn pass(&mut self, module: Module<'db>, value: &Expr, call: &ast::ExprCall) {
        let is_first = call
            .arguments
            .args
            .first()
            .is_some_and(|it| it.range() == value.range());
        if is_first && module.refers_to(&call.func, "builtins.isinstance") {
            let classes = call.arguments.args.get(1).map(|it| module.type_of(it));
            let classes = classes.map(|it| it.tuple_items().unwrap_or(vec![it]));
            for class in classes.unwrap_or_default() {
                match class.as_class_object() {
                    Some(class) => self.tested.push(class.instance()),
                    None => self.is_probed = true,
                }
            }
            return;
        }
        let probes = [
            "builtins.hasattr",
            "builtins.callable",
            "builtins.type",
            "builtins.issubclass",
        ];
        self.is_probed |= is_first && module.refers_to_any(&call.func, &probes);
        let Some((callee, argument)) = module.resolve_call(call).and_then(|matched| {
            let mut arguments = matched.arguments.into_iter();
            Some((
                matched.function,
                arguments.find(|it| it.value.range() == value.range())?,
            ))
        }) else {
            self.escapes = true;
            return;
        };
        let expected = argument.expected.without_none();
        let is_standard = callee.is_none_or(|it| it.module().is_standard_library());
        match expected.class() {
            Some(class) if class.is("builtins.object") => return self.escapes |= !is_standard,
            Some(class) if class.is_protocol() || class.module().name() == Some("typing") => {
                self.loops += 1;
                self.interfaces.push(class);
            }
            _ => self.escapes = true,
        }
        let reason = "it is passed where this type is declared";
        let Some(callee) = callee else {
            // A field of a dataclass
            let class = module.type_of(&*call.func).as_class_object();
            let field = class.and_then(|it| it.member(&argument.parameter));
            return self.declare(field.iter().flat_map(|it| it.bindings.clone()), reason);
        };
        let syntax = callee.syntax();
        let parameter = syntax
            .parameters
            .iter()
            .find(|it| it.name().as_str() == argument.parameter);
        let Some(annotation) = parameter.and_then(|it| it.annotation()) else {
            return;
        };
        let (home, scope) = (callee.module(), callee.binding().scope());
        // A library accepts more than any one caller means to give it.
        let is_loose = !home.is_first_party()
            && ((expected.members().len() > 1 && !expected.all(is_number))
                || expected
                    .members()
                    .iter()
                    .any(|it| it.class().is_none_or(Class::is_protocol)));
        // The items of a list that was inferred from this very value tell nothing.
        let is_generic = matches!(
            home.type_of(annotation).without_none().kind(),
            Kind::Variable { .. }
        );
        if !is_loose && !is_generic && !callee.is_overload() {
            self.add_declared(argument.expected, scope, home, annotation, reason);
        }
    }

    fn store(&mut self, module: Module<'db>, value: TextRange, around: &[AnyNodeRef<'_>]) {
        self.escapes = true;
        let reason = "it is stored where this type is declared";
        match around.first() {
            Some(AnyNodeRef::StmtAnnAssign(it)) => {
                let (of, scope) = (module.type_of(&*it.annotation), module.scope_at(value));
                self.add_declared(of, scope, module, &it.annotation, reason);
            }
            Some(AnyNodeRef::StmtAssign(it)) => {
                let targets = it.targets.iter().filter(|it| it.is_attribute_expr());
                self.declare(targets.flat_map(|it| module.definitions(it)), reason);
            }
            _ => {}
        }
    }

    fn declare(&mut self, bindings: impl Iterator<Item = Binding<'db>>, reason: &str) {
        for binding in bindings {
            if let Some((annotation, of)) = binding.annotation().zip(binding.declared_type()) {
                self.add_declared(of, binding.scope(), binding.module(), &annotation, reason);
            }
        }
    }

    fn add_declared(
        &mut self,
        of: Type<'db>,
        scope: Scope<'db>,
        module: Module<'db>,
        annotation: &Expr,
        reason: &str,
    ) {
        let of = without_variables(module, &of);
        let is_qualified = annotation.as_subscript_expr().is_some_and(|it| {
            module.refers_to_any(
                &it.value,
                &["typing.Final", "typing.ClassVar", "dataclasses.InitVar"],
            )
        }) || module.refers_to(annotation, "typing.Final");
        let says_nothing = of.is_unknown()
            || of.is_none()
            || of
                .members()
                .iter()
                .any(|it| it.class().is_some_and(|it| it.is("builtins.object")));
        if !says_nothing && !is_qualified {
            self.declared
                .extend(Proposal::declared(of, scope, module, annotation, reason));
        }
    }

    /// Whether the body reads an attribute by its name, which few types have.
    pub(super) fn reads_attributes(&self) -> bool {
        self.members.iter().any(|it| !it.starts_with("__"))
    }

    /// Whether each kind of value of `of`, but `None`, has what the body asks for.
    pub(super) fn are_met_by(&self, of: &Type<'db>) -> bool {
        let has_all = |member: &Type<'db>| {
            let Some(class) = member.class() else {
                return true;
            };
            class.has_unknown_base()
                || class.member("__getattr__").is_some()
                || self
                    .members
                    .iter()
                    .all(|it| class.instance_member(it).is_some())
        };
        !self.tested.is_empty() || self.is_probed || of.members().iter().all(has_all)
    }

    /// The least abstract collection that can stand for the list, dict, set or tuple `of`, if the
    /// body only reads it.
    pub(super) fn abstraction(&self, module: Module<'db>, of: &Type<'db>) -> Option<Type<'db>> {
        let is_read = !self.members.is_empty() || !self.interfaces.is_empty();
        if self.escapes || self.is_probed || !self.tested.is_empty() || !is_read {
            return None;
        }
        let is = |name| of.all(|it| it.class().is_some_and(|class| class.is(name)));
        let is_flat = |it: &Type<'db>| {
            let is_uniform = matches!(it.kind(), Kind::Tuple { items, .. } if items.iter().all(|it| Some(it) == items.first()));
            let names = ["builtins.list", "builtins.set", "builtins.frozenset"];
            is_uniform
                || it
                    .class()
                    .is_some_and(|class| names.iter().any(|it| class.is(it)))
        };
        let (names, arguments): (&[&str], _) = if is("builtins.dict") {
            let argument = |at| of.argument_as("typing.Mapping", at);
            (&["typing.Mapping"], vec![argument(0)?, argument(1)?])
        } else if of.all(is_flat) {
            let names = &["typing.Iterable", "typing.Collection", "typing.Sequence"];
            // A tuple that is indexed is a record, and what is read twice must be no iterator.
            let end = if is("builtins.tuple") { 2 } else { 3 };
            (
                &names[usize::from(self.loops > 1)..end],
                vec![of.item_type()?],
            )
        } else {
            return None;
        };
        let fits = |class: &Class<'db>| {
            let is_one = |it: &Class<'db>| class.is_subclass_of(*it) || class.has_members_of(*it);
            self.members.iter().all(|it| class.member(it).is_some())
                && self.interfaces.iter().all(is_one)
        };
        let class = names
            .iter()
            .filter_map(|it| module.class_named(it))
            .find(fits)?;
        Some(Type::new(module, Kind::Instance { class, arguments }))
    }
}

/// The annotation `float` is a union with `int`.
fn is_number(of: &Type<'_>) -> bool {
    of.is_instance_of("builtins.int") || of.is_instance_of("builtins.float")
}

/// `name is None` or `not name`
fn is_absence_test(test: &Expr, name: &str) -> bool {
    match test {
        Expr::Compare(it) => it.ops.iter().all(ast::CmpOp::is_is) && is_about(test, name),
        Expr::UnaryOp(it) => it.op.is_not() && it.operand.is_name_expr() && is_about(test, name),
        _ => false,
    }
}

/// Whether `test` asks if `name` has a value, either way round.
fn is_about(test: &Expr, name: &str) -> bool {
    match test {
        Expr::Name(it) => it.id == name,
        Expr::UnaryOp(it) => is_about(&it.operand, name),
        Expr::Compare(it) => {
            it.comparators.iter().all(Expr::is_none_literal_expr) && is_about(&it.left, name)
        }
        _ => false,
    }
}
