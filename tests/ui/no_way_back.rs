struct Mute;

impl std::str::FromStr for Mute {
    type Err = ();

    fn from_str(_: &str) -> Result<Self, ()> {
        Ok(Self)
    }
}

#[derive(envcfg::FromEnv)]
struct Inner {}

#[derive(envcfg::FromEnv, envcfg::ToEnv)]
struct Config {
    a: Mute,
    #[env(nested)]
    b: Inner,
}

fn without_a_struct() {
    let _ = envcfg::get::<Mute>("A");
}

fn main() {}
