//! One reading of a metarule, and what can be told of it without a rule to apply it to.

use crate::model::category::{Atom, Category, Value, Variable};
use crate::model::grammar::{Daughter, Mapping, Model, OutputDaughter};

#[derive(Clone, Debug)]
pub(super) struct Transform {
    /// Its place among the transforms of the grammar.
    pub number: usize,
    pub metarule: usize,
    /// The input's mother has `~` for each FOOT feature that only the output's mentions.
    pub mapping: Mapping,
}

/// `base` with the values of `new` in place of its own.
pub(super) fn overwritten(base: &Category, new: &Category) -> Category {
    let mut category = base.clone();
    for (feature, value) in &new.features {
        category.set(*feature, value.clone());
    }
    category
}

/// Whether `output` says only what `input` says.
fn restates(input: &Category, output: &Category) -> bool {
    (output.tag.is_none() || output.tag == input.tag)
        && output
            .features
            .iter()
            .all(|(feature, value)| input.get(*feature) == Some(value))
}

pub(super) fn uses(category: &Category, variable: Variable) -> usize {
    let mut count = 0;
    category.each_variable(&mut |other| count += usize::from(other == variable));
    count
}

pub(super) fn variables(category: &Category) -> Vec<Variable> {
    let mut variables = Vec::new();
    category.each_variable(&mut |variable| variables.push(variable));
    variables
}

impl Transform {
    pub fn all(model: &Model) -> Vec<Transform> {
        let mut transforms = Vec::new();
        for (metarule, written) in model.metarules.iter().enumerate() {
            for mapping in &written.mappings {
                let mut mapping = mapping.clone();
                for &feature in &model.foot {
                    if mapping.output_mother.mentions(feature)
                        && !mapping.input_mother.mentions(feature)
                    {
                        mapping
                            .input_mother
                            .set(feature, Value::Atom(Atom::UNDEFINED));
                    }
                }
                transforms.push(Transform {
                    number: transforms.len(),
                    metarule,
                    mapping,
                });
            }
        }
        transforms
    }

    pub fn inputs(&self) -> impl Iterator<Item = &Category> {
        self.mapping
            .input_daughters
            .iter()
            .map(|daughter| &daughter.category)
    }

    pub fn is_input_variable(&self, variable: Variable) -> bool {
        self.inputs()
            .chain([&self.mapping.input_mother])
            .any(|category| uses(category, variable) > 0)
    }

    /// The category of the input that has this tag.
    pub fn tagged(&self, tag: Variable) -> Option<&Category> {
        self.inputs()
            .chain([&self.mapping.input_mother])
            .find(|category| category.tag == Some(tag))
    }

    /// The uses of a variable in the output, other than as the tag that says which category is
    /// written over.
    pub fn output_uses(&self, variable: Variable) -> usize {
        let Mapping {
            input_mother,
            input_daughters,
            output_mother,
            output_daughters,
            ..
        } = &self.mapping;
        let daughters = output_daughters.iter().map(|output| {
            (
                output.over.map(|index| &input_daughters[index].category),
                &output.daughter.category,
            )
        });
        let names_input = |input: Option<&Category>, output: &Category| {
            output.tag == Some(variable) && input.is_some_and(|input| input.tag == output.tag)
        };
        let pairs = daughters.chain([(Some(input_mother), output_mother)]);
        pairs
            .map(|(input, output)| uses(output, variable) - usize::from(names_input(input, output)))
            .sum()
    }

    /// Whether the daughters that `W` takes are still there afterwards.
    pub fn keeps_rest(&self) -> bool {
        self.mapping.rest_copies > 0
    }

    pub fn keeps_mother(&self) -> bool {
        restates(&self.mapping.input_mother, &self.mapping.output_mother)
    }

    /// The output daughter, by index, that is an input daughter as it was.
    pub fn kept(&self, input: usize) -> Option<usize> {
        let matched = &self.mapping.input_daughters[input];
        self.mapping
            .output_daughters
            .iter()
            .position(|OutputDaughter { daughter, over }| {
                *over == Some(input)
                    && !daughter.starred
                    && (matched.head || !daughter.head)
                    && restates(&matched.category, &daughter.category)
            })
    }

    /// The input daughters that it deletes or changes.
    pub fn taken(&self) -> impl Iterator<Item = &Category> {
        self.inputs()
            .enumerate()
            .filter(|&(index, _)| self.kept(index).is_none())
            .map(|(_, category)| category)
    }

    /// The output daughters that are new or changed.
    pub fn given(&self) -> impl Iterator<Item = &OutputDaughter> {
        let outputs = self.mapping.output_daughters.iter().enumerate();
        outputs
            .filter(|(index, output)| {
                output.over.and_then(|input| self.kept(input)) != Some(*index)
            })
            .map(|pair| pair.1)
    }

    /// Whether it keeps the mother and the daughters that it matches. No ordering falls with such a
    /// metarule.
    pub fn only_adds(&self) -> bool {
        self.keeps_mother() && self.taken().next().is_none()
    }

    /// Whether it can be applied again and again, to ever longer rules.
    pub fn grows(&self) -> bool {
        self.only_adds() && self.keeps_rest() && self.given().next().is_some()
    }

    /// Whether a daughter that stays can come to share a variable for a feature that it did not
    /// mention.
    pub fn opens_daughters(&self) -> bool {
        let outputs = &self.mapping.output_daughters;
        outputs.iter().enumerate().any(|(index, output)| {
            let Some(input) = output
                .over
                .map(|over| &self.mapping.input_daughters[over].category)
            else {
                return false;
            };
            outputs[..index]
                .iter()
                .any(|earlier| earlier.over == output.over)
                || output
                    .daughter
                    .category
                    .tag
                    .is_some_and(|tag| input.tag != Some(tag))
                || variables(input)
                    .into_iter()
                    .any(|used| input.tag != Some(used) || self.output_uses(used) > 0)
        })
    }

    /// What is certain of an output daughter.
    pub fn known_daughter(&self, output: &OutputDaughter) -> Daughter {
        let Some(input) = output.over.map(|over| &self.mapping.input_daughters[over]) else {
            return output.daughter.clone();
        };
        let category = overwritten(&input.category, &output.daughter.category);
        Daughter {
            category,
            head: input.head || output.daughter.head,
            starred: output.daughter.starred,
        }
    }

    /// What is certain of the new mother.
    pub fn known_mother(&self) -> Category {
        let mut mother = overwritten(&self.mapping.input_mother, &self.mapping.output_mother);
        for (_, value) in &mut mother.features {
            if let Value::Variable(variable) = value
                && let Some(category) = self.tagged(*variable)
            {
                *value = Value::Category(Box::new(category.clone()));
            }
        }
        mother
    }
}
