//! Whose annotations are evaluated, as the guards of the TC rules see it.

use crate::project::{Judged, Project};

/// Runs TC003 on `code`, which uses `Decimal` in annotations alone, beside `others`.
#[track_caller]
fn moving(code: &str, others: &[(&str, &str)]) -> Judged {
    let main = format!("from __future__ import annotations\nfrom decimal import Decimal\n{code}\n");
    Project::new(&[&[("main.py", main.as_str())], others].concat()).check("TC003")
}

const PLAIN: &str = "class Order:\n    total: Decimal";
const RECORD: &str = "import dataclasses\n@dataclasses.dataclass\nclass Order:\n    total: Decimal";
const FUNCTION: &str = "def pay(total: Decimal): ...";

#[test]
fn models_through_aliases_and_modules() {
    let others = [
        ("db/__init__.py", "from .base import *"),
        (
            "db/base.py",
            "import pydantic as p\nRoot = p.BaseModel\nclass Base(Root): ...\nclass Plain: ...",
        ),
    ];
    moving("from db import Base as B\nclass Order(B):\n    total: list['Decimal']", &others)
        .drops("`Order` is a model of pydantic through `Base`, so its annotations are evaluated (db/base.py:3)");
    moving(
        "from db import Plain\nclass Order(Plain):\n    total: Decimal",
        &others,
    )
    .keeps();
}

#[test]
fn a_model_does_not_evaluate_its_methods_or_private_attributes() {
    let model = |body| {
        moving(
            &format!("import pydantic, typing\nclass Order(pydantic.BaseModel):\n    {body}"),
            &[],
        )
    };
    model("def pay(self, total: Decimal): ...").keeps();
    model("_total: Decimal").keeps();
    model("total: typing.ClassVar[Decimal]").keeps();
    model("@pydantic.computed_field\n    @property\n    def total(self) -> Decimal: ...")
        .drops("pydantic");
    model("Decimal: Decimal").drops("pydantic");
}

#[test]
fn bases_that_calls_make_and_installed_bases() {
    let order = "from db import Base\nclass Order(Base):\n    total: Decimal";
    for (db, library) in [
        (
            "from sqlalchemy.orm import declarative_base\nBase = declarative_base()",
            "sqlalchemy",
        ),
        (
            "import flask_sqlalchemy\ndb = flask_sqlalchemy.SQLAlchemy()\nBase = db.Model",
            "flask_sqlalchemy",
        ),
        (
            "import msgspec\ndef make():\n    class B(msgspec.Struct): ...\n    return B\nBase = make()",
            "msgspec",
        ),
        ("from vendor import Base", "pydantic"),
    ] {
        let vendor = (
            "site-packages/vendor.py",
            "from pydantic import BaseModel\nclass Base(BaseModel): ...",
        );
        moving(order, &[("db.py", db), vendor]).drops(library);
    }
}

#[test]
fn own_bases_and_metaclasses() {
    let order = "from base import Base\nclass Order(Base):\n    total: Decimal";
    for base in [
        "class Base:\n    def __init_subclass__(cls): cls.fields = get_type_hints(cls)",
        "class Base:\n    def __init__(self): self.check()\n    def check(self): get_type_hints(type(self))",
        "class Base:\n    @classmethod\n    def load(cls): return get_type_hints(cls)",
        "class Meta(type):\n    def __new__(m, *a):\n        made = super().__new__(m, *a)\n        get_type_hints(made)\nclass Base(metaclass=Meta): ...",
        "class Meta(type):\n    def __new__(m, n, b, ns):\n        [eval(t) for t in ns.get('__annotations__', {}).values()]\nclass Base(metaclass=Meta): ...",
    ] {
        let base = format!("from typing import get_type_hints\n{base}");
        moving(order, &[("base.py", &base)])
            .drops("the program evaluates the annotations of `Order`");
    }
    let other =
        "import typing\nclass Base:\n    def load(self, other): typing.get_type_hints(other)";
    moving(order, &[("base.py", other)]).keeps();
}

#[test]
fn mixins_and_the_types_of_fields() {
    let using = |code| {
        format!("from pydantic import BaseModel\nfrom main import Order\nimport typing\n{code}")
    };
    moving(PLAIN, &[("m.py", &using("class M(Order, BaseModel): ..."))])
        .drops("which `M` inherits");
    for holder in [
        "class M(BaseModel):\n    orders: 'list[Order]'",
        "Orders = dict[str, Order]\nclass M(BaseModel):\n    orders: Orders | None",
        "class Mid(typing.TypedDict):\n    order: Order\nclass M(BaseModel):\n    mid: Mid",
    ] {
        moving(RECORD, &[("m.py", &using(holder))]).drops("reached from those of `M`");
        moving(PLAIN, &[("m.py", &using(holder))]).keeps();
    }
    moving(
        RECORD,
        &[(
            "m.py",
            &using("class M:\n    order: Order\ntyping.get_type_hints(M)"),
        )],
    )
    .keeps();
}

