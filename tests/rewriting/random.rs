//! Random terminating systems and terms, over so few names that rules overlap all the time.

use std::collections::BTreeSet;

use fastrand::Rng;

use crate::naive::{FRESH, Node, Pattern, Rule, SOURCE, Tree};

/// Which parts of the notation a case may use.
#[derive(Clone, Copy, Default)]
pub struct Forms {
    pub runs: bool,
    pub features: bool,
    pub repeats: bool,
    pub unordered: bool,
    pub fresh: bool,
    pub sharing: bool,
    pub chains: bool,
    /// Conditions on values, and `1|2` and `?_` as values.
    pub comparisons: bool,
    /// Rules that do not lower the number of source nodes.
    pub growth: bool,
    /// So few rules that many steps have no rival.
    pub sparse: bool,
    /// Many rules that take a child only once it is finished.
    pub awaiting: bool,
    pub target_grammar: bool,
    /// Many rules that want one child translated and another not, so that defaults wait for each
    /// other.
    pub rivalry: bool,
}

pub struct Generator {
    rng: Rng,
    forms: Forms,
    variables: usize,
    /// Whether the left side being made has its chain.
    has_chain: bool,
}

fn source_nodes(pattern: &Pattern) -> usize {
    pattern
        .parts()
        .iter()
        .filter(|(_, part)| matches!(part, Pattern::Node(node) if node.level == SOURCE))
        .count()
}

impl Generator {
    pub fn new(seed: u64, forms: Forms) -> Self {
        Generator {
            rng: Rng::with_seed(seed),
            forms,
            variables: 0,
            has_chain: false,
        }
    }

    fn chance(&mut self, percent: u8) -> bool {
        self.rng.u8(..100) < percent
    }

    fn pick(&mut self, names: &[&str]) -> String {
        names[self.rng.usize(..names.len())].into()
    }

    fn variable(&mut self) -> String {
        self.variables += 1;
        format!("?x{}", self.variables)
    }

    pub fn tree(&mut self, depth: usize) -> Tree {
        if depth == 0 {
            return Tree {
                name: self.pick(&["u", "v"]),
                ..Tree::default()
            };
        }
        let mut tree = Tree {
            level: if self.chance(90) { SOURCE } else { "en" },
            name: self.pick(&["a", "b"]),
            ..Tree::default()
        };
        if self.forms.features && self.chance(50) {
            tree.features
                .insert(self.pick(&["k", "m"]), self.pick(&["1", "2"]));
        }
        for _ in 0..[1, 1, 1, 2, 2, 2, 2, 3, 0][self.rng.usize(..9)] {
            let depth = if self.chance(65) { depth - 1 } else { 0 };
            tree.children.push(self.tree(depth));
        }
        if self.forms.chains
            && self.chance(60)
            && let Some(child) = tree.children.iter_mut().find(|it| it.level == tree.level)
        {
            child.name.clone_from(&tree.name);
            if let Some(feature) = tree.features.keys().next() {
                child
                    .features
                    .insert(feature.clone(), self.pick(&["1", "2"]));
            }
        }
        if self.forms.repeats && tree.children.len() > 1 && self.chance(30) {
            tree.children[1] = tree.children[0].clone();
        }
        tree
    }

    pub fn term(&mut self) -> Tree {
        fn share(tree: &mut Tree, count: &mut usize) {
            *count += 1;
            tree.share = if tree.level.is_empty() { 0 } else { *count };
            tree.children
                .iter_mut()
                .for_each(|child| share(child, count));
        }
        loop {
            let mut tree = self.tree(3);
            if self.forms.rivalry
                && tree
                    .children
                    .iter()
                    .filter(|child| child.level == SOURCE)
                    .count()
                    < 2
            {
                continue;
            } else if self.forms.sharing && tree.children.len() > 1 {
                share(&mut tree.children[0], &mut 0);
                let copy = tree.children[0].clone();
                match tree.children[1].children.first_mut() {
                    Some(grandchild) => *grandchild = copy,
                    None => tree.children[1] = copy,
                }
            }
            if (2..=6).contains(
                &tree
                    .nodes()
                    .iter()
                    .filter(|(_, node)| !node.level.is_empty())
                    .count(),
            ) {
                return tree;
            }
        }
    }

