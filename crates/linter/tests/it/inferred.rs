//! Types in code without annotations, and types in doubt, as the rules see them.

use crate::project::Project;

const RULES: &str = "TA201,TA305,TA501,TA503,TA605,TA609";

/// The lines that end in a comment with a code are reported, under that code, and no others.
#[track_caller]
fn reports_marked(files: &[(&str, &str)]) -> Project {
    reports_marked_of(RULES, files)
}

#[track_caller]
fn reports_marked_of(rules: &str, files: &[(&str, &str)]) -> Project {
    let project = Project::new(files);
    let mut marked = Vec::new();
    for (name, text) in files {
        for (number, line) in (1..).zip(text.lines()) {
            let code = line.split_once("  # TA").map(|(_, code)| code);
            marked.extend(code.map(|code| format!("{name}:{number} TA{code}")));
        }
    }
    let run = project.check(&["--select", rules, "--output-format", "json"]);
    let found = run.json();
    let found = found.as_array().unwrap().iter().map(|finding| {
        let name = finding["filename"]
            .as_str()
            .unwrap()
            .rsplit(['/', '\\'])
            .next()
            .unwrap();
        format!(
            "{name}:{} {}",
            finding["location"]["row"],
            finding["code"].as_str().unwrap()
        )
    });
    assert_eq!(found.collect::<Vec<_>>(), marked);
    project
}

#[test]
fn a_call_has_the_type_of_what_the_function_returns() {
    let library = r"
def key(name):
    if not name:
        return None
    return b'k'
def pair():
    return 1, b'k'
def numbers():
    yield b'1'
async def fetch():
    return b''
def forever(n):
    return forever(n - 1) if n else n
def placeholder():
    pass
TOKEN = pair()[1]
class Session:
    def __enter__(self):
        return self
    def __exit__(self, *error): ...
    async def close(self): ...
";
    let main = r"
import library
from library import TOKEN, Session, fetch, forever, key, numbers, pair, placeholder
async def run(unknown):
    found = key('a')
    if found is not None:
        print(found == 'k')  # TA201
        print(found.strip().split(b',')[0] == 'k')  # TA201
    count, data = pair()
    print(count == 1, data == b'k')
    print(data == 'k')  # TA201
    print([line == '1' for line in numbers()])  # TA201
    print(await fetch() == '')  # TA201
    print(TOKEN == '', library.TOKEN == b'')  # TA201
    print(forever(2) == '')
    with Session() as session:
        session.close()  # TA501
    print(sorted(numbers())[0] == '1')  # TA201
    print([line.strip() for line in numbers()].pop() == '1')  # TA201
    await placeholder()
    await pair()  # TA503
";
    reports_marked(&[("library.py", library), ("main.py", main)]);
}

#[test]
fn overrides_and_assignments_elsewhere_count() {
    let base = r"
class Reader:
    def __init__(self):
        self.end = self.mark()
        self.start = self.mark()
        self.seen = []
        self.shared = []
    def mark(self):
        return b'.'
    def read(self):
        return b'.'
    def run(self, fill):
        self.seen.append(self.mark())
        self.shared.append(self.mark())
        fill(self.shared)
        print(self.mark() == '.')  # TA201
        print(self.read() == '.')
        print(self.end == '.')  # TA201
        print(self.start == '.')
        print(self.seen[0] == '.')  # TA201
        print(self.shared[0] == '.')
";
    let other = r"
from base import Reader
class TextReader(Reader):
    def read(self):
        return '.'
Reader().start = '.'
";
    let project = reports_marked(&[("base.py", base), ("other.py", other)]);
    // The cache knows that the findings rest on what other files do not do.
    project.write("other.py", format!("{other}Reader().end = '.'\n"));
    assert_eq!(project.findings(&["--select", RULES]).len(), 2);
}

#[test]
fn a_parameter_has_the_type_of_its_slot_or_of_all_its_callers() {
    let main = r"
from collections.abc import Callable
class Base:
    def feed(self, data: bytes): ...
class Child(Base):
    def feed(self, chunk):
        return chunk == ''  # TA201
class Other(Base):
    def feed(self, mark, data):
        return mark == ''
def listen(handler: Callable[[int, bytes], object] | None): ...
def on_data(size, data):
    return data == ''  # TA201
def _private(size):
    return size == ''  # TA201
def _passed_on(size):
    return size == ''
def public(size):
    return size == ''
listen(on_data)
print(_private(1), _passed_on(1), public(1), [_passed_on])
";
    reports_marked(&[("main.py", main)]);
}

