//! The formats in which the pictures of many sentences are one file.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::sync::{Mutex, PoisonError};

use super::figure::{FeatureStyle, Figure, Labels};
use super::page::{self, PageRecord};
use super::svg::{self, Panel};
use super::{WriteError, analyses, latex};
use crate::api::{Forest, Translation};
use crate::base::count::Count;
use crate::base::diagnostic::Diagnostic;
use crate::base::error::{Error, Result};
use crate::engine::rewrite::Step;
use crate::model::term::Term;

/// A format for pictures.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum PictureFormat {
    /// One picture with all the trees.
    Svg,
    /// A document for the `forest` package, with one tree a page.
    Latex,
    /// A page that needs no other file, on which to step through the analyses.
    Html,
}

/// A file of pictures, written piece by piece: its [`head`](Self::head), each sentence, and its
/// [`foot`](Self::foot). Threads can share it, if they keep their pieces in order.
///
/// For one sentence, [`Forest::draw`] is shorter.
#[derive(Debug)]
pub struct Document {
    format: PictureFormat,
    features: Option<Vec<String>>,
    matrices: bool,
    /// An SVG file starts with its size, so its panels wait here, by the number of their sentence.
    panels: Mutex<BTreeMap<usize, Vec<Panel>>>,
}

impl Document {
    /// A document that draws every feature.
    pub fn new(format: PictureFormat) -> Self {
        Document {
            format,
            features: None,
            matrices: false,
            panels: Mutex::default(),
        }
    }

    /// Draws only the features with these names.
    #[must_use]
    pub fn features(self, features: Vec<String>) -> Self {
        Document {
            features: Some(features),
            ..self
        }
    }

    /// Draws features as attribute-value matrices, and not in brackets. A page has both, and starts
    /// with these.
    #[must_use]
    pub fn matrices(self, matrices: bool) -> Self {
        Document { matrices, ..self }
    }

    /// What comes before the first sentence.
    pub fn head(&self, title: &str) -> String {
        match self.format {
            PictureFormat::Svg => String::new(),
            PictureFormat::Latex => latex::HEAD.to_owned(),
            PictureFormat::Html => page::head(title, self.matrices),
        }
    }

    /// What comes after the last sentence.
    pub fn foot(self) -> String {
        match self.format {
            PictureFormat::Svg => {
                let panels = self
                    .panels
                    .into_inner()
                    .unwrap_or_else(PoisonError::into_inner);
                svg::document(&panels.into_values().flatten().collect::<Vec<_>>())
            }
            PictureFormat::Latex => latex::FOOT.to_owned(),
            PictureFormat::Html => page::foot(),
        }
    }

    /// Adds the first `most` trees of the sentence with this number, and says how many they were.
    /// In each, what the one before it lacks is marked, and in the first what the second lacks.
    pub fn write_forest(
        &self,
        number: usize,
        forest: &Forest,
        most: usize,
        out: &mut impl Write,
    ) -> Result<usize, WriteError> {
        self.begin(
            number,
            forest.sentence(),
            Some(forest.count()),
            &forest.diagnostics(),
            out,
        )?;
        let labels = self.labels();
        let mut drawn = (forest.trees().take(most))
            .map(|tree| tree.map(|tree| (Figure::of_tree(&tree, labels), tree.probability())))
            .peekable();
        let (mut shown, mut before) = (0, None);
        while let Some(next) = drawn.next() {
            let (mut figure, probability) = next?;
            let other = before
                .as_ref()
                .or_else(|| Some(&drawn.peek()?.as_ref().ok()?.0));
            if let Some(other) = other {
                figure.mark_differences(other);
            }
            self.add_tree(number, forest, shown, &figure, probability, out)?;
            before = Some(figure);
            shown += 1;
        }
        Ok(shown)
    }

