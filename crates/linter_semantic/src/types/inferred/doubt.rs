//! Types that the project contradicts. The code works, so the annotation is what is wrong.

use linter_index::syntax::{last_name, returned_values};
use ruff_python_ast::{self as ast, Expr, ExprRef};
use ruff_text_size::Ranged;
use ty_python_core::definition::{DefinitionKind, ParameterDefinitionNodeKind as Parameter};

use super::containers::Home;
use super::contradictions::{Doubt, given_by, of_contents, of_method, value_type};
use super::state::{DEPTH, Inference};
use crate::mode::Mode;
use crate::module::Module;
use crate::names::{Binding, BindingKind, Scope};
use crate::types::class::Class;
use crate::types::function::Function;
use crate::types::tree::{Kind, Type};

impl Inference {
    /// What is left of `checked`, the type of `expr`, if it is in doubt.
    pub(super) fn without_doubt<'db>(
        &self,
        module: Module<'db>,
        expr: ExprRef<'_>,
        checked: &Type<'db>,
    ) -> Option<Type<'db>> {
        let is_definition = matches!(checked.kind(), Kind::Unknown | Kind::Module(_))
            || (matches!(expr, ExprRef::Name(_)) && checked.as_class_object().is_some());
        if is_definition {
            return None;
        }
        let unknown = Type::unknown(module);
        let without_arguments = |it: &Type<'db>| it.map_parts(|_| unknown.clone());
        match Self::new(self.mode, self.depth).doubt(module, expr) {
            Doubt::None => None,
            Doubt::Arguments => Some(Type::union(
                module,
                checked.members().iter().map(without_arguments),
            )),
            Doubt::Whole => Some(unknown),
        }
    }

    fn doubt<'ast>(&self, module: Module<'_>, expr: impl Into<ExprRef<'ast>>) -> Doubt {
        let expr = expr.into();
        let any = |parts: &mut dyn Iterator<Item = &Expr>| {
            Doubt::worst(parts.map(|it| self.doubt(module, it)))
        };
        let is_literal = matches!(expr, ExprRef::StringLiteral(_) | ExprRef::NumberLiteral(_));
        if is_literal || !module.is_first_party() || !self.may_step(module) {
            return Doubt::None;
        }
        match expr {
            ExprRef::Name(name) => Doubt::worst(
                module
                    .bindings(name)
                    .into_iter()
                    .map(|it| self.of_variable(it)),
            ),
            ExprRef::Attribute(attribute) => self.of_attribute(module, attribute),
            ExprRef::Subscript(it) if it.slice.is_slice_expr() => self.doubt(module, &*it.value),
            ExprRef::Subscript(it) => self.doubt(module, &*it.value).of_item(),
            ExprRef::Await(it) => self.doubt(module, &*it.value).of_item(),
            ExprRef::Named(it) => self.doubt(module, &*it.value),
            ExprRef::Call(call) => self.of_call(module, call),
            ExprRef::If(it) => any(&mut [&*it.body, &*it.orelse].into_iter()),
            ExprRef::BinOp(it) => any(&mut [&*it.left, &*it.right].into_iter()),
            ExprRef::BoolOp(it) => any(&mut it.values.iter()),
            ExprRef::List(it) => any(&mut it.iter()).of_container(),
            ExprRef::Set(it) => any(&mut it.iter()).of_container(),
            ExprRef::Tuple(it) => any(&mut it.iter()).of_container(),
            ExprRef::Dict(it) => any(&mut it.iter_values()).of_container(),
            ExprRef::ListComp(it) => self.doubt(module, &*it.elt).of_container(),
            ExprRef::SetComp(it) => self.doubt(module, &*it.elt).of_container(),
            _ => Doubt::None,
        }
    }

    fn of_variable(&self, binding: Binding<'_>) -> Doubt {
        if binding.kind() == BindingKind::FromImport {
            let globals = binding.resolve().into_iter().filter_map(|it| it.binding());
            let globals = globals.filter(|it| it.kind() != BindingKind::FromImport);
            return Doubt::worst(globals.map(|global| self.of_variable(global)));
        }
        let (module, scope, name) = (binding.module(), binding.scope(), binding.name());
        let is_definition = matches!(
            binding.kind(),
            BindingKind::Function | BindingKind::Class | BindingKind::Import
        );
        if is_definition || !module.is_first_party() {
            return Doubt::None;
        }
        if is_annotated_as_a_whole(binding) {
            return Doubt::Arguments;
        }
        let namesakes = scope.bindings(name);
        let declared = namesakes.iter().find_map(|it| it.declared_type());
        let mut doubt = match &declared {
            Some(_) if scope.is_unchecked() => Doubt::Whole,
            Some(declared) => self.of_declared(binding, declared),
            None => self.of_source(binding),
        };
        if let (true, Some(known)) = (
            scope.kind().is_module(),
            declared.or_else(|| value_type(binding)),
        ) {
            let values = binding.stores_from_outside().into_iter();
            let each = values.filter_map(|it| {
                Some(Doubt::given(
                    &it.module.checked_type_of(&*it.value?),
                    &known,
                ))
            });
            doubt = doubt.max(Doubt::worst(each));
        }
        doubt.max(of_contents(&Home::Variable(binding), name))
    }

    fn of_declared<'db>(&self, binding: Binding<'db>, declared: &Type<'db>) -> Doubt {
        let depth = self.depth + 1;
        given_by(binding, declared, |module, argument| {
            if !DEPTH.allows(depth, module.path()) {
                return Doubt::given(&module.checked_type_of(argument), declared);
            }
            let passed = Self::new(Mode::GUARDING, 0).of(module, argument);
            match Doubt::given(&passed, declared) {
                // A wrong annotation is often repeated along a chain of calls.
                Doubt::None if passed == *declared && !argument.is_call_expr() => {
                    Self::new(self.mode, depth).doubt(module, argument)
                }
                doubt => doubt,
            }
        })
    }

    /// For what a binding without an annotation takes its value from.
    fn of_source(&self, binding: Binding<'_>) -> Doubt {
        let (module, tree) = (binding.module(), binding.module().tree());
        if module.is_first_party() {
            module.indexed().record_read_at(binding.range());
        }
        match binding.details() {
            DefinitionKind::Assignment(it) if it.unpack().is_some() => {
                self.doubt(module, it.value(&tree)).of_item()
            }
            DefinitionKind::For(it) => self.doubt(module, it.iterable(&tree)).of_item(),
            DefinitionKind::Comprehension(it) => self.doubt(module, it.iterable(&tree)).of_item(),
            DefinitionKind::WithItem(it) => self.doubt(module, it.context_expr(&tree)),
            _ => binding
                .value()
                .map_or(Doubt::None, |value| self.doubt(module, &*value)),
        }
    }

    fn of_attribute(&self, module: Module<'_>, attribute: &ast::ExprAttribute) -> Doubt {
        let (owner, name) = (
            module.checked_type_of(&*attribute.value),
            attribute.attr.as_str(),
        );
        if let Kind::Module(home) = owner.kind() {
            let globals = module.bindings_named(&format!("{home}.{name}"));
            return Doubt::worst(globals.map(|global| self.of_variable(global)));
        }
        let of_owner = self.doubt(module, &*attribute.value);
        let is_assigned = || {
            let mut scopes = module
                .scope_of(attribute)
                .into_iter()
                .flat_map(Scope::ancestors);
            scopes.any(|scope| scope.assigns(attribute.into()))
        };
        let owners = owner.alternatives();
        let each = owners.iter().map(|owner| match owner.member(name) {
            _ if of_owner == Doubt::Whole => of_owner,
            Some(member) if member.is_method() => of_method(module, owner, &member, name),
            _ if of_owner == Doubt::Arguments => Doubt::Whole,
            Some(member) if member.class.module().is_first_party() => {
                match member.functions().next() {
                    Some(getter) => self.of_result(getter),
                    None => {
                        let is_hidden = owner
                            .class()
                            .is_some_and(|it| it.has_hidden_attribute(name));
                        let class = owner.class().unwrap_or(member.class);
                        if is_hidden {
                            Doubt::Whole
                        } else {
                            self.of_field(class, member.class, name)
                        }
                    }
                }
            }
            // After `post.tags = [tag]`, ty takes it for a list, which a descriptor need not keep.
            None if is_assigned() => Doubt::Whole,
            _ => Doubt::None,
        });
        Doubt::worst(each)
    }

    /// For the attribute `name` of a `class`, which gets it from `owner`.
    fn of_field<'db>(&self, class: Class<'db>, owner: Class<'db>, name: &str) -> Doubt {
        let own = class.attribute_bindings(name);
        let declared = own.iter().find_map(|it| it.declared_type());
        if declared.is_some() && owner.body().is_unchecked() {
            return Doubt::Whole;
        }
        let sources = own
            .iter()
            .filter(|_| declared.is_none())
            .map(|&it| self.of_source(it));
        let mut doubt = Doubt::worst(sources).max(of_contents(&Home::Attribute(owner), name));
        let assigned = || Type::union(class.module(), own.iter().filter_map(|&it| value_type(it)));
        let known = declared.unwrap_or_else(assigned);
        let heirs = class
            .subclasses()
            .into_iter()
            .flat_map(|it| it.own_attribute_bindings(name));
        doubt = doubt.max(Doubt::worst(
            own.iter()
                .copied()
                .chain(heirs)
                .map(|it| self.of_declared(it, &known)),
        ));
        let stores = class.stores(name).into_iter();
        let stored = stores.filter_map(|it| Some(it.module.checked_type_of(&*it.value?)));
        let given = stored.chain(owner.constructor_arguments(name));
        doubt.max(Doubt::worst(
            given.map(|value| Doubt::given(&value, &known)),
        ))
    }

    fn of_call(&self, module: Module<'_>, call: &ast::ExprCall) -> Doubt {
        if let [_, value] = &*call.arguments.args
            && module.refers_to(&call.func, "typing.cast")
        {
            let (value, claimed) = (module.checked_type_of(value), module.checked_type_of(call));
            return Doubt::given(&value, &claimed).min(Doubt::given(&claimed, &value));
        }
        let callee = module.checked_type_of(&*call.func);
        let of_callee = self.doubt(module, &*call.func).of_item();
        let of_callee = match callee.as_function() {
            Some(function) if is_overloaded(function) && misleads(module, call) => Doubt::Whole,
            None if misleads(module, call) => of_callee.max(Doubt::Arguments),
            _ => of_callee,
        };
        let receiver = call.func.as_attribute_expr().map(|it| &*it.value);
        let inputs = || {
            Doubt::worst(
                receiver
                    .into_iter()
                    .chain(&call.arguments.args)
                    .map(|it| self.doubt(module, it)),
            )
        };
        of_callee.max(match (callee.as_function(), callee.as_class_object()) {
            (Some(function), _) if let Some(declared) = generic_result(function) => {
                // `items.get(key)` gives what `items` holds, and `items.values()` holds it.
                let is_item = |it: &Type<'_>| matches!(it.kind(), Kind::Variable { .. });
                if declared.members().iter().any(is_item) {
                    inputs().of_item()
                } else {
                    inputs().of_container()
                }
            }
            (Some(function), _) => self.of_result(function),
            (_, Some(class)) if is_made_by_metaclass(class) => Doubt::Whole,
            (_, Some(class)) if !class.type_parameters().is_empty() => inputs().of_container(),
            _ => Doubt::None,
        })
    }

    fn of_result(&self, function: Function<'_>) -> Doubt {
        let declared = function
            .module()
            .is_first_party()
            .then(|| function.declared_return_type());
        let Some(declared) = declared.flatten().filter(|_| !function.is_generator()) else {
            return Doubt::None;
        };
        if function.body().is_unchecked() {
            return Doubt::Whole;
        }
        let methods = std::iter::once(function).chain(function.overriders());
        let doubt = Doubt::worst(methods.filter(|it| !it.is_generator()).map(|method| {
            let (module, syntax) = (method.module(), method.syntax());
            let is_refusal = |it: &&Expr| last_name(it) == Some("NotImplemented");
            let values = returned_values(&syntax.body)
                .into_iter()
                .filter(|it| !is_refusal(it));
            Doubt::worst(values.map(|value| {
                let passed_on = value
                    .as_call_expr()
                    .map_or(Doubt::None, |call| self.doubt(module, call));
                passed_on.max(Doubt::given(&module.checked_type_of(value), &declared))
            }))
        }));
        // The coroutine is one whatever it gives.
        if function.is_async() {
            doubt.of_container()
        } else {
            doubt
        }
    }
}

