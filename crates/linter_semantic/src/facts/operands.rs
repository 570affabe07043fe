//! Operand types: whether operators and well-known methods mean the usual thing for a value.

use ruff_python_ast::{Expr, Operator};
use ruff_text_size::Ranged;

use super::definition::mentions;
use super::hierarchy::lineage;
use super::syntax::{each_expression, returned_values};
use super::targets::{Resolver, Target};
use super::{Evidence, Facts};
use crate::types::{Class, Function, Hashability, Kind, Member, Type};

/// Packages whose arrays, frames and columns compare and add item by item, or build a query.
const ELEMENTWISE_PACKAGES: &[&str] = &[
    "numpy",
    "pandas",
    "polars",
    "torch",
    "xarray",
    "sqlalchemy",
    "peewee",
    "pyspark",
];

/// What gives such a value, for when the package has no types or is not installed.
const ELEMENTWISE_MAKERS: &str = "array asarray zeros ones empty full arange linspace ndarray tensor Tensor \
    DataFrame Series DataArray read_csv col column Column mapped_column relationship literal_column";

impl<'db> Facts<'db> {
    /// Evidence that `operand` may be of a class for which `is_odd` holds. `trouble` ends the
    /// sentence "`x` is a `T`, which ...".
    pub fn operand_of(
        self,
        operand: &Expr,
        trouble: &str,
        is_odd: impl Fn(Class<'db>, &Type<'db>) -> bool,
    ) -> Option<Evidence> {
        let alternatives = self.kinds_of(operand);
        let odd = alternatives.iter().find(|it| {
            classes(it).next().is_some() && classes(it).all(|class| is_odd(class, it))
        })?;
        Some(self.about(operand, odd, alternatives.len(), trouble))
    }

