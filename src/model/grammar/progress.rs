//! How far a rule has come: the daughters that it still wants.

use smallvec::{SmallVec, smallvec};

use super::Rule;

/// A set of daughters. In an ID rule they are those still wanted, so no order is ever spelt out.
/// In an ordered rule they are the places where the dot may be: more than one only beside a star.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Progress(SmallVec<[u64; 1]>);

impl Progress {
    pub fn start(rule: &Rule) -> Progress {
        let mut progress = Progress::empty(rule);
        if rule.ordered {
            progress.put_dot(rule, 0);
        } else {
            for index in 0..rule.daughters.len() {
                progress.flip(index);
            }
        }
        progress
    }

    /// In an ordered rule without stars, after so many daughters.
    pub fn after(rule: &Rule, found: usize) -> Progress {
        let mut progress = Progress::empty(rule);
        progress.flip(found);
        progress
    }

    fn empty(rule: &Rule) -> Progress {
        Progress(smallvec![0; rule.daughters.len() / 64 + 1])
    }

    fn has(&self, index: usize) -> bool {
        self.0[index / 64] >> (index % 64) & 1 == 1
    }

    fn flip(&mut self, index: usize) {
        self.0[index / 64] ^= 1 << (index % 64);
    }

    fn put_dot(&mut self, rule: &Rule, index: usize) {
        let skipped = rule.daughters[index..]
            .iter()
            .take_while(|daughter| daughter.starred)
            .count();
        for place in index..=index + skipped {
            self.0[place / 64] |= 1 << (place % 64);
        }
    }

    pub fn is_complete(&self, rule: &Rule) -> bool {
        self.needed(rule).next().is_none()
    }

    /// The daughters that have yet to be found.
    pub fn needed(&self, rule: &Rule) -> impl Iterator<Item = usize> {
        let count = rule.daughters.len();
        let last_dot = (0..=count)
            .rev()
            .find(|&index| self.has(index))
            .unwrap_or(0);
        let is_wanted = move |index: usize| {
            if rule.ordered {
                index >= last_dot
            } else {
                self.has(index)
            }
        };
        (0..count).filter(move |&index| is_wanted(index) && !rule.daughters[index].starred)
    }

    /// The daughters that may yet be found.
    pub fn open(&self, rule: &Rule) -> impl Iterator<Item = usize> {
        let count = rule.daughters.len();
        let first = (0..count).find(|&index| self.has(index)).unwrap_or(count);
        (first..count).filter(move |&index| rule.ordered || self.has(index))
    }

    /// Each daughter that can come next, with the progress after it. Of interchangeable ones only
    /// the first is given.
    pub fn next(&self, rule: &Rule) -> Vec<(usize, Progress)> {
        let mut steps: Vec<(usize, Progress)> = Vec::new();
        for (index, daughter) in rule
            .daughters
            .iter()
            .enumerate()
            .filter(|&(index, _)| self.has(index))
        {
            let same = steps
                .iter()
                .position(|(other, _)| rule.daughters[*other].is_interchangeable(daughter));
            if same.is_none() {
                steps.push((
                    index,
                    if rule.ordered {
                        Progress::empty(rule)
                    } else {
                        self.clone()
                    },
                ));
            }
            let step = same.unwrap_or(steps.len() - 1);
            if rule.ordered {
                steps[step]
                    .1
                    .put_dot(rule, index + usize::from(!daughter.starred));
            } else if same.is_none() && !daughter.starred {
                steps[step].1.flip(index);
            }
        }
        steps
    }
}