    /// A pattern for `tree`, or for what it may become.
    fn left(&mut self, tree: &Tree, depth: usize) -> Pattern {
        let variable = if self.forms.rivalry {
            [0, 5, 100, 100]
        } else {
            [0, 40, 75, 100]
        };
        if self.chance(variable[depth]) {
            return Pattern::Child(self.variable());
        } else if tree.level.is_empty() {
            return Pattern::Word(tree.name.clone());
        }
        let level = if self.chance(if depth == 0 { 15 } else { 45 }) {
            "en"
        } else {
            tree.level
        };
        let mut node = Node {
            level,
            name: tree.name.clone(),
            ..Node::default()
        };
        if self.forms.features {
            for (feature, value) in &tree.features {
                let mut slot = [Some(value.clone()), Some(self.pick(&["?v", "?w"])), None]
                    [self.rng.usize(..3)]
                .clone();
                if self.forms.comparisons && self.chance(60) {
                    slot = Some(self.pick(&["1|2", "?_", "?v", "?v"]));
                }
                node.features
                    .extend(slot.map(|slot| (feature.clone(), slot)));
            }
            node.absent
                .extend((!node.features.contains_key("k") && self.chance(10)).then(|| "k".into()));
            node.carried = self.chance(30).then(|| self.variable());
            node.name = if self.chance(15) {
                self.variable()
            } else {
                node.name
            };
        }
        node.chain = self.forms.chains && !self.has_chain && self.chance(40);
        self.has_chain |= node.chain;
        let lower = tree
            .children
            .iter()
            .find(|it| node.chain && it.name == tree.name);
        node.children = lower
            .unwrap_or(tree)
            .children
            .iter()
            .map(|child| self.left(child, depth + 1))
            .collect();
        node.unordered = self.forms.unordered && self.chance(40);
        for _ in 0..if node.unordered { 1 } else { 2 } {
            if self.forms.runs && self.chance(25) {
                let start = self.rng.usize(..=node.children.len());
                let end = if node.unordered {
                    node.children.len()
                } else {
                    self.rng.usize(start..=node.children.len())
                };
                let run = Pattern::Run(self.variable());
                node.children.splice(start..end, [run]);
            }
        }
        if let [Pattern::Child(first), Pattern::Child(second), ..] = &mut node.children[..]
            && self.forms.repeats
            && self.chance(50)
        {
            second.clone_from(first);
        }
        Pattern::Node(node)
    }

    fn right(&mut self, left: &Pattern, mut held: Vec<Pattern>, depth: usize) -> Pattern {
        if matches!(held[..], [Pattern::Child(_)]) && self.chance(20) {
            return held.remove(0);
        }
        let level = if self.chance(if self.forms.growth { 55 } else { 20 }) {
            SOURCE
        } else {
            "en"
        };
        let mut node = Node {
            level,
            name: self.pick(&["a", "b", "a", "b", "c"]),
            ..Node::default()
        };
        let parts = left.parts();
        if let (_, Pattern::Node(old)) = parts[self.rng.usize(..parts.len())] {
            node.carried = old.carried.clone();
            node.features = old.features.clone();
            node.features
                .retain(|_, slot| slot != "?_" && !slot.contains('|'));
            node.chain = old.chain && depth == 0 && (old.level == SOURCE || level != SOURCE);
            node.name = if self.chance(50) {
                old.name.clone()
            } else {
                node.name
            };
        }
        if self.forms.features && self.chance(30) {
            node.features
                .insert(self.pick(&["k", "m"]), self.pick(&["1", "2"]));
        }
        if self.forms.fresh && self.chance(40) {
            node.features.insert("ref".into(), FRESH.into());
        }
        while !held.is_empty() {
            if depth == 0 && self.chance(25) {
                let inner = held.drain(..self.rng.usize(..=held.len())).collect();
                node.children.push(self.right(left, inner, 1));
            } else {
                node.children.push(held.remove(0));
            }
        }
        if self.chance(15) {
            node.children.push(Pattern::Word(self.pick(&["u", "v"])));
        }
        Pattern::Node(node)
    }

    fn rule(&mut self, left: Pattern) -> Option<Rule> {
        // The naive interpreter tries every length of every run, in every order.
        if left.parts().len() > 8
            || left
                .parts()
                .iter()
                .filter(|(_, part)| matches!(part, Pattern::Run(_)))
                .count()
                > 3
        {
            return None;
        }
        let variables = left
            .parts()
            .into_iter()
            .filter(|(_, part)| matches!(part, Pattern::Child(_) | Pattern::Run(_)));
        let mut held: Vec<Pattern> = variables.map(|(_, part)| part.clone()).collect();
        held.retain(|_| self.chance(90));
        let mut finished = None;
        if let Some(Pattern::Child(variable)) = held
            .first()
            .filter(|_| self.forms.repeats && self.chance(20))
        {
            finished = Some(variable.clone());
            held.push(held[0].clone());
        }
        if self.forms.awaiting
            && finished.is_none()
            && self.chance(60)
            && let Some(Pattern::Child(variable) | Pattern::Run(variable)) = self.rng.choice(&held)
        {
            finished = Some(variable.clone());
        }
        if self.chance(30) {
            self.rng.shuffle(&mut held);
        }
        let right = self.right(&left, held, 0);
        let has_value = write_pattern(&left).contains("?v");
        let mut comparison = None;
        if self.forms.comparisons && has_value && self.chance(70) {
            comparison = self.rng.choice(["!=", "<", "<=", ">", ">="]);
        }
        let may_stay = source_nodes(&right) < source_nodes(&left)
            || (self.forms.growth && source_nodes(&left) > 0);
        may_stay.then_some(Rule {
            left,
            right,
            finished,
            comparison,
        })
    }

