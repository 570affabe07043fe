//! What a newcomer is told when the typing rules cannot do their work.

use crate::environments::environment;
use crate::project::Project;

const IMPORTS: &str = "\
import os, lib, requests.auth
try:
    import optional
except ImportError:
    pass
";

#[test]
fn unresolved_imports_are_named_with_the_remedy() {
    let project = Project::new(&[("main.py", IMPORTS)]);
    // The second run is from the cache.
    for _ in 0..2 {
        let run = project.concise(&[]).complains(": `lib`, `requests`. ");
        run.complains("No Python environment was found");
    }
    environment(&project, ".venv", "3.12", "");
    let run = project.concise(&[]).complains(": `requests`. ");
    run.complains("Install the project's dependencies in `.venv");

    project.check(&["--ignore", "TA"]).omits("Unresolved");
    project.check(&["--quiet"]).omits("Unresolved");
}

#[test]
fn the_warnings_go_to_standard_error_in_every_format() {
    let project = Project::new(&[
        ("main.py", "import absent\n"),
        ("sub/a.py", ""),
        ("sub/ruff.toml", "lint.select = ['F']"),
    ]);
    for format in [
        "full",
        "json",
        "json-lines",
        "junit",
        "github",
        "gitlab",
        "sarif",
    ] {
        let run = project.check(&["--output-format", format]);
        assert!(!run.stdout.contains("typing rule"), "{run}");
        run.complains(": `absent`. ")
            .complains("leaves out every typing rule");
    }
    let run = project.check_with_input(&["-"], "import piped\n");
    run.complains(": `piped`. ");
}

#[test]
fn imports_for_types_in_functions_and_through_the_project_are_named() {
    let main = "\
import sys, typing, facade, space.there, space.gone.deep
if typing.TYPE_CHECKING:
    import for_types
if sys.platform == 'win32':
    import win32api
def f():
    import deferred
";
    let project = Project::new(&[("main.py", main), ("facade.py", "from behind import x\n")]);
    let site = environment(&project, ".venv", "3.12", "");
    project.write(format!("{site}/space/there.py"), "");
    let run = project.concise(&["main.py"]);
    run.complains(": `behind`, `deferred`, `for_types`, `space.gone`. ");
}

#[test]
fn the_projects_own_modules_are_not_named() {
    let project = Project::new(&[
        (
            "main.py",
            "import helpers, shop.cart, redis, flask\nfrom core import db\n",
        ),
        ("tools/more/helpers.py", ""),
        ("services/api/shop/__init__.py", ""),
        ("services/api/core/db.py", ""),
        // These only share a name with a package.
        ("services/api/shop/redis.py", ""),
        ("examples/flask/app.py", ""),
        ("worker/celery.py", "from celery.app import Celery\n"),
    ]);
    project
        .concise(&["main.py"])
        .complains(": `flask`, `redis`. ");
}

#[test]
fn no_types_says_which_selected_rules_cannot_run() {
    let project = Project::new(&[("main.py", "")]);
    let run = project.check(&["--no-types", "--select", "F,TA501,TY"]);
    run.exits(0).complains("they need types: `TA501`, `TY`.");
    project.check(&["--no-types"]).omits("need types");
    project
        .check(&["--no-types", "--select", "ALL"])
        .omits("need types");
}

#[test]
fn a_select_that_forgets_the_typing_rules_is_pointed_out() {
    let project = Project::new(&[("main.py", ""), ("ruff.toml", "lint.select = ['F']")]);
    let warning = "leaves out every typing rule";
    let run = project.check(&[]).exits(0);
    run.complains("ruff.toml:1")
        .complains(warning)
        .complains("`linter init`");
    for args in [["--select", "F"], ["--extend-select", "TA501"]] {
        project.check(&args).omits(warning);
    }
    project.check(&["--no-types"]).omits(warning);
    project.write("linter.toml", "lint.ignore = ['TA']");
    project.check(&[]).omits(warning);
}
