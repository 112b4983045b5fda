//! A system as text that reads back with the same meaning. Tables are written out as rules, and a
//! rule that rewrites in place has its two sides.

use std::fmt::{self, Display, Formatter};

use rustc_hash::FxHashSet;

use super::label::{Constant, Label, Symbol};
use super::level::Definition;
use super::level_grammar::{LevelDaughter, LevelGrammar};
use super::pattern::{
    COMPARISONS, Condition, NodePattern, Pattern, RewriteRule, ValuePattern, Var,
};
use super::signature::Signature;

fn name(symbol: Symbol) -> Constant {
    Constant {
        text: symbol,
        fresh: 0,
    }
}

fn joined(items: impl IntoIterator<Item = impl Display>, separator: &str) -> String {
    let items: Vec<String> = items.into_iter().map(|item| item.to_string()).collect();
    items.join(separator)
}

fn bracketed(open: char, items: Vec<String>, close: char) -> String {
    if items.is_empty() {
        String::new()
    } else {
        format!("{open}{}{close}", items.join(", "))
    }
}

/// For rules that make no shared node and no fresh constant.
impl Display for Definition {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "from {}", self.from)?;
        if !self.via.is_empty() {
            write!(f, " via {}", joined(&self.via, ", "))?;
        }
        writeln!(f, " to {}.", self.to)?;
        for (&level, signature) in &self.signatures {
            write_signature(f, level, signature)?;
        }
        for grammar in self.grammars.values() {
            write_grammar(f, grammar)?;
        }
        if !self.rules.is_empty() {
            writeln!(f)?;
        }
        let mut named = FxHashSet::default();
        for rule in &self.rules {
            // A rule with no name is known by file and line, and those of one table share a name.
            if !rule.name.contains(':') && named.insert(&rule.name) {
                write!(f, "rule {}: ", rule.name)?;
            } else {
                write!(f, "rule ")?;
            }
            writeln!(f, "{}.", RuleText::new(rule))?;
        }
        Ok(())
    }
}

fn write_signature(f: &mut Formatter<'_>, level: Symbol, signature: &Signature) -> fmt::Result {
    writeln!(f)?;
    for (&feature, values) in &signature.features {
        let sign = if values.is_empty() { "" } else { " = " };
        writeln!(
            f,
            "feature {level}:{}{sign}{}.",
            name(feature),
            joined(values, ", ")
        )?;
    }
    for (&category, node) in &signature.categories {
        let features = node
            .features
            .iter()
            .map(|&it| name(it).to_string())
            .collect();
        let children = if node.lexical { "(word)" } else { "" };
        writeln!(
            f,
            "category {level}:{}{}{children}.",
            name(category),
            bracketed('[', features, ']')
        )?;
    }
    Ok(())
}

fn write_grammar(f: &mut Formatter<'_>, grammar: &LevelGrammar) -> fmt::Result {
    let daughter = |daughter: &LevelDaughter| {
        let symbols = daughter
            .choices
            .iter()
            .map(|it| it.as_ref().map_or("word".into(), Label::to_string));
        let symbols = joined(symbols, " | ");
        match (daughter.optional, daughter.repeats) {
            (false, false) => symbols,
            (true, false) => format!("({symbols})"),
            (true, true) => format!("({symbols})*"),
            (false, true) => format!("({symbols})+"),
        }
    };
    writeln!(f)?;
    for (label, _) in &grammar.start {
        writeln!(f, "start {label}.")?;
    }
    for production in &grammar.productions {
        let arrow = if production.daughters.is_empty() {
            ""
        } else {
            " -> "
        };
        let daughters = joined(production.daughters.iter().map(daughter), ", ");
        writeln!(f, "production {}{arrow}{daughters}.", production.mother)?;
    }
    Ok(())
}

/// A rule with a name for each variable.
struct RuleText<'a> {
    rule: &'a RewriteRule,
    names: Vec<String>,
}

impl<'a> RuleText<'a> {
    fn new(rule: &'a RewriteRule) -> Self {
        let is_free = |name: &String| rule.variables.iter().all(|variable| variable.name != *name);
        let mut free = (1..).map(|number| format!("v{number}")).filter(is_free);
        let names = rule
            .variables
            .iter()
            .map(|variable| match variable.name.as_str() {
                "_" | "+" => free.next().expect("the numbers have no end"),
                name => name.to_owned(),
            });
        RuleText {
            rule,
            names: names.map(|name| format!("?{name}")).collect(),
        }
    }

    fn value(&self, value: ValuePattern) -> String {
        match value {
            ValuePattern::Is(value) => value.to_string(),
            ValuePattern::Var(var) => self.names[var].clone(),
        }
    }

    fn run(&self, var: Var) -> String {
        format!("{}...", self.names[var])
    }

    fn pattern(&self, pattern: &Pattern) -> String {
        match *pattern {
            Pattern::Word(ValuePattern::Is(word)) => Label::word(word).to_string(),
            Pattern::Word(ValuePattern::Var(var)) | Pattern::Child(var) => self.names[var].clone(),
            Pattern::Run(var) => self.run(var),
            Pattern::Node(ref node) => self.node(node),
        }
    }

    fn node(&self, node: &NodePattern) -> String {
        let mut features = Vec::new();
        for &(feature, value) in &node.features {
            features.push(format!("{}={}", name(feature), self.value(value)));
        }
        features.extend(
            node.absent
                .iter()
                .map(|&feature| format!("~{}", name(feature))),
        );
        features.extend(node.carried.iter().map(|&var| self.run(var)));
        let chain = node
            .chain
            .map_or(String::new(), |var| format!("+{}", self.names[var]));
        let children = node
            .children
            .iter()
            .map(|child| self.pattern(child))
            .collect();
        let children = if node.unordered {
            bracketed('{', children, '}')
        } else {
            bracketed('(', children, ')')
        };
        format!(
            "{}:{}{}{chain}{children}",
            node.level,
            self.value(node.name),
            bracketed('[', features, ']')
        )
    }

    fn condition(&self, condition: &Condition) -> String {
        // As an operand, a bare `finished` would be the keyword.
        let operand = |value: ValuePattern| match self.value(value) {
            text if text == "finished" => format!("\"{text}\""),
            text => text,
        };
        let all = |parts: &[Condition], word| {
            format!(
                "({})",
                joined(parts.iter().map(|it| self.condition(it)), word)
            )
        };
        match condition {
            &Condition::Compare(a, orders, b) => {
                let sign = COMPARISONS.iter().find(|(_, own)| *own == orders);
                let (sign, _) = sign.expect("every comparison has a sign");
                format!("{} {sign} {}", operand(a), operand(b))
            }
            Condition::All(parts) => all(parts, " and "),
            Condition::Any(parts) => all(parts, " or "),
        }
    }
}

impl Display for RuleText<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let rule = self.rule;
        write!(
            f,
            "{} => {}",
            self.pattern(&rule.left),
            self.pattern(&rule.right)
        )?;
        let mut conditions: Vec<String> = rule
            .conditions
            .iter()
            .map(|it| self.condition(it))
            .collect();
        for (variable, name) in rule.variables.iter().zip(&self.names) {
            if variable.finished {
                conditions.push(format!("finished {name}"));
            }
        }
        if !conditions.is_empty() {
            write!(f, " where {}", conditions.join(", "))?;
        }
        Ok(())
    }
}
