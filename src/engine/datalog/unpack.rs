//! Reads the packed forest off a finished chart.
//!
//! A pass from right to left marks the edges that lead to a root, a bundle at a time. A pass from
//! left to right then makes them nodes, the shorter first, so that a walk up the forest finds what
//! it needs close together.
//!
//! The order of the steps is that of the trees: by entry, by rule and by the place of the last
//! split. Ids depend on earlier sentences, so content breaks the ties.

use std::cmp::Reverse;
use std::collections::VecDeque;
use std::ops::Range;

use super::builtins::Builtins;
use super::chart::Chart;
use super::column::{Column, Earlier, Starts, bundles};
use super::empties::Empties;
use super::operators::with_key;
use super::relations::Position;
use crate::base::clock;
use crate::base::error::Result;
use crate::engine::dotted::{Cat, RuleId, State};
use crate::engine::forest::{ForestStep, NodeId, Packed};

/// Stands for no bundle and no edge.
const NONE: u32 = u32::MAX;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum ChartContent {
    Active(State),
    Passive(Cat),
}

/// A bundle, with the edges of it that lead to a root.
struct Marked {
    content: ChartContent,
    starts: Starts,
    useful: u64,
    /// The number of its first edge. The others follow it.
    first_edge: u32,
    /// Its place in `ChartReader::splits`, once it is useful.
    splits: Range<u32>,
}

/// One way to build the edges of a bundle, or some of them.
#[derive(Clone, Copy)]
struct Split {
    /// The starts, within their block, for which it holds.
    bits: u64,
    /// Where the last daughter starts, and `NONE` for the step to a mother.
    j: Position,
    /// The index of that daughter, or the rule.
    label: u32,
    /// The bundle of the earlier daughters, and its first edge.
    sisters: u32,
    first_edge: u32,
    /// By its place in `Chart::passive`.
    subtree: u32,
}

struct ChartReader<'a, 'm> {
    chart: &'a Chart,
    builtins: &'a mut Builtins<'m>,
    /// From position 0 on, each with its place in `marked`: the active bundles come first.
    columns: Vec<(&'a Column, Range<usize>)>,
    marked: Vec<Marked>,
    /// For each passive edge, its bundle.
    bundle_of: Vec<u32>,
    /// Those of the useful bundles.
    splits: Vec<Split>,
    /// The steps that they will give.
    steps: usize,
}

/// The passive edges that are whole trees, by their place in the chart.
pub(super) fn roots(chart: &Chart, builtins: &mut Builtins) -> Result<Vec<usize>> {
    let last = chart
        .columns
        .last()
        .map_or(0..chart.passive.len(), |column| column.passive.clone());
    // 35. analysis(Cat) :- last(K), passive(0, K, Cat), root(Cat).
    // 36. analysis(Cat) :- last(0), void(Cat), root(Cat).
    let mut spanning: Vec<usize> = last
        .filter(|&edge| chart.passive[edge].start == 0)
        .collect();
    spanning.sort_by_key(|&edge| builtins.cat_key(chart.passive[edge].cat));
    let mut roots = Vec::new();
    for edge in spanning {
        if builtins.is_root(chart.passive[edge].cat)? {
            roots.push(edge);
        }
    }
    Ok(roots)
}

pub(super) fn forest(chart: &Chart, empties: &Empties, builtins: &mut Builtins) -> Result<Packed> {
    let roots = roots(chart, builtins)?;
    let rules = builtins.relations.rules();
    let active = chart.columns.iter().flat_map(|column| &column.active);
    let edges = active
        .map(|bundle| bundle.starts.bits.count_ones() as usize)
        .sum::<usize>()
        + (chart.passive.len() - empties.passive.len());
    if roots.is_empty() {
        return Ok(Packed::with_room(rules, edges, 0));
    }
    let mut reader = ChartReader::new(chart, empties, builtins);
    for &root in &roots {
        reader.marked[reader.bundle_of[root] as usize].useful |= 1;
    }
    let mut ways = Ways::default();
    for k in (0..reader.columns.len()).rev() {
        clock::check()?;
        reader.mark(k, &mut ways);
    }
    let mut packed = Packed::with_room(rules, edges, reader.steps);
    let mut nodes = Numbering {
        of_edges: vec![NodeId(NONE); reader.edge_count() as usize],
        of_passive: vec![NodeId(NONE); chart.passive.len()],
    };
    for k in 0..reader.columns.len() {
        clock::check()?;
        reader.add_nodes(k, &mut nodes, &mut packed);
    }
    packed.roots = roots
        .into_iter()
        .map(|root| nodes.of_passive[root])
        .collect();
    Ok(packed)
}

/// The ways to build each bundle of one column, as linked lists. In most charts few bundles are
/// useful, so a way becomes a `Split` only when it is needed.
#[derive(Default)]
struct Ways {
    /// By state, its first bundle, counted within the column. The rest is left from other columns.
    bundles: Vec<u32>,
    /// By bundle, its last way.
    last: Vec<u32>,
    /// By way, the one before it. The steps of the column are the first ways.
    earlier: Vec<u32>,
    /// The other ways: an active bundle, and the rule that makes a mother of it.
    completions: Vec<(u32, RuleId)>,
}

impl Ways {
    fn bundle(&self, column: &Column, state: State, block: u32) -> u32 {
        let first = self.bundles[state.index()];
        let later = &column.active[first as usize..];
        if later[0].starts.block == block {
            return first;
        }
        first + later.partition_point(|it| (it.content, it.starts.block) < (state, block)) as u32
    }

