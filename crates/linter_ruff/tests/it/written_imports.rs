//! The general check Imports: an import that a fix writes reaches what is meant.

use crate::project::Project;

const DIGITS: &str = "print('0123456789')\nif __name__ == '__main__': ...";

#[test]
fn a_file_of_the_project_may_hide_a_standard_module() {
    let check = |main, other| {
        Project::new(&[(main, DIGITS), (other, "")])
            .preview()
            .check("FURB156")
    };
    check("main.py", "string.py").withholds("the project's own `string`");
    check("tools/main.py", "tools/string.py").withholds("the project's own `string`");
    check("main.py", "shop/string.py").keeps();
}

#[test]
fn the_projects_own_module_is_not_taken_for_a_backport() {
    let check =
        |other| Project::new(&[("main.py", "import mock\nmock.patch"), (other, "")]).check("UP026");
    check("mock.py").withholds("`mock` is the project's own module");
    check("site-packages/mock.py").keeps();
}

#[test]
fn a_package_may_bind_its_submodules_name() {
    let check = |init| {
        Project::new(&[
            ("main.py", "import shop.cart as cart"),
            ("shop/cart.py", ""),
            ("shop/__init__.py", init),
        ])
        .check("PLR0402")
    };
    check("cart = None").withholds("`shop` binds `cart` itself");
    check("from . import cart").keeps();
    check("").keeps();
}

#[test]
fn an_added_name_is_not_hidden_by_a_star() {
    let main = "from datetime import timezone\nfrom zones import *\nprint(timezone.utc)";
    let check = |zones| Project::new(&[("main.py", main), ("zones.py", zones)]).check("UP017");
    check("UTC = 'UTC'").withholds("`UTC` would come from `zones` instead of `datetime`");
    check("from datetime import UTC").keeps();
}