    /// What `operand` may be. Where inference cannot tell, as for the result of a function without
    /// annotations, the project's classes that it is seen to be made from count.
    fn kinds_of(self, operand: &Expr) -> Vec<Type<'db>> {
        let (db, inferred) = (self.module.db(), self.module.type_of(operand));
        let mut kinds = inferred.alternatives();
        // An attribute may be a descriptor, which gives something other than itself.
        if matches!(inferred.kind(), Kind::Unknown) && !operand.is_attribute_expr() {
            let targets = Resolver::new(db)
                .expression(self.module, operand)
                .into_iter();
            let made = targets.filter_map(|it| match it {
                Target::Instance(class) if class.module(db).is_first_party() => class.as_class(db),
                _ => None,
            });
            kinds.extend(made.map(Class::instance));
        }
        kinds
    }

    fn about(
        self,
        operand: &Expr,
        kind: &Type<'db>,
        alternatives: usize,
        trouble: &str,
    ) -> Evidence {
        let verb = if alternatives > 1 { "may be" } else { "is" };
        let sentence = format!(
            "{} {verb} of type `{}`, which {trouble}",
            self.quoted(operand),
            kind.widened()
        );
        match kind.class().filter(|it| it.module().is_first_party()) {
            Some(class) => Evidence::new(class.module().file(), class.binding(), sentence),
            None => self.evidence(operand, sentence),
        }
    }

    fn quoted(self, operand: &Expr) -> String {
        let source = self.module.source();
        let text = &source[operand.range().to_std_range()];
        match text.len() <= 40 && !text.contains('\n') {
            true => format!("`{text}`"),
            false => "the operand".to_owned(),
        }
    }

    /// Why `==` or `!=` on `operand` gives something other than a `bool`.
    pub fn builds_comparison(self, operand: &Expr) -> Option<Evidence> {
        let trouble = "makes something other than a `bool` of `==`";
        let by_type = self.operand_of(operand, trouble, |class, _| {
            is_elementwise(class)
                || ["__eq__", "__ne__"]
                    .into_iter()
                    .any(|it| gives_no_bool(class, it))
        });
        by_type.or_else(|| self.elementwise_by_name(operand))
    }

    /// Why `operand` may equal `other`, a constant or a class, though it is another object.
    pub fn equals_without_identity(self, operand: &Expr, other: &Expr) -> Option<Evidence> {
        let constant = self.quoted(other);
        let trouble = format!("can equal {constant} without being it");
        self.operand_of(operand, &trouble, |class, _| {
            let Some(method) = class.member("__eq__") else {
                return false;
            };
            if class
                .module()
                .name()
                .is_some_and(|it| it.starts_with("numpy"))
            {
                return !other.is_none_literal_expr();
            }
            // A comparison with its own kind, the usual one, is never true of a constant.
            method
                .functions()
                .any(|it| it.module().is_first_party() && accepts_strangers(it, other))
        })
    }

    /// Why `operand` is an array or a column, by the name of what makes it.
    pub fn elementwise_by_name(self, operand: &Expr) -> Option<Evidence> {
        let is_attribute_of_object = |owner: &Expr| {
            let owners = Resolver::new(self.module.db()).expression(self.module, owner);
            owners.iter().any(|it| matches!(it, Target::Instance(_)))
        };
        // On a row, as opposed to its class, a column is a plain value.
        let is_on_row = operand
            .as_attribute_expr()
            .is_some_and(|it| is_attribute_of_object(&it.value));
        let targets = Resolver::new(self.module.db()).expression(self.module, operand);
        let package = targets.iter().find_map(|target| {
            let Target::Named(name) = target else {
                return None;
            };
            let maker = name.strip_suffix("()")?;
            let (package, last) = (maker.split('.').next()?, maker.rsplit('.').next()?);
            let is_field = package == "peewee" && last.ends_with("Field");
            let is_column = matches!(package, "sqlalchemy" | "peewee");
            // An item of an array may be a plain number.
            let is_item = operand.is_subscript_expr() && !matches!(last, "DataFrame" | "read_csv");
            (ELEMENTWISE_PACKAGES.contains(&package)
                && (is_field || ELEMENTWISE_MAKERS.split(' ').any(|it| it == last))
                && !(is_column && is_on_row)
                && !is_item)
                .then_some(package)
        });
        // Inference takes a column for the value that it has on a row.
        let is_column = matches!(package, Some("sqlalchemy" | "peewee"));
        let package = package.or_else(|| self.mapped_column(operand))?;
        if !is_column && package != "sqlmodel" && !self.module.type_of(operand).is_unknown() {
            return None;
        }
        Some(self.evidence(
            operand,
            format!(
                "{} is an array or a column of {package}, whose operators work item by item",
                self.quoted(operand)
            ),
        ))
    }

    /// The package, if `operand` is a column read from a table's class, its `c`, or a frame.
    fn mapped_column(self, operand: &Expr) -> Option<&'static str> {
        let db = self.module.db();
        let field = operand
            .as_attribute_expr()
            .filter(|it| !it.attr.starts_with('_'))?;
        Resolver::new(db)
            .expression(self.module, &field.value)
            .iter()
            .find_map(|owner| match owner {
                Target::Named(name) if name.starts_with("pandas.") => {
                    let is_frame = name.ends_with(".DataFrame()") || name.ends_with(".read_csv()");
                    (is_frame
                        && !matches!(field.attr.as_str(), "empty" | "size" | "ndim" | "shape"))
                    .then_some("pandas")
                }
                Target::Named(name) => (name.starts_with("sqlalchemy.") && name.ends_with("().c"))
                    .then_some("sqlalchemy"),
                Target::Class(class) => {
                    let mut bases = lineage(db, *class).names.iter();
                    bases.find_map(|it| {
                        ["sqlmodel", "sqlalchemy", "flask_sqlalchemy"]
                            .into_iter()
                            .find(|package| it.name.split('.').next() == Some(package))
                    })
                }
                _ => None,
            })
    }

    /// Why `not a == b` and `a != b` may differ for `operand`.
    pub fn inequality_of_its_own(self, operand: &Expr) -> Option<Evidence> {
        self.operand_of(
            operand,
            "has a `__ne__` that is not the opposite of its `__eq__`",
            |class, _| {
                let (Some(equal), Some(unequal)) = (class.member("__eq__"), class.member("__ne__"))
                else {
                    return false;
                };
                // `dict` and `str` keep their own `__ne__` when a subclass replaces `__eq__`.
                let is_left_behind = equal.class.module().is_first_party()
                    && unequal.class.module().name() == Some("builtins")
                    && !unequal.class.is("builtins.object");
                let is_independent = unequal.functions().any(|it| {
                    let body = body_text(it);
                    it.module().is_first_party()
                        && !["==", "!=", "__eq__", "not "]
                            .iter()
                            .any(|it| body.contains(it))
                });
                is_left_behind || is_independent
            },
        )
    }

    /// Why `operand` cannot be looked up in a set.
    pub fn unhashable(self, operand: &Expr) -> Option<Evidence> {
        let alternatives = self.kinds_of(operand);
        // A set is looked up as the frozen set of its items.
        let odd = alternatives.iter().find(|it| {
            matches!(it.hashability(), Hashability::Unhashable { .. })
                && !it.is_instance_of("builtins.set")
        })?;
        Some(self.about(operand, odd, alternatives.len(), "cannot be hashed"))
    }

    /// Why `operand` may equal a constant that a set would not find it under.
    pub fn equal_with_other_hash(self, operand: &Expr) -> Option<Evidence> {
        self.operand_of(
            operand,
            "has an `==` of its own that its hash does not follow",
            |class, _| {
                let own = |name| {
                    class
                        .member(name)
                        .filter(|it| it.class.module().is_first_party())
                };
                let is_borrowed = |hash: Member<'db>| {
                    hash.function().is_none_or(|it| {
                        body_text(it).contains("id(self)") || body_text(it).contains("super()")
                    })
                };
                own("__eq__").is_some() && own("__hash__").is_some_and(is_borrowed)
            },
        )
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
        if kind.is_instance_of("typing.Sequence") || class.name() == "Series" && is_loop {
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
        own.is_none_or(|it| {
            ![".values()", ".items()"]
                .iter()
                .any(|view| body_text(it).contains(view))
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

fn is_elementwise(class: Class<'_>) -> bool {
    const CLASSES: &[&str] = &[
        "ndarray",
        "NDFrame",
        "Index",
        "Tensor",
        "ColumnOperators",
        "DataArray",
    ];
    class.mro().any(|it| {
        let package = it.module().name().and_then(|it| it.split('.').next());
        CLASSES.contains(&it.name()) && package.is_some_and(|it| ELEMENTWISE_PACKAGES.contains(&it))
    })
}

/// Whether `method` is declared, or else seen, to return an object that is not a `bool`.
fn gives_no_bool(class: Class<'_>, method: &str) -> bool {
    let is_object = |kind: &Type<'_>| {
        kind.all(|it| {
            it.class().is_some_and(|it| {
                !matches!(
                    it.name(),
                    "bool"
                        | "bool_"
                        | "int"
                        | "object"
                        | "NotImplementedType"
                        | "_NotImplementedType"
                )
            })
        })
    };
    let member = class.member(method);
    member.iter().flat_map(|it| it.functions()).any(|function| {
        match function.declared_return_type() {
            Some(declared) => is_object(&declared),
            None => {
                let syntax = function.syntax();
                let values = returned_values(&syntax.body);
                values
                    .into_iter()
                    .any(|it| is_object(&function.module().type_of(it)))
            }
        }
    })
}

/// Whether an `__eq__` can be true of `other`: it names its kind, or compares a value that it wraps.
fn accepts_strangers(method: Function<'_>, other: &Expr) -> bool {
    let (syntax, body) = (method.syntax(), &body_text(method));
    let Some(parameter) = syntax.parameters.iter().nth(1).map(|it| it.name().as_str()) else {
        return false;
    };
    let names_kind = match other {
        Expr::NoneLiteral(_) => {
            body.contains(&format!("{parameter} is None")) && !body.contains("return False")
        }
        Expr::BooleanLiteral(_) => mentions(body, "bool"),
        _ => mentions(body, "type") && !body.contains("type("),
    };
    let mut compares_whole = false;
    each_expression(&syntax.body, |expr| {
        if let Expr::Compare(compare) = expr {
            let mut operands = [&*compare.left].into_iter().chain(&compare.comparators);
            let is_receiver = |it: &Expr| it.as_name_expr().is_some_and(|it| it.id == "self");
            compares_whole |= !operands
                .clone()
                .any(|it| is_receiver(it) || it.is_none_literal_expr())
                && operands.any(|it| it.as_name_expr().is_some_and(|it| it.id == parameter));
        }
    });
    names_kind || (compares_whole && !body.contains("isinstance")) || body.trim() == "return True"
}

fn body_text(function: Function<'_>) -> String {
    let (syntax, source) = (function.syntax(), function.module().source());
    let start = syntax.body.first().map_or(syntax.end(), Ranged::start);
    source[start.to_usize()..syntax.end().to_usize()].to_owned()
}
