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

    for args in [["--ignore", "TA"], ["--output-format", "json"]] {
        project.check(&args).omits("Unresolved");
    }
}

#[test]
fn a_select_that_forgets_the_typing_rules_is_pointed_out() {
    let project = Project::new(&[("main.py", ""), ("ruff.toml", "lint.select = ['F']")]);
    let warning = "leaves out every typing rule";
    let run = project.check(&[]).exits(0);
    run.complains("ruff.toml:1").complains(warning);
    for args in [["--select", "F"], ["--extend-select", "TA501"]] {
        project.check(&args).omits(warning);
    }
    project.check(&["--no-types"]).omits(warning);
    project.write("linter.toml", "lint.ignore = ['TA']");
    project.check(&[]).omits(warning);
}
