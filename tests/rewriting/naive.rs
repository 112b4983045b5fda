//! The meaning of a rewrite system, read literally: every derivation, on plain trees. It shares no
//! code with the engine.

use std::collections::{BTreeMap, BTreeSet};

#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Tree {
    /// Empty for a word.
    pub level: &'static str,
    pub name: String,
    pub features: BTreeMap<String, String>,
    pub children: Vec<Tree>,
    /// Nodes with one number above 0 are one node of a DAG.
    pub share: usize,
    /// The node that a look-ahead follows.
    pub marked: bool,
}

/// Names and values that begin with `?` are variables. A value may also be `1|2`.
#[derive(Clone, Debug)]
pub enum Pattern {
    Word(String),
    Child(String),
    Run(String),
    Node(Node),
}

#[derive(Clone, Debug, Default)]
pub struct Node {
    pub level: &'static str,
    pub name: String,
    pub features: BTreeMap<String, String>,
    pub absent: Vec<String>,
    pub carried: Option<String>,
    pub unordered: bool,
    /// A rule has one chain at most.
    pub chain: bool,
    pub children: Vec<Pattern>,
}

#[derive(Clone, Debug)]
pub struct Rule {
    pub left: Pattern,
    pub right: Pattern,
    /// A variable that may hold no source node.
    pub finished: Option<String>,
    /// How `?v` must compare with 2.
    pub comparison: Option<&'static str>,
}

pub const SOURCE: &str = "de";
/// The variable that stands for a fresh constant.
pub const FRESH: &str = "?new";

type Path = Vec<usize>;

/// Ends the path of a chain in a pattern, to mean a link above its last.
const UPPER_LINK: usize = usize::MAX;

#[derive(Clone, Default)]
struct Match {
    values: BTreeMap<String, String>,
    features: BTreeMap<String, BTreeMap<String, String>>,
    /// What each occurrence of a variable holds.
    trees: BTreeMap<String, Vec<Vec<Tree>>>,
    /// For each node of the left side, by its path in the pattern, the path of the node that it
    /// matched.
    places: Vec<(Path, Path)>,
    /// Each link of the chain, with its other features and the index of the next.
    links: Vec<(Tree, BTreeMap<String, String>, usize)>,
}

fn join(path: &[usize], more: &[usize]) -> Path {
    [path, more].concat()
}

impl Tree {
    pub fn nodes(&self) -> Vec<(Path, &Tree)> {
        let mut nodes = vec![(Vec::new(), self)];
        for (index, child) in self.children.iter().enumerate() {
            nodes.extend(
                child
                    .nodes()
                    .into_iter()
                    .map(|(path, node)| (join(&[index], &path), node)),
            );
        }
        nodes
    }

    fn get(&self, path: &[usize]) -> Option<&Tree> {
        path.iter()
            .try_fold(self, |node, &index| node.children.get(index))
    }

    fn is_finished(&self) -> bool {
        self.level != SOURCE && self.children.iter().all(Tree::is_finished)
    }

    fn change(&mut self, change: &mut impl FnMut(&mut Tree)) {
        change(self);
        self.children
            .iter_mut()
            .for_each(|child| child.change(change));
    }

    /// The tree as rules see it.
    fn plain(&self) -> Tree {
        let mut tree = self.clone();
        tree.change(&mut |node| (node.share, node.marked) = (0, false));
        tree
    }

    /// The paths of the node at `path`: more than one if it is shared.
    fn copies(&self, path: &[usize]) -> Vec<Path> {
        match self.get(path).unwrap().share {
            0 => vec![path.to_vec()],
            share => self
                .nodes()
                .into_iter()
                .filter(|(_, node)| node.share == share)
                .map(|(path, _)| path)
                .collect(),
        }
    }

    fn replace(&self, path: &[usize], new: &Tree) -> Tree {
        let mut tree = self.clone();
        for path in self.copies(path) {
            *path
                .iter()
                .fold(&mut tree, |node, &index| &mut node.children[index]) = new.clone();
        }
        tree
    }

