//! The functions and methods of the standard library that do nothing but give a result.
//!
//! Those that are often called to check a value are left out: `int`, `index`, `decode`, `hash`.

use std::collections::HashSet;
use std::sync::LazyLock;

use linter_plugin::prelude::*;

/// Each class or module, with its pure members.
const PURE: &[(&[&str], &str)] = &[
    (
        &["builtins.str", "builtins.bytes", "builtins.bytearray"],
        "capitalize casefold center count encode endswith expandtabs find format format_map hex isalnum \
         isalpha isascii isdecimal isdigit isidentifier islower isnumeric isprintable isspace istitle \
         isupper join ljust lower lstrip partition removeprefix removesuffix replace rfind rjust \
         rpartition rsplit rstrip split splitlines startswith strip swapcase title translate upper zfill",
    ),
    (
        &["builtins.set", "builtins.frozenset"],
        "copy difference intersection isdisjoint issubset issuperset symmetric_difference union",
    ),
    (&["builtins.list", "builtins.tuple"], "copy count"),
    (&["builtins.dict"], "copy items keys values"),
    (
        &["builtins.int", "builtins.float"],
        "bit_count bit_length conjugate is_integer",
    ),
    (
        &[
            "datetime.date",
            "datetime.datetime",
            "datetime.time",
            "datetime.timedelta",
        ],
        "astimezone date isoformat isoweekday replace strftime time timestamp total_seconds weekday",
    ),
    (
        &["decimal.Decimal"],
        "copy_abs copy_negate normalize quantize to_integral_value",
    ),
    (&["fractions.Fraction"], "limit_denominator"),
    (
        &["pathlib.PurePath", "pathlib.Path"],
        "absolute as_posix expanduser is_absolute joinpath resolve with_name with_stem with_suffix",
    ),
    (&["re", "re.Pattern"], "escape findall split sub subn"),
    (&["string.Template"], "safe_substitute"),
    (&["builtins"], "abs max min round sorted sum"),
    (
        &["os.path"],
        "abspath basename dirname expanduser expandvars join normcase normpath splitext",
    ),
    (&["copy", "dataclasses"], "replace"),
    (&["html"], "escape unescape"),
    (&["math"], "ceil fabs floor trunc"),
    (&["textwrap"], "dedent fill indent shorten wrap"),
    (&["unicodedata"], "normalize"),
    (
        &["urllib.parse"],
        "quote quote_plus unquote unquote_plus urlencode urljoin",
    ),
];

/// Pure without arguments. With them, they check a value: `text.encode("ascii")`.
const CHECKS_WITH_ARGUMENTS: &[&str] = &["encode", "resolve"];

pub(super) fn is_pure_name(name: &str) -> bool {
    static NAMES: LazyLock<HashSet<&str>> = LazyLock::new(|| {
        PURE.iter()
            .flat_map(|(_, names)| names.split(' '))
            .collect()
    });
    NAMES.contains(name)
}

pub(super) fn is_pure(callee: Function<'_>, call: &ast::ExprCall) -> bool {
    let name = callee.name();
    let groups = PURE
        .iter()
        .filter(|(_, names)| names.split(' ').any(|it| it == name));
    let mut owners = groups.flat_map(|(owners, _)| *owners);
    let is_utf8 = |it: &Expr| {
        it.as_string_literal_expr()
            .is_some_and(|it| matches!(&*it.value.to_str().to_lowercase(), "utf-8" | "utf8"))
    };
    callee.module().is_standard_library()
        && owners.any(|owner| callee.is(&format!("{owner}.{name}")))
        && (!CHECKS_WITH_ARGUMENTS.contains(&name)
            || call
                .arguments
                .iter_source_order()
                .all(|it| is_utf8(it.value())))
}
