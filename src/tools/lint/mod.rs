//! Finds what a grammar's author is unlikely to want.
//!
//! Each check errs on the side of silence, and names a cause rather than all that follows from it.

mod blame;
mod candidates;
mod cycles;
mod findings;
mod legality;
mod metarules;
mod nearest;
mod precedence;
mod productions;
mod slips;
mod typos;
mod usage;
mod useless;
mod variables;
mod words;

pub use findings::Findings;

use crate::api::Grammar;
use crate::base::clock;
use crate::base::diagnostic::Diagnostic;
use crate::base::error::Result;
use legality::Legality;
use usage::Usage;

impl Grammar {
    /// What is allowed, but unlikely to be meant: rules and words that no tree can have, illegal
    /// categories, contradictory FCRs and LP statements, idle metarules, unary cycles and typos.
    /// They come in the order of the text.
    ///
    /// ```
    /// let grammar = gpsg::Grammar::from_text("g.cfg", "S -> Noun 'sleeps' | Nuon 'runs' \n Noun -> 'Kim'")?;
    /// let warnings = grammar.warnings()?;
    /// assert_eq!(warnings[0].message(), "nothing can fill the daughter `Nuon`");
    /// assert!(warnings[0].to_string().contains("did you mean `Noun`?"));
    /// # Ok::<(), gpsg::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the metarule closure or an FCR reaches one of the [`Limits`](crate::Limits), or the
    /// timeout is reached.
    pub fn warnings(&self) -> Result<Vec<Diagnostic>> {
        self.findings().map(Findings::all)
    }

    /// The same warnings, in a form that can also fold those that are many of one kind.
    pub fn findings(&self) -> Result<Findings> {
        self.limits().timed(|| self.check_all())
    }

    fn check_all(&self) -> Result<Findings> {
        let model = &**self.model();
        let limits = self.limits();
        // Enough words for each basic rule, and for metarules to add to it.
        let words = model
            .rules
            .iter()
            .map(|rule| rule.daughters.len())
            .max()
            .unwrap_or(0)
            + 2;
        let rules = self.rules_within(&self.bound_for_length(words))?;
        let legality = Legality::new(model, limits);
        let usage = Usage::new(model, &rules, &legality, limits)?;
        // A statement keeps its first warning, so causes are looked for before effects.
        let mut findings = Findings::new(&[&model.notices[..], &model.warnings].concat());
        typos::check(model, &mut findings);
        words::check(model, &mut findings);
        legality.check_fcrs(&mut findings)?;
        precedence::check(model, &mut findings);
        metarules::check(&usage, self.proof().is_bounded_by_input(), &mut findings);
        useless::check(&usage, &legality, &mut findings)?;
        cycles::check(&usage, limits, &mut findings);
        productions::check(model, limits, &mut findings)?;
        // A check that ran out of time has ended early.
        clock::check()?;
        Ok(findings)
    }
}
