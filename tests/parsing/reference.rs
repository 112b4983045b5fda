//! The specification of both parsers. It builds whole trees, one by one, and packs and forgets
//! nothing. LP statements and leftover variables are looked at only when a tree is finished.

use std::collections::BTreeMap;

use crate::random_grammar::{AGR, CAT, FEATURES, Grammar, Pattern, Rule, SLASH, VALUES, Value};
use crate::reference_rules::{canonical, closure};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Cell {
    Free,
    Link(usize),
    Atom(&'static str),
    Category([usize; 6]),
}

type Bindings = BTreeMap<usize, usize>;

#[derive(Clone, Default, PartialEq)]
struct Store(Vec<Cell>);

impl Store {
    fn find(&self, cell: usize) -> usize {
        if let Cell::Link(next) = self.0[cell] {
            self.find(next)
        } else {
            cell
        }
    }

    fn get(&self, cell: usize) -> Cell {
        self.0[self.find(cell)]
    }

    fn add(&mut self, cell: Cell) -> usize {
        self.0.push(cell);
        self.0.len() - 1
    }

    fn value(&self, category: usize, feature: usize) -> usize {
        let Cell::Category(values) = self.get(category) else {
            panic!("not a category")
        };
        values[feature]
    }

    fn categories(&self) -> Vec<usize> {
        (0..self.0.len())
            .filter(|&cell| matches!(self.0[cell], Cell::Category(_)))
            .collect()
    }

    fn build(&mut self, pattern: &Pattern, bindings: &mut Bindings) -> Option<usize> {
        let mut values = [0; 6];
        for (feature, value) in values.iter_mut().enumerate() {
            *value = match pattern.features.get(&feature) {
                None => self.add(Cell::Free),
                Some(Value::Atom(atom)) => self.add(Cell::Atom(atom)),
                Some(Value::Variable(variable)) => *bindings
                    .entry(*variable)
                    .or_insert_with(|| self.add(Cell::Free)),
                Some(Value::Category(inner)) => self.build(inner, bindings)?,
            };
        }
        let category = self.add(Cell::Category(values));
        self.unify(
            pattern
                .tag
                .map_or(category, |tag| *bindings.entry(tag).or_insert(category)),
            category,
        )?;
        Some(category)
    }

    fn unify(&mut self, a: usize, b: usize) -> Option<()> {
        let (a, b) = (self.find(a), self.find(b));
        match (self.0[a], self.0[b]) {
            (x, y) if a == b || (x == y && x != Cell::Free) => {}
            (Cell::Free, _) => self.0[a] = Cell::Link(b),
            (_, Cell::Free) => self.0[b] = Cell::Link(a),
            (Cell::Category(x), Cell::Category(y)) => {
                self.0[a] = Cell::Link(b);
                (0..6).try_for_each(|feature| self.unify(x[feature], y[feature]))?;
            }
            _ => return None,
        }
        Some(())
    }

    fn unify_all(&mut self, cells: &[usize]) -> Option<()> {
        cells
            .windows(2)
            .try_for_each(|pair| self.unify(pair[0], pair[1]))
    }

    fn attempt(&mut self, cells: &[usize]) -> bool {
        let mut copy = self.clone();
        copy.unify_all(cells).map(|()| *self = copy).is_some()
    }

    fn undefine(&mut self, cell: usize) -> Option<()> {
        let undefined = self.add(Cell::Atom("~"));
        self.unify(cell, undefined)
    }

    /// Whether it does, or else an open variable on which that depends.
    fn extends(
        &self,
        cell: usize,
        pattern: &Pattern,
        bindings: &mut Bindings,
    ) -> Result<bool, usize> {
        let mut outcome = Ok(true);
        for (&feature, wanted) in &pattern.features {
            let value = self.find(self.value(cell, feature));
            let part = match (wanted, self.0[value]) {
                (Value::Variable(variable), found) => {
                    match *bindings.entry(*variable).or_insert(value) {
                        earlier if earlier == value => Ok(true),
                        _ if found == Cell::Free => Err(value),
                        earlier if self.0[earlier] == Cell::Free => Err(earlier),
                        earlier => Ok(self.0[earlier] == found),
                    }
                }
                (_, Cell::Free) => Err(value),
                (Value::Category(inner), Cell::Category(_)) => self.extends(value, inner, bindings),
                (wanted, found) => {
                    Ok(matches!((wanted, found), (Value::Atom(a), Cell::Atom(b)) if *a == b))
                }
            };
            if part == Ok(false) {
                return part;
            }
            outcome = outcome.and(part);
        }
        outcome
    }

    fn show(&self, cell: usize, depth: usize) -> Option<String> {
        let features = (0..6).map(|feature| match self.get(self.value(cell, feature)) {
            Cell::Atom(atom) => Some(format!("{}={atom} ", FEATURES[feature])),
            Cell::Category(_) => Some(format!(
                "{}={} ",
                FEATURES[feature],
                self.show(self.value(cell, feature), depth.checked_sub(1)?)?
            )),
            _ => Some(String::new()),
        });
        Some(format!("[{}]", features.collect::<Option<String>>()?))
    }
}

#[derive(Clone)]
struct Tree {
    store: Store,
    /// Each category with its number of children, mothers last.
    nodes: Vec<(usize, usize)>,
    /// Sisters, the earlier first.
    pairs: Vec<(usize, usize)>,
    /// The entries, rules and daughters chosen.
    analysis: String,
}

impl Tree {
    fn root(&self) -> usize {
        self.nodes.last().unwrap().0
    }
}

pub struct Reference<'a> {
    grammar: &'a Grammar,
    rules: Vec<Rule>,
    lps: Vec<[Pattern; 2]>,
    /// `None` where there are too many trees, or no end to them.
    trees: BTreeMap<Vec<&'static str>, Option<Vec<Tree>>>,
}

