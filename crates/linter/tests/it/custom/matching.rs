//! What a pattern matches.

use super::setup::{COUNT, COUNTS, assert_reports, project, rule};

#[test]
fn a_variable_binds_an_expression_and_twice_means_the_same_one() {
    assert_reports(&project(
        "match = ['max($X, $X)', 'min($_, $_)']",
        "def f(a, b):
    max(a.x + 1, (a.x  +  1))  # expect
    max(a, b)
    max(a, a, a)
    min(a, b)  # expect
    min(a, *b)
    min(a, b, key=a)
    'max(a, a)'
",
    ));
}

#[test]
fn dots_are_any_further_arguments() {
    assert_reports(&project(
        "match = ['print(\"$5\", ...)', 'max(..., 0)', 'min(key=$_, ...)', '[1, ...]', 'tuple[$_, ...]']",
        "def f(a):
    print('$5')  # expect
    print('$5', a, *a, end='', **a)  # expect
    print('_5')
    max(a, a, 0, key=a)  # expect
    max(0, a)
    min(a, key=a)  # expect
    min(a)
    [1, 2, 3]  # expect
    (1, 2, 3)
    tuple[int, ...]  # expect
    tuple[int, int]
",
    ));
}

#[test]
fn any_form_of_expression_is_a_pattern() {
    assert_reports(&project(
        "match = ['$A if $A else $_', 'not $_ in $_', '[$X for $X in $_]', 'lambda $X: $X',
            '$_[::-1]', 'await $_.close()', '{**$_}', 'f\"{$_}\"', 'self.old']",
        "async def f(self, a, b):
    a if a else b  # expect
    a if b else b
    not a in b  # expect
    not a is b
    [x for x in a]  # expect
    [x for x in a if x]
    lambda y: y  # expect
    lambda y: a
    a[::-1]  # expect
    a[:-1]
    await a.close()  # expect
    a.close()
    {**a}  # expect
    {a: b}
    f'{a}'  # expect
    f'{a!r}'
    self.old  # expect
    a.old
",
    ));
}

#[test]
fn dotted_names_match_through_aliases_and_re_exports() {
    let project = project(
        "match = ['shop.fetch(...)', 'os.sep', 'absent.run()', 'len($_)', 'api.read()', 'shop.Orders.count']",
        "import os, shop, api, absent as gone
import shop as store
from api import download, read as get
from os import sep as slash
from shop import fetch as pull
again = shop.fetch
shop.fetch(1)  # expect
store.fetch(1)  # expect
pull(1)  # expect
download(1)  # expect
api.download(1)  # expect
again(1)  # expect
get()  # expect
gone.run()  # expect
print(slash)  # expect
print(os.sep)  # expect
print(shop.Orders.count)  # expect
print(shop.Query.count)
len('')  # expect
def f(shop, len, fetch, sep):
    shop.fetch(1), len(''), fetch(1), sep
",
    );
    project.write(
        "api.py",
        "from shop import fetch as download, load as read\n",
    );
    assert_reports(&project);
}

#[test]
fn a_re_exported_name_matches_the_original_until_it_is_bound_to_another() {
    let project = project(
        "match = 'api.read()'",
        "import shop
from shop import load as take
shop.load()  # expect
take()  # expect
shop.fetch()
",
    );
    project.write("api.py", "from shop import load as read\n");
    assert_reports(&project);
    project.write("api.py", "from shop import fetch as read\n");
    assert_eq!(
        project.findings(&["--select", "ACME", "a.py"]),
        ["a.py:5 ACME001"]
    );
}

#[test]
fn a_keyword_matches_its_parameter_by_position_too() {
    assert_reports(&project(
        "match = ['shop.fetch(..., timeout=0)', '$_.get(..., timeout=0)']",
        "from shop import Client, fetch
def make():
    return Client()
def f(client: Client, options):
    fetch('', timeout=0)  # expect
    fetch('', 0)  # expect
    fetch('', 1, 0)
    fetch(0)
    fetch('', **options)
    client.get('', 0)  # expect
    client.get(0)
    make().get('', 0)  # expect
    make().get('', 1, 0)
",
    ));
}