    fn labels(&self) -> Labels<'_> {
        let style = match self.format {
            PictureFormat::Html => FeatureStyle::Both,
            _ if self.matrices => FeatureStyle::Matrices,
            _ => FeatureStyle::Brackets,
        };
        Labels {
            features: self.features.as_deref(),
            style,
        }
    }

    /// Adds a sentence that could not be parsed, as when it reached a limit.
    pub fn write_failure(
        &self,
        number: usize,
        sentence: &str,
        error: &Error,
        out: &mut impl Write,
    ) -> io::Result<()> {
        self.begin(number, sentence, None, error.diagnostics(), out)
    }

    /// Adds the first `most` items of each level of a translation, or the error that came in its
    /// place. Only [`PictureFormat::Html`] can show them.
    pub fn write_translation(
        &self,
        input: &str,
        outcome: &Result<Translation>,
        most: usize,
        out: &mut impl Write,
    ) -> Result<(), WriteError> {
        self.need_page("a translation")?;
        Ok(page::write_translation(input, outcome, most, out)?)
    }

    /// Adds a term, and what each step of a derivation makes of it. Only [`PictureFormat::Html`] can
    /// show them.
    pub fn write_derivation(
        &self,
        input: &Term,
        steps: &[Step],
        out: &mut impl Write,
    ) -> Result<(), WriteError> {
        self.need_page("a derivation")?;
        Ok(page::write_derivation(input, steps, out)?)
    }

    fn need_page(&self, what: &str) -> Result<()> {
        match self.format {
            PictureFormat::Html => Ok(()),
            _ => Err(Diagnostic::error(format!("only a page can show {what}")).into()),
        }
    }

    fn begin(
        &self,
        number: usize,
        text: &str,
        count: Option<&Count>,
        problems: &[Diagnostic],
        out: &mut impl Write,
    ) -> io::Result<()> {
        let summary = count.map_or("not parsed".to_owned(), analyses);
        let has_trees = count.is_some_and(|count| !count.is_zero());
        if self.format != PictureFormat::Html {
            return if has_trees {
                Ok(())
            } else {
                self.add(number, format!("{summary}: {text}"), None, out)
            };
        }
        write!(
            out,
            "{}",
            PageRecord::Sentence {
                text,
                summary: &summary
            }
        )?;
        for problem in PageRecord::problems(problems) {
            write!(out, "{problem}")?;
        }
        if let Some(count) = count
            && has_trees
        {
            let count = if count.is_infinite() {
                "∞".to_owned()
            } else {
                count.to_string()
            };
            write!(
                out,
                "{}",
                PageRecord::Level {
                    name: "Analysis",
                    count
                }
            )?;
        }
        Ok(())
    }

    fn add_tree(
        &self,
        number: usize,
        forest: &Forest,
        index: usize,
        figure: &Figure,
        probability: Option<f64>,
        out: &mut impl Write,
    ) -> io::Result<()> {
        let probability = probability.map(|probability| format!("p = {probability:.4e}"));
        if self.format == PictureFormat::Html {
            let item = PageRecord::Item {
                number: index,
                origin: 0,
                text: probability,
                rules: &[],
                figure: Some(figure),
                term: None,
            };
            return write!(out, "{item}");
        }
        let mut caption = forest.sentence().to_owned();
        if forest.count().to_u64() != Some(1) {
            caption += &format!(" ({} of {})", index + 1, analyses(forest.count()));
        }
        if let Some(probability) = probability {
            caption += &format!(" ({probability})");
        }
        self.add(number, caption, Some(figure), out)
    }

    fn add(
        &self,
        number: usize,
        caption: String,
        figure: Option<&Figure>,
        out: &mut impl Write,
    ) -> io::Result<()> {
        if self.format == PictureFormat::Latex {
            return write!(out, "{}", latex::page(&caption, figure));
        }
        let mut panels = self.panels.lock().unwrap_or_else(PoisonError::into_inner);
        panels
            .entry(number)
            .or_default()
            .push(Panel::new(caption, figure));
        Ok(())
    }

    /// The whole file, around what `body` writes.
    fn whole(
        self,
        title: &str,
        body: impl FnOnce(&Document, &mut Vec<u8>) -> Result<(), WriteError>,
    ) -> Result<String> {
        let mut bytes = Vec::new();
        body(&self, &mut bytes)?;
        Ok(self.head(title) + &String::from_utf8_lossy(&bytes) + &self.foot())
    }
}

impl Forest {
    /// A whole file with the first `most` trees.
    ///
    /// ```
    /// use gpsg::render::{Document, PictureFormat};
    ///
    /// let forest = gpsg::Parser::new(&gpsg::Grammar::bundled("tiny")?).parse("she sleeps")?;
    /// assert!(forest.draw(Document::new(PictureFormat::Svg), 10)?.contains(">sleeps<"));
    /// # Ok::<(), gpsg::Error>(())
    /// ```
    pub fn draw(&self, document: Document, most: usize) -> Result<String> {
        document.whole(self.grammar().name(), |document, out| {
            document.write_forest(0, self, most, out).map(drop)
        })
    }
}

impl Translation {
    /// A whole page with the first `most` items of each level.
    pub fn to_html(&self, most: usize) -> Result<String> {
        let outcome = Ok(self.clone());
        Document::new(PictureFormat::Html).whole(self.input(), |document, out| {
            document.write_translation(self.input(), &outcome, most, out)
        })
    }
}

impl Term {
    /// The term as a picture.
    pub fn to_svg(&self) -> String {
        svg::document(&[Panel::new(
            String::new(),
            Some(&Figure::of_term(self, FeatureStyle::Brackets)),
        )])
    }
}
