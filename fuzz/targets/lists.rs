#![no_main]

use std::collections::BTreeMap;

#[derive(Debug, PartialEq, envcfg::FromEnv, envcfg::ToEnv)]
struct Lists {
    list: Vec<String>,
    #[env(separator = "::")]
    separated: Vec<String>,
    nested: Vec<Vec<String>>,
    map: BTreeMap<String, String>,
    /// Only an inline table can give these.
    tables: BTreeMap<String, Vec<String>>,
}

libfuzzer_sys::fuzz_target!(|text: &str| {
    for name in ["LIST", "SEPARATED", "NESTED", "MAP", "TABLES"] {
        envcfg_fuzz::round_trip::<Lists>(&[(name, text)]);
    }
});
