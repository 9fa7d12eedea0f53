//! What each Rust file uses, with every name followed through re-exports to the file that defines it.
//!
//! It reads tokens, not syntax, so that it sees the paths inside macros too, and none in comments or strings.

use std::collections::BTreeMap;

use proc_macro2::{Delimiter, TokenStream, TokenTree};

use crate::imports::{Imports, Sources};

/// Such as `crate`, `model`, `Scan`.
type Path = Vec<String>;

/// A file, or a `mod` block in one.
#[derive(Default)]
struct Module {
    file: String,
    /// The names that its `use` lines bring in, and the paths that they stand for.
    uses: BTreeMap<String, Path>,
    /// Every path that it mentions.
    paths: Vec<Path>,
}

/// All modules, by their paths from the crate's root.
#[derive(Default)]
struct Crate {
    modules: BTreeMap<Path, Module>,
}

fn joined(path: &[String], name: &str) -> Path {
    [path, &[name.to_string()]].concat()
}

fn is_sign(token: &TokenTree, sign: char) -> bool {
    matches!(token, TokenTree::Punct(punct) if punct.as_char() == sign)
}

/// The path that `tokens` begin with, and the tokens after it.
fn split_path(mut tokens: &[TokenTree]) -> (Path, &[TokenTree]) {
    let mut path = Path::new();
    while let [TokenTree::Ident(name), rest @ ..] = tokens {
        path.push(name.to_string());
        match rest {
            [first, second, after @ ..] if is_sign(first, ':') && is_sign(second, ':') => tokens = after,
            _ => return (path, rest),
        }
    }
    (path, tokens)
}

impl Module {
    /// Reads what follows `use`, or one of the items in its braces.
    fn read_use(&mut self, prefix: &[String], tokens: &[TokenTree]) {
        let (own, rest) = split_path(tokens);
        let mut path = [prefix, &own].concat();
        path.pop_if(|last| last == "self");
        match rest {
            [TokenTree::Group(braces)] => {
                let items = Vec::from_iter(braces.stream());
                for item in items.split(|token| is_sign(token, ',')).filter(|item| !item.is_empty()) {
                    self.read_use(&path, item);
                }
                return;
            }
            [] => drop(self.uses.insert(path[path.len() - 1].clone(), path.clone())),
            [_as, new_name] => drop(self.uses.insert(new_name.to_string(), path.clone())),
            _glob => {}
        }
        self.paths.push(path);
    }
}

impl Crate {
    fn module(&mut self, place: &[String], file: &str) -> &mut Module {
        self.modules.entry(place.to_vec()).or_insert_with(|| Module { file: file.into(), ..Module::default() })
    }

    fn read(&mut self, code: TokenStream, place: &[String], file: &str) {
        self.module(place, file);
        let tokens = Vec::from_iter(code);
        let mut rest = tokens.as_slice();
        while !rest.is_empty() {
            rest = self.read_next(rest, place, file);
        }
    }

    /// Reads the first thing in `tokens`, and gives what follows it.
    fn read_next<'a>(&mut self, tokens: &'a [TokenTree], place: &[String], file: &str) -> &'a [TokenTree] {
        match tokens {
            [TokenTree::Ident(word), name, TokenTree::Group(body), rest @ ..] if word == "mod" => {
                self.read(body.stream(), &joined(place, &name.to_string()), file);
                rest
            }
            [TokenTree::Ident(word), TokenTree::Group(visibility), rest @ ..]
                if word == "pub" && visibility.delimiter() == Delimiter::Parenthesis =>
            {
                rest
            }
            [TokenTree::Ident(word), rest @ ..] if word == "use" && !is_sign(&rest[0], '<') => {
                let end = rest.iter().position(|token| is_sign(token, ';')).unwrap();
                self.module(place, file).read_use(&[], &rest[..end]);
                &rest[end..]
            }
            [TokenTree::Ident(_), ..] => {
                let (path, rest) = split_path(tokens);
                if path.len() > 1 {
                    self.module(place, file).paths.push(path);
                }
                rest
            }
            [TokenTree::Group(group), rest @ ..] => {
                self.read(group.stream(), place, file);
                rest
            }
            _ => &tokens[1..],
        }
    }

    /// The module that `path` names, or that defines what it names, as seen from the module at `start`.
    /// For a name from another crate that is the module that takes it from there.
    fn home_of(&self, path: &[String], start: &[String]) -> Path {
        let mut place = start.to_vec();
        for name in path {
            let child = joined(&place, name);
            if name == "crate" {
                place.clear();
            } else if name == "super" {
                place.pop();
            } else if self.modules.contains_key(&child) {
                place = child;
            } else if let Some(original) = self.modules[&place].uses.get(name).filter(|it| it[0] != *name) {
                place = self.home_of(original, &place);
            } else if name != "self" {
                break;
            }
        }
        place
    }
}

/// `dsp/mod.rs` is at `dsp`, and `lib.rs` at the root.
fn place_of(file: &str) -> Path {
    let parts = file.trim_end_matches(".rs").split('/');
    parts.filter(|part| !["mod", "lib"].contains(part)).map(String::from).collect()
}

pub fn of(sources: &Sources) -> Imports {
    let mut all = Crate::default();
    for (file, code) in sources {
        all.read(code.parse().unwrap(), &place_of(file), file);
    }
    let mut imports = Imports::new();
    for (place, module) in &all.modules {
        let homes = module.paths.iter().map(|path| all.modules[&all.home_of(path, place)].file.clone());
        imports.entry(module.file.clone()).or_default().extend(homes.filter(|home| *home != module.file));
    }
    imports
}
