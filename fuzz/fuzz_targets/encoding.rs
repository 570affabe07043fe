//! Any bytes are refused, or are written back as they were.
#![no_main]

use linter_source::source::{encode, read_notebook, read_python, rewrite_cells};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    for bytes in [bytes, &[b"# coding: ", bytes].concat()] {
        if let Ok(text) = read_python(bytes)
            && let Ok(written) = encode(&text, bytes)
        {
            assert_eq!(written, bytes);
        }
    }
    if let Ok(notebook) = read_notebook(bytes) {
        assert!(rewrite_cells(bytes, &notebook).is_none_or(|written| written == bytes));
    }
});
