//! Which file uses which, and the circles in that.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

/// The text of each file, by its path.
pub type Sources = BTreeMap<String, String>;

/// For each file, the other files that it uses.
pub type Imports = BTreeMap<String, BTreeSet<String>>;

/// The shortest way from `start` back to it, with `start` first.
fn shortest_circle<'a>(imports: &'a Imports, start: &'a str) -> Option<Vec<&'a str>> {
    let mut reached = BTreeSet::new();
    let mut ways = VecDeque::from([vec![start]]);
    while let Some(way) = ways.pop_front() {
        for next in &imports[way[way.len() - 1]] {
            if next == start {
                return Some(way);
            }
            if reached.insert(next) {
                ways.push_back([way.as_slice(), &[next]].concat());
            }
        }
    }
    None
}

/// The shortest circle through each file that is on one, such as `a.rs → b.rs → a.rs`.
pub fn circles(imports: &Imports) -> Vec<String> {
    let mut told = BTreeSet::new();
    let mut circles = Vec::new();
    for file in imports.keys() {
        if let Some(circle) = shortest_circle(imports, file)
            && told.insert(BTreeSet::from_iter(circle.clone()))
        {
            circles.push(format!("{} → {file}", circle.join(" → ")));
        }
    }
    circles
}