    fn mark(&self, path: &[usize]) -> Tree {
        self.replace(
            path,
            &Tree {
                marked: true,
                ..self.get(path).unwrap().clone()
            },
        )
    }

    /// Numbers shared nodes and fresh constants in reading order.
    fn renumber(mut self) -> Tree {
        let (mut shares, mut constants) = (BTreeMap::from([(0, 0)]), BTreeMap::new());
        self.change(&mut |node| {
            let next = shares.len();
            node.share = *shares.entry(node.share).or_insert(next);
            for value in node
                .features
                .values_mut()
                .filter(|value| value.starts_with("uc"))
            {
                let next = format!("uc{}", constants.len() + 1);
                *value = constants.entry(value.clone()).or_insert(next).clone();
            }
        });
        self
    }
}

impl Match {
    fn value(mut self, slot: &str, value: &str) -> Option<Match> {
        if slot == "?_"
            || slot
                .split('|')
                .any(|it| it == value && !it.starts_with('?'))
        {
            return Some(self);
        }
        let wanted = if slot.starts_with('?') {
            self.values.entry(slot.into()).or_insert(value.into())
        } else {
            slot
        };
        (wanted == value).then_some(self)
    }

    fn hold(mut self, variable: &str, trees: Vec<Tree>) -> Option<Match> {
        let held = self.trees.entry(variable.into()).or_default();
        held.push(trees);
        let plain = |trees: &Vec<Tree>| trees.iter().map(Tree::plain).collect::<Vec<_>>();
        (held.len() == 1 || plain(&held[0]) == plain(&held[held.len() - 1])).then_some(self)
    }

    fn pattern(
        mut self,
        pattern: &Pattern,
        part: &[usize],
        tree: &Tree,
        path: &[usize],
    ) -> Vec<Match> {
        let node = match pattern {
            Pattern::Word(word) if tree.level.is_empty() => {
                return self.value(word, &tree.name).into_iter().collect();
            }
            Pattern::Child(variable) => {
                return self
                    .hold(variable, vec![tree.clone()])
                    .into_iter()
                    .collect();
            }
            Pattern::Node(node) if node.level == tree.level => node,
            _ => return Vec::new(),
        };
        let mut others = tree.features.clone();
        others.retain(|feature, _| !node.features.contains_key(feature));
        if let Some(variable) = &node.carried {
            self.features.insert(variable.clone(), others.clone());
        }
        let named = self
            .value(&node.name, &tree.name)
            .filter(|_| !node.absent.iter().any(|it| tree.features.contains_key(it)));
        let found = node.features.iter().fold(named, |found, (feature, slot)| {
            found?.value(slot, tree.features.get(feature)?)
        });
        let free: Vec<usize> = (0..tree.children.len()).collect();
        let Some(mut found) = found else {
            return Vec::new();
        };
        let mut all = Vec::new();
        for (index, child) in tree.children.iter().enumerate().filter(|_| node.chain) {
            let mut upper = found.clone();
            upper
                .places
                .push((join(part, &[UPPER_LINK]), path.to_vec()));
            upper.links.push((tree.clone(), others.clone(), index));
            all.extend(upper.pattern(pattern, part, child, &join(path, &[index])));
        }
        found.places.push((part.to_vec(), path.to_vec()));
        all.extend(found.children(node, 0, &free, part, tree, path));
        all
    }

