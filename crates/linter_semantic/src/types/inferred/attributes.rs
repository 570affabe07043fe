//! The type of an attribute, from what is assigned to it.

use ruff_python_ast as ast;
use ruff_python_ast::name::Name;
use ruff_text_size::Ranged;

use super::memo::Question;
use super::state::Inference;
use crate::module::Module;
use crate::names::{Binding, BindingKind};
use crate::types::class::Class;
use crate::types::tree::{Kind, Type};

impl Inference {
    pub(super) fn attribute<'db>(
        &self,
        module: Module<'db>,
        attribute: &ast::ExprAttribute,
        checked: &Type<'db>,
    ) -> Option<Type<'db>> {
        let owner = self.known(module, &attribute.value)?;
        if let Kind::Module(name) = owner.kind() {
            let globals = module.bindings_named(&format!("{name}.{}", attribute.attr));
            return self.imported(module, &Vec::from_iter(globals));
        }
        // `job.state = 1` narrows `job.state`, and is not among the assignments of `job`'s class.
        let is_receiver = (attribute.value.as_name_expr())
            .and_then(|name| module.only_binding(name))
            .is_some_and(Binding::is_receiver);
        if !is_receiver && module.scope_of(attribute)?.assigns(attribute.into()) {
            return None;
        }
        let owners = owner.without_none().alternatives();
        let each = owners
            .iter()
            .map(|owner| self.member(owner, &attribute.attr));
        let found = Type::join(module, each)?;
        // ty has narrowed what it knows, and only that may be `None`.
        let may_be_none = checked.has_gap() || checked.may_be_none();
        Some(if may_be_none {
            found
        } else {
            found.without_none()
        })
    }

    fn member<'db>(&self, owner: &Type<'db>, name: &str) -> Option<Type<'db>> {
        let class = owner.class()?;
        let member = class.instance_member(name)?;
        match member.functions().next() {
            Some(getter) if getter.is_property() && getter.is_open() => {
                self.ask(getter.binding(), Question::Result)
            }
            Some(function) if !function.is_property() => {
                let bound = !function.has_decorator("builtins.staticmethod");
                let kind = Kind::Function { function, bound };
                (member.function()?.is_plain()).then(|| Type::new(owner.module, kind))
            }
            _ if member.declared_type().is_some() => owner.attribute_type(name),
            _ if member.class.module().is_first_party() => {
                self.ask(class.binding(), Question::Attribute(Name::new(name)))
            }
            _ => None,
        }
    }

    /// The union of what `class` and its ancestors assign to `name`.
    pub(super) fn assigned_attribute<'db>(
        &self,
        class: Class<'db>,
        name: &str,
    ) -> Option<Type<'db>> {
        let module = class.module();
        let mut bindings = class.attribute_bindings(name);
        let heirs = self.mode.searches().then(|| class.subclasses());
        bindings.extend(
            heirs
                .iter()
                .flatten()
                .flat_map(|it| it.own_attribute_bindings(name)),
        );
        if class.has_hidden_attribute(name) {
            return None;
        }
        let (changes, bindings): (Vec<_>, Vec<_>) = bindings
            .into_iter()
            .partition(|it| it.is_augmented_assignment());
        let mut values = Vec::new();
        for binding in bindings {
            binding.module().is_first_party().then_some(())?;
            binding.module().indexed().record_read_at(binding.range());
            self.restart();
            values.push(self.bound(binding)?);
        }
        let stores = self.mode.searches().then(|| class.stores(name));
        for store in stores.iter().flatten() {
            values.push(self.known(store.module, store.value.as_deref()?)?);
        }
        let found = Type::join(module, values.into_iter().map(Some))?;
        // `count += 0.5` may change a number's class.
        let is_number = |it: &Type<'db>| it.is_instance_of("builtins.int");
        let is_open = !changes.is_empty() && found.members().iter().any(is_number);
        // What is only ever `None` here is set in a way that we do not see.
        (!found.is_none() && !is_open).then(|| self.filled_attribute(class, name, found))
    }
}

impl<'db> Class<'db> {
    /// All that binds `name` in the body or the methods of this class and its ancestors.
    pub(super) fn attribute_bindings(self, name: &str) -> Vec<Binding<'db>> {
        self.mro()
            .flat_map(|it| it.own_attribute_bindings(name))
            .collect()
    }

    pub(super) fn own_attribute_bindings(self, name: &str) -> Vec<Binding<'db>> {
        let members = self
            .own_member(name)
            .into_iter()
            .chain(self.assigned_member(name));
        members.flat_map(|member| member.bindings).collect()
    }

    /// Whether a metaclass or a third party's descriptor stands behind the attribute `name` of an
    /// instance, as with `stars = Column(Integer)`.
    pub(super) fn has_hidden_attribute(self, name: &str) -> bool {
        let Some(member) = self.member(name) else {
            return false;
        };
        let is_standard = |class: Class<'_>| class.module().is_standard_library();
        let is_rebuilt = || {
            self.has_unknown_base()
                || (self.metaclass())
                    .is_some_and(|it| !it.as_class_object().is_some_and(is_standard))
        };
        let is_plain =
            |it: &&Binding<'_>| it.kind() == BindingKind::Assignment && it.annotation().is_none();
        member.bindings.iter().filter(is_plain).any(|binding| {
            let made = binding.value().filter(|value| value.is_call_expr());
            let class = made.and_then(|value| binding.module().checked_type_of(&*value).class());
            class
                .filter(|class| !is_standard(*class))
                .is_some_and(|class| {
                    is_rebuilt()
                        || (!class.module().is_first_party() && class.member("__get__").is_some())
                })
        })
    }
}