    fn add(&mut self, bundle: u32) {
        let way = self.earlier.len() as u32;
        self.earlier
            .push(std::mem::replace(&mut self.last[bundle as usize], way));
    }
}

/// The nodes of the forest.
struct Numbering {
    of_edges: Vec<NodeId>,
    /// The same, by place in `Chart::passive`.
    of_passive: Vec<NodeId>,
}

impl Marked {
    /// The number of the edge with this start.
    fn edge(&self, bit: u64) -> usize {
        (self.first_edge + (self.starts.bits & (bit - 1)).count_ones()) as usize
    }
}

impl<'a, 'm> ChartReader<'a, 'm> {
    fn new(chart: &'a Chart, empties: &'a Empties, builtins: &'a mut Builtins<'m>) -> Self {
        let columns = || std::iter::once(&empties.column).chain(&chart.columns);
        let active: usize = columns().map(|column| column.active.len()).sum();
        let mut sorted = Vec::new();
        let mut passive = Vec::new();
        let mut reader = ChartReader {
            chart,
            builtins,
            columns: Vec::with_capacity(chart.columns.len() + 1),
            marked: Vec::with_capacity(active + chart.passive.len()),
            bundle_of: Vec::with_capacity(chart.passive.len()),
            splits: Vec::new(),
            steps: 0,
        };
        for column in columns() {
            let first = reader.marked.len();
            for bundle in &column.active {
                reader.add_bundle(ChartContent::Active(bundle.content), bundle.starts);
            }
            let edges = &chart.passive[column.passive.clone()];
            sorted.clear();
            sorted.extend(edges.iter().map(|edge| (edge.cat, edge.start)));
            sorted.sort_unstable();
            passive.clear();
            passive.extend(bundles(&sorted));
            for edge in edges {
                let key = (edge.cat, Starts::only(edge.start).block);
                let place = passive.partition_point(|it| (it.content, it.starts.block) < key);
                reader.bundle_of.push((reader.marked.len() + place) as u32);
            }
            for bundle in &passive {
                reader.add_bundle(ChartContent::Passive(bundle.content), bundle.starts);
            }
            reader.columns.push((column, first..reader.marked.len()));
        }
        reader
    }

    fn edge_count(&self) -> u32 {
        self.marked
            .last()
            .map_or(0, |last| last.first_edge + last.starts.bits.count_ones())
    }

    fn add_bundle(&mut self, content: ChartContent, starts: Starts) {
        let first_edge = self.edge_count();
        self.marked.push(Marked {
            content,
            starts,
            useful: 0,
            first_edge,
            splits: 0..0,
        });
    }

    /// The bundle of a state without words, and `NONE` if it has no daughters either.
    fn bare(&self, state: State) -> u32 {
        if self.builtins.is_first(state) {
            return NONE;
        }
        self.columns[0]
            .0
            .active
            .partition_point(|bundle| bundle.content < state) as u32
    }

