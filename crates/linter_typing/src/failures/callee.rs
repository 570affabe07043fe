//! The one function that a call reaches, and its signatures.

use linter_plugin::facts::syntax::{each_statement, last_name};
use linter_plugin::names::Symbol;
use linter_plugin::prelude::*;
use linter_plugin::types::{Member, Parameter, ParameterKind};

use super::classes::{is_installed, is_interface, is_sealed, is_template, is_visible};
use super::operand::Operand;

pub(super) struct Callee<'db> {
    /// Of overloads, the last. There is none for a class without a constructor of its own.
    pub(super) function: Option<Function<'db>>,
    /// The class, if the call makes an instance.
    pub(super) class: Option<Class<'db>>,
    /// Whether the first parameter is taken by `self` or `cls`.
    is_bound: bool,
}

pub(super) struct Signature<'db> {
    pub(super) function: Option<Function<'db>>,
    /// Without `self` or `cls`, and without types.
    pub(super) parameters: Vec<Parameter<'db>>,
}

impl<'db> Callee<'db> {
    pub(super) fn of(context: &Context<'db>, call: &ast::ExprCall) -> Option<Self> {
        let of = context.type_of(&*call.func);
        if let Kind::Function { function, bound } = of.kind() {
            return Some(Self {
                function: Some(*function),
                class: None,
                is_bound: *bound,
            });
        }
        if of.is_unknown() {
            return Self::of_method(context, call.func.as_attribute_expr()?);
        }
        let class = match of.kind() {
            Kind::ClassObject { instance, exact } if *exact || is_cls(call) => instance.class()?,
            _ => return None,
        };
        let [new, init] = ["__new__", "__init__"]
            .map(|name| (class.member(name)).filter(|it| !it.class.is("builtins.object")));
        let nearest = match (new, init) {
            (Some(new), Some(init)) if init.class.is_subclass_of(new.class) => Some(init),
            (new, init) => new.or(init),
        };
        let function = match nearest {
            Some(member) if !class.is_named_tuple() => Some(member.bindings.last()?.as_function()?),
            _ => None,
        };
        Some(Self {
            function,
            class: Some(class),
            is_bound: true,
        })
    }

    /// A method of a value whose type is inferred beyond what ty knows.
    fn of_method(context: &Context<'db>, method: &ast::ExprAttribute) -> Option<Self> {
        let class = context.type_of(&*method.value).class()?;
        let member = class
            .instance_member(&method.attr)
            .filter(Member::is_method)?;
        let function = member
            .bindings
            .last()?
            .as_function()
            .filter(|it| it.is_plain())?;
        Some(Self {
            function: Some(function),
            class: None,
            is_bound: !function.has_decorator("builtins.staticmethod"),
        })
    }

    /// Whether it is a method with no parameter for `self`.
    pub(super) fn lacks_receiver(&self) -> bool {
        self.is_bound && (self.function).is_some_and(|it| it.untyped_parameters().is_empty())
    }

    /// "Job" or "Job.start"
    pub(super) fn name(&self) -> String {
        match (self.class, self.function) {
            (Some(class), _) => class.name().to_owned(),
            (None, Some(function)) => match function.class() {
                Some(owner) => format!("{}.{}", owner.name(), function.name()),
                None => function.name().to_owned(),
            },
            (None, None) => String::new(),
        }
    }

