//! Follows a value back to the declarations behind it.

use std::marker::PhantomData;

use ruff_python_ast::helpers::map_callable;
use ruff_python_ast::{self as ast, Expr};
use ruff_text_size::Ranged;
use ty_python_core::definition::{DefinitionKind, ParameterDefinitionNodeKind, TargetKind};

use super::declarations::{
    annotated, class_of_super, enum_of_member, instance, is_untyped_descriptor, lacks, result,
    returns, returns_self, unannotated_parameter, untyped,
};
use super::parts::Step;
use super::recall::Subject;
use super::{Shape, Shapes, TRANSPARENT_DECORATORS};
use crate::Module;
use crate::names::{Binding, BindingKind, Symbol, subscript_arguments};
use crate::types::{Function, Member};

/// How many bindings one forecast may follow.
const MAX_STEPS: usize = 48;

const NAMES: &[&str] = &["__name__", "__qualname__", "__module__"];
/// The classes whose slices are of the same class.
const SLICED: &[&str] = &[
    "builtins.str",
    "builtins.bytes",
    "builtins.list",
    "builtins.tuple",
];

#[derive(Default)]
pub(super) struct Reader<'db> {
    following: Vec<Subject>,
    steps: usize,
    pub(super) parts: usize,
    /// How often a binding was not followed, which leaves what leads to it unfinished.
    cuts: usize,
    database: PhantomData<&'db ()>,
}

impl<'db> Reader<'db> {
    pub(super) fn declared(&mut self, module: Module<'db>, expr: &Expr) -> Shapes<'db> {
        let subject = Subject::Expression(module.file(), expr.range());
        self.once(module, subject, |this| this.expression(module, expr))
    }

    fn once(
        &mut self,
        module: Module<'db>,
        subject: Subject,
        find: impl FnOnce(&mut Self) -> Shapes<'db>,
    ) -> Shapes<'db> {
        subject.recall(module.db()).unwrap_or_else(|| {
            let cuts = self.cuts;
            let shapes = find(self);
            if self.cuts == cuts || self.following.is_empty() {
                subject.keep(shapes.as_deref());
            }
            shapes
        })
    }

    fn expression(&mut self, module: Module<'db>, expr: &Expr) -> Shapes<'db> {
        let instance = |name| instance(module, name);

        match expr {
            Expr::Name(name) if name.id == "__name__" => instance("builtins.str"),
            Expr::Name(name) => match module.bindings(name) {
                builtin if builtin.is_empty() => self.symbols(module.resolve(expr)),
                bindings => self.each(bindings, |this, binding| match binding.kind() {
                    BindingKind::Import | BindingKind::FromImport => {
                        this.symbols(binding.resolve())
                    }
                    _ => this.binding(binding),
                }),
            },
            Expr::Attribute(attribute) => (self.symbols(module.resolve(expr)))
                .or_else(|| self.read(module, attribute))
                .or_else(|| {
                    NAMES
                        .contains(&attribute.attr.as_str())
                        .then(|| instance("builtins.str"))?
                }),
            Expr::Call(call) => {
                (self.call(module, call)).or_else(|| self.part_of_result(module, call, &[]))
            }
            Expr::Await(awaited) => {
                let awaitables = self.value(module, &awaited.value)?;
                self.each(awaitables, |_, awaitable| match awaitable {
                    Shape::Coroutine(function) => returns(function),
                    Shape::Untyped => untyped(),
                    _ => None,
                })
            }
            Expr::Subscript(it) if it.slice.is_slice_expr() => {
                let is_kept = |it: &Shape<'_>| match it {
                    Shape::Instance(it) => SLICED.iter().any(|name| it.is(name)),
                    _ => matches!(it, Shape::Untyped | Shape::None),
                };
                (self.value(module, &it.value)).filter(|all| all.iter().all(is_kept))
            }
            Expr::Subscript(it) => (self.part(module, &it.value, &[Step::Index]))
                .or_else(|| self.special_of(module, &it.value, "__getitem__")),
            Expr::Named(named) => self.value(module, &named.value),
            Expr::If(it) => self.each([&it.body, &it.orelse], |this, it| this.value(module, it)),
            Expr::BoolOp(it) => self.each(&it.values, |this, it| this.value(module, it)),
            Expr::BinOp(it) => self.operation(module, &it.left, it.op, &it.right),
            Expr::NoneLiteral(_) => Some(vec![Shape::None]),
            Expr::StringLiteral(_) | Expr::FString(_) => instance("builtins.str"),
            Expr::BytesLiteral(_) => instance("builtins.bytes"),
            Expr::BooleanLiteral(_) => instance("builtins.bool"),
            Expr::Compare(it) => self.comparison(module, it),
            Expr::UnaryOp(it) if it.op.is_not() => instance("builtins.bool"),
            Expr::UnaryOp(it) if it.operand.is_number_literal_expr() => {
                self.declared(module, &it.operand)
            }
            Expr::NumberLiteral(it) if it.value.is_int() => instance("builtins.int"),
            Expr::NumberLiteral(it) if it.value.is_float() => instance("builtins.float"),
            Expr::List(_) | Expr::ListComp(_) => instance("builtins.list"),
            Expr::Dict(_) | Expr::DictComp(_) => instance("builtins.dict"),
            Expr::Set(_) | Expr::SetComp(_) => instance("builtins.set"),
            Expr::Tuple(_) => instance("builtins.tuple"),
            Expr::Generator(it) if !it.generators.iter().any(|it| it.is_async) => {
                instance("types.GeneratorType")
            }
            _ => None,
        }
    }

