//! What metarules may make of a basic rule. It errs towards too much, and applies none of them.

use super::measure::may_extend;
use super::transform::{Transform, overwritten};
use crate::model::category::{Category, Outline, Value, Variable};
use crate::model::grammar::{Daughter, Rule};

#[derive(Clone, Debug)]
pub(crate) struct Sketch {
    /// Every mother and daughter of a derived rule extends one of these.
    mothers: Vec<Outline>,
    pub daughters: Vec<Outline>,
    /// Every derived rule has one of these forms. The first is that of the basic rule.
    pub forms: Vec<RuleForm>,
}

#[derive(Clone, Debug)]
pub(crate) struct RuleForm {
    pub mother: Outline,
    /// Some of its unstarred daughters. Two may stand for the same one.
    pub needed: Vec<NeededDaughter>,
}

#[derive(Clone, Debug)]
pub(crate) struct NeededDaughter {
    pub outline: Outline,
    pub head: bool,
}

/// Keeps one outline for each name, with what all of that name have in common. True if the list
/// says less than before.
fn include(outlines: &mut Vec<Outline>, new: Outline) -> bool {
    let Some(known) = outlines.iter_mut().find(|known| known.name() == new.name()) else {
        outlines.push(new);
        return true;
    };
    let before = known.clone();
    known.generalise(&new);
    *known != before
}

/// What becomes of those of `outlines` that can match `input`.
fn results(outlines: &[Outline], input: &Category, output: &Category) -> Vec<Outline> {
    let input = Outline::of(input);
    let matching = outlines
        .iter()
        .filter(|outline| outline.is_compatible(&input));
    let matched = matching.map(|outline| overwritten(&outline.to_category(), &input.to_category()));
    matched
        .map(|category| Outline::of(&overwritten(&category, output)))
        .collect()
}

fn needed<'d>(daughters: impl IntoIterator<Item = &'d Daughter>) -> Vec<NeededDaughter> {
    let unstarred = daughters.into_iter().filter(|daughter| !daughter.starred);
    unstarred
        .map(|daughter| NeededDaughter {
            outline: Outline::of(&daughter.category),
            head: daughter.head,
        })
        .collect()
}

/// What is certain of a daughter in every derived rule, unless one of the transforms may delete it.
fn lasting(daughter: &Daughter, transforms: &[&Transform]) -> Option<Daughter> {
    let open = transforms
        .iter()
        .any(|transform| transform.opens_daughters());
    let mut category = daughter.category.clone();
    loop {
        let before = category.clone();
        for transform in transforms {
            if transform.mapping.takes_rest && !transform.keeps_rest() {
                return None;
            }
            for (index, input) in transform.inputs().enumerate() {
                let may_match = if open {
                    category.is_compatible(input)
                } else {
                    may_extend(&category, input)
                };
                if !may_match || transform.kept(index).is_some() {
                    continue;
                }
                let mut outputs = transform.mapping.output_daughters.iter();
                let output = outputs
                    .find(|output| output.over == Some(index) && !output.daughter.starred)?;
                // A value that the transform may change is no longer certain.
                for (feature, value) in &output.daughter.category.features {
                    if category.get(*feature) != Some(value) {
                        category.set(*feature, Value::Variable(Variable(0)));
                    }
                }
            }
        }
        if category == before {
            return Some(Daughter {
                category,
                ..*daughter
            });
        }
    }
}

impl Sketch {
    pub(super) fn new(rule: &Rule, transforms: &[Transform]) -> Sketch {
        let basic = RuleForm {
            mother: Outline::of(&rule.mother),
            needed: needed(&rule.daughters),
        };
        let mut sketch = Sketch {
            mothers: vec![basic.mother.clone()],
            daughters: Vec::new(),
            forms: Vec::new(),
        };
        for daughter in &rule.daughters {
            include(&mut sketch.daughters, Outline::of(&daughter.category));
        }
        let transforms = if rule.ordered { &[] } else { transforms };
        let mut changed = true;
        while changed {
            changed = false;
            for transform in transforms {
                changed |= sketch.widen(transform);
            }
        }

        let applying: Vec<&Transform> = transforms
            .iter()
            .filter(|t| !sketch.new_mothers(t).is_empty())
            .collect();
        let lasting: Vec<Daughter> = rule
            .daughters
            .iter()
            .filter_map(|daughter| lasting(daughter, &applying))
            .collect();
        let lasting = needed(&lasting);
        sketch.forms.push(basic);
        // A derived rule has the output daughters of its last metarule.
        for transform in applying {
            let outputs = transform.mapping.output_daughters.iter();
            let outputs: Vec<Daughter> = outputs
                .map(|output| transform.known_daughter(output))
                .collect();
            let needed = [lasting.clone(), needed(&outputs)].concat();
            for mother in sketch.new_mothers(transform) {
                sketch.forms.push(RuleForm {
                    mother,
                    needed: needed.clone(),
                });
            }
        }
        sketch
    }

    /// Whether any metarule may apply.
    pub fn has_derived_rules(&self) -> bool {
        self.forms.len() > 1
    }

    /// Empty if the transform cannot apply.
    fn new_mothers(&self, transform: &Transform) -> Vec<Outline> {
        let is_there = |input| {
            self.daughters
                .iter()
                .any(|daughter| daughter.is_compatible(&Outline::of(input)))
        };
        let mothers = results(
            &self.mothers,
            &transform.mapping.input_mother,
            &transform.known_mother(),
        );
        if mothers.is_empty() || transform.inputs().all(is_there) {
            mothers
        } else {
            Vec::new()
        }
    }

    fn widen(&mut self, transform: &Transform) -> bool {
        let mothers = self.new_mothers(transform);
        if mothers.is_empty() {
            return false;
        }
        let mut changed = false;
        for mother in mothers {
            changed |= include(&mut self.mothers, mother);
        }
        for output in transform.given() {
            let category = &output.daughter.category;
            let new = match output.over {
                Some(input) => results(
                    &self.daughters,
                    &transform.mapping.input_daughters[input].category,
                    category,
                ),
                None => vec![Outline::of(category)],
            };
            for daughter in new {
                changed |= include(&mut self.daughters, daughter);
            }
        }
        changed
    }
}