    fn list_ways(&mut self, k: usize, ways: &mut Ways) {
        let (column, own) = self.columns[k].clone();
        for (number, bundle) in column.active.iter().enumerate().rev() {
            if ways.bundles.len() <= bundle.content.index() {
                ways.bundles.resize(bundle.content.index() + 1, NONE);
            }
            ways.bundles[bundle.content.index()] = number as u32;
        }
        ways.last.clear();
        ways.last.resize(own.len(), NONE);
        ways.earlier.clear();
        ways.completions.clear();
        for step in &column.steps {
            ways.add(ways.bundle(column, step.next, step.block));
        }
        let passive = &self.marked[own][column.active.len()..];
        for (number, bundle) in (0..).zip(&column.active) {
            for built in self.builtins.admit(bundle.content).0 {
                let key = (ChartContent::Passive(built.cat), bundle.starts.block);
                // The filters may have kept the mother out of the chart.
                if let Ok(mother) =
                    passive.binary_search_by_key(&key, |it| (it.content, it.starts.block))
                {
                    ways.add((column.active.len() + mother) as u32);
                    ways.completions.push((number, built.rule));
                }
            }
        }
    }

    /// Makes a split of each way to build a bundle of column K.
    fn add_splits(&mut self, k: usize, bundle: usize, ways: &Ways) {
        let (column, own) = self.columns[k].clone();
        let first = self.splits.len() as u32;
        let mut way = ways.last[bundle - own.start];
        while way != NONE {
            let split = match column.steps.get(way as usize) {
                Some(step) => {
                    let sisters = match step.earlier {
                        Earlier::Bare(state) => self.bare(state),
                        Earlier::Bundle(bundle) => {
                            self.columns[step.j as usize].1.start as u32 + bundle
                        }
                        Earlier::Beside(state) => {
                            own.start as u32 + ways.bundle(column, state, step.block)
                        }
                    };
                    let mut split = self.split(
                        step.j,
                        self.builtins.trees.dots[step.step].daughter,
                        sisters,
                    );
                    split.subtree = step.subtree;
                    if let Earlier::Bare(_) = step.earlier {
                        split.bits = Starts::only(step.j).bits;
                    }
                    split
                }
                None => {
                    let (number, rule) = ways.completions[way as usize - column.steps.len()];
                    let active = column.active[number as usize];
                    let daughters = if k == 0 {
                        self.bare(active.content)
                    } else {
                        own.start as u32 + number
                    };
                    Split {
                        bits: active.starts.bits,
                        ..self.split(NONE, rule.0, daughters)
                    }
                }
            };
            self.splits.push(split);
            way = ways.earlier[way as usize];
        }
        self.marked[bundle].splits = first..self.splits.len() as u32;
    }

    #[inline]
    fn split(&self, j: Position, label: u32, sisters: u32) -> Split {
        let (bits, first_edge) = match self.marked.get(sisters as usize) {
            Some(bundle) => (bundle.starts.bits, bundle.first_edge),
            None => (0, NONE),
        };
        Split {
            bits,
            j,
            label,
            sisters,
            first_edge,
            subtree: NONE,
        }
    }

    /// Marks all that the useful edges of a column are built of, and keeps their splits.
    fn mark(&mut self, k: usize, ways: &mut Ways) {
        let own = self.columns[k].1.clone();
        if self.marked[own.clone()]
            .iter()
            .all(|bundle| bundle.useful == 0)
        {
            return;
        }
        self.list_ways(k, ways);
        let bare_bundles = self.columns[0].1.end;
        // For each bundle of the column, the useful edges that have yet to be followed.
        let mut new: Vec<u64> = self.marked[own.clone()]
            .iter()
            .map(|bundle| bundle.useful)
            .collect();
        // Passive edges come first, since they make most of the active ones useful.
        let mut queue: VecDeque<usize> = own
            .clone()
            .rev()
            .filter(|bundle| new[bundle - own.start] != 0)
            .collect();
        while let Some(bundle) = queue.pop_front() {
            let edges = std::mem::take(&mut new[bundle - own.start]);
            if self.marked[bundle].splits.is_empty() {
                self.add_splits(k, bundle, ways);
            }
            let splits = self.marked[bundle].splits.clone();
            let mut mark = |below: usize, bits: u64| {
                let bits = bits & !self.marked[below].useful;
                self.marked[below].useful |= bits;
                if bits != 0 && own.contains(&below) {
                    if new[below - own.start] == 0 {
                        queue.push_back(below);
                    }
                    new[below - own.start] |= bits;
                }
            };
            for split in self.splits[splits.start as usize..splits.end as usize]
                .iter()
                .filter(|split| split.bits & edges != 0)
            {
                match split.sisters {
                    NONE => {}
                    // Edges without words are all kept at position 0.
                    sisters if (sisters as usize) < bare_bundles => mark(sisters as usize, 1),
                    sisters => mark(sisters as usize, split.bits & edges),
                }
                if let Some(edge) = self.chart.passive.get(split.subtree as usize) {
                    mark(
                        self.bundle_of[split.subtree as usize] as usize,
                        Starts::only(edge.start).bits,
                    );
                }
            }
        }
        let mut all = std::mem::take(&mut self.splits);
        for bundle in &self.marked[own] {
            let splits = &mut all[bundle.splits.start as usize..bundle.splits.end as usize];
            for split in splits.iter() {
                self.steps += (split.bits & bundle.useful).count_ones() as usize;
            }
            self.sort(splits);
        }
        self.splits = all;
        self.steps += self.columns[k].0.words.len();
    }

