//! Built-in predicates, a file to a topic.
