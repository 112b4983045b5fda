//! How a new snapshot differs from a recorded one.

use std::fmt;

use similar::{ChangeTag, TextDiff};

use super::{Record, Snapshot};

/// Lines that stay are shown this far around each line that changes.
const CONTEXT: usize = 2;

/// Beyond so many lines that are not common to the start or the end of two records, the search for
/// the shortest diff would take minutes.
const LONGEST_DIFF: usize = 20_000;

fn differing_lines(old: &str, new: &str) -> usize {
    let is_same = |(a, b): &(&str, &str)| a == b;
    let start = old.lines().zip(new.lines()).take_while(is_same).count();
    let end = old
        .lines()
        .rev()
        .zip(new.lines().rev())
        .take_while(is_same)
        .count();
    (old.lines().count() + new.lines().count()).saturating_sub(2 * (start + end))
}

/// What has happened to a sentence.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ChangeKind {
    /// It has more results.
    Gained,
    /// It has fewer results.
    Lost,
    /// It has as many results, but others.
    Changed,
    /// Only the new snapshot has it.
    New,
    /// Only the old snapshot has it.
    Removed,
}

const KINDS: [ChangeKind; 5] = [
    ChangeKind::Gained,
    ChangeKind::Lost,
    ChangeKind::Changed,
    ChangeKind::New,
    ChangeKind::Removed,
];

impl fmt::Display for ChangeKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            ChangeKind::Gained => "gained",
            ChangeKind::Lost => "lost",
            ChangeKind::Changed => "changed",
            ChangeKind::New => "new",
            ChangeKind::Removed => "removed",
        })
    }
}

/// A sentence on which two snapshots differ.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Change<'a> {
    /// How they differ.
    pub kind: ChangeKind,
    /// The sentence.
    pub sentence: &'a str,
    /// Its record in the old snapshot.
    pub old: Option<&'a Record>,
    /// Its record in the new one.
    pub new: Option<&'a Record>,
}

/// How two snapshots differ. Its `Display` has a diff for each sentence, and a line of totals.
#[derive(Clone, Debug)]
pub struct Changes<'a> {
    changes: Vec<Change<'a>>,
    same: usize,
}

impl<'a> Changes<'a> {
    /// What leads from the `old` snapshot to the `new` one.
    pub fn between(old: &'a Snapshot, new: &'a Snapshot) -> Self {
        let mut changes = Vec::new();
        for (sentence, now) in new.iter() {
            let before = old.get(sentence);
            let kind = match before {
                None => ChangeKind::New,
                Some(before) if now.count > before.count => ChangeKind::Gained,
                Some(before) if now.count < before.count => ChangeKind::Lost,
                Some(before) if before != now => ChangeKind::Changed,
                Some(_) => continue,
            };
            changes.push(Change {
                kind,
                sentence,
                old: before,
                new: Some(now),
            });
        }
        let same = new.len() - changes.len();
        for (sentence, before) in old.iter() {
            if new.get(sentence).is_none() {
                changes.push(Change {
                    kind: ChangeKind::Removed,
                    sentence,
                    old: Some(before),
                    new: None,
                });
            }
        }
        Changes { changes, same }
    }

    /// The sentences that differ, in the order of the new snapshot, and then the removed ones.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &Change<'a>> {
        self.changes.iter()
    }

    /// How many sentences have the same record in both.
    pub fn unchanged(&self) -> usize {
        self.same
    }

    /// Whether the snapshots have the same sentences with the same records.
    pub fn is_empty(&self) -> bool {
        self.changes.is_empty()
    }
}

impl fmt::Display for Changes<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for &Change {
            kind,
            sentence,
            old,
            new,
        } in &self.changes
        {
            writeln!(f, "{kind}: {sentence}")?;
            if kind == ChangeKind::Removed {
                writeln!(f)?;
                continue;
            }
            let [old, new] =
                [old, new].map(|record| record.map(Record::to_string).unwrap_or_default());
            if kind != ChangeKind::New && differing_lines(&old, &new) > LONGEST_DIFF {
                let [old, new] = [old, new].map(|text| text.lines().count());
                writeln!(
                    f,
                    "  {old} lines become {new}, which are too many to compare\n"
                )?;
                continue;
            }
            let diff = TextDiff::from_lines(&old, &new);
            for (index, group) in diff.grouped_ops(CONTEXT).iter().enumerate() {
                if index > 0 {
                    writeln!(f, "  …")?;
                }
                for line in group
                    .iter()
                    .flat_map(|operation| diff.iter_changes(operation))
                {
                    let sign = match line.tag() {
                        ChangeTag::Equal => ' ',
                        ChangeTag::Delete => '-',
                        ChangeTag::Insert => '+',
                    };
                    write!(f, "{sign} {}", line.value())?;
                }
            }
            writeln!(f)?;
        }
        write!(f, "{} unchanged", self.same)?;
        for kind in KINDS {
            match self
                .changes
                .iter()
                .filter(|change| change.kind == kind)
                .count()
            {
                0 => {}
                count => write!(f, ", {count} {kind}")?,
            }
        }
        writeln!(f)
    }
}
