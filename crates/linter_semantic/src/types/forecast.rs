//! What a value can be, read from declarations alone. It costs a fraction of inferring a scope.

use ruff_python_ast::{self as ast, Expr, ExprRef};
use ty_python_core::definition::DefinitionKind;

use super::{Class, Function};
use crate::Module;
use crate::names::{Binding, BindingKind, ScopeKind, Symbol};

/// How many bindings one forecast may follow.
const MAX_STEPS: usize = 32;

/// Decorators that leave what a call of the function gives as it is.
const TRANSPARENT_DECORATORS: &[&str] = &[
    "typing.overload",
    "typing.override",
    "typing.final",
    "builtins.staticmethod",
    "builtins.classmethod",
    "abc.abstractmethod",
];

/// Annotations that stand for what is inside their brackets.
const WRAPPERS: &[&str] = &[
    "typing.Optional",
    "typing.Union",
    "typing.ClassVar",
    "typing.Final",
];

/// One thing that a value can be.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Shape<'db> {
    /// Nothing declares it, so inference would not know it either.
    Untyped,
    /// `None`.
    None,
    /// An instance of the class or of a subclass.
    Instance(Class<'db>),
    /// The class itself.
    Class(Class<'db>),
    /// A function or method with no decorator that changes it.
    Function(Function<'db>),
    /// What a call of the `async def` gives.
    Coroutine(Function<'db>),
}

impl Shape<'_> {
    /// Whether it is an instance of the named class, or of one that inherits from it.
    pub fn is_instance_of(self, qualified_name: &str) -> bool {
        matches!(self, Self::Instance(class) if class.inherits_from(qualified_name))
    }
}

impl<'db> Module<'db> {
    /// All that the declarations behind `expr` allow it to be, or `None` if only inference can
    /// tell. A test of `expr` itself that narrows it is not taken into account.
    ///
    /// It is for ruling a finding out before asking for a type, not for making one.
    pub fn forecast(self, expr: &Expr) -> Option<Vec<Shape<'db>>> {
        Forecast { steps: 0 }.declared(self, expr)
    }

    /// Whether the type of `expr` is worth asking for: its [forecast](Self::forecast) has a shape
    /// that passes `test`, or there is none.
    pub fn may_be(self, expr: &Expr, test: impl FnMut(Shape<'db>) -> bool) -> bool {
        self.forecast(expr)
            .is_none_or(|shapes| shapes.into_iter().any(test))
    }

    /// Like [`may_be`](Self::may_be), but a test of `expr` itself counts too.
    pub fn may_be_here(self, expr: &Expr, test: impl FnMut(Shape<'db>) -> bool) -> bool {
        self.may_be_narrowed(expr) || self.may_be(expr, test)
    }

    /// Whether a condition or an assignment in its scope may narrow the name, attribute or item.
    pub fn may_be_narrowed(self, expr: &Expr) -> bool {
        self.scope_of(expr).is_some_and(|scope| {
            let expr = ExprRef::from(expr);
            let is_stored = !matches!(expr, ExprRef::Name(_)) && scope.assigns(expr);
            // A comprehension or lambda sees what the function around it has narrowed.
            let mut around = scope
                .ancestors()
                .filter(|it| it.kind() != ScopeKind::Module || *it == scope);
            is_stored || around.any(|it| it.is_narrowed(expr))
        })
    }
}

impl Function<'_> {
    /// Whether it has no decorator that could turn it into something else.
    pub fn is_plain(self) -> bool {
        self.opaque_decorators() == 0
    }

    /// How many of its decorators could turn it into something else.
    pub fn opaque_decorators(self) -> usize {
        let syntax = self.syntax();
        let decorators = syntax.decorator_list.iter();
        (decorators.filter(|it| {
            !self
                .module()
                .refers_to_any(&it.expression, TRANSPARENT_DECORATORS)
        }))
        .count()
    }
}

type Shapes<'db> = Option<Vec<Shape<'db>>>;

struct Forecast {
    steps: usize,
}

impl Forecast {
    fn value<'db>(&mut self, module: Module<'db>, expr: &Expr) -> Shapes<'db> {
        (!module.may_be_narrowed(expr)).then(|| self.declared(module, expr))?
    }

    fn declared<'db>(&mut self, module: Module<'db>, expr: &Expr) -> Shapes<'db> {
        let instance = |name| Some(vec![Shape::Instance(module.class_named(name)?)]);
        match expr {
            Expr::Name(name) => match module.bindings(name) {
                builtin if builtin.is_empty() => self.symbols(module.resolve(expr)),
                bindings => self.each(bindings, |this, binding| match binding.kind() {
                    // Resolving would pass over its annotation, and over what narrows its value.
                    BindingKind::Assignment => this.binding(binding),
                    _ => this.symbols(binding.resolve()),
                }),
            },
            Expr::Attribute(attribute) => self.symbols(module.resolve(expr)).or_else(|| {
                let owners = self.value(module, &attribute.value)?;
                self.each(owners, |this, owner| this.attribute(owner, &attribute.attr))
            }),
            Expr::Call(call) => {
                let callees = self.value(module, &call.func)?;
                self.each(callees, Self::result)
            }
            Expr::Await(awaited) => {
                let awaitables = self.value(module, &awaited.value)?;
                self.each(awaitables, |this, awaitable| match awaitable {
                    Shape::Coroutine(function) => this.returns(function),
                    Shape::Untyped => Some(vec![Shape::Untyped]),
                    _ => None,
                })
            }
            Expr::Subscript(subscript) => self.part_of(module, &subscript.value),
            Expr::Named(named) => self.value(module, &named.value),
            Expr::If(it) => self.each([&it.body, &it.orelse], |this, it| this.value(module, it)),
            Expr::BoolOp(it) => self.each(&it.values, |this, it| this.value(module, it)),
            Expr::NoneLiteral(_) => Some(vec![Shape::None]),
            Expr::StringLiteral(_) | Expr::FString(_) => instance("builtins.str"),
            Expr::BinOp(it) if it.op.is_mod() && it.left.is_string_literal_expr() => {
                instance("builtins.str")
            }
            Expr::BooleanLiteral(_) => instance("builtins.bool"),
            Expr::UnaryOp(it) if it.op.is_not() => instance("builtins.bool"),
            Expr::NumberLiteral(it) if it.value.is_int() => instance("builtins.int"),
            Expr::List(_) | Expr::ListComp(_) => instance("builtins.list"),
            Expr::Dict(_) | Expr::DictComp(_) => instance("builtins.dict"),
            Expr::Set(_) | Expr::SetComp(_) => instance("builtins.set"),
            Expr::Tuple(_) => instance("builtins.tuple"),
            _ => None,
        }
    }

    /// An item of `whole`. Type arguments are not followed.
    fn part_of<'db>(&mut self, module: Module<'db>, whole: &Expr) -> Shapes<'db> {
        (self.value(module, whole)).filter(|all| all.iter().all(|it| *it == Shape::Untyped))
    }

    fn symbols<'db>(&mut self, symbols: Vec<Symbol<'db>>) -> Shapes<'db> {
        self.each(symbols, |this, symbol| match symbol {
            Symbol::Defined(binding) => this.binding(binding),
            Symbol::Imported { module: None, .. } => Some(vec![Shape::Untyped]),
            Symbol::Imported { .. } | Symbol::Unknown => None,
        })
    }

    fn binding<'db>(&mut self, binding: Binding<'db>) -> Shapes<'db> {
        self.steps += 1;
        if self.steps > MAX_STEPS {
            return None;
        }
        let module = binding.module();
        if let Some(class) = binding.as_class() {
            return Some(vec![Shape::Class(class)]);
        }
        if let Some(function) = binding.as_function() {
            return match function.opaque_decorators() {
                0 => Some(vec![Shape::Function(function)]),
                1 if function.is_property() && !function.is_async() => self.returns(function),
                _ => None,
            };
        }
        let annotation = binding.annotation();
        let mut shapes = match &annotation {
            Some(annotation) => self.annotation(module, annotation)?,
            None => Vec::new(),
        };
        match (binding.kind(), binding.details()) {
            (BindingKind::Assignment, _) if annotation.is_none() || !module.is_stub() => {
                shapes.extend(self.value(module, &*binding.value()?)?);
            }
            _ if annotation.is_some() => {}
            (_, DefinitionKind::Parameter(_)) => shapes.push(unannotated_parameter(binding)?),
            (_, DefinitionKind::For(it)) => {
                return self.part_of(module, it.iterable(&module.parsed()));
            }
            (_, DefinitionKind::Assignment(it)) => {
                return self.part_of(module, it.value(&module.parsed()));
            }
            _ => return None,
        }
        Some(shapes)
    }

    fn attribute<'db>(&mut self, owner: Shape<'db>, name: &str) -> Shapes<'db> {
        let class = match owner {
            Shape::Untyped => return Some(vec![Shape::Untyped]),
            Shape::None => return Some(Vec::new()),
            Shape::Instance(class) | Shape::Class(class) => class,
            Shape::Function(_) | Shape::Coroutine(_) => return None,
        };
        // Inference knows more of an enum's `value` than its stub declares.
        let member = class
            .instance_member(name)
            .filter(|it| !it.class.is("enum.Enum"))?;
        let is_property = member.functions().next().is_some_and(Function::is_property);
        let read = member
            .bindings
            .into_iter()
            .take(if is_property { 1 } else { usize::MAX });
        let shapes = self.each(read, Self::binding)?;
        let is_descriptor =
            |it: &Shape<'_>| matches!(it, Shape::Instance(it) if it.member("__get__").is_some());
        (!shapes.iter().any(is_descriptor)).then_some(shapes)
    }

    fn result<'db>(&mut self, callee: Shape<'db>) -> Shapes<'db> {
        match callee {
            Shape::Untyped => Some(vec![Shape::Untyped]),
            Shape::None => Some(Vec::new()),
            Shape::Class(class) if class.is("builtins.super") => None,
            Shape::Class(class) => Some(vec![Shape::Instance(class)]),
            Shape::Function(it) if it.is_async() && !it.is_generator() => {
                Some(vec![Shape::Coroutine(it)])
            }
            Shape::Function(function) => self.returns(function),
            Shape::Instance(_) | Shape::Coroutine(_) => None,
        }
    }

    fn returns<'db>(&mut self, function: Function<'db>) -> Shapes<'db> {
        match &function.syntax().returns {
            Some(annotation) => self.annotation(function.module(), annotation),
            None => Some(vec![Shape::Untyped]),
        }
    }

    fn annotation<'db>(&mut self, module: Module<'db>, annotation: &Expr) -> Shapes<'db> {
        let members: Vec<&Expr> = match annotation {
            Expr::NoneLiteral(_) => return Some(vec![Shape::None]),
            Expr::BinOp(union) => vec![&union.left, &union.right],
            Expr::Tuple(ast::ExprTuple { elts, .. }) => elts.iter().collect(),
            Expr::Subscript(it) if module.refers_to_any(&it.value, WRAPPERS) => {
                let mut shapes = self.annotation(module, &it.slice)?;
                shapes.extend(
                    module
                        .refers_to(&it.value, "typing.Optional")
                        .then_some(Shape::None),
                );
                return Some(shapes);
            }
            Expr::Subscript(it) => vec![&it.value],
            _ => return module.resolve(annotation).iter().map(instance_of).collect(),
        };
        self.each(members, |this, member| this.annotation(module, member))
    }

    fn each<'db, T>(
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

/// What a name in an annotation stands for.
fn instance_of<'db>(symbol: &Symbol<'db>) -> Option<Shape<'db>> {
    let class = match symbol.binding()? {
        it if it.is("typing.Any") => return Some(Shape::Untyped),
        it if it.is("typing.LiteralString") => it.module().class_named("builtins.str"),
        it if it.is("typing.TypeIs") || it.is("typing.TypeGuard") => {
            it.module().class_named("builtins.bool")
        }
        it => it.as_class().filter(|it| !it.is("builtins.type")),
    };
    class.map(Shape::Instance)
}

fn unannotated_parameter(parameter: Binding<'_>) -> Option<Shape<'_>> {
    let function = parameter.scope().owner()?.as_function()?;
    if !parameter.is_receiver() {
        let syntax = function.syntax();
        let is_single = syntax.parameters.find(parameter.name()).is_some();
        return is_single.then_some(Shape::Untyped);
    }
    let takes_class =
        function.has_decorator("builtins.classmethod") || function.name() == "__new__";
    let shape = if takes_class {
        Shape::Class
    } else {
        Shape::Instance
    };
    function.class().map(shape)
}
