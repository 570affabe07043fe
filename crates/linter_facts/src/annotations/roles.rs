//! What code does with a type when it treats it as an object.

use linter_index::libraries::Behavior;
use linter_index::syntax::{annotated, dotted, last_name};
use linter_index::{IndexedFile, Limit, View};
use ruff_python_ast::helpers::{map_callable, map_subscript};
use ruff_python_ast::{AnyNodeRef, Expr, ExprCall};
use ruff_text_size::{Ranged, TextRange};

use crate::facts::{Evidence, Facts};

/// How an expression that is a type is used, other than in another type.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// Called, subclassed or raised.
    Class,
    /// What `isinstance`, a pattern or an `except` clause tests for.
    Tested,
    /// Given to `get_args` or the like, iterated over, or asked for an attribute.
    TakenApart,
    /// Compared, or used as a key.
    Identity,
    /// Given to other code, or kept for it.
    Passed,
}

/// Variables may be assigned to each other in a circle.
static VARIABLES: Limit = Limit {
    most: 3,
    of: "variables that a type is followed through",
};

impl Facts<'_> {
    /// Where any module uses the `name` that is bound at `bound_at` in one of these roles.
    pub fn name_used_as(self, name: &str, bound_at: TextRange, roles: &[Role]) -> Option<Evidence> {
        RoleSearch::new(name, roles).of_name(self, name, bound_at)
    }

    /// Whether the expression at `range`, which is `name`, is used in one of these roles.
    pub fn used_as(self, name: &str, range: TextRange, roles: &[Role]) -> Option<Evidence> {
        RoleSearch::new(name, roles).of_place(self.file, range)
    }

    /// Where any module subscripts the `name` that is bound at `bound_at`.
    pub fn subscripted(self, name: &str, bound_at: TextRange) -> Option<Evidence> {
        self.readers_of(name, bound_at)
            .into_iter()
            .find_map(|(file, range)| {
                let code = file.code();
                let nodes = code.covering(file, range);
                let parent = nodes
                    .get(1)?
                    .expr_subscript()
                    .filter(|subscript| subscript.value.range() == range)?;
                Some(Evidence::new(
                    file.id(),
                    parent,
                    format!("`{name}` is subscripted"),
                ))
            })
    }
}

/// Looks for a use of the type `name` in one of `roles`.
#[derive(Clone, Copy)]
struct RoleSearch<'a> {
    name: &'a str,
    roles: &'a [Role],
    /// Whether the type has become a member of a union.
    is_in_union: bool,
    /// Whether it has been put into a tuple, list or set.
    is_in_collection: bool,
    /// How many variables it has been followed through.
    variables: usize,
}

impl<'a> RoleSearch<'a> {
    fn new(name: &'a str, roles: &'a [Role]) -> Self {
        Self {
            name,
            roles,
            is_in_union: false,
            is_in_collection: false,
            variables: 0,
        }
    }

    fn of_name(self, facts: Facts<'_>, name: &str, bound_at: TextRange) -> Option<Evidence> {
        let mut readers = facts.readers_of(name, bound_at).into_iter();
        readers.find_map(|(file, range)| self.of_place(file, range))
    }

    fn of_place(mut self, file: IndexedFile<'_>, range: TextRange) -> Option<Evidence> {
        let (facts, code) = (Facts::at(file), file.code());
        let nodes = code.covering(file, range);
        let mut inner = range;
        for (at, &node) in nodes
            .iter()
            .enumerate()
            .skip_while(|(_, node)| node.range() == range && node.is_expression())
        {
            let is = |expr: &Expr| expr.range() == inner;
            let used = match node {
                AnyNodeRef::ExprSubscript(subscript) if is(&subscript.value) => None,
                AnyNodeRef::ExprSubscript(subscript) => {
                    let generic = dotted(map_subscript(&subscript.value));
                    if annotated(&nodes, range).is_none()
                        && !generic.is_some_and(|name| facts.may_be_type(&name, subscript.start()))
                    {
                        Some((Role::Identity, "is used as a key".into()))
                    } else if last_name(&subscript.value)? == "Literal" {
                        // `Literal[Alias, 3]` is flattened, but not if a `type` statement defines
                        // `Alias`.
                        None
                    } else if matches!(last_name(&subscript.value)?, "Union" | "Optional") {
                        self.is_in_union = true;
                        None
                    } else {
                        return None;
                    }
                }
                AnyNodeRef::ExprBinOp(_) => {
                    self.is_in_union = true;
                    None
                }
                AnyNodeRef::ExprTuple(_) | AnyNodeRef::ExprList(_) | AnyNodeRef::ExprSet(_) => {
                    self.is_in_collection |=
                        !nodes.get(at + 1).is_some_and(AnyNodeRef::is_expr_subscript);
                    None
                }
                AnyNodeRef::ExprStarred(_) | AnyNodeRef::ExprIf(_) | AnyNodeRef::Keyword(_) => None,
                AnyNodeRef::StmtAssign(assign) => {
                    return self.of_variable(facts, assign.targets.first()?);
                }
                AnyNodeRef::StmtAnnAssign(assign) if !is(&assign.annotation) => {
                    return self.of_variable(facts, &assign.target);
                }
                _ => Some(role_in(facts, &nodes[at..], inner)?),
            };
            if let Some((mut role, mut what)) = used {
                if self.is_in_collection && role == Role::TakenApart {
                    (role, what) = (Role::Passed, "is kept in a collection".into());
                }
                // `T | None` is a new object, so `T` matters only if the union is tested for or
                // taken apart.
                let counts = !self.is_in_union || matches!(role, Role::Tested | Role::TakenApart);
                let runs = facts.is_evaluated(range) || annotated(&nodes, range).is_some();
                let sentence = format!("`{}` {what}", self.name);
                return (counts && runs && self.roles.contains(&role))
                    .then(|| facts.evidence(range, sentence));
            }
            inner = node.range();
        }
        None
    }

