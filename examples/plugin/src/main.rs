#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    linter::run(vec![linter_typing::plugin(), acme_linter::plugin()])
}
