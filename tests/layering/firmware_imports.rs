//! What each file of C or C++ uses: the headers that it includes, and the files whose functions it calls.

use std::collections::BTreeSet;

use crate::imports::{Imports, Sources};

fn is_in_name(character: char) -> bool {
    character.is_alphanumeric() || character == '_' || character == ':'
}

/// The names that stand before a bracket, which are functions that are called, declared or defined.
fn function_names(code: &str) -> impl Iterator<Item = &str> {
    code.match_indices('(').filter_map(|(bracket, _)| code[..bracket].rsplit(|it| !is_in_name(it)).next())
}

/// The functions that other files can call. Definitions start in the first column. In C the private ones are
/// `static`, and in C++ the public ones are defined with their namespace.
fn public_functions<'a>(file: &str, code: &'a str) -> BTreeSet<&'a str> {
    let mut names = BTreeSet::new();
    for line in code.lines() {
        let is_definition = line.starts_with(is_in_name) && !line.ends_with(';');
        let Some(name) = function_names(line).next().filter(|_| is_definition) else { continue };
        let is_public = if file.ends_with(".c") { !line.starts_with("static") } else { name.contains("::") };
        if is_public {
            names.insert(name);
        }
    }
    names
}

fn folder_of(file: &str) -> &str {
    file.rsplit_once('/').map_or("", |(folder, _)| folder)
}

fn imports_of(file: &str, sources: &Sources) -> BTreeSet<String> {
    let code = &sources[file];
    let headers = code.lines().filter_map(|line| line.strip_prefix("#include \"")?.split('"').next());
    let mut imported: BTreeSet<String> = headers.map(|header| format!("{}/{header}", folder_of(file))).collect();
    if file.ends_with(".h") {
        return imported;
    }
    let called: BTreeSet<&str> = function_names(code).collect();
    for (callee, callee_code) in sources {
        let is_in_same_program = callee != file && folder_of(callee) == folder_of(file);
        if is_in_same_program && !public_functions(callee, callee_code).is_disjoint(&called) {
            imported.insert(callee.clone());
        }
    }
    imported
}

pub fn of(sources: &Sources) -> Imports {
    sources.keys().map(|file| (file.clone(), imports_of(file, sources))).collect()
}
