//! Prints the variables that a file of any format holds, as JSON. **It prints secrets too.**
//!
//! ```sh
//! cargo run --example print_file -- examples/layered/app.env
//! ```

use std::collections::BTreeMap;

use envcfg::Loader;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let path = std::env::args_os().nth(1).ok_or("usage: print_file PATH")?;
    let env = Loader::new().file(path).read()?;
    for warning in env.warnings() {
        eprintln!("warning: {warning}");
    }
    let values = env.keys().map(|name| Ok((name, env.get::<String>(name)?)));
    let values: BTreeMap<_, _> = values.collect::<Result<_, envcfg::Error>>()?;
    println!("{}", serde_json::to_string_pretty(&values)?);
    Ok(())
}