fn is_overloaded(function: Function<'_>) -> bool {
    !function.overloads().is_empty()
}

/// Whether ty may have picked an overload, or type arguments, for want of better.
fn misleads(module: Module<'_>, call: &ast::ExprCall) -> bool {
    // ty's own types, which have the default of a parameter without an annotation.
    let scope = module.scope_of(call).filter(|it| !it.has_long_chain());
    let arguments = call.arguments.args.iter();
    let types = arguments.filter_map(|it| Some(scope?.convert(module.infer(it.into())?)));
    let types: Vec<_> = types.collect();
    // Of `None | Unknown` only the known part counts, and for `map(basename, unknown)` any overload.
    let is_vague = |of: &Type<'_>| match of.kind() {
        Kind::Union(_) => of.has_gap(),
        Kind::Function { function, .. } => {
            is_overloaded(*function) && types.iter().any(Type::has_gap)
        }
        _ => false,
    };
    // `Popen(command, **options)`
    let unpacks = call.arguments.keywords.iter().any(|it| it.arg.is_none());
    unpacks || types.iter().any(is_vague)
}

/// `**options: dict[str, int]` says that each option is a `dict`, which is seldom meant.
fn is_annotated_as_a_whole(binding: Binding<'_>) -> bool {
    let (module, tree) = (binding.module(), binding.module().tree());
    let (parameter, whole) = match binding.details() {
        DefinitionKind::Parameter(Parameter::VariadicKeywordParameter(it)) => {
            (it, "typing.Mapping")
        }
        DefinitionKind::Parameter(Parameter::VariadicPositionalParameter(it)) => {
            (it, "typing.Iterable")
        }
        _ => return false,
    };
    parameter
        .node(&tree)
        .annotation()
        .is_some_and(|annotation| {
            let each = module.checked_type_of(annotation);
            let is_text =
                each.is_instance_of("builtins.str") || each.is_instance_of("builtins.bytes");
            each.is_instance_of(whole) && !is_text
        })
}

/// Whether its metaclass has a `__call__` that does not say what it gives, as a factory's has.
fn is_made_by_metaclass(class: Class<'_>) -> bool {
    let metaclass = class.metaclass().and_then(|it| it.as_class_object());
    let call = metaclass.and_then(|it| it.member("__call__")?.function());
    call.is_some_and(|it| !it.module().is_standard_library() && it.declared_return_type().is_none())
}

fn generic_result(function: Function<'_>) -> Option<Type<'_>> {
    function
        .declared_return_type()
        .filter(|it| !it.is_concrete())
}
