//! The calls that hold their thread until something else has happened.

use linter_plugin::facts::syntax::{find_expression, find_statement, last_name};
use linter_plugin::prelude::*;

use crate::bodies::{own_nodes, returns};
use crate::callees::{is_one_of, last_part};
use crate::usage::{contains, is_same};

/// How many functions of the project a call is followed through.
const MAX_CALLS: usize = 3;

const BLOCKING: &[&str] = &[
    "queue.Queue.get",
    "queue.Queue.put",
    "queue.Queue.join",
    "queue.SimpleQueue.get",
    "threading.Thread.join",
    "threading.Event.wait",
    "threading.Barrier.wait",
    "threading.Lock.acquire",
    "threading.Semaphore.acquire",
    "concurrent.futures.Future.result",
    "concurrent.futures.Future.exception",
    "concurrent.futures.Executor.shutdown",
    "subprocess.Popen.wait",
    "subprocess.Popen.communicate",
    "multiprocessing.process.BaseProcess.join",
    "multiprocessing.queues.Queue.get",
    "multiprocessing.queues.SimpleQueue.get",
    "multiprocessing.queues.JoinableQueue.join",
    "multiprocessing.synchronize.Event.wait",
    "multiprocessing.connection.Connection.recv",
    "multiprocessing.connection.Connection.recv_bytes",
    "multiprocessing.pool.Pool.apply",
    "multiprocessing.pool.Pool.map",
    "multiprocessing.pool.Pool.starmap",
    "multiprocessing.pool.Pool.join",
    "multiprocessing.pool.ApplyResult.get",
    "multiprocessing.pool.ApplyResult.wait",
    "http.client.HTTPConnection.request",
    "http.client.HTTPConnection.getresponse",
    "pathlib.Path.exists",
    "pathlib.Path.is_dir",
    "pathlib.Path.is_file",
    "pathlib.Path.mkdir",
    "pathlib.Path.open",
    "pathlib.Path.read_bytes",
    "pathlib.Path.read_text",
    "pathlib.Path.rename",
    "pathlib.Path.rmdir",
    "pathlib.Path.stat",
    "pathlib.Path.touch",
    "pathlib.Path.unlink",
    "pathlib.Path.write_bytes",
    "pathlib.Path.write_text",
];

/// Blocking methods that no other thread may call in this one's place.
const BOUND_TO_THREAD: &[&str] = &[
    "_thread.RLock.acquire",
    "threading.Condition.acquire",
    "threading.Condition.wait",
    "threading.Condition.wait_for",
];

/// Methods that tell whether a call would wait.
const PROBES: &[&str] = &[
    "done", "empty", "full", "qsize", "poll", "ready", "is_alive", "is_set",
];

/// Blocking functions. Ruff's `ASYNC` rules report them where they stand in `async def` itself.
const FUNCTIONS: &[&str] = &[
    "builtins.input",
    "os.system",
    "subprocess.call",
    "subprocess.check_call",
    "subprocess.check_output",
    "subprocess.run",
    "time.sleep",
    "urllib.request.urlopen",
];

pub(super) struct Blocking<'db> {
    pub(super) callee: Function<'db>,
    /// Whether another thread can make the call instead.
    pub(super) can_move: bool,
    /// The call that waits, if the callee is a function of the project.
    pub(super) cause: Option<FileRange>,
}

impl<'db> Blocking<'db> {
    /// How `call`, which stands in `function` of the current module, blocks.
    pub(super) fn of(
        context: &Context<'db>,
        function: &ast::StmtFunctionDef,
        call: &ast::ExprCall,
    ) -> Option<Self> {
        Caller {
            facts: context.facts(),
            module: context.module(),
            function,
            depth: 0,
        }
        .call(call)
    }
}

/// A function whose calls are judged.
struct Caller<'ast, 'db> {
    facts: linter_plugin::facts::Facts<'db>,
    module: Module<'db>,
    function: &'ast ast::StmtFunctionDef,
    depth: usize,
}

