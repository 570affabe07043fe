//! Whether `|` between types works when it is evaluated.
//!
//! `Union[a, b]` takes anything callable and any string. `a | b` needs one side to define it.

use linter_index::syntax::{dotted, last_name, union_around};
use linter_index::{Definition, Kind, Limit, Origin, View};
use ruff_python_ast::Expr;
use ruff_python_ast::helpers::map_subscript;
use ruff_text_size::{Ranged, TextRange};

use crate::facts::{Evidence, Facts};

/// Aliases may name each other in a circle.
static ALIASES: Limit = Limit {
    most: 4,
    of: "aliases followed for an operand of `|`",
};

/// Functions and methods that the stubs show as classes or as attributes, and the version of
/// Python 3 that makes each a class.
const FACTORIES: &[(&str, &[&str], u8)] = &[
    ("threading", &["Lock"], 13),
    ("threading", &["RLock"], u8::MAX),
    ("select", &["poll"], u8::MAX),
    ("typing", &["NamedTuple", "TypedDict"], u8::MAX),
    (
        "multiprocessing",
        &[
            "Array",
            "Barrier",
            "BoundedSemaphore",
            "Condition",
            "Event",
            "JoinableQueue",
            "Lock",
            "Manager",
            "Pipe",
            "Pool",
            "Queue",
            "RLock",
            "RawArray",
            "RawValue",
            "Semaphore",
            "SimpleQueue",
            "Value",
        ],
        u8::MAX,
    ),
];

/// These accept any other operand: `Literal[1] | "Node"` works. So do `List[int]` and `Union[a, b]`,
/// but fixes turn those into types that do not.
const ACCEPT_ANY_OPERAND: &[&str] = &[
    "typing.Annotated",
    "typing.Literal",
    "typing.LiteralString",
    "typing.Never",
    "typing.NewType",
    "typing.NoReturn",
    "typing.Self",
    "typing.TypeVar",
];

enum Operand {
    /// It makes a union with anything.
    AcceptsAny,
    /// It makes a union with other types and with `None`.
    Type,
    None(Evidence),
    Other(Evidence),
}

