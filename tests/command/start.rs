//! `--start`, which parses a category other than the grammar's.

use crate::Folder;

#[test]
fn both_engines_parse_the_category_that_is_asked_for() {
    let folder = Folder::new();
    for engine in ["datalog", "procedural"] {
        let arguments = [
            "parse", "tiny", "--count", "--engine", engine, "--start", "NP[sg]",
        ];
        folder
            .pipe(&arguments, "the dog\nthe dogs\nshe sleeps\n")
            .prints(1, "1: the dog\n0: the dogs\n0: she sleeps\n");
    }
}

#[test]
fn explain_and_test_take_it_too() {
    let folder = Folder::new();
    folder.write("np.suite", "a dog\n*a dogs\n*she sleeps\n");
    folder
        .run(&["test", "tiny", "np.suite", "--start", "NP"])
        .prints(0, "3 passed, 0 failed\n");
    let explained = folder.run(&["explain", "tiny", "a dogs", "--start", "NP"]);
    assert!(
        explained.code == 1 && explained.out.contains("NUM"),
        "{explained:?}"
    );
}

#[test]
fn a_name_that_the_grammar_lacks_is_refused() {
    Folder::new()
        .run(&["parse", "tiny", "a dog", "--start", "Np"])
        .says(2, "did you mean `NP`?");
}
