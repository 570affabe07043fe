//! Follows an argument into the function or class that takes it.

use linter_index::libraries::Library;
use linter_index::syntax::has_decorator;
use linter_index::{Definition, DefinitionId, IndexedFile, Resolver, Target};

use super::effect::{Form, Member, Slot, Value};
use super::reading_code::reading_methods;
use super::steps::through_parameter;
use super::walk::{INSTANCE_FUEL, Walk};

impl Walk<'_> {
    /// Follows `value` into the source of a function, a constructor or a callable object.
    pub(super) fn enter(&mut self, callee: &Target, slot: &Slot, value: &Value) -> Vec<Value> {
        let (class, method) = match *callee {
            Target::Named(_) => return Vec::new(),
            Target::Function { function, is_bound } => {
                return self.enter_function(function, is_bound, slot, value);
            }
            Target::Instance(class) => (class, "__call__"),
            Target::Class(class) => (class, "__init__"),
        };
        let mut methods = Resolver::new(self.db()).member(&Target::Instance(class), method);
        methods.retain(|method| matches!(method, Target::Function { .. }));
        if let Some(class) = class
            .get(self.db())
            .filter(|_| methods.is_empty() && method == "__init__")
        {
            self.fill_field(class, slot, value);
        }
        methods
            .iter()
            .flat_map(|method| self.enter(method, slot, value))
            .collect()
    }

    /// `form.type_of(field)` hands the class `value` to a method. A walk serves every class that
    /// gets there, so the method is known by its name alone.
    pub(super) fn enter_class_methods(&mut self, name: &str, value: &Value) -> Vec<Value> {
        let db = self.db();
        let is_of_class = |method: &&DefinitionId| {
            let decorated =
                |it: Definition<'_>| it.read_function(|it| Some(has_decorator(it, "classmethod")));
            method.get(db).and_then(decorated) == Some(true)
        };
        let methods = reading_methods(self.file, name).iter().filter(is_of_class);
        methods
            .flat_map(|method| {
                self.enter_function(*method, false, &Slot::Position(0), &value.unsure())
            })
            .collect()
    }

    fn enter_function(
        &mut self,
        function: DefinitionId,
        is_bound: bool,
        slot: &Slot,
        value: &Value,
    ) -> Vec<Value> {
        let file = IndexedFile::new(self.db(), function.file);
        let is_subject =
            matches!(value.form, Form::Class | Form::Function) && value.part.own == Member::Whole;
        let is_undescribed = |module| !Library::of(module).is_some_and(Library::is_described);
        let is_followed =
            file.is_first_party() || (is_subject && file.name().is_some_and(is_undescribed));
        let Some(mut fuel) = is_followed.then(|| self.fuel_for_step()).flatten() else {
            return Vec::new();
        };
        if !is_subject && value.shape().is_none() {
            fuel = fuel.min(INSTANCE_FUEL.most);
        }
        let slot = match slot {
            Slot::Position(position) => Slot::Position(position + usize::from(is_bound)),
            Slot::Keyword(_) => slot.clone(),
        };
        let outcome = through_parameter(self.db(), function, slot, value.form, fuel);
        self.add_effects(&outcome.effects, value);
        let returned = outcome.returned.iter().filter_map(|result| {
            Some(Value {
                part: value.part.then(&result.part)?,
                form: result.form,
                is_sure: result.is_sure && value.is_sure,
            })
        });
        returned.collect()
    }

    /// A class without a constructor, such as a dataclass, keeps its arguments in its fields.
    fn fill_field(&mut self, class: Definition<'_>, slot: &Slot, value: &Value) {
        let Some(body) = class.body().filter(|_| class.file.is_first_party()) else {
            return;
        };
        let name = match slot {
            Slot::Keyword(name) => Some(name.as_str()),
            Slot::Position(_) if class.ancestry().classes.len() > 1 => None,
            Slot::Position(position) => {
                let mut fields = body
                    .definitions()
                    .into_iter()
                    .filter(|member| !member.is_function());
                fields.nth(*position).map(Definition::name)
            }
        };
        if let Some(name) = name {
            self.store_in_member(class.id(), name, value);
        }
    }
}
