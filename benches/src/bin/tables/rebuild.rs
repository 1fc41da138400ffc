//! What a loader costs in the edit loop: an incremental debug build after one more field.

use std::fs;

use crate::build::{HERE, cargo, scratch};
use crate::heading;
use crate::timing::median;

const FIELDS: usize = 100;
const EDITS: usize = 7;
const TYPES: [&str; 8] = ["String", "u16", "bool", "String", "u64", "f64", "Option<String>", "usize"];

/// How one loader's user writes the program.
struct Program {
    name: &'static str,
    library: &'static str,
    derive: &'static str,
    /// For a field, given its variable.
    attribute: fn(&str) -> String,
    load: &'static str,
}

const PROGRAMS: [Program; 4] = [
    Program {
        name: "envcfg",
        library: "envcfg",
        derive: "FromEnv",
        attribute: |_| String::new(),
        load: "Settings::from_env()",
    },
    Program {
        name: "envconfig",
        library: "envconfig",
        derive: "Envconfig",
        attribute: |_| String::new(),
        load: "Settings::init_from_env()",
    },
    Program {
        name: "envy",
        library: "serde",
        derive: "Deserialize",
        attribute: |_| String::new(),
        load: "envy::from_env::<Settings>()",
    },
    Program {
        name: "confique",
        library: "confique",
        derive: "Config",
        attribute: |variable| format!("#[config(env = {variable:?})]"),
        load: "Settings::builder().env().load()",
    },
];

impl Program {
    fn source(&self, fields: usize) -> String {
        let field = |index: usize| {
            let attribute = (self.attribute)(&format!("SERVICE_SETTING_{index}"));
            format!("    {attribute} service_setting_{index}: {},\n", TYPES[index % TYPES.len()])
        };
        let fields: String = (0..fields).map(field).collect();
        let Self { library, derive, load, .. } = self;
        format!(
            "#![allow(dead_code)]\nuse {library}::{derive};\n#[derive({derive})]\nstruct Settings {{\n{fields}}}\n\
             fn main() {{ if let Err(error) = {load} {{ eprintln!(\"{{error}}\"); }} }}\n"
        )
    }
}

pub fn table() {
    let folder = scratch().join("rebuild");
    fs::create_dir_all(folder.join("src/bin")).unwrap();
    let manifest = format!(
        "[package]\nname = \"rebuild\"\nedition = \"2024\"\n[workspace]\n[dependencies]\n\
         envcfg.path = \"{HERE}/../envcfg\"\nenvconfig = \"*\"\nenvy = \"*\"\nconfique = \"*\"\n\
         serde = {{ version = \"*\", features = [\"derive\"] }}\n"
    );
    fs::write(folder.join("Cargo.toml"), manifest).unwrap();
    // The versions of the other tables.
    fs::copy(format!("{HERE}/Cargo.lock"), folder.join("Cargo.lock")).unwrap();
    let build = |program: &Program, fields: usize| {
        fs::write(folder.join(format!("src/bin/{}.rs", program.name)), program.source(fields)).unwrap();
        // Only the program is incremental, as for a user.
        let flags = "--config profile.dev.package.rebuild.incremental=true";
        cargo(&folder, &format!("build --bin {} {flags}", program.name)).1
    };
    let rounds: Vec<_> =
        (0..=EDITS).map(|added| PROGRAMS.each_ref().map(|program| build(program, FIELDS + added))).collect();

    heading("Rebuild after adding a field to a struct of 100", &["loader", "CPU"]);
    for (index, program) in PROGRAMS.iter().enumerate() {
        // The first round is the clean build.
        println!(
            "| {} | {:.2} s |",
            program.name,
            median(rounds[1..].iter().map(|round| round[index]).collect())
        );
    }
}
