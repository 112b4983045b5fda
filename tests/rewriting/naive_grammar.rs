//! Random level grammars, and what it means for a tree to be one of theirs.

use fastrand::Rng;

use crate::naive::Tree;

struct Daughter {
    /// Names of nodes, or `word`.
    choices: Vec<&'static str>,
    least: usize,
    most: usize,
}

pub struct Grammar {
    start: Vec<&'static str>,
    productions: Vec<(&'static str, Vec<Daughter>)>,
}

const SYMBOLS: [&str; 6] = ["en:a", "en:b", "en:c", "en:a[k=1]", "word", "\"u\""];

fn is(tree: &Tree, symbol: &str) -> bool {
    match symbol {
        "word" => tree.level.is_empty(),
        "\"u\"" => tree.level.is_empty() && tree.name == "u",
        "en:a[k=1]" => is(tree, "en:a") && tree.features.get("k").is_some_and(|it| it == "1"),
        _ => symbol == format!("{}:{}", tree.level, tree.name),
    }
}

fn fits(daughters: &[Daughter], children: &[Tree]) -> bool {
    let Some((first, rest)) = daughters.split_first() else {
        return children.is_empty();
    };
    (first.least..=first.most.min(children.len())).any(|count| {
        let (taken, left) = children.split_at(count);
        taken
            .iter()
            .all(|child| first.choices.iter().any(|it| is(child, it)))
            && fits(rest, left)
    })
}

impl Grammar {
    pub fn random(rng: &mut Rng) -> Self {
        let daughter = |rng: &mut Rng| Daughter {
            choices: {
                let count = rng.usize(3..=6);
                rng.choose_multiple(SYMBOLS, count)
            },
            least: rng.usize(0..=1),
            most: if rng.bool() { 1 } else { usize::MAX },
        };
        let mut productions = Vec::new();
        for mother in SYMBOLS[..4].repeat(2) {
            productions.push((mother, (0..rng.usize(..3)).map(|_| daughter(rng)).collect()));
        }
        let starts = rng.usize(..3);
        Grammar {
            start: SYMBOLS[..starts].to_vec(),
            productions,
        }
    }

    pub fn has(&self, tree: &Tree) -> bool {
        let is_built = |node: &Tree| {
            let mut productions = self.productions.iter();
            node.level.is_empty()
                || productions
                    .any(|(mother, daughters)| is(node, mother) && fits(daughters, &node.children))
        };
        (self.start.is_empty() || self.start.iter().any(|it| is(tree, it)))
            && tree.nodes().iter().all(|(_, node)| is_built(node))
    }

    pub fn lines(&self) -> Vec<String> {
        let daughter = |it: &Daughter| match (it.choices.join(" | "), it.least, it.most) {
            (choices, 1, 1) => choices,
            (choices, 0, 1) => format!("({choices})"),
            (choices, 0, _) => format!("({choices})*"),
            (choices, ..) => format!("({choices})+"),
        };
        let mut lines: Vec<String> = self
            .start
            .iter()
            .map(|it| format!("start {it}.\n"))
            .collect();
        for (mother, daughters) in &self.productions {
            let daughters: Vec<String> = daughters.iter().map(daughter).collect();
            let arrow = if daughters.is_empty() { "" } else { " -> " };
            lines.push(format!(
                "production {mother}{arrow}{}.\n",
                daughters.join(", ")
            ));
        }
        lines
    }
}
