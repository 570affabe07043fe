//! The example project that the README fixes.

use std::fs;
use std::path::Path;

use crate::project::Project;

/// Holds also after the README's command has fixed the example in place.
#[test]
fn the_readmes_command_mends_the_example_and_keeps_the_import_that_it_needs() {
    let example = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../examples/shop");
    let project = Project::new(&[]);
    let modules = fs::read_dir(example.join("shop"))
        .unwrap()
        .map(|it| it.unwrap().path());
    for path in modules
        .chain([example.join("pyproject.toml")])
        .filter(|it| it.is_file())
    {
        project.write(
            path.strip_prefix(&example).unwrap(),
            fs::read(&path).unwrap(),
        );
    }
    let run = project.check(&["--fix", "--unsafe-fixes", "--show-fixes", "--show-withheld"]);
    run.exits(0).prints("TC003").prints("finding dropped");
    assert!(project.read("shop/__main__.py").contains("await charge("));
    assert!(
        project
            .read("shop/orders.py")
            .contains("\nfrom decimal import Decimal")
    );
    assert!(
        project
            .read("shop/payments.py")
            .contains("if TYPE_CHECKING:")
    );
}
