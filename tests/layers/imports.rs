//! Which file of the source imports which, read off its text.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

/// The paths that one file names, each as its segments.
#[derive(Default)]
struct Paths {
    /// In `use` declarations, through which other files can name them too.
    declared: Vec<Vec<String>>,
    /// Those that the file itself needs: all but its `pub use` declarations.
    used: Vec<Vec<String>>,
}

/// For each module, such as `api::parser`, the modules that define what it uses.
pub struct Modules(BTreeMap<String, BTreeSet<String>>);

/// `a::{b, c::d}` is `a::b` and `a::c::d`.
fn ungroup(tree: &str) -> Vec<String> {
    let Some(close) = tree.find('}') else {
        return vec![tree.to_owned()];
    };
    let open = tree[..close].rfind('{').unwrap();
    let start = tree[..open]
        .rfind([',', '{'])
        .map_or(0, |before| before + 1);
    let members = tree[open + 1..close]
        .split(',')
        .filter(|member| !member.trim().is_empty());
    let members: Vec<String> = members
        .map(|member| format!("{}{member}", &tree[start..open]))
        .collect();
    let flatter = format!(
        "{}{}{}",
        &tree[..start],
        members.join(","),
        &tree[close + 1..]
    );
    if start == 0 {
        flatter.split(',').map(str::to_owned).collect()
    } else {
        ungroup(&flatter)
    }
}

fn segments(path: &str) -> Vec<String> {
    let path = path.split(" as ").next().unwrap();
    path.split("::")
        .map(|segment| segment.trim().to_owned())
        .filter(|segment| segment != "self")
        .collect()
}

fn paths(text: &str) -> Paths {
    let text = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
    let mut paths = Paths::default();
    let mut lines = text
        .lines()
        .map(str::trim)
        .filter(|line| !line.starts_with("//"));
    while let Some(line) = lines.next() {
        match line.split_once("use ") {
            Some((visibility, tree))
                if visibility.is_empty()
                    || (visibility.starts_with("pub")
                        && visibility.split_whitespace().count() == 1) =>
            {
                let mut tree = tree.to_owned();
                while !tree.contains(';') {
                    tree += lines.next().unwrap();
                }
                for path in ungroup(tree.split(';').next().unwrap()) {
                    paths.declared.push(segments(&path));
                    if visibility.is_empty() {
                        paths.used.push(segments(&path));
                    }
                }
            }
            _ if line.starts_with("pub(in ") => {}
            _ => {
                let words = line.split(|c: char| !c.is_alphanumeric() && c != '_' && c != ':');
                let full =
                    words.filter(|word| word.starts_with("crate::") || word.starts_with("super::"));
                paths.used.extend(full.map(segments));
            }
        }
    }
    paths
}

fn child(module: &str, name: &str) -> String {
    if module.is_empty() {
        name.to_owned()
    } else {
        format!("{module}::{name}")
    }
}

/// The module that defines what `path` names in `module`. `None` for another crate.
fn resolve(files: &BTreeMap<String, Paths>, module: &str, path: &[String]) -> Option<String> {
    let first = path[0].as_str();
    if first != "crate" && first != "super" && !files.contains_key(&child(module, first)) {
        return None;
    }
    let mut at = module.to_owned();
    for segment in path {
        if segment == "crate" {
            at.clear();
        } else if segment == "super" {
            at.truncate(at.rfind("::").unwrap_or(0));
        } else if files.contains_key(&child(&at, segment)) {
            at = child(&at, segment);
        } else {
            let passed_on = files[&at]
                .declared
                .iter()
                .find(|other| other.last() == Some(segment));
            return passed_on
                .and_then(|other| resolve(files, &at, other))
                .or(Some(at));
        }
    }
    Some(at)
}

fn gather(path: &Path, module: &str, texts: &mut Vec<(String, String)>) {
    for entry in std::fs::read_dir(path).unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_stem().unwrap().to_str().unwrap();
        if path.is_dir() {
            gather(&path, &child(module, name), texts);
        } else if path.extension().is_some_and(|extension| extension == "rs") {
            let module = match name {
                "main" | "tests" => continue,
                "lib" | "mod" => module.to_owned(),
                _ => child(module, name),
            };
            texts.push((module, std::fs::read_to_string(&path).unwrap()));
        }
    }
}

impl Modules {
    pub fn read(folder: &str) -> Modules {
        let mut texts = Vec::new();
        gather(Path::new(folder), "", &mut texts);
        Modules::from_texts(
            texts
                .iter()
                .map(|(module, text)| (module.as_str(), text.as_str())),
        )
    }

    pub fn from_texts<'a>(texts: impl IntoIterator<Item = (&'a str, &'a str)>) -> Modules {
        let files: BTreeMap<String, Paths> = texts
            .into_iter()
            .map(|(module, text)| (module.to_owned(), paths(text)))
            .collect();
        let imports = files.iter().map(|(module, paths)| {
            let targets = paths
                .used
                .iter()
                .filter_map(|path| resolve(&files, module, path));
            (
                module.clone(),
                targets
                    .filter(|target| target != module && !target.is_empty())
                    .collect(),
            )
        });
        Modules(imports.collect())
    }

    pub fn imports(&self) -> impl Iterator<Item = (&str, &str)> {
        self.0
            .iter()
            .flat_map(|(from, targets)| targets.iter().map(move |to| (from.as_str(), to.as_str())))
    }

    fn reached_from(&self, module: &str) -> BTreeSet<&str> {
        let mut reached = BTreeSet::new();
        let mut waiting = vec![module];
        while let Some(next) = waiting.pop() {
            for target in &self.0[next] {
                if reached.insert(target.as_str()) {
                    waiting.push(target);
                }
            }
        }
        reached
    }

    /// The groups of modules that import each other, directly or not.
    pub fn knots(&self) -> Vec<Vec<&str>> {
        let reach: BTreeMap<&str, _> = self
            .0
            .keys()
            .map(|module| (module.as_str(), self.reached_from(module)))
            .collect();
        let knots = reach.iter().map(|(module, reached)| {
            reached
                .iter()
                .copied()
                .filter(|other| reach[other].contains(module))
                .collect::<Vec<_>>()
        });
        knots
            .filter(|knot| !knot.is_empty())
            .collect::<BTreeSet<_>>()
            .into_iter()
            .collect()
    }
}
