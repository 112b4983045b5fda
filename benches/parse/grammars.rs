//! Large grammars and their sentences, the same on every run.

use std::collections::BTreeSet;

use fastrand::Rng;

const PHRASES: usize = 400;
const TAGS: usize = 100;
const WORDS_A_TAG: usize = 10;

/// Small numbers are far likelier than large ones, as with the categories and words of real text.
fn skewed(rng: &mut Rng, below: usize) -> usize {
    ((below as f64 + 1.0).powf(rng.f64()) as usize - 1).min(below - 1)
}

/// Flat, overlapping rules, as one reads off a treebank. Symbols from `PHRASES` on are tags.
pub struct Treebank(Vec<Vec<Vec<usize>>>);

impl Treebank {
    pub fn new(size: usize) -> Self {
        let mut rng = Rng::with_seed(1);
        let mut rules: BTreeSet<(usize, Vec<usize>)> = (0..PHRASES)
            .map(|phrase| (phrase, vec![PHRASES + phrase % TAGS]))
            .collect();
        while rules.len() < size {
            let (mother, length) = (skewed(&mut rng, PHRASES), rng.usize(2..7));
            let daughter = |_| {
                if rng.u8(..10) < 3 {
                    skewed(&mut rng, PHRASES)
                } else {
                    PHRASES + rng.usize(..TAGS)
                }
            };
            rules.insert((mother, (0..length).map(daughter).collect()));
        }
        let mut by_mother = vec![Vec::new(); PHRASES];
        rules
            .into_iter()
            .for_each(|(mother, daughters)| by_mother[mother].push(daughters));
        Treebank(by_mother)
    }

    pub fn text(&self) -> String {
        let rules = self.0.iter().enumerate().flat_map(|(mother, rules)| {
            rules.iter().map(move |daughters| {
                format!(
                    "X{mother} ->{}\n",
                    daughters
                        .iter()
                        .map(|it| format!(" X{it}"))
                        .collect::<String>()
                )
            })
        });
        // Each word has two tags.
        let words = (0..TAGS * WORDS_A_TAG).flat_map(|word| {
            [word / WORDS_A_TAG, word % TAGS]
                .map(|tag| format!("X{} -> 'w{word}'\n", PHRASES + tag))
        });
        rules.chain(words).collect()
    }

    /// Of 10 to 25 words.
    pub fn sentences(&self, count: usize) -> String {
        let mut rng = Rng::with_seed(2);
        let attempts = std::iter::repeat_with(|| {
            let (mut open, mut words) = (vec![0], Vec::new());
            while let Some(symbol) = open.pop().filter(|_| words.len() + open.len() <= 25) {
                match self.0.get(symbol) {
                    Some(rules) => open.extend(rules[rng.usize(..rules.len())].iter().rev()),
                    None => words.push(format!(
                        "w{}",
                        (symbol - PHRASES) * WORDS_A_TAG + rng.usize(..WORDS_A_TAG)
                    )),
                }
            }
            (open.is_empty() && (10..25).contains(&words.len())).then(|| words.join(" ") + "\n")
        });
        attempts.flatten().take(count).collect()
    }
}

/// A grammar that builds a meaning of its words, so that new sentences keep giving new categories.
pub fn agreement(words: usize) -> String {
    let rules = "S[SEM=[ARG=?a, PRED=?p]] -> NP[NUM=?n, SEM=?a] VP[NUM=?n, SEM=?p]
        VP[NUM=?n, SEM=[REL=?v, ARG=?a]] -> V[NUM=?n, SEM=?v] NP[SEM=?a]
        VP[NUM=?n, SEM=[HEAD=?h, MOD=?m]] -> VP[NUM=?n, SEM=?h] PP[SEM=?m]
        NP[NUM=?n, SEM=?s] -> 'the' N[NUM=?n, SEM=?s]
        NP[NUM=?n, SEM=[HEAD=?h, MOD=?m]] -> NP[NUM=?n, SEM=?h] PP[SEM=?m]
        PP[SEM=?s] -> 'with' NP[SEM=?s]\n";
    let entries = (0..words).map(|word| {
        format!(
            "{}[NUM={}, SEM=s{word}] -> 'w{word}'\n",
            ["N", "V"][word % 2],
            ["sg", "pl"][word / 2 % 2]
        )
    });
    std::iter::once(rules.to_owned()).chain(entries).collect()
}

pub fn agreeing_sentences(words: usize, count: usize) -> String {
    let mut rng = Rng::with_seed(3);
    let sentence = |_| {
        let [a, b, c, d, e] = [0, 1, 0, 2, 0].map(|kind| 4 * rng.usize(..words / 4) + kind);
        format!("the w{a} w{b} the w{c} with the w{d} with the w{e}\n")
    };
    (0..count).map(sentence).collect()
}
