//! Prediction and one word of look-ahead. They only ever drop edges that no analysis can use.

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::index::{DaughterOutline, Lists, MotherOutline, RuleIndex, START};
use super::states::{StateMove, States};
use crate::base::error::Result;
use crate::engine::principles::Supply;
use crate::model::text::Sentence;

/// The symbols and the mothers that `seeds` lead to, going from one kind to the other in turns.
fn spread(
    index: &RuleIndex,
    seeds: impl Iterator<Item = DaughterOutline>,
    to_mothers: &Lists,
    to_symbols: &Lists,
) -> [FixedBitSet; 2] {
    let [mut symbols, mut mothers] = index.sizes.map(FixedBitSet::with_capacity);
    let mut open: Vec<DaughterOutline> =
        seeds.filter(|&seed| !symbols.put(seed as usize)).collect();
    while let Some(symbol) = open.pop() {
        for &mother in to_mothers.get(symbol) {
            if mothers.put(mother as usize) {
                continue;
            }
            for &next in to_symbols.get(mother) {
                if !symbols.put(next as usize) {
                    open.push(next);
                }
            }
        }
    }
    [symbols, mothers]
}

/// What the next word allows.
#[derive(Clone)]
struct Ahead {
    /// The symbols that it can begin.
    begun: FixedBitSet,
    /// The mothers that can end right before it.
    ended: FixedBitSet,
}

/// Closures that sentences have asked for.
#[derive(Default)]
pub(super) struct LookaheadRows {
    /// By the symbol that a word fills.
    words: FxHashMap<DaughterOutline, Ahead>,
    /// The mothers that can stand at the left edge of a symbol.
    left_corners: FxHashMap<DaughterOutline, FixedBitSet>,
    supply: Option<Supply>,
    size: usize,
}

impl LookaheadRows {
    /// In words of four bytes.
    pub fn size(&self) -> usize {
        self.size + self.supply.as_ref().map_or(0, Supply::size)
    }

    fn word(&mut self, index: &RuleIndex, symbol: DaughterOutline) -> &Ahead {
        self.words.entry(symbol).or_insert_with(|| {
            self.size += 16 + (index.sizes[0] + index.sizes[1]) / 32;
            let [begun, _] = spread(index, [symbol].into_iter(), &index.first_in, &index.fills);
            let earlier = begun
                .ones()
                .flat_map(|later| index.before.get(later as DaughterOutline))
                .copied();
            let [_, ended] = spread(index, earlier, &index.filled_by, &index.last);
            Ahead { begun, ended }
        })
    }

    fn left_corners(&mut self, index: &RuleIndex, symbol: DaughterOutline) -> &FixedBitSet {
        self.left_corners.entry(symbol).or_insert_with(|| {
            self.size += 8 + index.sizes[1] / 32;
            let [_, mothers] = spread(index, [symbol].into_iter(), &index.filled_by, &index.first);
            mothers
        })
    }
}

/// The filters of one sentence. Each list has an item for each position.
pub(super) struct Lookahead<'a> {
    index: &'a RuleIndex,
    rows: &'a mut LookaheadRows,
    ahead: Vec<Ahead>,
    /// The symbols that the words can supply, and that are nullable or can begin from here on.
    to_come: Vec<FixedBitSet>,
    predicted: Vec<FixedBitSet>,
    /// The symbols that were predicted at the latest position.
    wanted: FixedBitSet,
}

impl<'a> Lookahead<'a> {
    pub fn new(
        index: &'a RuleIndex,
        rows: &'a mut LookaheadRows,
        states: &mut States,
        sentence: &Sentence,
    ) -> Result<Self> {
        let [begun, ended] = index.sizes.map(FixedBitSet::with_capacity);
        let nothing = Ahead {
            begun: begun.clone(),
            ended,
        };
        let mut ahead = vec![nothing; sentence.end() as usize + 1];
        let mut words = Vec::new();
        for reading in &sentence.readings {
            let Some(category) = states.word(reading.entry)? else {
                continue;
            };
            words.push((reading.start, category));
            for &symbol in states.fits(index, category).iter() {
                let all = &mut ahead[reading.start as usize];
                let word = rows.word(index, symbol);
                all.begun.union_with(&word.begun);
                all.ended.union_with(&word.ended);
            }
        }
        [_, ahead[sentence.end() as usize].ended] =
            spread(index, [START].into_iter(), &index.filled_by, &index.last);
        let mut later = index.nullable.clone();
        let mut to_come = Vec::with_capacity(ahead.len());
        for here in ahead.iter().rev() {
            later.union_with(&here.begun);
            to_come.push(later.clone());
        }
        to_come.reverse();
        if !index.recipes.is_empty() {
            let supply = rows
                .supply
                .get_or_insert_with(|| Supply::new(index.recipes.clone(), index.sizes[0]));
            let supplied = supply.of_words(words, &index.symbols, &mut states.admitter);
            for (position, symbols) in (0..).zip(&mut to_come) {
                *symbols = symbols
                    .ones()
                    .filter(|&symbol| supplied.has(symbol, position))
                    .collect();
                symbols.grow(index.sizes[0]);
            }
        }
        Ok(Lookahead {
            index,
            rows,
            ahead,
            to_come,
            predicted: Vec::new(),
            wanted: begun,
        })
    }

    pub fn next_position(&mut self) {
        self.predicted
            .push(FixedBitSet::with_capacity(self.index.sizes[1]));
        self.wanted.clear();
    }

    /// At the latest position. True if the symbol was not wanted there before.
    pub fn predict(&mut self, symbol: DaughterOutline) -> bool {
        let is_new = !self.wanted.put(symbol as usize);
        if is_new {
            let predicted = self.predicted.last_mut().expect("a position has begun");
            predicted.union_with(self.rows.left_corners(self.index, symbol));
        }
        is_new
    }

    pub fn is_predicted(&self, mothers: &[MotherOutline], position: u32) -> bool {
        mothers
            .iter()
            .any(|&mother| self.predicted[position as usize][mother as usize])
    }

    pub fn can_begin(&self, symbol: DaughterOutline, position: u32) -> bool {
        self.ahead[position as usize].begun[symbol as usize] || self.index.nullable[symbol as usize]
    }

    pub fn can_end(&self, mother: MotherOutline, position: u32) -> bool {
        self.ahead[position as usize].ended[mother as usize]
    }

    pub fn are_to_come(&self, symbols: &[DaughterOutline], position: u32) -> bool {
        symbols
            .iter()
            .all(|&symbol| self.to_come[position as usize][symbol as usize])
    }

    /// Whether an edge that makes this move, and then ends at `position`, has a way to go on.
    pub fn is_viable(&self, step: &StateMove, position: u32) -> bool {
        let can_end = |&mother: &MotherOutline| self.can_end(mother, position);
        let can_begin = |&symbol: &DaughterOutline| self.can_begin(symbol, position);
        (step.completes.iter().any(can_end) || step.then.iter().any(can_begin))
            && self.are_to_come(&step.needs, position)
    }
}
