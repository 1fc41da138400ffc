//! Layers a `.env` file, a secrets folder and the environment, and shows which one won.
//!
//! ```sh
//! APP_PORT=9000 cargo run --example layered
//! ```

use std::path::Path;

use envcfg::{FromEnv, Loader, Secret};

#[derive(FromEnv)]
#[env(prefix = "APP_")]
struct Config {
    host: String,
    port: u16,
    db_password: Secret<String>,
}

fn main() -> Result<(), envcfg::Error> {
    let folder = Path::new("examples/layered");
    let env = Loader::new().file(folder.join("app.env")).secrets_dir(folder.join("secrets")).env().read()?;
    let (config, report) = env.load_with_report::<Config>();
    let Config { host, port, db_password } = config?;
    println!("{report}\nlistening on {host}:{port}, with the password {db_password:?}");
    Ok(())
}
