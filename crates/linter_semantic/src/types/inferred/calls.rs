//! What a call gives.

use itertools::Itertools;
use ruff_python_ast::{self as ast, Expr};

use super::memo::Question;
use super::state::Inference;
use crate::module::Module;
use crate::types::function::Function;
use crate::types::members::Member;
use crate::types::signature::ParameterKind;
use crate::types::tree::{Kind, Type};

impl Inference {
    pub(super) fn call<'db>(&self, module: Module<'db>, call: &ast::ExprCall) -> Option<Type<'db>> {
        if let Expr::Attribute(method) = &*call.func
            && let Some(owner) = self.inferred(module, &method.value)
        {
            let owner = owner.without_none();
            let each = (owner.members().iter())
                .map(|owner| self.method_call(module, owner, &method.attr, call));
            return Type::join(module, each);
        }
        if let Some(collected) = self.collected(module, call) {
            return Some(collected);
        }
        let callee = self.known(module, &call.func)?;
        let each = callee.members().iter().map(|member| match member.kind() {
            Kind::Function { function, .. } if function.is_open() => {
                self.ask(function.binding(), Question::Result)
            }
            Kind::ClassObject { instance, .. } if callee.is_inferred() => {
                let class = instance.class()?;
                let is_usual = class.mro().all(|it| {
                    it.module().is_standard_library() || it.own_member("__new__").is_none()
                });
                (is_usual && !class.inherits_from("builtins.type")).then(|| instance.clone())
            }
            _ => None,
        });
        Type::join(module, each)
    }

    /// What `with` gives for `manager`, whose method for that is `enter`.
    pub(super) fn entered<'db>(&self, manager: &Type<'db>, enter: &str) -> Option<Type<'db>> {
        let method = manager.member(enter)?.function().filter(|it| it.is_open());
        let Some(method) = method else {
            return manager.method_result(enter);
        };
        let result = self.ask(method.binding(), Question::Result)?;
        let result = if method.is_async() {
            result.argument_as("typing.Awaitable", 0)?
        } else {
            result
        };
        // `return self`
        Some(if result.class() == method.class() {
            manager.clone()
        } else {
            result
        })
    }

    /// `list(items)`, `sorted(items)` and `next(items)`, where only we know the items.
    fn collected<'db>(&self, module: Module<'db>, call: &ast::ExprCall) -> Option<Type<'db>> {
        let ([items], Expr::Name(callee)) = (&*call.arguments.args, &*call.func) else {
            return None;
        };
        let class = match callee.id.as_str() {
            "list" | "sorted" => Some("builtins.list"),
            "set" => Some("builtins.set"),
            "next" => None,
            _ => return None,
        };
        let items = module
            .bindings(callee)
            .is_empty()
            .then(|| self.inferred(module, items))??;
        let item = items.without_none().item_type()?.known()?;
        class.map_or(Some(item.clone()), |class| {
            Type::generic(module, class, vec![item])
        })
    }

    fn method_call<'db>(
        &self,
        module: Module<'db>,
        owner: &Type<'db>,
        name: &str,
        call: &ast::ExprCall,
    ) -> Option<Type<'db>> {
        let member = owner.class()?.member(name).filter(Member::is_method)?;
        if let Some(function) = member.function().filter(|it| it.is_open()) {
            let coroutine = || {
                function
                    .is_plain()
                    .then(|| function.called(Type::unknown(module)))?
            };
            return self
                .ask(function.binding(), Question::Result)
                .or_else(coroutine);
        }
        let arguments = &call.arguments;
        let keywords = arguments.keywords.iter().map(|it| it.arg.as_deref());
        let keywords: Vec<_> = keywords.collect::<Option<_>>()?;
        if arguments.args.iter().any(Expr::is_starred_expr) {
            return None;
        }
        let passed = arguments
            .args
            .iter()
            .map(|it| module.checked_type_of(it).known());
        owner.declared_call(name, &passed.collect_vec(), &keywords)
    }
}

impl<'db> Type<'db> {
    /// What the method `name` declares for these positional arguments and keywords, if all the
    /// overloads that could take them agree.
    pub(super) fn declared_call(
        &self,
        name: &str,
        passed: &[Option<Self>],
        keywords: &[&str],
    ) -> Option<Self> {
        let member = self.class()?.member(name).filter(Member::is_method)?;
        let is_overloaded = member.functions().any(Function::is_overload);
        let signatures = member
            .functions()
            .filter(|it| !is_overloaded || it.is_overload());
        let mut results = signatures
            .filter(|it| {
                it.takes(passed, keywords, |declared| {
                    self.specialize(member.class, declared)
                })
            })
            .map(|function| {
                let declared = function
                    .is_plain()
                    .then(|| function.declared_return_type())??;
                let result = self.specialize(member.class, &declared).widened();
                function.called(result)
            });
        if keywords.is_empty() && passed.iter().all(Option::is_some) {
            return results.next()?;
        }
        results.all_equal_value().ok()?
    }
}

impl<'db> Function<'db> {
    /// Whether it is the project's, and does not say what it returns.
    pub(super) fn is_open(self) -> bool {
        let module = self.module();
        module.is_first_party() && !module.is_stub() && self.header().returns.is_none()
    }

    /// What a call gives, if the body returns `result`.
    pub(super) fn called(self, result: Type<'db>) -> Option<Type<'db>> {
        if !self.is_async() || self.is_generator() {
            return Some(result);
        }
        let unknown = Type::unknown(self.module());
        let arguments = vec![unknown.clone(), unknown, result];
        Type::generic(self.module(), "types.CoroutineType", arguments)
    }

    /// Whether this method may take those arguments.
    fn takes(
        self,
        passed: &[Option<Type<'db>>],
        keywords: &[&str],
        specialize: impl Fn(&Type<'db>) -> Type<'db>,
    ) -> bool {
        let receivers = usize::from(!self.has_decorator("builtins.staticmethod"));
        let mut passed = passed.iter();
        for parameter in self.parameters().into_iter().skip(receivers) {
            let argument = match parameter.kind {
                ParameterKind::Variadic => return true,
                ParameterKind::KeywordVariadic => continue,
                ParameterKind::KeywordOnly => None,
                ParameterKind::PositionalOnly | ParameterKind::Ordinary => passed.next(),
            };
            let fits = match (argument, &parameter.declared_type) {
                (Some(Some(argument)), Some(declared)) => {
                    argument.is_assignable_to(&specialize(declared))
                }
                (Some(_), _) => true,
                (None, _) => parameter.has_default || keywords.contains(&parameter.name.as_str()),
            };
            if !fits {
                return false;
            }
        }
        passed.next().is_none()
    }
}
