//! A spelling replaces one stretch of a word, and can be undone.

#[derive(Clone, Debug)]
pub(crate) struct Replacement {
    pub from: String,
    pub at_start: bool,
    pub at_end: bool,
    pub to: String,
}

impl Replacement {
    /// Most replacements are for some other beginning or ending, which one byte shows.
    fn rules_out(&self, text: &str, letters: &str) -> bool {
        let text = text.as_bytes();
        let letters = letters.as_bytes();
        !letters.is_empty()
            && ((self.at_start && text.first() != letters.first())
                || (self.at_end && text.last() != letters.last()))
    }

    /// Where the last match starts.
    fn find(&self, text: &str) -> Option<usize> {
        if self.rules_out(text, &self.from) {
            return None;
        }
        match (self.at_start, self.at_end) {
            (true, true) if text == self.from => Some(0),
            (true, false) if text.starts_with(&self.from) => Some(0),
            (false, true) => text.strip_suffix(&self.from).map(str::len),
            (false, false) => text.rfind(&self.from),
            _ => None,
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Spelling(pub Vec<Replacement>);

impl Spelling {
    /// Replaces the match that ends last, and of those the longest.
    pub fn apply(&self, text: &str) -> String {
        let matches = self
            .0
            .iter()
            .rev()
            .filter_map(|it| Some((it.find(text)?, it)));
        match matches.max_by_key(|&(start, it)| (start + it.from.len(), it.from.len())) {
            Some((start, it)) => [&text[..start], &it.to, &text[start + it.from.len()..]].concat(),
            None => text.to_owned(),
        }
    }

    /// Every text that this turns into `result`.
    pub fn undo(&self, result: &str) -> Vec<String> {
        let mut texts = vec![result.to_owned()];
        for replacement in &self.0 {
            if replacement.rules_out(result, &replacement.to) {
                continue;
            }
            let Some(last) = result.len().checked_sub(replacement.to.len()) else {
                continue;
            };
            let first = if replacement.at_end { last } else { 0 };
            let last = if replacement.at_start { 0 } else { last };
            for start in first..=last {
                let end = start + replacement.to.len();
                if result.get(start..end) == Some(&replacement.to) {
                    texts.push([&result[..start], &replacement.from, &result[end..]].concat());
                }
            }
        }
        texts.sort_unstable();
        texts.dedup();
        texts.retain(|text| self.apply(text) == result);
        texts
    }
}