impl<'db> Caller<'_, 'db> {
    fn call(&self, call: &ast::ExprCall) -> Option<Blocking<'db>> {
        let callees = self.module.type_of(&*call.func).alternatives();
        let found: Option<Vec<_>> = callees
            .iter()
            .map(|callee| self.callee(call, callee.as_function()?))
            .collect();
        found?.into_iter().next()
    }

    fn callee(&self, call: &ast::ExprCall, callee: Function<'db>) -> Option<Blocking<'db>> {
        let is_among = |names: &[&str]| {
            names
                .iter()
                .any(|name| last_part(name) == callee.name() && callee.is(name))
        };
        let can_move = !is_among(BOUND_TO_THREAD);
        let direct = Blocking {
            callee,
            can_move,
            cause: None,
        };
        if !can_move || is_among(BLOCKING) {
            return (!is_told_not_to_wait(call, callee)
                && !cannot_wait(self.module, self.function, call, callee))
            .then_some(direct);
        }
        if self.facts.waits_for_network(callee) || (self.depth > 0 && is_among(FUNCTIONS)) {
            return Some(direct);
        }
        let is_followed = self.depth < MAX_CALLS
            && callee.module().is_first_party()
            && !callee.is_async()
            && !callee.is_generator()
            && callee.is_plain();
        let syntax = is_followed.then(|| callee.syntax())?;
        let inner = Caller {
            module: callee.module(),
            function: &syntax,
            depth: self.depth + 1,
            ..*self
        };
        let (range, cause) = inner.on_every_path(&syntax.body)?;
        Some(Blocking {
            callee,
            can_move: cause.can_move,
            cause: Some(FileRange::new(inner.module.file(), range)),
        })
    }

    /// A call that blocks before `body` can return.
    fn on_every_path(&self, body: &[Stmt]) -> Option<(TextRange, Blocking<'db>)> {
        for statement in body {
            let found = match statement {
                Stmt::If(branch) => {
                    let clauses = &branch.elif_else_clauses;
                    let others_block = || {
                        clauses.last().is_some_and(|last| last.test.is_none())
                            && clauses
                                .iter()
                                .all(|clause| self.on_every_path(&clause.body).is_some())
                    };
                    self.on_every_path(&branch.body).filter(|_| others_block())
                }
                Stmt::Try(attempt) => self.on_every_path(&attempt.body),
                Stmt::With(block) => self.on_every_path(&block.body),
                Stmt::For(each) if self.is_counted(&each.iter) => self.on_every_path(&each.body),
                Stmt::While(forever) if ast::helpers::is_const_true(&forever.test) => {
                    self.on_every_path(&forever.body)
                }
                Stmt::Expr(_) | Stmt::Assign(_) | Stmt::AnnAssign(_) | Stmt::Return(_) => {
                    self.in_statement(statement)
                }
                _ => None,
            };
            if found.is_some() || !returns(std::slice::from_ref(statement)).is_empty() {
                return found;
            }
        }
        None
    }

    fn in_statement(&self, statement: &Stmt) -> Option<(TextRange, Blocking<'db>)> {
        let nodes = own_nodes(std::slice::from_ref(statement)).into_iter();
        let certain = nodes.take_while(|node| {
            !node.is_expr_if() && !node.is_expr_bool_op() && !node.is_expr_generator()
        });
        certain
            .filter_map(AnyNodeRef::expr_call)
            .find_map(|call| Some((call.range(), self.call(call)?)))
    }

    /// Whether `source` is `range(3)` or the like, so that its loop runs.
    fn is_counted(&self, source: &Expr) -> bool {
        source.as_call_expr().is_some_and(|call| {
            is_one_of(self.module, &call.func, &["builtins.range"])
                && matches!(&*call.arguments.args, [count] if matches!(self.module.type_of(count).as_literal(), Some(Literal::Int(1..))))
        })
    }
}