#[test]
fn classes_that_are_passed_to_libraries() {
    for (call, library) in [
        (
            "from pydantic import TypeAdapter as A\nA(list[main.Order])",
            "pydantic",
        ),
        (
            "import msgspec\nmsgspec.json.decode(b'', type=main.Order)",
            "msgspec",
        ),
        (
            "import cattrs\nc = cattrs.Converter()\ndef load(raw, kind): return c.structure(raw, kind)\nload({}, main.Order)",
            "cattrs",
        ),
        (
            "from cattrs.preconf.json import make_converter\nmake_converter().dumps(main.Order(1))",
            "cattrs",
        ),
        (
            "import fastapi\napp = fastapi.FastAPI()\n@app.get('/', response_model=main.Order)\ndef f(): ...",
            "fastapi",
        ),
        ("import fastapi\nfastapi.Depends(main.Order)", "fastapi"),
    ] {
        moving(RECORD, &[("use.py", &format!("import main\n{call}"))]).drops(library);
    }
    moving(
        RECORD,
        &[(
            "use.py",
            "import main, dataclasses\ndataclasses.asdict(main.Order(1))",
        )],
    )
    .keeps();
    moving(
        RECORD,
        &[(
            "use.py",
            "import pydantic\nclass Order: ...\npydantic.TypeAdapter(Order)",
        )],
    )
    .keeps();
}

#[test]
fn decorators_and_their_wrappers() {
    let pay = "from tools import tool\n@tool\ndef pay(total: Decimal): ...";
    for (tools, reader) in [
        (
            "from pydantic import validate_call\ntool = validate_call(validate_return=True)",
            "pydantic",
        ),
        (
            "import typer\ndef make(): return typer.Typer()\napp = make()\ntool = app.command()",
            "typer",
        ),
        (
            "import functools\n@functools.singledispatch\ndef show(x): ...\ntool = show.register",
            "singledispatch",
        ),
        (
            "from beartype import beartype\ndef tool(f): return beartype(f)",
            "beartype",
        ),
        (
            "import fastapi, functools\nr = fastapi.APIRouter()\ndef tool(f):\n    @functools.wraps(f)\n    def w(*a): ...\n    return r.post('/')(w)",
            "fastapi",
        ),
        (
            "import typing\ndef make(x):\n    def inner(f): typing.get_type_hints(f)\n    return inner\ntool = make(1)",
            "the program",
        ),
        (
            "import typing\nclass tool:\n    def __init__(self, f): self.f = f\n    def __call__(self): typing.get_type_hints(self.f)",
            "the program",
        ),
        (
            "import typing\nALL = {}\ndef tool(f): ALL[f.__name__] = f\ndef run(n): typing.get_type_hints(ALL[n])",
            "the program",
        ),
        ("from vendor import tool", "the program"),
    ] {
        let vendor = (
            "site-packages/vendor.py",
            "import inspect\ndef tool(f): inspect.signature(f, eval_str=True)",
        );
        moving(pay, &[("tools.py", tools), vendor]).drops(reader);
    }
    for tools in [
        "import inspect\ndef tool(f): return inspect.signature(f)",
        "import functools\n@functools.singledispatch\ndef show(x): ...\ntool = show.register(int)",
        "class App:\n    def get(self, path): return lambda f: f\ntool = App().get('/')",
    ] {
        moving(pay, &[("tools.py", tools)]).keeps();
    }
}

#[test]
fn functions_that_are_passed_on() {
    let user =
        |code| format!("import typing, pydantic, fastapi\nfrom main import pay as p\n{code}");
    moving(FUNCTION, &[("u.py", &user("pydantic.validate_call(p)"))]).drops("pydantic");
    moving(
        FUNCTION,
        &[("u.py", &user("for f in [p, len]: typing.get_type_hints(f)"))],
    )
    .drops("u.py:3");
    moving(
        FUNCTION,
        &[(
            "u.py",
            &user("def add(app: fastapi.FastAPI): app.add_api_route('/', p)"),
        )],
    )
    .drops("fastapi");
    moving(FUNCTION, &[("u.py", &user("typing.get_type_hints(p(1))"))]).keeps();
    moving(
        "def pay() -> Decimal: ...",
        &[("u.py", &user("fastapi.Depends(p)"))],
    )
    .keeps();
}

#[test]
fn constructors_that_a_container_resolves_in_turn() {
    let container = "import typing\nfrom main import Top\n\
        def make(cls): return cls(*[make(it) for it in typing.get_type_hints(cls.__init__).values()])\nmake(Top)";
    let classes = |method| {
        format!(
            "class Low:\n    def {method}(self, d: Decimal): ...\nclass Top:\n    def __init__(self, low: Low): ..."
        )
    };
    moving(&classes("__init__"), &[("di.py", container)])
        .drops("`Low.__init__`, reached from those of `Top.__init__`");
    moving(&classes("run"), &[("di.py", container)]).keeps();
}