    /// Anything that is taken from `source`, of which only an untyped one tells.
    pub(super) fn derived(&mut self, module: Module<'db>, source: &Expr) -> Shapes<'db> {
        let mut shapes = self.value(module, source)?;
        shapes.retain(|it| *it != Shape::None);
        shapes
            .iter()
            .all(|it| *it == Shape::Untyped)
            .then_some(shapes)
    }

    fn symbols(&mut self, symbols: Vec<Symbol<'db>>) -> Shapes<'db> {
        self.each(symbols, |this, symbol| match symbol {
            Symbol::Defined(binding) => this.binding(binding),
            Symbol::Imported { module: None, .. } => untyped(),
            Symbol::Imported { .. } | Symbol::Unknown => None,
        })
    }

    pub(super) fn binding(&mut self, binding: Binding<'db>) -> Shapes<'db> {
        self.guarded(binding.module(), Subject::of(binding), |this| {
            this.follow(binding)
        })
    }

    /// Like [`Self::once`], where `find` may lead back to `subject`.
    pub(super) fn guarded(
        &mut self,
        module: Module<'db>,
        subject: Subject,
        find: impl FnOnce(&mut Self) -> Shapes<'db>,
    ) -> Shapes<'db> {
        self.once(module, subject, |this| {
            this.steps += 1;
            let is_cycle = this.following.contains(&subject);
            if is_cycle || this.steps > MAX_STEPS {
                // `node = node.parent` adds nothing to what its other bindings lead to.
                return this.cut(is_cycle.then(Vec::new));
            }
            this.following.push(subject);
            let shapes = find(this);
            this.following.pop();
            shapes
        })
    }

    pub(super) fn cut(&mut self, shapes: Shapes<'db>) -> Shapes<'db> {
        self.cuts += 1;
        shapes
    }

    fn follow(&mut self, binding: Binding<'db>) -> Shapes<'db> {
        let module = binding.module();
        if let Some(class) = binding.as_class() {
            return Some(vec![Shape::Class(class)]);
        }
        if let Some(function) = binding.as_function() {
            return self.function(function);
        }
        let is_assignment = binding.kind() == BindingKind::Assignment;
        if is_assignment && let Some(class) = enum_of_member(binding) {
            return Some(vec![Shape::Instance(class)]);
        }
        if binding
            .annotation()
            .is_some_and(|it| module.refers_to(&it, "typing.Self"))
            && binding.is_receiver()
        {
            return Some(vec![unannotated_parameter(binding)?]);
        }
        let is_bare = |it: &Expr| module.refers_to_any(it, &["typing.Final", "typing.ClassVar"]);
        if let Some(annotation) = binding.annotation().filter(|it| !is_bare(it)) {
            let mut shapes = annotated(module, &annotation)?;
            if is_assignment && !module.is_stub() {
                shapes.extend(self.value(module, &*binding.value()?)?);
            }
            return Some(shapes);
        }
        match binding.details() {
            _ if is_assignment => self.value(module, &*binding.value()?),
            DefinitionKind::Parameter(
                ParameterDefinitionNodeKind::VariadicPositionalParameter(_),
            ) => instance(module, "builtins.tuple"),
            DefinitionKind::Parameter(ParameterDefinitionNodeKind::VariadicKeywordParameter(_)) => {
                instance(module, "builtins.dict")
            }
            DefinitionKind::Parameter(_) => Some(vec![unannotated_parameter(binding)?]),
            DefinitionKind::For(_)
            | DefinitionKind::Comprehension(_)
            | DefinitionKind::Assignment(_) => self.part_of_binding(binding, &[]),
            DefinitionKind::WithItem(it) => {
                let tree = module.parsed();
                let manager = it.context_expr(&tree);
                self.derived(module, manager).or_else(|| {
                    let is_whole = matches!(it.target_kind(), TargetKind::Single);
                    is_whole.then(|| self.special_of(module, manager, "__enter__"))?
                })
            }
            DefinitionKind::AugmentedAssignment(it) => {
                self.updated(module, it.node(&module.parsed()))
            }
            DefinitionKind::ExceptHandler(it) if !it.is_star() => self.classes(
                module,
                it.handled_exceptions(&module.parsed())?,
                Shape::Instance,
            ),
            _ => None,
        }
    }

    fn function(&mut self, function: Function<'db>) -> Shapes<'db> {
        let (module, syntax) = (function.module(), function.syntax());
        let decorators = syntax.decorator_list.iter().map(|it| &it.expression);
        let mut opaque = decorators.filter(|it| !module.refers_to_any(it, TRANSPARENT_DECORATORS));
        let Some(outermost) = opaque.next() else {
            return Some(vec![Shape::Function(function)]);
        };
        if function.is_property() {
            return (opaque.next().is_none() && !function.is_async()).then(|| returns(function))?;
        }
        if self.keeps_type(module, outermost) && opaque.all(|it| self.keeps_type(module, it)) {
            return Some(vec![Shape::Function(function)]);
        }
        let decorators = self.value(module, outermost)?;
        let is_known = |it: &Shape<'_>| match it {
            Shape::Instance(class) => is_untyped_descriptor(*class),
            other => *other == Shape::Untyped,
        };
        (self.each(decorators, |_, it| result(it))).filter(|all| all.iter().all(is_known))
    }

    /// Whether `decorator` is a `(F) -> F`, or a call that gives a `Callable[[F], F]`.
    fn keeps_type(&mut self, module: Module<'db>, decorator: &Expr) -> bool {
        let shapes = self.value(module, map_callable(decorator));
        let Some(&[Shape::Function(function)]) = shapes.as_deref() else {
            return false;
        };
        let syntax = function.syntax();
        let signature = syntax.returns.as_deref().and_then(|returns| {
            if !decorator.is_call_expr() {
                return Some((syntax.parameters.iter().last()?.annotation()?, returns));
            }
            match subscript_arguments(returns) {
                [Expr::List(taken), given] => Some((taken.elts.first()?, given)),
                _ => None,
            }
        });
        let Some((Expr::Name(taken), Expr::Name(given))) = signature else {
            return false;
        };
        let is_variable = |it: Binding<'_>| it.value().is_some_and(|it| it.is_call_expr());
        taken.id == given.id
            && function
                .module()
                .only_binding(given)
                .is_some_and(is_variable)
    }

    fn read(&mut self, module: Module<'db>, attribute: &ast::ExprAttribute) -> Shapes<'db> {
        let name = attribute.attr.as_str();
        if let Some(class) = class_of_super(module, &attribute.value) {
            return match class.inherited_member(name) {
                Some(member) => self.member(member),
                None => (!class.has_unknown_base()).then(untyped)?,
            };
        }
        let owners = self.value(module, &attribute.value)?;
        // An alternative that lacks the attribute adds nothing to those that have it.
        let is_known = owners.iter().any(|it| match it {
            Shape::Instance(class) | Shape::Class(class) => class.instance_member(name).is_some(),
            _ => false,
        });
        self.each(owners, |this, owner| match owner {
            Shape::Untyped => untyped(),
            Shape::None => Some(Vec::new()),
            Shape::Instance(class) if name == "__class__" => Some(vec![Shape::Class(class)]),
            Shape::Instance(class) | Shape::Class(class) => match class.instance_member(name) {
                Some(member) => this.member(member),
                None if !lacks(owner, class, name) => {
                    let is_hooked = !name.starts_with("__") && !class.has_unknown_base();
                    is_hooked.then(|| this.special(owner, "__getattr__"))?
                }
                None if is_known => Some(Vec::new()),
                None => untyped(),
            },
            Shape::Function(_) | Shape::Coroutine(_) => None,
        })
    }

    pub(super) fn member(&mut self, member: Member<'db>) -> Shapes<'db> {
        // Inference knows more of an enum's `value` than its stub declares.
        if member.class.is("enum.Enum") {
            return None;
        }
        let is_property = member.functions().next().is_some_and(Function::is_property);
        let read = (member.bindings.into_iter()).take(if is_property { 1 } else { usize::MAX });
        let stored = self.each(read, Self::binding)?;
        self.each(stored, |_, shape| match shape {
            Shape::Instance(class) if class.member("__get__").is_some() => {
                is_untyped_descriptor(class).then(untyped)?
            }
            _ => Some(vec![shape]),
        })
    }

    fn call(&mut self, module: Module<'db>, call: &ast::ExprCall) -> Shapes<'db> {
        let method = call.func.as_attribute_expr();

        let callees = self.value(module, &call.func)?;
        match callees[..] {
            [Shape::Function(it), ..] if it.is("typing.cast") => {
                return annotated(module, call.arguments.args.first()?);
            }
            [Shape::Function(it), ..] if it.is("builtins.getattr") => return untyped(),
            [Shape::Class(it)] if it.is("builtins.type") && call.arguments.len() == 1 => {
                let values = self.value(module, call.arguments.args.first()?)?;
                return self.each(values, |_, it| match it {
                    Shape::Instance(class) => Some(vec![Shape::Class(class)]),
                    _ => None,
                });
            }
            _ => {}
        }
        self.each(callees, |this, callee| {
            if let Shape::Instance(_) = callee {
                return this.special(callee, "__call__");
            }
            result(callee).or_else(|| {
                let receiver = &method.filter(|_| returns_self(callee))?.value;
                let receivers = this.value(module, receiver)?;
                this.each(receivers, |_, it| match it {
                    Shape::Instance(class) | Shape::Class(class) => {
                        Some(vec![Shape::Instance(class)])
                    }
                    Shape::None => Some(Vec::new()),
                    _ => None,
                })
            })
        })
    }

    pub(super) fn each<T>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        mut shapes_of: impl FnMut(&mut Self, T) -> Shapes<'db>,
    ) -> Shapes<'db> {
        let mut all = Vec::new();
        for item in items {
            for shape in shapes_of(self, item)? {
                if !all.contains(&shape) {
                    all.push(shape);
                }
            }
        }
        Some(all)
    }
}