    fn sort(&self, splits: &mut [Split]) {
        if splits.len() < 2 {
            return;
        }
        let place = |split: &Split| u64::from(!split.j) << 32 | u64::from(split.label);
        splits.sort_unstable_by_key(place);
        for tied in splits
            .chunk_by_mut(|a, b| place(a) == place(b))
            .filter(|tied| tied.len() > 1)
        {
            tied.sort_by_cached_key(|split| {
                let sisters = match self.marked.get(split.sisters as usize) {
                    Some(&Marked {
                        content: ChartContent::Active(state),
                        ..
                    }) => self.builtins.state_key(state),
                    _ => 0,
                };
                let subtree = self.chart.passive.get(split.subtree as usize);
                (sisters, subtree.map(|edge| self.builtins.cat_key(edge.cat)))
            });
        }
    }

    /// The useful edges of a column, the shorter first: each is a bundle and a start.
    fn useful_edges(&self, k: usize) -> Vec<(&Marked, Position)> {
        let own = &self.marked[self.columns[k].1.clone()];
        let mut useful: Vec<&Marked> = own.iter().filter(|bundle| bundle.useful != 0).collect();
        useful.sort_by_key(|bundle| Reverse(bundle.starts.block));
        let mut edges = Vec::new();
        for block in useful.chunk_by(|a, b| a.starts.block == b.starts.block) {
            let mut bits = block.iter().fold(0, |bits, bundle| bits | bundle.useful);
            while let Some(bit) = bits.checked_ilog2() {
                bits ^= 1 << bit;
                let start = Starts::position(block[0].starts.block, bit);
                let having = block.iter().filter(|bundle| bundle.useful >> bit & 1 == 1);
                edges.extend(having.map(|&bundle| (bundle, start)));
            }
        }
        edges
    }

    fn add_nodes(&self, k: usize, nodes: &mut Numbering, packed: &mut Packed) {
        let column = self.columns[k].0;
        let edges = self.useful_edges(k);
        for (node, &(bundle, start)) in (packed.size() as u32..).zip(&edges) {
            nodes.of_edges[bundle.edge(Starts::only(start).bits)] = NodeId(node);
        }
        for place in column.passive.clone() {
            let start = Starts::only(self.chart.passive[place].start);
            nodes.of_passive[place] =
                nodes.of_edges[self.marked[self.bundle_of[place] as usize].edge(start.bits)];
        }
        for (bundle, start) in edges {
            let bit = Starts::only(start).bits;
            let splits = &self.splits[bundle.splits.start as usize..bundle.splits.end as usize];
            packed.add_node(start..k as Position, |steps| {
                if let ChartContent::Passive(cat) = bundle.content {
                    let words = with_key(&column.words, (start, cat), |word| (word.0, word.1));
                    steps.extend(words.iter().map(|&(.., entry)| ForestStep::Word(entry)));
                }
                for split in splits.iter().take_while(|split| split.j >= start) {
                    if split.bits & bit == 0 {
                        continue;
                    }
                    let sisters = match split.first_edge {
                        NONE => None,
                        first => Some(
                            nodes.of_edges
                                [(first + (split.bits & (bit - 1)).count_ones()) as usize],
                        ),
                    };
                    steps.push(match split.subtree {
                        NONE => ForestStep::Phrase {
                            rule: split.label,
                            daughters: sisters,
                        },
                        edge => ForestStep::Daughter {
                            index: split.label,
                            sisters,
                            subtree: nodes.of_passive[edge as usize],
                        },
                    });
                }
            });
        }
    }
}