    /// A call must fit one of these. Where there are none, nothing is known.
    pub(super) fn signatures(&self) -> Vec<Signature<'db>> {
        match (self.function, self.class) {
            (Some(function), _) => signatures(function, self.is_bound),
            (None, Some(class)) => Vec::from_iter(fields(class).map(|parameters| Signature {
                function: None,
                parameters,
            })),
            (None, None) => Vec::new(),
        }
    }

    /// What a standard stub declares for it on all platforms and in all versions of Python.
    pub(super) fn signatures_anywhere(&self) -> Vec<Signature<'db>> {
        let Some(function) = self.function.filter(|it| it.module().is_standard_library()) else {
            return Vec::new();
        };
        let module = function.module();
        let (parsed, class) = (module.parsed(), function.class().map(Class::syntax));
        let body = class
            .as_ref()
            .map_or(&parsed.suite()[..], |class| &class.body[..]);
        let mut found = Vec::new();
        each_statement(body, |statement| {
            let namesake =
                (statement.as_function_def_stmt()).filter(|it| it.name.as_str() == function.name());
            found.extend(namesake.and_then(|it| module.function(it)));
        });
        (found.into_iter())
            .map(|function| signature(function, self.is_bound))
            .collect()
    }

    /// Whether `call` is sure to reach it as it is written. `differs` tells the overrides that would
    /// take the call.
    pub(super) fn is_reached(
        &self,
        context: &Context<'db>,
        call: &ast::ExprCall,
        differs: impl Fn(Function<'db>) -> bool,
    ) -> bool {
        if !self.function.is_none_or(is_as_written) {
            return false;
        }
        let (module, facts) = (context.module(), context.facts());
        let is_replaced = |owner: Option<Class<'db>>, name: &str| {
            !owner.is_some_and(is_sealed) && facts.sets_attribute(owner, name).is_some()
        };
        if Operand::new(context, &call.func).is_some_and(|value| !value.is_trusted(context)) {
            return false;
        }
        if let Some(class) = self.class {
            let may_be_subclass = || is_template(class) || !facts.subclasses(class).is_empty();
            return is_constructed_plainly(class, self.function)
                && !(is_cls(call) && may_be_subclass())
                && (class.module().is_standard_library() || !is_replaced(None, class.name()));
        }
        let Some(function) = self.function else {
            return false;
        };
        let (Some(owner), Expr::Attribute(method)) = (function.class(), &*call.func) else {
            // An attribute that holds a function may hold another one later.
            let is_module = |symbol: &Symbol<'_>| matches!(symbol, Symbol::Imported { .. });
            let is_stored = (call.func.as_attribute_expr())
                .is_some_and(|it| !module.resolve(&it.value).iter().all(is_module));
            return !is_stored
                && (function.module().is_standard_library()
                    || !is_replaced(function.class(), function.name()));
        };
        if method.attr.as_str() != function.name() || function.name() == "__new__" {
            return false;
        }
        if is_super(&method.value) {
            return is_next_in_every_order(context, owner);
        }
        let Some(receiver) = Operand::new(context, &method.value) else {
            return false;
        };
        let (class, subclasses) = match receiver.of.kind() {
            Kind::ClassObject {
                instance,
                exact: true,
            } => (instance.class(), Vec::new()),
            Kind::ClassObject { instance, .. } => {
                let subclasses = instance.class().map(|class| facts.subclasses(class));
                (instance.class(), subclasses.unwrap_or_default())
            }
            // `random.choice` is a method of one hidden instance.
            Kind::Module(_) => return function.module().is_standard_library(),
            Kind::Intersection(_) => return false,
            _ => {
                let class = receiver.of.class().filter(|class| {
                    !is_interface(*class)
// `dict` leaves `popitem` to an abstract base, and an `OrderedDict` has its own.
&& (owner.module().name() != Some("typing") || receiver.is_made_exactly(module))
                        && (!is_installed(class.module()) || receiver.is_call_result(module))
                });
                let subclasses = class.map(|class| receiver.subclasses(context, class));
                (class, subclasses.unwrap_or_default())
            }
        };
        let overrides = |subclass: &Class<'db>| {
            let member = subclass.instance_member(function.name());
            let member = member.filter(|member| member.class != owner);
            subclass.has_unknown_base()
                || member.is_some_and(|member| {
                    (member.function()).is_none_or(|it| !it.is_plain() || differs(it))
                })
        };
        // Some libraries declare interfaces by methods without `self`.
        let first = function.untyped_parameters().into_iter().next();
        let names_receiver = first.is_some_and(|it| matches!(&*it.name, "self" | "cls"));
        let is_inherited = |class: Class<'db>| {
            (class == owner && names_receiver)
                || (!class.has_unknown_base()
                    && ((owner.module().is_first_party() && names_receiver) || is_visible(class)))
        };
        class.is_some_and(|class| is_inherited(class) && !is_replaced(Some(class), function.name()))
            && receiver.is_trusted(context)
            && !subclasses.iter().any(overrides)
    }
}

