# Serial, since one run shares its types and its cache between the files.
- id: linter
  name: linter
  description: Check Python files. pre-commit builds the linter, which takes Rust and some minutes.
  entry: linter check --force-exclude
  language: python
  types_or: [python, pyi, jupyter]
  require_serial: true
  minimum_pre_commit_version: "2.9.2"

- id: linter-system
  name: linter
  description: Check Python files with the linter that is on the PATH.
  entry: linter check --force-exclude
  language: system
  types_or: [python, pyi, jupyter]
  require_serial: true
  minimum_pre_commit_version: "2.9.2"