    /// The run of unordered children stands last.
    fn children(
        self,
        node: &Node,
        next: usize,
        free: &[usize],
        part: &[usize],
        tree: &Tree,
        path: &[usize],
    ) -> Vec<Match> {
        let mut found = Vec::new();
        match node.children.get(next) {
            None => found.extend(free.is_empty().then_some(self)),
            Some(Pattern::Run(variable)) => {
                for length in 0..=free.len() {
                    let run = free[..length]
                        .iter()
                        .map(|&index| tree.children[index].clone())
                        .collect();
                    if let Some(held) = self.clone().hold(variable, run) {
                        found.extend(held.children(
                            node,
                            next + 1,
                            &free[length..],
                            part,
                            tree,
                            path,
                        ));
                    }
                }
            }
            Some(item) => {
                for &index in free
                    .iter()
                    .take(if node.unordered { free.len() } else { 1 })
                {
                    let rest: Vec<usize> = free
                        .iter()
                        .copied()
                        .filter(|&other| other != index)
                        .collect();
                    for one in self.clone().pattern(
                        item,
                        &join(part, &[next]),
                        &tree.children[index],
                        &join(path, &[index]),
                    ) {
                        found.extend(one.children(node, next + 1, &rest, part, tree, path));
                    }
                }
            }
        }
        found
    }

    /// `shares` counts up from an unused number, if the new nodes are to be shared.
    fn build(&mut self, pattern: &Pattern, shares: &mut Option<usize>) -> Vec<Tree> {
        let value = |it: &Self, slot: &String| it.values.get(slot).unwrap_or(slot).clone();
        match pattern {
            Pattern::Word(word) => vec![Tree {
                name: value(self, word),
                ..Tree::default()
            }],
            Pattern::Child(variable) | Pattern::Run(variable) => {
                let held = self.trees.get_mut(variable).unwrap();
                if held.len() > 1 {
                    held.remove(0)
                } else {
                    held[0].clone()
                }
            }
            Pattern::Node(node) => {
                let children = node
                    .children
                    .iter()
                    .flat_map(|child| self.build(child, shares))
                    .collect();
                *shares = shares.map(|share| share + 1);
                let make = |mut features: BTreeMap<String, String>, children| {
                    features.retain(|feature, _| {
                        node.carried.is_some() && !node.absent.contains(feature)
                    });
                    for (feature, slot) in &node.features {
                        features.insert(feature.clone(), value(self, slot));
                    }
                    Tree {
                        level: node.level,
                        name: value(self, &node.name),
                        features,
                        children,
                        share: shares.unwrap_or(0),
                        marked: false,
                    }
                };
                let carried = node.carried.as_ref().map(|it| self.features[it].clone());
                let mut tree = make(carried.unwrap_or_default(), children);
                for (link, others, index) in self.links.iter().rev().filter(|_| node.chain) {
                    let mut children = link.children.clone();
                    children[*index] = tree;
                    tree = make(others.clone(), children);
                }
                vec![tree]
            }
        }
    }
}

impl Rule {
    fn matches(&self, tree: &Tree) -> Vec<Match> {
        let mut found = Match::default().pattern(&self.left, &[], tree, &[]);
        found.retain(|found| {
            self.finished
                .iter()
                .all(|it| found.trees[it][0].iter().all(Tree::is_finished))
                && (self.comparison.is_none() || self.allows(&found.values["?v"]))
        });
        found
    }

    /// Whether `?v` may have this value. One that stands for any value is no number.
    fn allows(&self, value: &str) -> bool {
        value.parse().is_ok_and(|number: u8| match self.comparison {
            Some("<") => number < 2,
            Some("<=") => number <= 2,
            Some(">") => number > 2,
            Some(">=") => number >= 2,
            _ => number != 2,
        })
    }

    /// Every step by this rule, whatever the other rules are.
    pub fn steps_alone(&self, tree: &Tree) -> Vec<Tree> {
        let mut steps = Vec::new();
        for (path, node) in tree.nodes() {
            for mut found in self.matches(node) {
                steps.push(tree.replace(&path, &found.build(&self.right, &mut None)[0]));
            }
        }
        steps
    }

