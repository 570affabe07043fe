//! `open` and `os` take descriptors, bytes and the empty string, and `Path` does not.

use linter_facts::Evidence;
use linter_index::syntax::{
    argument_values, callee_name, find_expression, find_part, string_value,
};
use linter_semantic::Module;
use ruff_linter::registry::Rule;
use ruff_python_ast::{AnyNodeRef, Expr};
use ruff_text_size::Ranged;

use super::edge_values::{edge, edge_anywhere, is_empty_text, number};
use super::origins::{origin, values};
use crate::guards::case::Case;
use crate::guards::guard::{Action, Guard};
use crate::guards::rewrites::syntax::{reads, scope};
use crate::guards::rewrites::usage::{Use, uses};

fn path<'a>(case: &Case<'a>) -> Option<&'a Expr> {
    argument_values(case.call()?, 0).next()
}

/// The rules whose fix hands the first argument to `Path`, and then to the system.
const TAKE_PATH: &[Rule] = &[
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
    Rule::OsRename,
    Rule::OsReplace,
    Rule::OsReadlink,
    Rule::OsPathSamefile,
    Rule::OsRmdir,
    Rule::OsStat,
    Rule::OsUnlink,
];

pub(crate) const NO_TEXT: Guard = Guard {
    rules: TAKE_PATH,
    action: Action::Drop,
    check: |case| {
        let path = path(case).filter(|it| !it.is_literal_expr() && !it.is_f_string_expr())?;
        case.facts
            .operand_of(path, "`Path` does not take", |class, _| {
                class.inherits_from("builtins.int") || class.inherits_from("builtins.bytes")
            })
    },
};

/// `Path("")` is the working directory, which exists.
pub(crate) const EMPTY: Guard = Guard {
    rules: TAKE_PATH,
    action: Action::Withhold,
    check: |case| {
        // The working directory is neither a file nor a link.
        (!case.is(Rule::OsPathIsfile) && !case.is(Rule::OsPathIslink)).then_some(())?;
        let path = path(case).filter(|it| !is_tested(case, it))?;
        let is_bare = |it: &Expr| string_value(it).is_some_and(|it| !it.contains(['/', '\\']));
        let is_empty = |expr| match (expr, callee_name(expr)) {
            (Expr::Call(call), Some("dirname")) => {
                (call.arguments.args.first()).is_some_and(|it| origin(case, it, is_bare).is_some())
            }
            _ => is_empty_text(expr),
        };
        let sentence = "the path may be empty, and `Path(\"\")` is the working directory";
        edge(case, path, is_empty, sentence)
            .or_else(|| edge_anywhere(case, path, is_empty_text, sentence))
    },
};

/// Whether `path` is a variable whose truth was tested before.
fn is_tested(case: &Case<'_>, path: &Expr) -> bool {
    path.as_name_expr().is_some_and(|name| {
        reads(scope(case, case.range).1, &name.id)
            .iter()
            .any(|read| {
                let parent = case.covering(read.range()).into_iter().nth(1);
                read.start() < name.start()
                    && parent.is_some_and(|it| {
                        it.is_expr_bool_op() || it.is_expr_unary_op() || it.is_stmt_if()
                    })
            })
    })
}

/// The text that `expr` is known to end with.
fn ending(expr: &Expr) -> Option<&str> {
    match expr {
        Expr::BinOp(it) if it.op.is_add() => ending(&it.right),
        Expr::FString(it) => Some(&it.value.elements().last()?.as_literal()?.value),
        Expr::Attribute(it) if &it.attr == "sep" => Some("/"),
        Expr::Call(it) if callee_name(expr) == Some("join") && it.arguments.args.len() > 1 => {
            ending(it.arguments.args.last()?).map(|it| if it.is_empty() { "/" } else { it })
        }
        _ => string_value(expr),
    }
}

/// The system takes `a/` for a folder only, and `Path` drops the slash.
pub(crate) const NOT_A_FOLDER: Guard = Guard {
    rules: TAKE_PATH,
    action: Action::Withhold,
    check: |case| {
        let folders = [
            Rule::OsMakedirs,
            Rule::OsMkdir,
            Rule::OsPathIsdir,
            Rule::OsRmdir,
        ];
        (!folders.iter().any(|it| case.is(*it))).then_some(())?;
        let is_odd = |expr: &Expr| {
            let start = ending(expr).and_then(|it| it.strip_suffix('/').or(it.strip_suffix("/.")));
            // To ask whether `logs/` exists is usual.
            start.is_some_and(|start| {
                let name = start.rsplit('/').next().unwrap_or_default();
                !case.is(Rule::OsPathExists)
                    || !expr.is_string_literal_expr()
                    || name.trim_start_matches('.').contains('.')
            })
        };
        let sentence =
            "the path may end in a slash, and without it would match a file or a link too";
        edge_anywhere(case, path(case)?, is_odd, sentence)
    },
};

