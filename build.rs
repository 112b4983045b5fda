//! Rebuilds the crate when a bundled file changes.

fn main() {
    println!("cargo::rerun-if-changed=grammars");
    println!("cargo::rerun-if-changed=programs");
}
