//! Configuration: discovery, extension, rule selection and levels.
