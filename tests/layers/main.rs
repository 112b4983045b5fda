//! Holds the source to the design in docs/architecture.md.

mod imports;

// The front ends are compiled once more here, outside the library, where the compiler lets them
// use only what `lib.rs` exports.
#[allow(dead_code)]
#[path = "../../src/cli/mod.rs"]
mod cli;
#[path = "../../src/lsp/mod.rs"]
mod lsp;
#[path = "../../src/workbench/mod.rs"]
mod workbench;

use imports::Modules;

/// From the bottom up. Front ends may use each other.
const LAYERS: [&[&str]; 7] = [
    &["base"],
    &["model"],
    &["engine"],
    &["notation"],
    &["api"],
    &["tools"],
    &["cli", "lsp", "workbench", "fuzzing"],
];

fn height(module: &str) -> usize {
    let folder = module.split("::").next().unwrap();
    let found = LAYERS.iter().position(|layer| layer.contains(&folder));
    found.unwrap_or_else(|| panic!("src/{folder} is in no layer"))
}

fn upward_imports(modules: &Modules) -> Vec<String> {
    let upward = modules
        .imports()
        .filter(|(from, to)| height(to) > height(from));
    upward
        .map(|(from, to)| format!("{from} imports {to}"))
        .collect()
}

#[test]
fn a_layer_imports_only_from_those_below_it() {
    assert_eq!(upward_imports(&Modules::read("src")), [""; 0]);
}

#[test]
fn no_files_import_each_other() {
    assert_eq!(Modules::read("src").knots(), Vec::<Vec<&str>>::new());
}

#[test]
fn the_two_parsers_share_no_chart_code() {
    let modules = Modules::read("src");
    let mut imports = modules
        .imports()
        .filter(|(from, _)| from.starts_with("engine::earley"))
        .peekable();
    assert!(imports.peek().is_some());
    for (from, to) in imports {
        let is_shared = ["engine::datalog", "engine::dotted"]
            .iter()
            .any(|chart| to.starts_with(chart));
        assert!(!is_shared, "{from} imports {to}");
    }
}

#[test]
fn faults_are_found_through_re_exports_groups_and_full_paths() {
    let modules = Modules::from_texts([
        ("", "pub use api::grammar::Grammar;"),
        ("api", "mod grammar; mod parser;\npub use parser::Parser;"),
        (
            "api::grammar",
            "use super::{Parser, parser::{self, Engine}};",
        ),
        (
            "api::parser",
            "fn new(grammar: &super::grammar::Grammar) {}",
        ),
        ("base", "// use crate::api::Parser;\nuse crate::Grammar;"),
    ]);
    assert_eq!(upward_imports(&modules), ["base imports api::grammar"]);
    assert_eq!(modules.knots(), [["api::grammar", "api::parser"]]);
}
