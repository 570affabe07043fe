//! A bad custom rule names its file and line, and ends the run with 2.

use super::setup::{project, rule};
use crate::project::Project;

#[test]
fn a_bad_key_is_named_with_its_line() {
    let long = format!("match = 'f({})'", "1, ".repeat(400));
    let deep = format!("match = '{}1'", "-".repeat(900));
    let many = format!("match = [{}]", "'f()',".repeat(51));
    for (keys, place, cause) in [
        (
            "match = 'len($Q'",
            "5: `lint.custom.match`",
            "not one Python expression",
        ),
        (
            "match = 'x = 1'",
            "5: `lint.custom.match`",
            "not one Python expression",
        ),
        (
            "match = [\n'f()',\n'f($$X)']",
            "7: `lint.custom.match`",
            "`$$X` is no variable",
        ),
        ("match = '$X'", "5: `lint.custom.match`", "every expression"),
        (
            "match = '$X.$Y'",
            "5: `lint.custom.match`",
            "where a name must be",
        ),
        (
            "match = '1 + $$$X'",
            "5: `lint.custom.match`",
            "only among arguments",
        ),
        (
            "match = 'f(..., $X, ...)'",
            "5: `lint.custom.match`",
            "only one `...`",
        ),
        (
            "match = 'f(a=1, $X)'",
            "5: `lint.custom.match`",
            "follows a keyword",
        ),
        ("match = []", "5: `lint.custom.match`", "expected a pattern"),
        (
            "match = 1",
            "5: `lint.custom.match`",
            "a string or a list of strings",
        ),
        (&long, "5: `lint.custom.match`", "limit of 1000 bytes"),
        (&deep, "5: `lint.custom.match`", "limit of 50"),
        (&many, "5: `lint.custom.match`", "limit of 50 patterns"),
        ("", "1: `lint.custom`", "missing field `match`"),
        (
            "match = 'f()'\nunless = '('",
            "6: `lint.custom.unless`",
            "not one Python expression",
        ),
        (
            "match = 'f()'\nfxi = 'g()'",
            "6: `lint.custom.fxi`",
            "unknown key `fxi`; did you mean `fix`?",
        ),
        (
            "match = 'f($X)'\nfix = 'g($Y)'",
            "6: `lint.custom.fix`",
            "`$Y` is not bound",
        ),
        (
            "match = ['f($X)', 'g()']\nfix = '$X'",
            "6: `lint.custom.fix`",
            "every pattern",
        ),
        (
            "match = 'f(...)'\nfix = 'g(...)'",
            "6: `lint.custom.fix`",
            "binds nothing",
        ),
        (
            "match = 'f($X)'\ntypes.Y = 'int'",
            "6: `lint.custom.types.Y`",
            "no pattern binds `$Y`",
        ),
        (
            "match = 'f($X)'\ntypes.X = 'list[int]'",
            "6: `lint.custom.types.X`",
            "not the dotted name",
        ),
    ] {
        (project(keys, "").check(&[]).exits(2))
            .complains(&format!("linter.toml:{place}"))
            .complains(cause);
    }
    project("match = '('", "").run(&["rule", "--test"]).exits(2);
}

#[test]
fn a_clashing_code_or_name_is_refused() {
    let sound = rule("ACME001", "match = 'f()'");
    let second = |old, new| sound.clone() + &rule("ACME002", "match = 'g()'").replace(old, new);
    for (config, line, cause) in [
        (
            second("ACME002", "ACME001"),
            7,
            "taken by the rule at linter.toml:1",
        ),
        (
            second("no-acme002", "no-acme001"),
            8,
            "taken by the rule at linter.toml:1",
        ),
        (
            second("ACME002", "F401"),
            7,
            "taken by the built-in rule unused-import",
        ),
        (second("ACME002", "E999999"), 7, "the prefix E is Ruff's"),
        (second("ACME002", "TA999"), 7, "the prefix TA is taken"),
        (
            second("ACME002", "acme"),
            7,
            "capital letters followed by digits",
        ),
        (
            second("no-acme002", "missing-await"),
            8,
            "taken by the built-in rule TA501",
        ),
        (second("no-acme002", "../up"), 8, "lower-case words"),
    ] {
        (Project::new(&[("linter.toml", &config)])
            .check(&[])
            .exits(2))
        .complains(&format!("linter.toml:{line}: "))
        .complains(cause);
    }
    let own = "extend = ['base.toml']\n".to_owned() + &sound.replace("f()", "g()");
    let own = "[tool.linter]\n".to_owned() + &own.replace("[[", "[[tool.linter.");
    (Project::new(&[("base.toml", &sound), ("pyproject.toml", &own)]).check(&[]))
        .exits(2)
        .complains("pyproject.toml:4: `tool.linter.lint.custom.code`")
        .complains("base.toml:1");
}

#[test]
fn the_number_of_rules_is_limited() {
    let config: String = (0..1001)
        .map(|n| rule(&format!("ACME{n}"), "match = 'f()'"))
        .collect();
    (Project::new(&[("linter.toml", &config)])
        .check(&[])
        .exits(2))
    .complains("linter.toml:5001: `lint.custom`: more than the limit of 1000 custom rules");
}
