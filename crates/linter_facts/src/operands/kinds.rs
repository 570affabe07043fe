//! What an operand may be, and whether it acts as a mapping or changes in place.

use linter_index::libraries::Behavior;
use linter_index::syntax::{callee_name, find_expression};
use linter_index::{Resolver, Target};
use linter_semantic::types::{Class, Function, Kind, Type};
use ruff_python_ast::{Expr, Operator};

use crate::facts::{Evidence, Facts};

/// How many bytes of an operand a sentence quotes.
const MAX_QUOTE: usize = 40;

impl<'db> Facts<'db> {
    /// Evidence that `operand` may be of a class for which `is_odd` holds. `trouble` ends the
    /// sentence "`x` is a `T`, which ...".
    pub fn operand_of(
        self,
        operand: &Expr,
        trouble: &str,
        is_odd: impl Fn(Class<'db>, &Type<'db>) -> bool,
    ) -> Option<Evidence> {
        self.operand_where(operand, trouble, |kind| {
            classes(kind).next().is_some() && classes(kind).all(|class| is_odd(class, kind))
        })
    }

    pub(super) fn operand_where(
        self,
        operand: &Expr,
        trouble: &str,
        is_odd: impl Fn(&Type<'db>) -> bool,
    ) -> Option<Evidence> {
        let kinds = self.kinds_of(operand);
        let odd = kinds.iter().find(|kind| is_odd(kind))?;
        let verb = if kinds.len() > 1 { "may be" } else { "is" };
        let sentence = format!(
            "{} {verb} of type `{}`, which {trouble}",
            self.quoted(operand),
            odd.widened()
        );
        Some(
            match odd.class().filter(|class| class.module().is_first_party()) {
                Some(class) => Evidence::new(class.module().file(), class.binding(), sentence),
                None => self.evidence(operand, sentence),
            },
        )
    }

    /// What `operand` may be. Where inference cannot tell, as for the result of a function without
    /// annotations, the project's classes that it is seen to be made from count.
    fn kinds_of(self, operand: &Expr) -> Vec<Type<'db>> {
        let (db, inferred) = (self.file.db(), self.module().type_of(operand));
        let mut kinds = inferred.alternatives();
        // An attribute may be a descriptor, which gives something other than itself.
        if matches!(inferred.kind(), Kind::Unknown) && !operand.is_attribute_expr() {
            let made = Resolver::new(db)
                .expression(self.file, operand)
                .into_iter()
                .filter_map(|target| match target {
                    Target::Instance(class) => {
                        Class::of(class.get(db).filter(|class| class.file.is_first_party())?)
                    }
                    _ => None,
                });
            kinds.extend(made.map(Class::instance));
        }
        kinds
    }

    pub(super) fn quoted(self, operand: &Expr) -> String {
        let code = self.file.code();
        match code.text(operand) {
            text if text.len() <= MAX_QUOTE && !text.contains('\n') => format!("`{text}`"),
            _ => "the operand".to_owned(),
        }
    }

    /// Whether a loop over a value of this type, or else `in`, is taken to go by its keys.
    pub fn stands_for_keys(self, kind: &Type<'db>, is_loop: bool) -> bool {
        let Some(class) = kind
            .class()
            .filter(|_| !kind.is_instance_of("typing.Mapping"))
        else {
            return true;
        };
        let contains = class.member("__contains__").filter(|_| !is_loop);
        let Some(method) = contains.or_else(|| class.member("__iter__")) else {
            return false;
        };
        // A row is the sequence of its values, whatever its keys are.
        if kind.is_instance_of("typing.Sequence")
            || (is_loop && Behavior::IteratesValues.is_of_word(class.name()))
        {
            return false;
        }
        let is_membership = method.functions().any(|it| it.name() == "__contains__");
        let (items, keys) = (
            kind.item_type(),
            kind.method_result("keys").and_then(|it| it.item_type()),
        );
        if !is_membership
            && let (Some(items), Some(keys)) = (items, keys)
            && items.is_fully_known()
            && keys.is_fully_known()
        {
            return items.widened() == keys.widened();
        }
        let own = method.function().filter(|it| it.module().is_first_party());
        own.is_none_or(|method| {
            !body_has(method, |expr| {
                matches!(callee_name(expr), Some("values" | "items"))
            })
        })
    }

    /// Why `operand op= x` would change the object where `operand op x` makes a new one.
    pub fn changes_in_place(self, operand: &Expr, operator: Operator) -> Option<Evidence> {
        let trouble = format!("`{}=` changes in place", operator.as_str());
        let has_method =
            |class: Class<'db>, _: &Type<'db>| class.member(operator.in_place_dunder()).is_some();
        (self.operand_of(operand, &trouble, has_method))
            .or_else(|| self.elementwise_by_name(operand))
    }
}

/// The classes that a value of this type, which is no union, is an instance of.
fn classes<'db>(kind: &Type<'db>) -> impl Iterator<Item = Class<'db>> {
    let parts = match kind.kind() {
        Kind::Intersection(parts) => parts.as_slice(),
        _ => std::slice::from_ref(kind),
    };
    parts
        .iter()
        .filter_map(Type::class)
        .filter(|it| !it.is("builtins.object"))
}

/// Whether `is_wanted` holds for some expression in the body of `function`.
pub(super) fn body_has(function: Function<'_>, is_wanted: impl Fn(&Expr) -> bool) -> bool {
    find_expression(&function.syntax().body, |expr| {
        is_wanted(expr).then_some(())
    })
    .is_some()
}
