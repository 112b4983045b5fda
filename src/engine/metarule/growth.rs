//! The conditions under which metarules that add daughters without end are bounded by the input.

use super::bound::AddedKinds;
use super::ordering::Ordering;
use super::refusal::{refuse, with_way_out};
use super::transform::{Transform, uses, variables};
use super::yields::Yields;
use crate::base::error::{Error, Result};
use crate::model::category::{Category, Outline, Value, Variable};
use crate::model::grammar::{Model, OutputDaughter};

/// The kinds of daughter that can be added without end, or a refusal.
pub(super) fn check(
    model: &Model,
    transforms: &[Transform],
    ordering: &Ordering,
) -> Result<AddedKinds> {
    let adders: Vec<&Transform> = transforms
        .iter()
        .filter(|t| t.only_adds() && t.given().next().is_some())
        .collect();
    let consumers: Vec<&Transform> = ordering
        .consumers
        .iter()
        .map(|&number| &transforms[number])
        .collect();
    let endless = [&adders[..], &consumers].concat();
    for &adder in &adders {
        for consumer in &consumers {
            check_consumer(model, consumer, adder, &endless)?;
        }
    }
    for &giver in &endless {
        let only_adding = transforms.iter().filter(|taker| taker.only_adds());
        for taker in only_adding.chain(consumers.iter().copied()) {
            check_links(model, giver, taker)?;
        }
    }
    let Some(grower) = adders.iter().find(|adder| adder.grows()) else {
        return Ok(AddedKinds::default());
    };

    let yields = Yields::new(model, transforms);
    let mut added = Vec::new();
    let mut refusals = Vec::new();
    for transform in endless.iter().filter(|transform| transform.keeps_rest()) {
        // The first daughter that can be empty, with the rule for that unless it is starred.
        let mut empty = None;
        for output in transform.given() {
            let daughter = transform.known_daughter(output);
            if daughter.starred {
                empty = Some((daughter, None));
                break;
            }
            if let Some(rule) = yields.empty_by(&Outline::of(&daughter.category)) {
                empty = Some((daughter, Some(rule)));
                break;
            }
            added.push(daughter.category);
        }
        let Some((daughter, cause)) = empty else {
            continue;
        };
        let culprits = if transform.only_adds() {
            vec![*transform]
        } else {
            vec![*grower, *transform]
        };
        let text = model.daughter_text(&daughter);
        let diagnostic = refuse(model, &culprits).note(format!(
            "`{text}` can be added again and again, and it can be empty, \
             so no sentence bounds its number"
        ));
        refusals.push(match cause {
            Some(rule) => diagnostic
                .label(
                    rule.origin.place.clone(),
                    "this rule, or one derived from it, can have no words",
                )
                .help("give the daughter a value that no empty category has, as in `PP[~SLASH]`"),
            None => diagnostic.help("leave out the star: the metarule applies to its own output"),
        });
    }
    refusals.dedup_by_key(|diagnostic| diagnostic.to_string());
    Error::unless_empty(refusals.into_iter().map(with_way_out).collect())?;
    Ok(AddedKinds::new(added, &yields))
}

/// A metarule that works on the added daughters any number of times must give finitely many new
/// kinds of them.
fn check_consumer(
    model: &Model,
    consumer: &Transform,
    adder: &Transform,
    endless: &[&Transform],
) -> Result<()> {
    let mother = &consumer.mapping.output_mother;
    let written = mother
        .features
        .iter()
        .filter(|(feature, value)| consumer.mapping.input_mother.get(*feature) != Some(value));
    let written = Category {
        features: written.cloned().collect(),
        tag: None,
    };
    let carries = !variables(&written).is_empty()
        || consumer
            .given()
            .any(|output| !moved(consumer, output).is_empty());
    let fault = if carries {
        "it moves values from one category to another, which could nest them ever deeper"
    } else if consumer.taken().count() > 1
        && endless
            .iter()
            .any(|transform| transform.given().count() > 1)
    {
        "it takes several daughters at once, where several are also added at once"
    } else {
        return Ok(());
    };
    let [name, other] =
        [consumer, adder].map(|t| model.metarules[t.metarule].origin.describe("metarule"));
    let diagnostic = refuse(model, &[adder, consumer])
        .note(format!(
            "{name} can apply to each daughter that {other} adds, and {fault}"
        ))
        .help(
            "let it change a value of the mother that its input asks for, so that it applies once",
        );
    Err(with_way_out(diagnostic).into())
}

/// The variables of an output daughter, but for those that stay where they were in the daughter it
/// is written over.
fn moved(transform: &Transform, output: &OutputDaughter) -> Vec<Variable> {
    let mut category = output.daughter.category.clone();
    if let Some(input) = output
        .over
        .map(|over| &transform.mapping.input_daughters[over].category)
    {
        if category.tag == input.tag {
            category.tag = None;
        }
        category
            .features
            .retain(|(feature, value)| input.get(*feature) != Some(value));
    }
    variables(&category)
}

/// Where `taker` can match a daughter that `giver` adds, the added daughters must stay of a few
/// kinds.
fn check_links(model: &Model, giver: &Transform, taker: &Transform) -> Result<()> {
    // Copies that each have variables of their own are never equal, so no schema would cover
    // another.
    let has_own = [giver, taker].into_iter().any(|transform| {
        let mut variables = transform
            .given()
            .flat_map(|output| moved(transform, output));
        variables.any(|variable| !transform.is_input_variable(variable))
    });
    for output in giver.given() {
        let given = giver.known_daughter(output).category;
        let mut matching = taker
            .inputs()
            .filter(|input| giver.may_give(output, input, taker.opens_daughters()));
        let is_tied = |input: &&Category| {
            variables(input)
                .into_iter()
                .any(|used| ties(taker, input, used, &given))
        };
        if let Some(input) = matching.find(|input| has_own || is_tied(input)) {
            let mut input = input.clone();
            input.rename(&mut |_, _| None);
            let diagnostic = refuse(model, &[giver, taker])
                .note(format!(
                    "`{}` can match a daughter that was itself added, and variables tie \
                     the added daughters together in ever new ways",
                    model.category_text(&input)
                ))
                .help("make the input daughter differ from the added one by a value");
            return Err(with_way_out(diagnostic).into());
        }
    }
    Ok(())
}

/// Whether a variable of an input daughter does more than hand on a value that `matched` has, to
/// the same feature.
fn ties(taker: &Transform, input: &Category, variable: Variable, matched: &Category) -> bool {
    let categories = taker.inputs().chain([&taker.mapping.input_mother]);
    if categories
        .map(|category| uses(category, variable))
        .sum::<usize>()
        + taker.output_uses(variable)
        == 1
    {
        return false;
    }
    let value = Value::Variable(variable);
    let Some(&(feature, _)) = input.features.iter().find(|(_, own)| *own == value) else {
        return true;
    };
    let mut outputs = taker
        .mapping
        .output_daughters
        .iter()
        .map(|output| &output.daughter.category);
    !matched.mentions(feature)
        || outputs.any(|new| uses(new, variable) > usize::from(new.get(feature) == Some(&value)))
}
