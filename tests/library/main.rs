//! What the public API offers beyond parsing, generating and rewriting.

mod cancelling;
mod contents;
mod interrupting;
mod loading;
mod papers;

#[path = "../../examples/in_memory.rs"]
mod in_memory;

#[test]
fn the_example_finds_its_snapshot_unchanged() {
    in_memory::main().unwrap();
}