    /// Trees that show all that `part` of the left side can match. Variables become things that no
    /// rule names.
    fn instances(&self, part: &Pattern, lengths: usize) -> Vec<Vec<Tree>> {
        let unknown = |variable: &String, index: usize| {
            let level = if self.finished.as_ref() == Some(variable) {
                "other"
            } else {
                SOURCE
            };
            // It hides a source node, under a root that no pattern matches.
            let inside = Tree {
                level,
                name: format!("{variable}{index}"),
                ..Tree::default()
            };
            Tree {
                level: "other",
                children: vec![inside],
                ..Tree::default()
            }
        };
        let node = match part {
            Pattern::Word(word) => {
                return vec![vec![Tree {
                    name: word.clone(),
                    ..Tree::default()
                }]];
            }
            Pattern::Child(variable) => return vec![vec![unknown(variable, 0)]],
            Pattern::Run(variable) => {
                return (0..lengths)
                    .map(|n| (0..n).map(|at| unknown(variable, at)).collect())
                    .collect();
            }
            Pattern::Node(node) => node,
        };
        let mut rows: Vec<Vec<Tree>> = vec![Vec::new()];
        for child in &node.children {
            for (row, more) in pairs(&std::mem::take(&mut rows), &self.instances(child, lengths)) {
                let places = if node.unordered {
                    0..=row.len()
                } else {
                    row.len()..=row.len()
                };
                rows.extend(places.map(|at| [&row[..at], &more[..], &row[at..]].concat()));
            }
        }
        // A feature that is left open may be absent, or have any value.
        let mut full = node.features.clone();
        for feature in ["k", "m"]
            .map(String::from)
            .into_iter()
            .filter(|it| !node.absent.contains(it))
        {
            full.entry(feature)
                .or_insert(format!("{:p}", node as *const Node));
        }
        let tree = |(children, features)| Tree {
            level: node.level,
            name: node.name.clone(),
            features,
            children,
            ..Tree::default()
        };
        let mut labels = vec![node.features.clone(), full];
        for (feature, slot) in &node.features {
            let values = match slot.as_str() {
                "?_" => vec![format!("{:p}", slot), format!("{:p}'", slot)],
                _ => slot.split('|').map(String::from).collect(),
            };
            labels = pairs(&labels, &values)
                .into_iter()
                .map(|(mut label, value)| {
                    label.insert(feature.clone(), value);
                    label
                })
                .collect();
        }
        let mut trees: Vec<Tree> = pairs(&rows, &labels).into_iter().map(tree).collect();
        if node.chain {
            let sister = unknown(&"?link".to_owned(), 0);
            for (lower, label) in pairs(&trees, &labels) {
                let among_sisters = vec![sister.clone(), lower.clone(), sister.clone()];
                let upper = tree((among_sisters, label.clone()));
                trees.extend([
                    tree((vec![lower], label.clone())),
                    tree((vec![upper.clone()], label)),
                    upper,
                ]);
            }
        }
        trees.into_iter().map(|tree| vec![tree]).collect()
    }

    /// Whether this left side matches whatever `part` of another does.
    fn covers(&self, other: &Rule, part: &Pattern) -> bool {
        let numbers = ["0", "1", "2", "3", "4"]
            .into_iter()
            .filter(|it| other.allows(it));
        let values: Vec<&str> = if other.comparison.is_some() {
            numbers.collect()
        } else {
            vec!["?v"]
        };
        let matches = |(trees, v): &(Vec<Tree>, &str)| {
            let mut tree = trees[0].clone();
            tree.change(&mut |node| {
                for value in node.features.values_mut().filter(|it| *it == "?v") {
                    *value = v.to_string();
                }
            });
            !self.matches(&tree).is_empty()
        };
        let all_match = |lengths| {
            pairs(&other.instances(part, lengths), &values)
                .iter()
                .all(matches)
        };
        all_match(2) && all_match(4)
    }
}

fn pairs<A: Clone, B: Clone>(left: &[A], right: &[B]) -> Vec<(A, B)> {
    left.iter()
        .flat_map(|a| right.iter().map(move |b| (a.clone(), b.clone())))
        .collect()
}