/// The most bytes that common file systems allow in one name.
const MAX_NAME: f64 = 255.0;

/// `os.path` answers no to any failure, and `Path` raises for most before Python 3.14.
pub(crate) const FAILED_LOOKUP: Guard = Guard {
    rules: &[
        Rule::OsPathExists,
        Rule::OsPathIsdir,
        Rule::OsPathIsfile,
        Rule::OsPathIslink,
    ],
    action: Action::Withhold,
    check: |case| {
        (case.facts.module().python_version().minor < 14).then_some(())?;
        let length = |expr: &Expr| {
            string_value(expr)
                .and_then(|it| u32::try_from(it.len()).ok())
                .map(f64::from)
        };
        let is_long = |expr| {
            let lengths = find_part(expr, |part| match part {
                Expr::BinOp(it) if it.op.is_mult() => Some(length(&it.left)? * number(&it.right)?),
                _ => None,
            });
            lengths.or(length(expr)).is_some_and(|it| it > MAX_NAME)
        };
        let sentence = "the name may be too long, for which `Path` raises instead of answering no";
        edge(case, path(case)?, is_long, sentence).or_else(|| {
            case.source().contains("chmod").then_some(())?;
            let locking = find_expression(&case.syntax().body, |expr| {
                let mode = expr.as_call_expr()?.arguments.args.last()?;
                (callee_name(expr) == Some("chmod") && number(mode) == Some(0.0)).then_some(expr)
            })?;
            Some(case.facts.evidence(
                locking,
                "access may be denied, for which `Path` raises instead of answering no",
            ))
        })
    },
};

/// `resolve` follows links, and `abspath` does not.
pub(crate) const LINKS: Guard = Guard {
    rules: &[Rule::OsPathAbspath],
    action: Action::Withhold,
    check: |case| {
        let words = [
            "is_symlink",
            "islink",
            "lstat",
            "readlink",
            "realpath",
            "symlink",
            "symlink_to",
        ];
        let sentence = "this file deals with symbolic links, which `resolve` would follow";
        Some(case.facts.evidence(case.mention(&words)?, sentence))
    },
};

/// `os.rename` gives `None`, and `Path.rename` the new path.
pub(crate) const RESULT: Guard = Guard {
    rules: &[Rule::OsRename, Rule::OsReplace],
    action: Action::Withhold,
    check: |case| {
        let mut all = uses(case, case.call()?.range()).into_iter();
        let (place, how) = all.find(|it| !matches!(it.1, Use::Discarded))?;
        let sentence = format!(
            "the result would be a `Path` instead of `None`, and is {}",
            how.describe()
        );
        Some(case.facts.evidence(place, sentence))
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

/// `os.path` works on the text as it is, and `Path` tidies it first.
pub(crate) const TIDIED: Guard = Guard {
    rules: &[
        Rule::OsPathBasename,
        Rule::OsPathDirname,
        Rule::OsPathExpanduser,
    ],
    action: Action::Withhold,
    check: |case| {
        values(case, path(case)?).into_iter().find_map(|value| {
            let (end, whole) = (ending(value)?, string_value(value));
            let is_untidy =
                |text: &str| text.starts_with("./") || text.contains("//") || text.contains("/./");
            let sentence = match case.rule? {
                _ if end.ends_with('/') && whole != Some("/") => {
                    "the path may end in a slash, which `Path` would drop"
                }
                _ if end.ends_with("/.") || whole == Some(".") => {
                    "the path may end in `.`, which `Path` would drop"
                }
                Rule::OsPathBasename => return None,
                _ if is_untidy(end) => {
                    "the path may hold `./` or `//`, which `Path` would tidy away"
                }
                Rule::OsPathDirname if !whole?.contains(['/', '\\']) => {
                    "the path may have no folder, whose `parent` is `.` and not empty"
                }
                Rule::OsPathExpanduser if whole?.is_empty() => {
                    "the path may be empty, which `Path` would make `.`"
                }
                Rule::OsPathExpanduser
                    if !whole?.strip_prefix('~')?.split('/').next()?.is_empty() =>
                {
                    "`Path` raises where the user after `~` is unknown"
                }
                _ => return None,
            };
            Some(case.facts.evidence(value, sentence))
        })
    },
};