#[test]
fn unless_excuses_a_match_and_kwargs_satisfy_it() {
    assert_reports(&project(
        "match = 'shop.fetch($U, ...)'\nunless = ['shop.fetch($U, ..., timeout=$_)', '$_($U, retries=$U)']",
        "from shop import fetch
def f(url, more):
    fetch(url)  # expect
    fetch(url, retries=1)  # expect
    fetch(url, retries=url)
    fetch(url, timeout=1)
    fetch(url, 1)
    fetch(url, **more)
    fetch(url, *more)
",
    ));
}

#[test]
fn a_type_matches_subclasses_and_unions_and_never_the_unknown() {
    assert_reports(&project(
        "match = 'len($Q)'\ntypes.Q = ['shop.Query', 'bytes', 'type[shop.Client]']",
        "from typing import Any
from shop import Client, Orders, Query
def f(a: Query, b: Orders, c: 'Query | list', d: list, e, g: Any):
    len(a)  # expect
    len(b.where())  # expect
    len(b)  # expect
    len(c)  # expect
    len(b'')  # expect
    len(Client)  # expect
    len(Client())
    len(Query)
    len(d)
    len(e)
    len(g)
    if isinstance(c, list):
        len(c)
",
    ));
}

#[test]
fn a_class_that_cannot_be_found_is_a_warning_on_every_run() {
    let project = project(
        "match = 'len($Q)'\ntypes.Q = [\n'shop.Query',\n'shop.Qeury']",
        COUNTS,
    );
    for _ in 0..2 {
        (project.concise(&[]).exits(1).prints("ACME001"))
            .complains(
                "linter.toml:8: `lint.custom.types.Q`: the class `shop.Qeury` cannot be found",
            )
            .omits("`shop.Query`");
    }
    project
        .concise(&["--ignore", "ACME"])
        .exits(0)
        .omits("Qeury");
}

#[test]
fn the_message_and_the_help_quote_the_code() {
    let project = project(COUNT, COUNTS);
    let config = project.read("linter.toml");
    let texts = "'`len($Q)` costs $5'\nhelp = 'ask $Q'";
    project.write("linter.toml", config.replace("'found'", texts));
    (project.check(&[]).prints("`len(rows)` costs $5"))
        .prints("ask rows")
        .prints("Replace with `rows.count()`");
}

#[test]
fn rules_whose_heads_are_not_in_a_file_add_no_work() {
    let project = project(
        COUNT,
        &format!("{COUNTS}import os\nprint(os.getcwd().upper(), os.sep)\n"),
    );
    let tried = || {
        let run = project.check(&["--verbose", "--no-cache", "a.py"]);
        let line = run
            .stderr
            .lines()
            .find(|it| it.contains("Patterns tried in"));
        line.unwrap().rsplit(' ').next().unwrap().to_owned()
    };
    // Once to screen, and once to report.
    assert_eq!(tried(), "2");
    let more = (0..100).map(|n| {
        let patterns = format!("match = ['$X.method{n}(...)', 'os.function{n}($X)', 'os.name{n}']");
        rule(&format!("MORE{n}"), &format!("{patterns}\ntypes.X = 'str'"))
    });
    project.write(
        "linter.toml",
        project.read("linter.toml") + &more.collect::<String>(),
    );
    assert_eq!(tried(), "2");
}

#[test]
fn nested_gaps_are_matched_without_a_search() {
    let nest = |open: &str, core: &str, close: &str| open.repeat(20) + core + &close.repeat(20);
    let pattern = nest("max(..., ", "0", ")");
    let source = format!(
        "{}\n{}  # expect\n",
        nest("max(1, 2, 3, ", "1", ")"),
        nest("max(1, 2, 3, ", "0", ")")
    );
    assert_reports(&project(&format!("match = '{pattern}'"), &source));
}
