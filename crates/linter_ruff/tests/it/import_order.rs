//! The general check Import order, and the sorting of what is left.

use crate::project::{Judged, Project};

/// Sorting puts `early` after `another`.
fn sorted(early: &str, another: &str) -> Judged {
    Project::new(&[
        ("main.py", "import early\nimport another\n"),
        ("early.py", early),
        ("another.py", another),
        (
            "core.py",
            "DEBUG = False\nKNOWN = {}\nSTEPS = []\ndef keep(it):\n    KNOWN[it.__name__] = it\n",
        ),
    ])
    .check("I001")
}

#[test]
fn a_module_stays_before_one_that_reads_what_it_sets_up() {
    let sets_mode = "import os\nos.environ['MODE'] = 'a'";
    for (early, another, evidence) in [
        (
            sets_mode,
            "import os\nM = os.getenv('MODE')",
            "the environment variable `MODE`",
        ),
        (
            sets_mode,
            "import os\nclass C:\n    m = os.environ['MODE']",
            "which reads that",
        ),
        (
            sets_mode,
            "import os\ndef get(name): return os.environ.get(name)\nM = get('MODE')",
            "which reads that",
        ),
        (
            "import os\ndef go(): os.environ.setdefault('THREADS', '1')\ngo()",
            "import numeric",
            "`numeric`, which may read that",
        ),
        (
            "from dotenv import load_dotenv\nload_dotenv()",
            "import os\nM = os.environ['KEY']",
            "sets environment variables",
        ),
        (
            "import core\ncore.DEBUG = True",
            "from core import DEBUG",
            "sets `core.DEBUG`",
        ),
        (
            "import core\ncore.DEBUG = True",
            "import core\nif core.DEBUG: ...",
            "sets `core.DEBUG`",
        ),
        (
            "from core import keep\n@keep\ndef a(): ...",
            "from core import KNOWN\nN = list(KNOWN)",
            "adds to `KNOWN`",
        ),
        (
            "import core\ncore.STEPS.append(1)",
            "import core\ncore.STEPS.append(2)",
            "does so too",
        ),
        (
            "import sys\nsys.path.insert(0, 'lib')",
            "import vendored",
            "may need that to be found",
        ),
        (
            "import django\ndjango.setup()",
            "from django.db import models",
            "sets up `django`",
        ),
        (
            "from gevent import monkey\nmonkey.patch_all()",
            "",
            "patches the standard library",
        ),
    ] {
        sorted(early, another).withholds(evidence);
    }
}

#[test]
fn modules_that_do_not_depend_on_each_other_are_sorted() {
    let sets_mode = "import os\nos.environ['MODE'] = 'a'";
    let registers = "from core import keep\n@keep\ndef a(): ...";
    for (early, another) in [
        (sets_mode, "import os\nM = os.getenv('OTHER')"),
        (
            sets_mode,
            "import os\ndef later(): return os.getenv('MODE')",
        ),
        (sets_mode, "import os, early\nM = os.getenv('MODE')"),
        (
            "import os\nif __name__ == '__main__':\n    os.environ['MODE'] = 'a'",
            "import os\nM = os.getenv('MODE')",
        ),
        (registers, registers),
        ("import sys\nsys.path.insert(0, 'lib')", "import json"),
        (
            "import core\ncore.DEBUG = True",
            "import core\ndef later(): return core.DEBUG",
        ),
    ] {
        assert_eq!(
            sorted(early, another).fixed(),
            "import another\nimport early\n",
            "{early}\n{another}"
        );
    }
}

#[test]
fn the_rest_of_the_block_is_sorted() {
    let main =
        "import sys\nimport early\nimport zlib\nimport another  # needs it\nimport abc\n\nrun()\n";
    let check = |main| {
        let early = ("early.py", "import os\nos.environ['MODE'] = 'a'");
        Project::new(&[
            ("main.py", main),
            early,
            ("another.py", "import os\nos.environ['MODE']"),
        ])
        .check("I001")
    };
    let fixed = check(main).fixed();
    assert_eq!(
        fixed,
        "import sys\n\nimport early\n\nimport abc\nimport zlib\n\nimport another  # needs it\n\nrun()\n"
    );
    check(&fixed).withholds("sets the environment variable `MODE`");
}

#[test]
fn a_cycle_is_entered_where_it_was() {
    let check = |jobs| {
        Project::new(&[
            (
                "models/__init__.py",
                "from .records import Record\nfrom .jobs import Job\n",
            ),
            ("models/records.py", "class Record: ..."),
            ("models/jobs.py", jobs),
        ])
        .check("I001")
    };
    for jobs in [
        "from models import Record",
        "import models\nclass Job(models.Record): ...",
        "from . import *\nRecord()",
    ] {
        check(jobs)
            .withholds("would make `models.jobs` ask `models` for `Record` before that is bound");
    }
    for jobs in [
        "from .records import Record",
        "from . import records",
        "import models\ndef make(): return models.Record()",
    ] {
        check(jobs).keeps();
    }

    let pair = [
        ("z.py", "class Z: ...\nfrom a import A"),
        ("a.py", "from z import Z\nclass A: ..."),
    ];
    let check = |main, code| Project::new(&[("main.py", main), pair[0], pair[1]]).check(code);
    check("import z\nimport a\n", "I001").withholds("`z` ask `a` for `A`");
    check("import z\nimport a\na.A()", "F401").withholds("`z` ask `a` for `A`");
}

#[test]
fn the_same_import_binds_a_name_last() {
    let check = |main| {
        let modules = [
            ("z.py", "import os\ndef run(): ..."),
            ("a.py", "import os\ndef run(): ..."),
        ];
        Project::new(&[("main.py", main), modules[0], modules[1]]).check("I001")
    };
    for main in [
        "from z import run\nfrom a import run\n\nrun()\n",
        "from z import *\nfrom a import run\n\nrun()\n",
        "from z import *\nfrom a import *\n\nrun()\n",
    ] {
        check(main).withholds("`run` would come from `z` instead of `a`");
    }
    check("from z import *\nfrom a import *\n\nos.getcwd()\n").keeps();
    check("import os.path\nimport os\n\nos.getcwd()\n").keeps();
    Project::of("from math import sqrt\nfrom cmath import *\nfrom math import sqrt\nsqrt(4)")
        .check("F811")
        .withholds("`sqrt` would come from `cmath` instead of `math`");
}

#[test]
fn an_import_does_not_pass_code_that_prepares_for_it() {
    let main = "import os\nM = os.environ.setdefault('MODE', 'a')\nimport settings\n";
    let check = |settings| {
        Project::new(&[("main.py", main), ("settings.py", settings)])
            .preview()
            .check("E402")
    };
    check("import os\nM = os.getenv('MODE')").withholds("code that the import would pass sets");
    check("M = 1").keeps();
}

#[test]
fn a_library_stays_before_one_that_it_changes() {
    let check = |text| Project::of(text).python(11).check("I001");
    check("import setuptools\nimport distutils\n")
        .withholds("`setuptools` has to be imported before");
    check("import setuptools\nimport os\n").keeps();
}
