//! `open` and `os` take descriptors, bytes and the empty string, and `Path` does not.

use linter_facts::Evidence;
use linter_index::syntax::{argument_values, callee_name, find_expression, string_value};
use linter_semantic::Module;
use ruff_linter::registry::Rule;
use ruff_python_ast::{AnyNodeRef, Expr};
use ruff_text_size::Ranged;

use super::origins::origin;
use crate::guards::case::Case;
use crate::guards::guard::{Action, Guard};
use crate::guards::rewrites::syntax::{reads, scope};

fn path<'a>(case: &Case<'a>) -> Option<&'a Expr> {
    argument_values(case.ancestors().find_map(AnyNodeRef::expr_call)?, 0).next()
}

pub(crate) const NO_TEXT: Guard = Guard {
    rules: &[
        Rule::ReadWholeFile,
        Rule::WriteWholeFile,
        Rule::BuiltinOpen,
        Rule::OsChmod,
        Rule::OsMakedirs,
        Rule::OsMkdir,
        Rule::OsPathExists,
        Rule::OsPathGetatime,
        Rule::OsPathGetctime,
        Rule::OsPathGetmtime,
        Rule::OsPathGetsize,
        Rule::OsPathIsdir,
        Rule::OsPathIsfile,
        Rule::OsPathIslink,
        Rule::OsRemove,
        Rule::OsRmdir,
        Rule::OsStat,
        Rule::OsUnlink,
    ],
    action: Action::Drop,
    check: |case| {
        let path = path(case).filter(|it| !it.is_literal_expr() && !it.is_f_string_expr())?;
        let kind = case.facts.module().type_of(path);
        let is_foreign =
            kind.is_instance_of("builtins.int") || kind.is_instance_of("builtins.bytes");
        case.facts
            .operand_of(path, "`Path` does not take", |_, _| is_foreign)
    },
};

/// `Path("")` is the working directory, which exists.
pub(crate) const EMPTY: Guard = Guard {
    rules: &[Rule::OsPathExists, Rule::OsPathIsdir],
    action: Action::Withhold,
    check: |case| {
        let path = path(case)?;
        let is_empty = |expr: &Expr| string_value(expr) == Some("");
        let may_be_empty = |expr: &Expr| match (expr, callee_name(expr)) {
            (Expr::Call(call), Some("get" | "getenv")) => {
                call.arguments.args.get(1).is_some_and(is_empty)
            }
            _ => is_empty(expr),
        };
        let evidence = |place| {
            case.facts.evidence(
                place,
                "the path may be empty, and `Path(\"\")` is the working directory",
            )
        };
        let Expr::Name(name) = path else {
            return may_be_empty(path).then(|| evidence(path.range()));
        };
        let (owner, body) = scope(case, case.range);
        let is_tested = reads(body, &name.id).iter().any(|read| {
            let parent = case.covering(read.range()).into_iter().nth(1);
            read.start() < name.start()
                && parent.is_some_and(|it| {
                    it.is_expr_bool_op() || it.is_expr_unary_op() || it.is_stmt_if()
                })
        });
        let default = owner
            .stmt_function_def()
            .and_then(|it| it.parameters.find(&name.id)?.default());
        let bindings = || case.facts.module().bindings(name).into_iter();
        let source = (default.filter(|it| is_empty(it)).map(Ranged::range)).or_else(|| {
            bindings()
                .filter_map(|it| it.value())
                .any(|it| may_be_empty(&it))
                .then_some(name.range)
        })?;
        (!is_tested).then(|| evidence(source))
    },
};

/// Ruff's fix of `a / Path(".")` loses `a`.
pub(crate) const RIGHT_OPERAND: Guard = Guard {
    rules: &[Rule::PathConstructorCurrentDirectory],
    action: Action::Withhold,
    check: |case| {
        let join = case.ancestors().find_map(AnyNodeRef::expr_bin_op)?;
        let is_lost = join.right.range().contains_range(case.range)
            && case
                .edits()
                .iter()
                .any(|it| it.range().contains_range(join.left.range()));
        is_lost.then(|| {
            case.facts
                .evidence(&*join.left, "the fix would lose the left operand of `/`")
        })
    },
};

/// `Path.open` does not go through `builtins.open`.
pub(crate) const PATCHED_OPEN: Guard = Guard {
    rules: &[Rule::BuiltinOpen, Rule::ReadWholeFile, Rule::WriteWholeFile],
    action: Action::Withhold,
    check: |case| {
        let sentence = "a file that names this module patches `open`, which `Path` would not call";
        patch_of_open(case, &["mock_open"], sentence)
    },
};

pub(crate) const ASSERTED_MODE: Guard = Guard {
    rules: &[Rule::RedundantOpenModes],
    action: Action::Withhold,
    check: |case| {
        let assertions = [
            "assert_any_call",
            "assert_called_once_with",
            "assert_called_with",
        ];
        let sentence = "a file that names this module patches `open`, and asserts on arguments";
        patch_of_open(case, &assertions, sentence)
    },
};

/// Where this file, or one that names it, patches `open` and uses one of `words`.
fn patch_of_open(case: &Case<'_>, words: &[&str], sentence: &str) -> Option<Evidence> {
    let module = case.facts.module();
    let name = module.name()?.rsplit('.').next()?;
    let users = module.indexed().cluster().users(module.db(), "mock_open");
    let mut tests = users.filter(|(file, _)| {
        (file.id() == module.file() || file.mentions(name))
            && words.iter().any(|word| file.mentions(word))
    });
    tests.find_map(|(file, _)| {
        let parsed = Module::new(module.db(), file.id()).parsed();
        let target = find_expression(&parsed.syntax().body, |expr| {
            let owner = string_value(expr)?.strip_suffix(".open")?;
            (owner == "builtins" || Some(owner) == module.name()).then_some(expr.range())
        })?;
        Some(Evidence::new(file.id(), target, sentence))
    })
}

/// The base name of `a/` is empty, and the name of `Path("a/")` is `a`.
pub(crate) const FINAL_SLASH: Guard = Guard {
    rules: &[Rule::OsPathBasename, Rule::OsPathDirname],
    action: Action::Withhold,
    check: |case| {
        let has_slash = |expr: &Expr| string_value(expr).is_some_and(|it| it.ends_with('/'));
        let source = origin(case, path(case)?, &|expr| match expr {
            Expr::List(it) => it.iter().any(has_slash),
            Expr::Tuple(it) => it.iter().any(has_slash),
            Expr::BinOp(it) => it.op.is_add() && has_slash(&it.right),
            _ => has_slash(expr),
        })?;
        let sentence = "the path may end in a slash, which `Path` would drop";
        Some(case.facts.evidence(source, sentence))
    },
};
