//! The stretches of a text that may be words. Its white space is single spaces.

use std::collections::BTreeSet;
use std::ops::Range;

use super::stretch::{Stretch, WordReader};
use crate::base::error::Result;
use crate::base::limits::{Limit, Limits};
use crate::model::grammar::typewritten;

/// Of a chunk's many marks, a word of any length is tried with so many of the innermost.
const INNERMOST: usize = 3;

/// A case change or a typographic mark makes a written word up to so many times as long as its
/// entry.
const GROWTH: usize = 3;

/// The text between two spaces, with the places where its marks and clitics come off.
struct Chunk {
    /// Where its word can start and end, the outermost first.
    starts: Vec<usize>,
    ends: Vec<usize>,
    marks: Vec<Range<usize>>,
}

/// Reads stretches, and counts their letters, since a text can have as many as the square of its
/// length.
pub(super) struct Cutter<'a> {
    pub reader: WordReader<'a>,
    pub limits: &'a Limits,
    pub letters: usize,
}

impl Cutter<'_> {
    pub fn spend(&mut self, letters: usize) -> Result<()> {
        self.letters += letters + 32;
        if self.letters
            > self
                .limits
                .chart_size
                .saturating_add(64 * self.reader.text.len())
        {
            let cause = "the text can be cut into words in too many ways";
            return Err(self.limits.exceeded(Limit::ChartSize, cause));
        }
        Ok(())
    }

    /// The stretches that are readable, and enough others to lead through the whole text.
    pub fn stretches(&mut self) -> Result<Vec<Stretch>> {
        if self.reader.model.orthography.unspaced {
            self.unspaced()
        } else {
            self.spaced()
        }
    }

    fn read(&mut self, range: Range<usize>) -> Result<Stretch> {
        self.spend(range.len())?;
        self.reader.read(range)
    }

    fn spaced(&mut self) -> Result<Vec<Stretch>> {
        let lexicon = &self.reader.model.lexicon;
        let mut chunks = Vec::new();
        let mut start = 0;
        for text in self.reader.text.split_terminator(' ') {
            chunks.push(self.chunk(start..start + text.len())?);
            start += text.len() + 1;
        }
        let longest = GROWTH.saturating_mul(self.longest());
        let mut stretches = Vec::new();
        for (index, chunk) in chunks.iter().enumerate() {
            let mut ranges: BTreeSet<(usize, usize)> =
                chunk.marks.iter().map(|it| (it.start, it.end)).collect();
            for (depth, &start) in chunk.starts.iter().rev().enumerate() {
                let ends = chunk
                    .ends
                    .iter()
                    .rev()
                    .filter(|&&end| end > start)
                    .enumerate();
                let is_tried = |&(rank, &end): &(usize, &usize)| {
                    end - start <= longest || depth.max(rank) < INNERMOST
                };
                ranges.extend(ends.take_while(is_tried).map(|(_, &end)| (start, end)));
                for later in chunks[index + 1..].iter().take(self.most_spaces()) {
                    for &end in later.ends.iter().rev() {
                        // Suffixes can make a word of several words longer than any that is listed.
                        if end - start > longest && !lexicon.morphology.is_open() {
                            break;
                        }
                        let several = self.read(start..end)?;
                        if several.is_readable() {
                            stretches.push(several);
                        }
                    }
                }
            }
            for (start, end) in ranges {
                stretches.push(self.read(start..end)?);
            }
        }
        Ok(stretches)
    }

    /// What the orthography lets stand for words.
    fn stand_ins(&self) -> impl Iterator<Item = &String> {
        let orthography = &self.reader.model.orthography;
        let contractions = orthography.contractions.iter().map(|it| &it.text);
        contractions.chain(orthography.variants.iter().map(|it| &it.text))
    }

    fn longest(&self) -> usize {
        self.stand_ins()
            .map(String::len)
            .fold(self.reader.model.lexicon.longest(), usize::max)
    }

    fn most_spaces(&self) -> usize {
        let spaces = self.stand_ins().map(|text| text.matches(' ').count());
        spaces.fold(self.reader.model.lexicon.most_spaces(), usize::max)
    }

    fn chunk(&mut self, whole: Range<usize>) -> Result<Chunk> {
        let orthography = &self.reader.model.orthography;
        let text = self.reader.text;
        let mut chunk = Chunk {
            starts: Vec::new(),
            ends: Vec::new(),
            marks: Vec::new(),
        };
        let mut open = BTreeSet::from([whole.start]);
        while let Some(start) = open.pop_first() {
            self.spend(0)?;
            chunk.starts.push(start);
            for mark in orthography.opening.iter().chain(&orthography.proclitics) {
                if let Some(length) = orthography.length_at_start(&text[start..whole.end], mark)
                    && start + length < whole.end
                {
                    chunk.marks.push(start..start + length);
                    open.insert(start + length);
                }
            }
        }
        let mut open = BTreeSet::from([whole.end]);
        while let Some(end) = open.pop_last() {
            self.spend(0)?;
            chunk.ends.push(end);
            let length = |mark: &String| {
                let length = orthography.length_at_end(&text[whole.start..end], mark)?;
                if length < end - whole.start {
                    Some(length)
                } else {
                    None
                }
            };
            let mut lengths: Vec<usize> = orthography.enclitics.iter().filter_map(length).collect();
            // The longest mark comes off, unless the lexicon has the word with it.
            if let Some(longest) = orthography.attached.iter().filter_map(length).max()
                && !self.reader.is_known(whole.start..end)?
            {
                lengths.push(longest);
            }
            for length in lengths {
                chunk.marks.push(end - length..end);
                open.insert(end - length);
            }
        }
        Ok(chunk)
    }

    /// Every word at every letter.
    fn unspaced(&mut self) -> Result<Vec<Stretch>> {
        let text = self.reader.text;
        let longest = self.longest();
        let mut stretches = Vec::new();
        for (start, first) in text.char_indices().filter(|&(_, letter)| letter != ' ') {
            let rest = &text[start..];
            let mut reach = self.reader.model.lexicon.reach(rest)?.max(longest);
            if rest
                .chars()
                .take(reach)
                .any(|c| c.is_uppercase() || typewritten(c) != c)
            {
                reach = reach.max(GROWTH.saturating_mul(longest));
            }
            let lengths = rest
                .char_indices()
                .map(|(at, letter)| at + letter.len_utf8());
            for length in lengths.take_while(|&length| length <= reach.max(first.len_utf8())) {
                if rest[..length].ends_with(' ') {
                    continue;
                }
                let stretch = self.read(start..start + length)?;
                if stretch.is_readable() || length == first.len_utf8() {
                    stretches.push(stretch);
                }
            }
        }
        Ok(stretches)
    }
}