#[test]
fn a_finding_that_rests_on_a_caller_points_at_it() {
    let main = r"
def add(words: list[str], name=None):
    if name:
        words.extend(name)  # TA305
def add_either(words: list[str], name, many=False):
    if many:
        words.extend(name)
def add_tested(words: list[str], name):
    if isinstance(name, str):
        return
    words.extend(name)
def add_asked(words: list[str], name, is_one):
    if is_one(name):
        return
    words.extend(name)
def add_all(words: list[str], names):
    words.extend(names)
add_all([], ['web'])
add_all([], 'web')  # TA305
add([], 'web')
add_either([], 'web')
add_tested([], 'web')
add_asked([], 'web', bool)
";
    let run = reports_marked(&[("main.py", main)]).check(&["--select", RULES]);
    run.prints("`name` is passed a value of type `str` here");
}

#[test]
fn a_type_that_the_project_contradicts_is_unknown() {
    let main = r"
from dataclasses import dataclass
from typing import cast, no_type_check
import pytest
def trusted(size: int):
    return size == 'auto'  # TA201
def passed(size: int):
    return size == 'auto'
def defaulted(size: int = 'auto'):
    return size == 'auto'
@no_type_check
def unchecked(size: int):
    return size == 'auto'
@pytest.mark.parametrize('name, size', [('a', 1), pytest.param('b', 'auto')])
def test_size(name: str, size: int):
    return size == 'auto', name == 1  # TA201
def returned() -> int:
    return 'auto'  # type: ignore
def claimed() -> int:
    return cast(int, 'auto')
@dataclass
class Box:
    width: int
    height: int
    depth: int
def measure(box: Box, sizes: dict[str, int]):
    sizes['any'] = 'auto'
    for size in sizes.values():
        print(size == 'auto', sizes.get('a') == 'auto')
    print(sizes == 'auto')  # TA201
    print(returned() == 'auto', claimed() == 'auto')
    print(box.width == 'auto', box.height == 'auto')
    print(box.depth == 'auto')  # TA201
";
    let other = r"
from main import Box, passed, trusted
passed('auto')
trusted(1)
Box(1, 'auto', 1).width = 'auto'
";
    reports_marked(&[("main.py", main), ("other.py", other)]);
}

#[test]
fn a_contradiction_counts_through_callers_and_overrides() {
    let main = r"
class Kind:
    RUN = 'run'
class Base:
    def find(self, kind: Kind): ...
    def run(self):
        self.find(Kind.RUN)
class Store(Base):
    def find(self, kind: Kind):
        return kind == Kind.RUN
def inner(size: int):
    return size == 'auto'
def outer(size: int):
    return inner(size)
def last(size: int):
    return size == 'auto'
def untyped(size):
    return last(size)
def trusted(size: int):
    return size == 'auto'  # TA201
def relay(size: int):
    return trusted(size)
";
    let other =
        "from main import outer, relay, untyped\nouter('auto')\nuntyped('auto')\nrelay(1)\n";
    reports_marked(&[("main.py", main), ("other.py", other)]);
}

#[test]
fn a_type_that_ty_picks_for_want_of_better_is_unknown() {
    let main = r"
import os, urllib.parse
def parse(address=None):
    return urllib.parse.urlparse(address).scheme == 'file'
def known(address: bytes):
    return urllib.parse.urlparse(address).scheme == 'file'  # TA201
def names(paths):
    return 'main' in list(map(os.path.basename, paths))
def log(*parts: list[int], **options: dict[str, int]):
    return parts[0] == 'a', options['level'] == 'a'
def each(*parts: int, **options: int):
    return options['level'] == 'a'  # TA201
def tag(post, tag):
    post.tags = [tag]
    tags = [tag]
    print(post.tags.count())
    print(tags.count())  # TA804
class Graph:
    @staticmethod
    def link(start, end):
        return start, end
def _grow(graph):
    graph.link(1, 2)
    graph.link(1)  # TA804
_grow(Graph())
";
    reports_marked_of("TA201,TA202,TA804", &[("main.py", main)]);
}