    fn of_variable(mut self, facts: Facts<'_>, target: &Expr) -> Option<Evidence> {
        self.variables += 1;
        let target = target.as_name_expr().filter(|name| {
            facts.is_evaluated(name.range) && VARIABLES.allows(self.variables, self.name)
        })?;
        self.of_name(facts, &target.id, target.range)
    }
}

/// What the first of `nodes`, which go outwards, does with its child at `inner`.
fn role_in(facts: Facts<'_>, nodes: &[AnyNodeRef<'_>], inner: TextRange) -> Option<(Role, String)> {
    let (role, what) = match *nodes {
        [AnyNodeRef::Arguments(_), AnyNodeRef::ExprCall(call), ..] => {
            return argument_role(facts, call, inner);
        }
        [AnyNodeRef::Arguments(_), ..] => (Role::Class, "is subclassed"),
        [AnyNodeRef::ExprCall(_) | AnyNodeRef::Decorator(_), ..] => (Role::Class, "is called"),
        [AnyNodeRef::PatternMatchClass(_), ..] => (Role::Tested, "is the class of a pattern"),
        [AnyNodeRef::ExceptHandlerExceptHandler(_), ..] => (Role::Tested, "is caught"),
        [AnyNodeRef::StmtRaise(_), ..] => (Role::Class, "is raised"),
        [AnyNodeRef::Parameter(_), ..] => {
            let function = nodes.iter().find_map(|node| node.stmt_function_def())?;
            let mut decorators = function.decorator_list.iter();
            decorators.find(|decorator| last_name(&decorator.expression) == Some("register"))?;
            function
                .parameters
                .iter()
                .find_map(|parameter| parameter.annotation())
                .filter(|annotation| annotation.range() == inner)?;
            (
                Role::Tested,
                "is the class that a function is registered for",
            )
        }
        [AnyNodeRef::ExprAttribute(attribute), ..] => {
            return Some((
                Role::TakenApart,
                format!("is asked for its `{}`", attribute.attr),
            ));
        }
        [AnyNodeRef::StmtFor(_) | AnyNodeRef::Comprehension(_), ..] => {
            (Role::TakenApart, "is iterated over")
        }
        [AnyNodeRef::ExprCompare(_), ..] => (Role::Identity, "is compared"),
        [AnyNodeRef::ExprDict(dict), ..] => {
            if dict.iter_keys().flatten().any(|key| key.range() == inner) {
                (Role::Identity, "is used as a key")
            } else if nodes
                .iter()
                .filter_map(|node| node.expr_call())
                .any(|call| takes_types(facts, call))
            {
                return None;
            } else {
                (Role::Passed, "is kept in a dict")
            }
        }
        [AnyNodeRef::StmtReturn(_), ..] => (Role::Passed, "is returned"),
        [AnyNodeRef::ParameterWithDefault(_), ..] => (Role::Passed, "is a default value"),
        [AnyNodeRef::InterpolatedElement(_), ..] => (Role::Passed, "is formatted"),
        _ => return None,
    };
    Some((role, what.to_owned()))
}

fn argument_role(facts: Facts<'_>, call: &ExprCall, argument: TextRange) -> Option<(Role, String)> {
    if takes_types(facts, call) {
        return None;
    }
    let callee = last_name(map_callable(&call.func))?;
    let is = |names: &[&str]| facts.really(&call.func, names).is_some();
    let role = if is(&["builtins.isinstance", "builtins.issubclass"]) {
        let is_tested = call
            .arguments
            .args
            .first()
            .is_some_and(|first| first.range() == argument);
        if is_tested {
            Role::TakenApart
        } else {
            Role::Tested
        }
    } else if is(&["typing.get_args", "typing.get_origin", "builtins.getattr"]) {
        Role::TakenApart
    } else {
        Role::Passed
    };
    Some((role, format!("is passed to `{callee}`")))
}

fn takes_types(facts: Facts<'_>, call: &ExprCall) -> bool {
    let origins = facts.file.origins(&call.func, View::Checker);
    origins
        .iter()
        .flat_map(|origin| origin.names())
        .any(|name| Behavior::TakesTypes.is_of(name))
}