/// The overloads of `function` in a stub, and else its one signature.
pub(super) fn signatures(function: Function<'_>, is_bound: bool) -> Vec<Signature<'_>> {
    let functions = if function.is_overload() {
        function.overloads()
    } else {
        vec![function]
    };
    (functions.into_iter())
        .map(|function| signature(function, is_bound))
        .collect()
}

fn signature(function: Function<'_>, is_bound: bool) -> Signature<'_> {
    let mut parameters = function.untyped_parameters();
    if is_bound && (parameters.first()).is_some_and(|it| it.kind != ParameterKind::Variadic) {
        parameters.remove(0);
    }
    Signature {
        function: Some(function),
        parameters,
    }
}

/// Whether no decorator or second definition gives it another signature.
fn is_as_written(function: Function<'_>) -> bool {
    let module = function.module();
    let namesakes = function.binding().scope().bindings(function.name());
    let is_overload = |it: &&Binding<'_>| it.as_function().is_some_and(Function::is_overload);
    let definitions = namesakes.iter().filter(|it| !is_overload(it)).count();
    module.is_standard_library() || (!module.is_stub() && function.is_plain() && definitions == 1)
}

fn is_constructed_plainly<'db>(class: Class<'db>, constructor: Option<Function<'db>>) -> bool {
    let is_generated =
        |it: Class<'_>| it.is_named_tuple() || it.has_decorator("dataclasses.dataclass");
    let owner = constructor.and_then(Function::class);
    let mut nearer = class.mro().take_while(|ancestor| Some(*ancestor) != owner);
    is_visible(class)
        && !(class.is_enum() || class.is_typed_dict() || class.is_protocol())
        && (owner.is_none() || !nearer.any(is_generated))
}

/// The parameters of a class that has no `__init__`: none, or the fields of a dataclass or
/// named tuple.
fn fields(class: Class<'_>) -> Option<Vec<Parameter<'_>>> {
    let ancestors: Vec<_> = if class.is_named_tuple() {
        vec![class]
    } else {
        class.mro().filter(|it| !it.is("builtins.object")).collect()
    };
    let mut fields: Vec<Parameter<'_>> = Vec::new();
    for &ancestor in ancestors.iter().rev() {
        let (module, syntax) = (ancestor.module(), ancestor.syntax());
        if module.is_stub() && !ancestor.is("abc.ABC") {
            return None;
        }
        match module.find_decorator(&syntax.decorator_list, "dataclasses.dataclass") {
            Some(decorator) if has_keyword(&decorator.expression, &["init", "kw_only"]) => {
                return None;
            }
            None if !ancestor.is_named_tuple() => continue,
            _ => {}
        }
        for field in syntax.body.iter().filter_map(Stmt::as_ann_assign_stmt) {
            let name = field.target.as_name_expr()?;
            let head = last_name(ast::helpers::map_subscript(&field.annotation));
            let value = field.value.as_deref();
            if head == Some("ClassVar") && !ancestor.is_named_tuple() {
                continue;
            }
            // A named tuple takes a `ClassVar` for a field, or refuses it.
            if matches!(head, Some("KW_ONLY" | "ClassVar"))
                || field.annotation.is_string_literal_expr()
                || value.is_some_and(|value| has_keyword(value, &["init", "kw_only"]))
            {
                return None;
            }
            // What a base assigns is a default too.
            let is_assigned = |base: Class<'_>| {
                (base.body().bindings(&name.id).iter())
                    .any(|it| it.kind() != BindingKind::Declaration)
            };
            let parameter = Parameter {
                name: name.id.to_string(),
                kind: ParameterKind::Ordinary,
                declared_type: None,
                has_default: ancestor.mro().any(is_assigned),
                place: FileRange::new(module.file(), name.range),
            };
            match fields.iter_mut().find(|it| it.name == parameter.name) {
                Some(inherited) => *inherited = parameter,
                None => fields.push(parameter),
            }
        }
    }
    Some(fields)
}

fn has_keyword(expr: &Expr, names: &[&str]) -> bool {
    let keywords = expr.as_call_expr().map(|call| &call.arguments.keywords);
    (keywords.into_iter().flatten())
        .any(|keyword| (keyword.arg.as_deref()).is_none_or(|name| names.contains(&name)))
}

fn is_cls(call: &ast::ExprCall) -> bool {
    call.func
        .as_name_expr()
        .is_some_and(|name| name.id == "cls")
}

fn is_super(expr: &Expr) -> bool {
    (expr.as_call_expr()).is_some_and(|call| last_name(&call.func) == Some("super"))
}

/// Whether `super()` in the current class leads to `owner` in its subclasses too.
fn is_next_in_every_order<'db>(context: &Context<'db>, owner: Class<'db>) -> bool {
    let statement = context.ancestors().find_map(AnyNodeRef::stmt_class_def);
    let class = statement.and_then(|statement| context.module().class(statement));
    class.is_some_and(|class| {
        !owner.is("builtins.object")
            && is_visible(class)
            && (context.facts().subclasses(class).iter()).all(|it| it.syntax().bases().len() == 1)
    })
}