#[test]
fn quoted_names_in_an_alias() {
    let alias = "import typing\nTotals: typing.TypeAlias = 'list[Decimal]'\n";
    moving(
        &format!("{alias}import pydantic\nclass M(pydantic.BaseModel):\n    t: Totals"),
        &[],
    )
    .drops("pydantic");
    moving(&format!("{alias}class M:\n    t: Totals"), &[]).keeps();
}

#[test]
fn the_teams_own_lists() {
    let check = |code: &str| {
        let main = format!(
            "from __future__ import annotations\nfrom decimal import Decimal\nfrom kit import *\n{code}"
        );
        let kit = "from vendor import Root, task, load, other\nclass Base(Root): ...\ndef job(f): return task(f)";
        let project = Project::new(&[("main.py", &main), ("kit.py", kit)]).configure(|project| {
            project.runtime_evaluated.base_classes = vec!["vendor.Root".to_owned()];
            project.runtime_evaluated.decorators = vec!["vendor.task".to_owned()];
            project.runtime_evaluated.functions = vec!["vendor.load".to_owned()];
        });
        project.check("TC003")
    };
    check("class A(Base):\n    x: Decimal").drops("the settings");
    check("@job\ndef f(x: Decimal): ...").drops("the settings");
    check("class A:\n    x: Decimal\nload(A)").drops("the settings");
    check("class A:\n    x: Decimal\nother(A)").keeps();
}

#[test]
fn instances_that_reach_reading_code() {
    let codec = (
        "codec.py",
        "import typing\ndef hints_of(it): return typing.get_type_hints(type(it))",
    );
    let dump = (
        "dump.py",
        "from codec import hints_of\ndef dump(it): hints_of(it)\ndef show(it): ...",
    );
    let user = |call| format!("import main\nfrom dump import dump, show\n{call}(main.Order())");
    moving(PLAIN, &[codec, dump, ("u.py", &user("dump"))]).drops("codec.py:2");
    moving(PLAIN, &[codec, dump, ("u.py", &user("show"))]).keeps();
}

#[test]
fn a_name_counts_as_what_defines_it() {
    let others = [
        ("pydantic/__init__.py", ""),
        ("pydantic/fields.py", "from dataclasses import dataclass"),
    ];
    moving(
        "from pydantic.fields import dataclass\n@dataclass\nclass A:\n    x: Decimal",
        &others,
    )
    .keeps();
}

#[test]
fn classes_that_fastapi_injects() {
    let route = |parameter| {
        format!(
            "from main import Order\nfrom fastapi import Depends, FastAPI\nimport typing\ndef get() -> Order: ...\n@FastAPI().get('/')\ndef f({parameter}): ..."
        )
    };
    moving(RECORD, &[("u.py", &route("order: Order"))]).drops("fastapi");
    moving(
        RECORD,
        &[("u.py", &route("order: typing.Annotated[Order, Depends()]"))],
    )
    .drops("fastapi");
    moving(RECORD, &[("u.py", &route("order: Order = Depends(get)"))]).keeps();
}

#[test]
fn packages_under_an_import_hook() {
    let hook =
        |name| format!("from beartype.claw import beartype_package\nbeartype_package('{name}')");
    moving(FUNCTION, &[("run.py", &hook("main"))]).drops("beartype");
    moving(FUNCTION, &[("run.py", &hook("other"))]).keeps();
}

#[test]
fn classes_that_are_reached_without_a_call() {
    let generic = "import pydantic\nfrom main import Order\nclass Orders(pydantic.RootModel[list[Order]]): ...";
    moving(RECORD, &[("u.py", generic)]).drops("pydantic");
    let base = "from typing import get_type_hints as hints\nclass Base: ...\n\
        def scan(): return [hints(it) for it in Base.__subclasses__()]\n\
        class Typed:\n    def __set_name__(self, owner, name): hints(owner)";
    moving(
        "import base\nclass A(base.Base):\n    x: Decimal",
        &[("base.py", base)],
    )
    .drops("base.py:3");
    moving(
        "import base\nclass A:\n    x: Decimal = base.Typed()",
        &[("base.py", base)],
    )
    .drops("base.py:5");
    moving(
        "import base\nclass A:\n    x: Decimal = base.Base()",
        &[("base.py", base)],
    )
    .keeps();
}

#[test]
fn cycles_end() {
    let other = "from main import A\nclass B(A): ...\ndef f(x): return g(x)\ndef g(x): return f(x)\nf(A)\nX = [Y]\nY = [X, A]";
    moving(
        "from other import B\nclass A(B):\n    x: Decimal\n    y: A",
        &[("other.py", other)],
    )
    .keeps();
}
