//! Follows an argument into the function or class that takes it.

use ruff_text_size::Ranged;

use super::effect::{Form, Member, Value};
use super::libraries;
use super::queries::{INSTANCE_FUEL, Slot, through_parameter};
use super::walk::Walk;
use crate::facts::bindings::Kind;
use crate::facts::definition::Definition;
use crate::facts::hierarchy::lineage;
use crate::facts::targets::{Resolver, Target};

impl Walk<'_> {
    /// Follows `value` into the source of a function, a constructor or a callable object.
    pub(super) fn enter(&mut self, callee: &Target, slot: &Slot, value: &Value) -> Vec<Value> {
        let method =
            |owner: Definition, name| Resolver::new(self.db).member(&Target::Instance(owner), name);
        let inner = match *callee {
            Target::Named(_) => return Vec::new(),
            Target::Function { function, is_bound } => {
                return self.enter_function(function, is_bound, slot, value);
            }
            Target::Instance(class) => method(class, "__call__"),
            Target::Class(class) => {
                let constructor = method(class, "__init__");
                if !constructor
                    .iter()
                    .any(|it| matches!(it, Target::Function { .. }))
                {
                    self.fill_field(class, slot, value);
                }
                constructor
            }
        };
        let functions = inner
            .iter()
            .filter(|it| matches!(it, Target::Function { .. }));
        functions
            .flat_map(|it| self.enter(it, slot, value))
            .collect()
    }

    fn enter_function(
        &mut self,
        function: Definition,
        is_bound: bool,
        slot: &Slot,
        value: &Value,
    ) -> Vec<Value> {
        let module = function.module(self.db);
        let is_subject =
            matches!(value.form, Form::Class | Form::Function) && value.part.own == Member::Whole;
        let is_followed = module.is_first_party()
            || (is_subject && module.name().is_some_and(|it| !libraries::is_described(it)));
        let Some(mut fuel) = self.fuel.checked_sub(1).filter(|_| is_followed) else {
            return Vec::new();
        };
        if !is_subject && value.shape().is_none() {
            fuel = fuel.min(INSTANCE_FUEL);
        }
        let slot = match slot {
            Slot::Position(position) => Slot::Position(position + usize::from(is_bound)),
            Slot::Keyword(_) => slot.clone(),
        };
        let outcome = through_parameter(self.db, function, slot, value.form, fuel);
        self.adopt(&outcome.effects, value);
        let returned = outcome.returned.iter().filter_map(|it| {
            let part = value.part.then(&it.part)?;
            Some(Value {
                part,
                form: it.form,
                is_sure: it.is_sure && value.is_sure,
            })
        });
        returned.collect()
    }

    /// A class without a constructor, such as a dataclass, keeps its arguments in its fields.
    fn fill_field(&mut self, class: Definition, slot: &Slot, value: &Value) {
        let Some(body) = class
            .body(self.db)
            .filter(|_| class.module(self.db).is_first_party())
        else {
            return;
        };
        let name = match slot {
            Slot::Keyword(name) => Some(name),
            Slot::Position(_) if lineage(self.db, class).classes.len() > 1 => None,
            Slot::Position(position) => {
                let all = body
                    .names
                    .iter()
                    .filter_map(|(name, all)| Some((name, all.first()?)));
                let mut fields: Vec<_> = all
                    .filter(|it| !matches!(it.1.kind, Kind::Function(_)))
                    .collect();
                fields.sort_by_key(|it| it.1.start());
                fields.get(*position).map(|it| it.0)
            }
        };
        if let Some(name) = name {
            self.store_in_member(class, name, value);
        }
    }
}
