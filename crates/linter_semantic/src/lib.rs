//! What is known about Python code: sources, names, types and project facts.