#[test]
fn a_method_that_is_replaced_or_diverted_has_no_known_result() {
    let main = r"
import subprocess
from concurrent.futures import Future, ThreadPoolExecutor
class Reply: ...
class Client:
    def request(self) -> Reply:
        return Reply()
    def get(self) -> Reply:
        return self.request()
class Deferred(Client):
    def request(self):
        return Future()
def inner() -> tuple[int, int]:
    return None, None
def endless(size: int) -> int:
    return endless(size - 1)
print(endless(1) == '')  # TA201
def outer() -> tuple[int, int]:
    return inner()
async def run(pool: ThreadPoolExecutor, options):
    pool.submit = lambda job: job()
    await ThreadPoolExecutor().submit(print)
    await pool.shutdown()  # TA503
    await Deferred().get()
    print(outer() == (None, None))
    print(subprocess.Popen('ls', **options).communicate()[0] == b'')
";
    reports_marked(&[("main.py", main)]);
}

#[test]
fn an_attribute_behind_a_metaclass_is_unknown() {
    let main = r"
class Meta(type): ...
class Column: ...
class Row(metaclass=Meta):
    size = Column()
class Plain:
    size = Column()
class Factory(type):
    def __call__(cls):
        return cls.make()
class Ones(metaclass=Factory): ...
print(Row().size == 1, Ones() == 1)
print(Plain().size == 1)  # TA201
";
    reports_marked(&[("main.py", main)]);
}

#[test]
fn a_value_may_have_more_than_its_type_shows() {
    let heirs = r"
import argparse
from xml.etree.ElementTree import TreeBuilder
class Parser(argparse.ArgumentParser):
    def print_manual(self): print()
class Builder(TreeBuilder): ...
";
    let main = r"
import argparse, datetime, shlex, urllib.parse
from xml.etree.ElementTree import parse
import heirs
class Report:
    def __init__(self): self.rows = []
class FileReport(Report):
    def flush(self): print()
def run(parser: argparse.ArgumentParser, zone: datetime.tzinfo, path):
    parser.print_manual()
    parser.print_nothing()  # TA801
    zone.localize(path)
    urllib.parse.splitport(path)
    urllib.parse.urlopen(path)  # TA801
    parse(path).getroot().clone()
    if path:
        report = FileReport()
    else:
        report = Report()
    if path:
        report.flush()
    Report().flush()  # TA801
def rows(fetch, wanted):
    if wanted:
        groups = fetch()
    else:
        groups = list(range(3))
    for name, group in zip('abc', groups):
        if wanted:
            print(list(group))
def names(sources):
    for source in sources:
        if 'name' in source:
            print(source['name'])
names(['a.py'])
try:
    shlex.split(b'a b')
except AttributeError:
    pass
shlex.split(b'a')  # TA803
";
    reports_marked_of("TA8", &[("heirs.py", heirs), ("main.py", main)]);
}

#[test]
fn what_working_code_does_on_purpose_is_not_reported() {
    let main = r"
import logging
from collections.abc import Sequence
class Declared(type): ...
class Spawner(metaclass=Declared):
    def spawn(protocol: object, program: str, arguments: Sequence[str]) -> None: ...
def show(raw: bytes) -> None:
    logging.error('got %s', str(raw))
    print(str(raw))  # TA609
def run(spawner: Spawner, action):
    spawner.spawn(None, 'ls', ['-l'])
    status = 1
    if action:
        status = show(b'')
    return status or 0
def test_page(stub, parse, body: bytes, lines: list[str]):
    seen = []
    def trace(line):
        return seen.append(line)
    parse(str(body))
    ''.join(lines)
    body.strip()  # TA605
    run()  # TA804
    stub('show')
    show()
def glue(word: str, parts: list[str], invoke):
    import array
    from collections.abc import Callable
    add = parts.extend
    add(word)
    array.array('u', word)
    {{placeholder}}
    class Monitor:
        def __init__(self, callback: Callable[[], None]):
            self._callback = callback
        async def fire(self):
            await invoke(self._callback)
    async def reload() -> None: ...
    Monitor(reload)
";
    reports_marked_of(
        "TA104,TA305,TA409,TA502,TA605,TA609,TA804",
        &[("main.py", main)],
    );
}