/// Whether it has `block=False`, `timeout=0` or the like.
fn is_told_not_to_wait(call: &ast::ExprCall, callee: Function<'_>) -> bool {
    let syntax = callee.syntax();
    let mut parameters = syntax
        .parameters
        .iter_non_variadic_params()
        .skip(1)
        .enumerate();
    parameters.any(|(position, parameter)| {
        let name = parameter.name().as_str();
        matches!(name, "block" | "blocking" | "wait" | "timeout")
            && match call.arguments.find_argument_value(name, position) {
                Some(Expr::BooleanLiteral(it)) => !it.value,
                Some(Expr::NumberLiteral(it)) => {
                    it.value == ast::Number::Int(ast::Int::ZERO)
                        || it.value == ast::Number::Float(0.0)
                }
                _ => false,
            }
    })
}

/// Whether the function has asked the object if it is ready or has awaited its end, or it is a queue
/// that is never full.
fn cannot_wait(
    module: Module<'_>,
    function: &ast::StmtFunctionDef,
    call: &ast::ExprCall,
    callee: Function<'_>,
) -> bool {
    let Expr::Attribute(ast::ExprAttribute {
        value: receiver, ..
    }) = &*call.func
    else {
        return false;
    };
    let is_receiver = |expr: &Expr| is_same(expr, receiver);
    let is_future = callee.class().is_some_and(|it| it.name() == "Future");
    let shows_readiness = |expr: &Expr| match expr {
        _ if expr.end() > call.start() => false,
        Expr::Attribute(it) => PROBES.contains(&it.attr.as_str()) && is_receiver(&it.value),
        Expr::Await(it) => is_future && contains(&it.value, receiver),
        _ => false,
    };
    let has_no_limit = || {
        let definitions = module.definitions(receiver);
        let is_bare_queue = |binding: &Binding<'_>| {
            binding
                .value()
                .is_some_and(|it| it.as_call_expr().is_some_and(|it| it.arguments.is_empty()))
        };
        !definitions.is_empty() && definitions.iter().all(is_bare_queue)
    };
    ast::helpers::any_over_body(&function.body, shows_readiness)
        || (is_future && has_finished(module, function, call, receiver))
        || (callee.name() == "put" && has_no_limit())
}

/// Whether the function has settled `future` before `call`, or has waited for futures in a batch.
fn has_finished(
    module: Module<'_>,
    function: &ast::StmtFunctionDef,
    call: &ast::ExprCall,
    future: &Expr,
) -> bool {
    const WAITS: &[&str] = &[
        "concurrent.futures.wait",
        "concurrent.futures.as_completed",
        "asyncio.wrap_future",
    ];
    let start = module
        .paths()
        .ancestors(call.range())
        .into_iter()
        .take_while(|node| !node.is_statement())
        .last()
        .map_or(call.range(), |whole| whole.range());
    let waits = find_expression(&function.body, |expr| {
        let settles = expr
            .as_attribute_expr()
            .is_some_and(|method| match last_name(expr) {
                Some("set_result" | "set_exception" | "result" | "exception") => {
                    is_same(&method.value, future)
                }
                Some("shutdown") => true,
                _ => false,
            });
        // A comprehension names its source after its item.
        ((settles && expr.end() < call.start())
            || (expr.start() < start.end() && is_one_of(module, expr, WAITS)))
        .then_some(())
    });
    // Leaving `with ThreadPoolExecutor()` waits for all its futures.
    let leaves_executor = find_statement(&function.body, |statement| {
        let block = statement
            .as_with_stmt()
            .filter(|block| block.end() < call.start())?;
        block.items.iter().find(|item| {
            module
                .type_of(&item.context_expr)
                .is_instance_of("concurrent.futures.Executor")
        })
    });
    waits.is_some() || leaves_executor.is_some()
}
