//! What an operand may be, and whether it acts as a mapping or changes in place.

use linter_index::libraries::Behavior;
use linter_index::syntax::{callee_name, find_expression};
use linter_index::{Limit, Resolver, Target};
use linter_semantic::types::{Class, Function, Kind, Type};
use ruff_python_ast::{Expr, Operator};

use crate::facts::{Evidence, Facts};

/// A longer operand would bury the rest of the sentence.
static QUOTE_LENGTH: Limit = Limit {
    most: 40,
    of: "bytes of an operand that a sentence quotes",
};

/// Classes whose subclasses are too rare to look for among the arguments of calls.
const SCALARS: &[&str] = &[
    "builtins.bool",
    "builtins.bytes",
    "builtins.float",
    "builtins.int",
    "builtins.str",
];

impl<'db> Facts<'db> {
    /// Evidence that `operand` may be of a class for which `is_unusual` holds. `predicate` ends the
    /// sentence "`x` is a `T`, which ...".
    pub fn operand_of(
        self,
        operand: &Expr,
        predicate: &str,
        is_unusual: impl Fn(Class<'db>, &Type<'db>) -> bool,
    ) -> Option<Evidence> {
        self.operand_where(operand, predicate, |ty| {
            classes(ty).next().is_some() && classes(ty).all(|class| is_unusual(class, ty))
        })
    }

    pub(super) fn operand_where(
        self,
        operand: &Expr,
        predicate: &str,
        is_unusual: impl Fn(&Type<'db>) -> bool,
    ) -> Option<Evidence> {
        let types = self.possible_types(operand);
        let unusual = types.iter().find(|ty| is_unusual(ty))?;
        let verb = if types.len() > 1 { "may be" } else { "is" };
        let sentence = format!(
            "{} {verb} of type `{}`, which {predicate}",
            self.quoted(operand),
            unusual.widened()
        );
        Some(
            match unusual
                .class()
                .filter(|class| class.module().is_first_party())
            {
                Some(class) => Evidence::new(class.module().file(), class.binding(), sentence),
                None => self.evidence(operand, sentence),
            },
        )
    }

    /// The types that `operand` may have. Where inference cannot tell, the index is asked: after
    /// `def make(): return Point()`, `make()` is a `Point`.
    fn possible_types(self, operand: &Expr) -> Vec<Type<'db>> {
        let (db, inferred) = (self.file.db(), self.module().type_of(operand));
        if self.is_column_of_row(operand) {
            return Vec::new();
        }
        let mut types = inferred.alternatives();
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
            types.extend(made.map(Class::instance));
        }
        let is_open = types.iter().any(Type::is_unknown);
        let bases: Vec<_> = (types.iter().filter_map(Type::class))
            .filter(|class| !SCALARS.iter().any(|name| class.is(name)))
            .collect();
        if is_open || !bases.is_empty() {
            // An annotation leaves room only for subclasses.
            let adds = |ty: &Type<'db>| {
                ty.class().is_some_and(|class| {
                    !bases.contains(&class)
                        && (is_open || bases.iter().any(|base| class.is_subclass_of(*base)))
                })
            };
            let passed = self.passed_types(operand).into_iter();
            types.extend(passed.filter(|ty| !ty.is_none() && adds(ty)));
        }
        types
    }

    /// The types of what this file's calls pass for `operand`.
    fn passed_types(self, operand: &Expr) -> Vec<Type<'db>> {
        let module = self.module();
        let parsed = module.parsed();
        let values = self.passed_values(parsed.syntax(), operand).into_iter();
        values
            .flat_map(|value| module.type_of(value).alternatives())
            .collect()
    }

    /// Whether `operand` may be `None`: by its type, or where that is unknown, by what is passed.
    pub fn may_be_none(self, operand: &Expr) -> bool {
        let inferred = self.module().type_of(operand);
        inferred.may_be_none()
            || inferred.is_unknown()
                && self.passed_types(operand).iter().any(Type::is_none)
                && !self.module().may_be_narrowed(operand)
    }

    pub(super) fn quoted(self, operand: &Expr) -> String {
        let code = self.file.code();
        match code.text(operand) {
            text if !text.contains('\n') && QUOTE_LENGTH.allows(text.len(), self.file.path()) => {
                format!("`{text}`")
            }
            _ => "the operand".to_owned(),
        }
    }

    /// Whether `for k in x` (if `is_loop`) or `k in x` means the same as with `x.keys()`.
    pub fn stands_for_keys(self, ty: &Type<'db>, is_loop: bool) -> bool {
        let Some(class) = ty.class().filter(|_| !ty.is_instance_of("typing.Mapping")) else {
            return true;
        };
        let contains = class.member("__contains__").filter(|_| !is_loop);
        let Some(method) = contains.or_else(|| class.member("__iter__")) else {
            return false;
        };
        // `sqlite3.Row` has `keys()`, but iterates over its values.
        if ty.is_instance_of("typing.Sequence")
            || (is_loop && Behavior::IteratesValues.is_of_word(class.name()))
        {
            return false;
        }
        let is_membership = method
            .functions()
            .any(|function| function.name() == "__contains__");
        let (items, keys) = (
            ty.item_type(),
            ty.method_result("keys").and_then(|keys| keys.item_type()),
        );
        if !is_membership
            && let (Some(items), Some(keys)) = (items, keys)
            && items.is_fully_known()
            && keys.is_fully_known()
        {
            return items.widened() == keys.widened();
        }
        let own = method
            .function()
            .filter(|function| function.module().is_first_party());
        own.is_none_or(|method| {
            !body_has(method, |expr| {
                matches!(callee_name(expr), Some("values" | "items"))
            })
        })
    }

    /// Why `operand op= x` would change the object where `operand op x` makes a new one.
    pub fn changes_in_place(self, operand: &Expr, operator: Operator) -> Option<Evidence> {
        let predicate = format!("`{}=` changes in place", operator.as_str());
        let has_method =
            |class: Class<'db>, _: &Type<'db>| class.member(operator.in_place_dunder()).is_some();
        (self.operand_of(operand, &predicate, has_method))
            .or_else(|| self.elementwise_by_name(operand))
    }
}

/// The classes that a value of this type, which is no union, is an instance of.
fn classes<'db>(ty: &Type<'db>) -> impl Iterator<Item = Class<'db>> {
    let parts = match ty.kind() {
        Kind::Intersection(parts) => parts.as_slice(),
        _ => std::slice::from_ref(ty),
    };
    parts
        .iter()
        .filter_map(Type::class)
        .filter(|class| !class.is("builtins.object"))
}

/// Whether `is_wanted` holds for some expression in the body of `function`.
pub(super) fn body_has(function: Function<'_>, is_wanted: impl Fn(&Expr) -> bool) -> bool {
    find_expression(&function.syntax().body, |expr| {
        is_wanted(expr).then_some(())
    })
    .is_some()
}
