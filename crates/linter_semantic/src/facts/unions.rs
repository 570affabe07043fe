//! Whether `|` between types works when it is evaluated.
//!
//! `Union[a, b]` takes anything callable and any string. `a | b` needs one side to define it.

use ruff_python_ast::Expr;
use ruff_python_ast::helpers::map_subscript;
use ruff_text_size::{Ranged, TextRange};

use super::bindings::Kind;
use super::origin::{End, Step};
use super::syntax::{covering, dotted, last_name, union_around};
use super::{Evidence, Facts, Origin, View};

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

/// What these give takes any other operand. `typing`'s containers and unions do as well, but
/// fixes turn them into types that do not.
const TOLERANT: &[&str] = &[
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
    Tolerant,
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
            .find_map(|(module, range)| {
                let (facts, parsed) = (Facts::of(module), module.parsed());
                memchr::memchr(b'|', module.source().as_bytes())?;
                let nodes = covering(parsed.syntax(), range);
                let union = union_around(&nodes)?;
                let failure = facts.union_fails(&Expr::BinOp(union.clone()), union.range)?;
                facts.is_ever_evaluated(range).then_some(failure)
            })
    }

    fn operand(self, expr: &Expr, place: TextRange, depth: u8) -> Result<Operand, Evidence> {
        let here = |sentence: String| self.evidence(place, sentence);
        Ok(match expr {
            Expr::BinOp(it) if it.op.is_bit_or() => {
                match (
                    self.operand(&it.left, place, depth)?,
                    self.operand(&it.right, place, depth)?,
                ) {
                    (Operand::Tolerant, _) | (_, Operand::Tolerant) => Operand::Tolerant,
                    (Operand::Other(why), _)
                    | (_, Operand::Other(why))
                    | (Operand::None(why), Operand::None(_)) => {
                        return Err(why.so("`|` would raise a `TypeError`"));
                    }
                    _ => Operand::Type,
                }
            }
            Expr::NoneLiteral(_) => Operand::None(here("both sides would be `None`".into())),
            Expr::StringLiteral(it) => {
                Operand::Other(here(format!("`\"{}\"` is a string", it.value)))
            }
            Expr::Call(call) if self.is_tolerant(&call.func, place) => Operand::Tolerant,
            Expr::Subscript(it) if self.is_tolerant(&it.value, place) => Operand::Tolerant,
            Expr::Subscript(it) if last_name(&it.value) == Some("InitVar") => {
                Operand::Other(here("`InitVar[...]` is not a type".into()))
            }
            _ => dotted(expr).map_or(Operand::Type, |name| {
                self.named_operand(&name, place, depth)
            }),
        })
    }

    fn is_tolerant(self, maker: &Expr, place: TextRange) -> bool {
        let origins = dotted(map_subscript(maker))
            .map(|it| self.origins_at(&it, place.start(), View::RunTime));
        origins.iter().flatten().any(|origin| {
            // A subscripted `Generic` class is one of `typing`'s aliases.
            let is_generic = |step: Step| {
                let ancestors =
                    step.class(|class| Some(step.facts().ancestors(class, View::RunTime)));
                let is_base = |it: &Origin| it.is("typing.Generic") || it.is("typing.Protocol");
                ancestors.is_some_and(|all| !all.is_empty() && all.iter().all(is_base))
            };
            TOLERANT.iter().any(|it| origin.is(it))
                || (!maker.is_call_expr() && origin.defined().is_some_and(is_generic))
        })
    }

    /// The worst of what the name may be.
    fn named_operand(self, name: &str, place: TextRange, depth: u8) -> Operand {
        if let Some(own) = self
            .annotated_target(name, place)
            .filter(|it| matches!(it.kind, Kind::Value(_)))
        {
            let why = self.evidence(own, format!("`{name}` is this attribute's value here"));
            let is_none = Step {
                module: self.module,
                binding: own,
            }
            .value(|it| Some(it.is_none_literal_expr()));
            return if is_none == Some(true) {
                Operand::None(why)
            } else {
                Operand::Other(why)
            };
        }
        let minor = self.module.python_version().minor;
        let mut worst = None;
        for origin in self.origins_at(name, place.start(), View::RunTime) {
            let why = |what: &str| {
                let sentence = format!("`{name}` is {what} at run time");
                let own = origin.defined().filter(|it| it.module.is_first_party());
                own.map_or_else(
                    || self.evidence(place, &sentence),
                    |it| it.evidence(&sentence),
                )
            };
            let is_factory = FACTORIES.iter().any(|(module, names, until)| {
                minor < *until
                    && names
                        .iter()
                        .any(|name| origin.is(&format!("{module}.{name}")))
            });
            let operand = match &origin.end {
                _ if is_factory => Operand::Other(why("a function")),
                _ if TOLERANT.iter().any(|it| origin.is(it)) => Operand::Tolerant,
                End::Module(it) if it.exists => Operand::Other(why("a module")),
                End::Definition(step) if is_function(*step) => Operand::Other(why("a function")),
                End::Definition(step) => step
                    .value(|value| match value {
                        Expr::NoneLiteral(_) => Some(Operand::None(why("`None`"))),
                        Expr::StringLiteral(_) | Expr::FString(_) => {
                            Some(Operand::Other(why("a string")))
                        }
                        _ if is_plain_value(value) || step.facts().is_plain_instance(value) => {
                            Some(Operand::Other(why("not a type")))
                        }
                        _ => (depth < 4)
                            .then(|| step.facts().operand(value, value.range(), depth + 1).ok())?,
                    })
                    .unwrap_or(Operand::Type),
                End::Outside if self.is_declared_function(name, place) => {
                    Operand::Other(why("a function"))
                }
                _ => Operand::Type,
            };
            match (&operand, &worst) {
                (Operand::Other(_), _) => return operand,
                (Operand::None(_), _) | (_, None | Some(Operand::Tolerant)) => {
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
            .map(|it| self.definitions(&it.func, View::RunTime));
        classes.into_iter().flatten().any(|class| {
            let is_simple =
                class.class(|it| Some(it.arguments.is_none() && it.decorator_list.is_empty()));
            let has = |method: &&str| class.member(method).is_some();
            is_simple == Some(true)
                && class.module.is_first_party()
                && !["__or__", "__ror__", "__new__"].iter().any(has)
        })
    }

    fn is_declared_function(self, name: &str, place: TextRange) -> bool {
        let origins = self.origins_at(name, place.start(), View::Declared);
        origins.iter().filter_map(Origin::defined).any(is_function)
    }
}

/// A decorator may turn a function into anything, but a stub would say so.
fn is_function(step: Step<'_>) -> bool {
    matches!(step.binding.kind, Kind::Function(_))
        && (step.module.is_stub()
            || step.function(|it| Some(it.decorator_list.is_empty())) == Some(true))
}

fn is_plain_value(value: &Expr) -> bool {
    match value {
        Expr::Call(call) => matches!(last_name(&call.func), Some("object" | "partial")),
        Expr::Lambda(_) | Expr::Tuple(_) | Expr::List(_) | Expr::Dict(_) => true,
        _ => value.is_literal_expr(),
    }
}
