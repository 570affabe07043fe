//! A run with the cache says exactly what one without it says, and does less.

use std::fs;

use crate::project::Project;

const SITE: &str = if cfg!(windows) {
    ".venv/Lib/site-packages"
} else {
    ".venv/lib/python3.12/site-packages"
};
const SELECT: [&str; 3] = [
    "--select",
    "F,I,UP,TC,ARG,EXE,INP,RUF100,TA,TY",
    "--show-withheld",
];

/// Each file, with the texts that it may have. Between them they move types, facts and places.
const VERSIONS: &[(&str, &[&str])] = &[
    (
        "pyproject.toml",
        &[
            "",
            "[tool.linter.lint.levels]\nTA = 'warn'\n",
            "[tool.ruff.lint.per-file-ignores]\n'main.py' = ['F']\n",
        ],
    ),
    (
        "app/__init__.py",
        &["", "from .base import save\n", "from dep import save\n"],
    ),
    (
        "app/base.py",
        &[
            "async def save(): ...\nclass Base:\n    def run(self, x):\n        return x\n",
            "\n\nasync def save(): ...\nclass Base:\n    def run(self, x):\n        return x\n",
            "def save(): ...\nclass Base:\n    def run(self, x):\n        return x\n",
            "async def save():\n    print(1)\nclass Base:\n    def run(self, x):\n        raise NotImplementedError\n",
            "async def save():\n    yield print(1)\nclass Base:\n    def run(self, x):\n        self.size = ''\n",
        ],
    ),
    (
        "app/facade.py",
        &[
            "from os import sep\nfrom typing import Optional\nclass Row:\n    a: Optional[int]\n",
            "from os import sep  # noqa: TA501\n",
        ],
    ),
    (
        "app/child.py",
        &[
            "from app.base import Base\nclass Child(Base):\n    def run(self, x):\n        return self.size == 1\n",
        ],
    ),
    (
        "main.py",
        &[
            "import os\nimport app\nimport dep\nfrom app import save\nsave()\ndep.save()\nprint('''\n''', gone)\n",
        ],
    ),
    (
        "user.py",
        &[
            "import typing\nfrom app import facade\ndef f():\n    print(facade, typing)\n",
            "import typing\nfrom app import facade\ndef f():\n    print(facade.sep, typing)\n",
            "import typing\nfrom app import facade\ndef f():\n    typing.get_origin(typing.get_type_hints(facade.Row)['a'])\n",
            "def f(:\n",
        ],
    ),
    ("dep.py", &["save = 1\n"]),
    (
        "{site}/dep.py",
        &[
            "async def save(): ...\n",
            "def save(): ...\n",
            "from app.base import save\n",
        ],
    ),
    ("{site}/dep.pyi", &["def save(count: int) -> None: ...\n"]),
    (
        "book.ipynb",
        &[
            r#"{"nbformat":4,"nbformat_minor":4,"metadata":{},"cells":[{"cell_type":"code","execution_count":null,"metadata":{},"outputs":[],"source":"import app, os\napp.save()"}]}"#,
        ],
    ),
];

fn project() -> Project {
    let project = Project::new(&[]);
    project.write(
        ".venv/pyvenv.cfg",
        format!("home = {}\nversion = 3.12.1\n", project.bin().display()),
    );
    for (name, texts) in VERSIONS
        .iter()
        .filter(|(name, _)| !["dep.py", "{site}/dep.pyi"].contains(name))
    {
        project.write(name.replace("{site}", SITE), texts[0]);
    }
    project
}

/// How many files a run checks, and how many of those with the typing rules.
pub(crate) fn work(project: &Project, args: &[&str]) -> (usize, usize) {
    let run = project.check(&[&["--verbose"], args].concat());
    let (_, line) = run
        .stderr
        .split_once("Not in the cache: ")
        .expect(&run.stderr);
    let mut numbers = line.split(' ').filter_map(|word| word.parse().ok());
    (numbers.next().unwrap(), numbers.next().unwrap())
}

/// Gives numbers below a limit, the same ones for each seed.
pub(crate) fn dice(mut seed: u64) -> impl FnMut(usize) -> usize {
    move |limit| {
        seed = seed
            .wrapping_mul(6_364_136_223_846_793_005)
            .wrapping_add(1_442_695_040_888_963_407);
        (seed >> 33) as usize % limit
    }
}

fn random_walk(seed: u64, flags: &[&str]) {
    let mut below = dice(seed);
    let project = project();
    let mut history = Vec::new();
    for _ in 0..30 {
        let (name, texts) = VERSIONS[below(VERSIONS.len())];
        let name = name.replace("{site}", SITE);
        let (path, action, text) = (project.path(&name), below(8), texts[below(texts.len())]);
        match action {
            0 if path.exists() => fs::remove_file(path).unwrap(),
            1 if path.exists() => fs::rename(&path, path.with_extension("old.py")).unwrap(),
            _ => project.write(&name, text),
        }
        history.push((name, action, text));
        // A run on one file must not make the others look current.
        if below(3) == 0 {
            project.check(&[&SELECT, flags, &["main.py"]].concat());
        }
        let args = [
            &SELECT,
            flags,
            &["--output-format", ["full", "json"][below(2)]],
        ]
        .concat();
        let fresh = project.check(&[&args[..], &["--no-cache"]].concat());
        let cached = project.check(&args);
        assert_eq!(cached.to_string(), fresh.to_string(), "{history:#?}");
    }
}

#[test]
fn after_random_changes_a_cached_run_equals_a_fresh_one() {
    random_walk(1, &[]);
}

#[test]
fn after_other_random_changes_too() {
    random_walk(2, &[]);
}

