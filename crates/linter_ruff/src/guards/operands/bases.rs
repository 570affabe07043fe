//! Fixes that change a class's bases or type parameters, where code counts on the old ones.

use linter_facts::Evidence;
use linter_index::syntax::{callee_name, find_expression, find_part, last_name};
use ruff_linter::registry::Rule;
use ruff_python_ast::helpers::map_subscript;
use ruff_python_ast::{AnyNodeRef, Expr, Stmt, StmtClassDef};
use ruff_text_size::Ranged;

use crate::guards::case::Case;
use crate::guards::guard::{Action, Guard};
use crate::guards::rewrites::syntax::{has_name, reads};

fn class<'a>(case: &Case<'a>) -> Option<&'a StmtClassDef> {
    case.ancestors().find_map(AnyNodeRef::stmt_class_def)
}

/// A `UserDict` only holds a `dict`.
pub(crate) const REAL_BUILTIN: Guard = Guard {
    rules: &[Rule::SubclassBuiltin],
    action: Action::Withhold,
    check: |case| {
        let class = class(case)?;
        let base = last_name(map_subscript(class.bases().first()?))?;
        own_layout(case, class, base).or_else(|| {
            let sentence = format!(
                "a file that names `{}` has code that takes only a real `{base}`",
                class.name
            );
            case.find_near(
                &class.name,
                &[base, "dump", "dumps", "safe_dump", "join", "re"],
                &sentence,
                &|expr| {
                    let arguments = &expr.as_call_expr()?.arguments.args;
                    let needs_it = match callee_name(expr)? {
                        "isinstance" | "issubclass" => has_name(arguments.get(1)?, base),
                        "dump" | "dumps" | "safe_dump" => true,
                        "join" | "match" | "search" | "sub" => base == "str",
                        _ => false,
                    };
                    needs_it.then(|| expr.range())
                },
            )
        })
    },
};

fn own_layout(case: &Case<'_>, class: &StmtClassDef, base: &str) -> Option<Evidence> {
    let member = class.body.iter().find_map(|statement| match statement {
        Stmt::FunctionDef(it) => {
            let skips_base = &it.name == "__init__" && !case.text(it).contains("super(");
            (skips_base || &it.name == "__new__").then_some(it.name.range)
        }
        _ => None,
    });
    let place = member.or_else(|| {
        find_expression(&class.body, |expr| {
            let read = expr.as_attribute_expr()?;
            let owner = case.text(&*read.value);
            (owner == base || owner == "self" && matches!(read.attr.as_str(), "data" | "__dict__"))
                .then_some(read.range)
        })
    })?;
    let sentence = format!("the class counts on being a `{base}`, and not a wrapper with `data`");
    Some(case.facts.evidence(place, sentence))
}

pub(crate) const READ_BASES: Guard = Guard {
    rules: &[
        Rule::GenericNotLastBaseClass,
        Rule::MetaClassABCMeta,
        Rule::PrivateTypeParameter,
    ],
    action: Action::Withhold,
    check: |case| {
        let words: &[&str] = if case.is(Rule::PrivateTypeParameter) {
            &["__type_params__", "__parameters__"]
        } else {
            &["__base__", "__bases__", "__mro__", "__orig_bases__", "mro"]
        };
        let read = case.mention(words)?;
        let sentence = format!(
            "this file reads `{}`, which the fix changes",
            last_name(read)?
        );
        Some(case.facts.evidence(read, sentence))
    },
};

/// A base that moves ahead of `Generic` has to pass its hooks on.
pub(crate) const HOOKS: Guard = Guard {
    rules: &[Rule::GenericNotLastBaseClass],
    action: Action::Withhold,
    check: |case| {
        let (syntax, module) = (class(case)?, case.facts.module());
        let later = (syntax.bases().iter())
            .skip_while(|it| last_name(map_subscript(it)) != Some("Generic"));
        let definitions = later
            .skip(1)
            .flat_map(|it| module.definitions(map_subscript(it)));
        definitions.filter_map(|it| it.as_class()).find_map(|base| {
            ["__init_subclass__", "__class_getitem__"].into_iter().find_map(|name| {
                let hook = base.member(name)?.function().filter(|it| it.module().is_first_party())?;
                let calls_super = |it: &Expr| (callee_name(it) == Some("super")).then_some(());
                find_expression(&hook.syntax().body, calls_super).is_none().then(|| {
                    let sentence = format!("this `{name}` would come first, and does not call that of `Generic`");
                    Evidence::new(hook.module().file(), hook.binding(), sentence)
                })
            })
        })
    },
};

/// `__match_args__ = __slots__`
pub(crate) const SLOTS_REUSED: Guard = Guard {
    rules: &[Rule::UnsortedDunderSlots],
    action: Action::Withhold,
    check: |case| {
        let read = *reads(&class(case)?.body, "__slots__").first()?;
        Some(
            case.facts
                .evidence(read, "the class uses `__slots__` again, in its order"),
        )
    },
};

/// The types in `a: Callable[[B], C] = lambda` are not evaluated in a function, and those of a `def` are.
pub(crate) const MOVED_ANNOTATION: Guard = Guard {
    rules: &[Rule::LambdaAssignment],
    action: Action::Withhold,
    check: |case| {
        let annotation = &case
            .ancestors()
            .find(|it| it.is_statement())?
            .stmt_ann_assign()?
            .annotation;
        let (module, source) = (case.facts.module(), case.source());
        let is_evaluated =
            module.python_version().minor < 14 && !source.contains("import annotations");
        (is_evaluated && source.contains("TYPE_CHECKING")).then_some(())?;
        let name = find_part(&annotation.as_subscript_expr()?.slice, |part| {
            let name = part.as_name_expr()?;
            module
                .only_binding(name)?
                .is_type_checking_only()
                .then_some(name)
        })?;
        let sentence = format!(
            "`{}` exists only for type checkers, and a `def` would evaluate it",
            name.id
        );
        Some(case.facts.evidence(name, sentence))
    },
};
