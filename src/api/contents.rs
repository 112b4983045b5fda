//! What a grammar has: its rules, words, features and categories, and where each is written.

use super::Grammar;
use crate::base::diagnostic::Place;
use crate::model::category::{Category, Feature};
use crate::model::grammar::{Entry, Model, Notation, Origin, Rule};

/// A rule, a metarule, an FCR or an LP statement.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Statement {
    /// The name before its colon, if it has one.
    pub name: Option<String>,
    /// A rule as the parser has it, with its optional daughters chosen. Anything else as written.
    pub text: String,
    /// Where it is written. For a derived rule, that is its basic rule's place.
    pub place: Place,
    /// The metarules that lead to a derived rule, in order.
    pub metarules: Vec<String>,
}

impl Statement {
    pub(crate) fn as_written(origin: &Origin) -> Self {
        Statement {
            name: origin.name.as_deref().map(str::to_owned),
            text: origin.place.text().to_owned(),
            place: origin.place.clone(),
            metarules: Vec::new(),
        }
    }

    pub(crate) fn of_rule(model: &Model, rule: &Rule) -> Self {
        Statement {
            text: model.rule_text(rule),
            metarules: rule
                .metarules
                .iter()
                .map(|&index| model.metarules[index].name())
                .collect(),
            ..Statement::as_written(&rule.origin)
        }
    }
}

/// One reading of a word.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct LexicalEntry {
    /// The form, as it stands in a sentence.
    pub word: String,
    /// The word that it is a form of: itself, unless a paradigm made it.
    pub stem: String,
    /// Its category, as the grammar would write it.
    pub category: String,
    /// The parts of a compound or of a word with suffixes: each with its letters, and its gloss.
    pub morphs: Vec<(String, String)>,
    /// The grammar lacks the word, and this is one thing that it might be.
    pub is_guess: bool,
    /// Where it is written.
    pub place: Place,
}

impl LexicalEntry {
    pub(crate) fn new(model: &Model, entry: &Entry) -> Self {
        let morphs = entry.morphs.iter();
        LexicalEntry {
            word: entry.word.to_string(),
            stem: entry.stem.to_string(),
            category: model.category_text(&entry.category),
            morphs: morphs
                .map(|it| (it.letters.to_string(), it.gloss.to_string()))
                .collect(),
            is_guess: entry.is_guess,
            place: entry.place.clone(),
        }
    }
}

/// A feature, or the name of a category.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Declaration {
    /// Its name.
    pub name: String,
    /// A feature's declared values. There are none if it takes categories, or anything at all.
    pub values: Vec<String>,
    /// Where it is declared. NLTK's grammars declare nothing, so there it is the first production
    /// that has it.
    pub place: Place,
}

impl Grammar {
    /// The basic rules. One with optional daughters or alternative values comes once for each
    /// choice.
    ///
    /// ```
    /// let grammar = gpsg::Grammar::bundled("tiny")?;
    /// let rule = grammar.rules().find(|rule| rule.name.as_deref() == Some("clause")).unwrap();
    /// assert!(rule.place.source().name().ends_with("tiny.gpsg"));
    /// assert!(rule.text.starts_with("S -> "));
    /// # Ok::<(), gpsg::Error>(())
    /// ```
    pub fn rules(&self) -> impl ExactSizeIterator<Item = Statement> {
        self.model()
            .rules
            .iter()
            .map(|rule| Statement::of_rule(self.model(), rule))
    }

    /// The metarules.
    pub fn metarules(&self) -> impl ExactSizeIterator<Item = Statement> {
        self.model()
            .metarules
            .iter()
            .map(|metarule| Statement::as_written(&metarule.origin))
    }

    /// The feature co-occurrence restrictions. One with alternative values comes once for each.
    pub fn fcrs(&self) -> impl ExactSizeIterator<Item = Statement> {
        self.model()
            .fcrs
            .iter()
            .map(|fcr| Statement::as_written(&fcr.origin))
    }

    /// The linear precedence statements. A chain comes once for each of its links.
    pub fn lp_statements(&self) -> impl ExactSizeIterator<Item = Statement> {
        self.model()
            .lps
            .iter()
            .map(|lp| Statement::as_written(&lp.origin))
    }

    /// Every form of every word, once.
    pub fn words(&self) -> impl ExactSizeIterator<Item = &str> {
        self.model().lexicon.words()
    }

    /// Every reading of every word. Where words have no end, a stem has a sample of its suffixes, a
    /// pattern has its examples, and no word is a compound.
    pub fn entries(&self) -> impl Iterator<Item = LexicalEntry> {
        let model = self.model();
        model
            .lexicon
            .entries()
            .map(|(_, entry)| LexicalEntry::new(model, entry))
    }

    /// The names of the features, with the built-in ones for a category's name and its agreement.
    pub fn feature_names(&self) -> impl Iterator<Item = &str> {
        let vocabulary = &self.model().vocabulary;
        vocabulary
            .features()
            .map(|feature| vocabulary.feature_name(feature))
    }

    /// The features, without the built-in ones.
    pub fn features(&self) -> Vec<Declaration> {
        let model = self.model();
        let vocabulary = &model.vocabulary;
        let places = match model.notation {
            Notation::Gpsg => model.declarations.features.clone(),
            Notation::Nltk => first_uses(model, |category| {
                let features = model.shown_features(category).map(|(feature, _)| *feature);
                features.collect()
            }),
        };
        let declaration = |(feature, place)| Declaration {
            name: vocabulary.feature_name(feature).to_owned(),
            values: vocabulary
                .values(feature)
                .iter()
                .map(|&atom| vocabulary.atom_name(atom).to_owned())
                .collect(),
            place,
        };
        places.into_iter().map(declaration).collect()
    }

    /// The names of the categories.
    pub fn categories(&self) -> Vec<Declaration> {
        let model = self.model();
        let places = match model.notation {
            Notation::Gpsg => model.declarations.categories.clone(),
            Notation::Nltk => first_uses(model, |category| match model.terminal(category) {
                Some(_) => Vec::new(),
                None => category.atom(Feature::CAT).into_iter().collect(),
            }),
        };
        let declaration = |(atom, place)| Declaration {
            name: model.vocabulary.atom_name(atom).to_owned(),
            values: Vec::new(),
            place,
        };
        places.into_iter().map(declaration).collect()
    }
}

/// Each name that `names_in` finds in the categories of the productions, with its earliest place.
fn first_uses<Name: Ord + Copy>(
    model: &Model,
    names_in: impl Fn(&Category) -> Vec<Name>,
) -> Vec<(Name, Place)> {
    let mut uses: Vec<(Name, &Place)> = Vec::new();
    let mut note =
        |category, place| uses.extend(names_in(category).into_iter().map(|name| (name, place)));
    for rule in &model.rules {
        note(&rule.mother, &rule.origin.place);
        for daughter in &rule.daughters {
            note(&daughter.category, &rule.origin.place);
        }
    }
    for (_, entry) in model.lexicon.entries() {
        note(&entry.category, &entry.place);
    }
    uses.sort_by_key(|&(name, place)| (name, place.span.start));
    uses.dedup_by_key(|&mut (name, _)| name);
    uses.into_iter()
        .map(|(name, place)| (name, place.clone()))
        .collect()
}