impl Pattern {
    pub fn has_chain(&self) -> bool {
        self.parts()
            .iter()
            .any(|(_, part)| matches!(part, Pattern::Node(node) if node.chain))
    }
    pub fn parts(&self) -> Vec<(Path, &Pattern)> {
        let mut parts = vec![(Vec::new(), self)];
        if let Pattern::Node(node) = self {
            for (index, child) in node.children.iter().enumerate() {
                parts.extend(
                    child
                        .parts()
                        .into_iter()
                        .map(|(path, part)| (join(&[index], &path), part)),
                );
            }
        }
        parts
    }
}

/// A rule at a node.
type Redex = (Path, usize);

/// How often the rarer clauses of the definition decided something.
#[derive(Debug, Default)]
pub struct Tally {
    pub waits: usize,
    pub deadlocks: usize,
    /// How often a target grammar took some results and not others.
    pub filtered: usize,
}

pub struct Naive<'a> {
    rules: &'a [Rule],
    /// A default, a specific rule, and the part of the latter's left side that the default covers.
    defaults: BTreeSet<(usize, usize, Path)>,
    /// Each default with a specific rule at whose root it gives way.
    whole: BTreeSet<(usize, usize)>,
    /// Whether a rule with no chain covers a chain by what its links must have below them, which
    /// the engine does not see.
    pub looks_into_links: bool,
    waiting: BTreeMap<(Tree, usize), bool>,
    /// How many more nodes it will look at. Some random cases are too large to search.
    fuel: usize,
    pub tally: Tally,
}

impl<'a> Naive<'a> {
    pub fn new(rules: &'a [Rule], fuel: usize) -> Self {
        let mut defaults = BTreeSet::new();
        let mut whole = BTreeSet::new();
        let mut looks_into_links = false;
        for (d, default) in rules.iter().enumerate() {
            for (s, specific) in rules.iter().enumerate() {
                let covers_all = default.covers(specific, &specific.left);
                if covers_all && specific.covers(default, &default.left) {
                    looks_into_links |=
                        d != s && default.left.has_chain() != specific.left.has_chain();
                    continue;
                } else if covers_all {
                    whole.insert((d, s));
                }
                let is_blind = matches!(&default.left, Pattern::Node(node) if matches!(node.children[..], [Pattern::Run(_)]));
                for (path, part) in specific.left.parts() {
                    let Pattern::Node(node) = part else { continue };
                    let last = Pattern::Node(Node {
                        chain: false,
                        ..node.clone()
                    });
                    if default.covers(specific, &last) {
                        defaults.insert((d, s, path.clone()));
                    }
                    if part.has_chain() && default.covers(specific, part) {
                        defaults.insert((d, s, join(&path, &[UPPER_LINK])));
                        looks_into_links |= !is_blind && !default.left.has_chain();
                    }
                }
            }
        }
        Naive {
            rules,
            defaults,
            whole,
            looks_into_links,
            waiting: BTreeMap::new(),
            fuel,
            tally: Tally::default(),
        }
    }

    fn is_spent(&mut self, tree: &Tree) -> bool {
        self.fuel = self.fuel.saturating_sub(tree.nodes().len());
        self.fuel == 0
    }

    /// The redexes that may fire, and those where a specific rule applies.
    fn redexes(&self, tree: &Tree) -> (Vec<Redex>, Vec<Redex>) {
        let (mut all, mut overridden) = (BTreeSet::new(), BTreeSet::new());
        for (path, node) in tree.nodes() {
            for (index, rule) in self.rules.iter().enumerate() {
                for (part, place) in rule
                    .matches(node)
                    .into_iter()
                    .flat_map(|found| found.places)
                {
                    all.insert((path.clone(), index));
                    for (default, ..) in self
                        .defaults
                        .iter()
                        .filter(|(_, s, at)| *s == index && *at == part)
                        .filter(|(d, ..)| !place.is_empty() || self.whole.contains(&(*d, index)))
                    {
                        overridden.extend(
                            tree.copies(&join(&path, &place))
                                .into_iter()
                                .map(|copy| (copy, *default)),
                        );
                    }
                }
            }
        }
        all.into_iter()
            .partition(|redex| !overridden.contains(redex))
    }