    /// Rules that are made to fit `term`, and mostly a last resort for each name.
    pub fn system(&mut self, term: &Tree) -> Vec<Rule> {
        let nodes: Vec<&Tree> = term
            .nodes()
            .into_iter()
            .map(|(_, node)| node)
            .filter(|it| !it.level.is_empty())
            .collect();
        let mut rules = Vec::new();
        for _ in 0..self.rng.usize(if self.forms.sparse { 1..4 } else { 3..12 }) {
            self.has_chain = false;
            let node = if self.chance(if self.forms.rivalry { 80 } else { 30 }) {
                term
            } else {
                nodes[self.rng.usize(..nodes.len())]
            };
            let left = self.left(node, 0);
            rules.extend(self.rule(left));
        }
        for name in ["a", "b", "c"] {
            let node = |level| Node {
                level,
                name: name.into(),
                children: vec![Pattern::Run("?all".into())],
                ..Node::default()
            };
            let rule = Rule {
                left: Pattern::Node(node(SOURCE)),
                right: Pattern::Node(node("en")),
                finished: None,
                comparison: None,
            };
            rules.extend(self.chance(85).then_some(rule));
        }
        rules
    }
}

fn bracket(open: char, items: Vec<String>, close: char) -> String {
    if items.is_empty() {
        String::new()
    } else {
        format!("{open}{}{close}", items.join(", "))
    }
}

fn write_pattern(pattern: &Pattern) -> String {
    match pattern {
        Pattern::Word(word) => format!("{word:?}"),
        Pattern::Child(variable) => variable.clone(),
        Pattern::Run(variable) => format!("{variable}..."),
        Pattern::Node(node) => {
            let mut features: Vec<String> = node
                .features
                .iter()
                .map(|(name, value)| format!("{name}={value}"))
                .collect();
            features.extend(node.absent.iter().map(|name| format!("~{name}")));
            features.extend(node.carried.iter().map(|name| format!("{name}...")));
            let (open, close) = if node.unordered {
                ('{', '}')
            } else {
                ('(', ')')
            };
            let children = bracket(
                open,
                node.children.iter().map(write_pattern).collect(),
                close,
            );
            format!(
                "{}:{}{}{}{children}",
                node.level,
                node.name,
                bracket('[', features, ']'),
                if node.chain { "+" } else { "" }
            )
        }
    }
}

/// One line a rule, named `r0`, `r1` and so on.
pub fn write_rules(rules: &[Rule]) -> Vec<String> {
    let line = |(index, rule): (usize, &Rule)| {
        let (left, right) = (write_pattern(&rule.left), write_pattern(&rule.right));
        let mut conditions: Vec<String> = rule
            .finished
            .iter()
            .map(|variable| format!("finished {variable}"))
            .collect();
        conditions.extend(rule.comparison.map(|sign| format!("?v {sign} 2")));
        conditions.extend(right.contains(FRESH).then(|| format!("{FRESH} = new uc")));
        let conditions = if conditions.is_empty() {
            String::new()
        } else {
            format!(" where {}", conditions.join(", "))
        };
        format!("rule r{index}: {left} => {right}{conditions}.\n")
    };
    rules.iter().enumerate().map(line).collect()
}

pub fn write_tree(tree: &Tree, shared: &mut BTreeSet<usize>) -> String {
    if tree.level.is_empty() {
        return format!("{:?}", tree.name);
    } else if tree.share > 0 && !shared.insert(tree.share) {
        return format!("@{}", tree.share);
    }
    let tag = if tree.share > 0 {
        format!("@{}=", tree.share)
    } else {
        String::new()
    };
    let features = bracket(
        '[',
        tree.features
            .iter()
            .map(|(name, value)| format!("{name}={value}"))
            .collect(),
        ']',
    );
    let children = bracket(
        '(',
        tree.children
            .iter()
            .map(|child| write_tree(child, shared))
            .collect(),
        ')',
    );
    format!("{tag}{}:{}{features}{children}", tree.level, tree.name)
}