impl<'a> Reference<'a> {
    pub fn new(grammar: &'a Grammar, longest_rule: usize) -> Self {
        let mut lps = grammar.lps.clone();
        while let Some(new) = lps
            .iter()
            .flat_map(|ab| lps.iter().map(move |cd| (ab, cd)))
            .find_map(|([a, b], [c, d])| {
                let pair = [a.clone(), d.clone()];
                (c.features
                    .iter()
                    .all(|(feature, value)| b.features.get(feature) == Some(value))
                    && !lps.contains(&pair))
                .then_some(pair)
            })
        {
            lps.push(new);
        }
        Reference {
            grammar,
            rules: closure(grammar, longest_rule),
            lps,
            trees: BTreeMap::new(),
        }
    }

    /// Each analysis with its final features, sorted. `None` if there are too many to build.
    pub fn analyses(&mut self, sentence: &[&'static str]) -> Option<Vec<String>> {
        let mut analyses: Vec<String> = self
            .trees(sentence)?
            .into_iter()
            .filter_map(|tree| self.whole(tree))
            .collect();
        analyses.sort();
        Some(analyses)
    }

    fn fcrs(&self, store: &mut Store) -> Option<()> {
        for category in store.categories() {
            for [condition, consequence] in &self.grammar.fcrs {
                let mut bindings = Bindings::new();
                if store.extends(category, condition, &mut bindings) == Ok(true)
                    && store.extends(category, consequence, &mut bindings.clone()) != Ok(true)
                {
                    let wanted = store.build(consequence, &mut bindings)?;
                    store.unify(wanted, category)?;
                    return self.fcrs(store);
                }
            }
        }
        Some(())
    }

    fn word(&self, word: &str, entry: &Pattern) -> Option<Tree> {
        let entry = canonical(
            Rule {
                mother: entry.clone(),
                daughters: Vec::new(),
                ordered: false,
            },
            &self.grammar.foot,
        )
        .mother;
        let mut store = Store::default();
        let root = store.build(&entry, &mut Bindings::new())?;
        self.fcrs(&mut store)?;
        for &feature in &self.grammar.foot {
            if !entry.features.contains_key(&feature)
                && store.get(store.value(root, feature)) == Cell::Free
            {
                store.undefine(store.value(root, feature))?;
            }
        }
        self.fcrs(&mut store)?;
        Some(Tree {
            store,
            nodes: vec![(root, 0)],
            pairs: Vec::new(),
            analysis: format!("{word}{entry:?}"),
        })
    }

    fn trees(&mut self, words: &[&'static str]) -> Option<Vec<Tree>> {
        if let Some(known) = self.trees.get(words) {
            return known.clone();
        }
        let entries = self
            .grammar
            .words
            .iter()
            .filter(|(word, _)| [*word] == words);
        let lexical: Vec<Tree> = entries
            .filter_map(|(word, entry)| self.word(word, entry))
            .collect();
        // A tree can stand on one over the same words, so they are built in rounds.
        self.trees.insert(words.to_vec(), Some(Vec::new()));
        for _ in 0..6 {
            let mut found = lexical.clone();
            let complete = (0..self.rules.len())
                .try_for_each(|rule| self.extend(rule, words, &mut Vec::new(), &mut found));
            found.sort_by(|a, b| a.analysis.cmp(&b.analysis));
            found.dedup_by(|a, b| a.analysis == b.analysis);
            if complete.is_none() {
                break;
            } else if self
                .trees
                .insert(words.to_vec(), Some(found.clone()))
                .flatten()?
                .len()
                == found.len()
            {
                return Some(found);
            }
        }
        self.trees.insert(words.to_vec(), None);
        None
    }

    /// Tries every way to fill more daughters with the remaining words.
    fn extend(
        &mut self,
        number: usize,
        words: &[&'static str],
        filled: &mut Vec<(usize, Tree)>,
        found: &mut Vec<Tree>,
    ) -> Option<()> {
        let rule = self.rules[number].clone();
        let is_used = |index: usize, filled: &[(usize, Tree)]| {
            filled.iter().any(|(other, _)| *other == index)
        };
        let missing: Vec<usize> = (0..rule.daughters.len())
            .filter(|&index| !rule.daughters[index].starred && !is_used(index, filled))
            .collect();
        if words.is_empty() && missing.is_empty() {
            found.extend(self.local_tree(number, filled));
        }
        let is_word = |index: &&usize| {
            matches!(
                rule.daughters[**index].features[&CAT],
                Value::Atom("A" | "B")
            )
        };
        if found.len() > 300 || filled.len() > 9 {
            return None;
        } else if missing.iter().filter(is_word).count() > words.len() {
            return Some(());
        }
        for (index, daughter) in rule.daughters.iter().enumerate() {
            let is_in_order = filled.last().is_none_or(|(last, _)| *last <= index)
                && missing.first().is_none_or(|&first| first >= index);
            let is_twin = |other: &usize| *other < index && rule.daughters[*other] == *daughter;
            if !(daughter.starred || missing.contains(&index))
                || (rule.ordered && !is_in_order)
                || (!rule.ordered && missing.iter().any(is_twin))
            {
                continue;
            }
            for length in 0..=words.len() {
                for tree in self.trees(&words[..length])? {
                    if Cell::Atom(if let Value::Atom(name) = daughter.features[&CAT] {
                        name
                    } else {
                        ""
                    }) == tree.store.get(tree.store.value(tree.root(), CAT))
                    {
                        filled.push((index, tree));
                        self.extend(number, &words[length..], filled, found)?;
                        filled.pop();
                    }
                }
            }
        }
        Some(())
    }

    fn local_tree(&self, number: usize, filled: &[(usize, Tree)]) -> Option<Tree> {
        let rule = &self.rules[number];
        let mut tree = Tree {
            store: Store::default(),
            nodes: Vec::new(),
            pairs: Vec::new(),
            analysis: format!("({number}"),
        };
        let (mut bindings, mut daughters) = (Bindings::new(), Vec::new());
        for (index, subtree) in filled {
            let (base, written) = (tree.store.0.len(), &rule.daughters[*index]);
            tree.store
                .0
                .extend(subtree.store.0.iter().map(|cell| match *cell {
                    Cell::Link(next) => Cell::Link(next + base),
                    Cell::Category(values) => Cell::Category(values.map(|value| value + base)),
                    other => other,
                }));
            tree.nodes.extend(
                subtree
                    .nodes
                    .iter()
                    .map(|&(cell, children)| (cell + base, children)),
            );
            tree.pairs
                .extend(subtree.pairs.iter().map(|&(a, b)| (a + base, b + base)));
            tree.pairs.extend(
                daughters
                    .iter()
                    .map(|&(earlier, _)| (earlier, subtree.root() + base)),
            );
            let first_alike = rule.daughters.iter().position(|other| {
                Pattern {
                    starred: written.starred,
                    ..other.clone()
                } == *written
            })?;
            tree.analysis += &format!(" {first_alike}:{}", subtree.analysis);
            let wanted = tree.store.build(written, &mut bindings)?;
            tree.store.unify(wanted, subtree.root() + base)?;
            daughters.push((subtree.root() + base, written));
        }
        let mother = tree.store.build(&rule.mother, &mut bindings)?;
        self.principles(&mut tree.store, (mother, &rule.mother), &daughters)?;
        tree.store.show(mother, 8)?;
        tree.nodes.push((mother, filled.len()));
        tree.analysis.push(')');
        Some(tree)
    }

    fn principles(
        &self,
        store: &mut Store,
        (mother, written): (usize, &Pattern),
        daughters: &[(usize, &Pattern)],
    ) -> Option<()> {
        let defined = |store: &Store, members: &[usize], feature| -> Vec<usize> {
            members
                .iter()
                .map(|&member| store.value(member, feature))
                .filter(|&value| store.get(value) != Cell::Atom("~"))
                .collect()
        };
        let those = |test: &dyn Fn(usize, &Pattern) -> bool| -> Vec<usize> {
            daughters
                .iter()
                .filter(|(cell, it)| test(*cell, it))
                .map(|it| it.0)
                .collect()
        };
        self.fcrs(store)?;
        for &feature in &self.grammar.foot {
            let values = defined(
                store,
                &those(&|_, it| !it.features.contains_key(&feature)),
                feature,
            );
            if written.features.contains_key(&feature) {
                values.iter().try_for_each(|&value| store.undefine(value))?;
            } else if values.is_empty() {
                store.undefine(store.value(mother, feature))?;
            } else {
                store.unify_all(&[values, vec![store.value(mother, feature)]].concat())?;
            }
        }
        loop {
            let before = store.clone();
            self.fcrs(store)?;
            let is_marked = |cell: usize, mark| {
                matches!(store.get(cell), Cell::Category(_))
                    && store.get(store.value(cell, AGR)) == Cell::Atom(mark)
            };
            let all = [&[(mother, written)], daughters].concat();
            let gaps = all
                .iter()
                .filter(|(_, it)| it.features.contains_key(&SLASH))
                .map(|&(cell, _)| store.value(cell, SLASH));
            let named: Vec<usize> = all
                .iter()
                .map(|it| it.0)
                .chain(gaps)
                .filter(|&cell| is_marked(cell, "one"))
                .collect();
            for group in [
                [vec![mother], those(&|cell, _| is_marked(cell, "+"))].concat(),
                named,
            ] {
                self.grammar
                    .agreement
                    .iter()
                    .try_for_each(|&feature| store.unify_all(&defined(store, &group, feature)))?;
            }
            self.fcrs(store)?;
            for &feature in &self.grammar.head {
                let own = store.value(mother, feature);
                let heads: Vec<usize> = those(&|_, it| it.head)
                    .into_iter()
                    .map(|head| store.value(head, feature))
                    .collect();
                if store.attempt(&[&heads[..], &[own]].concat()) {
                } else if store.get(own) == Cell::Free {
                    store.undefine(own)?;
                } else {
                    heads
                        .into_iter()
                        .for_each(|head| _ = store.attempt(&[head, own]));
                }
            }
            if *store == before {
                return Some(());
            }
        }
    }

    fn whole(&self, mut tree: Tree) -> Option<String> {
        let (root, store) = (tree.root(), &mut tree.store);
        let start = store.build(&self.grammar.start, &mut Bindings::new())?;
        store.unify(start, root)?;
        for &feature in self
            .grammar
            .foot
            .iter()
            .filter(|feature| !self.grammar.start.features.contains_key(feature))
        {
            store.undefine(store.value(root, feature))?;
        }
        self.fcrs(store)?;
        let shown: Option<Vec<String>> = tree
            .nodes
            .iter()
            .map(|&(cell, children)| Some(format!("{}/{children}", store.show(cell, 8)?)))
            .collect();
        self.is_satisfiable(store, &tree.pairs)
            .then_some(shown?.join(" "))
    }

    fn is_satisfiable(&self, store: &mut Store, pairs: &[(usize, usize)]) -> bool {
        let both = |a: Result<bool, usize>, b: Result<bool, usize>| {
            if b == Ok(false) {
                b
            } else {
                a.and_then(|a| if a { b } else { Ok(false) })
            }
        };
        let categories = store.categories();
        let illegal = categories
            .iter()
            .flat_map(|&cell| self.grammar.fcrs.iter().map(move |fcr| (cell, fcr)))
            .map(|(cell, [a, b])| {
                let mut bindings = Bindings::new();
                let applies = store.extends(cell, a, &mut bindings);
                applies.and_then(|applies| {
                    if applies {
                        store.extends(cell, b, &mut bindings).map(|holds| !holds)
                    } else {
                        Ok(false)
                    }
                })
            });
        let misordered = pairs
            .iter()
            .flat_map(|pair| self.lps.iter().map(move |lp| (pair, lp)))
            .map(|(&(earlier, later), [a, b])| {
                both(
                    store.extends(earlier, b, &mut Bindings::new()),
                    store.extends(later, a, &mut Bindings::new()),
                )
            });
        let violations: Vec<Result<bool, usize>> = illegal.chain(misordered).collect();
        if violations.contains(&Ok(true)) {
            return false;
        }
        let Some(variable) = violations.iter().find_map(|violation| violation.err()) else {
            return true;
        };
        let feature = (0..6)
            .find(|&feature| {
                categories
                    .iter()
                    .any(|&cell| store.find(store.value(cell, feature)) == variable)
            })
            .unwrap();
        let undefined = (!self.grammar.total.contains(&feature)).then_some(&"~");
        let satisfiable = undefined.into_iter().chain(VALUES[feature]).any(|value| {
            store.0[variable] = Cell::Atom(value);
            self.is_satisfiable(store, pairs)
        });
        store.0[variable] = Cell::Free;
        satisfiable
    }
}
