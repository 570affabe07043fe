use linter_ruff::guards::Action;

use crate::project::{Judged, Project};

const FACADE: (&str, &str) = ("app/facade.py", "from decimal import Decimal\n");

fn unused_with(others: &[(&str, &str)]) -> Judged {
    let files = [&[FACADE, ("app/__init__.py", "")], others].concat();
    Project::new(&files).check("F401")
}

#[test]
fn an_import_that_another_module_takes_is_used() {
    for user in [
        "from app.facade import Decimal",
        "from .facade import Decimal as D",
        "def f():\n    from . import facade as f\n    return f.Decimal",
        "import app.facade\napp.facade.Decimal(1)",
        "import app.facade\nshort = app.facade\nshort.Decimal(1)",
        "from .facade import *\ndef f(): return Decimal(1)",
        "from .facade import *\n__all__ = ['Decimal']",
        "from . import facade\ngetattr(facade, 'Decimal')",
        "import importlib\nm = importlib.import_module('app.facade')\nm.Decimal",
        "from unittest import mock\nmock.patch('app.facade.Decimal.from_float')",
        "from unittest import mock\nM = 'app.facade'\nmock.patch(f'{M}.Decimal')",
        "from unittest import mock\nmock.patch.multiple('app.facade', Decimal=1)",
        "from . import facade\ndef test(mocker): mocker.patch.object(facade, 'Decimal')",
        "BACKEND = 'app.facade:Decimal'",
        "from typing import TYPE_CHECKING\nif TYPE_CHECKING:\n    from .facade import Decimal",
    ] {
        unused_with(&[("app/user.py", user)]).drops("(app/user.py:");
    }
}

#[test]
fn a_name_is_followed_through_stars_and_renamed_modules() {
    let stars = [
        ("app/middle.py", "from .facade import *"),
        ("outer.py", "from app.middle import *"),
        ("main.py", "from outer import Decimal"),
    ];
    unused_with(&stars).drops("another module imports `Decimal` from this one (main.py:1)");
    Project::new(&[
        FACADE,
        ("app/__init__.py", "from . import facade as api"),
        ("main.py", "import app\napp.api.Decimal"),
    ])
    .check("F401")
    .drops("main.py:2");
}

#[test]
fn the_same_word_elsewhere_is_no_use() {
    for user in [
        "from decimal import Decimal\nfrom . import facade",
        "from .facade import *",
        "from . import facade\nfacade.Decimal = float",
        "from .facade import *\nfrom decimal import Decimal\nDecimal(1)",
        "from .facade import *\ndef f(Decimal): return Decimal",
        "from . import facade\ndef f(facade): return facade.Decimal",
        "from unittest import mock\nmock.patch('other.facade.Decimal')",
    ] {
        unused_with(&[("app/user.py", user)]).keeps();
    }
    let file_name = [
        ("config.py", "import json\n"),
        ("main.py", "open('config.json')"),
    ];
    Project::new(&file_name).check("F401").keeps();
    let closed = [
        ("a.py", "from decimal import Decimal\n__all__ = []\n"),
        ("main.py", "from a import *\nDecimal"),
    ];
    Project::new(&closed).check("F401").keeps();
}

#[test]
fn a_changed_all_exports() {
    for change in [
        "append('median')",
        "extend(('median',))",
        "extend('mean median'.split())",
    ] {
        let text = format!("from statistics import median\n__all__ = []\n__all__.{change}\n");
        Project::of(&text)
            .check("F401")
            .drops("is added to `__all__` (main.py:3)");
    }
}

#[test]
fn a_package_is_still_told_to_make_its_export_explicit() {
    let files = [
        ("app/__init__.py", "from decimal import Decimal\n"),
        ("main.py", "from app import Decimal"),
    ];
    Project::new(&files).check("F401").keeps();
    Project::new(&files)
        .preview()
        .check("F401")
        .drops("main.py:1");
}

#[test]
fn a_shared_fix_is_narrowed_to_the_other_names() {
    let files = [
        ("a.py", "from os import sep, linesep, curdir"),
        ("b.py", "from a import linesep"),
    ];
    let judged = Project::new(&files).check("F401");
    assert_eq!(judged.actions(), [None, Some(Action::Drop), None]);
    assert_eq!(judged.fixed(), "from os import linesep");

    let typed = "from __future__ import annotations\nfrom datetime import date, time\ndef f(a: date, b: time): ...\n";
    let judged = Project::new(&[("a.py", typed), ("b.py", "from a import date")]).check("TC003");
    let fixed = judged.fixed();
    assert!(fixed.contains("\nfrom datetime import date\n"), "{fixed}");
    assert!(
        fixed.contains("if TYPE_CHECKING:\n    from datetime import time\n"),
        "{fixed}"
    );
}

#[test]
fn an_import_moves_unless_it_is_taken_at_run_time() {
    let typed = (
        "a.py",
        "from __future__ import annotations\nfrom decimal import Decimal\ndef f(a: Decimal): ...\n",
    );
    let check = |user| Project::new(&[typed, ("b.py", user)]).check("TC003");
    check("from unittest import mock\nmock.patch('a.Decimal')").drops("a string names `Decimal`");
    check("import a\ndef g(x: a.Decimal): ...").drops("b.py:2");
    check("from __future__ import annotations\nimport a\ndef g(x: a.Decimal): ...").keeps();
    check("import typing\nif typing.TYPE_CHECKING:\n    from a import Decimal").keeps();
}

#[test]
fn private_definitions_and_renamed_imports_have_users_too() {
    let variable = ("a.py", "from typing import TypeVar\n_T = TypeVar('_T')\n");
    Project::new(&[variable, ("b.py", "from a import _T")])
        .check("PYI018")
        .drops("b.py:1");
    Project::new(&[variable, ("b.py", "from a import *\n_T")])
        .check("PYI018")
        .keeps();
    let set = ("a.py", "from collections.abc import Set\n");
    Project::new(&[set, ("b.py", "from a import Set")])
        .check("PYI025")
        .withholds("b.py:1");
    Project::new(&[set]).check("PYI025").keeps();
}

#[test]
fn a_stub_may_promise_an_imported_name() {
    let stubbed = |stub| unused_with(&[("app/facade.pyi", stub)]);
    stubbed("from decimal import Decimal as Decimal").drops("this module's stub offers `Decimal`");
    stubbed("from decimal import Decimal").keeps();
}

#[test]
fn scripts_import_their_neighbours() {
    let files = [
        ("tools/a.py", "import os\n"),
        ("tools/b.py", "from a import os"),
        ("other/a.py", ""),
    ];
    Project::new(&files).check("F401").drops("tools/b.py:1");
    Project::new(&[files[0], files[2], ("other/b.py", "from a import os")])
        .check("F401")
        .keeps();
}