    fn fire(&self, tree: &Tree, (path, rule): &Redex) -> Vec<Tree> {
        let (old, rule) = (tree.get(path).unwrap(), &self.rules[*rule]);
        let step = |mut found: Match| {
            found.values.insert(FRESH.into(), "uc0".into());
            let new = found
                .build(&rule.right, &mut (old.share > 0).then_some(1000))
                .remove(0);
            tree.replace(path, &new).renumber()
        };
        rule.matches(old).into_iter().map(step).collect()
    }

    /// Whether steps at other nodes, which leave the match of `rule` at the marked node in place,
    /// could make a specific rule apply there.
    fn waits(&mut self, tree: &Tree, rule: usize) -> bool {
        if let Some(&known) = self.waiting.get(&(tree.clone(), rule)) {
            return known;
        } else if self.is_spent(tree) {
            return false;
        }
        let Some((place, node)) = tree.nodes().into_iter().find(|(_, node)| node.marked) else {
            return false;
        };
        let (possible, overridden) = self.redexes(tree);
        let mut elsewhere = possible
            .iter()
            .filter(|(path, _)| !tree.get(path).unwrap().marked);
        let waits = !self.rules[rule].matches(node).is_empty()
            && (overridden.contains(&(place.clone(), rule))
                || elsewhere.any(|redex| {
                    self.fire(tree, redex).into_iter().any(|next| {
                        let is_lost = !next.nodes().iter().any(|(_, node)| node.marked);
                        let rewritten = is_lost
                            && next
                                .get(&place)
                                .is_some_and(|new| new.plain() == node.plain());
                        self.waits(&if rewritten { next.mark(&place) } else { next }, rule)
                    })
                }));
        self.waiting.insert((tree.clone(), rule), waits);
        waits
    }

    /// Every step that may be taken: the rule, and the tree that it gives.
    pub fn steps(&mut self, tree: &Tree) -> Vec<(usize, Tree)> {
        let possible = self.redexes(tree).0;
        let is_default =
            |it: &Self, rule: usize| it.defaults.iter().any(|(default, ..)| *default == rule);
        let mut firing = possible.clone();
        firing.retain(|(path, rule)| {
            !(is_default(self, *rule) && self.waits(&tree.mark(path), *rule))
        });
        self.tally.waits += usize::from(firing.len() < possible.len());
        if firing.is_empty() && !possible.is_empty() {
            self.tally.deadlocks += 1;
            firing = possible.clone();
            firing.retain(|(path, _)| {
                !possible
                    .iter()
                    .any(|(other, _)| other != path && other.starts_with(path))
            });
        }
        firing
            .iter()
            .flat_map(|redex| {
                self.fire(tree, redex)
                    .into_iter()
                    .map(|next| (redex.1, next))
            })
            .collect()
    }

    /// The results, unfolded into trees. `None` if the fuel runs out.
    pub fn results(&mut self, tree: &Tree) -> Option<BTreeSet<Tree>> {
        let mut seen = BTreeSet::from([tree.clone()]);
        let mut pending = vec![tree.clone()];
        while let Some(tree) = pending.pop() {
            pending.extend(
                self.steps(&tree)
                    .into_iter()
                    .map(|(_, next)| next)
                    .filter(|next| seen.insert(next.clone())),
            );
            if self.is_spent(&tree) {
                return None;
            }
        }
        self.fuel = usize::MAX;
        Some(
            seen.iter()
                .filter(|tree| tree.is_finished())
                .map(Tree::plain)
                .collect(),
        )
    }
}
