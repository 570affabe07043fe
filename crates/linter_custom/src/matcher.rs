//! Matches a pattern against an expression. Each node of the pattern is looked at once.

use linter_plugin::ast::comparable::ComparableExpr;
use linter_plugin::ast::{self, AnyNodeRef, ArgOrKeyword, Expr, ExprRef};
use linter_plugin::{Module, Ranged};

use crate::pattern::{Gap, Node, Pattern, Sequence};
use crate::{names, parameters, shape};

/// Variables as written, each with its classes.
pub(crate) type Types = [(String, Vec<String>)];

/// What a variable stands for.
#[derive(Clone)]
pub(crate) enum Value<'a> {
    One(&'a Expr),
    /// A parameter of a lambda.
    Parameter(&'a ast::Identifier),
    Many {
        /// What holds the items.
        parent: AnyNodeRef<'a>,
        /// In source order, each with its index among all that `parent` holds.
        items: Vec<(usize, ArgOrKeyword<'a>)>,
        /// Whether an argument that was taken out would move these to other parameters.
        is_shifted: bool,
    },
}

#[derive(Clone, Default)]
pub(crate) struct Bindings<'a>(Vec<(&'a str, Value<'a>)>);

impl<'a> Bindings<'a> {
    pub(crate) fn get(&self, variable: &str) -> Option<&Value<'a>> {
        let found = self.0.iter().find(|(name, _)| *name == variable);
        found.map(|(_, value)| value)
    }
}

pub(crate) struct Matcher<'a, 'db> {
    module: Module<'db>,
    types: &'a Types,
    bindings: Bindings<'a>,
    /// How many of the bindings have had their types checked.
    checked: usize,
    /// For an `unless`: whether `**kwargs` and `*args` count as passing what is asked for.
    is_lenient: bool,
}

impl<'a, 'db> Matcher<'a, 'db> {
    pub(crate) fn new(module: Module<'db>, types: &'a Types) -> Self {
        Self {
            module,
            types,
            bindings: Bindings::default(),
            checked: 0,
            is_lenient: false,
        }
    }

    /// For an `unless`, whose variables are those of the match.
    pub(crate) fn after(self, bindings: &Bindings<'a>) -> Self {
        Self {
            bindings: bindings.clone(),
            checked: bindings.0.len(),
            is_lenient: true,
            ..self
        }
    }

    pub(crate) fn run(mut self, pattern: &'a Pattern, expr: ExprRef<'a>) -> Option<Bindings<'a>> {
        (self.structure(&pattern.root, expr) && self.types_hold()).then_some(self.bindings)
    }

    /// Types cost more than syntax, so they are left for as late as can be.
    fn types_hold(&mut self) -> bool {
        let from = std::mem::replace(&mut self.checked, self.bindings.0.len());
        self.bindings.0[from..].iter().all(|(variable, value)| {
            let Some((_, classes)) = self.types.iter().find(|(name, _)| name == variable) else {
                return true;
            };
            let Value::One(expr) = value else {
                return false;
            };
            let found = self.module.type_of(*expr);
            (classes.iter()).any(|class| names::has_type(self.module, &found, class))
        })
    }

    fn operand(&mut self, node: &'a Node, expr: &'a Expr) -> bool {
        match node {
            Node::Variable(name) => {
                !expr.is_starred_expr() && self.bind(name.as_deref(), Value::One(expr))
            }
            _ => self.structure(node, expr.into()),
        }
    }

    fn operands(&mut self, nodes: &'a [Node], exprs: impl IntoIterator<Item = &'a Expr>) -> bool {
        (nodes.iter().zip(exprs)).all(|(node, expr)| self.operand(node, expr))
    }

    fn bind(&mut self, variable: Option<&'a str>, value: Value<'a>) -> bool {
        let Some(variable) = variable else {
            return true;
        };
        match (self.bindings.get(variable), &value) {
            (None, _) => {
                self.bindings.0.push((variable, value));
                true
            }
            (Some(Value::One(earlier)), Value::One(expr)) => {
                ComparableExpr::from(*earlier) == ComparableExpr::from(*expr)
            }
            (Some(Value::Parameter(earlier)), Value::Parameter(name)) => earlier.id == name.id,
            (Some(Value::Parameter(parameter)), Value::One(expr))
            | (Some(Value::One(expr)), Value::Parameter(parameter)) => {
                matches!(expr, Expr::Name(name) if name.id == parameter.id)
            }
            // An `unless` may repeat `$$$REST`, for any further arguments.
            (Some(_), _) => matches!(value, Value::Many { .. }),
        }
    }

    fn structure(&mut self, node: &'a Node, expr: ExprRef<'a>) -> bool {
        match (node, expr) {
            (Node::Local(local), ExprRef::Name(name)) => name.id == local.as_str(),
            (Node::Dotted(dotted), ExprRef::Name(_) | ExprRef::Attribute(_)) => {
                names::matches(self.module, expr, dotted)
            }
            (Node::Attribute(value, name), ExprRef::Attribute(attribute)) => {
                attribute.attr.as_str() == name && self.operand(value, &attribute.value)
            }
            (
                Node::Call {
                    callee,
                    positional,
                    keywords,
                },
                ExprRef::Call(call),
            ) => self.operand(callee, &call.func) && self.arguments(positional, keywords, call),
            (Node::Collection(kind, sequence), _) if AnyNodeRef::from(expr).kind() == *kind => {
                let items = shape::items(expr).unwrap_or_default();
                let all = items.iter().map(ArgOrKeyword::Arg).enumerate().collect();
                self.sequence(sequence, expr.into(), all, false)
            }
            (Node::Lambda(parameters, body), ExprRef::Lambda(lambda)) => {
                let found = shape::plain_parameters(lambda);
                let found = found.filter(|found| found.len() == parameters.len());
                found.is_some_and(|found| {
                    parameters.iter().zip(found).all(|(node, name)| match node {
                        Node::Variable(it) => self.bind(it.as_deref(), Value::Parameter(name)),
                        _ => matches!(node, Node::Local(local) if local == name.as_str()),
                    })
                }) && self.operand(body, &lambda.body)
            }
            (Node::Shaped(wanted, nodes), _) => shape::split(expr).is_some_and(|(shape, exprs)| {
                shape == *wanted && exprs.len() == nodes.len() && self.operands(nodes, exprs)
            }),
            _ => false,
        }
    }

    fn arguments(
        &mut self,
        positional: &'a Sequence,
        keywords: &'a [(Option<String>, Node)],
        call: &'a ast::ExprCall,
    ) -> bool {
        let passed = &call.arguments;
        let has_star = passed.args.iter().any(Expr::is_starred_expr);
        let has_kwargs = passed.keywords.iter().any(|it| it.arg.is_none());
        let mut left: Vec<_> = passed.iter_source_order().enumerate().collect();
        let mut is_assumed = false;
        for (name, node) in keywords {
            let name = name.as_deref();
            let mut found = left.iter().position(|(_, argument)| {
                matches!(argument, ArgOrKeyword::Keyword(it) if it.arg.as_deref() == name)
            });
            if let (None, Some(name)) = (found, name) {
                if self.is_lenient && has_kwargs {
                    is_assumed = true;
                    continue;
                }
                if passed.args.len() <= positional.before.len() || !self.types_hold() {
                    return false;
                }
                let index = parameters::position(self.module, call, name);
                let index = index.filter(|index| *index >= positional.before.len());
                found = left.iter().position(|(at, _)| Some(*at) == index);
                if found.is_none()
                    && self.is_lenient
                    && has_star
                    && parameters::may_be_positional(self.module, call, name)
                {
                    is_assumed = true;
                    continue;
                }
            }
            let Some(found) = found else {
                return false;
            };
            let (_, argument) = left.remove(found);
            if !self.operand(node, value_of(argument)) {
                return false;
            }
        }
        let is_shifted = (left.iter().enumerate())
            .any(|(place, (index, it))| place != *index && as_positional(*it).is_some());
        let placed = || {
            let positional = left.iter().filter_map(|(_, it)| as_positional(*it));
            positional.take_while(|argument| !argument.is_starred_expr())
        };
        let is_short = placed().count() < positional.before.len() + positional.after.len();
        if self.is_lenient && (has_star || has_kwargs) && is_short {
            return self.operands(&positional.before, placed());
        }
        if is_assumed {
            left.retain(|(_, argument)| match argument {
                ArgOrKeyword::Arg(value) => !value.is_starred_expr(),
                ArgOrKeyword::Keyword(keyword) => keyword.arg.is_some(),
            });
        }
        self.sequence(positional, passed.into(), left, is_shifted)
    }

    /// Matches the positional ones among `items`. The gap takes all others.
    fn sequence(
        &mut self,
        Sequence { before, gap, after }: &'a Sequence,
        parent: AnyNodeRef<'a>,
        mut items: Vec<(usize, ArgOrKeyword<'a>)>,
        is_shifted: bool,
    ) -> bool {
        let positional: Vec<_> = (items.iter().filter_map(|(_, it)| as_positional(*it))).collect();
        let Some(spare) = positional.len().checked_sub(before.len() + after.len()) else {
            return false;
        };
        if gap.is_none() && items.len() != before.len() {
            return false;
        }
        let (first, last) = (
            &positional[..before.len()],
            &positional[before.len() + spare..],
        );
        if !(self.operands(before, first.iter().copied())
            && self.operands(after, last.iter().copied()))
        {
            return false;
        }
        let Some(Gap(Some(variable))) = gap else {
            return true;
        };
        items.retain(|(_, item)| {
            !first
                .iter()
                .chain(last)
                .any(|it| it.range() == item.range())
        });
        let value = Value::Many {
            parent,
            items,
            is_shifted,
        };
        self.bind(Some(variable), value)
    }
}

fn as_positional(argument: ArgOrKeyword<'_>) -> Option<&Expr> {
    match argument {
        ArgOrKeyword::Arg(value) => Some(value),
        ArgOrKeyword::Keyword(_) => None,
    }
}

pub(crate) fn value_of(argument: ArgOrKeyword<'_>) -> &Expr {
    match argument {
        ArgOrKeyword::Arg(value) => value,
        ArgOrKeyword::Keyword(keyword) => &keyword.value,
    }
}
