//! Counts the analyses of a sentence, and reads features off the first.
//!
//! `cargo run --example parse -- english "The dog sleeps."`

use gpsg::{Grammar, Parser};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut arguments = std::env::args().skip(1);
    let name = arguments.next().unwrap_or_else(|| "tiny".to_owned());
    let sentence = arguments
        .next()
        .unwrap_or_else(|| "she sees the dog with a telescope".to_owned());

    let grammar = Grammar::bundled(&name).or_else(|_| Grammar::load(&name))?;
    let forest = Parser::new(&grammar).parse(&sentence)?;
    println!("analyses: {}", forest.count());
    forest
        .diagnostics()
        .iter()
        .for_each(|diagnostic| eprintln!("{diagnostic}"));

    if let Some(tree) = forest.trees().next().transpose()? {
        print!("{tree}");
        for (word, node) in tree.nodes().filter_map(|node| Some((node.word()?, node))) {
            println!("{word}: {:?}", node.features().collect::<Vec<_>>());
        }
    }
    Ok(())
}