impl Facts<'_> {
    /// Why evaluating the `a | b | ...` in `union` would raise. It is read as if it stood at `place`.
    pub fn union_fails(self, union: &Expr, place: TextRange) -> Option<Evidence> {
        self.operand(union, place, 0).err()
    }

    /// Where the `name` that is bound at `bound_at` is joined by `|` with what is not a type.
    pub fn joined_with_non_type(self, name: &str, bound_at: TextRange) -> Option<Evidence> {
        self.readers_of(name, bound_at)
            .into_iter()
            .find_map(|(file, range)| {
                let (facts, code) = (Facts::at(file), file.code());
                let nodes = code.covering(file, range);
                let union = union_around(&nodes)?;
                let failure = facts.union_fails(&Expr::BinOp(union.clone()), union.range)?;
                facts.is_ever_evaluated(range).then_some(failure)
            })
    }

    fn operand(self, expr: &Expr, place: TextRange, depth: usize) -> Result<Operand, Evidence> {
        let here = |sentence: String| self.evidence(place, sentence);
        Ok(match expr {
            Expr::BinOp(union) if union.op.is_bit_or() => {
                match (
                    self.operand(&union.left, place, depth)?,
                    self.operand(&union.right, place, depth)?,
                ) {
                    (Operand::AcceptsAny, _) | (_, Operand::AcceptsAny) => Operand::AcceptsAny,
                    (Operand::Other(why), _)
                    | (_, Operand::Other(why))
                    | (Operand::None(why), Operand::None(_)) => {
                        return Err(why.so("`|` would raise a `TypeError`"));
                    }
                    _ => Operand::Type,
                }
            }
            Expr::NoneLiteral(_) => Operand::None(here("both sides would be `None`".into())),
            Expr::StringLiteral(text) => {
                Operand::Other(here(format!("`\"{}\"` is a string", text.value)))
            }
            Expr::Call(call) if self.accepts_any_operand(&call.func, place) => Operand::AcceptsAny,
            Expr::Subscript(generic) if self.accepts_any_operand(&generic.value, place) => {
                Operand::AcceptsAny
            }
            Expr::Subscript(generic) if last_name(&generic.value) == Some("InitVar") => {
                Operand::Other(here("`InitVar[...]` is not a type".into()))
            }
            _ => dotted(expr).map_or(Operand::Type, |name| {
                self.named_operand(&name, place, depth)
            }),
        })
    }

    fn accepts_any_operand(self, form: &Expr, place: TextRange) -> bool {
        // A subscripted `Generic` class is one of `typing`'s aliases.
        let is_generic = |class: Definition| {
            let is_marker = |name: &str| name.ends_with(".Generic") || name.ends_with(".Protocol");
            let bases = class.is_class().then(|| &class.ancestry().names);
            bases.is_some_and(|bases| {
                !bases.is_empty() && bases.iter().all(|base| is_marker(&base.name))
            })
        };
        let origins = dotted(map_subscript(form))
            .map(|name| self.file.origins_at(&name, place.start(), View::RunTime));
        origins.iter().flatten().any(|origin| {
            ACCEPT_ANY_OPERAND.iter().any(|name| origin.is(name))
                || (!form.is_call_expr() && origin.definition().is_some_and(is_generic))
        })
    }

    /// Of the things that the name may be, the one that works with the fewest other operands.
    fn named_operand(self, name: &str, place: TextRange, depth: usize) -> Operand {
        if let Some(own) = self
            .annotated_target(name, place)
            .filter(|own| own.kind == Kind::Value)
        {
            let why = self.evidence(own, format!("`{name}` is this attribute's value here"));
            let is_none = own.read_value(|value| Some(value.is_none_literal_expr()));
            return if is_none == Some(true) {
                Operand::None(why)
            } else {
                Operand::Other(why)
            };
        }
        let minor = self.file.python_version().minor;
        let mut worst = None;
        for origin in self.file.origins_at(name, place.start(), View::RunTime) {
            let why = |what: &str| {
                let sentence = format!("`{name}` is {what} at run time");
                let own = origin
                    .definition()
                    .filter(|definition| definition.file.is_first_party());
                own.map_or_else(
                    || self.evidence(place, &sentence),
                    |own| Evidence::at(own, &sentence),
                )
            };
            let is_factory = FACTORIES.iter().any(|(module, names, until)| {
                minor < *until
                    && names
                        .iter()
                        .any(|name| origin.is(&format!("{module}.{name}")))
            });
            let of_value = |alias: Definition, value: &Expr| match value {
                Expr::NoneLiteral(_) => Some(Operand::None(why("`None`"))),
                Expr::StringLiteral(_) | Expr::FString(_) => Some(Operand::Other(why("a string"))),
                _ if is_plain_value(value) || Facts::at(alias.file).is_plain_instance(value) => {
                    Some(Operand::Other(why("not a type")))
                }
                _ => (ALIASES.allows(depth + 1, name)).then(|| {
                    Facts::at(alias.file)
                        .operand(value, value.range(), depth + 1)
                        .ok()
                })?,
            };
            let operand = match (origin.module(), origin.definition()) {
                _ if is_factory => Operand::Other(why("a function")),
                _ if ACCEPT_ANY_OPERAND.iter().any(|form| origin.is(form)) => Operand::AcceptsAny,
                (Some(module), _) if module.exists => Operand::Other(why("a module")),
                (_, Some(function)) if is_function(function) => Operand::Other(why("a function")),
                (_, Some(alias)) => alias
                    .read_value(|value| of_value(alias, value))
                    .unwrap_or(Operand::Type),
                (None, None) if self.is_declared_function(name, place) => {
                    Operand::Other(why("a function"))
                }
                _ => Operand::Type,
            };
            match (&operand, &worst) {
                (Operand::Other(_), _) => return operand,
                (Operand::None(_), _) | (_, None | Some(Operand::AcceptsAny)) => {
                    worst = Some(operand)
                }
                _ => {}
            }
        }
        worst.unwrap_or(Operand::Type)
    }

    /// Whether `value` makes an instance of a class of the project that has no `|`.
    fn is_plain_instance(self, value: &Expr) -> bool {
        let classes = value
            .as_call_expr()
            .map(|call| self.file.definitions(&call.func, View::RunTime));
        classes.into_iter().flatten().any(|class| {
            let has = |method: &&str| class.own_member(method).is_some();
            class.file.is_first_party()
                && !class.is_decorated()
                && class.read_class(|class| Some(class.arguments.is_none())) == Some(true)
                && !["__or__", "__ror__", "__new__"].iter().any(has)
        })
    }

    fn is_declared_function(self, name: &str, place: TextRange) -> bool {
        let origins = self.file.origins_at(name, place.start(), View::Declared);
        origins
            .iter()
            .filter_map(Origin::definition)
            .any(is_function)
    }
}

/// A decorator may turn a function into anything, but a stub would say so.
fn is_function(definition: Definition<'_>) -> bool {
    definition.is_function() && (definition.file.is_stub() || !definition.is_decorated())
}

fn is_plain_value(value: &Expr) -> bool {
    match value {
        Expr::Call(call) => matches!(last_name(&call.func), Some("object" | "partial")),
        Expr::Lambda(_) | Expr::Tuple(_) | Expr::List(_) | Expr::Dict(_) => true,
        _ => value.is_literal_expr(),
    }
}
