//! The comments that a user has written into a snapshot.

use std::collections::BTreeMap;

/// The place of a comment: before a line of a block. Block 0 is the header, and each sentence with
/// its record is one more.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Spot {
    pub block: usize,
    pub line: usize,
}

impl Spot {
    /// As a block or a line, after all the others.
    pub const LAST: usize = usize::MAX;
    pub const END: Spot = Spot {
        block: Spot::LAST,
        line: 0,
    };
}

#[derive(Clone, Debug, Default)]
pub(super) struct Comments(BTreeMap<Spot, Vec<String>>);

/// They play no part in what a snapshot says.
impl PartialEq for Comments {
    fn eq(&self, _: &Comments) -> bool {
        true
    }
}

impl Eq for Comments {}

impl Comments {
    pub fn add(&mut self, spot: Spot, lines: impl IntoIterator<Item = String>) {
        for line in lines {
            self.0.entry(spot).or_default().push(line);
        }
    }

    pub fn at(&self, spot: Spot) -> &[String] {
        self.0.get(&spot).map_or(&[], |lines| lines)
    }

    /// The same comments at other places.
    pub fn moved(&self, new_spot: impl Fn(Spot) -> Spot) -> Comments {
        let mut moved = Comments::default();
        for (&spot, lines) in &self.0 {
            moved.add(new_spot(spot), lines.iter().cloned());
        }
        moved
    }
}