#[test]
fn and_without_types() {
    random_walk(3, &["--no-types"]);
}

#[test]
fn every_edit_of_a_module_that_others_learn_from_is_seen() {
    let project = project();
    for (name, texts) in VERSIONS
        .iter()
        .filter(|(name, _)| ["app/base.py", "user.py", "{site}/dep.py"].contains(name))
    {
        for text in texts.iter().chain(&texts[..1]) {
            project.write(name.replace("{site}", SITE), text);
            let fresh = project.check(&[&SELECT[..], &["--no-cache"]].concat());
            assert_eq!(
                project.check(&SELECT).to_string(),
                fresh.to_string(),
                "{text}"
            );
        }
    }
}

#[test]
fn only_what_a_change_can_reach_is_checked_again() {
    let project = Project::new(&[
        ("lib.py", "def f() -> int:\n    return len('a')\n"),
        ("user.py", "from lib import f\n\nprint(f)\n"),
        ("other.py", "x = 1\n"),
    ]);
    let select = ["--select", "F,TY"];
    assert_eq!(work(&project, &select), (3, 3));
    assert_eq!(work(&project, &select), (0, 0));
    project.write("lib.py", "def f() -> int:\n    return len('ab')\n");
    assert_eq!(work(&project, &select), (1, 1));
    project.write("lib.py", "def f() -> bool:\n    return len('ab') > 1\n");
    assert_eq!(work(&project, &select), (2, 2));
}

#[test]
fn a_method_that_sets_an_attribute_reaches_importers_only_by_its_type() {
    let project = Project::new(&[(
        "user.py",
        "from lib import Box\n\nBox(1).size.bit_length()\n",
    )]);
    let select = ["--select", "TY"];
    let work_with = |statement: &str| {
        let text = format!(
            "class Box:\n    def __init__(self, size: int):\n        {statement}\n        self.size = size\n"
        );
        project.write("lib.py", text);
        let counts = work(&project, &select);
        let fresh = project.check(&[&select[..], &["--no-cache"]].concat());
        assert_eq!(project.check(&select).to_string(), fresh.to_string());
        counts.0
    };
    let statements = [
        "print(1)",
        "print(2)",
        "size = 2",
        "raise ValueError",
        "print(3)",
        "print(4)",
    ];
    assert_eq!(statements.map(work_with), [2, 1, 2, 2, 2, 1]);
}

#[test]
fn a_cache_holds_in_another_folder() {
    let first = project();
    let expected = first.check(&SELECT).stdout;
    let second = project();
    fs::rename(first.path(".linter_cache"), second.path(".linter_cache")).unwrap();
    assert_eq!(work(&second, &SELECT), (0, 0));
    assert_eq!(second.check(&SELECT).stdout, expected);
}

#[test]
fn a_damaged_cache_is_discarded() {
    let project = project();
    let expected = project.check(&SELECT).to_string();
    let file = fs::read_dir(project.path(".linter_cache/results"))
        .unwrap()
        .next()
        .unwrap()
        .unwrap()
        .path();
    let whole = fs::read(&file).unwrap();
    let mut flipped = whole.clone();
    flipped[whole.len() - 20] ^= 1;
    for damaged in [&[][..], &whole[..whole.len() / 2], &flipped] {
        fs::write(&file, damaged).unwrap();
        assert_eq!(project.check(&SELECT).to_string(), expected);
        assert_eq!(work(&project, &SELECT), (0, 0));
    }
}

#[test]
fn what_an_interrupted_run_left_is_removed() {
    let project = Project::new(&[("a.py", "x = 1\n")]);
    let [old, new] = [".tmpOld", ".tmpNew"].map(|name| format!(".linter_cache/results/{name}"));
    project.write(&old, "");
    project.write(&new, "");
    let file = fs::File::options()
        .write(true)
        .open(project.path(&old))
        .unwrap();
    file.set_modified(std::time::SystemTime::UNIX_EPOCH)
        .unwrap();
    drop(file);
    project.check(&[]);
    assert_eq!(
        [old, new].map(|name| project.path(name).exists()),
        [false, true]
    );
}

#[test]
fn it_lies_where_it_is_told_to_and_hides_from_git() {
    let project = Project::new(&[("a.py", "x = 1\n"), ("shared/notes.txt", "")]);
    project.check(&["--no-cache"]);
    project.check(&["--cache-dir", "../elsewhere"]);
    assert!(!project.path(".linter_cache").exists());
    assert_eq!(work(&project, &["--cache-dir", "../elsewhere"]), (0, 0));
    project.check(&[]);
    assert!(project.read(".linter_cache/.gitignore").ends_with("\n*\n"));
    project.check(&["--cache-dir", "shared"]);
    assert!(
        project.path("shared/results/.gitignore").exists()
            && !project.path("shared/.gitignore").exists()
    );
}

#[test]
fn stored_text_is_printed_only_for_the_same_findings_in_the_same_style() {
    let many = "missing\n".repeat(1000);
    let project = Project::new(&[("a.py", &many), ("b.py", "import os\ngone  # one\n")]);
    let same_as_fresh = |flags: &[&str]| {
        let fresh = project.check(&[flags, &["--no-cache"]].concat()).stdout;
        assert_eq!(project.check(flags).stdout, fresh);
    };
    same_as_fresh(&[]);
    assert!(project.path(".linter_cache/results/rendered").exists());
    same_as_fresh(&[]);
    project.write("b.py", "import os\ngone  # two\n");
    same_as_fresh(&[]);
    same_as_fresh(&["--preview"]);
    same_as_fresh(&["--unfixable", "F401"]);
}
