//! Translates a German sentence, and shows the first item of each level.
//!
//! `cargo run --example translate -- "Das Buch gefällt dem Kind."`

use gpsg::program::{Program, Runner};

fn main() -> Result<(), gpsg::Error> {
    let sentence = std::env::args()
        .nth(1)
        .unwrap_or_else(|| "Das Holz schwimmt.".to_owned());
    let program = Program::bundled("de-en")?;
    let translation = Runner::new(&program).run(&sentence)?;
    for level in translation.levels() {
        level
            .items
            .iter()
            .take(1)
            .for_each(|item| println!("{}: {item}", level.stage));
    }
    translation
        .diagnostics()
        .iter()
        .for_each(|diagnostic| eprintln!("{diagnostic}"));
    Ok(())
}
