//! How a new snapshot differs from a recorded one.

use std::cmp::Ordering;
use std::fmt;

use similar::{ChangeTag, TextDiff};

use super::{Record, Snapshot};

/// Lines that stay are shown this far around each line that changes.
const CONTEXT: usize = 2;

const KINDS: [&str; 5] = ["gained", "lost", "changed", "new", "removed"];

struct Change<'a> {
    kind: &'static str,
    sentence: &'a str,
    records: [Option<&'a Record>; 2],
}

pub(crate) struct Changes<'a> {
    changes: Vec<Change<'a>>,
    same: usize,
}

impl<'a> Changes<'a> {
    pub fn between(old: &'a Snapshot, new: &'a Snapshot) -> Self {
        let present = new.0.iter().filter_map(|(sentence, now)| {
            let before = old.0.get(sentence);
            let kind = match before.map(|before| (now.count.cmp(&before.count), before)) {
                None => "new",
                Some((Ordering::Greater, _)) => "gained",
                Some((Ordering::Less, _)) => "lost",
                Some((_, before)) if before != now => "changed",
                Some(_) => return None,
            };
            Some(Change {
                kind,
                sentence,
                records: [before, Some(now)],
            })
        });
        let mut changes: Vec<Change> = present.collect();
        let same = new.0.len() - changes.len();
        let removed = old
            .0
            .iter()
            .filter(|(sentence, _)| !new.0.contains_key(*sentence));
        changes.extend(removed.map(|(sentence, before)| Change {
            kind: "removed",
            sentence,
            records: [Some(before), None],
        }));
        Changes { changes, same }
    }

    pub fn is_empty(&self) -> bool {
        self.changes.is_empty()
    }
}

impl fmt::Display for Changes<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for Change {
            kind,
            sentence,
            records,
        } in &self.changes
        {
            writeln!(f, "{kind}: {sentence}")?;
            let [old, new] =
                records.map(|record| record.map(Record::to_string).unwrap_or_default());
            let diff = TextDiff::from_lines(&old, &new);
            for (index, group) in diff
                .grouped_ops(CONTEXT)
                .iter()
                .enumerate()
                .filter(|_| records[1].is_some())
            {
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
